"""The extract stage: one declared source to one Parquet file of text."""

from pathlib import Path

import duckdb

from sapwood.errors import DataError, suggestion
from sapwood.spec.source import Source
from sapwood.sql import Connection, column_types, literal, quote, reason, type_of
from sapwood.store import Description, path_literal, scan, write_parquet


def source_files(name: str, source: Source, raw: Path) -> list[Path]:
    """Every raw file that a source reads."""
    if not (raw / source.file).is_file():
        present = [path.name for path in raw.glob("*")]
        raise DataError(f"Source {name}: {raw / source.file} is missing. {suggestion(source.file, present)}")
    return [raw / source.file]


def extract_source(connection: Connection, name: str, source: Source, raw: Path, target: Path) -> int:
    """Write a source's rows to `target` as text, and return how many there are."""
    (path,) = source_files(name, source, raw)
    is_parquet = (source.format or path.suffix.lstrip(".").lower()) == "parquet"
    rows = scan(path) if is_parquet else _delimited(path, source)
    try:
        columns = column_types(connection, f"FROM {rows}")
        texts = ", ".join(
            f"{_as_text(quote(column), kind)} AS {quote(column)}" for column, kind in columns.items()
        )
        position = (
            f"{literal(source.file)} AS _FILE, NULL::VARCHAR AS _SHEET, "
            f"row_number() OVER () + {0 if is_parquet else 1} AS _ROW"
        )
        return write_parquet(connection, f"SELECT {texts}, {position} FROM {rows}", target, Description(name))
    except duckdb.Error as error:
        raise DataError(f"{path} cannot be read: {reason(error)}.") from None


def _delimited(path: Path, source: Source) -> str:
    return (
        f"read_csv({path_literal(path)}, all_varchar = true, header = true, skip = 0, quote = '\"', "
        f"delim = {literal(source.separator or ',')}, encoding = {literal(source.encoding or 'utf-8')})"
    )


def _as_text(column: str, sql_type: str) -> str:
    if type_of(sql_type) == "number":
        return f"regexp_replace({column}::VARCHAR, '\\.0$', '')"
    return f"nullif(trim({column}::VARCHAR), '')"
