"""Sums, products and ratios of independent estimates, with their variances.

A plain number is taken as known exactly. Keyword arguments (method, flags, name, bounds) go to the
Estimate. The product's variance is Goodman's (1960) unbiased estimator; ratios use the delta
method.
"""

import math
from collections.abc import Iterable
from typing import Any

from reportkit.estimators.columns import by_row
from reportkit.estimators.estimate import PROPORTION, Estimate
from reportkit.estimators.formula import Formula

Quantity = Estimate | float

TOTAL = Formula("T = sum(x_i)", T="the total", x_i="one of its parts")
TOTAL_VARIANCE = Formula("V(T) = sum(V(x_i))")
PRODUCT = Formula("P = A*B", P="product", A="first factor", B="second factor")
PRODUCT_VARIANCE = Formula("V(P) = V(A)*B**2 + V(B)*A**2 - V(A)*V(B)")
RATIO = Formula("R = A/B", R="ratio", A="numerator", B="the denominator")
RATIO_VARIANCE = Formula("V(R) = V(A)/B**2 + V(B)*A**2/B**4")
SHARE = Formula("s = A/(A+B)", s="share", A="the part", B="the rest")
SHARE_VARIANCE = Formula("V(s) = (B**2*V(A) + A**2*V(B))/(A+B)**4")
SAMPLE_SHARE = Formula("p = x/n", p="proportion", x="fish of this kind", n="the number sampled")
SAMPLE_SHARE_VARIANCE = Formula("V(p) = p*(1-p)/(n-1)")


def total(parts: Iterable[Quantity], **details: Any) -> Estimate:
    """The sum. It has no variance if a part has none, and no value if a part has none.

    >>> total([Estimate(10, 9), Estimate(5, 16)])
    15 (SE 5)
    """
    parts = list(parts)
    details = {"method": "sum", "bounds": (least_of(parts), None), **details}
    return _combined(TOTAL, TOTAL_VARIANCE, {"x_i": parts}, details)


def summed_limits(whole: Estimate, parts: Iterable[Estimate]) -> tuple[float, float] | None:
    """Limits that keep the skew of independent parts' own (Zou and Donner 2008).

    >>> parts = [Estimate(10, limits=(7, 22)), Estimate(20, limits=(16, 25))]
    >>> summed_limits(total(parts), parts)
    (25.0, 43.0)
    """
    below, above = [], []
    for part in parts:
        if part.value is None or part.low is None or part.high is None:
            return None
        below.append(part.value - part.low)
        above.append(part.high - part.value)
    return (whole.value or 0) - math.hypot(*below), (whole.value or 0) + math.hypot(*above)


def least_of(parts: Iterable[Quantity]) -> float:
    """The least that a sum can be: each part's own bound, or its value if that is exact."""
    least = 0.0
    for part in parts:
        if not isinstance(part, Estimate):
            least += part
        elif part.value is not None:
            exact = part.variance == 0 and not part.limits
            least += part.value if exact else min(part.bounds[0] or 0, part.value)
    return max(0.0, least)


@by_row
def product(first: Quantity, second: Quantity, **details: Any) -> Estimate:
    numbers = {"A": first, "B": second}
    return _combined(PRODUCT, PRODUCT_VARIANCE, numbers, {"method": "product", **details})


@by_row
def scaled(estimate: Quantity, factor: float, **details: Any) -> Estimate:
    """The estimate times a known factor, keeping its bounds and any limits of its own."""
    if isinstance(estimate, Estimate) and factor > 0:
        bounds = tuple(bound and bound * factor for bound in estimate.bounds)
        details.setdefault("bounds", bounds)
    if isinstance(estimate, Estimate) and estimate.limits:
        limits = [limit and limit * factor for limit in estimate.limits]
        details.setdefault("limits", tuple(limits if factor >= 0 else reversed(limits)))
    return product(estimate, factor, **details)


@by_row
def ratio(numerator: Quantity, denominator: Quantity, **details: Any) -> Estimate:
    numbers = {"A": numerator, "B": denominator}
    return _combined(RATIO, RATIO_VARIANCE, numbers, {"method": "ratio", **details})


@by_row
def share(part: Quantity, rest: Quantity, **details: Any) -> Estimate:
    """part/(part + rest), without treating the part as independent of a total that holds it."""
    details = {"method": "share", "bounds": PROPORTION, **details}
    return _combined(SHARE, SHARE_VARIANCE, {"A": part, "B": rest}, details)


@by_row
def proportion(count: float, sampled: float, **details: Any) -> Estimate:
    """The share of a sample that is of one kind. A sample of one gives no variance."""
    if not 0 <= count <= sampled:
        raise ValueError(f"{count} fish cannot be part of a sample of {sampled}")
    step = SAMPLE_SHARE(x=count, n=sampled)
    details = {"method": "sample proportion", "bounds": PROPORTION, **details}
    if not sampled:
        details["reason"] = "no fish were sampled"
    return Estimate.of(step, SAMPLE_SHARE_VARIANCE(p=step.value, n=sampled), **details)


def _combined(
    value: Formula, variance: Formula, numbers: dict[str, Any], details: dict[str, Any]
) -> Estimate:
    return Estimate.of(value(**numbers), variance(**numbers), **details)
