"""examples/*.yaml: input rows, and the rows that the mappings must make of them."""

from typing import Self

from pydantic import Field, model_validator

from sapwood.errors import Place
from sapwood.spec.document import Text
from sapwood.spec.expression import Relation
from sapwood.spec.model import Model, Sap
from sapwood.spec.tables import Table, parse_table


class Example(Model):
    given: dict[Text, Text] = {}
    cut: Text | None = None
    source: Relation = Field(alias="from")
    expect: Text | None = None
    # Part of the message with which the build must stop.
    fails: Text | None = None
    # The rules of the warnings that the build must raise, with how many of each.
    warnings: dict[Text, int] = {}
    sap: Sap | None = None

    @model_validator(mode="after")
    def _expects_something(self) -> Self:
        if (self.expect is None) == (self.fails is None):
            raise ValueError("give expect (rows) or fails (part of a message).")
        return self


def block_table(block: Text) -> Table:
    """A table written as a YAML block, which starts on the line after its `|`."""
    place = block.place or Place("example", 0)
    return parse_table(block, Place(place.file, (place.line or 0) + 1))
