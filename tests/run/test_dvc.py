"""The generated dvc.yaml: the repository's own, and a project's on a small study."""

import os
import re
import subprocess
import sys
from pathlib import Path

from projects import REPOSITORY
from sapwood.start.dvc import pipeline_text


def test_the_repositorys_stages_are_those_that_sapwood_dvc_writes():
    assert (REPOSITORY / "dvc.yaml").read_text(encoding="utf-8") == pipeline_text(REPOSITORY)


def test_dvc_runs_only_the_stages_that_a_change_reaches(project):
    assert project.sapwood("init", ".").status == 0
    project.domain("dm", "USUBJID,AGE\nA,30")
    project.mapping("adam/adsl.yaml", "from: sdtm.dm\ncopy: all\nkeys: USUBJID")

    def repro(status=0):
        path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
        done = subprocess.run(
            ["dvc", "repro"],
            cwd=project.folder,
            env={**os.environ, "PATH": path},
            capture_output=True,
            text=True,
        )
        assert bool(done.returncode) == bool(status), done.stderr
        return re.findall(r"Running stage '(\w+)@trial'", done.stdout)

    assert repro() == ["mappings", "extract", "sdtm", "adam", "report"]
    # Outside the checkout the hashes are always taken, since Sapwood may have been upgraded.
    assert repro() == ["mappings"]
    project.mapping("adam/adsl.yaml", "variables: {X: 60 / AGE}", append=True)
    assert repro() == ["mappings", "adam", "report"]
    project.raw("dm.csv", "USUBJID,AGE\nA,0")
    assert repro(status=1) == ["mappings", "extract", "sdtm", "adam"]
    assert project.rows("adam/adsl", "X") == [("2",)]
