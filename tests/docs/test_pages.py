"""The tutorial is followed as written, and the cookbook and the API page are run on what it builds."""

import os
import re
import shlex
from contextlib import chdir
from pathlib import Path

import pandas as pd
import pytest

import sapwood as api
from projects import REPOSITORY, sapwood

RAW = REPOSITORY / "raw/chips"


def blocks(page, *languages):
    text = (REPOSITORY / "docs" / page).read_text(encoding="utf-8")
    found = re.findall(r"^```(\w+)\n(.*?)^```", text, re.DOTALL | re.MULTILINE)
    return [(language, code) for language, code in found if language in languages]


def type_in(commands):
    printed = []
    for line in commands.splitlines():
        program, *arguments = shlex.split(line.partition(" > ")[0])
        if program == "sapwood":
            outcome = sapwood(*arguments, folder=Path.cwd())
            assert outcome.status == 0, f"{line}\n{outcome.err}"
            printed.append(outcome.out)
        else:
            {"cd": os.chdir, "rm": os.remove}[program](*arguments)
    return printed


@pytest.fixture(scope="module")
def trial(tmp_path_factory):
    with chdir(tmp_path_factory.mktemp("tutorial")):
        for language, code in blocks("tutorial.md", "sh", "yaml"):
            if language == "sh":
                type_in(code)
            else:
                Path(code.splitlines()[0].removeprefix("# ")).write_text(code, encoding="utf-8")
        return Path.cwd()


@pytest.fixture(scope="module")
def dosed():
    """The dosed subjects, worked out from the raw files without Sapwood."""
    export = pd.read_csv(next(RAW.glob("redcap/*_DATA_*.csv")), dtype={"record_id": str})
    pharmacy = pd.read_csv(RAW / "pharmacy_allocations.csv")
    subjects = export[export.infusion_start.notna()].set_index("record_id")
    allocated = pharmacy.set_index(pharmacy.Participant.astype(str)).Allocated[subjects.index]
    events = export[export.ae_term.notna()]
    emergent = events[events.ae_start_date >= events.record_id.map(subjects.infusion_start.str[:10])]
    return subjects.assign(
        arm=allocated.map(lambda dose: "Penicillin" if dose else "Placebo"),
        has_event=subjects.index.isin(emergent.record_id),
    )


def test_the_tutorials_tables_agree_with_the_raw_files(trial, dosed):
    def by_arm(result, where):
        rows = api.load_dataset("trial", f"results.{result}", project=trial).query(
            f"{where} and GRP != 'Total'"
        )
        return dict(zip(rows.GRP, rows.VALUE, strict=True))

    arms = dosed.groupby("arm")
    assert by_arm("demographics", "STATISTIC == 'mean'") == pytest.approx(arms.age.mean().to_dict())
    women = (dosed.sex == 1).groupby(dosed.arm).sum().to_dict()
    assert by_arm("demographics", "CATEGORY == 'Female' and STATISTIC == 'n'") == women
    assert by_arm("events", "BLOCK == 'Any event' and STATISTIC == 'n'") == arms.has_event.sum().to_dict()


def test_only_the_warnings_that_the_tutorial_names_remain(trial):
    findings = api.load_dataset("trial", "meta.findings", project=trial)
    assert set(findings.RULE) == {"unused_source", "conformance_required", "dictionary_range"}
    assert "DRAFT" not in (trial / "derived/trial/report/index.html").read_text(encoding="utf-8")


def test_the_cookbook(trial, dosed):
    with chdir(trial):
        assert all(type_in(blocks("cookbook.md", "sh")[0][1]))
        answers = {sql: api.query(sql, "trial") for _, sql in blocks("cookbook.md", "sql")}
    reconciling = [sql for sql in answers if re.search("anti join|having|surely_before", sql)]
    assert len(reconciling) == 3
    assert [sql for sql, rows in answers.items() if rows.empty and sql not in reconciling] == []
    rates = next(rows for rows in answers.values() if "WITH_EVENT" in rows).set_index("TRT01P")
    assert rates.DOSED.to_dict() == dosed.arm.value_counts().to_dict()
    assert rates.WITH_EVENT.to_dict() == dosed.groupby("arm").has_event.sum().to_dict()


def test_the_api_page(trial):
    names = {}
    with chdir(trial):
        for _, code in blocks("python.md", "python"):
            exec(code, names)
    assert names["events"].ASTDT.tolist() == [pd.Timestamp("2021-03-10"), pd.Timestamp("2021-03-09")]
