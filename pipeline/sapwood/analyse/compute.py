"""Computing outputs: to check them, to hold them in a catalog, or to store them."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

from sapwood.analyse.alerts import LEFT_OUT, NOT_COMPUTED, judge_alert
from sapwood.analyse.analysed import inherited, note_of_all
from sapwood.analyse.events import events
from sapwood.analyse.figures import figure
from sapwood.analyse.flow import flow
from sapwood.analyse.python_analysis import analysis
from sapwood.analyse.queries import query
from sapwood.analyse.result import Result
from sapwood.analyse.scope import Scope, SharedResults
from sapwood.analyse.shift import shift
from sapwood.analyse.summary import summary
from sapwood.catalog import VALUE_FAULTS, Catalog
from sapwood.errors import count, suggestion
from sapwood.findings import Aside, Finding, FindingsError
from sapwood.spec.model import unknown
from sapwood.spec.outputs.computed_tables import Events, Flow, Shift, Summary
from sapwood.spec.outputs.figure_layers import Figure
from sapwood.spec.outputs.output_list import OutputList, Repeat, load_output_list
from sapwood.spec.outputs.result_columns import (
    ALERT,
    ANALYSED,
    BEHIND,
    DOUBTS,
    NOTES,
    STATISTIC,
    SUBJECTS,
    VALUE,
)
from sapwood.spec.outputs.row_outputs import Drawing, PythonAnalysis, Query, RowsOutput
from sapwood.spec.python_functions import bound_function
from sapwood.sql import reason

# With more, it is the output that is wrong.
_MOST_LEFT_OUT = 20


def compute(
    shared_results: SharedResults, repeat: Repeat, notes: Sequence[str] = ()
) -> tuple[dict[str, Result], list[Finding]]:
    """The repeat's results by name, and its warnings. What it reads must be in the catalog."""
    scope, spec = Scope(shared_results, repeat), repeat.spec
    scope.notes += notes
    alert: dict[str, object] = {}
    try:
        with scope.matching_results():
            scope.open()
            results = _results(scope)
            size = len(scope.records(scope.subject_rows(), {}, reuse=True)) if repeat.population else None
            if isinstance(spec, RowsOutput):
                _check_columns(scope, spec, results[0])
                if spec.alert:
                    alert[ALERT], alert[DOUBTS] = judge_alert(scope, spec, results[0])
    except VALUE_FAULTS as error:
        raise scope.stop("bad_value", f"{reason(error)}.") from None
    for result in results:
        result.notes |= {NOTES: list(dict.fromkeys(scope.notes)), SUBJECTS: size, **alert}
        result.notes |= {} if scope.analysed is None else {ANALYSED: len(scope.analysed)}
    return dict(zip(repeat.results, results, strict=True)), scope.findings


def compute_or_leave_empty(
    shared_results: SharedResults, repeat: Repeat
) -> tuple[dict[str, Result], list[Finding]]:
    """For a run that keeps going. The subjects on whom an output fails are left out of it.

    If that does not help it has no rows, and nor have those that read it.
    """
    earlier = [note for table in repeat.reads.values() for note in shared_results.notes.get(table, ())]
    errors: list[Finding] = []
    without: set[str] = set()
    while not any(note.startswith(NOT_COMPUTED) for note in earlier) and len(without) <= _MOST_LEFT_OUT:
        left_out = [f"{LEFT_OUT} {repeat.name} for an error in their data: {count(len(without), 'subject')}."]
        try:
            results, warnings = (
                compute(replace(shared_results, without=without), repeat, left_out)
                if without
                else compute(shared_results, repeat)
            )
        except FindingsError as failure:
            named = {one.subject for one in failure.findings if one.subject} - without
            errors += failure.findings
            if not named:
                break
            without |= named
        else:
            return results, [*(replace(one, aside=Aside.of_record(None, {})) for one in errors), *warnings]
    notes = [f"{NOT_COMPUTED}: {repeat.name} has an error in its data. See the findings."] if errors else []
    results, warnings = compute(replace(shared_results, with_data=False, answers={}), repeat, notes)
    for result in results.values():
        result.rows, result.notes[SUBJECTS] = result.rows.slice(0, 0), None
    return results, [*errors, *warnings]


