"""The pilot's outputs, made from the published ADaM datasets, against pandas on the same rows."""

from pathlib import Path

import pytest

from published import published
from sapwood.analyse.compute import hold_result
from sapwood.catalog import Catalog
from sapwood.spec.study import load_study


@pytest.fixture(scope="module")
def adam():
    return {name: published("pharmaverseadam", name) for name in ("adsl", "adae", "adlb")}


@pytest.fixture(scope="module")
def result(adam):
    catalog = Catalog(load_study(Path(__file__).parents[3] / "mappings/pilot"))
    for name, frame in adam.items():
        catalog.connection.register("given", frame)
        catalog.hold(f"adam.{name}", "FROM given")

    def statistic(output, name, *keys, where="true"):
        assert hold_result(catalog, f"results.{output}") == []
        columns = ", ".join(f"upper({key})" for key in ("GRP", *keys))
        kept = f"STATISTIC = '{name}' AND VALUE > 0 AND {where}"
        query = f"SELECT VALUE, {columns} FROM results.{output} WHERE {kept}"
        return {tuple(key): value for value, *key in catalog.connection.sql(query).fetchall()}

    return statistic


def grouped(frame, keys, summarise):
    """By treatment and in total."""
    found = {}
    for treatment in (frame.TRT01A, "Total"):
        series = summarise(frame.assign(GRP=treatment).groupby(["GRP", *keys]))
        found |= {tuple(map(str.upper, key if keys else [key])): value for key, value in series.items()}
    return found


def test_demographics(adam, result):
    safety = adam["adsl"].query("SAFFL == 'Y'")
    for ours, theirs in {"mean": "mean", "sd": "std", "median": "median", "max": "max"}.items():
        expected = grouped(safety, [], lambda groups, theirs=theirs: groups.AGE.agg(theirs))
        assert result("demographics", ours, where="BLOCK = 'Age (years)'") == pytest.approx(
            expected, rel=1e-12
        )
    races = grouped(safety, ["RACE"], lambda groups: groups.size())
    assert result("demographics", "n", "CATEGORY", where="BLOCK = 'Race'") == races


def test_adverse_events(adam, result):
    emergent = adam["adae"].query("TRTEMFL == 'Y' and SAFFL == 'Y'")
    terms = ["AEBODSYS", "AEDECOD"]
    subjects = grouped(emergent, terms, lambda groups: groups.USUBJID.nunique())
    assert result("ae_terms", "n", *terms, where="AEDECOD is not null") == subjects
    events = grouped(emergent, terms[:1], lambda groups: groups.size())
    assert result("ae_terms", "events", terms[0], where="AEDECOD is null and BLOCK is null") == events

    ranked = emergent.assign(RANK=emergent.AESEV.map({"MILD": 1, "MODERATE": 2, "SEVERE": 3}))
    worst = ranked.sort_values("RANK").drop_duplicates(["USUBJID", "AEBODSYS"], keep="last")
    expected = grouped(worst, ["AEBODSYS", "AESEV"], lambda groups: groups.size())
    where = "BLOCK is null and CATEGORY is not null"
    assert result("ae_severity", "n", "AEBODSYS", "CATEGORY", where=where) == expected


def test_lab_shifts(adam, result):
    last = adam["adlb"].query("LVOTFL == 'Y' and DTYPE.isna() and SAFFL == 'Y'")
    last = last[last.PARAMCD.isin(["ALT", "AST", "ALKPH", "BILI", "CREAT"])]
    last = last.fillna({"BNRIND": "Missing", "ANRIND": "Missing"})
    expected = grouped(last, ["PARAM", "BNRIND", "ANRIND"], lambda groups: groups.size())
    where = "'Total' not in (BASELINE, CATEGORY)"
    assert result("lab_shifts", "n", "PARAM", "BASELINE", "CATEGORY", where=where) == expected
