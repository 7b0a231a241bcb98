"""The stages that work on raw data: extract and validate."""

from functools import partial
from pathlib import Path

from sapwood.errors import DataError
from sapwood.extract.stage import extract_source, source_files, unread_files
from sapwood.findings import Finding, FindingsError
from sapwood.run.context import Run
from sapwood.run.manifest import digest
from sapwood.spec.source import Source
from sapwood.store import file_hash
from sapwood.validate.drift import DELIVERIES, Deliveries, profile_of
from sapwood.validate.edit_checks import run_edit_checks
from sapwood.validate.extract import Extract
from sapwood.validate.structure import check_columns, check_keys, reader_notices


def extract(run: Run) -> None:
    """Every source is tried, so that one run reports all those that cannot be read."""
    run.ledger.begin("extract")
    raw, unreadable = run.folders.raw, []
    for name, source in run.study.sources.items():
        try:
            files = source_files(name, source, raw)
            inputs = {f"raw/{path.relative_to(raw).as_posix()}": file_hash(path) for path in files}
            write = partial(_extract_source, run, name, source)
            run.ledger.make(f"extract/{name}.parquet", [source.model_dump_json()], inputs, write)
        except DataError as error:
            unreadable.append(
                Finding("error", "extract", f"raw.{name}", "unreadable", str(error), file=str(source.file))
            )
    if unreadable:
        raise FindingsError(unreadable)
    message = "no source reads this file. If it is a delivery, check its name against sources.yaml"
    run.report(
        Finding("warning", "extract", "raw", "unread_file", message, file=file)
        for file in unread_files(run.study.sources, raw)
    )


def _extract_source(run: Run, name: str, source: Source, path: Path) -> tuple[int, int]:
    return extract_source(run.catalog.connection, name, source, run.folders.raw, path), 0


def open_extracts(run: Run) -> list[Extract]:
    return [
        Extract(run.catalog.connection, str(name), source, run.ledger.existing(f"extract/{name}.parquet"))
        for name, source in run.study.sources.items()
    ]


def validate(run: Run) -> None:
    # Pandera takes most of a second to import.
    from sapwood.validate.values import check_values

    staging, findings = run.ledger.staging, []
    deliveries = Deliveries(staging.out / DELIVERIES)
    for source in open_extracts(run):
        findings += [*check_columns(source), *check_keys(source), *reader_notices(source)]
        findings += check_values(source, run.study.codelists)
        made = run.ledger.manifest.outputs.get(f"extract/{source.name}.parquet")
        delivery = digest(sorted(made.inputs.values())) if made else file_hash(source.path)
        findings += deliveries.drift(
            source, profile_of(source, delivery, digest([source.source.model_dump_json()]))
        )
        if run.study.checks:
            run.catalog.attach_source(source.name, source.source, source.path, lenient=True)
    if not any(finding.rule == "missing_column" for finding in findings):
        findings += run_edit_checks(run.catalog, "validate")
    run.report(findings)
    deliveries.write(staging.begin(DELIVERIES, folder=False))
