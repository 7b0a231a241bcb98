"""The table on which a dataset is derived, done plainly: each step runs at once, on every row and column."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

from sapwood.catalog import ROW, VALUE_FAULTS, sql_at
from sapwood.derive.isolating import among, between, failing
from sapwood.derive.workspace import ADDED_BY, Workspace
from sapwood.spec.document import Text
from sapwood.sql import literal, quote, quote_all, reason, scalar

# The row that a row is a copy of, or its own number.
ORIGIN = '"#origin"'
# In a table of copies to be made: the row that each is a copy of.
ORIGINAL = '"#original"'
_PART = '"#some rows"'


def rows_of(entries: Iterable[str]) -> str:
    """A condition for the rows that these entries added."""
    listed = ", ".join(map(literal, entries))
    return f"({ADDED_BY} IN ({listed}))" if listed else "false"


def given_column(variable: str) -> str:
    """Where a row holds the value that it was given, until the variable is derived for the other rows."""
    return f"#given {variable}"


@dataclass(frozen=True)
class Step:
    """One new or replaced column."""

    # The variable or join, as errors name it.
    name: Text
    sql: str
    sql_type: str
    reads: frozenset[str] = frozenset()
    # A LEFT JOIN that brings in what `sql` refers to. It never multiplies rows.
    join: str = ""
    # Applied to the column afterwards, so that `sql` is evaluated once.
    then: str = ""
    # A condition for the rows that have been given their value.
    given: str = ""
    # Whether `sql` is a function of one text column, and of nothing else.
    of_one_text: bool = False
    # The column, if it only holds a part of the variable's derivation.
    part: str = ""

    @property
    def column(self) -> str:
        return self.part or self.name


def _cannot_be_derived(step: Step, fault: Exception) -> str:
    message = f"{step.name} cannot be derived ({step.name.place}): {reason(fault)}."
    is_fraction = "is not a whole number" in message
    return message + (" Round it, or give the variable `type: number`." if is_fraction else "")


class WorkingTable:
    def __init__(self, space: Workspace, table: str, types: dict[str, str]) -> None:
        self.space, self.table, self.types = space, table, dict(types)
        self.stored = set(types)
        # The table that it started from is someone else's.
        self._first = table

    @property
    def aliased(self) -> str:
        return f"{self.table} AS {self.space.this}"

    @property
    def stored_types(self) -> dict[str, str]:
        return {name: sql_type for name, sql_type in self.types.items() if name in self.stored}

    def add(self, step: Step) -> None:
        self.types[step.column] = step.sql_type
        self.run_singly([step])

    def holding(self, names: Iterable[str] | None = None) -> str:
        """The table, once it holds the named columns (by default, all)."""
        return self.table

    def shape(self, sql: str) -> str:
        """One row of nulls with the columns that the SQL could name, against which it is typed at no cost."""
        folded = sql.lower()
        named = {name.lower(): name for name in self.types if name.lower().replace('"', '""') in folded}
        nulls = [f"NULL::{self.types[name]} AS {quote(name)}" for _, name in sorted(named.items())]
        return f"(SELECT {', '.join([*nulls, f'NULL::VARCHAR AS {ADDED_BY}'])}) AS {self.space.this}"

    def type_of(self, sql: str) -> str:
        # Beside a column of the row, an aggregate is refused.
        query = f"SELECT {sql} AS result, {ADDED_BY} FROM {self.shape(sql)}"
        return self.space.catalog.column_types(query)["result"]

    def layer(self, rows: str, steps: list[Step]) -> str:
        """The rows with the columns of steps that do not read each other."""
        this, stored = self.space.this, set(map(str.lower, self.stored))
        replaced = [step.column for step in steps if step.column.lower() in stored]
        made, finished = [], []
        for step in steps:
            column, sql, then = quote(step.column), step.sql, step.then
            if step.given:
                sql = f"CASE WHEN NOT {step.given} THEN {sql} END"
                then = (
                    f"CASE WHEN {step.given} THEN {quote(given_column(step.name))} ELSE {then or column} END"
                )
            made.append(f"{sql} AS {column}")
            finished += [f"{then} AS {column}"] if then else []
        kept = f"{this}.* EXCLUDE ({quote_all(replaced)})" if replaced else f"{this}.*"
        joins = " ".join(step.join for step in steps)
        rows = f"(SELECT {kept}, {', '.join(made)} FROM {rows} AS {this} {joins})"
        return f"(SELECT * REPLACE ({', '.join(finished)}) FROM {rows})" if finished else rows

    def replace_table(self, table: str, made: set[str]) -> None:
        if self.table != self._first:
            self.space.drop(self.table)
        replaced = {name.lower() for name in made}
        self.table, self.stored = table, {name for name in self.stored if name.lower() not in replaced} | made

    def run_singly(self, steps: list[Step]) -> None:
        """One pass for each step, so that a failure names its step and its rows."""
        for step in steps:
            try:
                table = self.space.create(f"FROM {self.layer(self.table, [step])}")
            except VALUE_FAULTS as error:
                table = self._past_failures(step, error)
            self.replace_table(table, {step.column})

    def _past_failures(self, step: Step, error: Exception) -> str:
        """The table with the step's column, missing where it fails. Unless keeping going, the first failure stops."""
        space, failed = self.space, []

        def failure_on(numbers: Sequence[int]) -> Exception | None:
            # Materialised, or DuckDB might evaluate the step before the filter. But not a table: knowing the few
            # values in that, it might skip a part of the step that fails among all the rows.
            part = f"WITH {_PART} AS MATERIALIZED (FROM {self.table} WHERE {between(numbers)})"
            try:
                space.drop(space.create(f"{part} FROM {self.layer(_PART, [step])}"))
            except VALUE_FAULTS as fault:
                return fault
            return None

        numbers = scalar(space.connection, f"SELECT list({ROW} ORDER BY {ROW}) FROM {self.table}") or []
        for number, fault in failing(numbers, failure_on):
            message, where = _cannot_be_derived(step, fault), f"{ROW} = {number}"
            if not space.keep_going:
                raise space.stop(self, "derivation", message, where) from None
            failed += space.report(
                self, "derivation", "error", literal(message), where, None, "value", step.name
            )
            space.refuse_too_many()
        if not failed:
            raise space.stop(self, "derivation", _cannot_be_derived(step, error)) from None
        sound = space.create(f"FROM {self.table} WHERE NOT {among(failed)}")
        missing = Step(step.name, f"NULL::{step.sql_type}", step.sql_type, part=step.part)
        return space.create(
            f"FROM {self.layer(sound, [step])} UNION ALL "
            f"FROM {self.layer(f'(FROM {self.table} WHERE {among(failed)})', [missing])}"
        )

    def add_empty_column(self, name: str, sql_type: str) -> None:
        if name not in self.types:
            self.holding()
            self._add_column(name, sql_type)
            self.types[name] = sql_type
            self.stored.add(name)

    def _add_column(self, name: str, sql_type: str) -> None:
        self.space.connection.execute(f"ALTER TABLE {self.table} ADD COLUMN {quote(name)} {sql_type}")

    def remove(self, condition: str) -> None:
        self.space.connection.execute(f"DELETE FROM {self.aliased} WHERE {condition}")

    def copies(self, chosen: str, kept: Sequence[str], changed: Mapping[str, str]) -> str:
        """A table with a row for each of `chosen`. `changed` is SQL over `original` and `chosen`, by quoted name."""
        columns = {quote(name): f"original.{quote(name)}" for name in kept}
        return self.space.create(self._copies(chosen, {**changed, **columns}))

    def _copies(self, chosen: str, columns: Mapping[str, str]) -> str:
        listed = ", ".join(f"{sql} AS {name}" for name, sql in columns.items())
        return (
            f"SELECT {listed} FROM {self.table} original JOIN {chosen} chosen ON original.{ROW} = {ORIGINAL}"
        )

    def append(self, table: str) -> None:
        """Add the rows of a table that has some of this one's columns. Any others that it has are ignored."""
        ours = {name.lower() for name in self.space.connection.table(self.holding()).columns}
        shared = [name for name in self.space.connection.table(table).columns if name.lower() in ours]
        self.space.connection.execute(
            f"INSERT INTO {self.table} BY NAME SELECT {quote_all(shared)} FROM {table}"
        )

    @contextmanager
    def blaming(self, name: Text, what: str | None = None) -> Iterator[None]:
        """Report a fault in the enclosed SQL against the named part of the mapping."""
        try:
            with sql_at(self.space.connection, name.place, what or name):
                yield
        except VALUE_FAULTS as error:
            message = f"{what or name} cannot be derived ({name.place}): {reason(error)}."
            raise self.space.stop(self, "derivation", message, "false") from None
