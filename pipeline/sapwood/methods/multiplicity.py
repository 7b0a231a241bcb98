"""Adjustment of a family of p-values."""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from sapwood.methods import frames
from sapwood.methods.frames import Array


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
