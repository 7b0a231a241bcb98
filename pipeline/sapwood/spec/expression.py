"""SQL in mappings, and what it refers to, by DuckDB's own parser."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from threading import Lock
from typing import Any

from pydantic import BaseModel

from sapwood.errors import MappingError, suggestion
from sapwood.spec.document import Text
from sapwood.sql import Connection, connect, literal, quote, scalar

Tree = dict[str, Any]
# An expression and its direction.
Term = tuple[str, str]

_parsing = Lock()
_RULES = ("first", "mid", "last")
# Window functions whose result depends on the order of rows that tie.
_POSITIONAL = {
    "row_number",
    "lag",
    "lead",
    "first_value",
    "last_value",
    "nth_value",
    "ntile",
    "first",
    "last",
}


@dataclass
class References:
    """The names in a piece of SQL."""

    columns: list[tuple[str, ...]] = field(default_factory=list)
    # Inside a subquery, a name may be the outer row's or the subquery's own.
    subquery_columns: list[tuple[str, ...]] = field(default_factory=list)
    tables: list[str] = field(default_factory=list)
    has_window: bool = False
    # For each order-dependent window, the terms that must tell its rows apart.
    window_keys: list[list[str]] = field(default_factory=list)


class Sql(Text):
    """One SQL expression."""

    @property
    def enclosed(self) -> str:
        """Safe to embed, even if it ends in a comment."""
        return f"({self}\n)" if "--" in self else f"({self})"

    def references(self) -> References:
        return _references_at(f"SELECT {self.enclosed}", self)

    def tables(self) -> list[str]:
        return self.references().tables if re.search(r"\bfrom\b", self, re.IGNORECASE) else []


class Ordering(Text):
    """An expression, optionally followed by `desc` and by `nulls first` or `nulls last`."""

    def parts(self) -> tuple[Sql, bool, str | None]:
        """The expression, whether it descends, and where nulls go if that is stated."""
        found = re.fullmatch(r"(.*?)(?:\s+(asc|desc))?(?:\s+nulls\s+(first|last))?\s*", self, re.I | re.S)
        assert found
        return Sql(found[1], self.place), (found[2] or "").lower() == "desc", found[3] and found[3].lower()

    def term(self, backwards: bool = False) -> Term:
        """For ORDER BY. Unless told otherwise a null comes last either way, so it is never preferred."""
        expression, descending, nulls = self.parts()
        nulls_first = nulls is not None and (nulls == "first") != backwards
        direction = "DESC" if descending != backwards else "ASC"
        return expression.enclosed, f"{direction} NULLS {'FIRST' if nulls_first else 'LAST'}"

    def tables(self) -> list[str]:
        return self.parts()[0].tables()


class Relation(Text):
    """A dataset's name, such as `sdtm.ae`, or a query."""

    @property
    def is_query(self) -> bool:
        return re.fullmatch(r"[\w.-]+", self) is None

    @property
    def enclosed(self) -> str:
        """For FROM."""
        return f"({self.rstrip().rstrip(';')}\n)" if self.is_query else ".".join(map(quote, self.split(".")))

    def references(self) -> References:
        return _references_at(f"SELECT * FROM {self.enclosed}", self)

    def tables(self) -> list[str]:
        return self.references().tables if self.is_query else [self.lower()]


def tables_in(value: object) -> Iterator[Text]:
    """Every dataset or table that the SQL anywhere in a model reads, each at the line that names it."""
    if isinstance(value, Sql | Ordering | Relation):
        yield from (Text(name, value.place) for name in value.tables())
    elif isinstance(value, BaseModel | dict | list):
        inner = vars(value) if isinstance(value, BaseModel) else value
        for item in inner.values() if isinstance(inner, dict) else inner:
            yield from tables_in(item)


@cache
def _parser() -> Connection:
    return connect()


def _ask_parser(query: str) -> str:
    """Datasets are built in several threads, and one connection serves one call at a time."""
    with _parsing:
        return str(scalar(_parser(), query))


def _references_at(query: str, written: Text) -> References:
    try:
        return _references(query)
    except SyntaxError as error:
        hint = " Inside [ ] or { }, SQL that holds a comma needs quotes." * (
            written.count("(") != written.count(")")
        )
        raise MappingError(
            written.place,
            f"`{written.strip()}` is not valid SQL: {error}{'' if str(error)[-1] in '.?' else '.'}{hint}",
        ) from None


@cache
def _references(query: str) -> References:
    tree = _parse(query)
    found = References()
    _collect(tree["statements"], found, frozenset(), in_subquery=False)
    return found


def _parse(query: str) -> Tree:
    tree: Tree = json.loads(_ask_parser(f"SELECT json_serialize_sql({literal(query)})"))
    if tree["error"]:
        raise SyntaxError(tree["error_message"])
    return tree


def _collect(node: Any, found: References, local: frozenset[str], in_subquery: bool) -> None:
    """`local` holds the lambda parameters and WITH tables that are in scope."""
    if isinstance(node, list):
        for item in node:
            _collect(item, found, local, in_subquery)
        return
    if not isinstance(node, dict):
        return
    kind = node.get("class") or node.get("type")
    local |= {entry["key"].lower() for entry in node.get("cte_map", {}).get("map", [])}
    if kind == "COLUMN_REF" and node["column_names"][0].lower() not in local:
        (found.subquery_columns if in_subquery else found.columns).append(tuple(node["column_names"]))
    elif kind == "BASE_TABLE":
        name = ".".join(node["qualified_name"]["path"]).lower()
        if name not in local:
            found.tables.append(name)
    elif kind == "LAMBDA" and node["syntax_type"] == "LAMBDA_KEYWORD":
        parameters = References()
        _collect(node["lhs"], parameters, frozenset(), in_subquery=False)
        local |= {path[0].lower() for path in parameters.columns}
    elif kind in ("FUNCTION", "WINDOW") and not node.get("is_operator"):
        _check_imputation_rule(node)
    if kind == "WINDOW" and not in_subquery:
        found.has_window = True
        if node["function_name"] in _POSITIONAL or "ROWS" in node["start"] + node["end"]:
            terms = [*node["partitions"], *(order["expression"] for order in node["orders"])]
            found.window_keys.append([_unparse(term) for term in terms])
    for key, child in node.items():
        _collect(child, found, local, in_subquery or key == "subquery")


def _check_imputation_rule(call: Tree) -> None:
    """The macro itself would refuse a misspelt rule only when it met a row."""
    if call["function_name"] in ("impute_date", "impute_datetime", "impute_time") and call["arguments"][1:]:
        rule = call["arguments"][1]["expression"].get("literal", {}).get("text", _RULES[0])
        if rule not in _RULES and not call["arguments"][1]["name"]:
            raise SyntaxError(f'"{rule}" is not an imputation rule. {suggestion(rule, _RULES)}')


def _unparse(expression: Tree) -> str:
    tree = _parse("SELECT 1")
    tree["statements"][0]["node"]["select_list"] = [expression]
    query: str = _ask_parser(f"SELECT json_deserialize_sql({literal(json.dumps(tree))})")
    return query.removeprefix("SELECT ")
