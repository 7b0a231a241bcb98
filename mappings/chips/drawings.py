"""Sheets with a row for each fit. All cells share one set of axes, since a hundred axes draw slowly."""

from collections.abc import Iterator

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

_CHAINS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7")
# The share of a cell that is drawn in.
_WIDE, _HIGH = 0.88, 0.78


def _cells(
    figure: Figure, rows: pd.DataFrame, column: str
) -> Iterator[tuple[Axes, float, float, pd.DataFrame]]:
    """Each cell's lower left corner and rows."""
    axes = figure.add_subplot()
    axes.spines[:].set_visible(False)
    axes.tick_params(length=0, labelsize=8)
    if rows.empty:
        axes.set_axis_off()
        axes.text(0.5, 0.5, "No data to report", ha="center")
        return
    fits = list(rows.groupby("FIT"))
    figure.set_size_inches(9, 0.8 + len(fits) * (1.1 if len(fits) < 6 else 0.42))
    labels = []
    for line, (_, fit) in enumerate(fits):
        one = fit.iloc[0]
        failed = "" if one.CONVERGED else "\nFAILED ITS DIAGNOSTICS"
        labels.append(f"{one.MODEL}, prior {one.PRIOR}\n{one.DOSING.lower()} dose{failed}")
        for place, (_, cell) in enumerate(fit.groupby(column, sort=False)):
            yield axes, place, -line, cell
    axes.set_yticks([_HIGH / 2 - line for line in range(len(fits))], labels)
    axes.set(xlim=(-0.05, rows.groupby("FIT")[column].nunique().max()), ylim=(0.95 - len(fits), 1))


def traces(figure: Figure, rows: pd.DataFrame) -> None:
    for axes, x, y, cell in _cells(figure, rows, "TERM"):
        low, high = cell["VALUE"].min(), cell["VALUE"].max()
        points = cell.assign(
            X=x + _WIDE * cell["DRAW"] / cell["DRAW"].max(),
            Y=y + 0.9 * _HIGH * (cell["VALUE"] - low) / (high - low or 1),
        )
        chains = [chain[["X", "Y"]].to_numpy() for _, chain in points.groupby("CHAIN")]
        axes.add_collection(LineCollection(chains, colors=_CHAINS, linewidths=0.4, alpha=0.7))
        axes.text(
            x, y + 0.92 * _HIGH, f"{cell['TERM'].iloc[0]}: {low:.2f} to {high:.2f}", size=6.5, va="bottom"
        )
        axes.set_xticks([])


def distributions(figure: Figure, rows: pd.DataFrame) -> None:
    ticks = {}
    for axes, x, y, cell in _cells(figure, rows, "DOSE"):
        heights = y + _HIGH * cell["SHARE"] / cell["SHARE"].max()
        axes.fill_between(x + _WIDE * cell["CHANCE"], y, heights, step="mid", color=_CHAINS[0], linewidth=0)
        axes.hlines(y, x, x + _WIDE, color="#777777", linewidth=0.5)
        if y == 0:
            axes.text(x + _WIDE / 2, 1, f"{cell['DOSE'].iloc[0]:g} ng/mL", ha="center", va="bottom")
            ticks |= {x + _WIDE * chance: f"{chance:g}" for chance in (0, 0.5, 1)}
            axes.set_xticks(list(ticks), list(ticks.values()))
            axes.set_xlabel("Probability of being free of the event")
