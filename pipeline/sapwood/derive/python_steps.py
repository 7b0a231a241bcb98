"""A study's own Python functions, called on DataFrames."""

import importlib.util
import sys
import traceback
from collections.abc import Callable
from pathlib import Path
from typing import Any

from sapwood.catalog import ROW
from sapwood.derive.rows import Rows
from sapwood.derive.workspace import Workspace
from sapwood.errors import MappingError, Place
from sapwood.spec.document import Text, shown_path
from sapwood.spec.model import unknown
from sapwood.spec.parts import PythonSource
from sapwood.spec.variable import PythonStep
from sapwood.sql import SQL_TYPES, Connection, quote, quote_all


def _load(space: Workspace, written: Text) -> Callable[..., Any]:
    modules = {path.stem: path for path in space.catalog.study.folder.glob("*.py")}
    module_name, _, function = written.rpartition(".")
    if module_name not in modules:
        raise unknown("Python step", written, [f"{name}.{function}" for name in modules])
    path = modules[module_name]
    spec = importlib.util.spec_from_file_location(f"sapwood_study_{module_name}", path)
    assert spec
    module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    try:
        # Compiled here, so that no stale or stray bytecode file is involved.
        exec(compile(path.read_bytes(), str(path), "exec"), vars(module))
    except Exception as error:
        raise MappingError(_place_of(error, path), f"{type(error).__name__}: {error}") from None
    functions = {name: value for name, value in vars(module).items() if callable(value)}
    if function not in functions:
        raise unknown("Python step", written, [f"{module_name}.{name}" for name in functions])

    def call(*frames: Any) -> Any:
        try:
            return functions[function](*frames)
        except Exception as error:
            message = f"the Python step {written} failed at {_place_of(error, path)}: {type(error).__name__}: {error}"
            raise space.stop(None, "python_step", message) from None

    return call


def _place_of(error: Exception, path: Path) -> Place:
    lines = [
        frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == str(path)
    ]
    return Place(shown_path(path), lines[-1] if lines else getattr(error, "lineno", None))


def _store(space: Workspace, written: Text, frame: Any) -> str:
    import pyarrow as pa

    try:
        table = pa.Table.from_pandas(frame, preserve_index=False)
    except pa.ArrowException as error:
        raise MappingError(written.place, f"{written} returned a column of mixed types: {error}") from None
    space.connection.register("returned", table)
    stored = space.create("FROM returned")
    space.connection.unregister("returned")
    return stored


def _frame(connection: Connection, query: str) -> Any:
    return connection.sql(query).df()


def python_source(space: Workspace, step: PythonSource) -> str:
    """A query for the rows that the function returns."""
    function = _load(space, step.function)
    if not space.with_data:
        nulls = ", ".join(f"NULL::{SQL_TYPES[kind]} AS {quote(name)}" for name, kind in step.columns.items())
        return f"SELECT {nulls} LIMIT 0"
    import pandas as pd

    frame = function(*(_frame(space.connection, f"FROM {source.enclosed}") for source in step.inputs))
    if not isinstance(frame, pd.DataFrame) or not set(step.columns) <= set(frame.columns):
        raise MappingError(
            step.function.place, f"{step.function} must return a DataFrame with {', '.join(step.columns)}."
        )
    returned = _store(space, step.function, frame[list(map(str, step.columns))])
    typed = ", ".join(
        f"{_declared(quote(name), kind)} AS {quote(name)}" for name, kind in step.columns.items()
    )
    return f"SELECT {typed} FROM {returned}"


def _declared(column: str, kind: str) -> str:
    """pandas holds whole numbers that have gaps as floats, and dates as datetimes."""
    strict = {"integer": f"_whole(to_number({column}))", "number": f"to_number({column})"}
    return strict.get(kind, f"{column}::{SQL_TYPES[kind]}")


def python_values(rows: Rows, step: PythonStep, kind: str, inputs: list[str], where: str) -> str:
    """A query for the function's value on each row, as `"#key"` and `"#value"`."""
    space = rows.space
    function = _load(space, step.function)
    if not space.with_data:
        return f'SELECT 0::BIGINT AS "#key", NULL::{SQL_TYPES[kind]} AS "#value" LIMIT 0'
    import pandas as pd

    # Sorted by content, so that the order of the raw rows cannot reach the function.
    frame = _frame(
        space.connection,
        f"SELECT {quote_all(inputs)}, {ROW} FROM {rows.table} WHERE {where} ORDER BY {quote_all(inputs)}",
    )
    keys = frame.pop(ROW.strip('"'))
    values = function(frame) if len(frame) else pd.Series([], dtype=object)
    if not isinstance(values, pd.Series) or not values.index.sort_values().equals(keys.index):
        raise MappingError(step.function.place, f"{step.function} must return a Series on its input's index.")
    returned = _store(space, step.function, pd.DataFrame({"key": keys, "value": values}))
    return f'SELECT key AS "#key", {_declared("value", kind)} AS "#value" FROM {returned}'
