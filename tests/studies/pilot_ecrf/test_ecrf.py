"""The pilot's raw eCRF exports against pharmaversesdtm and pharmaverseadam."""

from pathlib import Path

import pandas as pd
import pytest

from projects import sapwood
from published import differing_cells, published

# Not in the raw files. AESEQ follows AESPID, so events are matched by their content.
UNDETERMINED = {"dm": {"BRTHDTC", "RFPENDTC"}, "ds": {"DSSPID"}, "ex": set(), "ae": {"AESPID", "AESEQ"}}
# Collected, and kept by us, but blank in every published row.
BLANK_IN_PUBLISHED = ["RFICDTC", "AELLTCD", "AESOCCD"]
EVENT = ["USUBJID", "AEDTC", "AETERM", "AEENDTC", "AESEV", "AEOUT", "AEREL", "AESER", "AESTDTC"]


@pytest.fixture(scope="module")
def built(real_files, tmp_path_factory):
    out = tmp_path_factory.mktemp("derived")
    outcome = sapwood(
        "run", "--to", "adam", "--raw", real_files / "pilot_ecrf", "--out", out, folder=Path(__file__).parent
    )
    assert outcome.status == 0, outcome.err
    return lambda file: pd.read_parquet(out / f"{file}.parquet")


def differences(built, domain, keys):
    ours, theirs = built(f"sdtm/{domain}"), published("pharmaversesdtm", domain)
    assert set(ours) - {"AESEQ"} == set(theirs) - UNDETERMINED[domain]
    assert theirs.filter(BLANK_IN_PUBLISHED).isna().all(axis=None)
    compared = [column for column in theirs if column not in (*UNDETERMINED[domain], *BLANK_IN_PUBLISHED)]
    return differing_cells(ours, theirs, keys, compared)


@pytest.mark.parametrize(("domain", "keys"), [("dm", []), ("ds", ["DSSEQ"]), ("ex", ["EXSEQ"])])
def test_the_domain_equals_the_published_one(built, domain, keys):
    assert differences(built, domain, ["USUBJID", *keys]) == {}


def test_events_differ_only_where_the_raw_file_is_blank_or_the_published_day_is_wrong(built):
    found = differences(built, "ae", EVENT)
    assert set(found) == {"AESTDTC", "AESTDY"}
    assert found["AESTDTC"].ours.isna().all()
    assert found["AESTDTC"].theirs.str.len().tolist() == [7] * 15
    (wrong,) = found["AESTDY"].itertuples()
    reference = published("pharmaversesdtm", "dm").set_index("USUBJID").RFSTDTC[wrong.USUBJID]
    assert (wrong.AESTDTC, wrong.ours, wrong.theirs) == (reference, 1, 366)


def test_vital_signs_differ_by_one_record_that_was_not_done(built):
    """The export has three time points with no reading. For one, the published data lack a test."""
    ours, theirs = built("sdtm/vs"), published("pharmaversesdtm", "vs")
    keys = ["USUBJID", "VSTESTCD", "VISITNUM", "VSTPTNUM"]
    known = ours.merge(theirs[keys], how="left", indicator=True)._merge == "both"
    assert ours.VSSTAT[~known].tolist() == ["NOT DONE"]
    renumbered = ours[known].assign(VSSEQ=ours.VSSEQ - (~known).groupby(ours.USUBJID).cumsum())
    assert sorted(ours) == sorted(theirs)
    assert differing_cells(renumbered, theirs, keys) == {}


def test_adsl_equals_admirals(built):
    ours = built("adam/adsl").drop(columns="RFICDTC")
    assert {"TRTSDTM", "TRTEDT", "SAFFL", "EOSSTT", "DTHDT"} <= set(ours)
    assert differing_cells(ours, published("pharmaverseadam", "adsl"), ["USUBJID"], list(ours)) == {}


def test_adae_equals_admirals_where_the_start_was_exported(built):
    ours, theirs = built("adam/adae"), published("pharmaverseadam", "adae")
    columns = [
        "ASTDT",
        "ASTDTF",
        "AENDT",
        "ASTDY",
        "AENDY",
        "ADURN",
        "ASEV",
        "ASEVN",
        "AREL",
        "TRTEMFL",
        "TRTSDT",
    ]
    assert (
        differing_cells(ours[ours.AESTDTC.notna()], theirs[theirs.AESTDTC.str.len() != 7], EVENT, columns)
        == {}
    )
