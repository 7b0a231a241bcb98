"""Writers that give the same bytes on every run."""

import csv
import io
import zipfile
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from pathlib import Path

import xlsxwriter

Rows = Iterable[Sequence[object]]
EXPORTED = datetime(2024, 1, 15, 9, 30)


def delimited(rows: Rows, encoding: str = "utf-8-sig") -> bytes:
    text = io.StringIO()
    csv.writer(text, delimiter=";", lineterminator="\n").writerows(rows)
    return text.getvalue().encode(encoding)


def placed(path: Path) -> Path:
    path.parent.mkdir(parents=True, exist_ok=True)
    return path


def write_zip(path: Path, members: Mapping[str, Rows]) -> None:
    with zipfile.ZipFile(placed(path), "w") as archive:
        for name, rows in members.items():
            archive.writestr(zipfile.ZipInfo(name, EXPORTED.timetuple()[:6]), delimited(rows))


def write_workbook(path: Path, sheet_name: str, rows: Rows) -> None:
    with xlsxwriter.Workbook(placed(path), {"in_memory": True}) as book:
        book.set_properties({"created": EXPORTED, "comments": "Simulated data"})
        sheet = book.add_worksheet(sheet_name)
        for index, row in enumerate(rows):
            sheet.write_row(index, 0, row)
