"""What every reader gives: rows of text, and what the export itself says of its columns."""

import json
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from typing import Any, Literal

import pyarrow as pa
import pyarrow.compute as pc

from sapwood.spec.source import Pivot

# `_COLUMN` is the header that a turned row's value stood under. Where one row's values came from
# several headers, lines or files, `_COLUMNS`, `_ROWS` and `_FILES` give each column's own, as a JSON object.
_BY_COLUMN = ("_COLUMNS", "_ROWS", "_FILES")
POSITIONS = ("_FILE", "_SHEET", "_ROW", "_COLUMN", *_BY_COLUMN)
# Endings of the columns that say more about another column.
MISSING, LABEL, UNIT, PREVIOUS = COMPANIONS = ("__MISSING", "__LABEL", "__UNIT", "__PREVIOUS")
# Where the row stood that this one replaced.
REPLACES = "_REPLACES"

FieldType = Literal["text", "integer", "number", "date"]


@dataclass(frozen=True)
class FieldInfo:
    """One column's entry in an export's own dictionary."""

    label: str = ""
    type: FieldType = "text"
    # Date formats as `sapwood.rules.formats` reads them; none means ISO 8601.
    formats: list[str] = field(default_factory=list)
    # Code to label.
    options: dict[str, str] = field(default_factory=dict)
    required: bool = False
    min: float | None = None
    max: float | None = None
    # Where one table holds several forms.
    form: str = ""


@dataclass(frozen=True)
class Notice:
    """Something that a data manager should be told, and that does not stop the reading."""

    rule: str
    message: str
    file: str | None = None
    sheet: str | None = None
    row: int | None = None
    column: str | None = None
    value: str | None = None
    subject: str | None = None
    # With this it is an error, which a run that keeps going answers by setting the value or the record aside.
    aside: Literal["value", "record"] | None = None

    def __str__(self) -> str:
        return f"{place(self.file, self.sheet, self.row, self.column)}: {self.message}"


@dataclass(frozen=True)
class TextTable:
    """One table of an export: text columns, in which a blank is null, and the position columns."""

    rows: pa.Table
    # The records below the header, before any was left out or turned into several.
    raw_rows: int
    fields: dict[str, FieldInfo] = field(default_factory=dict)
    # Rule to the number of raw rows that it left out, such as archived participants.
    excluded: dict[str, int] = field(default_factory=dict)
    # Column to its header in the file, where they differ.
    headers: dict[str, str] = field(default_factory=dict)
    notices: tuple[Notice, ...] = ()
    subject: str | None = None

    # What the format knows, for the steps that every format shares.
    aliases: Sequence[Sequence[str]] = ()
    # The reason that a value is missing, given its text and whether its column holds numbers.
    missing_reason: Callable[[str, bool], str | None] | None = None
    decimal: str | None = None
    # True where numbers were stored as numbers, so that a point is always a decimal point.
    typed: bool = False
    # By row and text, a workbook's number and date cells whose text alone could be misread.
    typed_cells: Mapping[tuple[int, str], float | date] = field(default_factory=dict)
    excel_dates: str | None = None
    # How the format's rows of items make rows of forms.
    pivot: Pivot | None = None

    @cached_property
    def columns(self) -> list[str]:
        return [name for name in self.rows.column_names if name not in POSITIONS]

    def values(self, column: str) -> list[Any]:
        return list(self.rows[column].to_pylist())

    def with_columns(self, columns: Mapping[str, Any]) -> "TextTable":
        """With these Arrow arrays or lists of text in place of, or after, its own columns."""
        merged = dict(zip(self.rows.column_names, self.rows.columns, strict=True))
        merged |= {
            name: texts(cells) if isinstance(cells, list) else cells for name, cells in columns.items()
        }
        order = [name for name in merged if name not in POSITIONS] + [n for n in POSITIONS if n in merged]
        return replace(self, rows=pa.table({name: merged[name] for name in order}))

    def renamed(self, names: Mapping[str, str]) -> "TextTable":
        """With columns under other names; their companions and dictionary entries follow."""
        changed = {old: new for old, new in names.items() if old != new}
        if not changed:
            return self
        every = {old + end: new + end for old, new in changed.items() for end in COMPANIONS} | changed
        headers = {
            changed.get(name, name): self.headers.get(name, name) for name in [*self.headers, *changed]
        }

        def rekeyed(text: str) -> str:
            return json.dumps(
                {changed.get(name, name): at for name, at in json.loads(text).items()}, ensure_ascii=False
            )

        traced = {
            name: recoded(self.rows[name], rekeyed) for name in _BY_COLUMN if name in self.rows.column_names
        }
        return replace(
            self,
            rows=self.with_columns(traced).rows.rename_columns(
                [every.get(name, name) for name in self.rows.column_names]
            ),
            fields={every.get(name, name): info for name, info in self.fields.items()},
            headers={name: header for name, header in headers.items() if name != header},
            subject=self.subject and changed.get(self.subject, self.subject),
            notices=tuple(
                replace(one, column=changed[one.column]) if one.aside and one.column in changed else one
                for one in self.notices
            ),
        )

    def without(self, unwanted: Any, rule: str) -> "TextTable":
        """Without the rows that a mask marks, which are counted under `rule`."""
        mask = pc.fill_null(pa.array(unwanted, pa.bool_()) if isinstance(unwanted, list) else unwanted, False)
        if not (number := pc.sum(mask).as_py()):
            return self
        rows = self.rows.filter(pc.invert(mask))
        if "_COLUMN" in rows.column_names:
            # A raw row that was turned into several is left out only when all of them are.
            number = _origins(self.rows) - _origins(rows)
        return replace(self, rows=rows, excluded=dict(Counter(self.excluded) + Counter({rule: number})))

    def notice_at(self, index: int, rule: str, message: str, column: str | None = None) -> Notice:
        """A notice about the row at `index`, or about one of its cells."""

        def cell(name: str | None) -> Any:
            return self.rows[name][index].as_py() if name in self.rows.column_names else None

        position = cell("_FILE"), cell("_SHEET"), cell("_ROW")
        return Notice(rule, message, *position, column, cell(column), cell(self.subject))

    def noting(self, notices: Iterable[Notice]) -> "TextTable":
        return replace(self, notices=(*self.notices, *notices))


