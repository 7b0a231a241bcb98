"""A generalised linear mixed model of counts over time, with a descriptive fallback."""

import math
from typing import Literal

import numpy as np
import pandas as pd

from sapwood.methods import frames
from sapwood.methods.count_fit import CountFit, fit_counts
from sapwood.methods.frames import Array, Names, Row
from sapwood.methods.intervals import exponentiated, wald
from sapwood.methods.longitudinal import Design, Roles
from sapwood.methods.means import mean_difference, one_mean


def _unbounded(design: Design) -> str | None:
    """An arm's line runs off to infinity if all its events fall at its first or at its last time."""
    for arm in design.present:
        times = [time for side, time in design.filled if side == arm]
        eventful = [time for time in times if design.cells[arm, time].any()]
        if not eventful:
            return f"Every count of {arm} is zero."
        if eventful in (times[:1], times[-1:]):
            return f"The counts of {arm} are zero except at time {eventful[0]:g}."
    return None


def _modelled(design: Design, fit: CountFit, level: float) -> list[Row]:
    def exponential(weights: Array) -> Row:
        return exponentiated(wald(*fit.log_scale(weights), math.inf, level))

    def difference(arm: object, time: float) -> Row:
        first, second = design.weights(arm, time), design.weights(design.reference, time)
        mean1, mean0 = math.exp(first @ fit.coefficients), math.exp(second @ fit.coefficients)
        return wald(mean1 - mean0, fit.log_scale(mean1 * first - mean0 * second)[1], math.inf, level)

    def ratio(arm: object, time: float) -> Row:
        return exponential(design.weights(arm, time) - design.weights(design.reference, time))

    rows = design.at_each_time(
        lambda arm, time: exponential(design.weights(arm, time)), {"difference": difference, "ratio": ratio}
    )
    return rows + [
        design.row("slope", arm) | wald(*fit.log_scale(design.slope(arm)), math.inf, level)
        for arm in design.present
    ]


def _described(design: Design, level: float) -> list[Row]:
    def difference(arm: object, time: float) -> Row:
        return mean_difference(design.cells[arm, time], design.cells[design.reference, time], level=level)

    return design.at_each_time(
        lambda arm, time: one_mean(design.cells[arm, time], level), {"difference": difference}
    )


def _cautions(design: Design, fit: CountFit, family: str) -> str | None:
    spread = float(np.mean((design.y - fit.fitted) ** 2 / fit.fitted))
    poisson = math.isinf(fit.dispersion)
    return frames.notes(
        "The variance between subjects is estimated as zero." if fit.zero_variance else None,
        "No overdispersion: the fit is Poisson." if poisson and family != "poisson" else None,
        f"Counts vary {spread:.1f} times as much as Poisson's: the intervals may be too narrow."
        if poisson and spread > 1.5
        else None,
    )


def count_glmm(
    data: pd.DataFrame,
    value: str,
    subject: str,
    arm: str,
    time: str,
    *,
    reference: object,
    family: Literal["poisson", "negative binomial"],
    by: Names = (),
    level: float = 0.95,
) -> pd.DataFrame:
    """Arm, time as a line, and their interaction, with a log link and a random subject intercept.

    Estimates are for a subject whose intercept is zero. Where the model cannot be fitted, METHOD is
    `descriptive`: observed means and Welch differences at each time.
    """
    frames.choose("family", family, ["poisson", "negative binomial"])
    roles = Roles(value, subject, arm, time)

    def compute(part: pd.DataFrame) -> list[Row]:
        frames.whole_numbers(part, value)
        design = Design(part, roles, reference, linear=True)
        obstacle = design.obstacle() or _unbounded(design)
        if not obstacle:
            if fit := fit_counts(design.y, design.x, [design.subjects], overdispersed=family != "poisson"):
                return design.stamped(_modelled(design, fit, level), family, _cautions(design, fit, family))
            obstacle = "The model did not converge."
        design = Design(part, roles, reference, linear=False)
        shown = "Observed means are shown in place of the model." if design.present else None
        return design.stamped(_described(design, level), "descriptive", obstacle, shown)

    return frames.per_group(roles.select(data, by), by, roles.columns(), compute)
