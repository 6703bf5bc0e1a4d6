"""The catch a trap would have made had it fished all the time, at full effort.

Weinheimer (2015), equations 1 to 4.
"""

from collections.abc import Sequence
from typing import Any

from reportkit.estimators.columns import by_row
from reportkit.estimators.combine import least_of
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.formula import Formula

_SOURCE = "[Weinheimer 2015](#ref-weinheimer2015)"
RATE = Formula(
    "R = sum(r_i)/k",
    _SOURCE,
    R="the mean catch per hour around an outage",
    r_i="that of each adjacent fished period",
    k="the number of those periods",
)
RATE_VARIANCE = Formula("V(R) = sum((r_i - R)**2)/(k*(k-1))")
LONE_RATE_VARIANCE = Formula("V(R) = R/t", t="hours in the one adjacent period")
MISSED = Formula(
    "c = R*T", c="missed catch", R="the mean catch per hour around an outage", T="hours not fished"
)
MISSED_VARIANCE = Formula("V(c) = V(R)*T**2")
UNFISHED_CONE = Formula(
    "c = sum(n_i*(1-f_i)/f_i)",
    c="missed catch",
    n_i="fish caught at reduced effort",
    f_i="that effort",
)
UNFISHED_CONE_VARIANCE = Formula("V(c) = sum(n_i*(1-f_i)/f_i**2)")
SCALED_MISSED = Formula(
    "c = q*R*T", q="the hourly catch at the time of day missed, relative to that fished"
)
SCALED_MISSED_VARIANCE = Formula("V(c) = V(R)*(q*T)**2")
ALL_MISSED = Formula("c = sum(c_j)", c="missed catch", c_j="each part of it")
ALL_MISSED_VARIANCE = Formula("V(c) = sum(V(c_j))")
TOTAL_CATCH = Formula("u = n + c", u="total catch", n="actual catch", c="missed catch")
TOTAL_CATCH_VARIANCE = Formula("V(u) = V(c)")
ALLOCATED_CATCH_VARIANCE = Formula("V(u) = V(n) + V(c)")


@by_row
def catch_rate(catches: Sequence[float], hours: Sequence[float]) -> Estimate:
    """The mean of the hourly rates of the fished periods around an outage.

    One period has no spread to measure, so its catch is taken as a Poisson count.

    >>> catch_rate([24, 36], [24, 12])
    2 (SE 1)
    """
    if not len(catches):
        return Estimate.not_estimable("the trap never fished long enough to give a catch rate")
    if min(hours) <= 0:
        raise ValueError("a fished period must last some time")
    rates = [catch / time for catch, time in zip(catches, hours, strict=True)]
    rate = RATE(r_i=rates, k=len(rates))
    variance = (
        RATE_VARIANCE(r_i=rates, R=rate.value, k=len(rates))
        if len(rates) > 1
        else LONE_RATE_VARIANCE(R=rate.value, t=sum(hours))
    )
    return Estimate.of(rate, variance, method="adjacent periods", name="Catch per hour")


@by_row
def missed_catch(rate: Estimate, hours: float, factor: float = 1.0) -> Estimate:
    """The catch of an outage: its hours times the hourly rate around it.

    `factor` adjusts a rate that was measured at the other time of day.

    >>> missed_catch(Estimate(2, 1), hours=12)
    24 (SE 12)
    """
    value, variance = MISSED, MISSED_VARIANCE
    if factor != 1:
        value, variance = SCALED_MISSED, SCALED_MISSED_VARIANCE
    numbers = {"R": rate, "T": hours, "q": factor}
    return Estimate.of(value(**numbers), variance(**numbers), method="adjacent periods")


@by_row
def missed_at_reduced_effort(catches: Sequence[float], efforts: Sequence[float]) -> Estimate:
    """The fish that a full cone would have added, each having been caught with chance `effort`.

    >>> missed_at_reduced_effort([50], [0.5])
    50 (SE 10)
    """
    numbers = {"n_i": catches, "f_i": efforts}
    return Estimate.of(
        UNFISHED_CONE(**numbers),
        UNFISHED_CONE_VARIANCE(**numbers),
        method="effort expansion",
        name="Catch missed at reduced effort",
    )


def all_missed(parts: Sequence[Estimate]) -> Estimate:
    """The sum of independent parts of the missed catch."""
    return Estimate.of(
        ALL_MISSED(c_j=parts), ALL_MISSED_VARIANCE(c_j=parts), method="sum", name="Missed catch"
    )


@by_row
def total_catch(actual: Estimate | float, missed: Estimate) -> Estimate:
    """The catch, actual plus missed.

    >>> total_catch(100, Estimate(24, 144))
    124 (SE 12)
    """
    numbers = {"n": actual, "c": missed}
    variance = ALLOCATED_CATCH_VARIANCE if isinstance(actual, Estimate) else TOTAL_CATCH_VARIANCE
    details: dict[str, Any] = {
        "method": "sum",
        "name": "Total catch",
        "bounds": (least_of([actual]), None),
    }
    return Estimate.of(TOTAL_CATCH(**numbers), variance(**numbers), **details)
