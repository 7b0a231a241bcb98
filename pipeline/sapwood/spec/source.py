"""sources.yaml: which raw files a study reads, and what their columns hold."""

from typing import Any, Literal, Self

from pydantic import model_validator

from sapwood.rules.formats import DateFormat
from sapwood.spec.document import Text
from sapwood.spec.model import Many, Model
from sapwood.standards import standard_variable

# Every extracted row says where it came from.
POSITION_COLUMNS = {"_FILE": "text", "_SHEET": "text", "_ROW": "integer"}


class Column(Model):
    """One raw column. A `date` reaches the mappings as ISO 8601 text, which may be partial."""

    shorthand = "type"

    type: Literal["text", "integer", "number", "date"] = "text"
    format: Many[Text] = []
    codelist: Text | None = None
    required: bool = False
    min: float | None = None
    max: float | None = None

    @model_validator(mode="after")
    def _keys_suit_the_type(self) -> Self:
        if self.format and self.type != "date":
            raise ValueError("format is for dates. Add `type: date`.")
        if (self.min is not None or self.max is not None) and self.type not in ("integer", "number"):
            raise ValueError("min and max are for numbers. Add `type: number`.")
        for written in self.format:
            DateFormat(written)
        return self


class Source(Model):
    """One raw table. Only the columns named here are visible to the mappings."""

    file: Text
    format: Literal["delimited", "parquet"] | None = None
    separator: Text | None = None
    encoding: Text | None = None
    columns: dict[Text, Column]
    types: Literal["standard"] | None = None
    keys: Many[Text] = []
    subject: Text | None = None

    @model_validator(mode="before")
    @classmethod
    def _listed_columns(cls, data: Any) -> Any:
        """A list of names means text columns, or the standard's types under `types: standard`."""
        if not isinstance(data, dict) or not isinstance(data.get("columns"), list):
            return data
        columns: dict[Any, Any] = {}
        for entry in data["columns"]:
            if isinstance(entry, dict):
                columns.update(entry)
            else:
                columns[entry] = _standard_type(str(entry)) if data.get("types") == "standard" else "text"
        return {**data, "columns": columns}


def _standard_type(name: str) -> str:
    if name.endswith("DTC"):
        return "date"
    variable = standard_variable(name)
    return variable.type if variable else "text"
