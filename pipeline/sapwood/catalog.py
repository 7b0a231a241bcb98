"""What a study's SQL can see: the rules, its own macros, settings and tables, and its datasets."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from copy import copy
from pathlib import Path
from typing import TYPE_CHECKING, Any

import duckdb

from sapwood.dictionary import Dictionary
from sapwood.errors import DataError, MappingError, Place, suggestion
from sapwood.findings import Finding
from sapwood.rules.library import LATER_RULES, install_rules
from sapwood.set_aside import raw_set_aside
from sapwood.spec.document import read_text, shown_path
from sapwood.spec.reading import readability, typed
from sapwood.spec.review import UNREADABLE
from sapwood.spec.source import POSITION_COLUMNS, Source
from sapwood.spec.study import CUT_SUBJECTS, Study
from sapwood.sql import (
    SQL_TYPES,
    Connection,
    column_types,
    connect,
    cursor_of,
    literal,
    quote,
    reason,
    scalar,
)
from sapwood.sqltree.macros import Functions
from sapwood.sqltree.sql_analysis import Analyser
from sapwood.store import numbered_scan, read_description, scan

if TYPE_CHECKING:
    import pyarrow as pa

# Faults of the SQL itself, which no data can cure.
SQL_FAULTS = (duckdb.BinderException, duckdb.CatalogException, duckdb.ParserException)
# Faults of a value.
VALUE_FAULTS = (duckdb.ConversionException, duckdb.InvalidInputException, duckdb.OutOfRangeException)

_SMALL_SOURCE = 20_000
_MOST_AT_ONCE = 4
_SCHEMAS = ("raw", "sdtm", "adam", "tables")
ROW = '"#row"'
SUBJECT_COLUMN = "_SUBJECT"


class Catalog:
    """An in-memory database in which datasets are views of their files."""

    def __init__(self, study: Study, spill_to: Path | None = None) -> None:
        self.study = study
        self.connection = connect(spill_to=spill_to)
        # Dataset to the labels of its variables, which a copy inherits.
        self.labels: dict[str, dict[str, str]] = {}
        self.dictionary: Dictionary = {}
        # Warnings about the mappings themselves, from building them on no rows.
        self.doubts: list[Finding] = []
        # Whether a faulty value or record is set aside, where it would otherwise stop the work.
        self.keep_going = False
        # For each source, the file's header of each column that it names otherwise.
        self.headers: dict[str, dict[str, str]] = {}
        self.known_types: dict[str, dict[str, str]] = {}
        self._held: dict[str, str] = {}
        self._numbered: dict[str, str] = {}
        # The datasets that are a Parquet file just as it stands.
        self.files: dict[str, Path] = {}
        # For a dataset that is read from a file: that file, and the columns that are converted on the way.
        self.stored: dict[str, tuple[Path, Collection[str]]] = {}
        macros = install_study(self.connection, study)
        self.analyser = Analyser(Functions.of(self.connection, macros))
        self.start_again(spill_to)

    def start_again(self, spill_to: Path | None) -> None:
        """Forget every dataset and result. What is known of their types stays."""
        schemas = ("raw", "sdtm", "adam", "cut")
        self.connection.execute(
            "".join(f"DROP SCHEMA IF EXISTS {schema} CASCADE;" for schema in (*schemas, "results"))
            + "".join(f"CREATE SCHEMA {schema};" for schema in schemas)
            + f"SET GLOBAL temp_directory = {literal(str(spill_to or ''))}"
        )
        for known in (self.labels, self.headers, self._held, self._numbered, self.files, self.stored):
            known.clear()
        self.hold(CUT_SUBJECTS, "SELECT NULL::VARCHAR AS USUBJID, NULL::DATE AS CUTDT LIMIT 0")

    @property
    def thread_count(self) -> int:
        """How many datasets are worked on at once."""
        return min(_MOST_AT_ONCE, int(scalar(self.connection, "SELECT current_setting('threads')")))

    def threads(self) -> ThreadPoolExecutor:
        return ThreadPoolExecutor(self.thread_count)

    @contextmanager
    def for_another_thread(self) -> Iterator["Catalog"]:
        """The same datasets, through a connection of its own."""
        other = copy(self)
        with cursor_of(self.connection) as other.connection:
            other.connection.execute("SET enable_progress_bar = false")
            yield other

    def attach(self, name: str, path: Path, typed_as: str | None = None, where: str = "true") -> None:
        """Show a Parquet file under a name such as `sdtm.ae`."""
        self.labels[name] = read_description(self.connection, path).labels
        rows = numbered_scan(path) + ("" if where == "true" else f" WHERE {where}")
        columns = typed_as or "* EXCLUDE (file_row_number)"
        self._drop(name)
        if not typed_as:
            self.files[name], self.stored[name] = path, (path, ())
        self.connection.execute(f"CREATE VIEW {qualified(name)} AS SELECT {columns} FROM {rows}")
        self._held[name] = "VIEW"
        self._numbered[name] = f"(SELECT file_row_number AS {ROW}, {columns} FROM {rows})"

    def attach_source(
        self,
        name: str,
        source: Source,
        path: Path,
        *,
        lenient: bool = False,
        findings: Iterable[Finding] = (),
    ) -> None:
        """Show an extract as `raw.<name>`: its declared columns, in their declared types.

        An unreadable value is null if it has been waived, or when `lenient`: while validation is reporting it.
        What validation's `findings` set aside is left out.
        """
        stored = scan(path)
        present = column_types(self.connection, f"FROM {stored}")
        notes = read_description(self.connection, path).notes
        headers = notes.get("headers", {})
        self.headers[f"raw.{name}"] = headers
        waivers = [
            w for w in self.study.waivers.values() if w.dataset == f"raw.{name}" and w.rule in UNREADABLE
        ]
        usable = {}
        for column in [column for column in source.columns if column in present]:
            named = {column, headers.get(column)}
            # A turned table's findings name the original header, which no one column has.
            waived = [
                value for w in waivers if "_COLUMN" in present or named & set(w.column) for value in w.value
            ]
            if (lenient or waived) and (
                readable := readability(quote(column), source.columns[column], self.study.codelists)
            ):
                unexcused = (
                    "false" if lenient else f"{quote(column)} NOT IN ({', '.join(map(literal, waived))})"
                )
                usable[str(column)] = f"{unexcused} OR {readable[2]}"
        unusable, kept = raw_set_aside(
            [one for one in findings if one.dataset == f"raw.{name}"], numbered_scan(path)
        )
        for variable, condition in unusable.items():
            usable[variable] = f"({usable.get(variable, 'true')}) AND NOT ({condition})"
        columns = self.typed_columns(source, present, usable)
        # Reading a small source once costs less than planning its conversions in every query.
        is_large = scalar(self.connection, f"SELECT count(*) FROM {stored}") > _SMALL_SOURCE
        try:
            if is_large:
                self.attach(f"raw.{name}", path, columns, kept)
                self.stored[f"raw.{name}"] = path, self._converted(source, present, usable)
            else:
                self.hold(f"raw.{name}", f"SELECT {columns} FROM {numbered_scan(path)} WHERE {kept}")
        except VALUE_FAULTS as error:
            raise DataError(
                f"Source {name}: {reason(error)}. The stage validate lists every such value."
            ) from None
        self.labels[f"raw.{name}"] = _source_labels(source, notes)

    def _converted(self, source: Source, present: Collection[str], usable: Collection[str]) -> set[str]:
        unchanged = {
            name
            for name, column in source.columns.items()
            if name in present and typed(name, column, self.study.codelists) == name
        }
        return {*usable, *POSITION_COLUMNS, SUBJECT_COLUMN, *(source.columns.keys() - unchanged)}

    def hold(self, name: str, query: str) -> None:
        """Keep a query's rows in memory under a name."""
        if self._held.get(name) == "VIEW":
            # The query may read the view, whose place a table cannot take in one step.
            schema, table = map(quote, name.split("."))
            self.connection.execute(f'CREATE OR REPLACE TABLE {schema}."#held" AS {query}')
            self._drop(name)
            self.connection.execute(f'ALTER TABLE {schema}."#held" RENAME TO {table}')
        else:
            self.connection.execute(f"CREATE OR REPLACE TABLE {qualified(name)} AS {query}")
        self._held[name] = "TABLE"
        self._numbered[name] = f"(SELECT rowid AS {ROW}, * FROM {qualified(name)})"

    def hold_rows(self, name: str, batches: Iterable["pa.RecordBatch"]) -> None:
        import pyarrow as pa

        self.connection.register("arriving", pa.Table.from_batches(batches))
        self.hold(name, "FROM arriving")
        self.connection.unregister("arriving")

    def column_types(self, query: str) -> dict[str, str]:
        """The types of a query's columns, which for one study do not depend on the data."""
        if query not in self.known_types:
            self.known_types[query] = column_types(self.connection, query)
        return self.known_types[query]

    def columns_of(self, name: str) -> set[str]:
        """A dataset's or table's column names, in lower case."""
        return set(map(str.lower, self.column_types(f"FROM {qualified(name)}")))

    def numbered(self, name: str) -> str | None:
        """A dataset with a stable row number, so that its wide columns can be fetched late."""
        return self._numbered.get(name)

    def has(self, name: str) -> bool:
        return name in self._held

    def _drop(self, name: str) -> None:
        self.files.pop(name, None)
        self.stored.pop(name, None)
        if name in self._held:
            self.connection.execute(f"DROP {self._held.pop(name)} {qualified(name)}")

    def typed_columns(
        self, source: Source, present: Collection[str], usable: Mapping[str, str] | None = None
    ) -> str:
        """The select list that reads a source's text. A column is null if absent, or where not `usable`."""
        columns = {}
        for name, column in source.columns.items():
            sql = f"NULL::{SQL_TYPES[column.type.replace('date', 'text')]}"
            sql = typed(quote(name), column, self.study.codelists) if name in present else sql
            columns[str(name)] = (
                f"CASE WHEN {usable[name]} THEN {sql} END" if usable and name in usable else sql
            )
        added = {**{name: name for name in POSITION_COLUMNS}, SUBJECT_COLUMN: source.subject or "USUBJID"}
        for shown, text in added.items():
            sql_type = SQL_TYPES[POSITION_COLUMNS.get(shown, "text")]
            columns[shown] = f"{quote(text) if text in present else 'NULL'}::{sql_type}"
        return ", ".join(f"{sql} AS {quote(name)}" for name, sql in columns.items())


