"""Shares of subjects with an event, in percent, and events per unit of time."""

import pandas as pd

from sapwood.methods import frames, samples
from sapwood.methods.frames import Array, Names, Row
from sapwood.methods.intervals import clopper_pearson, exact_poisson, miettinen_nurminen


def proportions(data: pd.DataFrame, event: str, *, by: Names = (), level: float = 0.95) -> pd.DataFrame:
    """The percentage of rows on which `event` is true, with Clopper-Pearson limits. Nulls count in NMISS."""

    def compute(part: pd.DataFrame) -> Row:
        values = frames.flags(part, event)
        x, n = int(values.sum()), len(values)
        row: Row = {"N": n, "NMISS": len(part) - n, "EVENTS": x}
        if n == 0:
            return row | {"NOTE": frames.NO_DATA}
        lower, upper = clopper_pearson(x, n, level)
        return row | {"PERCENT": 100 * x / n, "LOWER": 100 * lower, "UPPER": 100 * upper}

    columns = frames.layout(counts="N NMISS EVENTS", numbers="PERCENT LOWER UPPER")
    return frames.per_group(frames.select(data, frames.names(by), [event]), by, columns, compute)


def risk_differences(
    data: pd.DataFrame,
    event: str,
    arm: str,
    *,
    test: object,
    reference: object,
    by: Names = (),
    level: float = 0.95,
) -> pd.DataFrame:
    """Test minus reference in percentage points, with Miettinen-Nurminen limits."""

    def compare(first: Array, second: Array) -> Row:
        x1, n1, x0, n0 = int(first.sum()), len(first), int(second.sum()), len(second)
        lower, upper = miettinen_nurminen(x1, n1, x0, n0, level)
        return {
            "EVENTS1": x1,
            "EVENTS0": x0,
            "PERCENT1": 100 * x1 / n1,
            "PERCENT0": 100 * x0 / n0,
            "ESTIMATE": 100 * (x1 * n0 - x0 * n1) / (n1 * n0),
            "LOWER": 100 * lower,
            "UPPER": 100 * upper,
        }

    columns = frames.layout(counts="EVENTS1 EVENTS0", numbers="PERCENT1 PERCENT0 ESTIMATE LOWER UPPER")
    return samples.two_arms(data, event, arm, (test, reference), by, columns, compare, frames.flags)


def incidence_rates(
    data: pd.DataFrame, events: str, exposure: str, *, by: Names = (), per: float = 1, level: float = 0.95
) -> pd.DataFrame:
    """Events in `per` units of exposure, with exact Poisson limits, which take events as independent."""

    def compute(part: pd.DataFrame) -> Row:
        rows = frames.measured(part, events, [exposure])
        times = frames.known(rows, exposure)
        frames.refuse_unless(times >= 0, times, exposure, "lengths of time from 0")
        x, total = int(frames.whole_numbers(rows, events).sum()), float(times.sum())
        row: Row = {"N": len(rows), "NMISS": len(part) - len(rows), "EVENTS": x, "EXPOSURE": total}
        if total == 0:
            return row | {"NOTE": "No time at risk."}
        lower, upper = exact_poisson(x, total / per, level)
        return row | {"RATE": per * x / total, "LOWER": lower, "UPPER": upper}

    columns = frames.layout(counts="N NMISS EVENTS", numbers="EXPOSURE RATE LOWER UPPER")
    return frames.per_group(frames.select(data, frames.names(by), [events, exposure]), by, columns, compute)
