"""`sapwood read`: what the extractors make of a file, with no mapping."""

import sys
from pathlib import Path
from typing import Annotated, Literal

import typer

from sapwood.cli.printing import print_rows
from sapwood.errors import DataError, UsageError, count


def read(
    file: Annotated[Path, typer.Argument(help="A raw file, zip or folder.")],
    table: Annotated[str | None, typer.Option(help="The table or sheet to show.")] = None,
    format: Annotated[Literal["table", "csv"], typer.Option(help="How to print the rows.")] = "table",
    positions: Annotated[
        bool, typer.Option("--positions", help="Add each row's file, sheet and row.")
    ] = False,
) -> None:
    """Show what a raw export holds, with no mapping."""
    from sapwood.extract.detect import open_export
    from sapwood.extract.stage import prepared
    from sapwood.spec.document import Text
    from sapwood.spec.source import Source

    if not file.exists():
        raise UsageError(f"{file} does not exist. Give the path of a raw file, zip or folder.")
    path = file.resolve()
    source = Source.plain().model_copy(update={"table": table and Text(table)})
    export = open_export(path, path.parent, source)
    if table is None and len(export.tables) > 1 and (format == "table" or not export.main):
        listing = []
        for name, read_table in export.tables.items():
            try:
                one = read_table()
                listing.append([name, one.rows.num_rows, len(one.columns), ""])
            except DataError as error:
                listing.append([name, None, None, str(error)])
        print_rows(["table", "rows", "columns", "problem"], listing, format)
        print("Show one with --table NAME.", file=sys.stderr)
        return
    try:
        name = export.name(table, path.name)
    except DataError as error:
        raise UsageError(str(error)) from None
    shown = prepared(export.tables[name](), source, path.name)
    rows = shown.rows if positions else shown.rows.select(shown.columns)
    batches = (zip(*batch.to_pydict().values(), strict=True) for batch in rows.to_batches(10_000))
    print_rows(rows.column_names, (row for batch in batches for row in batch), format)
    if table is None and len(export.tables) > 1:
        print(f"This is {name}. Choose with --table from: {', '.join(export.tables)}.", file=sys.stderr)
    for rule, number in shown.excluded.items():
        print(f"Left out as {rule}: {count(number, 'row')}.", file=sys.stderr)
    for notice in shown.notices:
        print(notice, file=sys.stderr)