def _source_labels(source: Source, notes: dict[str, Any]) -> dict[str, str]:
    """From the export's dictionary, or from a Parquet file, whose labels are under its own headers."""
    of_fields = {column: field["label"] for column, field in notes.get("fields", {}).items()}
    of_headers, headers = notes.get("labels", {}), notes.get("headers", {})
    return {
        str(column): of_fields.get(column) or of_headers.get(headers.get(column, column), "")
        for column in source.columns
    }


def qualified(name: str) -> str:
    return ".".join(map(quote, name.split(".")))


def install_study(connection: Connection, study: Study) -> list[str]:
    """Create the schemas, the rules, and the study's own tables, settings and macros. Returns the last."""
    install_rules(connection)
    connection.execute("".join(f"CREATE SCHEMA {schema};" for schema in _SCHEMAS))
    for name, table in study.tables.items():
        with sql_at(connection, table.place):
            connection.execute(f"CREATE TABLE tables.{quote(name)} AS {table.query()}")
    for name, value in study.header.settings.items():
        with sql_at(connection, name.place):
            _make_way(connection, name)
            connection.execute(f"CREATE MACRO {quote(name)}() AS {_constant(value)}")
    return [
        macro for path in sorted(study.folder.glob("*.sql")) for macro in _install_macros(connection, path)
    ]


