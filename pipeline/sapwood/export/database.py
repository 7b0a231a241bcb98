"""A study's DuckDB file: its tables, their labels, and the rules as macros."""

from collections.abc import Mapping
from pathlib import Path

from sapwood import __version__
from sapwood.catalog import install_study, qualified
from sapwood.spec.study import Study
from sapwood.sql import Connection, column_types, connect, literal, quote
from sapwood.store import read_description, scan

DATABASE_FORMAT = 1


def write_database(study: Study, cut: str | None, files: Mapping[str, Path], target: Path) -> None:
    """`files` gives the Parquet file of each table, by a name such as `adam.adsl`."""
    target.parent.mkdir(parents=True, exist_ok=True)
    # Attached under a fixed name, because a study's own could clash with a schema's.
    with connect(spill_to=target.parent / "spill") as connection:
        connection.execute(f"ATTACH {literal(str(target))} AS study; USE study; BEGIN")
        fill_database(connection, study, cut, files, "TABLE")
        connection.execute("COMMIT; CHECKPOINT study")


def fill_database(
    connection: Connection, study: Study, cut: str | None, files: Mapping[str, Path], kind: str
) -> None:
    """`kind` is TABLE, or VIEW to read the Parquet files where they lie."""
    install_study(connection, study)
    connection.execute(
        f"""CREATE SCHEMA results; CREATE SCHEMA meta;
        CREATE TABLE meta.build AS SELECT {DATABASE_FORMAT} AS FORMAT_VERSION, {literal(__version__)} AS SAPWOOD,
            {literal(study.name)} AS STUDY, {literal(study.header.title)} AS TITLE,
            {literal(cut)}::VARCHAR AS CUT, {study.header.simulated} AS SIMULATED,
            {study.blinded} AS BLINDED;
        CREATE TABLE meta.variables (
            DATASET VARCHAR, POSITION INTEGER, VARIABLE VARCHAR, LABEL VARCHAR, TYPE VARCHAR
        )"""
    )
    for name, path in files.items():
        table, description = qualified(name), read_description(connection, path)
        statements = [
            f"CREATE {kind} {table} AS FROM {scan(path)}",
            f"COMMENT ON {kind} {table} IS {literal(description.label)}",
        ]
        statements += [
            f"COMMENT ON COLUMN {table}.{quote(column)} IS {literal(label)}"
            for column, label in description.labels.items()
            if label
        ]
        types = column_types(connection, f"FROM {scan(path)}")
        labels = {column: literal(description.labels.get(column) or None) for column in types}
        rows = ", ".join(
            f"({literal(name)}, {position}, {literal(column)}, {labels[column]}, {literal(types[column])})"
            for position, column in enumerate(types, start=1)
        )
        connection.execute(";".join([*statements, f"INSERT INTO meta.variables VALUES {rows}"]))
