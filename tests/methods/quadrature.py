"""Dose-response posteriors on a grid, from SciPy's densities. It shares no arithmetic with the sampler."""

import numpy as np
from scipy import special, stats

from sapwood.methods.bayes.models import DirectEmax, Logistic


def cells(centre, scale, reach, number):
    """Middles and widths, finest at the centre."""
    edges = centre + scale * np.sinh(np.linspace(-1, 1, number + 1) * np.arcsinh(reach / scale))
    return (edges[1:] + edges[:-1]) / 2, np.diff(edges)


def density(prior, x):
    if hasattr(prior, "df"):
        return stats.t.pdf(x, prior.df, prior.location, prior.scale)
    return stats.norm.pdf(x, prior.location, prior.scale)


def effects(model, fineness):
    """The prior mass of each cell of all the parameters but the intercept, and its effect at a dose."""
    if isinstance(model, Logistic):
        slope, width = cells(0.3, 0.2, 10, 400)
        return density(model.slope, slope) * width, lambda dose: slope * dose
    direct = isinstance(model, DirectEmax)
    prior = model.emax if direct else model.effect
    size, size_width = cells(prior.location - 1, 3, 12, 30 * fineness)
    log_ed50, ed50_width = cells(2, 1.5, 14, 30 * fineness)
    log_hill, hill_width = cells(0, 0.5, 3, 16 * fineness) if model.sigmoid else (np.zeros(1), np.ones(1))
    size, log_ed50, log_hill = (axis.ravel() for axis in np.meshgrid(size, log_ed50, log_hill, indexing="ij"))
    mass = np.einsum("i,j,k->ijk", size_width, ed50_width, hill_width).ravel() * density(prior, size)
    ed50, hill = np.exp(log_ed50), np.exp(log_hill)
    if direct:
        mass *= density(model.ed50, ed50) * ed50 * (density(model.hill, hill) * hill if model.sigmoid else 1)
    elif model.sigmoid:
        scales = np.array([model.log_ed50_scale, model.log_hill_scale])
        shape = np.outer(scales, scales) * [[1, model.correlation], [model.correlation, 1]]
        mass *= stats.multivariate_t.pdf(np.c_[np.log(ed50 / model.p50), log_hill], shape=shape, df=model.df)
    else:
        mass *= stats.t.pdf(np.log(ed50 / model.p50), model.df, scale=model.log_ed50_scale)
    emax = size if direct else size * (1 + (ed50 / model.target_dose) ** hill)
    return mass, lambda dose: emax * dose**hill / (ed50**hill + dose**hill)


class Grid:
    def __init__(self, model, data, fineness=1):
        mass, self.effect = effects(model, fineness)
        self.intercept, self.width = cells(-1.5, 1.5, 9, 50 * fineness)
        prior = model.intercept if isinstance(model, Logistic) else model.e0
        self.counts = data.groupby("DOSE").FREE.agg(["sum", "size"]).reset_index().to_numpy(dtype=float)
        self.mass = np.outer(mass, density(prior, self.intercept) * self.width)
        for dose, x, n in self.counts:
            chance = special.expit(self.log_odds(dose))
            self.mass *= chance**x * (1 - chance) ** (n - x)
        self.mass /= self.mass.sum()

    def log_odds(self, dose):
        return self.effect(dose)[:, None] + self.intercept

    def mean(self, values):
        return (self.mass * values).sum()

    def above(self, dose, target):
        """A cell that the boundary crosses counts in part."""
        return self.mean(np.clip((self.log_odds(dose) - special.logit(target)) / self.width + 0.5, 0, 1))

    def waic(self):
        total = 0
        for dose, x, n in self.counts:
            for number, sign in ((x, 1), (n - x, -1)):
                logs = special.log_expit(sign * self.log_odds(dose))
                total += number * (np.log(self.mean(np.exp(logs))) - self.mean((logs - self.mean(logs)) ** 2))
        return -2 * total
