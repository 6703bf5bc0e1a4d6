"""Migrants past a single partial-capture trap, one stratum at a time.

Carlson, Coggins and Swanton (1998), with the variance extended to an estimated catch as in
Weinheimer (2015, equation 6).
"""

from collections.abc import Sequence
from typing import Literal

from reportkit.estimators.estimate import PROPORTION, Estimate
from reportkit.estimators.formula import Formula
from reportkit.estimators.petersen import FEW_RECAPTURES, few_recaptures

Estimator = Literal["carlson", "chapman"]

# A total is flagged when strata with few recaptures supply this share of it ...
WEAK_SHARE = 0.1
# ... or when one set of trials supplies this share on fewer than this many recaptures.
DOMINANT_SHARE, DOMINANT_RECAPTURES = 1 / 3, 20

_MEANINGS = {
    "U": "the number of migrants in a stratum",
    "u": "the catch of unmarked fish, actual plus missed",
    "M": "marked fish released",
    "m": "marked fish recaptured",
}
ABUNDANCE = {
    "carlson": Formula("U = u*(M+1)/(m+1)", **_MEANINGS),
    "chapman": Formula("U = (u+1)*(M+1)/(m+1) - 1", **_MEANINGS),
}
ABUNDANCE_VARIANCE = Formula(
    "V(U) = (V(u)*(M+1)*(M*m+3*M+2) + (M+1)*(M-m)*u*(u+m+1))/((m+1)**2*(m+2))", **_MEANINGS
)
EFFICIENCY = Formula("e = m/M", e="trap efficiency", m=_MEANINGS["m"], M=_MEANINGS["M"])
EFFICIENCY_VARIANCE = Formula("V(e) = e*(1-e)/M", e="trap efficiency", M=_MEANINGS["M"])
SEASON = Formula(
    "N = sum(U_h)",
    N="the number of migrants in the season",
    U_h="the number in each stratum, or before or after trapping",
)
SEASON_VARIANCE = Formula("V(N) = sum(V(U_h))")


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
    return Estimate.of(
        ABUNDANCE[estimator](**numbers),
        ABUNDANCE_VARIANCE(**numbers),
        method=method,
        flags=[recapture_flag(recaptures)],
    )


def trap_efficiency(marks: float, recaptures: float) -> Estimate:
    """The share of marked fish recaptured, with its binomial variance."""
    share = EFFICIENCY(m=recaptures, M=marks)
    if not marks:
        return Estimate.not_estimable("no marked fish were released", method="recapture rate")
    # With no recaptures the binomial variance is zero, which would claim certainty.
    variance = EFFICIENCY_VARIANCE(e=share.value, M=marks) if recaptures else None
    return Estimate.of(share, variance, method="recapture rate", bounds=PROPORTION)


def season_abundance(parts: Sequence[Estimate], method: str) -> Estimate:
    """The sum of strata, taken as independent."""
    return Estimate.of(SEASON(U_h=parts), SEASON_VARIANCE(U_h=parts), method=method)


def recapture_flag(recaptures: float) -> str:
    if recaptures == 0:
        return "No recaptures: the estimate may be far too low."
    return few_recaptures(float(f"{recaptures:.3g}"))  # scaled recaptures are fractions


def dominance_flags(strata: Sequence[tuple[str, float, float]]) -> dict[str, str]:
    """By name, a flag for each stratum that supplies much on few recaptures."""
    total = sum(migrants for _, migrants, _ in strata)
    return {
        name: f"One weak stratum: {migrants / total:.0%} of the total comes from {name}, on "
        f"{recaptures:.3g} recapture{'' if recaptures == 1 else 's'}."
        for name, migrants, recaptures in strata
        if migrants >= DOMINANT_SHARE * total > 0 and recaptures < DOMINANT_RECAPTURES
    }


def weak_strata_flags(strata: Sequence[tuple[str, float, float]]) -> list[str]:
    """What a total should say of its strata, each given as (name, migrants, recaptures).

    Strata that share their trials are to be given as one.

    >>> weak_strata_flags([("week 40", 900, 188), ("week 41", 11000, 8)])
    ['One weak stratum: 92% of the total comes from week 41, on 8 recaptures.']
    """
    total = sum(migrants for _, migrants, _ in strata)
    if len(strata) == 1:
        return [flag] if (flag := recapture_flag(strata[0][2])) else []
    strata = [stratum for stratum in strata if stratum[1] > 0]
    dominant = dominance_flags(strata)
    flags = list(dominant.values())
    few = [stratum for stratum in strata if stratum[2] < FEW_RECAPTURES]
    supplied = sum(migrants for _, migrants, _ in few)
    if any(name not in dominant for name, _, _ in few) and supplied >= WEAK_SHARE * total:
        flags.append(
            f"Fewer than {FEW_RECAPTURES} recaptures lie behind {supplied / total:.0%} of the "
            f"total ({'; '.join(name for name, _, _ in few)})."
        )
    if none := [name for name, _, recaptures in strata if recaptures == 0]:
        flags.append(f"No recaptures in {'; '.join(none)}.")
    return flags
