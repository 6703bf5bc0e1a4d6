"""Migrants past a single partial-capture trap, one stratum at a time.

Carlson, Coggins and Swanton (1998), with the variance extended to an estimated catch as in
Weinheimer (2015, equation 6).
"""

from collections.abc import Iterable
from statistics import fmean
from typing import Literal

from reportkit.estimators.columns import by_row
from reportkit.estimators.combine import least_of
from reportkit.estimators.estimate import PROPORTION, Estimate
from reportkit.estimators.formula import Formula
from reportkit.estimators.petersen import few_recaptures
from reportkit.estimators.small_samples import binomial_variance

Estimator = Literal["carlson", "chapman"]

_MEANINGS = {
    "U": "the number of migrants in a stratum",
    "u": "the catch of unmarked fish, actual plus missed",
    "M": "marked fish released",
    "m": "marked fish recaptured",
}
ABUNDANCE = {
    "carlson": Formula("U = u*(M+1)/(m+1)", "[Carlson et al. 1998](#ref-carlson1998)", **_MEANINGS),
    "chapman": Formula(
        "U = (u+1)*(M+1)/(m+1) - 1", "[Chapman 1951](#ref-chapman1951)", **_MEANINGS
    ),
}
ABUNDANCE_VARIANCE = Formula(
    "V(U) = (V(u)*(M+1)*(M*m+3*M+2) + (M+1)*(M-m)*u*(u+m+1))/((m+1)**2*(m+2))",
    "[Weinheimer 2015](#ref-weinheimer2015)",
    **_MEANINGS,
)
EFFICIENCY = Formula("e = m/M", e="trap efficiency", m=_MEANINGS["m"], M=_MEANINGS["M"])
EFFICIENCY_VARIANCE = binomial_variance("e", "M", e="trap efficiency", M=_MEANINGS["M"])
SEASON = Formula(
    "N = sum(U_h)",
    N="the number of migrants in the season",
    U_h="the number in each stratum, or before or after trapping",
)
SEASON_VARIANCE = Formula("V(N) = sum(V(U_h))")


@by_row
def stratum_abundance(
    catch: Estimate | float, marks: float, recaptures: float, estimator: Estimator = "carlson"
) -> Estimate:
    """Expand a stratum's catch by its efficiency trials. An estimated catch brings its variance.

    Week 4 of Weinheimer (2015), Appendix B1:

    >>> round(stratum_abundance(catch=1236, marks=210, recaptures=34).value)
    7451
    """
    if not 0 <= recaptures <= marks:
        raise ValueError(f"{recaptures} recaptures cannot come from {marks} marks")
    if not isinstance(catch, Estimate) and catch < 0:
        raise ValueError("a catch cannot be negative")
    method = estimator.capitalize()
    if marks == 0:
        return Estimate.not_estimable("no marked fish were released", method=method)
    numbers = {"u": catch, "M": marks, "m": recaptures}
    fish = catch.value if isinstance(catch, Estimate) else catch
    return Estimate.of(
        # Chapman's added fish would make migrants of an empty trap.
        ABUNDANCE[estimator if fish else "carlson"](**numbers),
        ABUNDANCE_VARIANCE(**numbers),
        method=method,
        bounds=(least_of([catch]), None),
        limits=None if fish is None else _sparse_limits(fish, marks, recaptures),
        flags=[recapture_flag(recaptures)],
    )


def _sparse_limits(
    catch: float, marks: float, recaptures: float
) -> tuple[float, float | None] | None:
    """Exact limits where a count of zero makes the variance meaningless.

    No catch is at most 3 fish (the 95% Poisson limit) times the expansion. No recaptures put a
    ceiling on efficiency (Clopper and Pearson 1934), but no floor.
    """
    if not recaptures:
        return catch / (1 - 0.025 ** (1 / marks)), None
    return None if catch else (0, 3 * (marks + 1) / (recaptures + 1))


@by_row
def trap_efficiency(marks: float, recaptures: float) -> Estimate:
    """The share of marked fish recaptured, with its binomial variance.

    >>> trap_efficiency(marks=100, recaptures=10)
    0.1 (SE 0.03)
    """
    share = EFFICIENCY(m=recaptures, M=marks)
    if not marks:
        return Estimate.not_estimable("no marked fish were released", method="recapture rate")
    # With no recaptures the binomial variance is zero, which would claim certainty.
    variance = EFFICIENCY_VARIANCE(e=share.value, M=marks) if recaptures else None
    return Estimate.of(share, variance, method="recapture rate", bounds=PROPORTION)


def season_abundance(parts: Iterable[Estimate], method: str = "") -> Estimate:
    """The sum of strata, taken as independent. Its method is that of the first, unless given.

    >>> season_abundance([Estimate(100, 9), Estimate(50, 16)])
    150 (SE 5)
    """
    parts = list(parts)
    method = method or next((part.method for part in parts), "")
    total = Estimate.of(
        SEASON(U_h=parts), SEASON_VARIANCE(U_h=parts), method=method, bounds=(least_of(parts), None)
    )
    sparse = [part for part in parts if part.limits]
    if unbounded := [part for part in sparse if part.high is None and part.value]:
        others = [part for part in parts if part not in unbounded]
        low = sum(part.low or 0 for part in unbounded) + (season_abundance(others).low or 0)
        return total.replace(limits=(low, None))
    if total.value == 0 and sparse:
        # One more fish is as likely in any stratum, so the limit is that of the mean expansion.
        highs = [part.high for part in sparse]
        return total.replace(limits=(0, None if None in highs else fmean(filter(None, highs))))
    return total


def recapture_flag(recaptures: float) -> str:
    return few_recaptures(float(f"{recaptures:.3g}"))  # scaled recaptures are fractions
