"""Survival from eggs laid to migrants leaving the river (Weinheimer 2015)."""

from reportkit.estimators.columns import by_row
from reportkit.estimators.estimate import PROPORTION, Estimate
from reportkit.estimators.formula import Formula

_MEANINGS = {
    "F": "the number of female spawners",
    "E": "escapement",
    "r": "males per female",
    "S": "egg-to-migrant survival",
    "N": "the number of migrants of both sexes",
    "f": "eggs per female",
}
FEMALES = Formula("F = E/(1+r)", **_MEANINGS)
WHOLE_FEMALES = Formula("F = round(E/(1+r))", **_MEANINGS)
FEMALES_VARIANCE = Formula("V(F) = V(E)/(1+r)**2", **_MEANINGS)
PER_FEMALE = Formula("P = N/F", P="migrants per female", **_MEANINGS)
PER_FEMALE_VARIANCE = Formula("V(P) = (V(N) + V(F)*(N/F)**2)/F**2", **_MEANINGS)
SURVIVAL = Formula("S = N/(F*f)", **_MEANINGS)
SURVIVAL_VARIANCE = Formula("V(S) = (V(N) + V(F)*(N/F)**2)/(F*f)**2", **_MEANINGS)


@by_row
def female_spawners(
    escapement: Estimate,
    males_per_female: float,
    whole: bool = False,
    counted: Estimate | None = None,
) -> Estimate:
    """The females in an escapement, by its sex ratio unless they were `counted`.

    >>> female_spawners(Estimate(7), males_per_female=1.5, whole=True).value
    3.0
    """
    if isinstance(counted, Estimate):
        return counted
    if males_per_female < 0:
        raise ValueError("males per female cannot be negative")
    numbers = {"E": escapement, "r": males_per_female}
    formula = WHOLE_FEMALES if whole else FEMALES
    return Estimate.of(formula(**numbers), FEMALES_VARIANCE(**numbers), method="sex ratio")


@by_row
def migrants_per_female(migrants: Estimate, females: Estimate) -> Estimate:
    """Migrants per female spawner. Females that have no variance are taken as exact.

    >>> migrants_per_female(Estimate(1000, 0), Estimate(8))
    125 (SE 0)
    """
    if females.value == 0:
        return Estimate.not_estimable("no female spawners were recorded", method="ratio")
    known = females if females.variance is not None else females.value
    variance = PER_FEMALE_VARIANCE(N=migrants, F=known)
    ratio = Estimate.of(PER_FEMALE(N=migrants, F=females), variance, method="ratio")
    return _within_limits(ratio, migrants, females.value)


def _within_limits(ratio: Estimate, migrants: Estimate, divisor: float | None) -> Estimate:
    """Where the migrants' variance says nothing, their own limits are divided instead."""
    if not divisor or ratio.value is None:
        return ratio
    if migrants.limits and (migrants.high is None or not migrants.value):
        high = migrants.high and migrants.high / divisor
        return ratio.replace(limits=((migrants.low or 0) / divisor, high))
    return ratio


@by_row
def egg_to_migrant_survival(
    migrants: Estimate, females: Estimate, fecundity: float | None
) -> Estimate:
    """Migrants per egg. Fecundity is taken as exact, and so are females that have no variance.

    >>> round(egg_to_migrant_survival(Estimate(4555), Estimate(3), fecundity=5000).value, 3)
    0.304
    """
    if fecundity is None:
        return Estimate.not_estimable("fecundity is not known")
    if fecundity <= 0:
        raise ValueError("fecundity must be above zero")
    method = "migrants per egg"
    if females.value == 0:
        return Estimate.not_estimable("no female spawners were recorded", method=method)
    known = females if females.variance is not None else females.value
    survival = Estimate.of(
        SURVIVAL(N=migrants, F=females, f=fecundity),
        SURVIVAL_VARIANCE(N=migrants, F=known, f=fecundity),
        method=method,
        bounds=PROPORTION,
    )
    survival = _within_limits(survival, migrants, females.value and females.value * fecundity)
    if survival.value is not None and survival.value > 1:
        return survival.with_caution(
            "Migrants outnumbered the eggs laid, so spawners or fecundity were underestimated."
        )
    return survival
