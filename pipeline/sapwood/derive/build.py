"""Building one dataset: its nodes in order on the working table, then the wide columns, once."""

from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial

import pyarrow as pa

from sapwood.catalog import ROW, VALUE_FAULTS, Catalog
from sapwood.derive.checks import check_dataset, checked_columns
from sapwood.derive.describe import Describer
from sapwood.derive.joins import Joiner
from sapwood.derive.output import gather, no_rows
from sapwood.derive.plan import EXCLUDE, SOURCE, Plan, records_node
from sapwood.derive.records import add_copies, new_rows
from sapwood.derive.rows import ADDED_BY, ORIGIN, Rows
from sapwood.derive.source import open_source
from sapwood.derive.usage import Usage
from sapwood.derive.variables import derive_variable, spans_rows
from sapwood.derive.workspace import SOURCE_ROW, Workspace
from sapwood.dictionary import Entry
from sapwood.findings import Finding
from sapwood.spec.dataset import Dataset
from sapwood.spec.document import Text
from sapwood.spec.graph import with_ancestors
from sapwood.spec.parts import Records
from sapwood.sql import quote, reason
from sapwood.standards import standard_variable
from sapwood.store import Description


@dataclass(frozen=True)
class Built:
    """A checked dataset. Its rows can be read once, before the `with` block that built it ends."""

    batches: Iterator[pa.RecordBatch]
    description: Description
    findings: list[Finding]
    # The raw rows that it read, if it read any.
    usage: pa.RecordBatch | None
    describe: Callable[[], dict[str, Entry]]
    no_rows: Callable[[], str]


@contextmanager
def build(
    catalog: Catalog,
    dataset: Dataset,
    *,
    with_data: bool = True,
    stage: str = "",
    subjects: str | None = None,
) -> Iterator[Built]:
    """`subjects` is a condition on USUBJID, to build only part of the dataset."""
    space = Workspace(catalog, dataset, stage or dataset.layer, with_data)
    space.subjects = subjects
    try:
        yield Builder(space).build()
    except VALUE_FAULTS as error:
        raise space.stop(None, "derivation", f"{reason(error)}.") from None
    finally:
        space.clear()


