"""The dose-response models, each with its priors. Curves are on the logit scale."""

import math
from dataclasses import dataclass

from sapwood.errors import UsageError


@dataclass(frozen=True)
class StudentT:
    location: float
    scale: float
    df: float

    def __post_init__(self) -> None:
        if not (math.isfinite(self.location) and 0 < self.scale < math.inf and 0 < self.df < math.inf):
            raise UsageError(f"{self} is not possible. Give finite numbers, with scale and df above 0.")


@dataclass(frozen=True)
class Normal:
    location: float
    scale: float

    def __post_init__(self) -> None:
        if not (math.isfinite(self.location) and 0 < self.scale < math.inf):
            raise UsageError(f"{self} is not possible. Give finite numbers, with scale above 0.")


@dataclass(frozen=True)
class TargetEmax:
    """An Emax curve with a prior on the effect at `target_dose`, as in the R package clinDR.

    log(ED50 / p50) and log(HILL) are bivariate t about zero. Unless `sigmoid`, HILL is 1.
    """

    sigmoid: bool
    e0: StudentT
    effect: StudentT
    target_dose: float
    p50: float
    log_ed50_scale: float
    log_hill_scale: float
    correlation: float
    df: float

    def __post_init__(self) -> None:
        positive = (self.target_dose, self.p50, self.log_ed50_scale, self.log_hill_scale, self.df)
        if not (all(0 < number < math.inf for number in positive) and -1 < self.correlation < 1):
            raise UsageError("Give doses, scales and df above 0, and a correlation between -1 and 1.")


@dataclass(frozen=True)
class DirectEmax:
    """An Emax curve with independent priors on its own parameters. With no `hill`, HILL is 1.

    The priors of ED50 and HILL are cut off at zero.
    """

    e0: StudentT
    emax: StudentT
    ed50: StudentT
    hill: Normal | None

    @property
    def sigmoid(self) -> bool:
        return self.hill is not None


@dataclass(frozen=True)
class Logistic:
    """B0 + B1 x dose."""

    intercept: Normal
    slope: Normal


Model = TargetEmax | DirectEmax | Logistic
