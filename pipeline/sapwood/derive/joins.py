"""Joins. Each gives a row at most one partner, seen in SQL as a struct under the join's name."""

from functools import cached_property

from sapwood.catalog import ROW, sql_at
from sapwood.derive.faulty_inputs import usable_relation
from sapwood.derive.joined_rows import usable_rows
from sapwood.derive.picking import windowed
from sapwood.derive.plan import Plan, their_pieces
from sapwood.derive.rows import Step, WorkingTable
from sapwood.derive.terms import column_term
from sapwood.derive.ties import Input, key_columns, key_names, settled
from sapwood.derive.usage import Usage, raw_source
from sapwood.derive.workspace import Workspace
from sapwood.errors import MappingError
from sapwood.findings import Aside, SetAsideKind
from sapwood.spec.dataset_parts import Join
from sapwood.spec.document import Text
from sapwood.spec.expression import Sql
from sapwood.spec.model import unknown
from sapwood.sql import column_types, literal, quote, quote_all, scalar, type_of
from sapwood.sqltree.references import THIS
from sapwood.sqltree.sql_analysis import Reach

# A partner's number among the join's partners, by which its other columns are fetched at the end.
PARTNER = '"#partner"'
# When tracing: the rows that a partner was made from, as JSON.
CANDIDATES = '"#candidates"'
_STORED_ORDER = '"#stored"'


