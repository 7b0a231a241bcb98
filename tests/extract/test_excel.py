import pytest

from sapwood.errors import DataError


@pytest.mark.parametrize(("date_1904", "expected"), [(False, "2026-01-15"), (True, "2030-01-16")])
@pytest.mark.parametrize("cell", [(46037, "dd/mm/yyyy"), 46037])
def test_a_date_follows_the_workbooks_date_system(extract, workbook, iso, cell, date_1904, expected):
    file = workbook("a.xlsx", {"Lab": [["ID", "DAY"], [46037, cell]]}, date_1904=date_1904)
    result = extract(file, columns={"DAY": {"type": "date", "format": "MM/DD/YYYY"}})
    assert (result["ID"], iso(result["DAY"][0], "MM/DD/YYYY")) == (["46037"], expected)


def test_midnight_is_kept_where_the_format_has_a_time(extract, workbook):
    rows = [["ID", "AT"], [1, (46037, "dd-mm-yyyy hh:mm")], [2, (46037 + 1 / 3, "dd-mm-yyyy hh:mm")]]
    result = extract(
        workbook("a.xlsx", {"Lab": rows}), columns={"AT": {"type": "date", "format": "DD-MM-YYYY hh:mm"}}
    )
    assert result["AT"] == ["2026-01-15T00:00", "2026-01-15T08:00"]


def test_cells_become_exact_text_at_their_position(extract, workbook):
    rows = [
        [None, "Local lab"],
        [],
        [None, "ID", "N", "T", "OK"],
        [None, "007", 1.23e-7, (0.5, "hh:mm"), True],
    ]
    result = extract(workbook("a.xlsx", {"Empty": [], "May": rows}))
    assert result.rows == [
        {
            "ID": "007",
            "N": "1.23e-07",
            "T": "12:00",
            "OK": "TRUE",
            "_FILE": "a.xlsx",
            "_SHEET": "May",
            "_ROW": 4,
        }
    ]


def test_a_number_cell_is_not_read_by_the_decimal_mark_of_text(extract, workbook):
    file = workbook("a.xlsx", {"Lab": [["ID", "X"], [1, 1.234], [2, "1.234"], [3, "1,5"]]})
    assert extract(file, columns={"X": "number"}, decimal=",", thousands=".")["X"] == ["1.234", "1234", "1.5"]


def test_an_error_cell_does_not_pass_for_a_blank(extract, workbook):
    file = workbook(
        "a.xlsx",
        {"R&D": [["ID", "X"], [1]]},
        lambda sheet: sheet.write_formula(1, 1, "=1/0", None, "#DIV/0!"),
    )
    assert extract(file)["X"] == ["#DIV/0!"]


def test_a_merged_subject_stands_on_each_of_its_rows(extract, workbook):
    rows = [["ID", "TEST"], [None, "ALT"], [None, "AST"], [None, "K"]]
    file = workbook("a.xlsx", {"Lab": rows}, lambda sheet: sheet.merge_range(1, 0, 2, 0, "S1"))
    assert extract(file)["ID"] == ["S1", "S1", None]


def test_a_value_beyond_the_headers_is_kept_and_noticed(extract, workbook):
    result = extract(workbook("a.xlsx", {"Lab": [["ID", "X"], [1, 2], [3, None, 4]]}))
    assert (result["column_3"], result.rules) == ([None, "4"], ["no-header"])


def test_a_sheet_is_chosen_by_name_never_by_position(extract, workbook):
    file = workbook("a.xlsx", {"Adverse events": [["A"], [1]], "Vitals": [["B"], [2]]})
    assert extract(file, table="vitals")["B"] == ["2"]
    with pytest.raises(DataError, match=r"several tables.*Adverse events, Vitals"):
        extract(file)
    with pytest.raises(DataError, match="Did you mean Vitals"):
        extract(file, table="Vital")


def test_a_damaged_or_vast_workbook_is_refused(extract, workbook, raw):
    file = workbook("a.xlsx", {"Lab": [["A"]]}, lambda sheet: sheet.write(100_000, 16_000, "x"))
    with pytest.raises(DataError, match="sheet Lab spans 100,001 rows"):
        extract(file)
    with pytest.raises(DataError, match="damaged or cut off"):
        extract(file, (raw / file).read_bytes()[:-200])


def test_a_cover_sheet_is_passed_over(extract, workbook):
    file = workbook("a.xlsx", {"Read me": [["Sent in May"]], "Lab": [["ID", "X"], [1, "not\u00a0done"]]})
    assert extract(file, columns=["ID", "X"]).pick("X", "_SHEET") == [("not done", "Lab")]
