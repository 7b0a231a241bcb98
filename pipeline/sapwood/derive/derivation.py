"""One derivation of variables over a table of rows, and what it must know of the rows that were added."""

from dataclasses import dataclass, field

from sapwood.catalog import ROW
from sapwood.derive.added import AddedRecords
from sapwood.derive.plan import Plan
from sapwood.derive.rows import Step, WorkingTable, rows_of
from sapwood.derive.workspace import ADDED_BY
from sapwood.spec.document import Text
from sapwood.sql import literal, quote

# True on a record that is carried from baseline, or from before it, to a later visit.
PAST_BASELINE = "#past baseline"
# The columns of the table that pairs each new row with the rows that it was made from.
MEMBER, IN_GROUP = '"#member"', '"#in group"'


def earlier_column(variable: str) -> str:
    """Where a carried record holds the flag that it had at its own visit."""
    return f"#earlier {variable}"


@dataclass
class Derivation:
    rows: WorkingTable
    plan: Plan
    added: AddedRecords
    # Variable to the entries that have given it to their rows.
    given: dict[str, set[str]]
    # The table of MEMBER and IN_GROUP, if anything needs it.
    members: str | None
    # For a flag or a baseline: a table of the groups that were decided before, on other rows.
    decided: dict[str, str] = field(default_factory=dict)
    # The entry whose rows these are, if they are not yet among the others.
    entry: str | None = None
    # As `decided`, with the groups of these rows too.
    groups: dict[str, str] = field(default_factory=dict)
    done: list[str] = field(default_factory=list)
    # With `entry`: the table of the other rows.
    others: str | None = None
    # The columns that hold conditions about time, by their SQL and whether they are for carried records only.
    timed_terms: dict[tuple[str, bool], str] = field(default_factory=dict)

    def is_given(self, name: str) -> str:
        return rows_of(sorted(self.given.get(name, ())))

    def seen_by(self, name: str) -> str:
        """A condition for the rows that a variable's windows, or its Python step, see."""
        left_out = {*self.given.get(name, ()), *self.added.readers_of(name)}
        return f"NOT {rows_of(sorted(left_out))}" if left_out else "true"

    def fill_from_group(self, name: Text, entries: list[str]) -> None:
        """Give each new row the value that all the rows behind it share, if they do."""
        rows, column = self.rows, quote(name)
        for entry in entries:
            shared = rows.space.create(
                f'SELECT members.{ROW} AS "#key", min(behind.{column}) AS "#value" FROM {self.members} members '
                f"JOIN {rows.holding()} behind ON behind.{ROW} = {MEMBER} WHERE {IN_GROUP} GROUP BY ALL "
                f"HAVING count(behind.{column}) = count(*) AND min(behind.{column}) = max(behind.{column})"
            )
            join = f'LEFT JOIN {shared} ON {shared}."#key" = {ROW} AND {ADDED_BY} = {literal(entry)}'
            rows.add(Step(name, f'coalesce({shared}."#value", {column})', rows.types[name], join=join))
            rows.holding()
