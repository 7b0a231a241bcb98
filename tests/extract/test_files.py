import pytest

from sapwood.errors import DataError
from sapwood.extract import files
from sapwood.extract.stage import source_files
from sapwood.spec.source import Source

CSV = "A,B\n1,2\n"


def test_a_member_is_chosen_by_name_and_named_in_its_position(extract, zipped):
    file = zipped("a.zip", {"x/lab_0304.csv": CSV, "broken.csv": 'A,B\n"', "__MACOSX/x/._lab_0304.csv": "\0"})
    assert extract(file, table="lab_*.csv").pick("A", "_FILE") == [("1", "a.zip/x/lab_0304.csv")]


def test_a_sheet_of_a_member_is_reached_through_it(extract, zipped, workbook, raw):
    book = (raw / workbook("b.xlsx", {"One": [["A"], [1]], "Two": [["A"], [2]]})).read_bytes()
    result = extract(zipped("a.zip", {"b.xlsx": book, "c.csv": CSV}), table="b/Two")
    assert result.pick("A", "_FILE", "_SHEET") == [("2", "a.zip/b.xlsx", "Two")]


@pytest.mark.parametrize("member", ["../a.csv", "/a.csv", "x\\..\\..\\a.csv", "C:/a.csv"])
def test_a_member_outside_the_zip_is_refused(extract, zipped, member):
    with pytest.raises(DataError, match="a path outside the zip"):
        extract(zipped("a.zip", {member: CSV}))


def test_zips_nest_three_deep_and_no_deeper(extract, zipped, raw):
    zipped("1.zip", {"a.csv": CSV})
    for depth in (2, 3, 4):
        zipped(f"{depth}.zip", {f"{depth - 1}.zip": (raw / f"{depth - 1}.zip").read_bytes()})
    assert extract("3.zip")["_FILE"] == ["3.zip/2.zip/1.zip/a.csv"]
    with pytest.raises(DataError, match="nested more than 3 deep"):
        extract("4.zip")


@pytest.mark.parametrize(
    ("limit", "value"), [("MAX_UNPACKED_BYTES", 9000), ("MAX_MEMBERS", 1), ("MAX_FILE_BYTES", 4000)]
)
def test_a_zip_that_unpacks_to_too_much_is_refused(extract, zipped, monkeypatch, limit, value):
    monkeypatch.setattr(files, limit, value)
    with pytest.raises(DataError, match=r"limit.*in parts"):
        extract(zipped("a.zip", {"a.csv": "A\n" * 2500, "b.csv": "A\n" * 2500}))


def test_a_file_over_the_limit_is_refused_unread(extract, raw):
    with (raw / "a.csv").open("wb") as file:
        file.truncate(2 * 1024**3)
    with pytest.raises(DataError, match="has 2,147,483,648 bytes"):
        extract("a.csv")


def test_a_damaged_zip_is_refused(extract, zipped, raw):
    whole = (raw / zipped("a.zip", {"a.csv": CSV * 50})).read_bytes()
    for content in (whole[:-30], whole[:40] + b"\xff\xff" + whole[42:]):
        with pytest.raises(DataError, match="damaged or cut off"):
            extract("a.zip", content)


def test_source_files_are_those_that_are_read(raw):
    for name in ("x_1.csv", "x_2.csv", "~$x_3.csv", "dictionary.csv", "other.csv"):
        (raw / name).write_text(CSV)
    source = Source(file="*x_*.csv", columns={}, deliveries="latest")
    assert source_files("lab", source, raw) == [raw / "x_2.csv", raw / "dictionary.csv"]
    with pytest.raises(DataError, match=r"Source lab: .*others\.csv is missing\. Did you mean other\.csv"):
        source_files("lab", Source(file="others.csv", columns={}), raw)
