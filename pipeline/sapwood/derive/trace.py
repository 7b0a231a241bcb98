"""One subject's rows of a dataset, derived again with everything that they were made from kept in view."""

import json
from dataclasses import dataclass, replace
from typing import Any

from sapwood.catalog import ROW, Catalog
from sapwood.derive.build import Builder
from sapwood.derive.joins import CANDIDATES, PARTNER
from sapwood.derive.records import eligible
from sapwood.derive.rows import ADDED_BY, ORIGIN
from sapwood.derive.workspace import SOURCE_ROW, Workspace
from sapwood.spec.dataset import Dataset
from sapwood.spec.document import Text
from sapwood.spec.expression import Sql
from sapwood.sql import literal, quote

# A row by column name, with dates as text.
Record = dict[str, Any]


def _field(internal: str) -> str:
    return internal.strip('"')


def records_of(catalog: Catalog, query: str) -> list[Record]:
    found = catalog.connection.execute(f'SELECT to_json("#record") FROM ({query}) "#record"').fetchall()
    return [json.loads(text) for (text,) in found]


@dataclass
class Trace:
    """`columns` are those that will be asked for; nothing else is derived."""

    catalog: Catalog
    dataset: Dataset
    subject: str | None
    columns: set[str]

    def __post_init__(self) -> None:
        space = Workspace(
            self.catalog, self._of_one_subject(), self.dataset.layer, with_data=True, tracing=True
        )
        self._builder = Builder(space)
        self._table = self._builder.derive_only({*self.columns, *self.dataset.mapping.keys})
        own = (
            f"USUBJID = {literal(self.subject)}"
            if self.subject and "USUBJID" in self._builder.rows.types
            else "true"
        )
        self.rows = records_of(self.catalog, f"FROM {self._table} WHERE {own}")
        self._by_number = {row[_field(ROW)]: row for row in self.rows}
        self._sources: dict[int, Record] = {}

    def _of_one_subject(self) -> Dataset:
        """Other subjects are left out only where no derivation looks at them."""
        mapping = self.dataset.mapping
        if not (self.subject and mapping.stays_within_subjects):
            return self.dataset
        theirs = f"USUBJID = {literal(self.subject)}"
        joins = {
            name: join.model_copy(
                update={"where": Sql(f"{theirs} AND {join.where.enclosed if join.where else 'true'}")}
            )
            if join.by.get(Text("USUBJID")) == "USUBJID"
            else join
            for name, join in mapping.joins.items()
        }
        exclude = {Text("other subjects"): Sql(f"NOT {theirs}"), **mapping.exclude}
        return replace(self.dataset, mapping=mapping.model_copy(update={"joins": joins, "exclude": exclude}))

    def value(self, row: Record, column: str) -> Any:
        """A copied column that no derivation read is still in the source, or in a join."""
        if column in row:
            return row[column]
        origin = self._builder.plan.copied.get(column)
        others = (
            self.partners(row, origin) if origin in self._builder.joiners else [self.source_of(row) or {}]
        )
        return others[0].get(column) if others else None

    def source_of(self, row: Record) -> Record | None:
        """The subject's own are read together. A baseline or summary may lead to another subject's."""
        number = row[_field(SOURCE_ROW)]
        if number is not None and number not in self._sources:
            numbers = sorted({one[_field(SOURCE_ROW)] for one in [row, *self.rows]} - {None, *self._sources})
            query = f"FROM {self._builder.space.source} WHERE {ROW} IN (SELECT unnest({numbers}::BIGINT[]))"
            self._sources |= {record[_field(ROW)]: record for record in records_of(self.catalog, query)}
        return None if number is None else self._sources[number]

    def partners(self, row: Record, join: str) -> list[Record]:
        """The row that a join chose, or all that it summarised."""
        if not row.get(join):
            return []
        table, number = self._builder.joiners[join].table, row[join][_field(PARTNER)]
        found = self.catalog.connection.execute(
            f"SELECT unnest({CANDIDATES}) FROM {table} WHERE {PARTNER} = {number}"
        )
        return [json.loads(text) for (text,) in sorted(found.fetchall())]

    def added_by(self, row: Record) -> str | None:
        name: str | None = row[_field(ADDED_BY)]
        return name

    def original_of(self, row: Record) -> Record | None:
        """The row that this one is a copy of."""
        return self._by_number[row[_field(ORIGIN)]] if row[_field(ORIGIN)] != row[_field(ROW)] else None

    def baseline_of(self, row: Record, column: str) -> list[Record]:
        baseline = self._builder.plan.variables[Text(column)].baseline
        assert baseline
        flagged = f"{quote(baseline.flag)} = 'Y' AND {ROW} = {ORIGIN}"
        return self._alike(row, [term.enclosed for term in baseline.by], flagged)

    def made_from(self, row: Record) -> list[Record]:
        """The rows behind a computed, average or summary row."""
        plan, name = self._builder.plan, Text(self.added_by(row) or "")
        records, entries = plan.mapping.records[name], list(plan.mapping.records)
        later = ", ".join(map(literal, entries[entries.index(name) :]))
        counted = f"coalesce({ADDED_BY} NOT IN ({later}), true) AND {eligible(plan, records)}"
        groups = list(map(quote, plan.groups_of(records)))
        if not records.formula:
            return self._alike(row, groups, counted if records.values else f"{counted} AND AVAL IS NOT NULL")
        found = []
        for parameter in plan.parameters_of(records):
            keys = (
                ["USUBJID", *map(quote, wider)]
                if (wider := records.constant.get(Text(parameter)))
                else groups
            )
            found += self._alike(
                row, keys, f"{counted} AND AVAL IS NOT NULL AND upper(PARAMCD) = {literal(parameter)}"
            )
        return found

    def _alike(self, row: Record, terms: list[str], where: str) -> list[Record]:
        group = f"row({', '.join([*terms, '1'])})"
        own = f"SELECT {group} FROM {self._table} WHERE {ROW} = {row[_field(ROW)]}"
        return records_of(
            self.catalog,
            f"FROM {self._table} WHERE {where} AND {group} IS NOT DISTINCT FROM ({own}) ORDER BY {ROW}",
        )
