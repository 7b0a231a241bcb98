"""The repository's own dvc.yaml, on a small study."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

from ruamel.yaml import YAML

from projects import REPOSITORY


def test_dvc_runs_only_the_stages_that_a_change_reaches(project):
    yaml = YAML(typ="safe")
    pipeline = yaml.load(REPOSITORY / "dvc.yaml")
    pipeline["vars"] = [{"studies": ["trial"]}]
    pipeline["stages"] = {
        name: stage for name, stage in pipeline["stages"].items() if stage.get("foreach") == "${studies}"
    }
    yaml.dump(pipeline, project.folder / "dvc.yaml")
    for folder in (".dvc", "pipeline/sapwood"):
        (project.folder / folder).mkdir(parents=True)
    shutil.copy(REPOSITORY / ".dvc/config", project.folder / ".dvc")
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
    assert repro() == []
    project.mapping("adam/adsl.yaml", "variables: {X: 60 / AGE}", append=True)
    assert repro() == ["mappings", "adam", "report"]
    project.raw("dm.csv", "USUBJID,AGE\nA,0")
    assert repro(status=1) == ["extract", "sdtm", "adam"]
    assert project.rows("adam/adsl", "X") == [("2",)]
