"""A finished dataset's rows, gathered column by column from where each one lies.

Only row numbers are sorted and joined. Sorting the wide rows would take three times as long.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from sapwood.catalog import ROW
from sapwood.derive.joins import PARTNER, Joiner
from sapwood.derive.plan import SOURCE, Plan
from sapwood.derive.rows import ORIGIN, Rows
from sapwood.derive.workspace import SOURCE_ROW
from sapwood.sql import Connection, quote, quote_all

_ROWS_A_BATCH = 122_880
# A position in a table for each output row, or -1 for none.
Positions = NDArray[np.int64]


@dataclass
class _Part:
    columns: pa.Table
    positions: Positions

    def slice(self, start: int) -> dict[str, pa.Array]:
        positions = self.positions[start : start + _ROWS_A_BATCH]
        taken = self.columns.take(pa.array(positions, mask=positions < 0))
        return {name: _canonical(taken[name].combine_chunks()) for name in taken.column_names}


def _canonical(column: pa.Array) -> pa.Array:
    """A dictionary of just the values in use, in order of use, so that the bytes depend only on the rows."""
    if not pa.types.is_dictionary(column.type):
        return column
    used = pc.dictionary_encode(column.indices)
    return pa.DictionaryArray.from_arrays(used.indices, column.dictionary.take(used.dictionary), safe=False)


def _fetch(connection: Connection, columns: list[str], rows: str) -> pa.Table:
    return connection.sql(f"SELECT {', '.join(columns)} FROM {rows}").to_arrow_table().combine_chunks()


def _numbers(column: pa.ChunkedArray) -> Positions:
    numbers: Positions = pc.fill_null(column, -1).to_numpy()
    return numbers


def _find(wanted: Positions, numbered: pa.ChunkedArray) -> Positions:
    """Where each wanted number is in a column of distinct row numbers."""
    numbers = _numbers(numbered)
    # The spare last place is what -1 finds.
    place = np.full(max(numbers.max(initial=0), wanted.max(initial=0)) + 2, -1)
    place[numbers] = np.arange(len(numbers))
    return place[wanted]


def gather(rows: Rows, plan: Plan, joiners: dict[str, Joiner]) -> Iterator[pa.RecordBatch]:
    """The output in key order. There is always a batch, if only an empty one."""
    connection = rows.space.connection
    late: dict[str, list[str]] = {}
    for column, origin in plan.copied.items():
        if column not in rows.types:
            late.setdefault(origin, []).append(column)
    pointers = {join: f"{quote(join)}.{PARTNER} AS {quote(join)}" for join in late if join != SOURCE}
    ordered = _fetch(
        connection, [ROW, ORIGIN, SOURCE_ROW], f"{rows.table} ORDER BY {quote_all(plan.mapping.keys)}"
    )
    row, origin_row, source_row = map(_numbers, ordered.columns)

    parts = []
    partners: dict[str, Positions] = {}
    for table, held in rows.homes().items():
        outputs = [name for name in plan.outputs if name in held]
        joins = [join for join in pointers if join in held]
        if outputs or joins:
            fetched = _fetch(
                connection, [ROW, *map(quote, outputs), *map(pointers.__getitem__, joins)], table
            )
            positions = _find(row if table == rows.table else origin_row, fetched.column(0))
            parts.append(_Part(fetched.select(outputs), positions))
            partners |= {join: _numbers(fetched[join])[positions] for join in joins}
    for origin, columns in late.items():
        number, table = (
            (ROW, rows.space.source) if origin == SOURCE else (PARTNER, str(joiners[origin].table))
        )
        fetched = _fetch(connection, [number, *map(quote, columns)], table)
        positions = _find(source_row if origin == SOURCE else partners[origin], fetched.column(0))
        parts.append(
            _Part(
                fetched.select(columns) if origin == SOURCE else _encoded(fetched.select(columns)), positions
            )
        )

    for start in range(0, max(len(row), 1), _ROWS_A_BATCH):
        arrays = {name: array for part in parts for name, array in part.slice(start).items()}
        yield pa.record_batch({str(name): arrays[name] for name in plan.outputs})


def _encoded(table: pa.Table) -> pa.Table:
    """A joined row is repeated many times, so its text is repeated as small numbers."""
    columns = [
        column.dictionary_encode() if pa.types.is_string(column.type) else column for column in table.columns
    ]
    return pa.table(columns, names=table.column_names)
