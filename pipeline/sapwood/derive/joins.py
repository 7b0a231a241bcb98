"""Joins. Each gives a row at most one partner, seen in SQL as a struct under the join's name."""

from dataclasses import dataclass

from sapwood.catalog import ROW, sql_at
from sapwood.derive.picking import key_columns, key_names, windowed
from sapwood.derive.plan import Plan
from sapwood.derive.rows import Rows, Step
from sapwood.derive.usage import Usage, raw_source
from sapwood.derive.workspace import Workspace
from sapwood.errors import MappingError
from sapwood.spec.document import Text
from sapwood.spec.expression import Sql
from sapwood.spec.model import unknown
from sapwood.spec.parts import Join
from sapwood.sql import column_types, literal, quote, quote_all, type_of

# A partner's number in the join's table, by which its other columns are fetched at the end.
PARTNER = '"#partner"'
# When tracing: the rows that a partner was made from, as JSON.
CANDIDATES = '"#candidates"'


@dataclass
class Joiner:
    space: Workspace
    name: Text
    join: Join
    usage: Usage
    table: str | None = None

    def __post_init__(self) -> None:
        join = self.join
        with sql_at(self.space.connection, join.source.place, self.name):
            self.source_types = column_types(self.space.connection, f"FROM {join.source.enclosed}")
        for column in join.by:
            self._their(column, column)
        for sql in filter(
            None, [join.where, *join.summarise.values(), *(term.parts()[0] for term in join.order)]
        ):
            for path in sql.references().columns:
                self._their(path[-1] if path[0].lower() == self.name.lower() else path[0], sql)

    def _their(self, column: str, written: Text) -> str:
        """The joined dataset's column of this name."""
        for name in self.source_types:
            if name.lower() == column.lower():
                return name
        raise unknown(f"variable of {self.name}:", column, self.source_types, written.place)

    @property
    def columns(self) -> list[str]:
        return list(self.join.summarise or self.source_types)

    def attach(self, rows: Rows, plan: Plan) -> None:
        join, fields = self.join, sorted(plan.join_fields[self.name])
        kept = sorted({*fields, *(column for column, origin in plan.copied.items() if origin == self.name)})
        ours = [plan.sql(sql).enclosed for sql in join.by.values()]
        traced = raw_source(join.source) if self.usage.table else None
        if join.on or traced:
            rows.holding(plan.reads[self.name])
        with rows.blaming(self.name, f"the join {self.name}"):
            self._check_key_types(rows, plan)
            if traced:
                self._trace(traced, rows, ours)
            if join.on:
                self._store(rows, self._paired(rows, join.on, ours), ['"#ours"'], kept, '"#key0"')
            elif self.table is None:
                theirs = list(map(quote, join.by))
                present = " AND ".join([*(f"{key} IS NOT NULL" for key in theirs), "true"])
                candidates = f"(FROM {self._candidates()} WHERE {present})"
                self._store(rows, candidates, theirs, kept, "row_number() OVER ()")
        keys = [ROW] if join.on else ours
        side = self.space.new_name()
        packed = (
            f"struct_pack({', '.join(f'{column} := {column}' for column in [PARTNER, *map(quote, fields)])})"
        )
        partners = f'(SELECT {", ".join([*key_names(keys), packed])} AS "#value" FROM {self.table})'
        same = [f"{side}.{key} = {term}" for key, term in zip(key_names(keys), keys, strict=True)]
        sql = f'{side}."#value"'
        if join.must_match:
            sql = f"CASE WHEN {sql} IS NOT NULL THEN {sql} WHEN {self._has_keys(ours)} THEN {self._unmatched(ours)} END"
        sql_type = column_types(self.space.connection, f"FROM {partners}")["#value"]
        left_join = f"LEFT JOIN {partners} {side} ON {' AND '.join(same) or 'true'}"
        rows.add(Step(self.name, sql, sql_type, frozenset(plan.reads[self.name]), left_join))

    def _trace(self, source: str, rows: Rows, ours: list[str]) -> None:
        """A raw row is used if a record has its keys, whether or not it is the one chosen."""
        same = [
            f"theirs.{quote(column)} = {key}"
            for column, key in zip(self.join.by, key_names(ours), strict=True)
        ]
        keys = f"SELECT {', '.join([*key_columns(ours), '1'])} FROM {rows.table}"
        matched = f"(FROM {self._candidates()} theirs SEMI JOIN ({keys}) ON {' AND '.join(same) or 'true'})"
        self.usage.record(literal(source), matched)
        if where := self.join.where:
            others = (
                f"(FROM {self.join.source.enclosed} AS {quote(self.name)} WHERE {where.enclosed} IS NOT TRUE)"
            )
            self.usage.record(literal(source), others, f"`where` of the join {self.name}")
        self.usage.traces(source)

    def _check_key_types(self, rows: Rows, plan: Plan) -> None:
        """DuckDB would compare the text `007` with the number 7."""
        for column, sql in self.join.by.items():
            theirs = self.source_types[self._their(column, column)]
            ours = rows.type_of(plan.sql(sql).enclosed, plan.reads[self.name])
            kinds = [(type_of(side) or side).replace("integer", "number") for side in (ours, theirs)]
            if kinds[0] != kinds[1]:
                raise MappingError(
                    sql.place,
                    f"the join {self.name} matches {kinds[0]} {sql} with {kinds[1]} {column}. Convert one.",
                )

    def _candidates(self) -> str:
        where = self.join.where.enclosed if self.join.where else "true"
        if self.space.subjects and self.join.by.get(Text("USUBJID")) == "USUBJID":
            where += f" AND {self.space.subjects}"
        return f"(FROM {self.join.source.enclosed} AS {quote(self.name)} WHERE {where})"

    def _paired(self, rows: Rows, on: Sql, ours: list[str]) -> str:
        """Every candidate that suits a row, with that row's number as `"#ours"`."""
        candidates = self.space.create(
            f'SELECT row_number() OVER () AS "#candidate", * FROM {self._candidates()}'
        )
        named = [*on.references().columns, *on.references().subquery_columns]
        fields = {self._their(path[-1], on) for path in named if path[0].lower() == self.name.lower()}
        packed = (
            f"struct_pack({', '.join(f'{quote(c)} := {quote(c)}' for c in ['#candidate', *sorted(fields)])})"
        )
        theirs = [quote(column) for column in self.join.by]
        same = [f"{key} = {term}" for key, term in zip(key_names(ours), ours, strict=True)]
        exposed = ", ".join(['"#candidate"', *key_columns(theirs), f"{packed} AS {quote(self.name)}"])
        pairs = (
            f'SELECT {ROW} AS "#ours", "#candidate" FROM {rows.table} '
            f"JOIN (SELECT {exposed} FROM {candidates}) ON {' AND '.join([*same, on.enclosed])}"
        )
        return f'(FROM ({pairs}) JOIN {candidates} USING ("#candidate"))'

    def _store(self, rows: Rows, candidates: str, keys: list[str], kept: list[str], number: str) -> None:
        """Reduce the candidates to one for each key, and keep them."""
        join, candidates = self.join, f"{candidates} AS {quote(self.name)}"
        columns = list(map(quote, kept)) or ['true AS "#found"']
        whole = f"to_json(struct_pack({quote_all(self.source_types)}))"
        columns += [f"[{whole}] AS {CANDIDATES}"] if self.space.tracing else []
        if join.summarise:
            values = [f"{sql.enclosed} AS {quote(name)}" for name, sql in join.summarise.items()]
            values += [f"list({whole}) AS {CANDIDATES}"] if self.space.tracing else []
            groups = ", ".join(keys) or "()"
            one = f"SELECT {', '.join([*key_columns(keys), *values])} FROM {candidates} GROUP BY {groups}"
        elif join.order:
            keyed, window = windowed(candidates, keys, join.best_first())
            one = f"SELECT {', '.join([*key_names(keys), *columns])} FROM {keyed} QUALIFY rank() {window} = 1"
        else:
            one = f"SELECT {', '.join([*key_columns(keys), *columns])} FROM {candidates}"
        table = self.space.create(f"SELECT *, {number} AS {PARTNER} FROM ({one})")
        self._refuse_several(rows, table, key_names(keys))
        if self.table:
            self.space.connection.execute(f"INSERT INTO {self.table} FROM {table}")
        self.table = self.table or table

    def _refuse_several(self, rows: Rows, table: str, keys: list[str]) -> None:
        repeated = f"SELECT {', '.join([*keys, 'count(*)'])} FROM {table} GROUP BY ALL HAVING count(*) > 1"
        for first in self.space.connection.execute(f"{repeated} ORDER BY ALL LIMIT 1").fetchall():
            which = "this record" if self.join.on else _described(list(self.join.by), first[:-1])
            remedy = (
                "Add a tie-break to its order" if self.join.order else "Choose one with where, first or last"
            )
            message = (
                f"the join {self.name} ({self.name.place}) finds {first[-1]} rows of {self._source_name} "
                f"for {which}. {remedy}, or correct the data"
            )
            where = f'{ROW} IN (SELECT "#key0" FROM ({repeated}))' if self.join.on else "false"
            raise self.space.stop(rows, "join", message, where)

    @property
    def _source_name(self) -> str:
        return "its query" if self.join.source.is_query else self.join.source

    @staticmethod
    def _has_keys(ours: list[str]) -> str:
        return " AND ".join([*(f"{term} IS NOT NULL" for term in ours), "true"])

    def _unmatched(self, ours: list[str]) -> str:
        pairs = [
            f"""{literal(f' {column} "')}, {term}, '"'"""
            for column, term in zip(self.join.by, ours, strict=True)
        ]
        opening = literal(f"{self._source_name} has no row for{'' if ours else ' this record'}")
        return f"error(concat({', '.join([opening, *pairs])}, '. Add the row, or correct the data'))"


def _described(columns: list[str], values: tuple[object, ...]) -> str:
    return (
        ", ".join(f'{column} "{value}"' for column, value in zip(columns, values, strict=True))
        or "all records"
    )
