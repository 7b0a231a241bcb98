"""What every reader gives: rows of text, and what the export itself says of its columns."""

from dataclasses import dataclass, field
from typing import Literal

import pyarrow as pa


@dataclass(frozen=True)
class FieldInfo:
    """One column's entry in an export's own dictionary."""

    label: str = ""
    type: Literal["text", "integer", "number", "date"] = "text"
    # Date formats as `sapwood.rules.formats` reads them; none means ISO 8601.
    formats: list[str] = field(default_factory=list)
    # Code to label.
    options: dict[str, str] = field(default_factory=dict)
    required: bool = False
    min: float | None = None
    max: float | None = None


@dataclass(frozen=True)
class TextTable:
    """One table of an export.

    `rows` holds text columns, in which a blank is null, followed by the position columns `_FILE`,
    `_SHEET` and `_ROW`. A table that was turned into rows adds `_COLUMN`, the header of each value.
    """

    name: str
    rows: pa.Table
    fields: dict[str, FieldInfo] = field(default_factory=dict)
    # Rule to the number of raw rows that it left out, such as archived participants.
    excluded: dict[str, int] = field(default_factory=dict)
