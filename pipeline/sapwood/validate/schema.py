"""Pandera schemas from the mappings. Their checks run the SQL that will later read the values."""

from collections.abc import Mapping

import pandas as pd
import pandera.pandas as pa
import pyarrow

from sapwood.rules.formats import date_expectation, is_date
from sapwood.spec.codelist import Codelist
from sapwood.spec.source import Column, Source
from sapwood.sql import Connection, literal


def source_schema(
    connection: Connection, source: Source, codelists: Mapping[str, Codelist]
) -> pa.DataFrameSchema:
    """The schema of a source's text. Each check's name is a rule, and its description what was expected."""
    return pa.DataFrameSchema(
        {
            str(name): pa.Column(
                checks=column_checks(connection, column, codelists),
                nullable=not (column.required or name == source.subject),
            )
            for name, column in source.columns.items()
        }
    )


def column_checks(
    connection: Connection, column: Column, codelists: Mapping[str, Codelist]
) -> list[pa.Check]:
    def check(rule: str, expected: str, condition: str) -> pa.Check:
        return sql_check(connection, rule, expected, condition)

    if column.codelist:
        spellings = ", ".join(map(literal, codelists[column.codelist].decoding()))
        return [
            check("codelist", f"in the codelist {column.codelist}", f"lower(trim(value)) IN ({spellings})")
        ]
    if column.type == "date":
        return [check("date", date_expectation(column.format), is_date("value", column.format))]
    if column.type == "text":
        return []
    number = "CASE WHEN is_number(value) THEN try_cast(value AS DOUBLE) END"
    if column.type == "integer":
        checks = [
            check("type", "a whole number", f"coalesce({number} % 1 = 0 AND abs({number}) < 2 ** 53, false)")
        ]
    else:
        checks = [check("type", "a number", "is_number(value)")]
    if column.min is not None:
        checks.append(
            check("range", f"at least {column.min:g}", f"coalesce({number} >= {column.min!r}, true)")
        )
    if column.max is not None:
        checks.append(
            check("range", f"at most {column.max:g}", f"coalesce({number} <= {column.max!r}, true)")
        )
    return checks


def sql_check(connection: Connection, rule: str, expected: str, condition: str) -> pa.Check:
    """A check that each `value` meets a SQL condition."""

    def passes(values: "pd.Series[str]") -> "pd.Series[bool]":
        connection.register("checked", pyarrow.table({"value": pyarrow.array(values, pyarrow.string())}))
        mask = connection.sql(f"SELECT coalesce({condition}, true) AS ok FROM checked").fetchnumpy()["ok"]
        connection.unregister("checked")
        return pd.Series(mask, index=values.index, dtype=bool)

    return pa.Check(passes, name=rule, description=expected, ignore_na=True)
