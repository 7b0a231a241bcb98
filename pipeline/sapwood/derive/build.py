"""Building one dataset, from its mapping to its checked rows."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from functools import partial

import pyarrow as pa

from sapwood.catalog import SQL_FAULTS, VALUE_FAULTS, Catalog
from sapwood.derive.dataset_checks import check_dataset
from sapwood.derive.derivation import Derivation
from sapwood.derive.gathering import gather, no_rows, selected
from sapwood.derive.joins import Joiner
from sapwood.derive.labels import label_of
from sapwood.derive.names import Names
from sapwood.derive.narrow import NarrowTable
from sapwood.derive.origins import origins
from sapwood.derive.plan import Plan
from sapwood.derive.schedule import Schedule
from sapwood.derive.setting_aside import derive_past_faults
from sapwood.derive.shortcuts import FastSchedule
from sapwood.derive.starting_rows import open_source
from sapwood.derive.template_needs import unmet_needs
from sapwood.derive.usage import Usage
from sapwood.derive.workspace import NamedParameter, Workspace
from sapwood.errors import MappingError, suggestion
from sapwood.findings import Finding, FindingsError
from sapwood.spec.dataset import Dataset
from sapwood.spec.review import waive
from sapwood.spec.templates import is_template
from sapwood.sql import reason
from sapwood.store import Description


@dataclass(frozen=True)
class Built:
    """A checked dataset, or a part of one. Its rows can be read once, within the `with` block that built it."""

    batches: Iterator[pa.RecordBatch]
    description: Description
    space: Workspace
    # The raw rows that it read, if it read any.
    usage: pa.RecordBatch | None
    plan: Plan
    # DuckDB's type of each variable that was derived.
    types: dict[str, str]
    no_rows: Callable[[], str]
    subject_names: list[list[str]]
    origins: pa.RecordBatch | None

    @property
    def findings(self) -> list[Finding]:
        return findings_of([self.space])


def merged(parts: Iterable[list[Finding]]) -> list[Finding]:
    """The findings of a dataset's parts. One about the whole of it stands once."""
    findings: list[Finding] = []
    general: set[Finding] = set()
    for part in parts:
        findings += [one for one in part if one not in general]
        general |= {one for one in part if one.subject is None}
    return findings


def findings_of(parts: list[Workspace]) -> list[Finding]:
    """A dataset's findings. A parameter is absent only if it is so from all the parts."""
    first, findings = parts[0], merged(part.findings for part in parts)
    absent = []
    for named in first.parameters:
        present = set().union(*(part.parameters[named] for part in parts))
        if present and named.code not in present:
            message = _absence(named, present)
            absent.append(
                Finding("warning", first.stage, first.dataset.full_name, "parameter_absent", message)
            )
    return findings + waive(absent, first.catalog.study.waivers)


def _absence(named: NamedParameter, present: set[str]) -> str:
    """A misspelt parameter would otherwise just add nothing."""
    consequence = "adds no records" if named.variables else "names a parameter in vain"
    nearest = suggestion(named.code, {*present, *named.variables}, complete=False)
    return f"{named.entry} ({named.entry.place}) {consequence}: no PARAMCD is {named.code}. {nearest}"


@contextmanager
def build(
    catalog: Catalog,
    dataset: Dataset,
    *,
    with_data: bool = True,
    stage: str = "",
    subjects: str | None = None,
    keep_going: bool = False,
) -> Iterator[Built]:
    """`subjects` is a condition on USUBJID, to build only part of the dataset."""
    space = Workspace(catalog, dataset, stage or dataset.layer, with_data)
    space.subjects, space.keep_going = subjects, keep_going
    try:
        yield Builder(space).build()
    except VALUE_FAULTS as error:
        raise space.stop(None, "derivation", f"{reason(error)}.") from None
    finally:
        space.clear()


@contextmanager
def build_past_faults(
    catalog: Catalog, dataset: Dataset, *, with_data: bool = True, stage: str = ""
) -> Iterator[Built]:
    """If the build fails and the run is to keep going, it is made again, with what is faulty set aside."""
    with ExitStack() as stack:
        try:
            built = stack.enter_context(build(catalog, dataset, with_data=with_data, stage=stage))
        except FindingsError:
            if not catalog.keep_going:
                raise
            built = stack.enter_context(build(catalog, dataset, stage=stage, keep_going=True))
        yield built


class Builder:
    def __init__(self, space: Workspace) -> None:
        self.space, self.mapping = space, space.dataset.mapping
        self.usage = Usage(space)
        open_source(space, self.usage)
        try:
            self.joiners = self._new_joiners()
            join_columns = {name: joiner.columns for name, joiner in self.joiners.items()}
            self.names = Names(space.catalog, space.dataset, space.source_types, join_columns)
            self.plan = Plan(self.names)
        except MappingError as error:
            if is_template(error.place) or error.place == space.dataset.place:
                with suppress(*SQL_FAULTS):
                    error = unmet_needs(space) or error
            raise error from None
        space.this = self.names.this
        space.plain = space.plain or not self.plan.is_recognised
        for message, rule in self.names.doubts.items():
            space.warn(rule, message)

    def derive(self, nodes: list[str]) -> Derivation:
        """Every row, with these nodes, among which are all that they need. Nothing is checked."""
        schedule = Schedule if self.space.plain else FastSchedule
        return schedule(self.space, self.plan, self.joiners, self.usage).run(nodes)

    def checked(self) -> Derivation:
        """The whole dataset."""
        if not self.space.keep_going:
            return self._attempt()
        start_again = self.usage.checkpoint()

        def afresh() -> Derivation:
            start_again()
            self.joiners, self.space.last_rows = self._new_joiners(), None
            return self._attempt()

        return derive_past_faults(self.space, self.plan, afresh)

    def _attempt(self) -> Derivation:
        derived = self.derive(self.plan.order)
        check_dataset(derived.rows, self.plan)
        return derived

    def _new_joiners(self) -> dict[str, Joiner]:
        joins = self.mapping.joins.items()
        return {str(name): Joiner(self.space, name, join, self.usage) for name, join in joins}

    def build(self) -> Built:
        rows = self.checked().rows
        usage = self.usage.finish(rows.table, whole=not (self.mapping.exclude or self.mapping.unpivot))
        description = self._description()
        batches = (
            gather(rows, self.names, self.joiners)
            if isinstance(rows, NarrowTable)
            else selected(rows, self.names)
        )
        return Built(
            batches,
            description,
            self.space,
            usage,
            self.plan,
            rows.types,
            partial(no_rows, rows, self.names, self.joiners),
            self.usage.subject_names(rows.table),
            origins(self.usage, rows),
        )

    def _description(self) -> Description:
        labels = {str(name): label_of(self.space, self.names, name) for name in self.names.outputs}
        return Description(str(self.space.dataset.label), list(map(str, self.mapping.keys)), labels)
