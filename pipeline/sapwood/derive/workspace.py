"""The scratch tables of one dataset's build, and findings that point from its rows to their sources."""

import os
import re
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property
from itertools import count
from pathlib import Path
from typing import NamedTuple, Protocol

import pyarrow as pa

from sapwood.catalog import ROW, SUBJECT_COLUMN, Catalog
from sapwood.findings import Aside, Finding, FindingsError, SetAsideKind, Severity, TooManyFaultsError
from sapwood.spec.dataset import Dataset
from sapwood.spec.document import Text
from sapwood.spec.keep_going import is_too_many, too_many_message
from sapwood.spec.review import waive
from sapwood.spec.source import POSITION_COLUMNS
from sapwood.sql import literal, quote, quote_all, scalar, unquoted
from sapwood.sqltree.references import THIS

SOURCE_ROW = '"#source"'
# The name of the `records` entry that added a row, or FROM_SOURCE.
ADDED_BY = '"#added"'
FROM_SOURCE = ""
SOURCE_ALIAS = '"#from"'
_numbers = count(1)


class NamedParameter(NamedTuple):
    entry: Text
    code: str
    # What else the name could have been meant for.
    variables: tuple[str, ...] = ()


class HasTable(Protocol):
    table: str


class Workspace:
    def __init__(
        self, catalog: Catalog, dataset: Dataset, stage: str, with_data: bool, tracing: bool = False
    ) -> None:
        self.catalog, self.dataset, self.stage = catalog, dataset, stage
        self.connection = catalog.connection
        # Without data, only names and types are being checked, and Python steps are not called.
        self.with_data = with_data
        # When tracing, every column stays in the working table, and a join keeps its whole rows.
        self.tracing = tracing
        # A condition on USUBJID, when only part of the dataset is being built.
        self.subjects: str | None = None
        # The alias of the working table in SQL.
        self.this = THIS
        # Whether every shortcut is left out.
        self.plain = bool(os.environ.get("SAPWOOD_PLAIN"))
        # Whether a faulty value is made missing and a faulty record held out, in place of stopping.
        self.keep_going = False
        # The numbers of the source's rows that are held out.
        self.held: set[int] = set()
        # A condition on the source's rows, while a failure is being traced to a few.
        self.only = "true"
        # The finished rows before any were taken out, if some were.
        self.last_rows: str | None = None
        self.source = ""
        # The file whose rows are the source's, by the same numbers, if there is one, and its converted columns.
        self.source_file: tuple[Path, Collection[str]] | None = None
        # Whether the source's rows are numbered in the order of a dataset's keys.
        self.source_is_sorted = False
        self.source_types: dict[str, str] = {}
        self.findings: list[Finding] = []
        # For each PARAMCD that a `records` entry names, the codes that were there for it.
        self.parameters: dict[NamedParameter, set[str]] = {}
        # The scratch tables that are views of Arrow columns.
        self.arrow_tables: dict[str, pa.Table] = {}
        self._tables: set[str] = set()
        self._last_row = 0

    @staticmethod
    def new_name() -> str:
        return f'"#{next(_numbers)}"'

    def create(self, query: str) -> str:
        name = self.new_name()
        self.connection.execute(f"CREATE TABLE {name} AS {query}")
        self._tables.add(name)
        return name

    def hold(self, columns: pa.Table, name: str = "") -> str:
        """Show Arrow columns as a new table, or in place of those that have this name."""
        name = name or self.new_name()
        self.connection.register(unquoted(name), columns)
        self.arrow_tables[name] = columns
        self._tables.add(name)
        return name

    def number_after(self, table: str) -> None:
        """Keep a table's row numbers from ever being given again, even if its rows are excluded."""
        if self.with_data:
            highest = scalar(self.connection, f"SELECT max({ROW}) FROM {table}")
            self._last_row = max(self._last_row, highest or 0)

    def with_new_numbers(self, query: str) -> str:
        """A table of a query's rows, each with a number that no row has had."""
        table = self.create(f"SELECT {self._last_row} + row_number() OVER () AS {ROW}, * FROM ({query})")
        self.number_after(table)
        return table

    def drop(self, *names: str) -> None:
        if tables := [name for name in names if name not in self.arrow_tables]:
            self.connection.execute("".join(f"DROP TABLE {name};" for name in tables))
        for name in self.arrow_tables.keys() & names:
            self.connection.unregister(unquoted(name))
            del self.arrow_tables[name]
        self._tables -= set(names)

    def clear(self) -> None:
        self.drop(*self._tables)

    @contextmanager
    def on_trial(self) -> Iterator[None]:
        """The tables that are made within, and the findings, are not kept."""
        tables, findings = set(self._tables), list(self.findings)
        try:
            yield
        finally:
            self.findings = findings
            self.drop(*self._tables - tables)

    def report(
        self,
        rows: HasTable,
        rule: str,
        severity: Severity,
        message: str,
        where: str,
        column: str | None = None,
        aside: SetAsideKind | None = None,
        variable: str | None = None,
    ) -> list[int]:
        """A finding for each row that meets `where`. `message` is SQL over the row.

        When keeping going, `aside` is what the caller sets aside of the row: its record, or the value of `variable`
        (by default, of `column`). Returns the numbers of the rows whose findings are not waived.
        """
        if self.with_data and not scalar(
            self.connection, f"SELECT 1 FROM {rows.table} AS {self.this} WHERE {where} LIMIT 1"
        ):
            return []
        stored = self.connection.table(rows.table).columns
        value = f"{quote(column)}::VARCHAR" if column else "NULL"
        subject = "USUBJID::VARCHAR" if "USUBJID" in stored else "NULL::VARCHAR"
        details = f'{message} AS "#message", {value} AS "#value", {subject} AS "#subject"'
        own = f"CASE WHEN {ADDED_BY} = '' THEN {SOURCE_ROW} END" if "#added" in stored else SOURCE_ROW
        details += f', {own} AS "#own"'
        found = self.create(
            f"SELECT {ROW}, {SOURCE_ROW}, {details} FROM {rows.table} AS {self.this} WHERE {where}"
        )
        if not self.connection.execute(f"FROM {found} LIMIT 1").fetchall():
            return []
        sequence = next((name for name in self.source_types if re.fullmatch(r"[A-Z]{1,2}SEQ", name)), None)
        record = (
            f"' (' || {literal(f'{sequence} ')} || {self._from_source(sequence)} || ')'" if sequence else "''"
        )
        subjects = ", ".join(f"{self._from_source(name)}::VARCHAR" for name in ("USUBJID", SUBJECT_COLUMN))
        position = ", ".join(map(self._from_source, ("_FILE", "_SHEET", "_ROW")))
        located = self.connection.execute(
            f'SELECT "#found".{ROW}, "#own", concat("#message", {record}), coalesce("#subject", {subjects}), '
            f'{position}, {literal(column)}, "#value" FROM {found} "#found" LEFT JOIN {self.source} "#from" '
            f'ON "#from".{ROW} = "#found".{SOURCE_ROW} ORDER BY 4, 1'
        ).fetchall()
        numbers = []
        for number, source_row, *cell in located:
            finding = Finding(severity, self.stage, self.dataset.full_name, rule, *cell)
            if aside and self.keep_going:
                blanked = str(variable or column) if aside == "value" else None
                finding = replace(finding, aside=Aside(aside, blanked, source_row))
            self.findings += waive([finding], self.catalog.study.waivers)
            numbers += [number] if self.findings[-1].severity != "waived" else []
            if aside == "record" and self.findings[-1].aside and source_row is not None:
                self.held.add(source_row)
        return numbers

    def is_too_many(self, faulty: int, subjects: int | None = None, total: int | None = None) -> bool:
        return not self.tracing and is_too_many(self._share, faulty, total or self.source_size, subjects)

    def refuse_too_many(self) -> None:
        """Only the dataset's own rows count, and none while a failure is being traced."""
        own = [one for one in self.findings if one.aside and one.aside.number is not None]
        faulty = len({one.aside.number for one in own if one.aside})
        if self.only == "true" and self.is_too_many(faulty, len({one.subject for one in own} - {None})):
            message = too_many_message(self._share, faulty, self.source_size)
            raise TooManyFaultsError(
                [*self.findings, Finding("error", self.stage, self.dataset.full_name, "too_many", message)]
            )

    @property
    def _share(self) -> float:
        return self.catalog.study.header.most_set_aside

    @cached_property
    def source_size(self) -> int:
        return int(scalar(self.connection, f"SELECT count(*) FROM {self.source}"))

    def source_content(self, rows: str) -> str:
        """SQL for all that a row has from its source, but for where it lay. `rows` is the row's alias."""
        wide = unpivot.columns if (unpivot := self.dataset.mapping.unpivot) else []
        columns = [name for name in self.source_types if name not in (*POSITION_COLUMNS, *wide)]
        return (
            f"(SELECT to_json(row({quote_all(columns, SOURCE_ALIAS)})) FROM {self.source} {SOURCE_ALIAS} "
            f"WHERE {SOURCE_ALIAS}.{ROW} = {rows}.{SOURCE_ROW})"
        )

    def set_aside(self, rule: str, message: str, subject: object, aside: Aside | None) -> None:
        """An error about what is set aside, where that is not of one of the dataset's own rows."""
        who = None if subject is None else str(subject)
        self.findings.append(
            Finding("error", self.stage, self.dataset.full_name, rule, message, who, aside=aside)
        )

    def _from_source(self, column: str) -> str:
        return f'"#from".{quote(column)}' if column in self.source_types else "NULL"

    def warn(self, rule: str, message: str) -> None:
        """A finding about the dataset as a whole."""
        finding = Finding("warning", self.stage, self.dataset.full_name, rule, message)
        if finding not in self.findings:
            self.findings.append(finding)

    def stop(
        self, rows: HasTable | None, rule: str, message: str, where: str = "false", subject: str | None = None
    ) -> FindingsError:
        """The error for a build that cannot go on, naming the rows that meet `where`."""
        if not (rows and self.report(rows, rule, "error", literal(message), where)):
            self.findings.append(Finding("error", self.stage, self.dataset.full_name, rule, message, subject))
        return FindingsError(self.findings)
