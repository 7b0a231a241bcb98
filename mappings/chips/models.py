"""The plan's fits for one endpoint, as tables that share the key FIT."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import expit, logit

from sapwood.methods.bayes import checks, results
from sapwood.methods.bayes.fitting import Fit, Limits, fit_dose_response
from sapwood.methods.bayes.models import DirectEmax, Logistic, Model, Normal, StudentT, TargetEmax

_DOSE_COLUMNS = {"Allocated": "DOSEP", "Measured": "CSSMEAN"}
_BINS = np.linspace(0, 1, 51)
# Enough of each chain to draw. The diagnostics use all of it.
_TRACE_STEP = 10


@dataclass(frozen=True)
class Placebo:
    chance: float
    scale: float


@dataclass(frozen=True)
class Priors:
    """Section 4.4. Chances become log odds here."""

    e0: dict[str, Placebo]
    df: float
    effect_from: float
    effect_to: float
    effect_scale: float
    target_dose: float
    p50: float
    log_ed50_scale: float
    log_hill_scale: float
    correlation: float
    literal_p50_scale: float
    literal_hill: Normal
    logistic_b0: Placebo
    logistic_b1: Normal

    def model(self, shape: str, prior: str) -> Model:
        if shape == "Logistic":
            return Logistic(Normal(logit(self.logistic_b0.chance), self.logistic_b0.scale), self.logistic_b1)
        sigmoid = {"Sigmoid": True, "Hyperbolic": False}[shape]
        e0 = StudentT(logit(self.e0[prior].chance), self.e0[prior].scale, self.df)
        effect = StudentT(logit(self.effect_to) - logit(self.effect_from), self.effect_scale, self.df)
        if prior == "literal":
            ed50 = StudentT(self.p50, self.literal_p50_scale, self.df)
            return DirectEmax(e0, effect, ed50, self.literal_hill if sigmoid else None)
        spread = (self.log_ed50_scale, self.log_hill_scale, self.correlation, self.df)
        return TargetEmax(sigmoid, e0, effect, self.target_dose, self.p50, *spread)


def dose_response(
    subjects: pd.DataFrame,
    planned: pd.DataFrame,
    *,
    priors: Priors,
    limits: Limits,
    plotted_targets: list[float],
    seed: int,
) -> dict[str, object]:
    """`planned` has a row for each fit, with the settings that the decisions rest on."""
    candidates, parts = {}, defaultdict(list)
    for one in planned.itertuples():
        model, dose = priors.model(one.MODEL, one.PRIOR), _DOSE_COLUMNS[one.DOSING]
        fit = fit_dose_response(subjects, "AVAL", dose, model, seed=seed, group="DOSEP", limits=limits)
        if one.CANDIDATE:
            candidates[one.FIT] = fit
        targets = [one.LOWER_TARGET, one.UPPER_TARGET]
        doses = sorted({*subjects["DOSEP"], one.LOWEST_DOSE, one.HIGHEST_DOSE})
        grid = sorted({*doses, *np.linspace(0, doses[-1], 41 if one.MAIN else 11)})
        chances = results.probabilities(
            fit, grid if one.MAIN else doses, sorted({*targets, *plotted_targets})
        )
        made = {
            "table": _diagnostics(fit),
            "parameters": results.parameters(fit),
            "trace": results.trace(fit).loc[lambda rows: rows["DRAW"] % _TRACE_STEP == 0],
            "curve": results.curve(fit, grid),
            "chances": chances.assign(STUDIED=chances["DOSE"].isin(doses)),
            "med": results.minimum_effective_dose(fit, targets),
            "predicted": checks.observed_and_predicted(fit).rename(columns={"N": "SUBJECTS"}),
            "spread": _histograms(fit, doses),
        }
        for name, rows in made.items():
            parts[name].append(rows.assign(FIT=one.FIT))
    tables = {name: pd.concat(frames, ignore_index=True) for name, frames in parts.items()}

    selected = np.array(list(candidates))[checks.compare(candidates)["SELECTED"].to_numpy(bool)]
    table = planned.assign(SELECTED=planned["FIT"].isin(selected)).merge(tables["table"], on="FIT")
    warnings = [
        f"{one.MODEL}, prior {one.PRIOR}, {one.DOSING.lower()} dose: {one.NOTE}"
        for one in table.itertuples()
        if one.N and not one.CONVERGED
    ]
    return tables | {"table": table, "warnings": warnings}


def _diagnostics(fit: Fit) -> pd.DataFrame:
    row = checks.diagnostics(fit)
    if isinstance(fit.model, Logistic):
        return row.assign(GAP=np.nan, PVALUE=np.nan)
    check = checks.monotonicity(fit)
    return row.assign(GAP=check["STATISTIC"], PVALUE=check["PVALUE"])


def _histograms(fit: Fit, doses: list[float]) -> pd.DataFrame:
    """The share of the posterior in each bin of the chance, by the bin's middle."""
    rows = []
    for dose in doses if fit.posterior else ():
        shares, _ = np.histogram(
            expit(fit.log_odds(fit.posterior, dose)), _BINS, weights=fit.posterior.weights
        )
        rows += zip([dose] * len(shares), (_BINS[:-1] + _BINS[1:]) / 2, shares, strict=True)
    return pd.DataFrame(rows, columns=["DOSE", "CHANCE", "SHARE"], dtype=float)
