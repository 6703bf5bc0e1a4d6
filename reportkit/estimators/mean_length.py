"""Mean length of a run from samples of its parts: weeks, or size classes."""

from collections.abc import Sequence
from math import isnan

from reportkit.estimators.estimate import Estimate
from reportkit.estimators.formula import Formula

MEAN_LENGTH = Formula(
    "L = sum(w_i*L_i)",
    L="the mean length of the run",
    w_i="a part's share of the fish in all the parts sampled",
    L_i="its mean length",
)
MEAN_LENGTH_VARIANCE = Formula(
    "V(L) = sum(w_i**2*s_i**2*(1/n_i - 1/c_i))",
    s_i="its standard deviation",
    n_i="fish measured in it",
    c_i="fish caught in it",
)
LENGTH_SD = Formula(
    "s = sqrt(sum(w_i*(s_i**2 + (L_i-L)**2)))", s="the standard deviation of length in the run"
)


def mean_length(
    means: Sequence[float],
    deviations: Sequence[float],
    sampled: Sequence[float],
    caught: Sequence[float],
) -> tuple[Estimate, Estimate]:
    """The catch-weighted mean, and the SD of single fish within and between the parts.

    A part with one fish has no deviation (NaN). It adds nothing within the part to the SD, and
    takes the pooled deviation of the others in the variance of the mean.

    >>> mean, sd = mean_length([100, 110], [0, 0], [5, 5], [50, 50])
    >>> mean.value, sd.value
    (105.0, 5.0)
    """
    method = "weighted by catch"
    reason = ""
    if not len(means):
        reason = "no fish were measured"
    elif any(isnan(each) for each in caught) or not sum(caught):
        reason = "the catches that weight the samples are not given"
    if reason:
        missing = Estimate.not_estimable(reason, method=method)
        return missing, missing
    numbers = {"w_i": [each / sum(caught) for each in caught], "L_i": means}
    step = MEAN_LENGTH(**numbers)
    known = [(s, n - 1) for s, n in zip(deviations, sampled, strict=True) if n > 1 and s >= 0]
    freedom = sum(n for _, n in known)
    pooled = (sum(s * s * n for s, n in known) / freedom) ** 0.5 if freedom else float("nan")
    variance = MEAN_LENGTH_VARIANCE(
        s_i=[pooled if isnan(s) else s for s in deviations],
        n_i=sampled,
        c_i=[max(c, n) for c, n in zip(caught, sampled, strict=True)],
        **numbers,
    )
    within = [0 if isnan(s) and n == 1 else s for s, n in zip(deviations, sampled, strict=True)]
    spread = Estimate.of(LENGTH_SD(s_i=within, L=step.value, **numbers), method=method)
    if sum(sampled) == 1:
        spread = Estimate.not_estimable("only one fish was measured", method=method)
    return Estimate.of(step, variance, method=method), spread
