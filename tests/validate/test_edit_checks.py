"""The edit checks that docs/validation.md shows, run as they stand there."""

import re

import pytest

from projects import REPOSITORY


@pytest.fixture
def study(project):
    page = (REPOSITORY / "docs/validation.md").read_text(encoding="utf-8")
    project.mapping("checks.yaml", re.search(r"```yaml\n# checks.yaml\n(.*?)```", page, re.S)[1])
    project.domain("dm", "USUBJID,DTHDTC\nA,2021-06\nB,")
    project.domain(
        "ae", "USUBJID,AESEQ,AESTDTC,AEENDTC\nA,1,2021-06-20,2021-06\nA,2,2021-07-01,\nB,1,2021-03-10,2021-02"
    )
    project.domain("sv", "USUBJID,SVSEQ,VISIT\nA,1,Day 1\nB,1,Day 1")
    project.domain("lb", "USUBJID,LBSEQ,VISIT\nA,1,Day 1\nA,2,Day 8")
    return project


def found(project):
    return project.rows("findings", 'SEVERITY, RULE, SUBJECT, FILE, "ROW", VALUE')


def test_each_offending_row_is_a_warning_at_its_position(study):
    study.build()
    assert found(study) == [
        ("warning", "after_death", "A", "ae.csv", "3", "2021-07-01"),
        ("warning", "end_before_start", "B", "ae.csv", "4", "2021-02"),
        ("warning", "sample_without_visit", "A", "lb.csv", "3", "Day 8"),
        ("warning", "visit_without_sample", "B", "sv.csv", "3", "Day 1"),
    ]


def test_edit_checks_and_value_checks_fail_in_the_same_pass(study):
    study.raw("ae.csv", "USUBJID,AESEQ,AESTDTC,AEENDTC\nZ,1,2021-02-30,")
    study.refusal(1)
    assert [row[1:3] for row in found(study) if row[0] == "error"] == [
        ("date", "Z"),
        ("unknown_subject", "Z"),
    ]


def test_a_check_of_sdtm_runs_after_that_stage(study):
    study.mapping(
        "checks.yaml", "dead: {from: sdtm.dm, when: DTHDTC is not null, message: m, severity: error}"
    )
    study.build("--to", "extract")
    assert "sdtm.dm, subject A: m" in study.refusal(1)


def test_a_check_is_checked_before_data_are_read(study):
    study.mapping("checks.yaml", "a:\n  from: raw.ae\n  when: AESTDT is null\n  message: m")
    assert "unknown variable AESTDT. Did you mean AESTDTC?" in study.refusal(2)
