"""A run or a check does again all that an edit can reach, and nothing else."""

import json
import shutil
import subprocess
import sys

import duckdb
import pytest

from sapwood.audit import lineage
from sapwood.check.examples import Examples
from sapwood.run import dataset_stages, printing, raw_stages
from sapwood.spec import document

ADAE = "from: sdtm.ae\ncopy: all\nkeys: [USUBJID, AESEQ]\nvariables:\n  SCORE: {{sql: '{}', label: Score}}"
OUTPUTS = """
title: All
outputs:
  ages: {kind: listing, title: Ages, from: adam.adsl, columns: [USUBJID, AGE]}
  scores: {kind: listing, title: Scores, from: adam.adae, columns: [USUBJID, SCORE]}
"""
EXAMPLES = """
an age is copied:
  given: {sdtm.dm: "USUBJID, AGE\\nA, 3"}
  from: adam.adsl
  expect: "AGE\\n3"
a score is twice the number:
  given: {sdtm.ae: "USUBJID, AESEQ\\nA, 4"}
  from: adam.adae
  expect: "SCORE\\n8"
"""


@pytest.fixture
def trial(project):
    project.domain("dm", "USUBJID, AGE\nA, 30\nB, 40")
    project.domain("ae", "USUBJID, AESEQ\nA, 1\nB, 2")
    project.mapping("adam/adsl.yaml", "from: sdtm.dm\ncopy: all\nkeys: [USUBJID]")
    project.mapping("adam/adae.yaml", ADAE.format("AESEQ * 2"))
    project.mapping("outputs/1_all.yaml", OUTPUTS)
    project.mapping("examples/all.yaml", EXAMPLES)
    return project


@pytest.fixture
def spy(monkeypatch):
    """Lists what `noted` makes of the arguments of each call."""

    def watch(owner, name, noted):
        calls, function = [], getattr(owner, name)

        def watched(*arguments):
            calls.append(noted(*arguments))
            return function(*arguments)

        monkeypatch.setattr(owner, name, watched)
        return calls

    return watch


def run(project):
    outcome = project.sapwood("run", "trial")
    assert outcome.status == 0, outcome.err
    return json.loads(outcome.out)["studies"][0]


def database(project):
    """Every table's rows, and every column's label."""
    with duckdb.connect(project.out / "trial.duckdb", read_only=True) as connection:
        tables = connection.sql("SELECT schema_name || '.' || table_name FROM duckdb_tables()").fetchall()
        labels = "SELECT schema_name, table_name, column_name, comment FROM duckdb_columns() ORDER BY ALL"
        rows = {name: connection.sql(f"FROM {name}").fetchall() for (name,) in tables}
        return rows, connection.sql(labels).fetchall()


def test_an_edit_is_followed_only_where_it_reaches(trial, spy):
    run(trial)
    described = spy(lineage, "_describe", lambda _, dataset: dataset.name)
    checked = spy(dataset_stages, "check_datasets", lambda _, datasets: [one.name for one in datasets])
    formatted = spy(printing.Printer, "_format", lambda _, name, __: name)
    rewritten = spy(dataset_stages, "write_database", lambda *_: "whole")
    trial.mapping("adam/adae.yaml", ADAE.format("AESEQ * 3"))
    run(trial)
    assert (described, checked, formatted, rewritten) == (["adae"], [["adae"]], ["scores"], [])
    assert database(trial)[0]["results.scores"] == [("A", 3), ("B", 6)]


def test_a_build_after_edits_equals_one_from_nothing(trial):
    run(trial)
    trial.mapping("adam/adae.yaml", ADAE.format("AESEQ / 4").replace("Score", "A Quarter"))
    trial.mapping("outputs/1_all.yaml", OUTPUTS.replace("ages:", "years:"))
    run(trial)
    edited = database(trial), (trial.out / "report/report.rtf").read_bytes()
    shutil.rmtree(trial.out)
    run(trial)
    assert edited == (database(trial), (trial.out / "report/report.rtf").read_bytes())


def test_a_dataset_is_checked_again_when_a_column_that_it_reads_goes(trial):
    run(trial)
    trial.mapping("sdtm/ae.yaml", "from: raw.ae\ncopy: [USUBJID]\nkeys: [USUBJID]")
    assert "AESEQ" in trial.refusal(2, "--to", "extract")


