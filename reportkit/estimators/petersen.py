"""The size of a closed population from two samples: Petersen's method and its variants.

Each takes numbers, Estimates or columns of either, and treats them as known. Keyword arguments
(name, method, flags, inputs) go to the Estimate. No lower limit is less than the number of
different fish that were handled.
"""

import math
from typing import Any

from reportkit.estimators.columns import by_row
from reportkit.estimators.combine import Quantity
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.formula import Formula

# Below this the estimate may be biased low (Robson and Regier 1964; Seber 1973).
FEW_RECAPTURES = 7

_MEANINGS = {
    "N_hat": "abundance",
    "n_1": "the number of fish marked and released",
    "n_2": "the number examined in the second sample",
    "m": "the number of marked fish among those examined",
}
_SEBER = "[Seber 1973](#ref-seber1973)"
PETERSEN = Formula("N_hat = n_1*n_2/m", _SEBER, **_MEANINGS)
CHAPMAN = Formula(
    "N_hat = (n_1+1)*(n_2+1)/(m+1) - 1", "[Chapman 1951](#ref-chapman1951)", **_MEANINGS
)
RICKER = Formula("N_hat = (n_1+1)*(n_2+1)/(m+1)", "[Ricker 1975](#ref-ricker1975)", **_MEANINGS)
CHAPMAN_VARIANCE = Formula("V(N_hat) = (n_1+1)*(n_2+1)*(n_1-m)*(n_2-m)/((m+1)**2*(m+2))", _SEBER)


@by_row
def petersen(marks: Quantity, examined: Quantity, recaptures: Quantity, **details: Any) -> Estimate:
    """Petersen's plain ratio, with Seber's (1973) variance. `examined` includes the recaptures.

    The Nooksack River's Chinook in 2005 (Dolphin 2005, Table II):

    >>> total = petersen(marks=764_000, examined=4505, recaptures=3715)
    >>> round(total.value), round(total.low), round(total.high)
    (926466, 914025, 938906)
    """
    return _two_samples(PETERSEN, marks, examined, recaptures, {"method": "Petersen", **details})


@by_row
def chapman(marks: Quantity, examined: Quantity, recaptures: Quantity, **details: Any) -> Estimate:
    """Abundance when the marks were released (Chapman 1951), with Seber's (1973) variance.

    It is nearly unbiased with few recaptures. `examined` includes the recaptures.

    >>> round(chapman(marks=1050, examined=26097, recaptures=159).value)
    171430
    """
    return _two_samples(CHAPMAN, marks, examined, recaptures, {"method": "Chapman", **details})


@by_row
def chapman_ricker(
    marks: Quantity, examined: Quantity, recaptures: Quantity, **details: Any
) -> Estimate:
    """Chapman's estimate without its final -1 (Ricker 1975, equation 3.7), with Seber's variance.

    The Skagit River's coho smolts in 1995 (Seiler 1996):

    >>> round(chapman_ricker(marks=31076, examined=17154, recaptures=768).value)
    693272
    """
    details = {"method": "Chapman, as in Ricker", **details}
    return _two_samples(RICKER, marks, examined, recaptures, details)


def _two_samples(
    formula: Formula,
    marks: Quantity,
    examined: Quantity,
    recaptures: Quantity,
    details: dict[str, Any],
) -> Estimate:
    numbers = {"n_1": marks, "n_2": examined, "m": recaptures}
    step = formula(**numbers)
    details = {**details, "inputs": (*details.get("inputs", ()), *step.inputs)}
    n_1, n_2, m = (step.numbers[symbol] for symbol in numbers)
    if math.isnan(n_1 + n_2 + m):
        return Estimate.not_estimable(step.reason, **details)
    if not 0 <= m <= min(n_1, n_2):
        raise ValueError(f"{m:g} recaptures cannot come from {n_1:g} marks and {n_2:g} examined")
    if not n_1:
        return Estimate.not_estimable("no marked fish were released", **details)
    if not n_2:
        return Estimate.not_estimable("no fish were examined for marks", **details)
    if step.value is None:
        return Estimate.not_estimable("no marked fish were recaptured", **details)
    details.setdefault("bounds", (n_1 + n_2 - m, None))
    return Estimate.of(step, CHAPMAN_VARIANCE(**numbers), **details).flagged(few_recaptures(m))


def few_recaptures(recaptures: float, what: str = "recapture") -> str:
    """The flag for an estimate that rests on too few marked fish, or "" if there are enough."""
    if recaptures >= FEW_RECAPTURES:
        return ""
    if not recaptures:
        return f"There were no {what}s, so the estimate is unreliable."
    ending = "" if recaptures == 1 else "s"
    return f"Rests on {recaptures:g} {what}{ending}, fewer than {FEW_RECAPTURES}."
