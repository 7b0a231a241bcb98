import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from methods.r_answers import answers, assert_matches, only
from sapwood.errors import DataError
from sapwood.methods.curves import areas, noncompartmental, trapezoid

R = answers("classical")


def curve(times, values):
    return pd.DataFrame({"ID": "01", "DAY": times, "AVAL": values}), "AVAL", "ID", "DAY"


def test_the_area_matches_trapz():
    assert trapezoid(R["trapz"]["x"], R["trapz"]["y"]) == pytest.approx(R["trapz"]["area"], rel=1e-12)


@given(st.sets(st.integers(3, 13)))
def test_flat_curves_tie_exactly_whichever_samples_were_missed(missed):
    floor = math.log10(395)
    values = [None if day in missed else floor for day in range(26)]
    row = only(areas(*curve(range(26), values), window=(2, 14)))
    assert (row.AUC, row.N, pd.isna(row.NOTE)) == (12 * floor, 13 - len(missed), True)


@given(st.permutations([2.1, 3.7, 5.3, 0.1, 6.9]))
def test_the_same_values_on_other_days_tie_exactly(values):
    assert trapezoid(range(7), [0.3, *values, 0.3]) == trapezoid(range(7), [0.3, *sorted(values), 0.3])


def test_a_missed_end_is_stated():
    row = only(areas(*curve([2, 3, 4], [1, 3, None]), window=(2, 4)))
    assert (row.AUC, row.NOTE) == (2, "Covers only 2 to 3 of 2 to 4.")
    assert pd.isna(only(areas(*curve([2, 3], [1, None]))).AUC)


def test_two_values_at_one_time_are_refused():
    with pytest.raises(DataError, match="more than one value for ID 01, DAY 2"):
        areas(*curve([2, 2, 3], [1, 2, 3]))


def test_the_terminal_phase_is_the_best_of_lm_s_lines():
    case = R["terminal"]
    best = np.flatnonzero(np.array(case["fits"]) > max(case["fits"]) - 1e-4)[-1]
    rate = -case["slopes"][best]
    expected = {"CMAX": 9.8, "TMAX": 2, "AUCLST": case["area"], "LAMZNPT": case["points"][best]}
    expected |= {
        "R2ADJ": case["fits"][best],
        "LAMZHL": math.log(2) / rate,
        "AUCIFO": case["area"] + 0.214 / rate,
    }
    assert_matches(only(noncompartmental(*curve(case["x"], case["y"]))), expected)


def test_two_samples_give_a_half_life_only_on_request():
    arguments = curve([0, 182, 252], [0, 40, 10])
    assert pd.isna(only(noncompartmental(*arguments)).LAMZHL)
    row = only(noncompartmental(*arguments, terminal_from=182, fewest_points=2))
    assert (pytest.approx(35), "The half-life rests on two samples.") == (row.LAMZHL, row.NOTE)


@pytest.mark.parametrize(
    ("values", "note"),
    [([9, 1, 2, 3], "does not fall"), ([9, 0.1, 0.1, 0.1], "does not fall"), ([0] * 4, "above zero")],
)
def test_a_curve_that_does_not_fall_has_no_half_life(values, note):
    row = only(noncompartmental(*curve([0, 1, 2, 5], values)))
    assert pd.isna(row.LAMZHL)
    assert note in row.NOTE
