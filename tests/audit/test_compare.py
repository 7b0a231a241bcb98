import csv
import io
from datetime import date, datetime, time
from decimal import Decimal

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pyreadstat
import pytest

from projects import sapwood
from sapwood.audit.compare import keyed_diff
from sapwood.sql import connect
from sapwood.store import Description, write_parquet


@pytest.fixture
def write(tmp_path):
    """Columns as a Parquet file, or text as it is."""

    def written(name, content):
        path = tmp_path / name
        path.parent.mkdir(exist_ok=True)
        if isinstance(content, str):
            path.write_text(content, encoding="utf-8")
        else:
            pq.write_table(pa.table(content), path)
        return path

    return written


def differences(a, b, *options):
    outcome = sapwood("compare", a, b, "--format", "csv", *options)
    header, *rows = csv.reader(io.StringIO(outcome.out))
    assert header == ["DATASET", "DIFFERENCE", "KEY", "COLUMN", "A", "B"]
    assert outcome.status == (1 if rows else 0), outcome.err
    return [tuple(row[1:]) for row in rows]


def test_rows_columns_types_and_cells(write):
    a = write("a.parquet", {"ID": ["1", "2", None], "X": [1, 2, 3], "T": [1, 2, 3], "OURS": [1, 1, 1]})
    b = write(
        "b.parquet",
        {"id": [None, "4", "1"], "X": [None, 4.0, 1.0], "T": ["3", "4", "1"], "THEIRS": ["a"] * 3},
    )
    assert differences(a, b, "--keys", "id") == [
        ("column only in A", "", "OURS", "integer", ""),
        ("column only in B", "", "THEIRS", "", "text"),
        ("type", "", "T", "integer", "text"),
        ("row only in A", "ID=2", "", "", ""),
        ("row only in B", "ID=4", "", "", ""),
        ("value", "ID=", "X", "3", ""),
    ]


def test_stored_keys_and_labels(tmp_path):
    with connect() as connection:
        for name, order, label in (("a", "ASC", "Value"), ("b", "DESC", "Result")):
            query = f"SELECT range AS ID, 1 AS X FROM range(3) ORDER BY ID {order}"
            write_parquet(
                connection,
                query,
                tmp_path / f"{name}.parquet",
                Description(label, ["ID"], {"ID": "Key", "X": label}),
            )
    assert differences(tmp_path / "a.parquet", tmp_path / "b.parquet") == [
        ("label", "", "X", "Value", "Result"),
    ]
    assert (
        "labelled 'Value' and 'Result'"
        in sapwood("compare", tmp_path / "a.parquet", tmp_path / "b.parquet").err
    )


def test_with_no_keys_rows_are_matched_by_position(write):
    a, b = write("a.csv", "X\na\nb\n"), write("b.csv", "X\na\nc\nb\n")
    assert differences(a, b) == [("row only in B", "row 3", "", "", ""), ("value", "row 2", "X", "b", "c")]
    assert "matched by position" in sapwood("compare", a, b).err


def test_duplicate_keys_are_reported_and_still_compared(write):
    a, b = write("a.csv", "K,X\n1,a\n1,b\n2,c\n2,c\n"), write("b.csv", "K,X\n1,z\n1,a\n2,c\n")
    assert differences(a, b, "--keys", "K") == [
        ("duplicate key", "K=1", "", "2", "2"),
        ("duplicate key", "K=2", "", "2", "1"),
        ("row only in A", "K=2", "", "", ""),
        ("value", "K=1", "X", "b", "z"),
    ]


@pytest.mark.parametrize(
    ("value", "same", "other"),
    [
        (1, "1.0", "1.4"),
        (2**53 + 1, "9007199254740993", "9007199254740992"),
        (1000.0, "1e3", "1_000"),
        (1.23e-7, "0.000000123", "0"),
        (0.1 + 0.2, "0.30000000000000004", "0.3"),
        (Decimal("0.10"), ".1", "0.11"),
        (date(2021, 3, 10), "2021-03-10", "2021-03-10T08:00"),
        (date(2021, 3, 10), "10MAR2021", "2021-03"),
        (datetime(2021, 3, 10, 8), "2021-03-10 08:00:00", "2021-03-10T08:00:00.5"),
        (time(8, 30), "8:30", "08:30:01"),
        (True, "TRUE", "0"),
        ("007", "007", "7"),
        ("NA", "NA", ""),
        (" a\u00a0b", " a\u00a0b", "a b"),
        (pa.scalar(None, pa.float64()), "NA", "0"),
        (pa.scalar(None, pa.string()), "", "NA"),
    ],
)
def test_csv_is_read_as_the_other_sides_type(write, value, same, other):
    a = write("a.parquet", {"K": [1, 2], "X": pa.array([value, value])})
    assert differences(a, write("same.csv", f"K,X\n2,{same}\n1,{same}"), "--keys", "K") == []
    assert [row[:3] for row in differences(write("other.csv", f"K;X\n1;{same}\n2;{other}\n"), a)] == [
        ("value", "row 2", "X")
    ]


