"""A source's text against its schemas, with every failure traced to its cell."""

from collections.abc import Mapping
from dataclasses import dataclass

import pandera.pandas as pa
import pyarrow
from pandera.errors import SchemaError, SchemaErrorReason, SchemaErrors

from sapwood.findings import Finding, Severity
from sapwood.spec.codelist import Codelist
from sapwood.sql import literal, quote
from sapwood.validate.extract import Extract
from sapwood.validate.schema import dictionary_schema, source_schema


@dataclass(frozen=True)
class _Authority:
    """Whose word a schema is, and so how much a failure weighs."""

    severity: Severity
    rule_prefix: str
    remedy: str


_MAPPING = _Authority("error", "", ". Correct the data, or the column in sources.yaml")
# Sites may knowingly overrule an EDC's limits, and leave fields for later.
_DICTIONARY = _Authority("warning", "dictionary_", ", as the export's own dictionary asks. Query the value")


def check_values(extract: Extract, codelists: Mapping[str, Codelist]) -> list[Finding]:
    connection, source = extract.connection, extract.source
    return [
        *_failures(extract, source_schema(connection, source, codelists), _MAPPING),
        *_failures(
            extract, dictionary_schema(connection, source, extract.notes.get("fields", {})), _DICTIONARY
        ),
    ]


def _failures(extract: Extract, schema: pa.DataFrameSchema, authority: _Authority) -> list[Finding]:
    """Every check judges one value at a time, so Pandera needs to see each distinct value only once."""
    findings = []
    for name, column in schema.columns.items():
        if name not in extract.stored or (column.nullable and not column.checks):
            continue
        blank = "" if column.checks else f"WHERE {quote(name)} IS NULL"
        distinct = extract.connection.sql(f"SELECT DISTINCT {quote(name)} FROM {extract.rows} {blank}")
        try:
            column.validate(distinct.to_arrow_table().to_pandas(), lazy=True, inplace=True)
        except SchemaErrors as failures:
            for failure in failures.schema_errors:
                findings += _located(extract, name, failure, authority)
    return findings


def _located(extract: Extract, name: str, failure: SchemaError, authority: _Authority) -> list[Finding]:
    column = quote(name)
    if failure.reason_code == SchemaErrorReason.SERIES_CONTAINS_NULLS:
        rule, message = "required", literal(f"the cell is not filled in{authority.remedy}")
        rows = f"(FROM {extract.rows} WHERE {column} IS NULL AND {_is_due(extract, name, authority)})"
        return extract.cells(authority.severity, authority.rule_prefix + rule, message, name, rows)
    if failure.reason_code != SchemaErrorReason.DATAFRAME_CHECK:
        raise failure
    failed = pyarrow.array(failure.failure_cases["failure_case"], pyarrow.string())
    extract.connection.register("failed", pyarrow.table({"value": failed}))
    complaint = literal(f'" is not {failure.check.description}{authority.remedy}')
    rule, message = failure.check.name, f"'\"' || {column} || {complaint}"
    rows = f"(FROM {extract.rows} WHERE {column} IN (FROM failed))"
    findings = extract.cells(authority.severity, authority.rule_prefix + rule, message, name, rows)
    extract.connection.unregister("failed")
    return findings


def _is_due(extract: Extract, name: str, authority: _Authority) -> str:
    """The dictionary's required field is due once its form is begun, and is answered by a missing reason."""
    if authority is _MAPPING:
        return "true"
    fields = extract.notes["fields"]
    form = [other for other in fields if fields[other]["form"] == fields[name]["form"] and other != name]
    begun = (
        " OR ".join(f"{quote(other)} IS NOT NULL" for other in form if other != extract.subject) or "false"
    )
    reason = f"{name}__MISSING"
    return f"({begun}) AND {f'{quote(reason)} IS NULL' if reason in extract.stored else 'true'}"
