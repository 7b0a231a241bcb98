import numpy as np
import pandas as pd
import pytest

from methods.r_answers import FOLDER, only
from sapwood.errors import UsageError
from sapwood.methods.power import ZeroOrNormal, detectable_risk, mann_whitney_power, reduction_power

FEEDS = {"counts_per_subject": 20, "log_mean": 3.7037, "dispersion": 4.451, "subject_sd": 0.64, "seed": 1}
ONE_CELL = FEEDS | {"reductions": [50], "control_sizes": [10], "test_sizes": [5], "runs": 20_000}


def test_14_an_arm_give_the_chimp_plans_80_percent():
    arms = ZeroOrNormal(0.9, 200, 75), ZeroOrNormal(0.45, 500, 200)
    result = mann_whitney_power(*arms, sizes=[12, 14], runs=5000, seed=1)
    assert result.POWER[0] < 80 <= result.POWER[1] < 83
    assert result.TYPE1.between(3, 5.5).all()


def planned_and_simulated():
    """planned_power.csv holds the figures of that plan's section on sample size, from 500 runs a cell."""
    planned = pd.read_csv(FOLDER / "planned_power.csv").melt(["TRA", "N0"], var_name="N1", value_name="PLAN")
    sizes = {"control_sizes": range(10, 21), "test_sizes": range(5, 11)}
    ours = reduction_power(reductions=[25, 50, 75], **sizes, **FEEDS, runs=20_000, against_normal=True)
    cells = ours.merge(planned.astype({"N1": int}), on=["TRA", "N0", "N1"])
    tolerance = np.maximum(3 * np.sqrt(cells.PLAN * (100 - cells.PLAN) / 500), 1)
    return cells.assign(CLOSE=(cells.POWER - cells.PLAN).abs() <= tolerance)


def test_the_stoptrans_plans_table_is_reproduced():
    cells = planned_and_simulated()
    assert len(cells) == 198
    assert cells.CLOSE.sum() >= 192
    assert cells.TYPE1.min() > 5


def test_type_1_error_is_that_of_t():
    """P(|t| > 1.96) is 7.18% on 13 degrees of freedom. Three simulation errors are about 0.5."""
    assert pytest.approx(5, abs=0.5) == only(reduction_power(**ONE_CELL)).TYPE1
    assert pytest.approx(7.18, abs=0.55) == only(reduction_power(**ONE_CELL, against_normal=True)).TYPE1


def test_a_cell_depends_on_the_seed_and_not_on_the_other_cells():
    alone = only(reduction_power(**ONE_CELL)).POWER
    assert (
        reduction_power(**ONE_CELL | {"reductions": [25, 50], "test_sizes": [8, 5]}).POWER.iloc[-1] == alone
    )
    assert alone != only(reduction_power(**ONE_CELL | {"seed": 2})).POWER


def test_32_subjects_detect_a_risk_of_7_percent():
    assert round(detectable_risk(32, 0.9), 2) == 0.07


def test_an_impossible_design_is_refused():
    with pytest.raises(UsageError, match="below 100"):
        reduction_power(**ONE_CELL | {"reductions": [100]})
    with pytest.raises(UsageError, match="zero from 0 to 1"):
        ZeroOrNormal(45, 500, 200)
