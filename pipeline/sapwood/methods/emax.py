"""An Emax curve through zero, by least squares: EMAX x c^HILL / (EC50^HILL + c^HILL)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import optimize, special

from sapwood.errors import UsageError
from sapwood.methods import frames
from sapwood.methods.frames import Array, Names, Row
from sapwood.methods.intervals import exponentiated, wald

_TERMS = ("EMAX", "EC50", "HILL")


def _curve(parameters: Array, concentrations: Array) -> tuple[Array, Array]:
    """The responses, and their derivatives by EMAX, log EC50 and log HILL."""
    emax, log_ec50, hill = parameters[0], parameters[1], math.exp(min(parameters[2], 20))
    present = concentrations > 0
    log_odds = hill * (np.log(np.where(present, concentrations, 1)) - log_ec50)
    share = special.expit(log_odds) * present
    slope = emax * share * (1 - share)
    return emax * share, np.column_stack([share, -hill * slope, log_odds * slope])


@dataclass(frozen=True)
class _Fit:
    parameters: Array
    covariance: Array
    df: int

    def limits(self, estimate: float, gradient: Array, level: float) -> Row:
        se = math.sqrt(max(float(gradient @ self.covariance @ gradient), 0))
        return wald(estimate, se, self.df, level) if se else {"ESTIMATE": estimate}


def _fit(x: Array, y: Array, subjects: Array | None, emax: float | None, hill: float | None) -> _Fit | str:
    """The fit, or why there is none."""
    free = np.array([emax is None, True, hill is None])
    logs = np.log(x[x > 0])
    df = len(y) - int(free.sum()) if subjects is None else len(np.unique(subjects)) - 1
    if len(np.unique(logs)) < free.sum() or len(y) <= free.sum() or df < 1:
        return "Too few concentrations or subjects for the curve." if len(y) else frames.NO_DATA
    if frames.all_equal(y):
        return "All responses are equal."
    start = np.array([emax or np.quantile(y, 0.9), 0, math.log(hill or 1)])

    def whole(estimated: Array) -> Array:
        parameters = start.copy()
        parameters[free] = estimated
        return parameters

    tries = [
        optimize.least_squares(
            lambda estimated: _curve(whole(estimated), x)[0] - y,
            np.array([start[0], middle, start[2]])[free],
            lambda estimated: _curve(whole(estimated), x)[1][:, free],
            method="lm",
            xtol=1e-13,
            ftol=1e-13,
        )
        for middle in np.quantile(logs, [0.1, 0.5, 0.9])
    ]
    best = min(tries, key=lambda attempt: attempt.cost)
    parameters = whole(best.x)
    scaled = best.jac * np.array([parameters[0], 1, 1])[free]
    # On a plateau or a step the search stops anywhere: a parameter no longer moves the curve.
    if not best.success or np.linalg.svd(scaled, compute_uv=False)[-1] < 1e-4 * np.linalg.norm(best.fun):
        return "The data do not determine the curve."
    influence = np.linalg.pinv(best.jac)
    covariance = np.zeros((3, 3))
    if subjects is None:
        covariance[np.ix_(free, free)] = influence @ influence.T * (2 * best.cost / df)
    else:
        sums = np.array(
            [(influence * best.fun)[:, subjects == one].sum(axis=1) for one in np.unique(subjects)]
        )
        covariance[np.ix_(free, free)] = sums.T @ sums * (df + 1) / df
    if np.sqrt(np.diag(covariance)[1:]).max() > 10:
        return "The data do not determine the curve."
    return _Fit(parameters, covariance, df)


def emax_curve(
    data: pd.DataFrame,
    response: str,
    concentration: str,
    *,
    emax: float | None = None,
    hill: float | None = None,
    subject: str | None = None,
    at: Sequence[float] | None = None,
    by: Names = (),
    level: float = 0.95,
) -> pd.DataFrame:
    """Rows for the TERMs EMAX, EC50 and HILL, then CURVE at `at`, or at each concentration in the data.

    Give `emax` or `hill` to fix it. With `subject`, errors allow for repeated samples by a sandwich.
    """
    if emax == 0 or (hill is not None and hill <= 0) or (at is not None and min(at, default=0) < 0):
        raise UsageError("Give an emax other than 0, a positive hill, and concentrations from 0.")
    clusters = [subject] if subject else []

    def compute(part: pd.DataFrame) -> list[Row]:
        rows = frames.measured(part.dropna(subset=concentration), response, clusters)
        x, y = frames.known(rows, concentration), frames.known(rows, response)
        frames.refuse_unless(x >= 0, x, concentration, "concentrations from 0")
        points = np.unique(x) if at is None else np.asarray(at, dtype=float)
        result: list[Row] = [{"TERM": term} for term in _TERMS]
        result += [{"TERM": "CURVE", concentration: point} for point in points]
        fit = _fit(x, y, pd.factorize(rows[subject])[0].astype(float) if subject else None, emax, hill)
        shared: Row = {"N": len(rows), "NMISS": len(part) - len(rows)}
        if isinstance(fit, str):
            return [row | shared | {"NOTE": fit} for row in result]
        terms = [fit.limits(*term, level) for term in zip(fit.parameters, np.eye(3), strict=True)]
        terms[1:] = map(exponentiated, terms[1:])
        curve = [fit.limits(*point, level) for point in zip(*_curve(fit.parameters, points), strict=True)]
        if not x[x > 0].min() <= terms[1]["ESTIMATE"] <= x.max():
            shared["NOTE"] = "EC50 lies outside the concentrations observed."
        return [row | values | shared for row, values in zip(result, terms + curve, strict=True)]

    columns = frames.layout(
        labels=[concentration], text="TERM", counts="N NMISS", numbers="ESTIMATE SE DF LOWER UPPER"
    )
    frame = frames.select(data, [*frames.names(by), *clusters], [concentration, response])
    return frames.per_group(frame, by, {**columns, concentration: "float64"}, compute)