class Builder:
    def __init__(self, space: Workspace) -> None:
        self.space, self.mapping = space, space.dataset.mapping
        self.usage = Usage(space)
        open_source(space, self.usage)
        self.joiners = {
            str(name): Joiner(space, name, join, self.usage) for name, join in self.mapping.joins.items()
        }
        join_columns = {name: joiner.columns for name, joiner in self.joiners.items()}
        self.plan = Plan(space.dataset, space.source_types, join_columns, space.catalog.study.codelists)
        self.names = {str(name): name for name in self.plan.variables}
        self.done: list[str] = []
        self.narrow = self.plan.source_columns()
        numbers = [ROW, f"{ROW} AS {ORIGIN}", f"{ROW} AS {SOURCE_ROW}", f"NULL::VARCHAR AS {ADDED_BY}"]
        columns = [*numbers, *map(quote, self.narrow)]
        # Even without data, a source such as a study's own table has rows.
        table = space.create(f"SELECT {', '.join(columns)} FROM {space.source} WHERE {space.with_data}")
        self.rows = Rows(space, table, dict(self.narrow))

    def derive_only(self, columns: set[str]) -> str:
        """The working table, with these columns, every row and all that they need. Nothing is checked."""
        joins = {self.plan.copied[column] for column in columns if column in self.plan.copied}
        self._derive_all(
            with_ancestors({*columns, *joins, *map(records_node, self.mapping.records)}, self.plan.needs)
        )
        return self.rows.holding()

    def _derive_all(self, wanted: Collection[str]) -> None:
        plan = self.plan
        if self.mapping.exclude:
            self._derive(plan.before(EXCLUDE))
            self._exclude()
        copies = {name: records for name, records in self.mapping.records.items() if records.is_copy}
        for name, records in self.mapping.records.items():
            if name not in copies:
                self._derive(plan.before(records_node(name)))
                self._add_new(name, records)
        copy_nodes = set(map(records_node, copies))
        # New rows need every column, so none is left behind before now.
        self.rows.still_read = None if self.space.tracing else self._still_read
        self._derive(node for node in wanted if node in plan.needs and not plan.before(node) & copy_nodes)
        if copies:
            self.rows.prepare_for_copies()
        for name, records in copies.items():
            add_copies(self.rows, plan, name, records)
        self._derive(wanted)

    def build(self) -> Built:
        plan = self.plan
        self._derive_all(plan.order)
        check_dataset(self.rows, plan)
        usage = self.usage.finish(self.rows.table, whole=not (self.mapping.exclude or self.mapping.unpivot))
        description = self._description()
        describe = partial(Describer(self.space.catalog, plan).entries, self.rows.types, description.labels)
        finished = (self.rows, plan, self.joiners)
        return Built(
            gather(*finished), description, self.space.findings, usage, describe, partial(no_rows, *finished)
        )

    def _still_read(self) -> set[str]:
        copies = [records_node(name) for name, records in self.mapping.records.items() if records.is_copy]
        to_come = [node for node in [*self.names, *self.joiners] if node not in self.done]
        read = {name for node in [*to_come, *copies] for name in self.plan.reads[node]}
        return read | checked_columns(self.plan) | {"USUBJID", "ABLFL"}

    def _spans_rows(self, node: str) -> bool:
        if node in self.joiners:
            return self.joiners[node].join.on is not None
        return spans_rows(self.plan, self.plan.variables[self.names[node]])

    def _derive(self, nodes: Iterable[str]) -> None:
        """Derive these, in as few passes over the table as their dependencies allow."""
        wanted = set(nodes) & {*self.names, *self.joiners}
        waiting = [node for node in self.plan.order if node in wanted and node not in self.done]
        while waiting:
            barriers = {node for node in waiting if self._spans_rows(node)}
            ready = [node for node in waiting if node in barriers and not self.plan.before(node) & barriers]
            needed = with_ancestors(ready, self.plan.needs) - barriers if ready else set(waiting)
            for node in [*(node for node in waiting if node in needed), *ready]:
                self._apply(self.rows, node)
                self.done.append(node)
                waiting.remove(node)

    def _apply(self, rows: Rows, node: str) -> None:
        if node in self.joiners:
            self.joiners[node].attach(rows, self.plan)
        else:
            derive_variable(rows, self.plan, self.names[node])

    def _exclude(self) -> None:
        """A row goes only when a condition is true, and is counted under the first such."""
        table = self.rows.holding()
        for name, condition in self.mapping.exclude.items():
            with self.rows.blaming(Text(name, condition.place), f"the exclusion {name}"):
                leaving = f"{table} WHERE {self.plan.sql(condition).enclosed}"
                self.usage.record_own(leaving, name)
                self.space.connection.execute(f"DELETE FROM {leaving}")

    def _add_new(self, name: Text, records: Records) -> None:
        """New rows catch up on the row-level variables that the others have already."""
        table, given = new_rows(self.rows, self.plan, name, records)
        catching_up = [
            node
            for node in self.done
            if node not in given and (node in self.joiners or not self._spans_rows(node))
        ]
        types = {**self.rows.types, **self.narrow, **{column: self.rows.types[column] for column in given}}
        types |= {node: self.rows.types[node] for node in self.done if node not in catching_up}
        types = {
            column: kind
            for column, kind in types.items()
            if column in self.narrow or column not in catching_up
        }
        blanks = [f"NULL::{kind} AS {quote(column)}" for column, kind in types.items() if column not in given]
        added = Rows(self.space, self.space.create(f"SELECT {', '.join(['*', *blanks])} FROM {table}"), types)
        for node in catching_up:
            self._apply(added, node)
        self.space.connection.execute(f"INSERT INTO {self.rows.table} BY NAME FROM {added.holding()}")

    def _description(self) -> Description:
        labels = {str(name): self._label(name) for name in self.plan.outputs}
        return Description(str(self.space.dataset.label), list(map(str, self.mapping.keys)), labels)

    def _label(self, name: str) -> str:
        """The mapping's own label, else that of the column that it copies, else the standard's."""
        variable = self.plan.variables.get(Text(name))
        if variable and variable.label:
            return str(variable.label)
        origin = self.plan.copied.get(name, SOURCE)
        sources = self.mapping.sources if origin == SOURCE else [self.joiners[origin].join.source]
        inherited = (self.space.catalog.labels.get(source.lower(), {}).get(name) for source in sources)
        standard = standard_variable(name, self.space.dataset.name)
        return next(filter(None, inherited), standard.label if standard else "")