def test_new_raw_data_leave_nothing_of_the_old_in_the_database(trial, spy):
    run(trial)
    validated = spy(raw_stages, "_check_source", lambda _, source: source.name)
    rewritten = spy(dataset_stages, "write_database", lambda *_: "whole")
    trial.raw("ae.csv", "USUBJID, AESEQ\nA, 1")
    run(trial)
    assert (validated, rewritten) == (["ae"], ["whole"])


def test_a_database_that_someone_has_changed_is_written_afresh(trial):
    run(trial)
    with duckdb.connect(trial.out / "trial.duckdb") as connection:
        connection.execute("UPDATE adam.adsl SET AGE = 0")
    trial.mapping("adam/adae.yaml", ADAE.format("AESEQ * 3"))
    run(trial)
    assert database(trial)[0]["adam.adsl"] == [("DM", "A", 30), ("DM", "B", 40)]


def test_a_changed_cache_is_not_believed(trial):
    run(trial)
    path = trial.out / ".cache/report.json"
    path.write_bytes(path.read_bytes().replace(b"Ages", b"Eggs"))
    trial.mapping("adam/adae.yaml", ADAE.format("AESEQ * 3"))
    run(trial)
    assert "Eggs" not in (trial.out / "report/index.html").read_text(encoding="utf-8")


def test_only_an_edited_file_is_parsed_again_and_the_others_keep_their_lines(trial, spy):
    document._document.cache_clear()
    run(trial)
    document._document.cache_clear()
    parsed = spy(document, "_parsed", lambda text, file: file)
    trial.mapping("adam/adae.yaml", ADAE.format("AESEQ * 3").replace("SCORE", "POINTS"))
    outcome = trial.sapwood("run", "trial")
    assert parsed == ["mappings/trial/adam/adae.yaml"]
    assert outcome.status == 2
    assert "outputs/1_all.yaml:4" in outcome.err


def test_an_idle_run_reads_no_mapping_and_says_the_same(trial):
    code = "import sys, sapwood.cli\ntry: sapwood.cli.main(['run'])\nfinally: print('sapwood.spec' in sys.modules)"
    first, idle = (
        subprocess.run(
            [sys.executable, "-c", code], cwd=trial.folder, capture_output=True, text=True, check=True
        )
        for _ in range(2)
    )
    assert (first.stdout.split()[-1], idle.stdout.split()[-1]) == ("True", "False")
    before, after = (
        json.loads(one.stdout.splitlines()[0])["studies"][0] | {"seconds": 0} for one in (first, idle)
    )
    assert after == before | {"changes": ["nothing"]}
    assert "adam/adae.parquet, up to date" in idle.stderr


@pytest.mark.parametrize("file", ["adam/adae.parquet", "changes.parquet", "queries.xlsx", "dictionary.json"])
def test_a_run_is_not_idle_if_an_output_is_gone(trial, file):
    run(trial)
    (trial.out / file).unlink()
    run(trial)
    assert (trial.out / file).is_file()


def test_an_example_is_tried_again_if_its_dataset_changes_or_it_failed(trial, spy):
    assert trial.sapwood("check", "trial").status == 0
    tried = spy(Examples, "failure", lambda _, example: str(example.source))
    assert "2 examples passed" in trial.sapwood("check", "trial").err
    assert tried == []
    trial.mapping("adam/adae.yaml", ADAE.format("AESEQ * 3"))
    for _ in range(2):
        assert "1 of 2 examples failed" in trial.sapwood("check", "trial").err
    assert tried == ["adam.adae", "adam.adae"]
    trial.sapwood("check", "trial", "--force")
    assert tried[2:] == ["adam.adsl", "adam.adae"]


def test_an_example_is_tried_again_if_a_file_that_its_sql_reads_changes(trial):
    (trial.folder / "factor.csv").write_text("FACTOR\n2\n")
    trial.mapping("adam/adae.yaml", ADAE.format("AESEQ * (select max(FACTOR) from read_csv(''factor.csv''))"))
    assert trial.sapwood("check", "trial").status == 0
    (trial.folder / "factor.csv").write_text("FACTOR\n5\n")
    assert "1 of 2 examples failed" in trial.sapwood("check", "trial").err


def test_a_report_follows_the_clock_that_is_set_for_it(trial, monkeypatch):
    run(trial)
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1000000000")
    run(trial)
    assert json.loads((trial.out / "report/about.json").read_text())["Built"] == "2001-09-09"
