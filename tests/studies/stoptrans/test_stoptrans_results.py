"""Key results, computed again from the raw files, and set against the plan and the simulator's truth."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from projects import REPOSITORY

LOCAL = ["pain at injection site", "erythema", "swelling", "induration", "pruritus"]


@pytest.fixture(scope="module")
def fully_vaccinated(doses):
    """Each such volunteer's group, by their number."""
    return doses.groupby("NUMBER").filter(lambda own: len(own) == 4).groupby("NUMBER").GRP.first()


@pytest.fixture(scope="module")
def mosquitoes(sheet):
    feeds = sheet("smfa", "Oocysts").dropna(subset="Serum").drop(columns="Drawn")
    counts = feeds.melt(["Experiment", "Volunteer", "Serum"], value_name="COUNT")
    return (
        counts.assign(COUNT=pd.to_numeric(counts.COUNT, errors="coerce")).dropna().astype({"Volunteer": int})
    )


@pytest.fixture(scope="module")
def anti_6c():
    """The mean of the duplicates of each serum's latest assay."""
    wells = pd.read_csv(REPOSITORY / "raw/stoptrans/elisa.csv", sep=";").query("Antigen == '6C'")
    wells = wells.sort_values("Assayed").drop_duplicates(["Sample", "Time point"], keep="last")
    values = wells.filter(like="Duplicate").replace({"<0,1": "0,05", "failed": "nan"})
    means = values.map(lambda text: float(text.replace(",", "."))).mean(axis=1)
    return wells.assign(NUMBER=wells.Sample.str[3:].astype(int), MEAN=means).pivot(
        index="NUMBER", columns="Time point", values="MEAN"
    )


def by_number(result):
    return result.set_index(result.USUBJID.str[-3:].astype(int))


def test_table_1_counts_each_subject_at_their_highest_local_grade(built, sheet, doses):
    events = sheet("safety", "Adverse events")
    # Every simulated local event starts within days of a vaccination.
    events = events[
        events.Description.str.lower().isin(LOCAL) & ~events.Relation.isin(["Not related", "Unlikely"])
    ]
    highest = events.groupby("Participant").Grade.max()
    expected = pd.concat([doses.groupby("Participant").GRP.first(), highest], axis=1).value_counts()
    table = built("results/solicited").query(
        "SYMPTOM == 'Any local AE' and STATISTIC == 'n' and GRP != 'All'"
    )
    counted = table[table.CATEGORY.notna() & (table.VALUE > 0)].set_index(["GRP", "CATEGORY"]).VALUE
    assert len(expected) >= 8
    assert counted.to_dict() == expected.to_dict()


def test_with_one_experiment_a_subjects_tra_is_the_reduction_in_their_mean(built, mosquitoes):
    first_run = mosquitoes[~mosquitoes.Experiment.isin(["SMFA-5", "SMFA-6"])]
    means = first_run.pivot_table("COUNT", "Volunteer", "Serum")
    ours = by_number(built("results/tra_subjects").query("AVISIT == 'I2+14'")).TRA
    assert ours.to_dict() == pytest.approx((100 * (1 - means["I2+14"] / means["I1-1"])).to_dict(), abs=1e-4)


def test_the_subjects_tra_is_compared_between_doses_and_bounded_for_those_without(built, fully_vaccinated):
    tra = by_number(built("results/tra_subjects").query("AVISIT == 'I4+14'")).TRA
    high = fully_vaccinated.str.startswith("100")
    ours = built("results/tra_compared").set_index(["AVISIT", "CONTRAST"]).loc["I4+14", "100 vs 30 µg"]
    assert (
        pytest.approx(
            np.median(np.subtract.outer(*(tra[side].to_numpy() for side in (high, ~high)))), abs=1e-3
        )
        == ours.ESTIMATE
    )
    assert pytest.approx(stats.mannwhitneyu(tra[high], tra[~high], method="exact").pvalue) == ours.PVALUE
    cases = built("results/tra_best_worst").query("STATISTIC == 'n'").groupby("BLOCK", sort=False).VALUE.sum()
    missing, reached = 32 - len(fully_vaccinated), (tra >= 80).sum()
    assert cases.tolist() == [missing, reached, reached + missing]


def test_tba_is_the_reduction_from_the_groups_pooled_prevalence(built, mosquitoes, doses, fully_vaccinated):
    fed = mosquitoes.query("not (Volunteer == 7 and Experiment == 'SMFA-5')")
    infected = fed.COUNT > 0
    before = (
        infected[fed.Serum == "I1-1"].groupby(fed.Volunteer.map(doses.groupby("NUMBER").GRP.first())).mean()
    )
    after = infected[fed.Serum == "I4+14"].groupby(fed.Volunteer.map(fully_vaccinated)).mean()
    ours = built("results/tba_groups").query("AVISIT == 'I4+14'").set_index("GRP").TBA
    assert ours.to_dict() == pytest.approx((100 * (1 - after / before)).to_dict())


def test_geometric_means_two_weeks_after_the_fourth_vaccination(built, anti_6c, fully_vaccinated):
    expected = anti_6c["I4+14"].groupby(fully_vaccinated).agg(stats.gmean)
    table = built("results/anti_6c").query("AVISIT == 'I4+14' and STATISTIC == 'geomean'")
    ours = table[table.BLOCK.str.startswith("Concentration")].set_index("GRP").VALUE
    assert ours.to_dict() == pytest.approx(expected.to_dict())


def test_peaks_are_compared_between_adjuvants(built, anti_6c, fully_vaccinated):
    logs = np.log(anti_6c.loc[fully_vaccinated.index].max(axis=1))
    with_matrix, without = logs[matrix := fully_vaccinated.str.contains("Matrix")], logs[~matrix]
    ours = built("results/peak_compared").set_index("CONTRAST").loc["Matrix-M vs none"]
    assert pytest.approx(np.exp(with_matrix.mean() - without.mean())) == ours.ESTIMATE
    assert pytest.approx(stats.ttest_ind(with_matrix, without, equal_var=False).pvalue) == ours.PVALUE


def test_the_models_recover_what_was_simulated(built):
    """A half-life of about 48 days, and half of the oocysts lost at 7 µg/mL, with a slope of 1.8."""
    half_lives = built("results/decay_model").query("KIND == 'half-life'")
    assert len(half_lives) == 4
    assert ((half_lives.LOWER < 48) & (half_lives.UPPER > 48)).all()
    curve = built("results/emax_model").set_index("TERM")
    assert curve.LOWER["EC50"] < 7 < curve.UPPER["EC50"]
    assert curve.LOWER["HILL"] < 1.8 < curve.UPPER["HILL"]


def test_the_power_table_agrees_with_the_plans(built):
    power = built("results/power")
    assert list(power.columns) == ["TRA", "N0", "N1", "POWER"]
    planned = pd.read_csv(REPOSITORY / "tests/methods/reference/planned_power.csv").set_index(["TRA", "N0"])
    expected = np.array([planned.loc[(cell.TRA, cell.N0), str(cell.N1)] for cell in power.itertuples()])
    close = abs(power.POWER - expected) <= np.maximum(3 * np.sqrt(expected * (100 - expected) / 500), 1)
    assert len(close) == 198
    assert close.sum() >= 192
