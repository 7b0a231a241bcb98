"""nirsevimab 4.1.5, as plans/readings take it: impute, cut SDTM, derive again."""

import random
from datetime import date, timedelta

import pytest

CUT = ("--to", "adam", "--cut", "interim")
DM_CUT = "cut: {start: RFICDTC, reset: [RFSTDTC, DTHDTC]}"
AE_CUT = """
cut:
  start: impute_ae_start(AESTDTC, complete_date(dm.RFSTDTC), null)
  reset:
    AEENDTC: {set: {AEOUT: ONGOING}}
"""
SUBJECTS = """
USUBJID,RFICDTC,RFSTDTC,DTHDTC,DTHFL
A,2022-01-01,2022-05-16,2022-06-15,Y
B,2022-05-17,2022-05-20,,
C,2022-05-16,2022-05-18,,
D,2022-01-01,2022-01-02,2022-05-16,Y
"""
EVENTS = """
USUBJID,AESEQ,AESTDTC,AEENDTC,AESTDY,AEENDY,AEOUT
A,1,2022-05-16T23:00,2022-05-16T23:30,1,1,RESOLVED
A,2,2022-05-17,,2,,ONGOING
A,3,2022-05,,,,ONGOING
A,4,2022-04-01,2022-05,-45,,RESOLVED
A,5,,2022-05-17,,2,RESOLVED
B,1,2020-01-01,,,,ONGOING
C,1,2022-05-16,,-2,,ONGOING
"""


@pytest.fixture
def study(project):
    def given(cut="2022-05-16", events=EVENTS, event_cut=AE_CUT):
        project.mapping("study.yaml", f"title: T\ncuts:\n  interim: {cut}")
        project.domain("dm", SUBJECTS, DM_CUT)
        project.domain("ae", events, event_cut)
        project.mapping(
            "adam/adsl.yaml",
            "from: sdtm.dm\ncopy: all\nkeys: USUBJID\njoins: {cutoff: {from: cut.subjects, by: USUBJID, copy: CUTDT}}",
        )
        return project

    return given


def test_the_cut_removes_resets_and_records_what_it_did(study):
    project = study()
    project.build(*CUT)
    project.assert_rows(
        "cuts/interim/adam/adsl",
        "USUBJID,RFSTDTC,DTHDTC,DTHFL,CUTDT\nA,2022-05-16,,,2022-05-16\nC,,,,2022-05-16\nD,2022-01-02,2022-05-16,Y,2022-05-16",
    )
    project.assert_rows(
        "cuts/interim/sdtm/ae",
        """
        USUBJID,AESEQ,AESTDTC,AEENDTC,AESTDY,AEENDY,AEOUT
        A,1,2022-05-16T23:00,2022-05-16T23:30,1,1,RESOLVED
        A,4,2022-04-01,,-45,,ONGOING
        A,5,,,,,ONGOING
        C,1,2022-05-16,,,,ONGOING
        """,
    )
    project.assert_rows(
        "cuts/interim/cut/log",
        """
        USUBJID,RECORD,ACTION,REASON,VARIABLE,BEFORE,AFTER
        A,AESEQ 2,removed,it starts after the cut,,,
        A,AESEQ 3,removed,it starts after the cut,,,
        A,AESEQ 4,reset,AEENDTC is after the cut,AEENDTC,2022-05,
        A,AESEQ 4,reset,AEENDTC is after the cut,AEOUT,RESOLVED,ONGOING
        A,AESEQ 5,kept,it has no date,,,
        A,AESEQ 5,reset,AEENDTC is after the cut,AEENDTC,2022-05-17,
        A,AESEQ 5,reset,AEENDTC is after the cut,AEENDY,2,
        A,AESEQ 5,reset,AEENDTC is after the cut,AEOUT,RESOLVED,ONGOING
        B,AESEQ 1,removed,the subject entered after the cut,,,
        C,AESEQ 1,reset,the reference start date is after the cut,AESTDY,-2,
        """,
        where="DATASET = 'AE'",
    )
    assert len(project.rows("sdtm/ae")) == 7


def test_a_cut_may_be_a_date_even_one_before_any_subject(study):
    project = study()
    project.build("--cut", "2000-01-01")
    assert project.rows("cuts/2000-01-01/adam/adsl") == []
    assert "Did you mean interim?" in project.refusal(2, "--cut", "interin")
    assert "neither a real date" in project.refusal(2, "--cut", "2022-02-30")


def test_each_subject_may_have_a_date_of_their_own(study):
    project = study("{per_subject: tables.dates}")
    project.mapping(
        "tables/dates.csv", "USUBJID,CUTDT\nA,2022-07-01\nB,2022-05-01\nC,2022-05-01\nD,2022-05-01"
    )
    project.build(*CUT)
    project.assert_rows("cuts/interim/adam/adsl", "USUBJID,DTHFL\nA,Y\nD,")


def test_a_subject_listed_twice_or_not_at_all_is_an_error(study):
    project = study("{per_subject: tables.dates}")
    project.mapping("tables/dates.csv", "USUBJID,CUTDT\nA,2022-07-01\nA,2022-07-01\nB,\nD,2022-05-01")
    told = project.refusal(1, *CUT)
    assert "subject A: the subject is listed more than once" in told
    assert "subject B: the subject has no complete cut date" in told
    assert "subject C: the subject has no complete cut date" in told


def test_a_domain_must_say_how_it_is_cut(study):
    assert "ae.yaml:1: say how ae is cut" in study(event_cut="").refusal(2, *CUT)


def test_a_later_date_that_the_domain_overlooks_is_an_error(study):
    assert "AEENDTC is after the cut on a record that the cut keeps" in study(
        event_cut="cut: AESTDTC"
    ).refusal(1, *CUT)


def test_an_undated_domain_loses_only_later_subjects(study):
    project = study(event_cut="cut: {start: none, keep_later: [AESTDTC, AEENDTC]}")
    project.build(*CUT)
    assert project.rows("cuts/interim/sdtm/ae", "USUBJID") == [("A",)] * 5 + [("C",)]


def test_seeded_records_are_each_kept_or_logged_as_removed(study):
    seeded, cut = random.Random(3), date(2022, 5, 16)
    starts = [cut + timedelta(seeded.randint(-20, 10)) for _ in range(300)]
    spans = [(start, start + timedelta(seeded.randrange(20))) for start in starts]
    rows = [f"D,{n},{start},{end},RESOLVED" for n, (start, end) in enumerate(spans)]
    project = study(events="\n".join(["USUBJID,AESEQ,AESTDTC,AEENDTC,AEOUT", *rows]))
    project.build(*CUT)
    expected = [
        (str(n), *((str(end), "RESOLVED") if end <= cut else (None, "ONGOING")))
        for n, (start, end) in enumerate(spans)
        if start <= cut
    ]
    assert project.rows("cuts/interim/sdtm/ae", "AESEQ, AEENDTC, AEOUT") == expected
    assert len(
        project.rows("cuts/interim/cut/log", where="DATASET = 'AE' AND ACTION = 'removed'")
    ) == 300 - len(expected)
