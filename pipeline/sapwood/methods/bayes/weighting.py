"""Importance sampling around the chains, which makes posterior probabilities precise at little cost.

A few thousand correlated draws leave a probability uncertain in its second decimal, and a decision rule
can turn on that. Sobol points from a heavy-tailed mixture, weighted by the exact density, do not.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import special, stats

from sapwood.methods.frames import Array

_BATCH, _MOST_BATCHES = 2**13, 32
ENOUGH = 10_000


@dataclass(frozen=True)
class Posterior:
    """`points` is parameters by draws. The weights add up to 1."""

    points: Array
    weights: Array

    @property
    def effective_size(self) -> float:
        return float(1 / (self.weights**2).sum())

    def mean(self, values: Array) -> float:
        return float((self.weights * values).sum())

    def quantiles(self, values: Array, shares: Sequence[float]) -> list[float]:
        order = np.argsort(values)
        return [float(values[order[at]]) for at in np.searchsorted(np.cumsum(self.weights[order]), shares)]


@dataclass(frozen=True)
class _Component:
    """A multivariate t with 4 degrees of freedom."""

    centre: Array
    root: NDArray[np.floating]

    def draw(self, uniform: Array) -> Array:
        # Chi-square with 4 degrees of freedom, over 4, from two uniform numbers.
        scale = np.sqrt(-np.log(uniform[-1] * uniform[-2]) / 2)
        return np.asarray(self.centre[:, None] + self.root @ special.ndtri(uniform[:-2]) / scale)

    def log_density(self, points: Array) -> Array:
        distance = ((np.linalg.inv(self.root) @ (points - self.centre[:, None])) ** 2).sum(axis=0)
        return np.asarray(-(4 + len(points)) / 2 * np.log1p(distance / 4) - np.log(np.diag(self.root)).sum())


def _mixture(draws: Array) -> list[_Component]:
    """Slices of the draws follow a curved posterior, and a wide component guards the tails."""
    spread = np.cov(draws) + 1e-12 * np.eye(len(draws))
    along = draws[min(2, len(draws) - 1)]
    slices = np.array_split(draws[:, np.argsort(along, kind="stable")], 7, axis=1)
    local = [
        _Component(part.mean(axis=1), np.linalg.cholesky(0.8 * np.cov(part) + 0.05 * spread))
        for part in slices
    ]
    return [*local, _Component(draws.mean(axis=1), np.linalg.cholesky(3 * spread))]


def weigh(draws: Array, log_density: Callable[[Array], Array], random: np.random.Generator) -> Posterior:
    """Adds batches until the effective size is `ENOUGH`, or gives up. `draws` is parameters by draws."""
    mixture = _mixture(draws)
    sobol = stats.qmc.Sobol(len(draws) + 2, rng=random)
    points, logs = [], []
    for _ in range(_MOST_BATCHES):
        uniform = np.split(sobol.random(_BATCH).T.clip(1e-12), len(mixture), axis=1)
        batch = np.hstack([component.draw(part) for component, part in zip(mixture, uniform, strict=True)])
        proposed = np.log(sum(np.exp(component.log_density(batch)) for component in mixture))
        points.append(batch)
        logs.append(log_density(batch) - proposed)
        posterior = Posterior(np.hstack(points), special.softmax(np.concatenate(logs)))
        if posterior.effective_size >= ENOUGH:
            break
    return posterior