def is_added(column: str) -> bool:
    """Whether a column is of Sapwood's making, and not the export's."""
    return column.endswith(COMPANIONS) or column in (*POSITIONS, REPLACES)


def _origins(rows: pa.Table) -> int:
    return len(rows.group_by(["_FILE", "_SHEET", "_ROW"]).aggregate([]))


def place(
    file: str | None, sheet: str | None = None, row: int | None = None, column: str | None = None
) -> str:
    """`labs.xlsx, sheet May, row 12`."""
    parts = {"": file, "sheet ": sheet, "row ": row, "column ": column}
    return ", ".join(f"{word}{part}" for word, part in parts.items() if part)


def texts(cells: Iterable[str | None]) -> pa.Array:
    return pa.array([cell or None for cell in cells], pa.string())


def positioned(columns: Mapping[str, Any], file: str, sheet: str | None, lines: Any) -> TextTable:
    """A table of the given columns, whose rows stand on `lines` of a file."""
    positions = {
        "_FILE": pa.repeat(pa.scalar(file, pa.string()), len(lines)),
        "_SHEET": pa.repeat(pa.scalar(sheet, pa.string()), len(lines)),
        "_ROW": pa.array(lines, pa.int64()) if isinstance(lines, list | range) else lines,
    }
    return TextTable(pa.table(positions), len(lines)).with_columns(columns)


def recoded(column: Any, recode: Callable[[str], str | None]) -> Any:
    """A column with `recode` applied to each distinct value."""
    distinct = pc.unique(column).drop_null()
    results = texts(map(recode, distinct.to_pylist()))
    if results.null_count == len(results):
        return pa.nulls(len(column), pa.string())
    return results.take(pc.index_in(column, distinct))


def number_text(number: float) -> str:
    """The shortest text that reads back as the same number."""
    return repr(number + 0).removesuffix(".0")


def limit_of(text: str | None) -> float | None:
    """A dictionary's minimum or maximum, if it is a plain number and not a date or a formula."""
    plain = (text or "").replace(",", ".")
    return float(plain) if plain.removeprefix("-").replace(".", "", 1).isdecimal() else None
