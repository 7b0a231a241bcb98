"""Descriptive statistics that do not depend on the order of the values."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from math import exp, expm1, floor, fsum, log, sqrt
from typing import Literal

NQ, NC = "NQ", "NC"
# A value, and the mark that is shown in its place.
Entry = tuple[float | None, str | None]
Statistics = dict[str, Entry]

_LIMITS = ("mean_lower", "mean_upper")
_ALWAYS_COUNTED = ("n", "missing", "below")


@dataclass(frozen=True)
class Method:
    confidence: float
    quartiles: Literal["sas", "r"] | None


def counts(
    n: int, denominator: int | None, events: int, wanted: Collection[str], method: Method
) -> Statistics:
    """A count. With a denominator, also its percentage and Clopper-Pearson limits."""
    found: dict[str, float | None] = {"n": n}
    if denominator is not None:
        found |= {"denominator": denominator, "percent": 100 * n / denominator if denominator else None}
        if "lower" in wanted or "upper" in wanted:
            found["lower"], found["upper"] = _exact_limits(n, denominator, method.confidence)
    if "events" in wanted:
        found["events"] = events
    return {name: (value, None) for name, value in found.items()}


def _exact_limits(n: int, denominator: int, confidence: float) -> tuple[float | None, float | None]:
    if not denominator:
        return None, None
    from sapwood.methods.intervals import clopper_pearson

    lower, upper = clopper_pearson(n, denominator, confidence)
    return 100 * lower, 100 * upper


def quantile(ordered: Sequence[float], share: float, definition: str | None) -> float:
    """SAS's default (definition 5, R's type 2) or R's (type 7). Their medians agree."""
    if definition == "r":
        position = (len(ordered) - 1) * share
        low = floor(position)
        return ordered[low] + (position - low) * (ordered[min(low + 1, len(ordered) - 1)] - ordered[low])
    position = len(ordered) * share
    low = floor(position)
    return (ordered[low - 1] + ordered[low]) / 2 if position == low else ordered[low]


def describe(values: Sequence[float], wanted: Collection[str], method: Method) -> Statistics:
    """Statistics that too few values leave undefined are null; geometric ones of a value <= 0 are NC."""
    ordered = sorted(values)
    found: dict[str, float] = {"n": len(ordered)}
    # SciPy is loaded only for a table that has an interval.
    confidence = method.confidence if any(name.endswith(_LIMITS) for name in wanted) else None
    if ordered:
        found |= _moments(ordered, confidence)
        found |= {"sum": fsum(ordered), "min": ordered[0], "max": ordered[-1]}
        for name, share in (("q1", 0.25), ("median", 0.5), ("q3", 0.75)):
            found[name] = quantile(ordered, share, method.quartiles)
        if "sd" in found and found["mean"]:
            found["cv"] = 100 * found["sd"] / found["mean"]
        if ordered[0] > 0 and any(name.startswith("geo") for name in wanted):
            found |= _geometric(ordered, confidence)
    has_no_logarithm = bool(ordered) and ordered[0] <= 0
    return {
        name: (found.get(name), NC if has_no_logarithm and name.startswith("geo") else None)
        for name in wanted
    }


def _moments(values: Sequence[float], confidence: float | None) -> dict[str, float]:
    n = len(values)
    mean = values[0] if values[0] == values[-1] else fsum(values) / n
    if n < 2:
        return {"mean": mean}
    sd = sqrt(fsum((value - mean) ** 2 for value in values) / (n - 1))
    found = {"mean": mean, "sd": sd, "se": sd / sqrt(n)}
    if confidence:
        from sapwood.methods.intervals import critical_value

        margin = critical_value(confidence, n - 1) * found["se"]
        found |= {"mean_lower": mean - margin, "mean_upper": mean + margin}
    return found


def _geometric(values: Sequence[float], confidence: float | None) -> dict[str, float]:
    logged = _moments([log(value) for value in values], confidence)
    mean, sd = logged["mean"], logged.get("sd")
    if sd is None:
        return {"geomean": values[0]}
    return {
        "geomean": exp(mean),
        "geosd": exp(sd),
        "geocv": 100 * sqrt(expm1(sd**2)),
        **{f"geo{name}": exp(logged[name]) for name in _LIMITS if name in logged},
        "geosd_lower": exp(mean - sd),
        "geosd_upper": exp(mean + sd),
    }


def describe_with_limit(
    quantified: Sequence[float], limits: Sequence[float], least: int, wanted: Collection[str], method: Method
) -> Statistics:
    """`limits` holds the limit of each value that was below it.

    1. All below: the means, median and extremes are NQ, and the rest NC.
    2. More than half below: the maximum stands, the minimum and median are NQ, and the rest NC.
    3. Fewer than `least` quantified: the extremes stand, and the rest are NC.
    4. Otherwise the limit stands in for each value below it. The minimum is then marked NQ.
    """
    found = describe([*quantified, *limits], wanted, method)
    marks: dict[str, str | None]
    if not quantified:
        marks = dict.fromkeys(("mean", "geomean", "median", "q1", "q3", "min", "max"), NQ)
    elif len(limits) > len(quantified):
        marks = {"min": NQ, "q1": NQ, "median": NQ, "max": None}
    elif len(quantified) < least:
        marks = {"min": NQ if limits else None, "max": None}
    else:
        marks = dict.fromkeys(wanted)
        if limits and "min" in found:
            found["min"] = (found["min"][0], NQ)
    for name in wanted:
        if name not in _ALWAYS_COUNTED and (quantified or limits) and (mark := marks.get(name, NC)):
            found[name] = (None, mark)
    return found | {"below": (len(limits), None)}
