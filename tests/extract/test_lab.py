import pytest

from sapwood.errors import DataError

HEADER = "SENT,SUBJID,ACCSNNUM,TEST,LBDTM,RES\n"
COLUMNS = {
    **dict.fromkeys(["SUBJID", "ACCSNNUM", "TEST", "RES", "RES__PREVIOUS", "_REPLACES"], "text"),
    "LBDTM": {"type": "date", "format": ["DD-MM-YYYY hh:mm", "DD-MM-YYYY"]},
}
LAB = {"columns": COLUMNS, "keys": ["ACCSNNUM", "TEST"], "subject": "SUBJID"}
RETESTS = {"same": ["SUBJID", "TEST"], "latest": "LBDTM"}


@pytest.fixture
def deliver(raw):
    def write(*deliveries):
        for number, rows in enumerate(deliveries, start=9):
            (raw / f"lab_{number}.csv").write_text(HEADER + "".join(f"{number},{row}\n" for row in rows))
        return "lab_*.csv"

    return write


def test_a_cumulative_transfer_replaces_the_last_and_says_what_changed(extract, deliver):
    first = ["1,A,ALT,01-03-2021,30", "1,A,AST,01-03-2021,20", "2,B,ALT,01-03-2021,50"]
    second = ["1,A,ALT,01-03-2021,30", "1,A,AST,01-03-2021,22", "3,C,ALT,02-03-2021,10"]
    result = extract(deliver(first, second), deliveries="cumulative", **LAB)
    assert result.pick("RES", "RES__PREVIOUS", "_REPLACES") == [
        ("30", None, None),
        ("22", "20", "lab_9.csv, row 3"),
        ("10", None, None),
    ]
    assert result.notes["excluded"] == {"sent again": 1, "corrected": 1, "withdrawn": 1}
    corrected, withdrawn = result.notes["notices"]
    assert corrected == {
        **{"rule": "corrected", "message": "Replaced by lab_10.csv, row 3: RES 20 became 22."},
        **{"file": "lab_9.csv", "sheet": None, "row": 3, "column": "RES", "value": "20", "subject": "1"},
    }
    assert (withdrawn["rule"], withdrawn["subject"], withdrawn["row"]) == ("withdrawn", "2", 4)


def test_a_result_that_was_changed_back_names_what_it_replaced(extract, deliver):
    pattern = deliver(*([f"1,A,ALT,01-03-2021,{value}"] for value in (30, 99, 30)))
    assert extract(pattern, deliveries="incremental", **LAB).pick("RES", "RES__PREVIOUS") == [("30", "99")]


def test_incremental_transfers_add_up_and_a_row_with_no_key_is_never_replaced(extract, deliver):
    first = ["1,A,ALT,01-03-2021,30", "1,A,AST,01-03-2021,20", "2,,ALT,01-03-2021,5"]
    result = extract(
        deliver(first, ["1,A,AST,01-03-2021,22", "3,,ALT,01-03-2021,6"]), deliveries="incremental", **LAB
    )
    assert (result["RES"], result.rules) == (["30", "5", "22", "6"], ["corrected"])


def test_a_correction_can_withdraw_a_result(extract, deliver):
    pattern = deliver(["1,A,ALT,01-03-2021,30"], ["1,A,ALT,01-03-2021,DELETE"])
    result = extract(pattern, deliveries="incremental", exclude={"deleted": {"RES": "DELETE"}}, **LAB)
    assert (result.rows, result.notes["excluded"]) == ([], {"corrected": 1, "deleted": 1})


def test_a_retest_stands_even_if_the_first_test_is_corrected_later(extract, deliver):
    pattern = deliver(["1,B,K,01-04-2021,4.1", "1,A,K,30-03-2021,7.9"], ["1,A,K,30-03-2021,7.8"])
    result = extract(pattern, deliveries="incremental", retests=RETESTS, **LAB)
    assert (result.pick("RES", "RES__PREVIOUS"), result.rules) == (
        [("4.1", "7.8")],
        ["corrected", "retested"],
    )


@pytest.mark.parametrize("other", ["01-03-2021 08:00", "01-03-2021", "", "soon", "UN-03-2021"])
def test_results_that_cannot_be_ordered_both_stay(extract, deliver, other):
    result = extract(deliver(["1,A,K,01-03-2021 08:00,7.9", f"1,B,K,{other},4.1"]), retests=RETESTS, **LAB)
    assert result["RES"] == ["7.9", "4.1"]


def test_all_deliveries_are_stacked_whatever_their_columns(extract, raw):
    (raw / "north.csv").write_text("ID,Unit\n1,g\n")
    (raw / "south.csv").write_text("unit,id,Note\nmg,2,x\n")
    result = extract("*.csv", deliveries="all", columns=["ID"])
    assert result.pick("ID", "unit", "Note", "_FILE") == [
        ("1", "g", None, "north.csv"),
        ("2", "mg", "x", "south.csv"),
    ]


@pytest.mark.parametrize(
    ("earlier", "later", "settings"),
    [
        ("9", "10", {}),
        ("z_2020-12-31", "a_2021-01-01", {}),
        ("20210304090000", "20210304100000", {}),
        ("20210304_2", "20210304_10", {}),
        ("31JAN2021", "01Feb2021", {}),
        ("31-01-2021", "01-02-2021", {"name_date": "DD-MM-YYYY"}),
    ],
)
def test_the_latest_delivery_is_told_by_its_name(extract, raw, earlier, later, settings):
    for name in (later, earlier):
        (raw / f"lab_{name}.csv").write_text("A\n1\n")
    assert extract("lab_*", deliveries="latest", **settings)["_FILE"] == [f"lab_{later}.csv"]


@pytest.mark.parametrize(
    "names",
    [("03-04-2021", "04-03-2021"), ("jan", "feb"), ("31012021", "01022021"), ("20012021", "20022020")],
)
def test_an_unclear_order_is_not_guessed(extract, raw, names):
    for name in names:
        (raw / f"lab_{name}.csv").write_text("A\n1\n")
    with pytest.raises(DataError, match="do not show which is later"):
        extract("lab_*", deliveries="latest")
    with pytest.raises(DataError, match=r"matches 2 files.*Set `deliveries`"):
        extract("lab_*")
