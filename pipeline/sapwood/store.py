"""Sapwood's Parquet files: the rows, with labels and a format version."""

import base64
import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import duckdb

from sapwood.errors import DataError
from sapwood.sql import Connection, literal, reason, scalar

FORMAT_VERSION = 1
_METADATA_KEY = "sapwood"


@dataclass(frozen=True)
class Description:
    """What a Parquet file says of itself."""

    label: str = ""
    keys: list[str] = field(default_factory=list)
    labels: dict[str, str] = field(default_factory=dict)
    # Anything more that the writing stage records, as JSON values.
    notes: dict[str, Any] = field(default_factory=dict)


def scan(path: Path) -> str:
    """SQL for the rows of one Parquet file, whatever characters its path holds."""
    return f"read_parquet({path_literal(path)}, hive_partitioning = false)"


def path_literal(path: Path) -> str:
    """A path for DuckDB's readers, which would otherwise take `[`, `*` and `?` as a pattern."""
    return literal("".join(f"[{letter}]" if letter in "[*?" else letter for letter in str(path)))


def write_parquet(connection: Connection, query: str, path: Path, description: Description) -> int:
    """Write a query's rows, in its order, and return how many there were."""
    path.parent.mkdir(parents=True, exist_ok=True)
    metadata = {
        _METADATA_KEY: json.dumps({"format_version": FORMAT_VERSION, **vars(description)}),
        "label": description.label,
    }
    if description.labels:
        metadata["ARROW:schema"] = _labelled_arrow_schema(connection, query, description.labels, metadata)
    pairs = ", ".join(f"{literal(key)}: {literal(value)}" for key, value in metadata.items())
    options = f"FORMAT parquet, KV_METADATA {{{pairs}}}"
    return int(scalar(connection, f"COPY ({query}) TO {literal(str(path))} ({options})"))


def _labelled_arrow_schema(
    connection: Connection, query: str, labels: Mapping[str, str], metadata: Mapping[str, str]
) -> str:
    """Arrow readers (PyArrow, R's arrow) look for a column's label in its field."""
    import pyarrow as pa

    columns = connection.sql(f"SELECT * FROM ({query}) LIMIT 0").to_arrow_table().schema
    fields = [column.with_metadata({"label": labels.get(column.name, "")}) for column in columns]
    return base64.b64encode(pa.schema(fields, metadata).serialize().to_pybytes()).decode()


def read_description(connection: Connection, path: Path) -> Description:
    """The description stored by `write_parquet`; a file from a later Sapwood is refused."""
    query = (
        f"SELECT decode(value) FROM parquet_kv_metadata({path_literal(path)}) WHERE key = '{_METADATA_KEY}'"
    )
    try:
        stored = json.loads(scalar(connection, query) or "{}")
    except duckdb.Error as error:
        raise DataError(f"{path} cannot be read ({reason(error)}). Build it again.") from None
    if (version := stored.pop("format_version", FORMAT_VERSION)) > FORMAT_VERSION:
        raise DataError(
            f"{path} has format version {version}, and this Sapwood reads up to {FORMAT_VERSION}. "
            "Upgrade Sapwood."
        )
    return Description(**stored)


def file_hash(path: Path) -> str:
    """The SHA-256 of a file's bytes."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
