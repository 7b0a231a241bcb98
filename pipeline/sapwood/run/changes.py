"""Each build against the previous good one, which is kept as links to its files."""

from pathlib import Path

from sapwood.audit.changes import KINDS, LABELS, NOTHING, finding_changes, summary, table_changes
from sapwood.run.context import FINDINGS, Run
from sapwood.run.staging import link
from sapwood.store import Description, file_hash, write_parquet

CHANGES, PREVIOUS = "changes.parquet", ".previous"
_FOLDERS = ("sdtm", "adam", "results")


def report_changes(run: Run) -> None:
    """A build may take several runs, as under DVC. Until it is complete, each compares with the same build."""
    ran = set(run.stages_run)
    if not ran & {"cut" if run.cut else "sdtm", "adam", "results", "report"}:
        return
    staging, connection = run.ledger.staging, run.catalog.connection
    previous = staging.out / run.prefix / PREVIOUS
    current = {
        f"{folder}/{path.name}": path
        for folder in _FOLDERS
        for path in staging.current(run.prefix + folder).glob("*.parquet")
    }
    if (findings := staging.current(run.prefix + FINDINGS)).is_file():
        current[FINDINGS] = findings
    queries = _queries(run, previous, current) if previous.is_dir() else []
    connection.execute(f'CREATE TABLE "#changes" AS {NOTHING}')
    for query in queries:
        connection.execute(f'INSERT INTO "#changes" {query}')
    target = staging.begin(run.prefix + CHANGES, folder=False)
    ordered = f'FROM "#changes" ORDER BY list_position({list(KINDS)}, KIND), COLUMNS(*)'
    write_parquet(connection, ordered, target, Description("Changes Since the Previous Build", labels=LABELS))
    if "report" in ran or {"extract", "adam"} <= ran:
        if previous.is_dir():
            run.changes = summary(connection, target) or ["nothing"]
        kept = staging.begin(run.prefix + PREVIOUS)
        for name, path in current.items():
            link(path, kept / name)


def _queries(run: Run, previous: Path, current: dict[str, Path]) -> list[str]:
    before = {path.relative_to(previous).as_posix(): path for path in previous.rglob("*.parquet")}
    queries: list[str] = []
    for name in sorted(before | current):
        old, new = before.get(name), current.get(name)
        if old and new and (old.samefile(new) or file_hash(old) == file_hash(new)):
            continue
        if name != FINDINGS:
            queries += table_changes(
                run.catalog.connection, name.removesuffix(".parquet").replace("/", "."), old, new
            )
        elif old and new:
            queries += finding_changes(old, new)
    return queries
