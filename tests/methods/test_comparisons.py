import numpy as np
import pandas as pd
import pytest

from methods.r_answers import A_AGAINST_B, answers, assert_matches, only, two_arms
from sapwood.errors import DataError
from sapwood.methods import contingency, means, ranks
from sapwood.methods.multiplicity import adjusted, adjusted_pvalues

R = answers("classical")


@pytest.fixture(params=["untied", "tied", "scores", "large"])
def case(request):
    return R[request.param] | {"data": two_arms(R[request.param]["x"], R[request.param]["y"])}


def antilog(test):
    return test | {name: np.exp(test[name]) for name in ("LOWER", "UPPER")}


def test_mann_whitney_matches_wilcox_test(case):
    row = only(ranks.mann_whitney(case["data"], "AVAL", "ARM", **A_AGAINST_B))
    assert_matches(row, case["mann_whitney"], atol=1e-11)


def test_the_rank_test_says_which_p_value_it_gives():
    exact, tied = (
        only(ranks.mann_whitney(two_arms(R[name]["x"], R[name]["y"]), "AVAL", "ARM", **A_AGAINST_B))
        for name in ("untied", "tied")
    )
    assert (exact.METHOD, pd.isna(exact.NOTE)) == ("exact", True)
    assert (tied.METHOD, tied.NOTE[:5]) == ("normal approximation", "Ties:")


def test_three_against_three_cannot_give_a_95_percent_interval():
    row = only(ranks.mann_whitney(two_arms([4, 5, 6], [1, 2, 3]), "AVAL", "ARM", **A_AGAINST_B))
    assert_matches(row, {"PVALUE": 2 / 20, "ESTIMATE": 3})
    assert pd.isna(row.LOWER)
    assert "Too few" in row.NOTE


def test_two_sample_t_tests_match(case):
    arguments = case["data"], "AVAL", "ARM"
    assert_matches(only(means.t_test(*arguments, **A_AGAINST_B)), case["welch"])
    assert_matches(only(means.t_test(*arguments, **A_AGAINST_B, pooled=True)), case["pooled"])
    ratio = means.geometric_mean_ratios(*arguments, **A_AGAINST_B, pooled=True)
    assert_matches(only(ratio), antilog(case["log_pooled"]))


def test_paired_tests_match_and_count_the_unpaired(case):
    arguments = case["data"], "AVAL", "ID", "ARM"
    paired = only(means.paired_t_test(*arguments, **A_AGAINST_B))
    assert_matches(paired, case["paired"] | {"NMISS": abs(len(case["x"]) - len(case["y"]))})
    assert_matches(
        only(means.paired_t_test(*arguments, **A_AGAINST_B, log=True)), antilog(case["log_paired"])
    )
    assert_matches(only(ranks.signed_rank(*arguments, **A_AGAINST_B)), case["signed_rank"])


def test_summaries_match(case):
    for quartiles in ("sas", "r"):
        row = means.summaries(case["data"], "AVAL", by="ARM", quartiles=quartiles).iloc[0]
        assert_matches(row, case["summary"] | dict(zip(["Q1", "MEDIAN", "Q3"], case[quartiles], strict=True)))
    limits = {name: np.exp(case["log_mean"][name]) for name in ("LOWER", "UPPER")}
    middle = np.sqrt(limits["LOWER"] * limits["UPPER"])
    assert_matches(
        means.geometric_means(case["data"], "AVAL", by="ARM").iloc[0], limits | {"ESTIMATE": middle}
    )


def test_several_arms_match():
    data = pd.DataFrame({name: R["arms"][name] for name in ("ARM", "AVAL")})
    assert_matches(only(ranks.kruskal_wallis(data, "AVAL", "ARM")), R["arms"]["kruskal"])
    assert_matches(only(means.anova(data, "AVAL", "ARM")), R["arms"]["anova"])


@pytest.mark.parametrize("table", R["tables"])
def test_tables_match_fisher_test_and_chisq_test(table):
    rows = [cell for cell, number in np.ndenumerate(table["counts"]) for _ in range(number)]
    arguments = pd.DataFrame(rows, columns=["ARM", "GRADE"]), "GRADE", "ARM"
    assert_matches(only(contingency.fisher_test(*arguments)), {"PVALUE": table["fisher"]})
    assert_matches(only(contingency.chi_square_test(*arguments)), table["pearson"])
    assert_matches(only(contingency.chi_square_test(*arguments, yates=True)), table["yates"])


def test_fisher_says_when_a_table_is_too_large(monkeypatch):
    monkeypatch.setattr(contingency, "_MOST_STEPS", 10)
    data = pd.DataFrame({"ARM": [1, 2, 3] * 8, "Y": [1, 2, 3, 4] * 6})
    row = only(contingency.fisher_test(data, "Y", "ARM"))
    assert pd.isna(row.PVALUE)
    assert "too large" in row.NOTE


def test_agreement():
    """70% agree, and chance gives 50%, so kappa is 0.4."""
    data = pd.DataFrame(
        [(1, 1)] * 20 + [(1, 0)] * 5 + [(0, 1)] * 10 + [(0, 0)] * 15 + [(1, None)], columns=["L", "C"]
    )
    expected = {
        "N": 50,
        "NMISS": 1,
        "FIRST": 5,
        "SECOND": 10,
        "PERCENT": 70,
        "KAPPA": 0.4,
        "PVALUE": R["mcnemar"],
    }
    assert_matches(only(contingency.agreement(data, "L", "C")), expected)


@pytest.mark.parametrize("method", ["holm", "bonferroni"])
def test_adjustment_matches_p_adjust(method):
    expected = np.array(R["adjusted"][method], dtype=float)
    np.testing.assert_allclose(adjusted_pvalues(R["adjusted"]["p"], method), expected, rtol=1e-8)
    families = pd.DataFrame({"SET": [1] * 6 + [2], "PVALUE": [*R["adjusted"]["p"], 0.04]})
    np.testing.assert_allclose(adjusted(families, by="SET", method=method).ADJUSTED, [*expected, 0.04])


def test_a_zero_is_not_dropped_from_a_geometric_mean():
    row = only(means.geometric_means(pd.DataFrame({"AVAL": [0, 10, 1000]}), "AVAL"))
    assert pd.isna(row.ESTIMATE)
    assert "zero or negative" in row.NOTE


def test_binary_noise_is_not_a_variance():
    data = two_arms([0.3, 1000.3, 7.3], [0.2, 1000.2, 7.2])
    row = only(means.paired_t_test(data, "AVAL", "ID", "ARM", **A_AGAINST_B))
    assert (row.ESTIMATE, pd.isna(row.PVALUE)) == (pytest.approx(0.1), True)


def test_a_pair_with_two_values_is_refused():
    data = two_arms([1, 2], [3, 4])
    with pytest.raises(DataError, match="more than one value for ID 0, ARM A"):
        ranks.signed_rank(pd.concat([data, data[:1]]), "AVAL", "ID", "ARM", **A_AGAINST_B)
