"""The stages of a study, in order."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from contextvars import copy_context
from functools import partial
from importlib import import_module

from sapwood.audit.changes.log import log_changes
from sapwood.audit.explain import dictionary_recipe
from sapwood.audit.lineage import MAPPINGS_CACHE, DescribedStudy, mappings_cache, stored_dictionary
from sapwood.build.cache import Cache
from sapwood.build.folders import Folders, Layout
from sapwood.build.hashes import folder_hashes, surroundings
from sapwood.build.kept_documents import keeping_documents
from sapwood.build.manifest import now
from sapwood.build.marking import mark_report, marking_failure
from sapwood.build.notices import mixture, older_stages
from sapwood.build.recorder import Recorder
from sapwood.build.stages import Stage
from sapwood.build.staging import Staging, staging_in
from sapwood.build.steps import BuildSteps
from sapwood.catalog import Catalog
from sapwood.check.mapping_hashes import MappingHashes
from sapwood.dictionary import DICTIONARY, StoredDictionary
from sapwood.errors import DataError
from sapwood.findings import Finding, FindingsError
from sapwood.run import dataset_stages, raw_stages, report_stages
from sapwood.run.context import Run
from sapwood.run.drawings import Drawings
from sapwood.run.dummy_arms import refuse_unblinded_files
from sapwood.run.finding_lists import keep_queries, list_findings, publish_failure
from sapwood.run.idle import Request, note_run
from sapwood.run.outcome import Outcome
from sapwood.run.selection import base_of_cut, keep_blinding_apart, with_earlier_stages
from sapwood.spec.blinding import BANNER
from sapwood.spec.python_functions import forget_study_code
from sapwood.spec.study import Study, load_study
from sapwood.store import marking
from sapwood.validate.drift import DELIVERIES

_STAGES: dict[str, Callable[[Run], None]] = {
    "extract": raw_stages.extract,
    "validate": raw_stages.validate,
    "sdtm": partial(dataset_stages.derive, layer="sdtm"),
    "cut": dataset_stages.cut,
    "adam": partial(dataset_stages.derive, layer="adam"),
}


def run_study(
    folders: Folders,
    stages: Sequence[Stage],
    *,
    cut: str | None = None,
    force: bool = False,
    blinded: bool = False,
    keep_going: bool = False,
) -> Outcome:
    """Run the stages and publish their outputs, all or none."""
    cache = mappings_cache(folders, force=force)
    with marking_failure(folders, cut), keeping_documents(cache):
        started, before = now(), surroundings(folders)
        mappings = folder_hashes(folders.mappings)
        forget_study_code(folders.mappings)
        study = load_study(folders.mappings, blinded=blinded)
        if cut:
            study.cut(cut)
        asked = [stage for stage in stages if cut or stage != "cut"]
        dictionary, empty = _checked(study, folders, asked, dictionary_recipe(mappings), cache)
        with staging_in(folders.out) as staging, marking(BANNER if study.blinded else None):
            run = _open_run(empty or Catalog(study), folders, staging, cut, before)
            run.catalog.dictionary = dictionary.datasets
            run.catalog.keep_going = run.recorder.keep_going = keep_going or study.header.keep_going
            run.recorder.forced = set(asked) if force else set()
            with run.catalog.connection, ExitStack() as ending:
                ending.callback((drawings := Drawings(run)).stop)
                taken = _stages_to_take(run, asked)
                outcome = _run_stages(run, asked, taken, drawings)
            if folder_hashes(folders.mappings) != mappings:
                raise DataError(f"{folders.mappings} changed during the run. Run it again.")
            if StoredDictionary.read(folders.out) != dictionary:
                dictionary.write(staging.begin(DICTIONARY, folder=False))
            if cache.has_changed:
                cache.write(staging.begin(MAPPINGS_CACHE, folder=False))
            manifest = run.recorder.manifest
            manifest.mappings, manifest.versions = mappings, run.steps.versions
            manifest.run = {
                "started": started,
                "finished": now(),
                "stages": asked,
                "cut": cut,
                "blinded": blinded,
                "keep_going": keep_going or (bool(cut) and manifest.run.get("keep_going", False)),
            }
            run.recorder.note_opened_files(folders.mappings)
            if study.blinded:
                refuse_unblinded_files(run, {name: step.outside for name, step in manifest.steps.items()})
            run.recorder.publish()
            queries, notices = ("", []) if cut else keep_queries(run)
            outcome.notices.extend(notices)
            request = Request(folders, stages, cut, blinded, keep_going)
            note_run(request, before, manifest, outcome, taken, run.recorder.listed, queries)
    return outcome


def _checked(
    study: Study, folders: Folders, stages: Sequence[Stage], recipe: str, cache: Cache
) -> tuple[StoredDictionary, Catalog | None]:
    """Check the mappings without data, unless a run has already succeeded with these very files."""
    if (stored := StoredDictionary.read(folders.out)) and stored.recipe == recipe:
        return stored, None
    with ThreadPoolExecutor(1) as meanwhile:
        if "validate" in stages and not (folders.out / DELIVERIES).is_file():
            # Pandera loads while this thread waits on DuckDB.
            meanwhile.submit(import_module, "sapwood.validate.values")
        hashes = MappingHashes(study)
        empty = DescribedStudy(study, cache, hashes).checked(with_cut="cut" in stages)
    if "results" in stages or "report" in stages:
        report_stages.check_outputs(empty, cache, hashes)
    return stored_dictionary(empty, recipe), empty


def _open_run(catalog: Catalog, folders: Folders, staging: Staging, cut: str | None, before: str) -> Run:
    study = catalog.study
    catalog.start_again(spill_to=staging.work / "spill")
    recorder = Recorder(study.name, staging, study.blinded, before)
    steps = BuildSteps(catalog, folders, Layout(cut), recorder.manifest)
    if cut and (base := base_of_cut(steps)):
        steps = BuildSteps(catalog, folders, Layout(cut, base), recorder.manifest)
    return Run(study, folders, catalog, recorder, steps)


def _stages_to_take(run: Run, asked: Sequence[Stage]) -> list[Stage]:
    keep_blinding_apart(run.study, run.folders, run.recorder.manifest, asked, run.layout)
    return with_earlier_stages(asked, run.folders, run.recorder.manifest, run.layout, run.study)


def _run_stages(run: Run, asked: Sequence[Stage], stages: Sequence[Stage], drawings: Drawings) -> Outcome:
    recorder, layout, manifest = run.recorder, run.layout, run.recorder.manifest
    work = dict(_STAGES)
    work["results"] = partial(report_stages.results, drawings=drawings if "report" in stages else None)
    showing_findings = [stage for stage in stages if stage in ("database", "report")]
    for stage in [stage for stage in stages if stage not in showing_findings]:
        try:
            _run_stage(run, stage, work[stage])
        except FindingsError as failure:
            publish_failure(run, stage, failure.findings)
            raise
    about_waivers = list_findings(run, stages)
    changes = log_changes(
        run.catalog.connection,
        recorder.staging,
        layout,
        asked,
        stages,
        run.study.sources,
        run.steps.limits_of_view(),
    )
    # The database has a connection of its own, and is written while the report is formatted.
    with ThreadPoolExecutor(1) as meanwhile:
        writing = (
            meanwhile.submit(copy_context().run, dataset_stages.database, run)
            if "database" in stages
            else None
        )
        if "report" in stages:
            report_stages.report(run, drawings)
        if writing:
            writing.result()
    for stage in showing_findings:
        recorder.finish_stage(stage, layout, run.steps.of_stage(stage))
    if not layout.cut and "sdtm" in stages and manifest.layout("any").base:
        recorder.drop_base_of_cuts()
    own = recorder.findings_of(step for step in manifest.steps_of(layout).values() if step.stage in asked)
    datasets = (f"{layout.prefix}sdtm/", f"{layout.prefix}adam/")
    rows = {
        name: one.rows or 0 for name, one in sorted(manifest.outputs.items()) if name.startswith(datasets)
    }
    return Outcome(
        sorted([*own, *about_waivers], key=Finding.sort_key),
        rows,
        changes,
        _notices(run),
        run.steps.provisional(),
    )


def _run_stage(run: Run, stage: Stage, work: Callable[[Run], None]) -> None:
    if run.study.blinded:
        refuse_unblinded_files(run, {step.name: step.outside for step in run.steps.of_stage(stage)})
    work(run)
    run.recorder.finish_stage(stage, run.layout, run.steps.of_stage(stage))


def _notices(run: Run) -> list[str]:
    """A report that this run has overtaken is marked too."""
    manifest, layout, notices = run.recorder.manifest, run.layout, []
    if mixed := mixture(manifest, layout):
        notices.append(f"the outputs in {run.folders.out / layout.prefix} are not of one build: {mixed}")
        if "report" in older_stages(manifest, layout):
            mark_report(run.recorder.staging, manifest, layout, mixed)
    if layout.base:
        notices.append(
            f"the uncut outputs are stale, and stay as they are. The cut was made from {run.folders.out / layout.base}"
        )
    return notices
