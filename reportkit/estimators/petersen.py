"""The size of a closed population from two samples: Petersen's method as Chapman modified it."""

from typing import Any

from reportkit.estimators.estimate import Estimate
from reportkit.estimators.formula import Formula

# Below this the estimate may be biased low (Robson and Regier 1964; Seber 1973).
FEW_RECAPTURES = 7

CHAPMAN = Formula(
    "N_hat = (n_1+1)*(n_2+1)/(m+1) - 1",
    N_hat="abundance",
    n_1="fish marked and released",
    n_2="fish examined in the second sample",
    m="marked fish among those examined",
)
CHAPMAN_VARIANCE = Formula("V(N_hat) = (n_1+1)*(n_2+1)*(n_1-m)*(n_2-m)/((m+1)**2*(m+2))")


def chapman(marks: float, examined: float, recaptures: float, **details: Any) -> Estimate:
    """Abundance when the marks were released (Chapman 1951), with Seber's (1973) variance.

    `examined` includes the recaptures. The lower limit is never less than the number of different
    fish that were handled. Keyword arguments (name, flags) go to the Estimate.

    >>> round(chapman(marks=1050, examined=26097, recaptures=159).value)
    171430
    """
    if not 0 <= recaptures <= min(marks, examined):
        raise ValueError(
            f"{recaptures} recaptures cannot come from {marks} marks and {examined} fish examined"
        )
    details = {"method": "Chapman", **details}
    if not marks:
        return Estimate.not_estimable("no marked fish were released", **details)
    if not examined:
        return Estimate.not_estimable("no fish were examined for marks", **details)
    numbers = {"n_1": marks, "n_2": examined, "m": recaptures}
    details.setdefault("bounds", (float(marks + examined - recaptures), None))
    estimate = Estimate.of(CHAPMAN(**numbers), CHAPMAN_VARIANCE(**numbers), **details)
    return estimate.flagged(few_recaptures(recaptures))


def few_recaptures(recaptures: float, what: str = "recapture") -> str:
    """The flag for an estimate that rests on too few marked fish, or "" if there are enough."""
    if recaptures >= FEW_RECAPTURES:
        return ""
    if not recaptures:
        return f"There were no {what}s, so the estimate is unreliable."
    ending = "" if recaptures == 1 else "s"
    return f"Rests on {recaptures:g} {what}{ending}, fewer than {FEW_RECAPTURES}."
