import math
import subprocess
import sys

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from methods.r_answers import A_AGAINST_B, answers, assert_matches, only, two_arms
from sapwood.errors import DataError, UsageError
from sapwood.methods.intervals import clopper_pearson, miettinen_nurminen, score_ratio
from sapwood.methods.proportions import incidence_rates, proportions, risk_differences

R = answers("classical")


def test_clopper_pearson_matches_binom_test():
    for x, n, *limits in zip(*R["binomials"].values(), strict=True):
        assert clopper_pearson(x, n) == pytest.approx(limits, rel=1e-8)


@pytest.mark.parametrize(
    ("x", "n", "limits"),
    [
        (81, 263, (0.2527, 0.3676)),
        (15, 148, (0.0578, 0.1617)),
        (0, 20, (0, 0.1684)),
        (1, 29, (0.0009, 0.1776)),
    ],
)
def test_clopper_pearson_gives_newcombes_examples(x, n, limits):
    """Statistics in Medicine 17:857, as other packages' tests quote it."""
    assert clopper_pearson(x, n) == pytest.approx(limits, abs=5e-5)


@pytest.mark.parametrize(
    ("counts", "limits"),
    [
        ((56, 70, 48, 80), (0.0528, 0.3382)),
        ((9, 10, 3, 10), (0.1700, 0.8406)),
        ((6, 7, 2, 7), (0.0342, 0.8534)),
        ((5, 56, 0, 29), (-0.0326, 0.1933)),
        ((0, 10, 0, 20), (-0.1658, 0.2844)),
        ((0, 10, 0, 10), (-0.2879, 0.2879)),
        ((10, 10, 0, 20), (0.7156, 1)),
        ((10, 10, 0, 10), (0.6636, 1)),
    ],
)
def test_miettinen_nurminen_gives_newcombes_method_6(counts, limits):
    """Statistics in Medicine 17:873, Table II, as the tests of the package mergeron quote it."""
    assert miettinen_nurminen(*counts) == pytest.approx(limits, abs=5e-5)


@pytest.mark.parametrize(("interval", "name"), [(miettinen_nurminen, "differences"), (score_ratio, "ratios")])
def test_score_limits_match_the_polynomial_solution(interval, name):
    for case in R[name]:
        assert interval(*case["counts"]) == pytest.approx(case["limits"], rel=1e-8)


@given(st.integers(0, 30), st.integers(0, 30), st.integers(0, 30), st.integers(0, 30))
def test_swapping_arms_or_outcomes_mirrors_the_difference(x1, rest1, x0, rest0):
    n1, n0 = x1 + rest1 or 1, x0 + rest0 or 1
    lower, upper = miettinen_nurminen(x1, n1, x0, n0)
    assert -1 <= lower <= x1 / n1 - x0 / n0 <= upper <= 1
    assert miettinen_nurminen(x0, n0, x1, n1) == pytest.approx((-upper, -lower), abs=1e-10)
    assert miettinen_nurminen(n1 - x1, n1, n0 - x0, n0) == pytest.approx((-upper, -lower), abs=1e-10)


def test_scalars_refuse_the_impossible_and_leave_the_empty_unknown():
    assert all(map(math.isnan, [*clopper_pearson(0, 0), *miettinen_nurminen(0, 0, 1, 2)]))
    with pytest.raises(DataError, match="5 of 3 is not possible"):
        clopper_pearson(5, 3)
    with pytest.raises(UsageError, match=r"such as 0\.95"):
        clopper_pearson(1, 3, level=95)


def test_percentages_leave_out_nulls_and_show_an_empty_arm():
    arms = pd.Categorical(["B"] * 21, categories=["B", "A"])
    result = proportions(pd.DataFrame({"arm": arms, "Y": [False] * 20 + [None]}), "Y", by="arm")
    assert result[["ARM", "N", "NMISS", "EVENTS"]].to_numpy().tolist() == [["B", 20, 1, 0], ["A", 0, 0, 0]]
    assert_matches(result.iloc[0], {"PERCENT": 0, "LOWER": 0, "UPPER": 100 * (1 - 0.025 ** (1 / 20))})
    assert result["PERCENT"].isna().tolist() == result["NOTE"].notna().tolist() == [False, True]


def test_a_risk_difference_is_in_percentage_points():
    row = only(risk_differences(two_arms([1] * 9 + [0], [1] * 3 + [0] * 7), "AVAL", "ARM", **A_AGAINST_B))
    assert_matches(
        row, {"PERCENT1": 90, "PERCENT0": 30, "ESTIMATE": 60, "LOWER": 17, "UPPER": 84.06}, atol=5e-3
    )


@pytest.mark.parametrize(
    ("values", "message"), [(["Y", None], "'Y', which is not a number"), ([1, 2], "holds 2")]
)
def test_an_event_must_be_true_or_false(values, message):
    with pytest.raises(DataError, match=message):
        proportions(pd.DataFrame({"Y": values}), "Y")


def test_rates_match_poisson_test():
    for case in R["rates"]:
        data = pd.DataFrame({"X": [case["events"], 0], "YEARS": [100, 150]})
        row = only(incidence_rates(data, "X", "YEARS", per=100))
        assert_matches(row, {"RATE": case["events"] / 2.5, "LOWER": case["LOWER"], "UPPER": case["UPPER"]})


def test_imports_stay_light():
    code = (
        "import sys, sapwood.methods.proportions, sapwood.methods.bayes.checks;"
        "print([name for name in ('jax', 'glmm', 'duckdb') if name in sys.modules])"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"
