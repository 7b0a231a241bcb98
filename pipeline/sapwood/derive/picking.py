"""Choosing among the rows of a group. A tie is never broken by chance."""

from collections.abc import Sequence

from sapwood.catalog import ROW
from sapwood.derive.rows import Rows, Step
from sapwood.spec.document import Text
from sapwood.spec.expression import Term
from sapwood.sql import scalar


def key_columns(terms: Sequence[str]) -> list[str]:
    """Each term under a name that no mapping can use."""
    return [f'{term} AS "#key{index}"' for index, term in enumerate(terms)]


def key_names(terms: Sequence[str]) -> list[str]:
    return [f'"#key{index}"' for index in range(len(terms))]


def windowed(rows: str, groups: Sequence[str], order: Sequence[Term]) -> tuple[str, str]:
    """The rows with their group and sort keys worked out, and the OVER clause that uses them.

    DuckDB refuses a rule that can raise an error in a window's own ORDER BY.
    """
    sort_keys = [f'{sql} AS "#sort{index}"' for index, (sql, _) in enumerate(order)]
    terms = ", ".join(f'"#sort{index}" {direction}' for index, (_, direction) in enumerate(order))
    partition = f"PARTITION BY {', '.join(key_names(groups))}" if groups else ""
    keyed = f"(SELECT {', '.join(['*', *key_columns(groups), *sort_keys])} FROM {rows})"
    return keyed, f"OVER ({partition} ORDER BY {terms})"


def sharing(keys: Sequence[str]) -> str:
    """A QUALIFY condition for the rows whose keys another row has too."""
    return f"count(*) OVER ({'PARTITION BY ' + ', '.join(keys) if keys else ''}) > 1"


def refuse_ties(rows: Rows, name: Text, keyed: str, keys: Sequence[str], complaint: str) -> None:
    """Stop if two rows of `keyed`, which has the working table's row numbers, share their keys."""
    groups = ", ".join(keys) or "()"
    if scalar(rows.space.connection, f"SELECT 1 FROM {keyed} GROUP BY {groups} HAVING count(*) > 1 LIMIT 1"):
        tied = f"SELECT {ROW} FROM {keyed} QUALIFY {sharing(keys)}"
        raise rows.space.stop(rows, "tie", f"{name} ({name.place}): {complaint}", f"{ROW} IN ({tied})")


def pick(rows: Rows, name: Text, groups: Sequence[str], order: Sequence[Term], where: str) -> str:
    """A table of the first row of each group, by its number."""
    keyed, window = windowed(f"{rows.table} WHERE {where}", groups, order)
    # Keeping each group's two best keys takes half the time of sorting it.
    directions = [direction if "NULLS" in direction else f"{direction} NULLS LAST" for _, direction in order]
    terms = ", ".join(f""""#sort{index}", '{direction}'""" for index, direction in enumerate(directions))
    picked = rows.space.create(
        f'SELECT arg_min({ROW}, "#place") AS {ROW}, min("#place", 2)[2] = min("#place", 2)[1] AS "#tied" '
        f'FROM (SELECT *, create_sort_key({terms}) AS "#place" FROM {keyed}) '
        f"GROUP BY {', '.join(key_names(groups)) or '()'} HAVING count(*) > 0"
    )
    if scalar(rows.space.connection, f'SELECT bool_or("#tied") FROM {picked}'):
        complaint = "this record ties with another. Add a tie-break to the order, or correct the data"
        refuse_ties(rows, name, f"(FROM {keyed} QUALIFY rank() {window} = 1)", key_names(groups), complaint)
    return picked


def value_by_row(rows: Rows, name: Text, query: str, sql_type: str) -> Step:
    """The step that brings in a query's `"#value"` for the row numbered `"#key"`."""
    side = rows.space.new_name()
    return Step(
        name, f'{side}."#value"', sql_type, join=f'LEFT JOIN ({query}) {side} ON {side}."#key" = {ROW}'
    )
