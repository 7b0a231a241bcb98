"""Poisson and negative binomial regression with random intercepts, by the Laplace approximation."""

import math
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import glmm
import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import special

from sapwood.methods.frames import Array

# The library searches for the dispersion up to 10,000; a fit that ends there is Poisson.
_POISSON_FROM = 9_900


@dataclass(frozen=True)
class CountFit:
    """A count's variance is mean + mean^2 / dispersion, so a Poisson fit has an infinite dispersion."""

    coefficients: Array
    covariance: Array
    dispersion: float
    fitted: Array
    zero_variance: bool

    def log_scale(self, weights: Array) -> tuple[float, float]:
        """A weighted sum of the coefficients, and its standard error."""
        return float(weights @ self.coefficients), math.sqrt(weights @ self.covariance @ weights)


def _converged(y: Array, x: Array, clusters: Sequence[NDArray[np.intp]], family: str, start: Array) -> Any:
    """The library's fit, whose coefficients are departures from `start`; None if it failed."""
    fixed = {f"x{index}": column for index, column in enumerate(x.T)}
    random = {f"g{index}": pd.Categorical(codes.astype(str)) for index, codes in enumerate(clusters)}
    formula = " + ".join(["y ~ 0", *fixed, *(f"(1 | {name})" for name in random)])
    with warnings.catch_warnings():
        # All that it warns of is also in the flags that are read below.
        warnings.simplefilter("ignore")
        try:
            fit = glmm.fit({"y": y, **fixed, **random}, formula, family, offset=x @ start, anova_test="Wald")
        except ValueError:
            return None
    sound = fit.converged and fit.diagnostics["boundary"] in ("interior", "at_boundary")
    return fit if sound and np.isfinite(fit.vcov).all() and np.linalg.eigvalsh(fit.vcov)[0] > 0 else None


def _observed_covariance(y: Array, x: Array, means: Array, dispersion: float) -> Array:
    """From the whole Hessian, as for a mixed model. Without clusters the library uses its expectation."""
    total = dispersion + means
    information = x.T * ((y + dispersion) * dispersion * means / total**2) @ x
    cross = x.T @ (means * (y - means) / total**2)
    trigamma = special.polygamma(1, dispersion) - special.polygamma(1, y + dispersion)
    own = (trigamma - 1 / dispersion + 2 / total - (y + dispersion) / total**2).sum()
    return np.asarray(
        np.linalg.inv(information - (np.outer(cross, cross) / own if own > 0 else 0)), dtype=float
    )


def fit_counts(
    y: Array, x: Array, clusters: Sequence[NDArray[np.intp]] = (), *, overdispersed: bool
) -> CountFit | None:
    """None unless the fit converges. The caller makes sure that the estimates are finite."""
    # From a cold start the library diverges on rate ratios near 1/1000. Plain Poisson gets it close.
    if not (rough := _converged(y, x, (), "poisson", np.zeros(x.shape[1]))):
        return None
    if not (
        fit := _converged(y, x, clusters, "negativebinomial" if overdispersed else "poisson", rough.beta)
    ):
        return None
    if overdispersed and fit.dispersion > _POISSON_FROM:
        return fit_counts(y, x, clusters, overdispersed=False)
    dispersion = fit.dispersion if overdispersed else math.inf
    covariance = fit.vcov
    if overdispersed and not clusters:
        covariance = _observed_covariance(y, x, fit.fitted, dispersion)
    return CountFit(rough.beta + fit.beta, covariance, dispersion, fit.fitted, fit.singular)
