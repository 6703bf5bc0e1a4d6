"""Escapement from a census of redds, and the density of what a survey counts."""

from reportkit.estimators.estimate import Estimate
from reportkit.estimators.formula import Formula

_MEANINGS = {"F": "female spawners", "R": "redds", "f": "females per redd"}
FEMALES = Formula("F = R*f", **_MEANINGS)
WHOLE_FEMALES = Formula("F = round(R*f)", **_MEANINGS)
FEMALES_VARIANCE = Formula("V(F) = R**2*V(f)")
ESCAPEMENT = Formula("E = F*(1 + k)", E="escapement", F="female spawners", k="males per female")
ESCAPEMENT_VARIANCE = Formula("V(E) = V(F)*(1 + k)**2 + V(k)*F**2 - V(F)*V(k)")
DENSITY = Formula("d = n/L", d="density", n="the number counted", L="the length surveyed")

METHOD = "redd count"


def females(redds: Estimate | float, females_per_redd: Estimate, *, whole: bool = True) -> Estimate:
    """The count is taken as complete, so the only error is that of the factor.

    >>> females(23, Estimate(0.81)).value
    19.0
    """
    numbers = {"R": redds, "f": females_per_redd}
    value = (WHOLE_FEMALES if whole else FEMALES)(**numbers)
    return Estimate.of(value, FEMALES_VARIANCE(**numbers) if value.value else None, method=METHOD)


def escapement(females: Estimate, males_per_female: Estimate | float = 1.0) -> Estimate:
    numbers = {"F": females, "k": males_per_female}
    return Estimate.of(ESCAPEMENT(**numbers), ESCAPEMENT_VARIANCE(**numbers), method=METHOD)


def density(counted: Estimate | float, length: Estimate | float | None) -> Estimate:
    return Estimate.of(DENSITY(n=counted, L=length), method="count per length")
