import json
import shutil
import subprocess
import sys

import pytest


def test_the_rules_need_no_study_or_project(tmp_path):
    call = [
        sys.executable,
        "-m",
        "sapwood",
        "query",
        "--format",
        "csv",
        "select impute_date('2021-02', 'last') d, null n, 'a,b' t",
    ]
    assert (
        subprocess.run(call, cwd=tmp_path, capture_output=True, text=True, check=True).stdout
        == 'd,n,t\n2021-02-28,,"a,b"\n'
    )


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["query", "selec 1"], 2, "syntax error"),
        (["query", "from adam.adsl"], 2, "--study"),
        (["query", "select complete_date('2021-02-30')"], 1, "not a real date"),
        (["query", "--study", "trial", "select 1"], 2, "Run `sapwood run trial` first"),
        (["run", "trail"], 2, "unknown study trail. Did you mean trial?"),
        (["run", "--to", "adma"], 2, "Did you mean adam?"),
        (["pull", "trial"], 2, "names no server"),
    ],
)
def test_a_wrong_call_says_what_to_do(project, arguments, status, message):
    outcome = project.sapwood(*arguments)
    assert (outcome.status, outcome.out) == (status, "")
    assert message in outcome.err


def test_a_query_sees_the_latest_build_even_if_the_duckdb_file_is_behind(project):
    def ages():
        return project.sapwood("query", "--study", "trial", "select AGE from sdtm.dm").out.split()

    project.domain("dm", "USUBJID,AGE\nA,30")
    project.build("--to", "results")
    assert ages() == ["AGE", "----", "30.0"]
    project.raw("dm.csv", "USUBJID,AGE\nA,31")
    project.build("--to", "sdtm")
    assert ages() == ["AGE", "----", "31.0"]


def test_one_failing_study_does_not_stop_the_next(project):
    project.domain("dm", "USUBJID,AGE\nA,30")
    shutil.copytree(project.folder / "mappings/trial", project.folder / "mappings/absent")
    outcome = project.sapwood("run", "--to", "sdtm")
    summary = json.loads(outcome.out)
    assert (outcome.status, summary["exit_status"]) == (1, 1)
    assert [(study["study"], study["exit_status"]) for study in summary["studies"]] == [
        ("absent", 1),
        ("trial", 0),
    ]
    assert summary["studies"][1]["rows"] == {"sdtm/dm.parquet": 1}
    assert "absent failed" in outcome.err
    assert project.rows("sdtm/dm", "AGE") == [("30",)]
