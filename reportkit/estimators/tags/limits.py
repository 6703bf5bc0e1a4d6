"""Confidence limits for mark-recapture estimates, which are skewed when recaptures are few."""

import math
from collections.abc import Sequence

from reportkit.estimators.columns import by_row
from reportkit.estimators.combine import Quantity, total
from reportkit.estimators.estimate import Z_95, Estimate
from reportkit.estimators.formula import Formula
from reportkit.estimators.petersen import chapman

_MEANINGS = {
    "L": "the lower 95% confidence limit",
    "U": "the upper limit",
    "h": "the number of different fish handled",
    "a": "the number caught only in the first sample plus 0.5",
    "b": "the number caught only in the second plus 0.5",
    "c": "the number caught in both plus 0.5",
}
_SADINLE = "[Sadinle 2009](#ref-sadinle2009)"
# The last term is capped at 1, or a near census would get an upper limit of thousands.
LOGIT_SE = Formula("s = sqrt(1/a + 1/b + 1/c + min(c/(a*b), 1))", _SADINLE, **_MEANINGS)
LOGIT_LOW = Formula(f"L = h - 0.5 + a*b/c*exp(-{Z_95}*s)", **_MEANINGS)
LOGIT_HIGH = Formula(f"U = h - 0.5 + a*b/c*exp({Z_95}*s)", **_MEANINGS)


def number_of(quantity: Quantity) -> float:
    """A count as a plain number; 0 if it has none."""
    return (quantity.value or 0) if isinstance(quantity, Estimate) else quantity


@by_row
def chapman_with_limits(
    marks: Quantity, examined: Quantity, recaptures: Quantity, limits: str = "skewed"
) -> Estimate:
    """Chapman's estimate with Sadinle's (2009) transformed logit limits, or "normal" ones.

    >>> parr = chapman_with_limits(marks=476, examined=93, recaptures=3)
    >>> round(parr.low), round(parr.value), round(parr.high)
    (4758, 11208, 36319)
    """
    estimate = chapman(marks, examined, recaptures)
    if estimate.value is None or limits == "normal":
        return estimate
    n_1, n_2, m = map(number_of, (marks, examined, recaptures))
    numbers = {"a": n_1 - m + 0.5, "b": n_2 - m + 0.5, "c": m + 0.5, "h": n_1 + n_2 - m}
    spread = LOGIT_SE(**numbers)
    low, high = LOGIT_LOW(s=spread.value, **numbers), LOGIT_HIGH(s=spread.value, **numbers)
    return estimate.replace(
        limits=(min(low.value or 0, estimate.value), max(high.value or 0, estimate.value)),
        steps=(*estimate.steps, spread, low, high),
    )


def lognormal_limits(value: float, variance: float, handled: float) -> tuple[float, float]:
    """Limits that take the number of fish never handled to be lognormal (Chao 1987).

    >>> [round(limit) for limit in lognormal_limits(1100, 300**2, handled=100)]
    [662, 1878]
    """
    unseen = value - handled
    if unseen <= 0:
        return value, value + Z_95 * math.sqrt(variance)
    factor = math.exp(Z_95 * math.sqrt(math.log1p(variance / unseen**2)))
    return handled + unseen / factor, handled + unseen * factor


@by_row
def skewed_total(parts: Sequence[Estimate]) -> Estimate:
    """The sum of independent estimates, with limits built from theirs (Zou and Donner 2008).

    >>> skewed_total([Estimate(10, limits=(7, 16)), Estimate(20, limits=(16, 28))]).limits
    (25.0, 40.0)
    """
    whole = total(parts, method=" and ".join(dict.fromkeys(part.method for part in parts)))
    if whole.value is None or any(part.low is None for part in parts):
        return whole
    below = math.hypot(*(number_of(part) - (part.low or 0) for part in parts))
    above = math.hypot(*((part.high or 0) - number_of(part) for part in parts))
    return whole.replace(limits=(whole.value - below, whole.value + above))


def skewed_product(estimate: Estimate, factor: Estimate, formulas: Sequence[Formula]) -> Estimate:
    """An estimate times an independent factor, with its limits widened on the log scale.

    `formulas` give the product and its variance from N_hat and r. The lower bound is kept.
    """
    value, variance = (formula(N_hat=estimate, r=factor) for formula in formulas)
    scaled = Estimate.of(value, variance, method=estimate.method, bounds=estimate.bounds)
    if not (scaled.value and estimate.value and estimate.low and estimate.high):
        return scaled
    spread = Z_95 * (factor.cv or 0)
    below = math.hypot(math.log(estimate.value / estimate.low), spread)
    above = math.hypot(math.log(estimate.high / estimate.value), spread)
    fish = max(scaled.value, estimate.bounds[0] or 0)
    limits = (fish * math.exp(-below), fish * math.exp(above))
    return scaled.replace(value=fish, limits=limits, flags=estimate.flags)
