import numpy as np
import pandas as pd
import pytest

from methods.r_answers import answers, assert_matches, only
from sapwood.errors import DataError
from sapwood.methods.transmission import blocking_activity, reducing_activity

ROLES = "COUNT", "ID", "VISIT"
R = answers("oocysts")


@pytest.fixture(scope="module")
def real(real_files):
    """Laid out as reference/make.R lays it out."""
    counts = pd.read_csv(real_files / "oocysts_vivax" / "tblOocysts.csv")
    counts = counts[counts.Condition.isin(list("ABEF"))].rename(
        columns={"NbOocysts": "COUNT", "ExperimentTag": "ID"}
    )
    return counts.assign(
        VISIT=counts.Condition.isin(["E", "F"]).astype(int), RUN=counts.Condition.isin(["B", "F"])
    )


def assert_like_glmmtmb(ours, theirs):
    assert_matches(ours, {name: theirs[name] for name in ("LOGRATIO", "SE")}, rtol=1e-3)
    assert_matches(ours, {"TRA": 100 * (1 - np.exp(theirs["LOGRATIO"]))}, rtol=1e-3)


@pytest.mark.parametrize("twice", [False, True])
def test_real_counts_match_glmmtmb(real, twice):
    data, suffix = (real, "_twice") if twice else (real[~real.RUN], "")
    options = {"baseline": 0, "experiment": "RUN" if twice else None}
    expected = R[f"subjects{suffix}"]
    assert len(expected["SUBJECT"]) >= 24
    subjects = reducing_activity(data, *ROLES, by="ID", **options).set_index("ID")
    assert_like_glmmtmb(subjects.loc[expected["SUBJECT"]], expected)
    for group in R[f"groups{suffix}"]:
        assert_like_glmmtmb(
            only(reducing_activity(data[data.ID.isin(group["members"])], *ROLES, **options)), group
        )


def feeds(baseline, test):
    return pd.DataFrame(
        {"ID": 1, "VISIT": [0] * len(baseline) + [1] * len(test), "COUNT": [*baseline, *test]}
    )


def simulated(trials, subjects, tra, *, mean=40.0, sample_sd=0.0):
    """Twenty mosquitoes a sample."""
    random = np.random.default_rng(1)
    trial, subject, visit, _ = np.indices((trials, subjects, 2, 20))
    effects = random.normal(0, 0.64, (trials, subjects, 1, 1)) + random.normal(
        0, sample_sd, (trials, subjects, 2, 1)
    )
    means = mean * np.exp(effects) * (1 - tra / 100) ** visit
    columns = {
        "TRIAL": trial,
        "ID": subject,
        "VISIT": visit,
        "COUNT": random.negative_binomial(4.451, 4.451 / (4.451 + means)),
    }
    return pd.DataFrame({name: values.ravel() for name, values in columns.items()})


def assert_nominal(result, truth):
    """Within three simulation errors of 95%."""
    covered = ((truth >= result.LOWER) & (truth <= result.UPPER)).mean()
    assert covered == pytest.approx(0.95, abs=3 * np.sqrt(0.95 * 0.05 / len(result)))


@pytest.mark.parametrize(("trials", "subjects", "sample_sd"), [(400, 1, 0), (200, 8, 0.3)])
def test_a_known_tra_is_recovered_with_nominal_coverage(trials, subjects, sample_sd):
    result = reducing_activity(
        simulated(trials, subjects, 75, sample_sd=sample_sd), *ROLES, baseline=0, by="TRIAL"
    )
    assert result.TRA.median() == pytest.approx(75, abs=1)
    assert_nominal(result, 75)


def test_all_zero_counts_are_100_with_the_exact_limit_for_poisson_counts():
    row = only(reducing_activity(feeds([2, 3, 4, 3] * 5, [0] * 25), *ROLES, baseline=0))
    assert_matches(row, {"TRA": 100, "UPPER": 100, "LOWER": 100 * (1 - answers("classical")["no_events"])})
    assert row.NOTE == "Every count is zero: LOWER is a one-sided 97.5% limit."


def test_overdispersion_weakens_the_all_zero_limit():
    even, uneven = (
        only(reducing_activity(feeds(baseline * 5, [0] * 20), *ROLES, baseline=0)).LOWER
        for baseline in ([2, 3, 4, 3], [0, 0, 1, 11])
    )
    assert 0 < uneven < even


def test_a_baseline_of_zeros_gives_no_tra_and_no_tba():
    data = feeds([0] * 5, [0, 1, 0])
    row = only(reducing_activity(data, *ROLES, baseline=0))
    assert (pd.isna(row.TRA), row.NOTE) == (True, "Left out 1 feed with a baseline of zeros.")
    assert only(blocking_activity(data, *ROLES, baseline=0)).NOTE == "No mosquito was infected at baseline."


def test_a_group_uses_only_the_subjects_with_both_samples():
    data = simulated(1, 8, 50, sample_sd=0.3)
    gaps = data[~(((data.ID == 0) & (data.VISIT == 0)) | ((data.ID == 1) & (data.VISIT == 1)))]
    row, complete = (only(reducing_activity(rows, *ROLES, baseline=0)) for rows in (gaps, data[data.ID > 1]))
    assert (row.SUBJECTS, row.TRA, row.NOTE) == (6, complete.TRA, "Left out 1 feed with no baseline.")


def test_one_fully_blocked_subject_does_not_stop_a_group():
    data = simulated(1, 8, 80, sample_sd=0.3)
    data.loc[(data.ID == 0) & (data.VISIT == 1), "COUNT"] = 0
    row = only(reducing_activity(data, *ROLES, baseline=0))
    assert (row.SUBJECTS, row.METHOD) == (8, "negative binomial mixed model")
    assert row.LOWER < 80 < row.TRA < row.UPPER < 100


def test_a_count_must_be_whole():
    with pytest.raises(DataError, match=r"COUNT holds 1\.5"):
        reducing_activity(feeds([1.5], [1]), *ROLES, baseline=0)


def test_tba_is_against_everyones_baseline_unless_told_otherwise():
    data = pd.concat([feeds([9] * 18 + [0], [3] * 4 + [0] * 16), feeds([5], [0] * 20).assign(ID=2)])
    pooled = blocking_activity(data, *ROLES, baseline=0, by="ID")
    low, high = answers("classical")["ratios"][0]["limits"]
    assert_matches(
        pooled.iloc[0], {"TBA": 100 * (1 - 4 / 19), "LOWER": 100 * (1 - high), "UPPER": 100 * (1 - low)}
    )
    assert pooled.TBA[1] == pooled.UPPER[1] == 100 > pooled.LOWER[1]
    assert blocking_activity(data, *ROLES, baseline=0, by="ID", pool_within="ID").TBA[0] == pytest.approx(
        100 * (1 - 0.2 * 19 / 18)
    )


def test_a_groups_tba_allows_for_subjects_that_differ():
    random = np.random.default_rng(1)
    data = simulated(300, 8, 0)
    chance = np.where(data.VISIT == 0, 0.9, np.repeat(random.beta(2, 3, len(data) // 20), 20))
    data["COUNT"] = random.random(len(data)) < chance
    result = blocking_activity(data, *ROLES, baseline=0, by="TRIAL", pool_within="TRIAL")
    assert_nominal(result, 100 * (1 - 0.4 / 0.9))
