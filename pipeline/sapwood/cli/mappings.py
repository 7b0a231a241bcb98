"""The commands that work on a study's mappings: check, template, sections, recipes and pull."""

from typing import Annotated

import typer

from sapwood.build.folders import find_study
from sapwood.cli.options import Out, Raw, StudyName
from sapwood.cli.reporting import log, start_logging
from sapwood.errors import DataError, UsageError, count, suggestion


def check(
    study: StudyName,
    raw: Raw = None,
    out: Out = None,
    force: Annotated[
        bool, typer.Option("--force", help="Also try what has passed, and is unchanged.")
    ] = False,
) -> None:
    """Check a study's mappings and run their examples, without data."""
    from sapwood.audit.lineage import mappings_cache
    from sapwood.build.kept_documents import keeping_documents
    from sapwood.run.checking import StudyCheck
    from sapwood.spec.document import shown_path
    from sapwood.spec.study import load_study
    from sapwood.start.draft.marks import open_todos

    folders = find_study(study, raw=raw, out=out)
    with keeping_documents(cache := mappings_cache(folders, force=force)):
        loaded = load_study(folders.mappings)
        examples = loaded.examples()
        checked = StudyCheck(loaded, folders, cache)
    doubts = [f"{finding}." for finding in checked.empty.doubts if finding.severity == "warning"]
    for notice in dict.fromkeys([*loaded.notices, *doubts]):
        log.warning("warning: %s", notice)
    if todos := open_todos(loaded.folder):
        listed = "".join(f"\n  {shown_path(todo.file)}:{todo.line}: {todo.text}" for todo in todos)
        log.warning("%s still open:%s", count(len(todos), "TODO"), listed)
    failures = [f'  {name.place}: "{name}": {why}' for name, why in checked.failures(examples).items()]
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


def template(
    name: Annotated[
        str | None, typer.Argument(metavar="[NAME]", help="Such as adsl. By default, list them.")
    ] = None,
) -> None:
    """Print a standard template, which a mapping takes on with `extends`."""
    from sapwood.standards import TEMPLATES

    texts = {path.stem: path.read_text(encoding="utf-8") for path in sorted(TEMPLATES.glob("*.yaml"))}
    if name is None:
        print(
            "\n".join(
                f"standard/{one}: {text.partition(chr(10))[0].lstrip('# ')}" for one, text in texts.items()
            )
        )
    elif (short := name.removeprefix("standard/").removesuffix(".yaml")) in texts:
        print(texts[short], end="")
    else:
        raise UsageError(f"unknown template {name}. {suggestion(short, texts)}")


def sections(study: StudyName) -> None:
    """Print, in Markdown, the variables and outputs that follow from each section of the plan."""
    from sapwood.audit.sections import section_map
    from sapwood.spec.study import load_study

    print(section_map(load_study(find_study(study).mappings)), end="")


def recipes(study: StudyName) -> None:
    """For DVC: mark the stages that are not current, so that it runs them."""
    from sapwood.build.marking import marking_failure
    from sapwood.build.recipes import write_recipes

    folders = find_study(study)
    with marking_failure(folders, None):
        write_recipes(folders)


def pull(study: StudyName, raw: Raw = None) -> None:
    """Download a study's Castor export into its raw folder."""
    from sapwood.pull.castor import pull_export
    from sapwood.spec.study import load_header

    folders = find_study(study, raw=raw)
    if (castor := load_header(folders.mappings).castor) is None:
        raise UsageError(
            f"{folders.mappings / 'study.yaml'} names no server. Add `castor`, with server and study_id."
        )
    start_logging(timestamped=True)
    print(pull_export(castor, folders.raw))
