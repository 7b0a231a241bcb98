"""The data dictionary: what each variable is, how it is derived, and what it is derived from."""

from dataclasses import dataclass
from typing import Literal

Origin = Literal["Collected", "Assigned", "Predecessor", "Derived"]


@dataclass(frozen=True)
class Link:
    """A column that a variable reads."""

    dataset: str
    column: str
    # How the row is found, where it is not the variable's own: a join, a query, a Python step or added records.
    through: str = ""

    def __str__(self) -> str:
        return f"{self.dataset}.{self.column}"


@dataclass(frozen=True)
class Entry:
    """One variable of a dataset such as `adam.adae`."""

    dataset: str
    name: str
    label: str
    # A type of the mappings: text, integer, number, date, datetime, time or boolean.
    type: str
    # False for a helper variable.
    is_output: bool
    origin: Origin
    # The derivation as the mapping gives it: SQL, or a named rule with its choices.
    method: str
    # How each `records` entry derives it on the rows that it adds, by the entry's name.
    added: dict[str, str]
    sap: str | None
    # The mapping's file and line.
    place: str | None
    codelist: str | None
    required: bool
    reads: tuple[Link, ...]
    # The variable of another dataset that it copies unchanged.
    predecessor: Link | None


# Dataset to its entries by name, the outputs first and in their order.
Dictionary = dict[str, dict[str, Entry]]