def test_large_integers_are_not_rounded_to_match_a_double(write):
    a, b = write("a.parquet", {"X": [2**53 + 1]}), write("b.parquet", {"X": [float(2**53)]})
    assert differences(a, b) == [("value", "row 1", "X", "9007199254740993", "9007199254740992")]


def test_the_tolerance_is_absolute_and_spares_no_missing_value(write):
    a = write("a.parquet", {"X": [1.0, 1.0, 0.0, 1.0, float("inf")]})
    b = write("b.parquet", {"X": [1.1, 1.11, None, float("nan"), float("inf")]})
    assert [row[1] for row in differences(a, b, "--tolerance", "0.1")] == ["row 2", "row 3", "row 4"]
    a, b = write("a.csv", "X\n1.0\n007\n"), write("b.csv", "X\n1\n7\n")
    assert [row[1] for row in differences(a, b)] == ["row 1", "row 2"]
    assert [row[1] for row in differences(a, b, "--tolerance", "0")] == ["row 2"]


def test_what_xpt_cannot_hold_is_no_difference(tmp_path):
    label = "A label that is longer than XPT's forty bytes"
    with connect() as connection:
        query = "SELECT 0 AS N, DATE '2021-03-10' AS D, NULL::VARCHAR AS T, true AS B"
        write_parquet(connection, query, tmp_path / "a.parquet", Description(labels={"N": label}))
    frame = pd.DataFrame({"N": [0.0], "D": [date(2021, 3, 10)], "T": [""], "B": [1.0]})
    for name, held in (("cut", label[:40]), ("other", label[:20])):
        pyreadstat.write_xport(
            frame, tmp_path / f"{name}.xpt", column_labels={"N": held}, file_format_version=5
        )
    assert differences(tmp_path / "a.parquet", tmp_path / "cut.xpt") == []
    assert differences(tmp_path / "a.parquet", tmp_path / "other.xpt") == [
        ("label", "", "N", label, label[:20])
    ]


def test_folders_are_paired_by_name(write, tmp_path):
    write("a/DM.csv", "X\n1\n")
    write("b/dm.parquet", {"X": [2]})
    write("a/manifest.json", '{"outputs": {}}')
    only = write("b/ae.csv", "X\n1\n")
    assert differences(tmp_path / "a", tmp_path / "b") == [
        ("dataset only in B", "", "", "", str(only)),
        ("value", "row 1", "X", "1", "2"),
    ]
    assert differences(only, tmp_path / "b") == []


def test_the_table_is_bounded_and_gives_the_totals(write):
    outcome = sapwood(
        "compare", write("a.parquet", {"X": range(30)}), write("b.parquet", {"X": range(2, 32)})
    )
    assert outcome.out.count("value") == 10
    assert "X: 30 values, by up to 2 (the first 10 are listed)" in outcome.err


@pytest.mark.parametrize(
    ("name", "content", "options", "message"),
    [
        ("b.csv", "USUBJID\n1\n", ["--keys", "USUBJD"], "Did you mean USUBJID?"),
        ("b.csv", "USUBJID\n1\n", ["--tolerance", "-1"], "0 or more"),
        ("b.csv", "USUBJID,X\n1\n", [], "b.csv is not a header with rows of its width"),
        ("b.csv", "X,x\n1,2\n", [], "more than one column named X"),
        ("b.csv", "", [], "b.csv"),
        ("b.parquet", "PAR1 and no more", [], "cannot be read as Parquet"),
        ("b.xpt", "USUBJID\n1\n", [], "is not Parquet, XPT"),
    ],
)
def test_a_wrong_call_has_status_2(write, name, content, options, message):
    outcome = sapwood("compare", write("a.csv", "USUBJID\n1\n"), write(name, content), *options)
    assert outcome.status == 2
    assert message in outcome.err


@pytest.mark.parametrize("form", ["json", "ndjson", "dsjc"])
def test_cdiscs_own_forms_of_one_dataset_are_equal(real_files, form):
    assert differences(real_files / "dataset_json/adsl.xpt", real_files / f"dataset_json/adsl.{form}") == []


def test_keyed_diff_of_two_relations():
    with connect() as connection:
        diff = keyed_diff(
            connection,
            "(FROM (VALUES (1, 'a'), (2, 'b')) t(K, X))",
            "(FROM (VALUES (2, 'c'), (3, 'd')) t(K, X))",
            ["K"],
        )
        assert [list(diff.fetch(query)) for query in (diff.only("a"), diff.only("b"), diff.cells("X"))] == [
            [(1,)],
            [(3,)],
            [(2, "b", "c")],
        ]
        assert diff.changes() == {"X": 1}
