"""Escapement from counts of live fish, by the trapezoidal area under the curve.

The area is that of Neilson and Geen (1981); the rule for a series that does not start or end at
zero is that of Hilborn et al. (1999).
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from reportkit.estimators.estimate import UNBOUNDED, Z_95, Estimate
from reportkit.estimators.formula import Formula, Step
from reportkit.estimators.spawners.carcass_checks import Comparison, with_p_value

FISH_DAYS = Formula(
    "F = sum(d_i*(x_i + y_i)/2)",
    F="fish-days between the first and last counts",
    d_i="days between two counts",
    x_i="the earlier count",
    y_i="the later count",
)
ESCAPEMENT = Formula(
    "E = (F/s + c/2)/v",
    E="escapement",
    F="fish-days between the first and last counts",
    s="residence time in days",
    c="the first count plus the last",
    v="observer efficiency",
)
VARIANCE_FROM_LIMITS = Formula(
    "V(E) = ((E_high - E_low)/(2*1.96))**2", E_high="the upper limit", E_low="the lower limit"
)
MEAN_RESIDENCE = Formula("s = mean(s_i)", s="mean residence time", s_i="each residence time")
Z_TEST = Formula("z = (A - B)/sqrt(V(A) + V(B))", A="one estimate", B="the other")
DIFFERENCE = Formula("d = A/B - 1", d="relative difference", A="one estimate", B="the other")

# An end count above this share of the peak means that the surveys missed part of the run.
OPEN_END = 0.10


def fish_days(days: Sequence[float], counts: Sequence[float]) -> Estimate:
    """The area between the first and last counts.

    >>> fish_days([0, 7, 14], [0, 100, 0]).value
    700.0
    """
    gaps = np.diff(days)
    if len(days) != len(counts) or (gaps <= 0).any() or min(counts, default=0) < 0:
        raise ValueError("counts must be 0 or more, one for each day, in order of date")
    ends = {"first": counts[0], "last": counts[-1]} if len(counts) else {}
    flags = [
        f"The {end} count was {count / max(counts):.0%} of the peak: the surveys missed part of "
        "the run."
        for end, count in ends.items()
        if count > OPEN_END * max(counts)
    ]
    if len(days) == 1:
        flags = ["There was only one count, so the estimate is a minimum."]
    area = FISH_DAYS(d_i=gaps, x_i=counts[:-1], y_i=counts[1:])
    return Estimate.of(area, method="trapezoid", flags=tuple(flags))


def escapement(
    area: Estimate, end_counts: float, residence: Estimate, efficiency: Estimate | float = 1.0
) -> Estimate:
    """Fish-days over residence time. Each of `end_counts` stands for half a fish more.

    The limits are the estimates at the limits of residence time. Uncertainty in observer
    efficiency widens each of them, as independent errors add on the log scale.

    >>> found = escapement(Estimate(700), 0, Estimate(7, limits=(5, 10)))
    >>> found.value, round(found.low), round(found.high)
    (100.0, 70, 140)
    """
    numbers = {"F": area, "s": residence, "c": end_counts, "v": efficiency}
    value = ESCAPEMENT(**numbers)
    details: dict[str, Any] = {"method": "area under the curve", "flags": area.flags}
    # With no area, residence time plays no part and its limits would be a false certainty.
    if not (value.value and area.value):
        return Estimate.of(value, **details)
    efficiency_cv = (efficiency.cv or 0.0) if isinstance(efficiency, Estimate) else 0.0
    if not residence.low or residence.high is None:
        flag = "Residence time has no limits, so the estimate has none."
        return Estimate.of(value, **details).flagged(flag)
    low, high = (
        value.value * math.exp(side * math.hypot(math.log(at / value.value), Z_95 * efficiency_cv))
        for side, days in ((-1, residence.high), (1, residence.low))
        if (at := ESCAPEMENT(**{**numbers, "s": days}).value)
    )
    return _with_limits(value, residence, low, high).replace(**details)


def with_residence_limits(carried: Estimate, residence: Estimate) -> Estimate:
    """Limits for an estimate whose counts are not at hand: it varies as 1/residence time."""
    if not (carried.value and residence.value and residence.low and residence.high):
        return carried
    area = carried.value * residence.value
    found = _with_limits(carried.steps[0], residence, area / residence.high, area / residence.low)
    return found.replace(method=carried.method, flags=carried.flags)


def variance_from_limits(low: float, high: float) -> float | None:
    return VARIANCE_FROM_LIMITS(E_low=low, E_high=high).value


def z_test(first: Estimate, second: Estimate) -> Comparison:
    """Whether two estimates differ, taking them as independent."""
    z = Estimate.of(Z_TEST(A=first, B=second), method="z-test", bounds=UNBOUNDED)
    if first.value is not None and second.value is not None and z.value is None:
        z = z.replace(reason="one of the estimates has no variance")
    chance = None if z.value is None else math.erfc(abs(z.value) / math.sqrt(2))
    return with_p_value(z, chance, "normal distribution, two-sided")


def _with_limits(value: Step, residence: Estimate, low: float, high: float) -> Estimate:
    told = Step.procedure(
        "Take the limits from the opposite limits of residence time.",
        residence_limits=[residence.low, residence.high],
        limits=[low, high],
    )
    variance = VARIANCE_FROM_LIMITS(E_low=low, E_high=high)
    return Estimate(
        value.value,
        variance.value,
        limits=(low, high),
        steps=(value, told, variance),
        inputs=(residence,),
    )
