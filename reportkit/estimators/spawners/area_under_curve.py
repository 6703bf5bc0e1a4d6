"""Escapement from counts of live fish, by the trapezoidal area under the curve.

The area is that of Neilson and Geen (1981); the rule for a series that does not start or end at
zero is that of Hilborn et al. (1999).
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from reportkit.estimators.columns import by_row
from reportkit.estimators.estimate import UNBOUNDED, Z_95, Estimate
from reportkit.estimators.formula import Formula, Step
from reportkit.estimators.spawners.carcass_checks import Comparison, with_p_value

FISH_DAYS = Formula(
    "F = sum(d_i*(x_i + y_i)/2)",
    "[Neilson and Geen 1981](#ref-neilson1981)",
    F="fish-days between the first and last counts",
    d_i="days between two counts",
    x_i="the earlier count",
    y_i="the later count",
)
ESCAPEMENT = Formula(
    "E = (F/s + c/2)/v",
    "[Hilborn et al. 1999](#ref-hilborn1999)",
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


@by_row
def fish_days(days: Sequence[float], counts: Sequence[float]) -> Estimate:
    """The area between the first and last counts.

    >>> fish_days([0, 7, 14], [0, 100, 0]).value
    700.0
    """
    gaps = np.diff(days)
    if len(days) != len(counts) or (gaps <= 0).any() or min(counts, default=0) < 0:
        raise ValueError("counts must be 0 or more, one for each day, in order of date")
    area = FISH_DAYS(d_i=gaps, x_i=counts[:-1], y_i=counts[1:])
    return Estimate.of(area, method="trapezoid")


def open_ends(counts: Sequence[float], negligible: float = 0.0) -> list[str]:
    """Clauses that say where a series of counts missed the start or the end of the run.

    >>> open_ends([40, 100, 5])
    ['the first count was 40% of the peak']
    """
    peak = max(counts, default=0)
    if len(counts) == 1:
        return ["there was only one count"] if peak > negligible else []
    ends = {"first": counts[0], "last": counts[-1]} if peak else {}
    return [
        f"the {end} count was {count / peak:.0%} of the peak"
        for end, count in ends.items()
        if count > max(OPEN_END * peak, negligible)
    ]


@by_row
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
    stays = (residence.high, residence.low)
    if not all(stays):
        details["flags"] += ("The error of residence time is not known.",)
        if not efficiency_cv:
            return Estimate.of(value, **details)
        stays = (residence.value, residence.value)
    low, high = (
        value.value * math.exp(side * math.hypot(math.log(at / value.value), Z_95 * efficiency_cv))
        for side, days in zip((-1, 1), stays, strict=True)
        if (at := ESCAPEMENT(**{**numbers, "s": days}).value)
    )
    return _with_limits(value, residence, low, high).replace(**details)


@by_row
def with_residence_limits(entered: Estimate, residence: Estimate) -> Estimate:
    """Limits for an estimate whose counts are not at hand: it varies as 1/residence time.

    >>> found = with_residence_limits(Estimate.entered(100), Estimate(6, limits=(4, 8)))
    >>> found.low, found.high
    (75.0, 150.0)
    """
    if entered.limits or not (
        entered.value and residence.value and residence.low and residence.high
    ):
        return entered
    area = entered.value * residence.value
    found = _with_limits(entered.steps[0], residence, area / residence.high, area / residence.low)
    return found.replace(method=entered.method, flags=entered.flags)


def variance_from_limits(low: float, high: float) -> float | None:
    return VARIANCE_FROM_LIMITS(E_low=low, E_high=high).value


@by_row
def relative_difference(first: Estimate, second: Estimate) -> Estimate:
    """How far one estimate is above or below another, as a share of the other.

    >>> relative_difference(Estimate(150), Estimate(100)).value
    0.5
    """
    return Estimate.of(DIFFERENCE(A=first, B=second), method="ratio", bounds=UNBOUNDED)


@by_row
def z_test(first: Estimate, second: Estimate) -> Comparison:
    """Whether two estimates differ, taking them as independent.

    >>> z_test(Estimate(110, 9), Estimate(100, 16)).statistic.value
    2.0
    """
    z = Estimate.of(Z_TEST(A=first, B=second), method="z-test", bounds=UNBOUNDED)
    if first.value is not None and second.value is not None and z.value is None:
        z = z.replace(reason="one of the estimates has no variance")
    probability = None if z.value is None else math.erfc(abs(z.value) / math.sqrt(2))
    return with_p_value(z, probability, "normal distribution, two-sided")


def _with_limits(value: Step, residence: Estimate, low: float, high: float) -> Estimate:
    step = Step.procedure(
        "Take the limits from the opposite limits of residence time.",
        residence_limits=[residence.low, residence.high],
        limits=[low, high],
    )
    variance = VARIANCE_FROM_LIMITS(E_low=low, E_high=high)
    return Estimate(
        value.value,
        variance.value,
        limits=(low, high),
        steps=(value, step, variance),
        inputs=(residence,),
    )
