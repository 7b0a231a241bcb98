"""What a refresh changed, and whether the outputs are current."""

import re

import pytest


@pytest.fixture
def study(project):
    project.domain("dm", "USUBJID,AGE\nA,30\nB,70\nC,40")
    project.mapping(
        "adam/adsl.yaml",
        "from: sdtm.dm\ncopy: [USUBJID, AGE]\nkeys: USUBJID\nvariables: {SAFFL: yes_no(AGE < 65)}",
    )
    project.mapping("checks.yaml", "old: {from: raw.dm, when: AGE > 65, message: old}")
    project.mapping(
        "outputs/a.yaml",
        "title: A\noutputs:\n  ages: {kind: query, title: T, from: \"select 'oldest' as WHAT, max(AGE) as AGE from adam.adsl\"}",
    )
    project.build("--to", "report")
    return project


def refresh(project):
    project.raw("dm.csv", "USUBJID,AGE\nD,20\nB,70\nA,80")


@pytest.mark.parametrize(
    "runs",
    [
        ["extract,validate,sdtm,adam,results,database,report"],
        ["extract,validate", "sdtm", "adam", "results,report"],
    ],
)
def test_a_build_reports_against_the_previous_good_one(study, runs):
    study.raw("dm.csv", "USUBJID,AGE\nA,oops")
    study.refusal(1)
    refresh(study)
    told = [study.build("--only", stages) for stages in runs][-1]
    assert "subjects: 1 added (D), 1 removed (C)" in told
    study.assert_rows(
        "changes",
        """
        KIND,DATASET,CHANGE,SUBJECT,VARIABLES,BEFORE,AFTER
        subject,sdtm.dm,added,D,,,
        subject,sdtm.dm,removed,C,,,
        population,adam.adsl,joined,D,SAFFL,,
        population,adam.adsl,left,A,SAFFL,,
        population,adam.adsl,left,C,SAFFL,,
        record,adam.adsl,added,D,,,
        record,adam.adsl,changed,A,AGE; SAFFL,30.0; Y,80.0; N
        record,adam.adsl,removed,C,,,
        record,sdtm.dm,added,D,,,
        record,sdtm.dm,changed,A,AGE,30.0,80.0
        record,sdtm.dm,removed,C,,,
        result,results.ages,changed,,AGE,70.0,80.0
        finding,raw.dm,new,A,,,
        finding,raw.dm,new,C,,,
        """,
    )
    assert "SAFFL: 1 joined (D), 2 left (A, C)" in study.sapwood("changes", "trial").out
    assert re.search(r"previous build:\n.* nothing", study.build("--to", "report"))


def states(project):
    outcome = project.sapwood("status", "trial")
    found = {line.split()[0]: line.split()[1] for line in outcome.out.splitlines()}
    assert outcome.status == (set(found.values()) != {"current"})
    return {stage: state for stage, state in found.items() if state != "current"}


def test_status_names_the_stages_that_are_stale_or_altered(study):
    assert states(study) == {}
    (study.out / "report/index.html").write_text("edited")
    assert states(study) == {"report": "altered"}
    study.mapping("adam/adsl.yaml", "label: Subjects", append=True)
    assert states(study) == {"adam": "stale", "results": "stale", "database": "stale", "report": "altered"}
    study.build("--to", "report")
    refresh(study)
    assert "raw/dm.csv has changed" in study.sapwood("status", "trial").out
    study.build("--to", "sdtm")
    assert states(study) == dict.fromkeys(["adam", "results", "database", "report"], "stale")


def test_status_follows_a_helper_dataset(study):
    study.mapping("adam/adults.yaml", "from: sdtm.dm\ncopy: [USUBJID]\nkeys: USUBJID\npublish: false")
    study.mapping("adam/adxx.yaml", "from: adam.adults\ncopy: all\nkeys: USUBJID")
    study.build("--to", "report")
    assert states(study) == {}
    study.mapping("adam/adults.yaml", "exclude: {old: AGE > 65}", append=True)
    assert states(study)["adam"] == "stale"
