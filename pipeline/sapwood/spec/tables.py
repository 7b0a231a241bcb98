"""A study's lookup tables, and other small tables written as text."""

import csv
import io
import re
from dataclasses import dataclass
from pathlib import Path

from sapwood.errors import MappingError, Place, suggestion
from sapwood.spec.document import Text, read_text, shown_path
from sapwood.sql import SQL_TYPES, literal, quote
from sapwood.standards import standard_variable

_PATTERNS = {
    "integer": r"[+-]?\d+",
    "number": r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?",
    "date": r"\d{4}-\d\d-\d\d",
    "datetime": r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d(:\d\d(\.\d+)?)?",
    "time": r"\d\d:\d\d(:\d\d)?",
    "boolean": r"true|false",
}
Row = dict[str, Text | None]


@dataclass(frozen=True)
class Table:
    """Rows of text, each cell at its line. A blank is None."""

    place: Place
    types: dict[str, str]
    rows: list[Row]

    def require(self, *columns: str) -> None:
        for column in columns:
            if column not in self.types:
                raise MappingError(self.place, f"the column {column} is missing. Add it to the header.")

    def query(self, types: dict[str, str] | None = None) -> str:
        """The rows as SQL, with the columns of `types`; one that the table lacks is null."""
        types = types or self.types
        for row in self.rows:
            for column, cell in row.items():
                if cell and not re.fullmatch(_PATTERNS.get(types[column], "(?s).*"), cell):
                    raise MappingError(
                        cell.place, f'{column} is "{cell}", which is not of type {types[column]}.'
                    )
        cells = [[row.get(column) for column in types] for row in self.rows] or [[None] * len(types)]
        values = ", ".join(f"({', '.join(map(literal, row))})" for row in cells)
        typed = ", ".join(
            f"col{index}::{SQL_TYPES[kind]} AS {quote(column)}"
            for index, (column, kind) in enumerate(types.items())
        )
        return f"SELECT {typed} FROM (VALUES {values}) LIMIT {len(self.rows)}"


def read_table(path: Path, shown_as: str | None = None) -> Table:
    return parse_table(read_text(path), Place(shown_as or shown_path(path), 1))


def parse_table(text: str, start: Place) -> Table:
    """Delimited text with a header. `NAME:number` types a column; a standard variable has its own type."""
    first_line = next((line for line in text.splitlines() if _holds_data(line)), "")
    reader = csv.reader(
        io.StringIO(text, newline=None), delimiter=max(",;|\t", key=first_line.count), skipinitialspace=True
    )
    types: dict[str, str] = {}
    header_place = start
    rows: list[Row] = []
    for raw_cells in reader:
        place = Place(start.file, (start.line or 1) + reader.line_num - 1)
        cells = [cell.strip() for cell in raw_cells]
        if not any(cells) or (not types and cells[0].startswith("#")):
            continue
        while len(cells) > len(types) and not cells[-1]:
            cells.pop()
        if not types:
            types, header_place = _header(cells, place), place
        elif len(cells) != len(types):
            raise MappingError(
                place,
                f"this row has {len(cells)} values and the header has {len(types)}. "
                "Put a value that holds the separator in double quotes.",
            )
        else:
            rows.append({name: Text(cell, place) or None for name, cell in zip(types, cells, strict=True)})
    if not types:
        raise MappingError(start, "this table is empty. Give it a header line.")
    return Table(header_place, types, rows)


def _holds_data(line: str) -> bool:
    return bool(line.strip()) and not line.lstrip().startswith("#")


def _header(cells: list[str], place: Place) -> dict[str, str]:
    types: dict[str, str] = {}
    for cell in cells:
        name, _, kind = (part.strip() for part in cell.partition(":"))
        if kind and kind not in SQL_TYPES:
            raise MappingError(place, f"unknown type {kind}. {suggestion(kind, SQL_TYPES)}")
        if not name or name.lower() in map(str.lower, types):
            raise MappingError(place, f'the column name "{name}" is blank or repeated. Give each its own.')
        standard = standard_variable(name.upper())
        types[name] = kind or (standard.type if standard else "text")
    return types
