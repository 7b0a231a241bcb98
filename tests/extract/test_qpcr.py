import pytest

from sapwood.errors import DataError

COLUMNS = {"Sample": "text", "Cq": "number", "Quantity": "number", "Instrument Name": "text"}
RUN = (
    "* Instrument Name = Q7\n\n[Results]\n"
    "Well\tSample Name\tCT\tQuantity\tNote\n1\tS1\t27.102\t5,720\n2\tNTC\tUndetermined\n"
)


def test_quantstudio_text(extract, real_files):
    file = "qpcr/appbio_quantstudio_example04.txt"
    assert extract(file, root=real_files, columns=COLUMNS).pick(*COLUMNS, "_ROW")[0] == (
        "5K",
        "27.102",
        "5720.562",
        "278880031",
        379,
    )
    assert extract(file, root=real_files, table="Amplification Data")["Rn"][0] == "0.522"
    assert ("Chemistry", "TAQMAN") in extract(file, root=real_files, table="run").pick("Setting", "Value")


def test_quantstudio_excel(extract, real_files):
    result = extract("qpcr/design*.xlsx", root=real_files, columns={"Sample Name": "text", "CT": "number"})
    assert (len(result.rows), result.pick("Sample Name", "CT", "_ROW")[0]) == (
        96,
        ("5K", "27.101834459407705", 26),
    )


def test_bio_rad(extract, real_files):
    first = extract("qpcr/cfxmaestro_example01.csv", root=real_files, columns=COLUMNS).rows[0]
    assert (first["Well"], first["Cq"], first["Quantity"]) == ("A01", "21.1877528266099", None)


def test_undetermined_stays_text_or_becomes_the_reason(extract):
    assert extract("a.txt", RUN)["CT"] == ["27.102", "Undetermined"]
    assert extract("a.txt", columns=COLUMNS).pick("Cq", "Cq__MISSING", "Quantity") == [
        ("27.102", None, "5720"),
        (None, "Undetermined", None),
    ]


def test_the_cycle_column_gives_the_decimal_mark(extract):
    assert extract("a.txt", RUN.replace("27.102", "27,102"), columns=COLUMNS).pick("Cq", "Quantity")[0] == (
        "27.102",
        "5.720",
    )


def test_a_run_cut_off_before_its_result_is_refused(extract):
    with pytest.raises(DataError, match="row 7 is cut off"):
        extract("a.txt", RUN + "3\tS2")


def test_lightcycler_and_settings_below_a_sheet(extract, workbook):
    content = "Experiment: run 4\nInclude\tPos\tName\tCp\nTrue\tA1\tS1\t21.5\nTrue\tA2\tS2\t\n"
    assert extract("a.txt", content, columns=COLUMNS).pick("Sample", "Cq") == [("S1", "21.5"), ("S2", None)]
    rows = [
        ["Block", "96"],
        [],
        ["Well", "Sample Name", "Cт"],
        [1, "S1", 21.5],
        [],
        ["Analysis Type", "Singleplex"],
    ]
    result = extract(workbook("a.xlsx", {"Results": rows}), columns=COLUMNS)
    assert (result["Cq"], result.notes["excluded"]) == (["21.5"], {"footer": 1})
