"""The fast path: the same schedule, on a narrow table, with no more passes over it than the analysis demands."""

from functools import cached_property

from sapwood.derive.arrow_table import ArrowTable, as_arrow, suits_arrow
from sapwood.derive.conditions import timed_conditions
from sapwood.derive.derivation import Derivation
from sapwood.derive.narrow import NarrowTable
from sapwood.derive.rows import WorkingTable
from sapwood.derive.schedule import Schedule
from sapwood.spec.graph import with_ancestors


class FastSchedule(Schedule):
    @cached_property
    def _in_arrow(self) -> bool:
        return suits_arrow(self.space)

    def table_of(self, query: str) -> str:
        columns = as_arrow(self.space, query) if self._in_arrow else None
        return super().table_of(query) if columns is None else self.space.hold(columns)

    def rows_on(self, table: str, types: dict[str, str]) -> WorkingTable:
        return (ArrowTable if table in self.space.arrow_tables else NarrowTable)(self.space, table, types)

    def source_columns(self) -> dict[str, str]:
        """Only those that something reads. The others are fetched at the end."""
        if self.space.keep_going:
            # A record that is held out is shown whole.
            return super().source_columns()
        read = {name for names in [*self.plan.reads.values(), self.plan.checked] for name in names}
        return {name: sql_type for name, sql_type in super().source_columns().items() if name in read}

    def needs_members(self) -> bool:
        added = self.added
        return bool(added.new) and (
            self.space.tracing or any(map(self._takes_from_group, self.plan.variables))
        )

    def _takes_from_group(self, name: str) -> bool:
        timings = timed_conditions(self.added, name).values()
        return bool(self.added.sharing(name)) or any(timing.borrowed for timing in timings)

    def last_derivation(self) -> Derivation:
        """On the starting rows themselves, which nothing will need again."""
        return Derivation(self.start, self.plan, self.added, self.given, self.members, self.decided)

    def in_turn(self, derivation: Derivation, nodes: list[str]) -> list[str]:
        """All that can be derived before the next rules over many rows comes first, to share one pass."""
        plan, waiting, ordered = self.plan, list(nodes), []
        on_joins = {name for name, joiner in self.joiners.items() if joiner.join.on}
        barriers = {node for node in nodes if node in on_joins or self.added.spans_rows(node)}
        while waiting:
            left = barriers.intersection(waiting)
            ready = [node for node in waiting if node in left and not plan.before(node) & left]
            needed = with_ancestors(ready, plan.needs) - left if ready else set(waiting)
            ordered += [*(node for node in waiting if node in needed), *ready]
            waiting = [node for node in waiting if node not in needed and node not in ready]
        return ordered
