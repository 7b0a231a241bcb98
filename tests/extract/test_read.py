import pytest

from sapwood.cli.read import read
from sapwood.errors import UsageError


def test_rows_go_to_standard_output_and_notices_to_standard_error(raw, capsys):
    (raw / "a.csv").write_bytes(b"Title\nID;UNIT\n007;\xb5g\n")
    read(raw / "a.csv", None, "csv")
    printed = capsys.readouterr()
    assert printed.out == "ID,UNIT\n007,µg\n"
    assert "a.csv, row 3: The file is not UTF-8" in printed.err
    read(raw / "a.csv", None, "csv", positions=True)
    assert capsys.readouterr().out.splitlines()[1] == "007,µg,a.csv,,3"


def test_several_tables_are_listed_and_one_can_be_chosen(raw, zipped, capsys):
    file = raw / zipped("a.zip", {"ae.csv": "A,B\n1,2\n", "vs.csv": "A,B\n1\n"})
    read(file, None, "csv")
    listing = capsys.readouterr().out.splitlines()
    assert listing[1] == "ae,1,2,"
    assert "vs.csv, row 2 has 1 cell" in listing[2]
    read(file, "AE", "csv")
    assert capsys.readouterr().out == "A,B\n1,2\n"
    with pytest.raises(UsageError, match="has no table dm"):
        read(file, "dm", "csv")


def test_csv_gives_the_main_table(real_files, capsys):
    read(real_files / "qpcr/appbio_quantstudio_example04.txt", None, "csv")
    printed = capsys.readouterr()
    assert printed.out.startswith("Well,Well Position,Omit")
    assert "This is Results" in printed.err
