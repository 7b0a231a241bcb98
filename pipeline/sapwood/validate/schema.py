"""Pandera schemas from the mappings and from an export's own dictionary.

Their checks run the SQL that will later read the values, so the two cannot disagree. A check's name is the
rule of its findings, and its description says what was expected.
"""

from collections.abc import Mapping
from typing import Any

import pandas as pd
import pandera.pandas as pa
import pyarrow

from sapwood.spec.codelist import Codelist
from sapwood.spec.reading import number_or_null, readability
from sapwood.spec.source import Column, Source
from sapwood.sql import Connection, literal


def source_schema(
    connection: Connection, source: Source, codelists: Mapping[str, Codelist]
) -> pa.DataFrameSchema:
    """What sources.yaml declares of a source's text."""
    return pa.DataFrameSchema(
        {
            str(name): pa.Column(
                checks=_checks(connection, column, codelists),
                nullable=not (column.required or name == source.subject),
            )
            for name, column in source.columns.items()
        }
    )


def dictionary_schema(
    connection: Connection, source: Source, fields: Mapping[str, Any]
) -> pa.DataFrameSchema:
    """What the export says of itself, where sources.yaml does not say the same kind of thing."""
    columns = {}
    for name, field in fields.items():
        own = next((column for declared, column in source.columns.items() if declared == name), Column())
        limits = {limit: field[limit] for limit in ("min", "max") if getattr(own, limit) is None}
        kind = field["type"] if own.type == "text" and not own.codelist and not field["options"] else "text"
        checks = _checks(connection, Column.model_construct(type=kind, format=field["formats"], **limits), {})
        if field["options"] and not own.codelist:
            codes = ", ".join(map(literal, field["options"]))
            chosen = (
                f"value IN ({codes}) OR list_has_all([{codes}], string_split_regex(value, '\\s*[,;]\\s*'))"
            )
            checks.append(_sql_check(connection, "option", "one of the field's option codes", chosen))
        required = field["required"] and not (own.required or name == source.subject)
        columns[name] = pa.Column(checks=checks, nullable=not required)
    return pa.DataFrameSchema(columns)


def _checks(connection: Connection, column: Column, codelists: Mapping[str, Codelist]) -> list[pa.Check]:
    conditions = [readable] if (readable := readability("value", column, codelists)) else []
    if column.min is not None:
        conditions.append(
            ("range", f"at least {column.min:g}", f"{number_or_null('value')} >= {column.min!r}")
        )
    if column.max is not None:
        conditions.append(
            ("range", f"at most {column.max:g}", f"{number_or_null('value')} <= {column.max!r}")
        )
    return [_sql_check(connection, *condition) for condition in conditions]


def _sql_check(connection: Connection, rule: str, expected: str, condition: str) -> pa.Check:
    def passes(values: "pd.Series[str]") -> "pd.Series[bool]":
        connection.register("checked", pyarrow.table({"value": pyarrow.array(values, pyarrow.string())}))
        mask = connection.sql(f"SELECT coalesce({condition}, true) AS ok FROM checked").fetchnumpy()["ok"]
        connection.unregister("checked")
        return pd.Series(mask, index=values.index, dtype=bool)

    return pa.Check(passes, name=rule, description=expected, ignore_na=True)