def _results(scope: Scope) -> list[Result]:
    match spec := scope.repeat.spec:
        case Summary():
            return [summary(scope, spec)]
        case Events():
            return [events(scope, spec)]
        case Shift():
            return [shift(scope, spec)]
        case Flow():
            return [flow(scope, spec)]
        case Figure():
            return [figure(scope, spec)]
        case PythonAnalysis():
            return analysis(scope, spec)
    assert isinstance(spec, Query)
    if isinstance(spec, Drawing):
        bound_function(scope.catalog.study.folder, spec.function, spec.options, 2)
    result = query(scope, spec)
    if (analysed := inherited(scope, spec)) is not None:
        scope.note_analysed(analysed)
        result.notes |= note_of_all(analysed)
    return [result]


def _check_columns(scope: Scope, spec: RowsOutput, result: Result) -> None:
    columns, layout = result.rows.column_names, spec.layout
    keys = [*spec.by, *layout.rows, *filter(None, [layout.across])] if layout else spec.by
    further = (
        [name.upper() for one in spec.also.values() for name in one]
        if isinstance(spec, PythonAnalysis)
        else []
    )
    for name in [*keys, *(name for name in spec.labels if name.upper() not in further)]:
        if name.upper() not in columns:
            raise unknown("column", name, columns)
    is_long = STATISTIC in columns and VALUE in columns
    for name in () if is_long else spec.decimals:
        if name.upper() not in columns:
            raise unknown("column", name, columns)
    if not layout:
        return
    found = {str(name).lower() for name in result.rows[STATISTIC].to_pylist()} if is_long else set()
    valid = found if is_long else {name.lower() for name in columns}
    for cell in layout.show:
        for word in cell.statistics:
            if not is_long and word not in valid:
                raise unknown("statistic", word, valid, cell.pattern.place)
            if found and word not in found:
                scope.warn(
                    "absent_statistic", f"{cell.pattern.place}: no row has {word}. {suggestion(word, found)}"
                )
    cells = [name.upper() for name in keys] + ([STATISTIC] if is_long else [])
    distinct = result.rows.group_by(cells).aggregate([]).num_rows if cells else 1
    if result.rows.num_rows > distinct:
        message = "several rows would fill one cell. Add what tells them apart to the layout's rows."
        raise scope.stop("duplicate_cell", message)


def hold(shared_results: SharedResults, repeats: Iterable[Repeat]) -> list[Finding]:
    """Compute the repeats in the order given, and keep each result in the catalog."""
    findings, catalog = [], shared_results.catalog
    for repeat in repeats:
        results, warnings = compute(shared_results, repeat)
        findings += warnings
        for name, result in results.items():
            with result.query(catalog.connection) as rows:
                catalog.hold(f"results.{name}", rows)
            catalog.labels[f"results.{name}"] = result.labels
            shared_results.notes[f"results.{name}"] = result.notes[NOTES]
            shared_results.behind[f"results.{name}"] = result.notes.get(BEHIND)
    return findings


def hold_result(
    catalog: Catalog, name: str, book: OutputList | None = None, given: Collection[str] = ()
) -> list[Finding]:
    """Hold a result such as `results.demographics`, made from the catalog's datasets. Returns warnings.

    `book` is the study's list of outputs, if it is loaded. The results that are `given` are in the catalog already.
    """
    output_list = book or load_output_list(catalog.study)
    shared_results = SharedResults(catalog, output_list)
    shared_results.notes |= {table: [] for table in given}
    return hold(shared_results, output_list.needed([output_list.maker(name).name], given))


def check_output_list(empty: Catalog, output_list: OutputList, names: list[str] | None = None) -> None:
    """Bind the SQL of the named outputs (by default all) to datasets that have no rows."""
    shared_results = SharedResults(empty, output_list, with_data=False)
    read = {table for repeat in output_list.repeats.values() for table in repeat.reads.values()}
    tried: set[tuple[object, ...]] = set()
    # The populations' own sizes come last, because any other output places their faults better.
    for repeat in sorted(
        output_list.needed(names), key=lambda one: not one.chapter and f"results.{one.name}" not in read
    ):
        choices = _what_it_tries(repeat)
        if any(f"results.{name}" in read for name in repeat.results):
            hold(shared_results, [repeat])
        elif not choices <= tried:
            compute(shared_results, repeat)
        tried |= choices


def _what_it_tries(repeat: Repeat) -> set[tuple[object, ...]]:
    """A table's own SQL, its population and its window each need binding only once on the same rows."""
    spec, chosen = repeat.spec, repeat.choices
    if not spec.counts_subjects or not repeat.population:
        return {(repeat.name,)}
    subjects = repeat.population.source
    return {
        (subjects, "output", repeat.declared, chosen["variant"]),
        (subjects, "subjects", chosen["population"], chosen["subgroup"]),
        (subjects, "window", spec.source, chosen["window"]),
    }
