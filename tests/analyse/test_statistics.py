"""Expected values are R 4.2's (t.test, quantile, binom.test), or follow from the rules for NQ and NC."""

import pytest

from sapwood.analyse.statistics import Method, counts, describe, describe_with_limit

SAS = Method(0.95, "sas")
VALUES = [1.2, 3.4, 2.25, 8, 5.5, 13.1]
FROM_R = {
    "mean": 5.575,
    "sd": 4.41449317589234,
    "se": 1.80220929232244,
    "mean_lower": 0.942273529140972,
    "mean_upper": 10.207726470859,
    "q1": 2.25,
    "median": 4.45,
    "q3": 8,
    "geomean": 4.17440365702355,
    "geosd": 2.38712887290572,
    "geocv": 106.395330884636,
    "geomean_lower": 1.67508959624238,
    "geomean_upper": 10.4028142320634,
    "geosd_lower": 1.74871315260926,
    "geosd_upper": 9.96483949684412,
}


def shown(statistics):
    return {name: mark or value for name, (value, mark) in statistics.items()}


def test_continuous_statistics_match_r_in_any_order():
    assert shown(describe(VALUES, FROM_R, SAS)) == pytest.approx(FROM_R, rel=1e-12)
    assert describe(VALUES[::-1], FROM_R, SAS) == describe(VALUES, FROM_R, SAS)


@pytest.mark.parametrize(
    ("values", "definition", "expected"),
    [([1, 2, 3, 4], "sas", [1.5, 3.5]), ([1, 2, 3, 4], "r", [1.75, 3.25]), (VALUES, "r", [2.5375, 7.375])],
)
def test_quartiles_follow_the_declared_definition(values, definition, expected):
    assert list(shown(describe(values, ["q1", "q3"], Method(0.95, definition))).values()) == pytest.approx(
        expected
    )


def test_what_the_values_do_not_define_is_not_a_number():
    assert shown(describe([], ["n", "mean", "min"], SAS)) == {"n": 0, "mean": None, "min": None}
    assert shown(describe([4], ["mean", "sd"], SAS)) == {"mean": 4, "sd": None}
    assert shown(describe([0, 2], ["mean", "geomean"], SAS)) == {"mean": 1, "geomean": "NC"}
    assert shown(describe([0.1] * 3, ["mean", "sd"], SAS)) == {"mean": 0.1, "sd": 0}


@pytest.mark.parametrize(
    ("n", "limits"),
    [(0, [0, 70.7598226178713]), (1, [0.840375865961264, 90.5700675949754]), (3, [29.2401773821287, 100])],
)
def test_exact_limits_of_a_percentage(n, limits):
    found = shown(counts(n, 3, n, ["lower", "upper"], SAS))
    assert [found["lower"], found["upper"]] == pytest.approx(limits, rel=1e-10)


@pytest.mark.parametrize(
    ("quantified", "below", "expected"),
    [
        # Exactly half are below: the limit stands in.
        ([2, 4, 8], 3, [2.58333333333333, 2.99026197291586, 1.41421356237309, "NQ", 1.25, 8]),
        ([2, 4, 8], 4, ["NC", "NC", "NC", "NQ", "NQ", 8]),
        ([], 3, ["NQ", "NC", "NQ", "NQ", "NQ", "NQ"]),
        ([2, 4], 0, ["NC", "NC", "NC", 2, "NC", 4]),
        ([2, 4], 1, ["NC", "NC", "NC", "NQ", "NC", 4]),
        ([], 0, [None] * 6),
    ],
)
def test_values_below_the_limit(quantified, below, expected):
    names = ["mean", "sd", "geomean", "min", "median", "max"]
    found = shown(describe_with_limit(quantified, [0.5] * below, 3, ["n", "below", *names], SAS))
    assert [found[name] for name in names] == pytest.approx(expected)
    assert (found["n"], found["below"]) == (len(quantified) + below, below)
