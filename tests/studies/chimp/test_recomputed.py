"""Key results, computed again from the raw files by the plan's text, with none of the engine."""

import zipfile

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from projects import REPOSITORY

RAW = REPOSITORY / "raw/chimp"


def sheet(file, header=0):
    return pd.read_excel(RAW / file, header=header, engine="calamine")


def castor(form=""):
    with zipfile.ZipFile(next(RAW.glob("castor/*.zip"))) as export:
        table = pd.read_csv(export.open(f"CHIMP-B_{form}export_20240115.csv"), sep=";", index_col=0)
    return table.replace([-95, -98, -99], np.nan)


@pytest.fixture(scope="module")
def arms():
    return sheet("pharmacy/randomisation_key.xlsx", 2).set_index("Studienummer").Behandeling


@pytest.fixture(scope="module")
def washes(arms):
    register = sheet("laboratory/nasal_washes.xlsx").set_index("Specimen Label")
    register = register.assign(who=register["External IDs#1#Name"].str.upper(), day=register["Study Day"])
    matched = register.who.isin(arms.index) & (register["Visit name"] == "Dag " + register.day.astype(str))
    return register[matched & register.day.between(2, 14)]


def areas(washes, values):
    curves = washes.join(np.log10(values).rename("log"), how="inner").sort_values("day").groupby("who")
    return curves.apply(lambda curve: np.trapezoid(curve.log, curve.day)).round(9)


@pytest.fixture(scope="module")
def pcr_areas(washes):
    cycles = {}
    # By name, a repeat or retest comes after the run that it replaces.
    for path in sorted(RAW.glob("qpcr/*.xlsx"), key=lambda path: path.stem):
        plate = sheet(path, 6).pivot(index="Sample Name", columns="Target Name", values="CT")
        plate = plate.replace("Undetermined", 99).astype(float)
        if plate.RSV["PC"] <= 30 and plate.RSV["NC"] >= 45 and plate.RSV["NTC"] >= 45:
            cycles |= plate.RSV[plate.IC.between(26, 33)].to_dict()
    ct = pd.Series(cycles)
    return areas(washes, (10 ** (14.72909 - 0.26302 * ct)).where(ct < 45, 395))


def test_each_participants_areas(chimp, washes, pcr_areas):
    ours = chimp("adam/advl").set_index(["PARAMCD", "USUBJID"]).AVAL.sort_index()
    titres = sheet("laboratory/tcid50.xlsx", 2).set_index("Specimen Label")["TCID50/mL"]
    titre_areas = areas(washes, titres.replace("<3,16", 1.58).astype(float))
    assert ours["AUC"].to_dict() == pytest.approx(pcr_areas.to_dict(), abs=1e-8)
    assert ours["AUCTCID"].to_dict() == pytest.approx(titre_areas.to_dict(), abs=1e-8)


def test_uninfected_participants_tie_exactly_whichever_washes_they_missed(chimp):
    uninfected = chimp("adam/advl").query("NOLOADFL == 'Y' and PARAMCD in ('AUC', 'COPIES')")
    assert uninfected.groupby("USUBJID").size().nunique() > 1
    assert uninfected.query("PARAMCD == 'AUC'").AVAL.unique() == pytest.approx([12 * np.log10(395)])


def test_the_primary_analysis(chimp, arms, pcr_areas):
    active, placebo = (pcr_areas[arms == arm] for arm in ("Palivizumab", "Placebo"))
    expected = stats.mannwhitneyu(active, placebo, method="asymptotic")
    ours = chimp("results/primary").iloc[0]
    assert ours[["STATISTIC", "PVALUE"]].tolist() == pytest.approx(list(expected), rel=1e-8)
    assert ours[["MEDIAN1", "MEDIAN0"]].tolist() == pytest.approx([active.median(), placebo.median()])


def test_symptom_scores_and_the_symptomatic(chimp, arms):
    study = castor().loc[arms.index]
    symptoms = study.filter(regex=r"^pat_dagboek_algemene.*_Dag ([2-9]|10|14)$").fillna(0)
    met = (symptoms.sum(axis=1) >= 14).astype(int) + (study.Subjectieve_klachten == 1)
    met += (symptoms.filter(like="Snotneus") >= 1).sum(axis=1) >= 3
    assert set(chimp("adam/adsl").query("SYMPTFL == 'Y'").USUBJID) == set(met.index[met >= 2])
    scores = chimp("adam/adqs").query("PARAMCD == 'URT' and ANL01FL == 'Y'").groupby("USUBJID").AVAL.sum()
    assert scores.to_dict() == symptoms.sum(axis=1).to_dict()


def test_baseline_lung_function(chimp, arms):
    study = castor().loc[arms.index]
    accepted = study[study.d0_longfunctietest_kwaliteitsscore_GLI.isin(list("ABCD"))]
    table = chimp("results/baseline").query("GRP == 'Total' and STATISTIC == 'mean'").set_index("BLOCK").VALUE
    for row, column in [
        ("FEV1 (% predicted)", "FEV1pred"),
        ("FVC (% predicted)", "FVCpred_1"),
        ("FEV1/FVC (%)", "FEV1_FVC"),
    ]:
        assert table[row] == pytest.approx(accepted[f"d0_longfunctietest_{column}"].mean())


def test_risk_differences(chimp, arms):
    classes = pd.read_csv(RAW / "coding/adverse_events.csv", sep=";", index_col=0).Class
    events = castor("Adverse_event_").AE_omschrijving.str.strip().str.lower().map(classes)
    ours = chimp("results/ae_risks").set_index("EVENTS").ESTIMATE
    for kind in ("Local", "Systemic"):
        risks = arms.index.to_series().isin(events.index[events == kind]).groupby(arms).mean()
        assert risks.nunique() == 2, "equal risks would hide a wrong sign"
        assert ours[kind] == pytest.approx(100 * (risks["Palivizumab"] - risks["Placebo"]))


def test_fourteen_in_each_arm_give_the_plans_power(chimp):
    # 4.1 claims 80%. An independent simulation gave 81.3%, and each has a standard error of 0.55.
    assert chimp("results/power").POWER.item() == pytest.approx(81.3, abs=2)
