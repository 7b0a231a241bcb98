"""Key results, worked out again from the raw files by the plan's text, with none of the engine's code."""

import re

import numpy as np
import pandas as pd
import pyreadstat
import pytest
from scipy import stats

from projects import REPOSITORY

RAW = REPOSITORY / "raw/cmv"
CUTOFF, LLOQ = 10, 250


def concentration(rawres):
    words = dict.fromkeys(["NEG", "-", "(-)"], CUTOFF / 2) | dict.fromkeys(["POS", "+", "(+)"], CUTOFF)
    if not (parts := re.fullmatch(r"([<>]=?)? ?([\d.]+)", rawres)):
        return words.get(rawres.upper())
    value = float(parts[2])
    return CUTOFF / 2 if value < CUTOFF or (parts[1] == "<" and value == CUTOFF) else value


def copies(rawres):
    """0 for no DNA, and 1 for DNA below the LLOQ."""
    words = {"NEG": 0, "NOT DETECTED": 0, "0": 0, "DETECTED": 1, "<LLOQ": 1, "<250": 1, "INVALID": None}
    if rawres in words:
        return words[rawres]
    return value if (value := float(rawres.lstrip(">"))) >= LLOQ else 1


def by_site_visit(rows, reading):
    rows = rows[rows.VISIT.str.startswith("V")]
    rows = rows.assign(VALUE=rows.RAWRES.map(reading).astype(float), NUMBER=rows.VISIT.str[1:].astype(int))
    return rows.pivot(index="SUBJECT", columns="NUMBER", values="VALUE")


@pytest.fixture(scope="module")
def serology():
    rows = pd.read_csv(RAW / "lab/serology_2017-06-30.txt", sep="|", keep_default_na=False)
    return rows.sort_values("TESTED").drop_duplicates(["SUBJECT", "VISIT", "ASSAY"], keep="last")


@pytest.fixture(scope="module")
def titres(serology):
    return by_site_visit(serology[serology.ASSAY == "TEG-IGG"], concentration)


@pytest.fixture(scope="module")
def urine():
    return by_site_visit(pd.read_csv(RAW / "lab/qpcr.csv").query("MATRIX == 'Urine'"), copies)


def form(name):
    # Not pandas.read_sas, which takes this export's last record for padding.
    rows, _ = pyreadstat.read_xport(RAW / f"ecrf/{name}.xpt")
    return rows.assign(SUBJECT=rows.SUBJID.astype(int))


@pytest.fixture(scope="module")
def cohorts(serology, titres):
    subjects = form("demog").query("ICDAT != '' and BRTHDAT != ''").set_index("SUBJECT")
    log = pd.read_csv(RAW / "deviation_log.csv", sep=";", skiprows=2).query("Status == 'Confirmed'")
    eliminated = set(log.Subject[log["Elim code"].notna()])
    visits = form("visit")
    days = visits.filter(like="DAT").apply(
        lambda text: pd.to_datetime(text.str.replace("^UN", "15", regex=True), format="%d-%b-%Y")
    )
    months = 4 * visits.VISIT.str.extract(r"(\d+)")[0].astype(int) - np.where(
        visits.VISIT.str[0] == "V", 4, 2
    )
    due = days.VISDAT.groupby(visits.SUBJECT).transform("min") + pd.to_timedelta(
        np.floor(months * 30.4375 + 0.5), "D"
    )
    for specimen in ("BLOOD", "URINE", "SALIVA"):
        on_time = (days[f"{specimen[:3]}DAT"] - due).dt.days.abs() <= 30
        eliminated |= set(visits.SUBJECT[(visits[specimen] == "Y") & ~on_time])
    eliminated |= set(subjects.index) - set(serology.SUBJECT[serology.RAWRES.map(concentration).notna()])
    collected = visits.query(
        "VISIT in ['SCV1', 'SCV2', 'SCV3'] and (URINE == 'Y' or SALIVA == 'Y')"
    ).SUBJECT.value_counts()
    for subject, values in titres.iterrows():
        positive = subjects.LOCSERO[subject][0] in "P+" if pd.isna(values[1]) else values[1] >= CUTOFF
        if positive and (values.loc[1:4].isna().any() or collected.get(subject, 0) < 2):
            eliminated.add(subject)
    return {"total": set(subjects.index), "pp": set(subjects.index) - eliminated}


@pytest.fixture(params=["pp", "total"])
def cohort(request, cohorts, titres):
    """The cohort's name, its seropositive subjects and its seronegative ones."""
    first = titres[1][titres.index.isin(cohorts[request.param])]
    return request.param, first.index[first >= CUTOFF], first.index[first < CUTOFF]


def previous(values):
    return values.ffill(axis=1).shift(axis=1)


def assert_shares(result, block, met, evaluable):
    """Visits 2 to 10, with exact limits."""
    shown = result[result["BLOCK"] == block].groupby("STATISTIC").VALUE.agg(list)
    counts = list(zip((met & evaluable).sum().loc[2:], evaluable.sum().loc[2:], strict=True))
    assert list(zip(shown["n"], shown["denominator"], strict=True)) == counts
    limits = np.array([stats.binomtest(*count).proportion_ci() for count in counts])
    assert np.array([shown["lower"], shown["upper"]]) == pytest.approx(100 * limits.T, abs=1e-8)


def test_the_per_protocol_cohort(cmv, cohorts):
    assert set(cmv("adam/adsl").query("PPROTFL == 'Y'").SUBJID.astype(int)) == cohorts["pp"]


def test_fold_rises(cmv, cohort, titres):
    name, positive, _ = cohort
    rise = (titres / previous(titres)).loc[positive].round(9)
    for fold in (2, 4):
        assert_shares(cmv(f"results/fold_rises_{name}"), f"At least {fold}-fold", rise >= fold, rise.notna())


def test_dna_events(cmv, cohort, urine):
    name, positive, _ = cohort
    now, before = urine.loc[positive], previous(urine.loc[positive])
    events = (
        ((before == 0) & (now > 0))
        | ((before == 1) & (now >= LLOQ))
        | ((before >= LLOQ) & (now >= before * 10**0.5))
    )
    assert_shares(cmv(f"results/dna_events_{name}"), "Any event", events, now.notna() & before.notna())
    assert cmv(f"results/secondary_incidence_{name}").EVENTS.iloc[-1] == events.sum().sum()


def test_seroconversion(cmv, cohort, titres):
    name, _, negative = cohort
    values, result = titres.loc[negative], cmv(f"results/seroconversion_{name}")
    present = values >= CUTOFF
    assert_shares(result, "Antibodies present", present, values.notna())
    assert_shares(result, "First appearance", present, values.notna() & (present.cumsum(axis=1) == present))


def test_gmcs_and_their_ratios(cmv, cohort, titres):
    name, positive, negative = cohort
    first, second = (np.exp(np.log(titres.loc[group]).mean()) for group in (positive, negative))
    shown = cmv(f"results/gmc_{name}").query("STATISTIC == 'geomean' and GRP == 'Seropositive'")
    assert shown.VALUE.tolist() == pytest.approx(first.tolist(), rel=1e-9)
    assert cmv(f"results/gmc_ratios_{name}").ESTIMATE.tolist() == pytest.approx(
        (first / second).tolist(), rel=1e-9
    )


def test_differences_in_shedding(cmv, cohort, urine):
    name, *groups = cohort
    first, second = (100 * (urine.loc[group] > 0).sum() / urine.loc[group].count() for group in groups)
    assert cmv(f"results/urine_dna_differences_{name}").ESTIMATE.tolist() == pytest.approx(
        (first - second).tolist()
    )
