"""Survival from eggs laid to migrants leaving the river (Weinheimer 2015)."""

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
SURVIVAL = Formula("S = N/(F*f)", **_MEANINGS)
SURVIVAL_VARIANCE = Formula("V(S) = (V(N) + V(F)*(N/F)**2)/(F*f)**2", **_MEANINGS)


def female_spawners(escapement: Estimate, males_per_female: float, whole: bool = False) -> Estimate:
    """The females in an escapement, rounded to whole fish if asked.

    >>> female_spawners(Estimate(7), males_per_female=1.5, whole=True).value
    3.0
    """
    if males_per_female < 0:
        raise ValueError("males per female cannot be negative")
    numbers = {"E": escapement, "r": males_per_female}
    formula = WHOLE_FEMALES if whole else FEMALES
    return Estimate.of(formula(**numbers), FEMALES_VARIANCE(**numbers), method="sex ratio")


def egg_to_migrant_survival(migrants: Estimate, females: Estimate, fecundity: float) -> Estimate:
    """Migrants per egg. Fecundity is taken as exact, and so are females that have no variance.

    >>> round(egg_to_migrant_survival(Estimate(4555), Estimate(3), fecundity=5000).value, 3)
    0.304
    """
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
    if survival.value is not None and survival.value > 1:
        return survival.flagged("More migrants than eggs: spawners or fecundity are too low.")
    return survival
