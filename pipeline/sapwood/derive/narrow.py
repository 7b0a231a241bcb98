"""The working table with its shortcuts.

Steps wait, and run together in one pass when a rule over many rows needs their results. A function of one
text column is evaluated once for each distinct value.
"""

from collections.abc import Iterable
from dataclasses import replace

from sapwood.catalog import VALUE_FAULTS
from sapwood.derive.rows import Step, WorkingTable
from sapwood.derive.workspace import Workspace
from sapwood.sql import quote_all


class NarrowTable(WorkingTable):
    def __init__(self, space: Workspace, table: str, types: dict[str, str]) -> None:
        super().__init__(space, table, types)
        self._waiting: list[Step] = []

    def add(self, step: Step) -> None:
        if not self.space.with_data:
            # It has been checked already, and there are no rows to evaluate it on.
            step = Step(step.name, f"NULL::{step.sql_type}", step.sql_type, part=step.part)
        self._waiting.append(step)
        self.types[step.column] = step.sql_type

    def holding(self, names: Iterable[str] | None = None) -> str:
        waiting = {step.column for step in self._waiting}
        if waiting and (names is None or waiting & set(names)):
            steps, self._waiting = self._waiting, []
            try:
                self._run(steps)
            except VALUE_FAULTS:
                self.run_singly(steps)
        return self.table

    def _run(self, steps: list[Step]) -> None:
        self.replace_table(self.space.create(f"FROM {self._layers(steps)}"), {step.column for step in steps})

    def _layers(self, steps: list[Step]) -> str:
        depth: dict[str, int] = {}
        layers: dict[int, list[Step]] = {}
        for step in steps:
            if step.of_one_text and not step.reads & set(depth):
                step = self._by_distinct_value(step)
            depth[step.column] = 1 + max((depth.get(name, 0) for name in step.reads), default=0)
            layers.setdefault(depth[step.column], []).append(step)
        rows = self.table
        for _, layer in sorted(layers.items()):
            rows = self.layer(rows, layer)
        return rows

    def _by_distinct_value(self, step: Step) -> Step:
        column, side, this = quote_all(step.reads), self.space.new_name(), self.space.this
        distinct = f"SELECT DISTINCT {column} FROM {self.table} WHERE NOT {step.given or 'false'}"
        values = f'SELECT {column} AS "#key", {step.sql} AS "#value" FROM ({distinct}) AS {this}'
        join = f'LEFT JOIN ({values}) {side} ON {side}."#key" IS NOT DISTINCT FROM {this}.{column}'
        return replace(step, sql=f'{side}."#value"', join=join)
