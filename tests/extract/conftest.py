import zipfile
from dataclasses import dataclass

import pyarrow.parquet as pq
import pytest
import xlsxwriter

from sapwood.extract.stage import extract_source
from sapwood.rules.formats import iso_date_or_null
from sapwood.spec.model import parse
from sapwood.spec.source import Source
from sapwood.sql import connect, literal, scalar
from sapwood.store import read_description


@dataclass
class Extracted:
    rows: list[dict]
    notes: dict

    def __getitem__(self, column):
        return [row[column] for row in self.rows]

    def pick(self, *columns):
        return [tuple(row[column] for column in columns) for row in self.rows]

    @property
    def data(self):
        return [{name: value for name, value in row.items() if name[0] != "_"} for row in self.rows]

    @property
    def rules(self):
        return [notice["rule"] for notice in self.notes["notices"]]


@pytest.fixture(scope="session")
def duck():
    return connect()


@pytest.fixture
def raw(tmp_path):
    (tmp_path / "raw").mkdir()
    return tmp_path / "raw"


@pytest.fixture
def extract(duck, raw, tmp_path):
    """Extracts `file`, first writing `content` to it, and checks that every raw row is accounted for."""

    def run(file, content=None, *, root=raw, columns=(), **settings):
        if content is not None:
            (root / file).write_bytes(content.encode() if isinstance(content, str) else content)
        declared = columns if isinstance(columns, dict) else list(columns)
        source = parse(Source, {"file": file, "columns": declared, **settings}, None)
        target = tmp_path / "out.parquet"
        written = extract_source(duck, "test", source, root, target)
        table = pq.read_table(target)
        result = Extracted(table.to_pylist(), read_description(duck, target).notes)
        assert written == len(result.rows)
        assert {str(one.type) for one in table.schema if one.name != "_ROW"} == {"string"}
        assert not any("" in row.values() for row in result.rows)
        used = (
            len(set(result.pick("_FILE", "_SHEET", "_ROW"))) if "_COLUMN" in table.schema.names else written
        )
        assert used + sum(result.notes["excluded"].values()) == result.notes["raw_rows"]
        return result

    return run


@pytest.fixture
def iso(duck):
    """A collected date as the mappings get it."""
    return lambda text, *formats: scalar(duck, f"SELECT {iso_date_or_null(literal(text), formats)}")


@pytest.fixture
def zipped(raw):
    def write(name, members):
        with zipfile.ZipFile(raw / name, "w", zipfile.ZIP_DEFLATED) as archive:
            for member, content in members.items():
                archive.writestr(member, content)
        return name

    return write


@pytest.fixture
def workbook(raw):
    """A cell may be (value, number format); `then` can change the first sheet before it is saved."""

    def write(name, sheets, then=None, **options):
        with xlsxwriter.Workbook(raw / name, options) as book:
            for title, rows in sheets.items():
                sheet = book.add_worksheet(title)
                for row, cells in enumerate(rows):
                    for column, cell in enumerate(cells):
                        value, shown = cell if isinstance(cell, tuple) else (cell, "General")
                        if value is not None:
                            sheet.write(row, column, value, book.add_format({"num_format": shown}))
            if then:
                then(book.worksheets()[0])
        return name

    return write
