"""Power and type I error by seeded simulation, in percent."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
import pandas as pd

from sapwood.errors import UsageError
from sapwood.methods import frames
from sapwood.methods.frames import Array, Row
from sapwood.methods.intervals import critical_value
from sapwood.methods.ranks import rank_sum


@dataclass(frozen=True)
class ZeroOrNormal:
    """An outcome that is zero with probability `zero`, and otherwise normal."""

    zero: float
    mean: float
    sd: float

    def __post_init__(self) -> None:
        if not (0 <= self.zero <= 1 and self.sd >= 0):
            raise UsageError(f"{self} is not possible. Give zero from 0 to 1, and sd from 0.")

    def draw(self, random: np.random.Generator, shape: tuple[int, int]) -> Array:
        return np.where(random.random(shape) < self.zero, 0.0, random.normal(self.mean, self.sd, shape))


def _check_design(runs: int, sizes: Sequence[int], alpha: float) -> None:
    if runs < 1 or min(sizes, default=0) < 2 or not 0 < alpha <= 0.5:
        raise UsageError("Give at least 1 run, sizes of at least 2, and alpha as a fraction such as 0.05.")


def _rates(power: float, type1: float, runs: int) -> Row:
    error = math.sqrt(power * (1 - power) / runs)
    return {"RUNS": runs, "POWER": 100 * power, "MCSE": 100 * error, "TYPE1": 100 * type1}


def mann_whitney_power(
    test: ZeroOrNormal,
    reference: ZeroOrNormal,
    *,
    sizes: Sequence[int],
    runs: int,
    seed: int,
    alpha: float = 0.05,
) -> pd.DataFrame:
    """For each size N of both arms. TYPE1 draws both from `reference`. A trial with no test fails."""
    _check_design(runs, sizes, alpha)

    def rejected(first: Array, second: Array) -> float:
        return (
            sum(rank_sum(*trial).get("PVALUE", 1) < alpha for trial in zip(first, second, strict=True)) / runs
        )

    rows = []
    for size in sizes:
        random = np.random.default_rng([seed, size])
        treated, control, untreated = (arm.draw(random, (runs, size)) for arm in (test, reference, reference))
        rows.append({"N": size} | _rates(rejected(treated, control), rejected(untreated, control), runs))
    return frames.table(rows, frames.layout(counts="N RUNS", numbers="POWER MCSE TYPE1"))


def reduction_power(
    *,
    reductions: Sequence[float],
    control_sizes: Sequence[int],
    test_sizes: Sequence[int],
    counts_per_subject: int,
    log_mean: float,
    dispersion: float,
    subject_sd: float,
    runs: int,
    seed: int,
    alpha: float = 0.05,
    against_normal: bool = False,
) -> pd.DataFrame:
    """Power to show a percentage reduction in negative binomial counts with a random subject intercept.

    The test is a pooled t on the subjects' log mean counts. With `against_normal` it is held against the
    normal quantile, like a mixed model's Wald test, and so rejects too often: see TYPE1.
    """
    _check_design(runs, [*control_sizes, *test_sizes], alpha)
    if max(reductions, default=100) >= 100 or dispersion <= 0 or subject_sd < 0 or counts_per_subject < 1:
        raise UsageError(
            "Give reductions below 100 percent, a positive dispersion and counts_per_subject, "
            "and a subject_sd from 0."
        )

    def arm(stream: int, size: int, reduction: float) -> tuple[Array, Array]:
        """Each run's mean and sum of squares. Its own stream keeps a cell the same in any table."""
        random = np.random.default_rng([seed, stream, size])
        means = (1 - reduction / 100) * np.exp(random.normal(log_mean, subject_sd, (runs, size)))
        # A subject's total is negative binomial too. Half a count stands in for none.
        totals = random.negative_binomial(counts_per_subject * dispersion, dispersion / (dispersion + means))
        logs = np.log(np.maximum(totals, 0.5))
        return logs.mean(axis=1), size * logs.var(axis=1)

    controls = {size: arm(0, size, 0) for size in control_sizes}
    tests = {(size, effect): arm(1, size, effect) for size, effect in product(test_sizes, {0, *reductions})}

    def rejected(reduction: float, n0: int, n1: int) -> float:
        (mean0, squares0), (mean1, squares1) = controls[n0], tests[n1, reduction]
        df = n0 + n1 - 2
        critical = critical_value(1 - alpha, math.inf if against_normal else df)
        se = np.sqrt((squares0 + squares1) / df * (1 / n0 + 1 / n1))
        return float(np.mean((se > 1e-12) & (np.abs(mean1 - mean0) > critical * se)))

    rows = [
        {"TRA": effect, "N0": n0, "N1": n1} | _rates(rejected(effect, n0, n1), rejected(0, n0, n1), runs)
        for effect, n0, n1 in product(reductions, control_sizes, test_sizes)
    ]
    columns = frames.layout(counts="N0 N1 RUNS", numbers="POWER MCSE TYPE1")
    return frames.table(rows, {"TRA": "float64", **columns})


def detectable_risk(subjects: int, power: float) -> float:
    """The risk, as a fraction, at which at least one of `subjects` has an event with probability `power`."""
    if subjects < 1 or not 0 < power < 1:
        raise UsageError("Give at least 1 subject, and the power as a fraction such as 0.9.")
    return -math.expm1(math.log1p(-power) / subjects)
