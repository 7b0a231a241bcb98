"""The meaning of a mapping: exclusions, new rows, variables, copies, and the variables that wait for them."""

from collections.abc import Collection, Iterable

from sapwood.catalog import ROW
from sapwood.derive.added import AddedRecords
from sapwood.derive.copies import chosen_copies
from sapwood.derive.derivation import IN_GROUP, MEMBER, PAST_BASELINE, Derivation, earlier_column
from sapwood.derive.isolating import among
from sapwood.derive.joins import Joiner
from sapwood.derive.new_rows import new_rows
from sapwood.derive.plan import EXCLUDE, VISIT, Plan, records_node
from sapwood.derive.rows import ORIGIN, WorkingTable, given_column, rows_of
from sapwood.derive.terms import condition_term
from sapwood.derive.usage import Usage
from sapwood.derive.variables import derive_variable
from sapwood.derive.workspace import ADDED_BY, FROM_SOURCE, SOURCE_ROW, Workspace
from sapwood.spec.document import Text
from sapwood.spec.expression import Sql
from sapwood.spec.windows import JOIN_NAME
from sapwood.sql import column_types, literal, quote


class Schedule:
    """The plain path. Each step sees the dataset derived afresh from the rows that there are so far."""

    def __init__(self, space: Workspace, plan: Plan, joiners: dict[str, Joiner], usage: Usage) -> None:
        self.space, self.plan, self.joiners, self.usage = space, plan, joiners, usage
        self.added = AddedRecords(plan)
        self.given: dict[str, set[str]] = {}
        self.members = self._members_table() if self.needs_members() else None
        # The flags' and baselines' groups as the exclusions saw them.
        self.decided: dict[str, str] = {}
        # The source's rows and the new rows, with only what they were given.
        self.start = self._source_rows()
        self.source_types = dict(self.start.types)

    def run(self, wanted: Collection[str]) -> Derivation:
        """The finished rows. `wanted` are nodes, with all that they need."""
        plan, added = self.plan, self.added
        if plan.mapping.exclude:
            self._exclude()
        for name, records in added.new.items():
            view = self.derived(plan.before(records_node(name)))
            self._add_new(view, name, new_rows(view, name, records))
        finished = self.last_derivation()
        if added.copies:
            self.derive(finished, set(wanted) - added.late)
            finished.rows.holding()
            self._add_copies(finished)
        self.derive(finished, wanted)
        finished.rows.holding()
        return finished

    def table_of(self, query: str) -> str:
        """One that the rows start from."""
        return self.space.create(query)

    def rows_on(self, table: str, types: dict[str, str]) -> WorkingTable:
        return WorkingTable(self.space, table, types)

    def source_columns(self) -> dict[str, str]:
        """All but those that something else of the same name replaces without reading."""
        plan = self.plan
        return {
            name: sql_type
            for name, sql_type in plan.names.source_columns().items()
            if (name in plan.reads[name] if name in plan.variables else plan.names.is_source_copy(name))
        }

    def needs_members(self) -> bool:
        return bool(self.added.new)

    def derived(self, nodes: Collection[str]) -> Derivation:
        """The rows so far, with these nodes."""
        view = self.derivation_of(self.start.holding(), self.start.types)
        self.derive(view, nodes)
        return view

    def last_derivation(self) -> Derivation:
        return self.derived([])

    def in_turn(self, derivation: Derivation, nodes: list[str]) -> list[str]:
        return nodes

    def derivation_of(self, table: str, types: dict[str, str], entry: str | None = None) -> Derivation:
        rows = self.rows_on(table, types)
        return Derivation(rows, self.plan, self.added, self.given, self.members, dict(self.decided), entry)

    def derive(self, derivation: Derivation, nodes: Iterable[str]) -> None:
        wanted = set(nodes) - set(derivation.done)
        names = {str(name): name for name in self.plan.variables}
        for node in self.in_turn(derivation, [node for node in self.plan.order if node in wanted]):
            if node in self.joiners:
                self.joiners[node].attach(derivation.rows, self.plan, self._on(derivation, node))
            else:
                derive_variable(derivation, names[node])
            derivation.done.append(node)

    def _on(self, derivation: Derivation, join: str) -> Sql | None:
        """A record that is carried to a visit, or has a visit and no day, is in that visit's window."""
        on, windows = self.joiners[join].join.on, self.plan.mapping.visit_windows
        if not (on and windows and join == JOIN_NAME):
            return on
        carried = [name for name, records in self.added.copies.items() if records.add == "locf"]
        cases = []
        for column in reversed(VISIT):
            if given_column(column) not in derivation.rows.types:
                continue
            from_window = JOIN_NAME in self.plan.reads.get(column, ())
            undated = (
                f"{windows.day.enclosed} IS NULL AND {derivation.is_given(column)}"
                if from_window
                else "false"
            )
            in_window = f"{JOIN_NAME}.{column} = {quote(given_column(column))}"
            cases.append(f"WHEN {rows_of(carried)} OR {undated} THEN {in_window}")
        return Sql(f"CASE {' '.join(cases)} ELSE {on.enclosed} END", on.place) if cases else on

    def _members_table(self) -> str:
        return self.space.create(
            f"SELECT 0::BIGINT AS {ROW}, 0::BIGINT AS {MEMBER}, true AS {IN_GROUP} LIMIT 0"
        )

    def _source_rows(self) -> WorkingTable:
        space, names = self.space, self.plan.names
        columns = {name: quote(name) for name in self.source_columns()}
        # A copy that derives a variable again needs the column which that variable replaced.
        again = [node for entry in self.added.copies for node in self.added.derived_again(entry)]
        fields = names.fields[names.source_row] | set(filter(None, map(names.source_column, again)))
        if fields or any(names.source_row in read for read in self.plan.reads.values()):
            packed = [f"{ROW} := {ROW}", *(f"{quote(name)} := {quote(name)}" for name in sorted(fields))]
            columns[names.source_row] = f"struct_pack({', '.join(packed)})"
        if self.added.carries:
            columns[PAST_BASELINE] = "false"
        pointers = f"{ROW}, {ROW} AS {ORIGIN}, {ROW} AS {SOURCE_ROW}, {literal(FROM_SOURCE)} AS {ADDED_BY}"
        listed = "".join(f", {sql} AS {quote(name)}" for name, sql in columns.items())
        # Even without data, a source such as a study's own table has rows.
        wanted = f"{space.only} AND NOT {among(space.held)}" if space.keep_going else space.with_data
        table = self.table_of(f"SELECT {pointers}{listed} FROM {space.source} WHERE {wanted}")
        if self.added.entries:
            space.number_after(table)
        types = space.connection.table(table).types[-len(columns) :] if columns else []
        return self.rows_on(table, dict(zip(columns, map(str, types), strict=True)))

    def _exclude(self) -> None:
        """A row goes only when a condition is true, and is counted under the first such."""
        view = self.derived(self.plan.before(EXCLUDE))
        rows, conditions = view.rows, {}
        for name, written in self.plan.mapping.exclude.items():
            blamed = Text(f"the exclusion {name}", written.place)
            with rows.blaming(blamed):
                conditions[name] = blamed, condition_term(rows, blamed, self.plan.analysis(written))
        table = rows.holding()
        for name, (blamed, condition) in conditions.items():
            with rows.blaming(blamed):
                self.usage.record_own(f"{rows.aliased} WHERE {condition}", name)
                rows.remove(condition)
        if table != self.start.table:
            kept = {given_column(name): name for name in sorted(self.added.kept_from_exclusions)}
            values = "".join(f", {table}.{quote(name)} AS {quote(column)}" for column, name in kept.items())
            remaining = f"SELECT start.*{values} FROM {self.start.table} start JOIN {table} USING ({ROW})"
            self.start.replace_table(self.table_of(remaining), set(kept))
            self.start.types |= {column: rows.types[name] for column, name in kept.items()}
            self.given |= {name: {FROM_SOURCE} for name in kept.values()}
            self.decided = {name: table for name, table in view.groups.items() if name in kept.values()}

    def _add_new(self, view: Derivation, entry: Text, table: str) -> None:
        """A variable's value waits beside the row. A source column's takes its place, and the rest are missing."""
        given = self.added.given_by(entry)
        held = {given_column(name) if name in self.plan.variables else name: name for name in given}
        types = self.source_types | {column: view.rows.types[name] for column, name in held.items()}
        columns = [ROW, ORIGIN, SOURCE_ROW, ADDED_BY]
        for column, sql_type in types.items():
            columns.append(
                f"{quote(held[column]) if column in held else f'NULL::{sql_type}'} AS {quote(column)}"
            )
        for column, name in held.items():
            if column != name:
                self.given.setdefault(name, set()).add(entry)
                self.start.add_empty_column(column, types[column])
        self.start.append(self.space.create(f"SELECT {', '.join(columns)} FROM {table}"))

    def _add_copies(self, finished: Derivation) -> None:
        """An entry that needs a variable which waits for copies sees it derived with those of the other entries."""
        copies = self.added.copies
        for waits in (False, True):
            chosen = {}
            for name in [name for name in copies if self.added.waits_for_copies(name) == waits]:
                view = finished
                if waits:
                    view = self.derivation_of(finished.rows.holding(), finished.rows.stored_types)
                    self.derive(view, self.plan.before(records_node(name)) & self.added.late)
                chosen[name] = chosen_copies(view, name, copies[name])
            for name, table in chosen.items():
                self._add_copy(finished, name, table)

    def _add_copy(self, finished: Derivation, entry: Text, chosen: str) -> None:
        rows, names = finished.rows, self.plan.names
        table = rows.holding()
        again = [node for node in self.added.derived_again(entry) if node in finished.done]
        columns: dict[str, str] = {}
        for name in again:
            if name in self.plan.reads[name]:
                columns[name] = f"original.{quote(names.source_row)}.{quote(name)}"
            elif self.plan.is_flag_by_visit(name):
                columns[earlier_column(name)] = f"original.{quote(name)}"
        changed = self.space.connection.table(chosen)
        for name, sql_type in list(zip(changed.columns, changed.types, strict=True))[2:]:
            if name in self.added.late:
                self.given.setdefault(name, set()).add(entry)
                rows.add_empty_column(given_column(name), str(sql_type))
            if name in self.added.late or name in VISIT:
                columns[given_column(name)] = f"chosen.{quote(name)}"
            if name not in self.added.late:
                columns[name] = f"chosen.{quote(name)}"
        pointers = {ROW: f"chosen.{ROW}", ORIGIN: ORIGIN, SOURCE_ROW: SOURCE_ROW, ADDED_BY: literal(entry)}
        kept = sorted(rows.stored - {*again, *columns})
        copied = rows.copies(chosen, kept, pointers | {quote(name): sql for name, sql in columns.items()})
        found = column_types(self.space.connection, f"FROM {copied}")
        types = {name: found[name] for name in [*kept, *columns]}
        copies = self.derivation_of(copied, types, entry)
        copies.decided, copies.others = finished.groups, table
        self.derive(copies, again)
        rows.append(copies.rows.holding())
