"""The commands that work on a study's mappings: run, check and pull."""

from pathlib import Path
from typing import Annotated

import typer

from sapwood.cli.options import Blinded, CutName, Out, Raw, StudyName
from sapwood.cli.reporting import log, report_failure
from sapwood.errors import DataError, UsageError, count
from sapwood.run.project import cut_prefix, find_study, study_names
from sapwood.run.stages import STAGES, select_stages


def run(
    studies: Annotated[
        list[str] | None, typer.Argument(metavar="[STUDY]...", help="By default, every study.")
    ] = None,
    to: Annotated[
        str | None, typer.Option(metavar="STAGE", help=f"Stop after this: {', '.join(STAGES)}.")
    ] = None,
    only: Annotated[
        str | None,
        typer.Option(metavar="STAGE,...", help="Run just this, on the last outputs of the earlier stages."),
    ] = None,
    cut: CutName = None,
    blinded: Blinded = False,
    raw: Raw = None,
    out: Out = None,
    force: Annotated[bool, typer.Option("--force", help="Also rebuild what is up to date.")] = False,
) -> None:
    """Build studies. A study that fails keeps its last good outputs, and does not stop the others."""
    from sapwood.findings import summary
    from sapwood.run.pipeline import run_study

    stages, names = select_stages(to, only), studies or study_names(Path())
    if (raw or out) and len(names) > 1:
        raise UsageError("--raw and --out are for one study. Name it.")
    if stages == ["cut"] and not cut:
        raise UsageError("--only cut needs --cut NAME_OR_DATE.")
    status = 0
    for folders in [find_study(name, raw=raw, out=out, blinded=blinded) for name in names]:
        try:
            findings = run_study(folders, stages, cut=cut, force=force, blinded=blinded)
        except Exception as failure:
            status = max(status, report_failure(failure, folders.name))
            log.error("%s: the last good outputs in %s are unchanged.", folders.name, folders.out)
            continue
        if warnings := [finding for finding in findings if finding.severity == "warning"]:
            log.warning(
                "%s: %s, listed in findings.parquet and queries.xlsx:\n%s",
                folders.name,
                count(len(warnings), "warning"),
                summary(warnings),
            )
        log.info("%s: done, in %s", folders.name, folders.out / cut_prefix(cut))
    raise typer.Exit(status)


def check(study: StudyName, raw: Raw = None, out: Out = None) -> None:
    """Check a study's mappings and run their examples, without data."""
    from sapwood.run.examples import Examples
    from sapwood.run.presentation import check_outputs
    from sapwood.run.rehearsal import check_mappings, declares_cuts
    from sapwood.spec.study import load_study

    loaded = load_study(find_study(study, raw=raw, out=out).mappings)
    examples = loaded.examples()
    empty = check_mappings(loaded, with_cut=declares_cuts(loaded))
    check_outputs(empty)
    runner = Examples(empty)
    failures = [
        f'  {name.place}: "{name}": {failure}'
        for name, example in examples.items()
        if (failure := runner.failure(example))
    ]
    if failures:
        raise DataError(
            f"{len(failures)} of {count(len(examples), 'example')} failed:\n" + "\n".join(failures)
        )
    log.info(
        "%s: %s checked, %s passed.",
        study,
        count(len(loaded.datasets), "dataset"),
        count(len(examples), "example"),
    )


def sections(study: StudyName) -> None:
    """Print, in Markdown, the variables and outputs that follow from each section of the plan."""
    from sapwood.audit.sections import section_map
    from sapwood.spec.study import load_study

    print(section_map(load_study(find_study(study).mappings)), end="")


def recipes(study: StudyName) -> None:
    """For DVC: write a hash of the mappings behind each stage."""
    from sapwood.run.recipes import write_stage_recipes
    from sapwood.spec.study import load_study

    folders = find_study(study)
    write_stage_recipes(load_study(folders.mappings), folders.out / "recipes")


def pull(study: StudyName, raw: Raw = None) -> None:
    """Download a study's Castor export into its raw folder."""
    from sapwood.pull.castor import pull_export
    from sapwood.spec.study import load_header

    folders = find_study(study, raw=raw)
    if (castor := load_header(folders.mappings).castor) is None:
        raise UsageError(
            f"{folders.mappings / 'study.yaml'} names no server. Add `castor`, with server and study_id."
        )
    print(pull_export(castor, folders.raw))
