"""SQL as DuckDB's syntax tree, and back. A tree is shared between callers, so none may change one."""

import json
from collections.abc import Callable, Iterator, Mapping
from functools import cache
from threading import Lock
from typing import Any

from sapwood.sql import Connection, connect, literal, scalar

Tree = dict[str, Any]

_SCHEMAS = ("main", "system", "memory", "pg_catalog")
_parsing = Lock()


@cache
def _parser() -> Connection:
    return connect()


def _ask_parser(query: str) -> str:
    """Datasets are built in several threads, and one connection serves one call at a time."""
    with _parsing:
        return str(scalar(_parser(), query))


@cache
def parse_query(query: str) -> Tree:
    """The tree of one SELECT. Raises SyntaxError."""
    text = _ask_parser(f"SELECT json_serialize_sql({literal(query)})")
    parsed = json.loads(text, object_hook=_as_plain_call)
    if parsed["error"]:
        raise SyntaxError(_in_plain_words(parsed["error_message"], query))
    if len(parsed["statements"]) != 1:
        raise SyntaxError("it holds more than one statement")
    node: Tree = parsed["statements"][0]["node"]
    return node


def _in_plain_words(message: str, query: str) -> str:
    if "can be serialized" not in message:
        return message
    if "pivot" in query.lower():
        return (
            "a PIVOT must list its columns, as in `pivot raw.vs on TEST in ('HR', 'TEMP') using min(VALUE)`"
        )
    return "only a query can stand here, and this would change something"


def parse_expression(sql: str) -> Tree:
    node: Tree = parse_query(f"SELECT {sql}")["select_list"][0]
    return node


def _as_plain_call(node: Tree) -> Tree:
    """The parser takes the X of `X.lower()` for a schema. It is the first argument. And if() is a CASE."""
    if node.get("class") != "FUNCTION":
        return node
    if node["function_name"].lower() == "if" and len(node["arguments"]) == 3:
        when, then, otherwise = arguments_of(node)
        case = {"case_checks": [{"when_expr": when, "then_expr": then}], "else_expr": otherwise}
        return {"class": "CASE", "type": "CASE_EXPR", "alias": node["alias"], **case}
    *before, name = node["qualified_name"]["path"]
    if not before or before[0].lower() in _SCHEMAS:
        return node
    column = {"class": "COLUMN_REF", "type": "COLUMN_REF", "alias": "", "column_names": before}
    arguments = [{"name": "", "expression": column}, *node["arguments"]]
    return {**node, "schema": "", "catalog": "", "qualified_name": {"path": [name]}, "arguments": arguments}


def query_text(node: Tree) -> str:
    statements = {"error": False, "statements": [{"node": node, "named_param_map": []}]}
    return _deserialized(json.dumps(statements))


@cache
def _deserialized(statements: str) -> str:
    return _ask_parser(f"SELECT json_deserialize_sql({literal(statements)})")


def expression_text(expression: Tree) -> str:
    """In brackets, so that it can stand anywhere."""
    query = query_text({**parse_query("SELECT 1"), "select_list": [{**expression, "alias": ""}]})
    return f"({query.removeprefix('SELECT ')})"


def kind_of(node: Tree) -> str:
    """An expression's class, or else the type of a query, table or modifier."""
    kind = node.get("class") or node.get("type")
    return kind if isinstance(kind, str) else ""


def arguments_of(call: Tree) -> list[Tree]:
    return [argument["expression"] for argument in call["arguments"]]


def nodes(tree: Any, *, into_subqueries: bool = True) -> Iterator[Tree]:
    """Every node, each before those inside it."""
    if isinstance(tree, list):
        for item in tree:
            yield from nodes(item, into_subqueries=into_subqueries)
    elif isinstance(tree, dict):
        yield tree
        for key, child in tree.items():
            if isinstance(child, dict | list) and (into_subqueries or key != "subquery"):
                yield from nodes(child, into_subqueries=into_subqueries)


def rewritten(tree: Any, change: Callable[[Tree], Tree], *, into_subqueries: bool = True) -> Any:
    """A copy in which `change` has replaced each node, the innermost first."""
    if isinstance(tree, list):
        return [rewritten(item, change, into_subqueries=into_subqueries) for item in tree]
    if not isinstance(tree, dict):
        return tree
    node = dict(tree)
    for key, child in tree.items():
        if into_subqueries or key != "subquery":
            node[key] = rewritten(child, change, into_subqueries=into_subqueries)
    return change(node)


def filled_in(template: str, values: Mapping[str, Tree]) -> Tree:
    """An expression with trees in place of some of its names."""

    def fill(node: Tree) -> Tree:
        return values.get(node["column_names"][0], node) if kind_of(node) == "COLUMN_REF" else node

    filled: Tree = rewritten(parse_expression(template), fill)
    return filled
