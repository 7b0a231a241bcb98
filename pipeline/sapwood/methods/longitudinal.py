"""Arms over time: the design that the mixed models share, and the table that they fill."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from sapwood.methods import frames
from sapwood.methods.frames import Array, Columns, Names, Row


@dataclass(frozen=True)
class Roles:
    """Which column is which."""

    value: str
    subject: str
    arm: str
    time: str
    covariates: Sequence[str] = ()

    def select(self, data: pd.DataFrame, by: Names) -> pd.DataFrame:
        labels = [*frames.names(by), self.subject, self.arm]
        return frames.select(data, labels, [self.time, self.value, *self.covariates])

    def columns(self) -> Columns:
        return frames.layout(
            labels=[self.arm, "REFERENCE", self.time],
            text="KIND TERM METHOD",
            counts="N",
            numbers="ESTIMATE SE DF LOWER UPPER STATISTIC NUMDF PVALUE",
        )


class Design:
    """A mean for each arm at each time, or a line for each arm. Covariates are centred on their means."""

    def __init__(self, part: pd.DataFrame, roles: Roles, reference: object, *, linear: bool) -> None:
        self.roles, self.reference, self.linear = roles, reference, linear
        measured = frames.measured(part, roles.value, [roles.subject, roles.arm, roles.time])
        frames.refuse_repeats(measured, [roles.subject, roles.time])
        frames.refuse_repeats(measured.drop_duplicates([roles.subject, roles.arm]), [roles.subject])
        self.rows = measured.dropna(subset=list(roles.covariates))
        self.without_covariate = len(measured) - len(self.rows)

        arms = part[roles.arm]
        declared = (
            arms.cat.categories if isinstance(arms.dtype, pd.CategoricalDtype) else sorted(set(arms.dropna()))
        )
        self.arms = [reference, *(arm for arm in declared if arm != reference)]
        self.times: list[float] = np.unique(frames.known(part, roles.time)).tolist()
        cells = list(zip(self.rows[roles.arm], self.rows[roles.time], strict=True))
        self.cells = {
            (arm, time): self.rows[roles.value].to_numpy(dtype=float)[[cell == (arm, time) for cell in cells]]
            for arm in self.arms
            for time in self.times
        }
        self.filled = [cell for cell, values in self.cells.items() if len(values)]
        self.present = list(dict.fromkeys(arm for arm, _ in self.filled))
        self.visits = sorted({time for _, time in self.filled})

        self.width = (2 * len(self.present) if linear else len(self.filled)) + len(roles.covariates)
        self.y = frames.known(self.rows, roles.value)
        self.subjects = pd.factorize(self.rows[roles.subject])[0]
        self.x = np.array([self.weights(*cell) for cell in cells]).reshape(len(cells), self.width)
        for offset, name in enumerate(roles.covariates if cells else (), -len(roles.covariates)):
            values = frames.known(self.rows, name)
            if not frames.all_equal(values):
                self.x[:, offset] = (values - values.mean()) / values.std()

    def estimable(self, arm: object, time: float) -> bool:
        return arm in self.present if self.linear else len(self.cells[arm, time]) > 0

    def weights(self, arm: object, time: float) -> Array:
        """What the coefficients are multiplied by to give an arm's mean at a time."""
        weights = np.zeros(self.width)
        if self.linear:
            first, span = 2 * self.present.index(arm), self.visits[-1] - self.visits[0]
            weights[first : first + 2] = 1, (time - self.visits[0]) / (span or 1) - 0.5
        else:
            weights[self.filled.index((arm, time))] = 1
        return weights

    def slope(self, arm: object) -> Array:
        return self.weights(arm, self.visits[0] + 1) - self.weights(arm, self.visits[0])

    def obstacle(self) -> str | None:
        """Why no model can be fitted, if that is plain beforehand."""
        if not len(self.y):
            return frames.NO_DATA
        if frames.all_equal(self.y):
            return "All values are equal."
        if len(self.y) <= self.width or self.subjects.max() < len(self.present):
            return "Too few subjects or values for the model."
        if np.linalg.matrix_rank(self.x) < self.width:
            return "The terms of the model cannot be told apart: a time or a covariate does not vary enough."
        return None

    def row(self, kind: str, arm: object, time: float | None = None, *, compared: bool = False) -> Row:
        reference = self.reference if compared else None
        return {"KIND": kind, self.roles.arm: arm, "REFERENCE": reference, self.roles.time: time}

    def at_each_time(
        self, estimate: Callable[[object, float], Row], comparisons: dict[str, Callable[[object, float], Row]]
    ) -> list[Row]:
        """Each arm's estimate, then each kind of comparison with the reference, where the data allow."""

        def attempt(compute: Callable[[object, float], Row], time: float, *arms: object) -> Row:
            empty = [str(arm) for arm in arms if not self.estimable(arm, time)]
            result = {"NOTE": f"No data for {' or '.join(empty)}."} if empty else compute(arms[0], time)
            return result | {"N": sum(len(self.cells[arm, time]) for arm in arms)}

        # An arm's own mean is not tested against zero.
        untested = {"STATISTIC": None, "PVALUE": None}
        rows = [
            self.row("estimate", arm, time) | attempt(estimate, time, arm) | untested
            for arm, time in self.cells
        ]
        for kind, compare in comparisons.items():
            rows += [
                self.row(kind, arm, time, compared=True) | attempt(compare, time, arm, self.reference)
                for arm, time in self.cells
                if arm != self.reference
            ]
        return rows or [self.row("estimate", self.reference) | {"N": 0}]

    def stamped(self, rows: list[Row], method: str | None, *notes: str | None) -> list[Row]:
        """Says on every row how it was made, since any row may be shown alone."""
        alone = "Only one arm has data." if len(self.present) == 1 else None
        return [
            row | {"METHOD": method, "NOTE": frames.notes(row.get("NOTE"), alone, *notes)} for row in rows
        ]