class Joiner:
    def __init__(self, space: Workspace, name: Text, join: Join, usage: Usage) -> None:
        self.space, self.name, self.join, self.usage = space, name, join, usage
        # With `on`, there is one for each time that rows were given partners.
        self._tables: list[str] = []
        self._last_partner = 0
        with sql_at(space.connection, join.source.place, name):
            self.source_types = column_types(space.connection, f"FROM {join.source.enclosed}")
        for column in join.by:
            self._their(column, column)
        for sql in their_pieces(join):
            self._check_their_names(sql)

    def _check_their_names(self, sql: Sql) -> None:
        found = sql.references()
        if self.name.lower() != THIS and any(
            path[1:] and path[0].lower() == THIS for path in found.every_column
        ):
            raise MappingError(
                sql.place,
                f"this part of the join sees only the joined rows, as {self.name}.COLUMN. "
                "Put a condition on the dataset's own row under `on`.",
            )
        for path in found.columns:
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

    @property
    def partners(self) -> str:
        """Every partner that a row has been given, for FROM."""
        return f"({' UNION ALL '.join(f'FROM {table}' for table in self._tables)})"

    def attach(self, rows: WorkingTable, plan: Plan, on: Sql | None) -> None:
        """`on` is the join's own, or what stands for it on added records."""
        join, fields = self.join, sorted(plan.names.fields[self.name])
        kept = sorted(
            {*fields, *(column for column, origin in plan.names.copied.items() if origin == self.name)}
        )
        traced = raw_source(join.source) if self.usage.table else None
        with rows.blaming(self.name, f"the join {self.name}"):
            ours = [column_term(rows, self.name, plan.analysis(sql)) for sql in join.by.values()]
            if on or traced:
                rows.holding(plan.reads[self.name])
            self._check_key_types(rows, ours)
            if traced:
                self._trace(traced, rows, plan, ours)
            if on:
                self._store(rows, self._paired(rows, plan, on, ours), ['"#ours"'], kept)
            elif not self._tables:
                theirs = list(map(quote, join.by))
                self._store(
                    rows,
                    f"(FROM {self._candidates(plan)} WHERE {_all_present(theirs)})",
                    theirs,
                    kept,
                )
        keys, side = [ROW] if on else ours, self.space.new_name()
        packed = _packed([PARTNER, *map(quote, kept if self.space.plain else fields)])
        partners = f'(SELECT {", ".join([*key_names(keys), packed])} AS "#value" FROM {self._tables[-1]})'
        same = [f"{side}.{key} = {sql}" for key, sql in zip(key_names(keys), keys, strict=True)]
        sql = f'{side}."#value"'
        if join.must_match and not self.space.keep_going:
            refused = f"WHEN {_all_present(ours)} THEN error({self._unmatched(ours)})"
            sql = f"CASE WHEN {sql} IS NOT NULL THEN {sql} {refused} END"
        sql_type = column_types(self.space.connection, f"FROM {partners}")["#value"]
        left_join = f"LEFT JOIN {partners} {side} ON {' AND '.join(same) or 'true'}"
        rows.add(Step(self.name, sql, sql_type, frozenset(plan.reads[self.name]), left_join))
        if join.must_match and self.space.keep_going:
            self._report_unmatched(rows, ours)

    def _trace(self, source: str, rows: WorkingTable, plan: Plan, ours: list[str]) -> None:
        """A raw row is used if a record has its keys, whether or not it is the one chosen."""
        same = [
            f"theirs.{quote(column)} = {key}"
            for column, key in zip(self.join.by, key_names(ours), strict=True)
        ]
        keys = f"SELECT {', '.join([*key_columns(ours), '1'])} FROM {rows.aliased}"
        matched = (
            f"(FROM {self._candidates(plan)} theirs SEMI JOIN ({keys}) ON {' AND '.join(same) or 'true'})"
        )
        self.usage.record(literal(source), matched)
        if self.join.where:
            self.usage.record(
                literal(source), self._candidates(plan, "IS NOT TRUE"), f"`where` of the join {self.name}"
            )
        self.usage.traces(source)

    def _check_key_types(self, rows: WorkingTable, ours: list[str]) -> None:
        """DuckDB would compare the text `007` with the number 7."""
        for (column, written), sql in zip(self.join.by.items(), ours, strict=True):
            sides = (rows.type_of(sql), self.source_types[self._their(column, column)])
            kinds = [(type_of(side) or side).replace("integer", "number") for side in sides]
            if kinds[0] != kinds[1]:
                raise MappingError(
                    written.place,
                    f"the join {self.name} matches {kinds[0]} {written} with {kinds[1]} {column}. Convert one.",
                )

    def _settled(self, sql: Sql, given: Input, stored_order: str | None = None) -> str:
        analysis = self.space.catalog.analyser.expression(sql.enclosed, self.name, stored_order)
        return settled(self.space, Text(f"the join {self.name}", sql.place), analysis, given)

    @cached_property
    def _stored_order(self) -> str | None:
        """Datasets are sorted by their keys, and tables are as written. The order of raw rows means nothing."""
        source = self.join.source
        return _STORED_ORDER if self.join.summarise and not (source.is_query or raw_source(source)) else None

    @cached_property
    def _source(self) -> str:
        rows = self._all_rows()
        return usable_rows(self.space, self.name, self.join, rows) if self.space.keep_going else rows

    def _all_rows(self) -> str:
        source = self.join.source
        if not self._stored_order:
            return usable_relation(self.usage, source, f"the query of the join {self.name}")
        numbered = (
            self.space.catalog.numbered(source.lower())
            or f"(SELECT rowid AS {ROW}, * FROM {source.enclosed})"
        )
        return f"(SELECT {ROW} AS {_STORED_ORDER}, * EXCLUDE ({ROW}) FROM {numbered})"

    def _candidates(self, plan: Plan, test: str = "") -> str:
        """Their rows that meet `where`. With a `test`, such as IS NOT TRUE, that is applied to it."""
        rows = self._source
        by_subject = self.join.by.get(Text("USUBJID")) == "USUBJID"
        if self.space.subjects and by_subject and plan.their_reach(self.name) <= Reach.SUBJECT and not test:
            rows = f"(FROM {rows} WHERE {self.space.subjects})"
        if (where := self.join.where) is None:
            return f"(FROM {rows})"
        given = Input(f"{rows} AS {quote(self.name)}")
        has_window = self.space.catalog.analyser.expression(where.enclosed, self.name).has_window
        return f"(FROM {given.relation} {'QUALIFY' if has_window else 'WHERE'} {self._settled(where, given)} {test})"

    def _paired(self, rows: WorkingTable, plan: Plan, on: Sql, ours: list[str]) -> str:
        """Every candidate that suits a row, with that row's number as `"#ours"`."""
        analysis = plan.analysis(on)
        if analysis.has_window:
            raise MappingError(
                on.place, "`on` cannot hold a window. Derive it as a helper variable, and name that."
            )
        candidates = self.space.create(
            f'SELECT row_number() OVER () AS "#candidate", * FROM {self._candidates(plan)}'
        )
        named = [path for path in on.references().every_column if path[0].lower() == self.name.lower()]
        packed = _packed(
            list(map(quote, ["#candidate", *sorted({self._their(path[-1], on) for path in named})]))
        )
        same = [f"{key} = {sql}" for key, sql in zip(key_names(ours), ours, strict=True)]
        exposed = [
            '"#candidate"',
            *key_columns(list(map(quote, self.join.by))),
            f"{packed} AS {quote(self.name)}",
        ]
        both = f"{rows.aliased} JOIN (SELECT {', '.join(exposed)} FROM {candidates}) ON {' AND '.join(same) or 'true'}"
        condition = settled(self.space, self.name, analysis, Input(both, rows))
        pairs = f'SELECT {ROW} AS "#ours", "#candidate" FROM {both} AND {condition}'
        return f'(FROM ({pairs}) JOIN {candidates} USING ("#candidate"))'

    def _store(self, rows: WorkingTable, candidates: str, keys: list[str], kept: list[str]) -> None:
        """Reduce the candidates to one for each key, and keep them."""
        join, candidates = self.join, f"{candidates} AS {quote(self.name)}"
        columns = list(map(quote, kept)) or ['true AS "#found"']
        whole = f"to_json(struct_pack({quote_all(self.source_types)}))"
        columns += [f"[{whole}] AS {CANDIDATES}"] if self.space.tracing else []
        if join.summarise:
            given = Input(candidates, rows if join.on else None, keys)
            values = [
                f"{self._settled(sql, given, self._stored_order)} AS {quote(name)}"
                for name, sql in join.summarise.items()
            ]
            values += [f"list({whole}) AS {CANDIDATES}"] if self.space.tracing else []
            groups = ", ".join(keys) or "()"
            one = f"SELECT {', '.join([*key_columns(keys), *values])} FROM {candidates} GROUP BY {groups}"
        elif join.order:
            order = [
                (self._settled(ordering.parts()[0], Input(candidates)), direction)
                for ordering, (_, direction) in zip(join.order, join.best_first(), strict=True)
            ]
            keyed, window = windowed(candidates, keys, order)
            one = f"SELECT {', '.join([*key_names(keys), *columns])} FROM {keyed} QUALIFY rank() {window} = 1"
        else:
            one = f"SELECT {', '.join([*key_columns(keys), *columns])} FROM {candidates}"
        table = self.space.create(
            f"SELECT *, {self._last_partner} + row_number() OVER () AS {PARTNER} FROM ({one})"
        )
        self._tables.append(table)
        if self.space.with_data:
            if join.on:
                self._last_partner += scalar(self.space.connection, f"SELECT count(*) FROM {table}")
            if not join.summarise:
                self._refuse_several(rows, table, key_names(keys))

    def _refuse_several(self, rows: WorkingTable, table: str, keys: list[str]) -> None:
        """When keeping going, partners that agree count as one, and of those that differ none is taken."""
        space, join = self.space, self.join
        repeated = f"SELECT {', '.join([*keys, 'count(*)'])} FROM {table} GROUP BY ALL HAVING count(*) > 1"
        if not (found := space.connection.execute(f"{repeated} ORDER BY ALL").fetchall()):
            return
        values = f"SELECT DISTINCT COLUMNS(lambda name: name NOT IN ('#partner', '#candidates')) FROM {table}"
        agreed = f"SELECT {', '.join([*keys, '1'])} FROM ({values}) GROUP BY ALL HAVING count(*) = 1"
        agreeing = (
            {row[:-1] for row in space.connection.execute(agreed).fetchall()} if space.keep_going else set()
        )
        remedy = "Add a tie-break to its order" if join.order else "Choose one with where, first or last"
        for *group, number in found:
            which = "this record" if join.on else _described(list(join.by), tuple(group))
            message = (
                f"the join {self.name} ({self.name.place}) finds {number} rows of {self._source_name} "
                f"for {which}. {remedy}, or correct the data"
            )
            if not space.keep_going:
                where = f'{ROW} IN (SELECT "#key0" FROM ({repeated}))' if join.on else "false"
                raise space.stop(rows, "join", message, where)
            is_missing = tuple(group) not in agreeing
            if join.on:
                where = f"{ROW} = {group[0]}"
                space.report(
                    rows,
                    "join",
                    "error",
                    literal(message),
                    where,
                    None,
                    "value" if is_missing else None,
                    self.name,
                )
            else:
                subject = dict(zip(map(str, join.by), group, strict=True)).get("USUBJID")
                space.set_aside(
                    "join", message, subject, Aside("value", str(self.name)) if is_missing else None
                )
        same = " AND ".join([*(f"ours.{key} = agreed.{key}" for key in keys), "true"])
        first = f"SELECT min({PARTNER}) FROM {table} ours SEMI JOIN ({agreed}) agreed ON {same}"
        first += f" GROUP BY {', '.join(keys) or '()'} HAVING count(*) > 0"
        space.connection.execute(f"DELETE FROM {table} WHERE {PARTNER} NOT IN ({first})")

    @property
    def _source_name(self) -> str:
        return "its query" if self.join.source.is_query else self.join.source

    def _unmatched(self, ours: list[str]) -> str:
        pairs = [
            f"""{literal(f' {column} "')}, {term}, '"'"""
            for column, term in zip(self.join.by, ours, strict=True)
        ]
        opening = literal(f"{self._source_name} has no row for{'' if ours else ' this record'}")
        return f"concat({', '.join([opening, *pairs])}, '. Add the row, or correct the data')"

    def _report_unmatched(self, rows: WorkingTable, ours: list[str]) -> None:
        """The record of an unknown subject is held out. Any other lacks only what the join would have given."""
        rows.holding()
        opening = literal(f"{self.name} cannot be derived ({self.name.place}): ")
        message, unmatched = f"concat({opening}, {self._unmatched(ours)}, '.')", f"{quote(self.name)} IS NULL"
        is_subject = [column.upper() for column in self.join.by if column.upper() != "STUDYID"] == ["USUBJID"]
        where = f"{unmatched} AND {_all_present(ours)}"
        aside: SetAsideKind = "record" if is_subject and not self.join.on else "value"
        self.space.report(rows, "derivation", "error", message, where, None, aside, self.name)


def _described(columns: list[str], values: tuple[object, ...]) -> str:
    return (
        ", ".join(f'{column} "{value}"' for column, value in zip(columns, values, strict=True))
        or "all records"
    )


def _all_present(terms: list[str]) -> str:
    return " AND ".join([*(f"{sql} IS NOT NULL" for sql in terms), "true"])


def _packed(columns: list[str]) -> str:
    return f"struct_pack({', '.join(f'{column} := {column}' for column in columns)})"
