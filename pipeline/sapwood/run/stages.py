"""The names of the stages, and of the files that they write."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Literal, get_args

from sapwood.errors import UsageError, suggestion
from sapwood.run.project import cut_prefix

if TYPE_CHECKING:
    from sapwood.spec.study import Study

Stage = Literal["extract", "validate", "sdtm", "cut", "adam", "database"]
STAGES: tuple[Stage, ...] = get_args(Stage)
# Extracts count as done only once they are validated, and SDTM once it is cut.
_GOES_ON_TO: dict[str, Stage] = {"extract": "validate", "sdtm": "cut"}


def select_stages(to: str | None = None, only: str | None = None) -> list[Stage]:
    if to and only:
        raise UsageError("give --to or --only, not both.")
    named = only.split(",") if only else [to or STAGES[-1]]
    for name in named:
        if name not in STAGES:
            raise UsageError(f"unknown stage {name}. {suggestion(name, STAGES)}")
    if only:
        return [stage for stage in STAGES if stage in named]
    return list(STAGES[: STAGES.index(_GOES_ON_TO.get(named[0], named[0])) + 1])


def output_files(study: "Study", cut: str | None, exists: Callable[[str], bool]) -> dict[str, str]:
    """The tables of a study's database that have been built, each with its file in the output folder.

    A cut's database leaves out the raw data, which hold everything that the cut removed.
    """
    prefix = cut_prefix(cut)
    files = {} if cut else {f"raw.{name}": f"extract/{name}.parquet" for name in study.sources}
    files |= {
        name: f"{prefix}{dataset.layer}/{dataset.name}.parquet"
        for name, dataset in study.datasets.items()
        if dataset.mapping.publish
    }
    files["meta.findings"] = f"{prefix}findings.parquet"
    if cut:
        files |= {f"meta.cut_{name}": f"{prefix}cut/{name}.parquet" for name in ("log", "subjects")}
    return {name: file for name, file in files.items() if exists(file)}
