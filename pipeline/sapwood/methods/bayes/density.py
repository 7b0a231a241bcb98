"""The posterior density, written once for NumPy and for JAX: `xp` is either.

A point `z` is B0 and B1, or E0, the effect, log ED50 and, for a sigmoid curve, log HILL. The priors travel
as numbers, so that a new prior compiles nothing.
"""

import math
from typing import Any

from sapwood.methods.bayes.models import DirectEmax, Logistic, Model, TargetEmax

Priors = dict[str, Any]


def size(model: Model) -> int:
    return 2 if isinstance(model, Logistic) else 3 + model.sigmoid


def as_numbers(model: Model) -> Priors:
    """Each prior is a location, a scale and degrees of freedom."""
    if isinstance(model, Logistic):
        return {
            "b0": (model.intercept.location, model.intercept.scale),
            "b1": (model.slope.location, model.slope.scale),
        }
    if isinstance(model, TargetEmax):
        effect, ed50 = model.effect, (math.log(model.p50), model.log_ed50_scale, model.df)
        hill, target, correlation = (0, model.log_hill_scale), model.target_dose, model.correlation
    else:
        effect, ed50 = model.emax, (model.ed50.location, model.ed50.scale, model.ed50.df)
        hill, target, correlation = (0, 1), 1, 0
    return {
        "direct": isinstance(model, DirectEmax),
        "e0": (model.e0.location, model.e0.scale, model.e0.df),
        "effect": (effect.location, effect.scale, effect.df),
        "ed50": ed50,
        "hill": (model.hill.location, model.hill.scale)
        if isinstance(model, DirectEmax) and model.hill
        else hill,
        "target": target,
        "correlation": correlation,
    }


def centre(model: Model) -> list[float]:
    """Where the chains start from, give or take."""
    if isinstance(model, Logistic):
        return [model.intercept.location, 0.0]
    if isinstance(model, TargetEmax):
        return [model.e0.location, model.effect.location, math.log(model.p50), 0.0][: size(model)]
    ed50 = max(model.ed50.location, model.ed50.scale)
    return [model.e0.location, model.emax.location, math.log(ed50), 0.0][: size(model)]


def _exp(xp: Any, x: Any) -> Any:
    return xp.exp(xp.clip(x, -300, 300))


def _saturation(xp: Any, dose: Any, log_ed50: Any, hill: Any) -> Any:
    dosed = dose > 0
    return dosed / (1 + _exp(xp, hill * (log_ed50 - xp.log(xp.where(dosed, dose, 1)))))


def emax_parameters(xp: Any, z: Any, priors: Priors) -> tuple[Any, Any, Any, Any]:
    """E0, EMAX, log ED50 and HILL."""
    hill = _exp(xp, z[3]) if len(z) == 4 else 1.0
    reached = xp.where(priors["direct"], 1, _saturation(xp, priors["target"], z[2], hill))
    return z[0], z[1] / reached, z[2], hill


def log_odds(xp: Any, z: Any, priors: Priors, dose: Any) -> Any:
    if len(z) == 2:
        return z[0] + z[1] * dose
    e0, emax, log_ed50, hill = emax_parameters(xp, z, priors)
    return e0 + emax * _saturation(xp, dose, log_ed50, hill)


def softplus(xp: Any, x: Any) -> Any:
    return (x + xp.abs(x)) / 2 + xp.log1p(xp.exp(-xp.abs(x)))


def log_likelihood(xp: Any, z: Any, priors: Priors, dose: Any, responders: Any, subjects: Any) -> Any:
    odds = log_odds(xp, z, priors, dose)
    return responders * odds - subjects * softplus(xp, odds)


def _standard(x: Any, prior: Any) -> Any:
    return (x - prior[0]) / prior[1]


def _student(xp: Any, x: Any, prior: Any) -> Any:
    return -(prior[2] + 1) / 2 * xp.log1p(_standard(x, prior) ** 2 / prior[2])


def log_prior(xp: Any, z: Any, priors: Priors) -> Any:
    """Up to a constant."""
    if len(z) == 2:
        return -(_standard(z[0], priors["b0"]) ** 2 + _standard(z[1], priors["b1"]) ** 2) / 2
    # Direct priors are on ED50 and HILL themselves, so each log brings its Jacobian.
    direct = _student(xp, _exp(xp, z[2]), priors["ed50"]) + z[2]
    if len(z) == 3:
        on_logs = _student(xp, z[2], priors["ed50"])
    else:
        direct = direct - _standard(_exp(xp, z[3]), priors["hill"]) ** 2 / 2 + z[3]
        u, v = _standard(z[2], priors["ed50"]), _standard(z[3], priors["hill"])
        rho, df = priors["correlation"], priors["ed50"][2]
        on_logs = -(df + 2) / 2 * xp.log1p((u**2 - 2 * rho * u * v + v**2) / (1 - rho**2) / df)
    shape = xp.where(priors["direct"], direct, on_logs)
    return _student(xp, z[0], priors["e0"]) + _student(xp, z[1], priors["effect"]) + shape
