"""Early in a trial there is little or nothing to analyse, and every stage must still succeed."""

from dataclasses import replace

import pyarrow.compute as pc
import pyarrow.parquet as pq

DATASETS = ("adsl", "adae", "adcm", "advs", "adlb")


def early(pilot, folder, emptied=()):
    """One small site's data, with no rows in the domains that are `emptied`."""
    study = replace(pilot, raw=folder / "raw", out=folder / "out")
    study.raw.mkdir()
    for path in pilot.raw.glob("*.parquet"):
        rows = pq.read_table(path)
        rows = rows.filter(pc.starts_with(rows["USUBJID"], "01-706-"))
        pq.write_table(rows[:0] if path.stem in emptied else rows, study.raw / path.name)
    return study


def assert_same_columns(pilot, folder):
    for name in DATASETS:
        schema = pq.read_schema(folder / f"adam/{name}.parquet")
        assert schema.equals(pq.read_schema(pilot.out / f"adam/{name}.parquet"))
    assert (folder / "report/index.html").is_file()


def test_empty_domains_and_nobody_dosed(pilot, tmp_path):
    study = early(pilot, tmp_path, emptied=("ex", "ae", "lb"))
    study.run()
    assert_same_columns(pilot, study.out)
    assert list(study.read("adam/adsl").SAFFL) == ["N"] * len(pq.read_table(study.raw / "dm.parquet"))
    assert study.read("adam/adae").empty
    assert study.read("adam/adlb").empty
    vital_signs = study.read("adam/advs")
    assert len(vital_signs) >= len(pq.read_table(study.raw / "vs.parquet")) > 0
    assert vital_signs[["ADY", "ABLFL", "CHG", "ONTRTFL"]].isna().all().all()


def test_a_cut_before_the_first_subject(pilot, tmp_path):
    study, cut = early(pilot, tmp_path), "2000-01-01"
    study.run("--cut", cut)
    assert_same_columns(pilot, study.out / "cuts" / cut)
    assert [len(study.read(f"cuts/{cut}/adam/{name}")) for name in DATASETS] == [0] * 5
