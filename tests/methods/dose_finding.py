"""The priors of the CHIPS plan, section 4.4, and the counts of that trial's 2025 conference abstract."""

import pandas as pd
from scipy.special import logit

from sapwood.methods.bayes.models import DirectEmax, Logistic, Normal, StudentT, TargetEmax

E0 = {
    "i": StudentT(logit(0.15), 0.5, 5),
    "ii": StudentT(logit(0.15), 1, 5),
    "iii": StudentT(logit(0.15), 1.5, 5),
    "iv": StudentT(logit(0.01), 1.5, 5),
}
EFFECT = StudentT(logit(0.99) - logit(0.15), 0.5, 5)
MODELS = {
    **{
        f"{shape} {name}": TargetEmax(shape == "sigmoid", e0, EFFECT, 20, 3, 1.73, 0.425, -0.45, 5)
        for shape in ("sigmoid", "hyperbolic")
        for name, e0 in E0.items()
    },
    "sigmoid literal": DirectEmax(E0["i"], EFFECT, StudentT(3, 1, 5), Normal(1, 0.5)),
    "hyperbolic literal": DirectEmax(E0["i"], EFFECT, StudentT(3, 1, 5), None),
    "logistic": Logistic(Normal(logit(0.15), 2), Normal(0, 2)),
}
DOSES = [0, 3, 6, 9, 12, 20]


def subjects(ill, sizes, doses=DOSES):
    rows = [(dose, one >= x) for dose, x, n in zip(doses, ill, sizes, strict=True) for one in range(n)]
    return pd.DataFrame(rows, columns=["DOSE", "FREE"])


PUBLISHED = subjects([8, 4, 4, 0, 0, 0], [14, 9, 9, 8, 8, 9])