def _make_way(connection: Connection, name: str) -> None:
    if name.lower() in LATER_RULES:
        connection.execute(f"DROP MACRO {quote(name)}")


def _constant(text: str) -> str:
    if re.fullmatch(r"-?(0|[1-9]\d*)(\.\d+)?|true|false", text):
        return f"{text}::DOUBLE" if "." in text else text
    return f"DATE {literal(text)}" if re.fullmatch(r"\d{4}-\d\d-\d\d", text) else literal(text)


def _install_macros(connection: Connection, path: Path) -> Iterator[str]:
    text = read_text(path)
    encoded = text.encode()
    tokens = [offset for offset, kind in duckdb.tokenize(text) if kind != duckdb.token_type.comment]
    start: int | None = None
    for offset in [*tokens, len(encoded)]:
        if encoded[offset : offset + 1] not in (b";", b""):
            start = offset if start is None else start
        elif start is not None:
            place = Place(shown_path(path), encoded[:start].count(b"\n") + 1)
            statement, start = encoded[start:offset].decode(), None
            if not re.match(r"create\s+(macro|function)\s", statement, re.IGNORECASE):
                raise MappingError(place, "a study's SQL file holds only CREATE MACRO statements.")
            with sql_at(connection, place):
                _make_way(connection, re.split(r'[\s("]+', statement)[2])
                connection.execute(statement)
            yield statement


@contextmanager
def sql_at(connection: Connection, place: Place | None, what: str = "") -> Iterator[None]:
    """Report what is wrong with a piece of SQL at the line where it was written."""
    try:
        yield
    except SQL_FAULTS as error:
        raise MappingError(place, f"{f'in {what}, ' if what else ''}{_fault(connection, error)}") from None


def _fault(connection: Connection, error: Exception) -> str:
    message = reason(error)
    if missing := re.search(r'Function with name "?([^"\s]+)"? does not exist', message):
        listed = "SELECT DISTINCT function_name FROM duckdb_functions() WHERE function_name ~ '[a-z]\\w*'"
        known = [name for (name,) in connection.execute(listed).fetchall()]
        return f"unknown rule or function {missing[1]}. {suggestion(missing[1], known)}"
    if missing := re.search(r'column (?:named )?"([^"]+)".*Candidate bindings:(.*)', message, re.I | re.S):
        candidates = [name for name in re.findall(r'"([^"]+)"', missing[2]) if "#" not in name]
        return f"unknown variable {missing[1]}. {suggestion(missing[1], candidates, complete=False)}"
    if "must appear in the GROUP BY" in message and '"#' in message:
        return "an aggregate needs rows to work on. Add a window, as in max(X) over (partition by USUBJID)."
    if re.search(r"'[-+]\(VARCHAR, (VARCHAR|DATE|INTEGER\w*)\)'", message):
        return "text cannot be added or subtracted. For a --DTC use complete_date(), and for a number to_number()."
    return f"{message.partition(chr(9) + 'Candidate functions')[0].strip().rstrip('.')}."
