"""Fish that passed a weir while it was out, from the timing of years trapped in full."""

from collections.abc import Sequence
from math import exp, log, sqrt
from statistics import fmean, stdev

from reportkit.estimators.combine import Quantity
from reportkit.estimators.estimate import PROPORTION, Estimate
from reportkit.estimators.formula import Formula
from reportkit.estimators.small_samples import student_t

METHOD = "timing model"
MODEL_SHARE = Formula(
    "p = mean(p_y)",
    p="the share of the migration expected on a set of days",
    p_y="the share of a model year's migration on those days",
)
# This season is one more draw from the years, so the spread of years adds to that of their mean.
MODEL_SHARE_VARIANCE = Formula(
    "V(p) = (1 + 1/k)*sum((p_y-p)**2)/(k-1)", k="the number of model years"
)
MISSED = Formula(
    "U = C*q/p",
    U="fish missed in a period",
    C="the count",
    q="the share expected in that period",
    p="the share expected on the days fished",
)
PRODUCTION = Formula(
    "N = C/p", N="the whole run", C="the count", p="the share expected on the days fished"
)
PRODUCTION_VARIANCE = Formula("V(N) = C**2*V(p)/p**4")


def model_share(shares: Sequence[float]) -> Estimate:
    """The mean of the model years' shares, with the variance of a prediction for a new year."""
    if not shares or not all(0 <= share <= 1 for share in shares):
        raise ValueError("give a share from 0 to 1 for each model year")
    step = MODEL_SHARE(p_y=shares)
    variance = MODEL_SHARE_VARIANCE(p_y=shares, p=step.value, k=len(shares))
    share = Estimate.of(step, variance, method=METHOD, bounds=PROPORTION, limits=_limits(shares))
    return (
        share
        if len(shares) > 1
        else share.flagged("One model year gives no measure of how timing varies.")
    )


def missed_smolts(counted: Quantity, period: Estimate, fished: Estimate) -> Estimate:
    return Estimate.of(MISSED(C=counted, q=period, p=fished), method=METHOD)


def weir_production(counted: Estimate, fished: Estimate) -> Estimate:
    """The count, expanded for the days that were not fished. It is never less than the count.

    >>> round(weir_production(Estimate(900, 0), model_share([0.85, 0.95])).value)
    1000
    """
    if not fished.value:
        reason = "no model year had migrants on the days that were fished"
        return Estimate.not_estimable(reason, method=METHOD)
    count = counted.value or 0
    numbers = {"C": counted, "p": fished}
    limits = None
    if fished.limits and fished.limits[0] > 0 and fished.limits[1]:
        limits = (count / fished.limits[1], count / fished.limits[0])
    return Estimate.of(
        PRODUCTION(**numbers),
        PRODUCTION_VARIANCE(**numbers),
        method=METHOD,
        limits=limits,
        bounds=(count, None),
        flags=fished.flags,
    )


def _limits(shares: Sequence[float]) -> tuple[float, float] | None:
    """Student's prediction limits on the logit scale, where shares near 1 are less skewed."""
    years, mean = len(shares), fmean(shares)
    if years < 2:
        return None
    half_width = student_t(years - 1) * sqrt(1 + 1 / years)
    if not all(0 < share < 1 for share in shares):
        return max(mean - half_width * stdev(shares), 0), min(mean + half_width * stdev(shares), 1)
    logits = [log(share / (1 - share)) for share in shares]
    low, high = (
        1 / (1 + exp(-fmean(logits) - sign * half_width * stdev(logits))) for sign in (-1, 1)
    )
    return min(low, mean), max(high, mean)
