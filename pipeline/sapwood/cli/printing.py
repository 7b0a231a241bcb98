"""Rows on standard output."""

import csv
import sys
from collections.abc import Iterable, Sequence
from datetime import datetime

from sapwood.errors import count


def print_rows(columns: list[str], rows: Iterable[Sequence[object]], format: str) -> None:
    """Print every row, as CSV or as a table of aligned columns. Null is blank in both."""
    cells = ([_shown(value) for value in row] for row in rows)
    if format == "csv":
        writer = csv.writer(sys.stdout, lineterminator="\n")
        writer.writerow(columns)
        writer.writerows(cells)
        return
    lines = [[_printable(cell) for cell in row] for row in [columns, *cells]]
    widths = [max(len(line[index]) for line in lines) for index in range(len(columns))]
    lines.insert(1, ["-" * width for width in widths])
    for line in lines:
        print("  ".join(cell.ljust(width) for cell, width in zip(line, widths, strict=True)).rstrip())
    sys.stdout.flush()
    print(count(len(lines) - 2, "row"), file=sys.stderr)


def _shown(value: object) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, datetime):
        return value.isoformat(sep=" ")
    return "" if value is None else str(value)


def _printable(cell: str) -> str:
    """Line breaks and terminal control codes in the data are shown, not obeyed."""
    return cell if cell.isprintable() else "".join(c if c.isprintable() else repr(c)[1:-1] for c in cell)
