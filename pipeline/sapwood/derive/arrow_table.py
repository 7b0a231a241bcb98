"""A large working table, held as Arrow columns, so that a pass writes only the columns that it makes.

DuckDB reads them as fast as a table of its own, which would have to be written out whole at each pass.
"""

from collections.abc import Mapping, Sequence
from typing import cast

import pyarrow as pa
import pyarrow.compute as pc
from duckdb.sqltypes import DuckDBPyType

from sapwood.catalog import ROW
from sapwood.derive.narrow import NarrowTable
from sapwood.derive.rows import ORIGINAL, Step
from sapwood.derive.workspace import Workspace
from sapwood.sql import SQL_TYPES, quote_all, unquoted

# For fewer rows, binding each statement twice costs more than is saved.
LEAST_ROWS = 20_000
_UNCHANGED_TYPES = {*SQL_TYPES.values(), "INTEGER", "SMALLINT", "TINYINT"}
_NUMBER = unquoted(ROW)


def suits_arrow(space: Workspace) -> bool:
    """Tracing and keeping going change rows in place, and Arrow would forget a column's collation."""
    if not space.with_data or space.tracing or space.keep_going:
        return False
    if not space.subjects and space.source_size < LEAST_ROWS:
        return False
    written = [space.dataset.mapping.model_dump_json(), *space.catalog.analyser.functions.statements]
    return not any("collate" in sql.lower() for sql in written)


def _comes_back_unchanged(sql_type: DuckDBPyType) -> bool:
    if str(sql_type).startswith("STRUCT") or sql_type.id == "list":
        return all(_comes_back_unchanged(cast(DuckDBPyType, inner)) for _, inner in sql_type.children)
    return sql_type.id == "decimal" or str(sql_type) in _UNCHANGED_TYPES


def as_arrow(space: Workspace, query: str) -> pa.Table | None:
    """A query's rows, unless DuckDB would read some column back in another type."""
    relation = space.connection.sql(query)
    return relation.to_arrow_table() if all(map(_comes_back_unchanged, relation.types)) else None


def _with_columns(table: pa.Table, columns: pa.Table) -> pa.Table:
    """Each takes the place of any of its name, in whatever case."""
    replaced = {name.lower() for name in columns.column_names}
    kept = [name for name in table.column_names if name.lower() not in replaced]
    return pa.table([*map(table.column, kept), *columns.columns], [*kept, *columns.column_names])


class ArrowTable(NarrowTable):
    """From the first column that Arrow cannot hold, or the first fault, it is a table of DuckDB's."""

    @property
    def _columns(self) -> pa.Table | None:
        return self.space.arrow_tables.get(self.table)

    def _run(self, steps: list[Step]) -> None:
        names = list(dict.fromkeys(step.column for step in steps))
        if (held := self._columns) is None:
            return super()._run(steps)
        made = as_arrow(self.space, f"SELECT {ROW}, {quote_all(names)} FROM {self._layers(steps)}")
        if made is None:
            return super()._run(steps)
        numbers, made = made[_NUMBER], made.drop_columns(_NUMBER)
        # A join may have changed the order.
        if not numbers.equals(held[_NUMBER]):
            made = made.take(pc.index_in(held[_NUMBER], numbers))
        self.replace_table(self.space.hold(_with_columns(held, made)), set(names))

    def _add_column(self, name: str, sql_type: str) -> None:
        empty = as_arrow(self.space, f"SELECT NULL::{sql_type} LIMIT 0")
        if (held := self._columns) is None or empty is None:
            self._leave_arrow()
            return super()._add_column(name, sql_type)
        self.space.hold(held.append_column(name, pa.nulls(len(held), empty.field(0).type)), self.table)

    def append(self, table: str) -> None:
        self.holding()
        if (held := self._columns) is None or (added := self._in_shape_of(held, table)) is None:
            self._leave_arrow()
            return super().append(table)
        self.space.hold(pa.concat_tables([held, added]), self.table)

    def _in_shape_of(self, held: pa.Table, table: str) -> pa.Table | None:
        """A table's rows with our columns, unless a type would have to be converted."""
        if (rows := self.space.arrow_tables.get(table)) is None:
            rows = as_arrow(self.space, f"FROM {table}")
        if rows is None:
            return None
        theirs = dict(zip(map(str.lower, rows.column_names), rows.columns, strict=True))
        columns = [theirs.get(one.name.lower(), pa.nulls(len(rows), one.type)) for one in held.schema]
        shaped = pa.table(columns, held.column_names)
        return shaped if shaped.schema == held.schema else None

    def remove(self, condition: str) -> None:
        if (held := self._columns) is None:
            return super().remove(condition)
        gone = self.space.connection.sql(f"SELECT {ROW} FROM {self.aliased} WHERE {condition}")
        is_gone = pc.is_in(held[_NUMBER], gone.to_arrow_table()[0].combine_chunks())
        self.space.hold(held.filter(pc.invert(is_gone)), self.table)

    def copies(self, chosen: str, kept: Sequence[str], changed: Mapping[str, str]) -> str:
        if (held := self._columns) is None:
            return super().copies(chosen, kept, changed)
        made = as_arrow(self.space, self._copies(chosen, {ORIGINAL: ORIGINAL, **changed}))
        if made is None:
            return super().copies(chosen, kept, changed)
        originals = held.select(list(map(str, kept))).take(pc.index_in(made[0], held[_NUMBER]))
        return self.space.hold(_with_columns(originals, made.remove_column(0)))

    def _leave_arrow(self) -> None:
        if self._columns is not None:
            self.replace_table(self.space.create(f"FROM {self.table}"), set())
