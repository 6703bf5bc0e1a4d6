"""Escapement from redds, and the density of what a survey counts."""

from reportkit.estimators.columns import by_row
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.formula import Formula
from reportkit.estimators.spawners.expansion import with_limits_of

_MEANINGS = {"F": "female spawners", "R": "redds", "f": "females per redd"}
FEMALES = Formula("F = R*f", **_MEANINGS)
WHOLE_FEMALES = Formula("F = round(R*f)", **_MEANINGS)
FEMALES_VARIANCE = Formula("V(F) = R**2*V(f)")
FEMALES_VARIANCE_OF_BOTH = Formula("V(F) = R**2*V(f) + f**2*V(R)")
ESCAPEMENT = Formula("E = F*(1 + m)", E="escapement", F="female spawners", m="males per female")
ESCAPEMENT_VARIANCE = Formula("V(E) = V(F)*(1 + m)**2 + V(m)*F**2 - V(F)*V(m)")
DENSITY = Formula("d = n/L", d="density", n="the number counted", L="the length surveyed")

METHOD = "redd count"


@by_row
def females(redds: Estimate, females_per_redd: Estimate, *, whole: bool = True) -> Estimate:
    """Redds times females per redd. A plain count of redds is taken as complete.

    >>> females(Estimate(23), Estimate(0.81)).value
    19.0
    """
    value = (WHOLE_FEMALES if whole else FEMALES)(R=redds, f=females_per_redd)
    variance = FEMALES_VARIANCE(R=redds, f=females_per_redd)
    if redds.se:
        factor = females_per_redd if females_per_redd.se else females_per_redd.value
        variance = FEMALES_VARIANCE_OF_BOTH(R=redds, f=factor)
    found = Estimate.of(value, variance if value.value else None, method=METHOD)
    return with_limits_of(found, redds)


@by_row
def escapement(females: Estimate, males_per_female: Estimate | float = 1.0) -> Estimate:
    """Females, and the males that the sex ratio adds.

    >>> escapement(Estimate(20, 4), males_per_female=1.5)
    50 (SE 5)
    """
    numbers = {"F": females, "m": males_per_female}
    found = Estimate.of(ESCAPEMENT(**numbers), ESCAPEMENT_VARIANCE(**numbers), method=METHOD)
    return with_limits_of(found, females)


@by_row
def density(counted: Estimate | float, length: Estimate | float | None) -> Estimate:
    """The number counted in a unit of length.

    >>> density(50, length=2).value
    25.0
    """
    return Estimate.of(DENSITY(n=counted, L=length), method="count per length")
