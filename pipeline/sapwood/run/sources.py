"""The stages that work on raw data: extract and validate."""

from functools import partial
from pathlib import Path

from sapwood.extract.stage import extract_source, source_files
from sapwood.findings import FindingsError
from sapwood.run.context import Run
from sapwood.spec.source import Source
from sapwood.store import file_hash


def extract(run: Run) -> None:
    run.ledger.begin("extract")
    raw = run.folders.raw
    for name, source in run.study.sources.items():
        files = source_files(name, source, raw)
        inputs = {f"raw/{path.relative_to(raw).as_posix()}": file_hash(path) for path in files}
        write = partial(_extract_source, run, name, source)
        run.ledger.make(f"extract/{name}.parquet", [source.model_dump_json()], inputs, write)


def _extract_source(run: Run, name: str, source: Source, path: Path) -> tuple[int, int]:
    return extract_source(run.catalog.connection, name, source, run.folders.raw, path), 0


def validate(run: Run) -> None:
    # Pandera takes most of a second to import.
    from sapwood.validate.stage import validate_sources

    extracts = {str(name): run.ledger.existing(f"extract/{name}.parquet") for name in run.study.sources}
    findings = validate_sources(run.catalog, extracts)
    if any(finding.severity == "error" for finding in findings):
        raise FindingsError(findings)
    run.findings += findings
