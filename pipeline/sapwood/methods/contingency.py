"""Tests on tables of counts, and the agreement of two classifications."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import stats

from sapwood.methods import frames
from sapwood.methods.frames import Names, Row
from sapwood.methods.intervals import clopper_pearson

Counts = NDArray[np.int64]

_MOST_STEPS = 2_000_000


def _splits(total: int, room: Sequence[int]) -> Iterator[tuple[int, ...]]:
    if len(room) == 1:
        yield (total,)
        return
    for first in range(max(0, total - sum(room[1:])), min(total, room[0]) + 1):
        for rest in _splits(total - first, room[1:]):
            yield (first, *rest)


def fisher_p(counts: Counts) -> float:
    """The two-sided exact p-value of a table of any shape; NaN if there are too many tables to count.

    Columns are filled in turn. Part-filled tables with the same room left and the same product of
    factorials are counted together, in whole numbers, so that equally likely tables tie exactly.
    """
    if counts.shape == (2, 2):
        return float(stats.fisher_exact(counts).pvalue)
    if counts.shape[0] > counts.shape[1]:
        counts = counts.T
    partial = {(tuple(sorted(counts.sum(axis=1).tolist())), 1): 1}
    steps = 0
    for total in sorted(counts.sum(axis=0).tolist()):
        extended: dict[tuple[tuple[int, ...], int], int] = defaultdict(int)
        for (room, product), tables in partial.items():
            for cells in _splits(total, room):
                if (steps := steps + 1) > _MOST_STEPS:
                    return math.nan
                left = tuple(sorted(space - cell for space, cell in zip(room, cells, strict=True)))
                extended[left, product * math.prod(map(math.factorial, cells))] += tables
        partial = extended
    observed = math.prod(map(math.factorial, counts.ravel().tolist()))
    scale = min(product for _, product in partial)
    weights = [(product, tables * (scale / product)) for (_, product), tables in partial.items()]
    return math.fsum(w for product, w in weights if product >= observed) / math.fsum(w for _, w in weights)


def _on_table(
    data: pd.DataFrame, outcome: str, arm: str, by: Names, statistics: str, test: Callable[[Counts], Row]
) -> pd.DataFrame:
    def compute(part: pd.DataFrame) -> Row:
        rows = frames.measured(part, outcome, [arm])
        (arm_of, arms), (outcome_of, outcomes) = pd.factorize(rows[arm]), pd.factorize(rows[outcome])
        row: Row = {"N": len(rows), "NMISS": len(part) - len(rows), "ARMS": len(arms)}
        if len(arms) < 2:
            return row | {"NOTE": "Fewer than two arms have data."}
        counts = np.zeros((len(arms), len(outcomes)), dtype=np.int64)
        np.add.at(counts, (arm_of, outcome_of), 1)
        return row | test(counts)

    frame = frames.select(data, [*frames.names(by), arm, outcome], [])
    return frames.per_group(frame, by, frames.layout(counts="N NMISS ARMS", numbers=statistics), compute)


def fisher_test(data: pd.DataFrame, outcome: str, arm: str, *, by: Names = ()) -> pd.DataFrame:
    """Fisher's exact test of all the arms against all the outcomes."""

    def test(counts: Counts) -> Row:
        if counts.shape[1] == 1:
            return {"PVALUE": 1.0, "NOTE": "Every outcome is the same."}
        if math.isnan(p := fisher_p(counts)):
            return {"NOTE": "The table is too large for the exact test: use the chi-square test."}
        return {"PVALUE": p}

    return _on_table(data, outcome, arm, by, "PVALUE", test)


def chi_square_test(
    data: pd.DataFrame, outcome: str, arm: str, *, by: Names = (), yates: bool = False
) -> pd.DataFrame:
    """Pearson's test. `yates` corrects a 2 x 2 table for continuity, as R does unless told not to."""

    def test(counts: Counts) -> Row:
        if counts.shape[1] == 1:
            return {"NOTE": "Every outcome is the same: there is no test."}
        statistic, p, df, expected = stats.chi2_contingency(counts, correction=yates)
        note = "An expected count is below 5: prefer Fisher's test." if expected.min() < 5 else None
        return {"STATISTIC": statistic, "DF": df, "PVALUE": p, "NOTE": note}

    return _on_table(data, outcome, arm, by, "STATISTIC DF PVALUE", test)


def agreement(
    data: pd.DataFrame, first: str, second: str, *, by: Names = (), level: float = 0.95
) -> pd.DataFrame:
    """Two yes-or-no results a row: the percentage that agree, Cohen's kappa and McNemar's exact test."""

    def compute(part: pd.DataFrame) -> Row:
        rows = part.dropna(subset=[first, second])
        cells = (2 * frames.flags(rows, first) + frames.flags(rows, second)).astype(int)
        neither, only0, only1, both = np.bincount(cells, minlength=4).tolist()
        n, agreed = len(rows), both + neither
        row: Row = {"N": n, "NMISS": len(part) - n}
        row |= {"BOTH": both, "FIRST": only1, "SECOND": only0, "NEITHER": neither}
        if n == 0:
            return row | {"NOTE": frames.NO_DATA}
        lower, upper = clopper_pearson(agreed, n, level)
        row |= {"PERCENT": 100 * agreed / n, "LOWER": 100 * lower, "UPPER": 100 * upper}
        row["PVALUE"] = min(2 * stats.binom.cdf(min(only1, only0), only1 + only0, 0.5), 1)
        chance = (both + only1) * (both + only0) + (neither + only1) * (neither + only0)
        if chance == n**2:
            return row | {"NOTE": "Every result is the same: there is no kappa."}
        return row | {"KAPPA": (n * agreed - chance) / (n**2 - chance)}

    columns = frames.layout(
        counts="N NMISS BOTH FIRST SECOND NEITHER", numbers="PERCENT LOWER UPPER KAPPA PVALUE"
    )
    return frames.per_group(frames.select(data, frames.names(by), [first, second]), by, columns, compute)
