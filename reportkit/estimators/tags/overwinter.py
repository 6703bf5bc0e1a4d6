"""Survival of marked parr to the smolt trap."""

from collections.abc import Sequence

from reportkit.estimators.columns import by_row
from reportkit.estimators.combine import Quantity
from reportkit.estimators.estimate import PROPORTION, Estimate
from reportkit.estimators.formula import Formula
from reportkit.estimators.petersen import few_recaptures
from reportkit.estimators.small_samples import binomial_variance, gamma_limits, wilson_limits
from reportkit.estimators.tags.limits import number_of

METHOD = "marked parr"
WEIR_SURVIVAL = Formula(
    "S = m/n_1",
    S="overwinter survival",
    m="the number of marked smolts",
    n_1="the number of parr marked",
)
WEIR_SURVIVAL_VARIANCE = binomial_variance("S", "n_1")
EXPANDED = Formula(
    "r = m/e",
    r="the number of marked smolts that passed in a stratum",
    m="the number caught",
    e="trap efficiency",
)
EXPANDED_VARIANCE = Formula("V(r) = m*(1-e)/e**2 + m**2*V(e)/e**4")
TRAP_SURVIVAL = Formula(
    "S = R/n_1", S="overwinter survival", R="the sum over strata", n_1="the number of parr marked"
)
TRAP_SURVIVAL_VARIANCE = Formula("V(S) = S*(1-S)/n_1 + V(R)/n_1**2")


@by_row
def survival_to_weir(marks: Quantity, recaptures: Quantity) -> Estimate:
    """Overwinter survival where a weir catches every smolt, with Wilson limits.

    >>> round(survival_to_weir(marks=1050, recaptures=159).value, 3)
    0.151
    """
    step = WEIR_SURVIVAL(m=recaptures, n_1=marks)
    m, n_1 = step.numbers["m"], step.numbers["n_1"]
    if not 0 <= m <= n_1:
        raise ValueError(f"{m:g} recaptures cannot come from {n_1:g} marks")
    if not n_1:
        return Estimate.not_estimable("no parr were marked", method=METHOD)
    return Estimate.of(
        step,
        WEIR_SURVIVAL_VARIANCE(S=step.value, n_1=marks),
        limits=wilson_limits(m / n_1, n_1),
        bounds=PROPORTION,
        method=METHOD,
        flags=(few_recaptures(m),),
    )


@by_row
def expanded_recaptures(recaptures: int, efficiency: Estimate) -> Estimate:
    """Marked parr that passed a partial trap in one stratum.

    >>> round(expanded_recaptures(5, Estimate(28 / 197, 0)).value, 2)
    35.18
    """
    method = "expanded by trap efficiency"
    if not recaptures:
        return Estimate(0, 0, method=method)
    if efficiency.value == 0:
        reason = "marked parr were caught in a stratum where no trial fish was recaptured"
        return Estimate.not_estimable(reason, method=method, inputs=(efficiency,))
    numbers = {"m": recaptures, "e": efficiency}
    return Estimate.of(EXPANDED(**numbers), EXPANDED_VARIANCE(**numbers), method=method)


@by_row
def survival_to_trap(
    marks: Quantity, expanded: Estimate, recaptures: Quantity, efficiencies: Sequence[Estimate]
) -> Estimate:
    """Overwinter survival from expanded recaptures, with gamma limits since they are usually few.

    >>> survival_to_trap(500, Estimate(40, 0), recaptures=10, efficiencies=[Estimate(0.25)]).value
    0.08
    """
    step = TRAP_SURVIVAL(R=expanded, n_1=marks)
    if step.value is None:
        return Estimate.of(step, method=METHOD)
    if step.value > 1:
        reason = "the recaptures expand to more parr than were marked"
        return Estimate.not_estimable(reason, method=METHOD, inputs=(expanded,))
    variance = TRAP_SURVIVAL_VARIANCE(S=step.value, R=expanded, n_1=marks)
    weights = [1 / each.value for each in efficiencies if each.value]
    limits = None
    if weights and variance.value is not None:
        one_more = sum(weights) / len(weights) / step.numbers["n_1"]
        low, high = gamma_limits(step.value, variance.value, one_more)
        limits = (low, min(high, 1))
    flags = (few_recaptures(number_of(recaptures)),)
    return Estimate.of(step, variance, limits=limits, bounds=PROPORTION, method=METHOD, flags=flags)
