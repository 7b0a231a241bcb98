"""Adjustment of a family of p-values."""

from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from sapwood.methods import frames
from sapwood.methods.frames import Array, Names


def adjusted_pvalues(pvalues: ArrayLike, method: Literal["holm", "bonferroni"] = "holm") -> Array:
    """In the order given. A missing p-value stays missing, and is no member of the family."""
    frames.choose("method", method, ["holm", "bonferroni"])
    adjusted = np.array(pvalues, dtype=float)
    order = np.argsort(adjusted)[: np.count_nonzero(~np.isnan(adjusted))]
    rising = adjusted[order]
    frames.refuse_unless((rising >= 0) & (rising <= 1), rising, "pvalues", "values from 0 to 1")
    factors = len(order) - (np.arange(len(order)) if method == "holm" else 0)
    adjusted[order] = np.minimum(np.maximum.accumulate(rising * factors), 1)
    return adjusted


def adjusted(
    data: pd.DataFrame,
    *,
    pvalue: str = "PVALUE",
    by: Names = (),
    method: Literal["holm", "bonferroni"] = "holm",
) -> pd.DataFrame:
    """The rows as given, with ADJUSTED: each p-value adjusted within its family, which `by` names."""
    frames.select(data, frames.names(by), [pvalue])
    families = [data[name] for name in frames.names(by)] or np.zeros(len(data))
    pvalues = data[pvalue].astype(float).groupby(families, dropna=False, observed=True)
    return data.assign(ADJUSTED=pvalues.transform(lambda family: adjusted_pvalues(family, method)))
