"""A finished dataset's rows, gathered column by column from where each one lies.

Only row numbers are sorted and joined. Sorting the wide rows would take three times as long.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq
from numpy.typing import NDArray

from sapwood.catalog import ROW
from sapwood.derive.joins import PARTNER, Joiner
from sapwood.derive.names import SOURCE, Names
from sapwood.derive.narrow import NarrowTable
from sapwood.derive.rows import WorkingTable
from sapwood.derive.workspace import SOURCE_ROW
from sapwood.sql import Connection, column_types, quote, quote_all, unquoted

_ROWS_A_BATCH = 61_440
# A position in a table for each output row, or -1 for none.
Positions = NDArray[np.int64]


@dataclass
class _Part:
    columns: pa.Table
    positions: Positions
    # Whether each row is used many times over, as a joined one is.
    repeated: bool = False

    def slice(self, start: int) -> dict[str, pa.Array]:
        positions = self.positions[start : start + _ROWS_A_BATCH]
        wanted = pa.array(positions, mask=positions < 0)
        if not self.repeated:
            taken = self.columns.take(wanted)
            return {name: _canonical(_whole(taken[name])) for name in taken.column_names}
        # Text is repeated as small numbers, in order of first use.
        used = wanted.dictionary_encode()
        once = self.columns.take(used.dictionary)
        return {name: _encoded(_whole(once[name])).take(used.indices) for name in once.column_names}


def _whole(column: pa.ChunkedArray) -> pa.Array:
    return column.chunk(0) if column.num_chunks == 1 else column.combine_chunks()


def _canonical(column: pa.Array) -> pa.Array:
    """A dictionary of just the values in use, in order of use, so that the bytes depend only on the rows."""
    if not pa.types.is_dictionary(column.type):
        return column
    used = column.indices.dictionary_encode()
    return pa.DictionaryArray.from_arrays(used.indices, column.dictionary.take(used.dictionary), safe=False)


def _encoded(column: pa.Array) -> pa.Array:
    return column.dictionary_encode() if pa.types.is_string(column.type) else column


def _fetch(connection: Connection, columns: list[str], rows: str) -> pa.Table:
    return connection.sql(f"SELECT {', '.join(columns)} FROM {rows}").to_arrow_table().combine_chunks()


def _from_file(path: Path, columns: list[str], wanted: Positions) -> _Part:
    """The row groups that hold the wanted rows, with their text left as the file's small numbers."""
    with pq.ParquetFile(path, read_dictionary=columns) as file:
        sizes = np.array(
            [file.metadata.row_group(group).num_rows for group in range(file.num_row_groups)], int
        )
        group_of = np.searchsorted(sizes.cumsum(), wanted, side="right")
        needed = np.bincount(group_of[wanted >= 0], minlength=len(sizes)) > 0
        table = file.read_row_groups(np.flatnonzero(needed).tolist(), columns, use_threads=False)
    skipped = np.append(0, (sizes * ~needed).cumsum())
    return _Part(table.combine_chunks(), np.where(wanted < 0, -1, wanted - skipped[group_of]))


def _numbers(column: pa.ChunkedArray) -> Positions:
    numbers: Positions = pc.fill_null(column, -1).to_numpy()
    return numbers


def _find(wanted: Positions, numbered: pa.ChunkedArray) -> Positions:
    """Where each wanted number is in a column of distinct row numbers."""
    numbers = _numbers(numbered)
    # Index -1 means no partner, so the last slot holds a null.
    place = np.full(max(numbers.max(initial=0), wanted.max(initial=0)) + 2, -1)
    place[numbers] = np.arange(len(numbers))
    return place[wanted]


def no_rows(rows: WorkingTable, names: Names, joiners: dict[str, Joiner]) -> str:
    """A query with the output's columns and types."""
    origins = {name: joiner.partners for name, joiner in joiners.items() if name in names.copied.values()}
    offered = {name: column_types(rows.space.connection, f"FROM {table}") for name, table in origins.items()}
    offered[SOURCE] = rows.space.source_types
    types = {name: rows.types.get(name) or offered[names.copied[name]][name] for name in names.outputs}
    return f"SELECT {', '.join(f'NULL::{kind} AS {quote(name)}' for name, kind in types.items())} LIMIT 0"


def selected(rows: WorkingTable, names: Names) -> Iterator[pa.RecordBatch]:
    """The output in key order, from a plain table, which holds every column."""
    columns = [
        quote(name) if name in rows.types else f"{quote(names.copied[name])}.{quote(name)} AS {quote(name)}"
        for name in names.outputs
    ]
    table = _fetch(rows.space.connection, columns, f"{rows.table} ORDER BY {quote_all(names.mapping.keys)}")
    for start in range(0, max(len(table), 1), _ROWS_A_BATCH):
        part = table.slice(start, _ROWS_A_BATCH)
        yield pa.record_batch(
            [_whole(column) for column in part.columns], names=list(map(str, names.outputs))
        )


def _own_columns(rows: NarrowTable, outputs: list[str], joins: list[str]) -> pa.Table:
    """The rows' numbers, the outputs that they hold, and under each join's name the number of their partner."""
    if (held := rows.space.arrow_tables.get(rows.table)) is None:
        pointers = [f"{quote(join)}.{PARTNER} AS {quote(join)}" for join in joins]
        return _fetch(rows.space.connection, [ROW, *map(quote, outputs), *pointers], rows.table)
    own = held.select([unquoted(ROW), *outputs])
    for join in joins:
        own = own.append_column(join, pc.struct_field(held[join], [unquoted(PARTNER)]))
    return own.combine_chunks()


def gather(rows: NarrowTable, names: Names, joiners: dict[str, Joiner]) -> Iterator[pa.RecordBatch]:
    """The output in key order. There is always a batch, if only an empty one."""
    connection = rows.space.connection
    late: dict[str, list[str]] = {}
    for column, origin in names.copied.items():
        if column not in rows.types:
            late.setdefault(origin, []).append(column)
    outputs = [str(name) for name in names.outputs if name in rows.stored]
    joins = [str(join) for join in late if join != SOURCE]
    ordered = _fetch(connection, [ROW, SOURCE_ROW], f"{rows.table} ORDER BY {quote_all(names.mapping.keys)}")
    row, source_row = map(_numbers, ordered.columns)
    own = _own_columns(rows, outputs, joins)
    positions = _find(row, own.column(0))
    parts = [_Part(own.select(outputs), positions)]
    partners = {join: _numbers(own[join])[positions] for join in joins}
    if rows.space.source_file:
        file, converted = rows.space.source_file
        if unchanged := [column for column in late.get(SOURCE, []) if column not in converted]:
            parts.append(_from_file(file, unchanged, source_row))
            late[SOURCE] = [column for column in late[SOURCE] if column in converted]
    for origin, columns in late.items():
        if not columns:
            continue
        number, table = (ROW, rows.space.source) if origin == SOURCE else (PARTNER, joiners[origin].partners)
        fetched = _fetch(connection, [number, *map(quote, columns)], table)
        positions = _find(source_row if origin == SOURCE else partners[origin], fetched.column(0))
        parts.append(_Part(fetched.select(columns), positions, repeated=origin != SOURCE))
    rows.space.clear()

    for start in range(0, max(len(row), 1), _ROWS_A_BATCH):
        arrays = {name: array for part in parts for name, array in part.slice(start).items()}
        yield pa.record_batch({str(name): arrays[name] for name in names.outputs})
