"""A source's text against its schema, with every failure traced to its cell."""

from dataclasses import dataclass
from pathlib import Path

import pandera.pandas as pa
import pyarrow
from pandera.errors import SchemaErrorReason, SchemaErrors

from sapwood.errors import suggestion
from sapwood.findings import Finding, Severity
from sapwood.spec.source import POSITION_COLUMNS, Source
from sapwood.sql import Connection, column_types, literal, quote, quote_all, scalar
from sapwood.store import read_description, scan


@dataclass
class Extract:
    """One source's extracted text."""

    connection: Connection
    name: str
    source: Source
    path: Path

    def __post_init__(self) -> None:
        self.rows = scan(self.path)
        stored = column_types(self.connection, f"FROM {self.rows}")
        self.columns = [column for column in stored if column not in POSITION_COLUMNS]
        self.notes = read_description(self.connection, self.path).notes
        subject = self.source.subject or "USUBJID"
        self.subject = subject if subject in self.columns else None

    def finding(self, severity: Severity, rule: str, message: str, **where: str | None) -> Finding:
        """A finding about the source as a whole."""
        file = scalar(self.connection, f"SELECT _FILE FROM {self.rows} LIMIT 1") or self.source.file
        return Finding(severity, "validate", f"raw.{self.name}", rule, message, file=str(file), **where)  # type: ignore[arg-type]

    def cells(self, severity: Severity, rule: str, message: str, column: str, rows: str) -> list[Finding]:
        """A finding at `column` for each of `rows`. `message` is SQL over the row."""
        header = literal(self.notes.get("headers", {}).get(column, column))
        found = self.connection.execute(
            f"SELECT {message}, {quote(self.subject) if self.subject else 'NULL'}, _FILE, _SHEET, _ROW, "
            f"{header}, {quote(column)} FROM {rows} ORDER BY _FILE, _SHEET, _ROW"
        ).fetchall()
        return [Finding(severity, "validate", f"raw.{self.name}", rule, *cell) for cell in found]


def check_values(
    extract: Extract, schema: pa.DataFrameSchema, severity: Severity, prefix: str = ""
) -> list[Finding]:
    """Every check judges one value at a time, so Pandera sees each distinct value just once."""
    findings = []
    for name, column in schema.columns.items():
        if name not in extract.columns or (column.nullable and not column.checks):
            continue
        distinct = extract.connection.sql(
            f"SELECT DISTINCT {quote(name)} FROM {extract.rows}"
        ).to_arrow_table()
        try:
            schema.select_columns([name]).validate(distinct.to_pandas(), lazy=True, inplace=True)
        except SchemaErrors as failures:
            for failure in failures.schema_errors:
                findings += _located(extract, name, failure, severity, prefix)
    return findings


def _located(
    extract: Extract, name: str, failure: pa.errors.SchemaError, severity: Severity, prefix: str
) -> list[Finding]:
    column = quote(name)
    if failure.reason_code == SchemaErrorReason.SERIES_CONTAINS_NULLS:
        reason = f"{name}_MISSING"
        # A value that the site marked as missing, with a reason, has been answered.
        unexplained = f"{quote(reason)} IS NULL" if prefix and reason in extract.columns else "true"
        rows = f"(FROM {extract.rows} WHERE {column} IS NULL AND {unexplained})"
        return extract.cells(
            severity, f"{prefix}required", "'it is blank, and a value is required'", name, rows
        )
    if failure.reason_code != SchemaErrorReason.DATAFRAME_CHECK:
        raise failure
    failed = pyarrow.array(failure.failure_cases["failure_case"], pyarrow.string())
    extract.connection.register("failed", pyarrow.table({"value": failed}))
    complaint = literal(
        f'" is not {failure.check.description}. Correct the data, or the column in sources.yaml'
    )
    rows = f"(FROM {extract.rows} WHERE {column} IN (FROM failed))"
    findings = extract.cells(
        severity, prefix + failure.check.name, f"'\"' || {column} || {complaint}", name, rows
    )
    extract.connection.unregister("failed")
    return findings


def check_columns(extract: Extract) -> list[Finding]:
    """A declared column that the file lacks would otherwise be read as blank."""
    spare = [column for column in extract.columns if column not in extract.source.columns]
    return [
        extract.finding(
            "error",
            "missing_column",
            f"the file has no such column. {f'{suggestion(name, spare)} ' if spare else ''}"
            f"Ask for a new export, or correct {name.place}",
            column=str(name),
        )
        for name in extract.source.columns
        if name not in extract.columns
    ]


def check_keys(extract: Extract) -> list[Finding]:
    keys = extract.source.keys
    if not keys or not set(keys) <= set(extract.columns):
        return []
    repeated = f"SELECT 1 FROM {extract.rows} GROUP BY {quote_all(keys)} HAVING count(*) > 1 LIMIT 1"
    if not scalar(extract.connection, repeated):
        return []
    window = f"OVER (PARTITION BY {quote_all(keys)})"
    rows = f'(SELECT *, list(_ROW) {window} AS "#rows" FROM {extract.rows} QUALIFY count(*) {window} > 1)'
    message = (
        f"""'rows ' || array_to_string(list_sort("#rows")[:10], ', ') || """
        f"{literal(f' have the same {chr(43).join(keys)}. Remove the duplicate, or add to `keys`')}"
    )
    return extract.cells("error", "duplicate_key", message, keys[-1], rows)
