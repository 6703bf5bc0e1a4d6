"""Survival of marked parr to the smolt trap."""

from collections.abc import Sequence

from reportkit.estimators.estimate import PROPORTION, Estimate
from reportkit.estimators.formula import Formula
from reportkit.estimators.petersen import few_recaptures
from reportkit.estimators.small_samples import gamma_limits, wilson_limits

METHOD = "marked parr"
WEIR_SURVIVAL = Formula(
    "S = m/n_1", S="overwinter survival", m="marked parr caught as smolts", n_1="parr marked"
)
WEIR_SURVIVAL_VARIANCE = Formula("V(S) = S*(1-S)/n_1")
EXPANDED = Formula(
    "r = m/e",
    r="marked parr that left in a stratum",
    m="those caught",
    e="the trap's efficiency in the stratum",
)
EXPANDED_VARIANCE = Formula("V(r) = m*(1-e)/e**2 + m**2*V(e)/e**4")
TRAP_SURVIVAL = Formula(
    "S = R/n_1", S="overwinter survival", R="the sum over strata", n_1="parr marked"
)
TRAP_SURVIVAL_VARIANCE = Formula("V(S) = S*(1-S)/n_1 + V(R)/n_1**2")


def survival_to_weir(marks: int, recaptures: int) -> Estimate:
    """Survival where the weir catches every smolt, with Wilson limits."""
    if not 0 <= recaptures <= marks:
        raise ValueError(f"{recaptures} recaptures cannot come from {marks} marks")
    if not marks:
        return Estimate.not_estimable("no parr were marked", method=METHOD)
    step = WEIR_SURVIVAL(m=recaptures, n_1=marks)
    return Estimate.of(
        step,
        WEIR_SURVIVAL_VARIANCE(S=step.value, n_1=marks),
        limits=wilson_limits(recaptures / marks, marks),
        method=METHOD,
        flags=(few_recaptures(recaptures),),
    )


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


def survival_to_trap(
    marks: int, expanded: Estimate, recaptures: int, efficiencies: Sequence[Estimate]
) -> Estimate:
    """Survival from expanded recaptures, with gamma limits because they are usually few."""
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
        low, high = gamma_limits(step.value, variance.value, sum(weights) / len(weights) / marks)
        limits = (low, min(high, 1))
    flags = (few_recaptures(recaptures),)
    return Estimate.of(step, variance, limits=limits, bounds=PROPORTION, method=METHOD, flags=flags)
