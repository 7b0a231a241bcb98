"""Arguments and printing. Each command imports what it needs when it runs, so that start-up is quick."""

import gc
import os
import sys
from typing import Annotated

import typer

from sapwood import __version__
from sapwood.cli.audit import explain, status
from sapwood.cli.changes_command import changes
from sapwood.cli.compare_command import compare
from sapwood.cli.export_command import export
from sapwood.cli.mappings import check, pull, recipes, sections, template
from sapwood.cli.preview_command import preview
from sapwood.cli.queries_command import queries
from sapwood.cli.query_command import query
from sapwood.cli.read import read
from sapwood.cli.reporting import report_failure, start_logging
from sapwood.cli.run import run
from sapwood.cli.start import dvc, init, schema

app = typer.Typer(
    help="Clinical trial exports to SDTM and ADaM, by the rules of the statistical analysis plan.",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
)
for command in (
    *(init, run, check, preview, query, read, pull, explain, changes, queries, status, compare, export),
    *(sections, template, schema, dvc, recipes),
):
    app.command()(command)


@app.callback(invoke_without_command=True)
def _options(version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False) -> None:
    if version:
        print(f"sapwood {__version__}")
        raise typer.Exit


def launch() -> None:
    """The command as a process of its own, which may tune itself as a library call must not."""
    # Arrow's allocator would otherwise hold about 100 MB that it does not use.
    os.environ.setdefault("MIMALLOC_ALLOW_THP", "0")
    # Memory that it gives back at once must be faulted in again for the next batch.
    os.environ.setdefault("MIMALLOC_PURGE_DELAY", "5000")
    # Imports make many objects and little garbage.
    gc.set_threshold(100_000)
    # A thread that is back from DuckDB would otherwise wait 5 ms, which is longer than most statements take.
    sys.setswitchinterval(0.0002)
    try:
        main()
    finally:
        gc.freeze()


def main(arguments: list[str] | None = None) -> None:
    start_logging()
    try:
        app(arguments, prog_name="sapwood")
    except BrokenPipeError:
        # The reader, such as `head`, has what it wanted.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except Exception as failure:
        sys.exit(report_failure(failure))
