"""The stages of a study, in order."""

from collections.abc import Callable, Sequence

from sapwood.catalog import Catalog
from sapwood.dictionary import DICTIONARY
from sapwood.errors import UsageError
from sapwood.findings import Finding, FindingsError
from sapwood.run import datasets, presentation, sources
from sapwood.run.changes import report_changes
from sapwood.run.context import Run
from sapwood.run.explain import dictionary_recipe
from sapwood.run.ledger import Ledger
from sapwood.run.manifest import folder_hashes, now
from sapwood.run.project import Folders
from sapwood.run.recipes import stage_recipes
from sapwood.run.rehearsal import check_mappings, stored_dictionary
from sapwood.run.stages import Stage
from sapwood.run.staging import staging_in
from sapwood.spec.blinding import BANNER
from sapwood.spec.study import load_study
from sapwood.store import marking

_STEPS: dict[Stage, Callable[[Run], None]] = {
    "extract": sources.extract,
    "validate": sources.validate,
    "sdtm": datasets.sdtm,
    "cut": datasets.cut,
    "adam": datasets.adam,
    "results": presentation.results,
    "database": datasets.database,
    "report": presentation.report,
}


def run_study(
    folders: Folders,
    stages: Sequence[Stage],
    *,
    cut: str | None = None,
    force: bool = False,
    blinded: bool = False,
) -> list[Finding]:
    """Run the stages and publish their outputs, all or none. Returns the warnings."""
    started, mappings = now(), folder_hashes(folders.mappings)
    study = load_study(folders.mappings, blinded=blinded)
    if cut:
        study.cut(cut)
    empty = check_mappings(study, with_cut=cut is not None)
    with empty.connection:
        if "results" in stages or "report" in stages:
            presentation.check_outputs(empty)
    with staging_in(folders.out) as staging, marking(BANNER if study.blinded else None):
        catalog = Catalog(study, spill_to=staging.work / "spill")
        catalog.known_types, catalog.dictionary = empty.known_types, empty.dictionary
        run = Run(study, folders, catalog, Ledger(study.name, staging, force, study.blinded), mappings, cut)
        _keep_blinding_apart(run, stages)
        with catalog.connection:
            _run_stages(run, [stage for stage in stages if cut or stage != "cut"])
            report_changes(run)
        stored_dictionary(empty, dictionary_recipe(mappings)).write(staging.begin(DICTIONARY, folder=False))
        for stage, recipe in stage_recipes(study, cut).items():
            if stage in run.stages_run:
                run.ledger.manifest.stages[("" if stage in ("extract", "sdtm") else run.prefix) + stage] = (
                    recipe
                )
        run.ledger.manifest.mappings = mappings
        run.ledger.manifest.run = {
            "started": started,
            "finished": now(),
            "stages": run.stages_run,
            "cut": cut,
        }
        run.ledger.publish()
    return run.findings


def _keep_blinding_apart(run: Run, stages: Sequence[Stage]) -> None:
    last, out = run.ledger.last, run.folders.out
    if last.outputs and run.study.blinded and not last.blinded:
        raise UsageError(f"{out} holds unblinded outputs. Remove it, or give a blinded run another --out.")
    if last.blinded and not run.study.blinded and stages[0] != "extract":
        raise UsageError(f"{out} holds blinded outputs. To unblind them, run from the first stage.")


def _run_stages(run: Run, stages: Sequence[Stage]) -> None:
    showing_findings = [stage for stage in stages if stage in ("database", "report")]
    try:
        for stage in stages:
            if stage not in showing_findings:
                run.stages_run.append(stage)
                _STEPS[stage](run)
    except FindingsError as failure:
        # The findings are published, and nothing else.
        run.findings += failure.findings
        run.ledger.staging.discard()
        run.record_findings(succeeded=False)
        run.ledger.staging.publish()
        raise
    run.record_findings(succeeded=True)
    for stage in showing_findings:
        run.stages_run.append(stage)
        _STEPS[stage](run)
