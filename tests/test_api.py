import subprocess
import sys

import pandas as pd
import pytest

import sapwood
from projects import Project
from sapwood.errors import DataError, UsageError


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("api"))
    project.mapping("study.yaml", "settings: {adult: 18}", append=True)
    project.mapping("rules.sql", "CREATE MACRO is_adult(age) AS age >= adult();")
    project.domain("dm", "USUBJID,AGE,RFICDTC\n007,30,2021-03-01\nNA,,2021-05-01", "cut: RFICDTC")
    project.mapping(
        "adam/adsl.yaml",
        "from: sdtm.dm\ncopy: all\nkeys: USUBJID\nvariables:\n  RFICDT: complete_date(RFICDTC)\n"
        "  MONTHS: {sql: AGE * 12, type: integer, label: Age in Months}",
    )
    outcome = sapwood.run_study("trial", project=project.folder, to="adam")
    assert outcome.rows == {"adam/adsl.parquet": 2, "sdtm/dm.parquet": 2}
    return project.folder


def test_a_dataset_keeps_its_labels_and_types(built):
    adsl = sapwood.load_dataset("trial", "ADSL", project=str(built))
    assert adsl.USUBJID.tolist() == ["007", "NA"]
    assert (str(adsl.MONTHS.dtype), adsl.MONTHS.tolist()) == ("Int64", [360, pd.NA])
    assert adsl.RFICDT.dt.month.tolist() == [3, 5]
    assert (adsl.attrs["keys"], adsl.attrs["labels"]["MONTHS"]) == (["USUBJID"], "Age in Months")
    assert sapwood.load_dataset("trial", "dm", project=built).AGE[0] == 30
    assert sapwood.load_dataset("trial", "raw.dm", project=built).AGE[0] == "30"


def test_a_cut_is_built_and_read_apart(built):
    with pytest.raises(UsageError, match="not been built for the cut 2021-04-01"):
        sapwood.load_dataset("trial", "adsl", project=built, cut="2021-04-01")
    sapwood.run_study("trial", project=built, to="adam", cut="2021-04-01")
    assert sapwood.load_dataset("trial", "adsl", project=built, cut="2021-04-01").USUBJID.tolist() == ["007"]
    assert sapwood.query(
        "select sum(MONTHS) as S, count(*) as N from adam.adsl", "trial", project=built
    ).to_dict("list") == {"S": [360], "N": [2]}


def test_a_wrong_name_gets_a_suggestion(built):
    with pytest.raises(UsageError, match=r"Did you mean adam\.adsl"):
        sapwood.load_dataset("trial", "adam.adls", project=built)
    with pytest.raises(UsageError, match="Did you mean trial"):
        sapwood.run_study("trail", project=built)


def test_a_rule_keeps_the_frames_index_and_order():
    frame = pd.DataFrame(
        {"DAY": pd.to_datetime(["2021-03-09", None, "2021-03-10"]), "NONE": None}, index=[7, 7, 2]
    )
    days = sapwood.apply_rule(frame, "study_day(DAY, date '2021-03-10')")
    assert (days.index.tolist(), days.tolist()) == ([7, 7, 2], [-1, pd.NA, 1])
    assert sapwood.apply_rule(frame, "study_day(DAY, NONE)").isna().all()
    assert sapwood.apply_rule(frame[:0], "study_day(DAY, DAY)").empty


def test_a_date_is_compared_by_the_day_and_a_datetime_by_the_clock():
    midnight, morning = pd.Timestamp("2021-03-10"), pd.Timestamp("2021-03-10 09:00")
    frame = pd.DataFrame({"ASTDT": [midnight], "ASTDTM": [midnight], "TRTSDTM": [morning]})
    assert sapwood.apply_rule(frame, "is_emergent(ASTDT, NULL, TRTSDTM)").tolist() == [True]
    assert sapwood.apply_rule(frame, "is_emergent(ASTDTM, NULL, TRTSDTM)").tolist() == [False]


def test_a_studys_own_rule_and_the_faults(built):
    frame = pd.DataFrame({"AGE": [17, 18], "TEXT": ["1", "x"]})
    assert sapwood.apply_rule(frame, "is_adult(AGE)", study="trial", project=built).tolist() == [False, True]
    with pytest.raises(UsageError, match="is_adult"):
        sapwood.apply_rule(frame, "is_adult(AGE)")
    with pytest.raises(DataError, match="x"):
        sapwood.apply_rule(frame, "to_number(TEXT)")
    with pytest.raises(UsageError, match="one value for each row"):
        sapwood.apply_rule(frame, "unnest([1, 2])")


def test_importing_loads_no_heavy_library():
    code = (
        "import sys, sapwood; print(sorted({'duckdb', 'pandas', 'pyarrow', 'pydantic'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "[]\n"
