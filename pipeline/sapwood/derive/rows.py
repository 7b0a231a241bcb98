"""The narrow table on which a dataset is derived.

It holds only the columns that derivations read or make, and a pointer to each row's source. Row-level
steps wait, and run together in one pass when a rule over many rows needs their results. A column that
nothing more will read stays behind in the table of an earlier pass.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

from sapwood.catalog import ROW, VALUE_FAULTS, sql_at
from sapwood.derive.workspace import Workspace
from sapwood.spec.document import Text
from sapwood.sql import quote, quote_all, reason, scalar

# The name of the `records` entry that added a row.
ADDED_BY = '"#added"'
# The row that a row is a copy of, or its own number.
ORIGIN = '"#origin"'


@dataclass(frozen=True)
class Step:
    """One new or replaced column."""

    name: Text
    sql: str
    sql_type: str
    reads: frozenset[str] = frozenset()
    # A LEFT JOIN that brings in what `sql` refers to. It never multiplies rows.
    join: str = ""
    # Applied to the column afterwards, so that `sql` is evaluated once.
    then: str = ""
    # Whether `sql` calls a function on one text column, and so is worth evaluating once for each distinct value.
    by_value: bool = False


@dataclass
class Rows:
    space: Workspace
    table: str
    types: dict[str, str]
    # Gives the columns that are still to be read. Without it, no column is left behind.
    still_read: Callable[[], set[str]] | None = None
    _waiting: list[Step] = field(default_factory=list)
    _stored: set[str] = field(default_factory=set)
    _left_behind: dict[str, set[str]] = field(default_factory=dict)
    # The tables of earlier passes that lack the copies. A copy finds its values there under its origin.
    before_copies: set[str] = field(default_factory=set)

    def __post_init__(self) -> None:
        self._stored = set(self.types)

    def add(self, step: Step) -> None:
        if not self.space.with_data:
            # It has been checked already, and there are no rows to evaluate it on.
            step = Step(step.name, f"NULL::{step.sql_type}", step.sql_type, step.reads)
        self._waiting.append(step)
        self.types[step.name] = step.sql_type

    def shape(self, names: Iterable[str]) -> str:
        """One row of nulls with these columns' types, against which SQL can be typed at no cost."""
        return f"(SELECT {', '.join([*(f'NULL::{self.types[n]} AS {quote(n)}' for n in names), '0 AS _0'])})"

    def type_of(self, sql: str, reads: Iterable[str]) -> str:
        query = f"SELECT {sql} AS result FROM {self.shape(sorted(reads))}"
        return self.space.catalog.column_types(query)["result"]

    def homes(self) -> dict[str, set[str]]:
        """Each table, with the columns whose final values it holds."""
        return {**self._left_behind, self.table: self._stored}

    def holding(self, names: Iterable[str] | None = None) -> str:
        """The table, once it holds the named columns (by default, all)."""
        waiting = {step.name for step in self._waiting}
        if waiting and (names is None or waiting & set(names)):
            steps, self._waiting = self._waiting, []
            try:
                self._run(steps, narrowing=True)
            except VALUE_FAULTS:
                self._run_singly(steps)
        return self.table

    def prepare_for_copies(self) -> None:
        """Leave behind all that can be, so that a copy is of few columns."""
        self.holding()
        if self.still_read and self._stored - self.still_read():
            self._run([], narrowing=True)
        self.before_copies = set(self._left_behind)

    def _run(self, steps: list[Step], *, narrowing: bool = False) -> None:
        made = {step.name for step in steps}
        finished = self._stored - made - self.still_read() if narrowing and self.still_read else set()
        kept = f"* EXCLUDE ({quote_all(sorted(finished))})" if finished else "*"
        table = self.space.create(f"SELECT {kept} {self._query(self.table, steps)}")
        if finished:
            self._left_behind[self.table] = finished
            self.space.drop_columns(self.table, self._stored - finished)
        else:
            self.space.drop(self.table)
        self.table = table
        replaced = {name.lower() for name in made}
        self._stored = {name for name in self._stored - finished if name.lower() not in replaced} | made

    def _query(self, rows: str, steps: list[Step]) -> str:
        depth: dict[str, int] = {}
        layers: dict[int, list[Step]] = {}
        made_here = {step.name for step in steps}
        for step in steps:
            if step.by_value and not step.reads & (made_here - {step.name}):
                step = self._by_value(step, rows)
            depth[step.name] = 1 + max((depth.get(name, 0) for name in step.reads), default=0)
            layers.setdefault(depth[step.name], []).append(step)
        for _, layer in sorted(layers.items()):
            replaced = [step.name for step in layer if step.name.lower() in map(str.lower, self._stored)]
            kept = f'"#rows".* EXCLUDE ({quote_all(replaced)})' if replaced else '"#rows".*'
            made = ", ".join(f"{step.sql} AS {quote(step.name)}" for step in layer)
            rows = f'(SELECT {kept}, {made} FROM {rows} AS "#rows" {" ".join(step.join for step in layer)})'
            if finished := ", ".join(f"{step.then} AS {quote(step.name)}" for step in layer if step.then):
                rows = f"(SELECT * REPLACE ({finished}) FROM {rows})"
        return f"FROM {rows}"

    def _by_value(self, step: Step, rows: str) -> Step:
        column, side = quote_all(step.reads), self.space.new_name()
        values = (
            f'SELECT {column} AS "#key", {step.sql} AS "#value" FROM (SELECT DISTINCT {column} FROM {rows})'
        )
        join = f'LEFT JOIN ({values}) {side} ON {side}."#key" IS NOT DISTINCT FROM "#rows".{column}'
        return replace(step, sql=f'{side}."#value"', join=join)

    def _run_singly(self, steps: list[Step]) -> None:
        """A pass failed: find the step, and then the first row, that it failed on."""
        for step in steps:
            try:
                self._run([step])
            except VALUE_FAULTS as error:
                row, fault = self._first_failure(step, error)
                message = f"{step.name} cannot be derived ({step.name.place}): {reason(fault)}."
                raise self.space.stop(self, "derivation", message, f"{ROW} = {row}") from None

    def _first_failure(self, step: Step, fault: Exception) -> tuple[int, Exception]:
        low, high = scalar(self.space.connection, f"SELECT (min({ROW}), max({ROW})) FROM {self.table}")
        while low is not None and low <= high:
            middle = (low + high) // 2
            part = self.space.create(f"FROM {self.table} WHERE {ROW} BETWEEN {low} AND {middle}")
            try:
                self.space.drop(self.space.create(self._query(part, [step])))
                low = middle + 1
            except VALUE_FAULTS as error:
                if low == middle:
                    return low, error
                high, fault = middle, error
        return -1, fault

    @contextmanager
    def blaming(self, name: Text, what: str | None = None) -> Iterator[None]:
        """Report a fault in the enclosed SQL against the named part of the mapping."""
        try:
            with sql_at(self.space.connection, name.place, what or name):
                yield
        except VALUE_FAULTS as error:
            message = f"{what or name} cannot be derived ({name.place}): {reason(error)}."
            raise self.space.stop(self, "derivation", message, "false") from None
