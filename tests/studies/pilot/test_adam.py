"""The pilot against pharmaverseadam, which admiral's templates made."""

import re
from dataclasses import replace
from datetime import date

import pandas as pd
import pyarrow.parquet as pq
import pytest

from projects import REPOSITORY, sapwood
from published import differing_cells, published

KEYS = {"adsl": [], "adae": ["AESEQ"], "adcm": ["CMSEQ"], "advs": ["ASEQ"], "adlb": ["ASEQ"]}
CUT = date(2013, 6, 30)


@pytest.mark.parametrize("name", KEYS)
def test_every_cell_equals_admirals(pilot, name):
    ours, theirs = pilot.read(f"adam/{name}"), published("pharmaverseadam", name)
    assert sorted(ours.columns) == sorted(theirs.columns)
    assert differing_cells(ours, theirs, ["USUBJID", *KEYS[name]]) == {}


def test_the_comparison_sees_a_changed_cell_of_each_type():
    theirs = published("pharmaverseadam", "adsl")
    ours = theirs.copy()
    changes = {"AGE": ours.AGE[0] * (1 + 1e-8), "SEX": None, "TRTSDT": date(2000, 1, 1), "TRTSDTM": pd.NaT}
    for column, value in changes.items():
        ours.loc[0, column] = value
    assert set(differing_cells(ours, theirs, ["USUBJID"])) == set(changes)


def test_the_mappings_name_no_subject_and_the_pipeline_never_reads_the_answers():
    files = [
        *(REPOSITORY / "mappings/pilot").rglob("*.*"),
        *(REPOSITORY / "pipeline").rglob("*.py"),
    ]
    assert [
        path for path in files if re.search(rb"\b7\d\d-1\d{3}\b|pharmaverseadam", path.read_bytes())
    ] == []


def test_the_examples_hold():
    outcome = sapwood("check", "pilot")
    assert outcome.status == 0, outcome.err


@pytest.fixture(scope="module")
def snapshot(pilot):
    pilot.run("--to", "adam", "--cut", CUT)
    return lambda file: pilot.read(f"cuts/{CUT}/{file}")


@pytest.mark.parametrize("name", KEYS)
def test_a_snapshot_has_the_subjects_screened_by_then_and_no_later_date(snapshot, name):
    subjects = published("pharmaversesdtm", "dm").query(f"DMDTC <= '{CUT}'").USUBJID
    frame = snapshot(f"adam/{name}")
    assert set(frame.USUBJID) == set(subjects) & set(frame.USUBJID if KEYS[name] else subjects)
    for column in frame.filter(regex="DT[CM]?$"):
        assert (frame[column].dropna().astype(str).str[:10] <= str(CUT)).all(), column


def test_events_in_a_snapshot_are_the_final_ones_that_had_begun(snapshot):
    ours = snapshot("adam/adae")
    final = published("pharmaverseadam", "adae").query("ASTDT <= @CUT and USUBJID in @ours.USUBJID")
    dosed = final.TRTSDT <= CUT
    columns = ["AESEQ", "ASTDT", "ASTDY", "TRTEMFL", "DOSEON", "LDOSEDTM"]
    assert len(ours) == len(final)
    assert differing_cells(ours[ours.TRTSDT.notna()], final[dosed], ["USUBJID", "AESEQ"], columns) == {}
    ended_later = ours.merge(final.query("AENDT > @CUT")[["USUBJID", "AESEQ"]])
    assert len(ended_later) > 0
    assert ended_later.AENDT.isna().all()
    assert set(ended_later.AEOUT) == {"NOT RECOVERED/NOT RESOLVED"}


def test_subjects_in_a_snapshot_stand_as_they_did_then(snapshot):
    both = snapshot("adam/adsl").merge(
        published("pharmaverseadam", "adsl"), on="USUBJID", suffixes=("", "_FINAL")
    )
    assert both.DTHFL.notna().equals(both.DTHDT_FINAL <= CUT)
    assert (both.SAFFL == "Y").equals(both.TRTSDT_FINAL <= CUT)
    assert (both.EOSSTT == "ONGOING").equals((both.EOSDT_FINAL > CUT) | (both.SCRFDT_FINAL > CUT))
    assert both.TRTEDT[both.TRTEDT_FINAL > CUT].isna().all()


def test_building_a_range_of_subjects_at_a_time_changes_nothing(pilot, tmp_path, monkeypatch):
    monkeypatch.setattr("sapwood.derive.parts.SOURCE_ROWS_A_PART", 25_000)
    in_parts = replace(pilot, out=tmp_path)
    in_parts.run("--to", "adam")
    assert pq.read_metadata(tmp_path / "adam/adlb.parquet").num_row_groups == 3
    for file in ("sdtm/lb", "adam/adlb", "adam/advs", "findings", "accounting"):
        pd.testing.assert_frame_equal(in_parts.read(file), pilot.read(file))
