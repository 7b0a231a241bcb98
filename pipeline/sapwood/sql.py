"""Opening DuckDB, and quoting so that users' text stays text."""

import os
import re
from collections.abc import Collection, Iterable
from functools import cache
from pathlib import Path
from threading import Lock
from typing import Any

import duckdb

from sapwood.errors import UsageError

Connection = duckdb.DuckDBPyConnection

# The types of the mappings, and how DuckDB holds them.
SQL_TYPES = {
    "text": "VARCHAR",
    "integer": "BIGINT",
    "number": "DOUBLE",
    "date": "DATE",
    "datetime": "TIMESTAMP",
    "time": "TIME",
    "boolean": "BOOLEAN",
}

_SETTINGS = {
    "TimeZone": "'UTC'",
    "Calendar": "'gregorian'",
    "ieee_floating_point_ops": "false",
    "python_enable_replacements": "false",
    # The system caches files already, and DuckDB would keep them in memory as well.
    "enable_external_file_cache": "false",
    # Dropped working tables go back to the system, since Arrow cannot reuse what DuckDB holds on to.
    "allocator_bulk_deallocation_flush_threshold": "'64MB'",
}
_ENVIRONMENT_SETTINGS = {"SAPWOOD_THREADS": "threads", "SAPWOOD_MEMORY": "memory_limit"}


def connect(database: Path | None = None, *, spill_to: Path | None = None) -> Connection:
    """A connection that downloads nothing, ignores the machine's time zone and refuses 1/0."""
    connection = duckdb.connect(
        str(database or ":memory:"),
        config={"autoinstall_known_extensions": False, "autoload_known_extensions": False},
    )
    # Global, so that a cursor has them too.
    settings = {**_SETTINGS, "temp_directory": literal(str(spill_to or ""))}
    connection.execute("".join(f"SET GLOBAL {name} = {value};" for name, value in settings.items()))
    connection.execute("SET enable_progress_bar = false")
    for variable, setting in _ENVIRONMENT_SETTINGS.items():
        if value := os.environ.get(variable):
            try:
                connection.execute(f"SET {setting} = {literal(value)}")
            except duckdb.Error as error:
                raise UsageError(f"{variable}={value} is not usable: {reason(error)}") from None
    return connection


_opening = Lock()


def cursor_of(connection: Connection) -> Connection:
    """Another connection to the same database, for one thread. Even this call must not overlap another."""
    with _opening:
        return connection.cursor()


def quote(name: str) -> str:
    """A table or column name."""
    return '"' + name.replace('"', '""') + '"'


def unquoted(name: str) -> str:
    """What `quote` was given."""
    return name[1:-1].replace('""', '"')


def quote_all(names: Iterable[str], table: str = "") -> str:
    """A list of column names, each of `table` if one is given."""
    return ", ".join(f"{table}.{quote(name)}" if table else quote(name) for name in names)


def literal(text: str | None) -> str:
    """A text constant."""
    return "NULL" if text is None else "'" + text.replace("'", "''") + "'"


def is_one_of(numbers: Collection[int], column: str) -> str:
    """A condition that stays quick to plan for any number of row numbers."""
    return f"{column} IN (SELECT unnest({sorted(numbers)}::BIGINT[]))" if numbers else "false"


def scalar(connection: Connection, query: str) -> Any:
    """The first value of a query's result, or None if it has no rows."""
    # A result that is not read to its end blocks the connection.
    rows = connection.execute(query).fetchall()
    return rows[0][0] if rows else None


def column_types(connection: Connection, query: str) -> dict[str, str]:
    """The columns of a query with DuckDB's name for each type, without running it."""
    relation = connection.sql(query)
    return {name: str(kind) for name, kind in zip(relation.columns, relation.types, strict=True)}


@cache
def type_of(sql_type: str) -> str | None:
    """The mapping type that holds a DuckDB type, if one does."""
    if re.fullmatch(r"U?(TINY|SMALL|BIG|HUGE)INT|U?INTEGER", sql_type):
        return "integer"
    if re.fullmatch(r"FLOAT|DECIMAL\(\d+,\d+\)", sql_type):
        return "number"
    if sql_type in ("TIMESTAMP_S", "TIMESTAMP_MS", "TIMESTAMP_NS"):
        return "datetime"
    if sql_type.startswith("ENUM("):
        return "text"
    return next((name for name, held_as in SQL_TYPES.items() if held_as == sql_type), None)


def reason(error: Exception) -> str:
    """What DuckDB says went wrong, without its error class or its excerpt of the SQL."""
    message = re.split(r"\n\s*\nLINE \d+:|\. Use TRY\(", str(error))[0]
    return re.sub(r"^[A-Za-z ]+ Error: ", "", message).strip().rstrip(".")
