"""The scratch tables of one dataset's build, and findings that point from its rows to their sources."""

import re
from itertools import count
from pathlib import Path
from typing import Protocol

from sapwood.catalog import ROW, SUBJECT_COLUMN, Catalog
from sapwood.findings import Finding, FindingsError, Severity
from sapwood.spec.dataset import Dataset
from sapwood.sql import literal, quote

SOURCE_ROW = '"#source"'
_numbers = count(1)


class Table(Protocol):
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
        self.source = ""
        # The file whose rows are the source's, by the same numbers, if there is one.
        self.source_file: Path | None = None
        self.source_types: dict[str, str] = {}
        self.findings: list[Finding] = []
        self._tables: set[str] = set()

    @staticmethod
    def new_name() -> str:
        return f'"#{next(_numbers)}"'

    def create(self, query: str) -> str:
        name = self.new_name()
        self.connection.execute(f"CREATE TABLE {name} AS {query}")
        self._tables.add(name)
        return name

    def drop(self, name: str) -> None:
        self.connection.execute(f"DROP TABLE {name}")
        self._tables.remove(name)

    def drop_columns(self, table: str, columns: set[str]) -> None:
        if self.with_data and columns:
            self.connection.execute("".join(f"ALTER TABLE {table} DROP {quote(name)};" for name in columns))

    def clear(self) -> None:
        for name in list(self._tables):
            self.drop(name)

    def report(
        self,
        rows: Table,
        rule: str,
        severity: Severity,
        message: str,
        where: str,
        column: str | None = None,
    ) -> list[Finding]:
        """A finding for each row that meets `where`. `message` is SQL over the row."""
        stored = self.connection.table(rows.table).columns
        value = f"{quote(column)}::VARCHAR" if column else "NULL"
        subject = "USUBJID::VARCHAR" if "USUBJID" in stored else "NULL::VARCHAR"
        details = f'{message} AS "#message", {value} AS "#value", {subject} AS "#subject"'
        found = self.create(f"SELECT {ROW}, {SOURCE_ROW}, {details} FROM {rows.table} WHERE {where}")
        if not self.connection.execute(f"FROM {found} LIMIT 1").fetchall():
            return []
        sequence = next((name for name in self.source_types if re.fullmatch(r"[A-Z]{1,2}SEQ", name)), None)
        record = (
            f"' (' || {literal(f'{sequence} ')} || {self._from_source(sequence)} || ')'" if sequence else "''"
        )
        subjects = ", ".join(f"{self._from_source(name)}::VARCHAR" for name in ("USUBJID", SUBJECT_COLUMN))
        position = ", ".join(map(self._from_source, ("_FILE", "_SHEET", "_ROW")))
        located = self.connection.execute(
            f'SELECT concat("#message", {record}), coalesce("#subject", {subjects}), {position}, '
            f'{literal(column)}, "#value" FROM {found} "#found" LEFT JOIN {self.source} "#from" '
            f'ON "#from".{ROW} = "#found".{SOURCE_ROW} ORDER BY 2, "#found".{ROW}'
        ).fetchall()
        findings = [Finding(severity, self.stage, self.dataset.full_name, rule, *row) for row in located]
        self.findings += findings
        return findings

    def _from_source(self, column: str) -> str:
        return f'"#from".{quote(column)}' if column in self.source_types else "NULL"

    def warn(self, rule: str, message: str) -> None:
        """A finding about the dataset as a whole."""
        self.findings.append(Finding("warning", self.stage, self.dataset.full_name, rule, message))

    def stop(self, rows: Table | None, rule: str, message: str, where: str = "false") -> FindingsError:
        """The error for a build that cannot go on, naming the rows that meet `where`."""
        if not (rows and self.report(rows, rule, "error", literal(message), where)):
            self.findings.append(Finding("error", self.stage, self.dataset.full_name, rule, message))
        return FindingsError(self.findings)
