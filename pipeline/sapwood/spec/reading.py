"""SQL that reads a raw column's text as its declared type."""

from collections.abc import Mapping

from sapwood.rules.formats import date_expectation, is_date, read_date, read_term
from sapwood.spec.codelist import Codelist
from sapwood.spec.source import Column
from sapwood.sql import literal


def number_or_null(text: str) -> str:
    return f"CASE WHEN is_number({text}) THEN try_cast({text} AS DOUBLE) END"


def readability(text: str, column: Column, codelists: Mapping[str, Codelist]) -> tuple[str, str, str] | None:
    """Unless any text will do: the rule's name, what it expects, and the condition that the text must meet."""
    if column.codelist:
        spellings = ", ".join(map(literal, codelists[column.codelist].decoding()))
        return "codelist", f"in the codelist {column.codelist}", f"lower(trim({text})) IN ({spellings})"
    if column.type == "date":
        return "date", date_expectation(column.format), is_date(text, column.format)
    if column.type == "integer":
        number = number_or_null(text)
        return "type", "a whole number", f"coalesce({number} % 1 = 0 AND abs({number}) < 2 ** 53, false)"
    return ("type", "a number", f"is_number({text})") if column.type == "number" else None


def typed(text: str, column: Column, codelists: Mapping[str, Codelist]) -> str:
    """Text that is not readable stops the query."""
    if column.codelist:
        text = read_term(text, column.codelist, codelists[column.codelist].decoding())
    if column.type == "date":
        return read_date(text, column.format)
    return {"text": text, "number": f"to_number({text})", "integer": f"_whole(to_number({text}))"}[
        column.type
    ]
