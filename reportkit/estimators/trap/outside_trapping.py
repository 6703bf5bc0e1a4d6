"""Migrants that passed before the trap went in or after it came out.

The taper is that of Kinsel et al. (2009), equations 3-9 and 3-10, with the factor t/2 that their
figures follow; the equations as printed square the wrong terms.
"""

from collections.abc import Sequence

from reportkit.estimators.columns import by_row
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.formula import Formula

_TAPER = {
    "B": "migrants outside the trapping season",
    "D": "mean daily migration over the first or last days of trapping",
    "D_i": "migration on each of those days",
    "k": "the number of those days",
    "t": "the days between trapping and the assumed start or end of migration",
}
EDGE_MEAN = Formula("D = sum(D_i)/k", **_TAPER)
TAPER = Formula("B = D*t/2", "[Kinsel et al. 2009](#ref-kinsel2009)", **_TAPER)
TAPER_VARIANCE = Formula(
    "V(B) = (sum((D_i - D)**2)/(k*max(k-1, 1)) + sum(V(D_i))/k)*(t/2)**2", **_TAPER
)
_CURVE = {
    "B": "migrants outside the trapping season",
    "U": "migrants during trapping",
    "q": "the ratio of the two in earlier years",
    "a_y": "the share of an earlier year's run that passed on the untrapped dates",
    "b_y": "the share that passed on the trapped dates",
    "k": "the number of earlier years",
}
CURVE_RATIO = Formula("q = mean(a_y)/mean(b_y)", **_CURVE)
# This season is one more draw from the years, so the spread between them enters in full.
CURVE_RATIO_VARIANCE = Formula(
    "V(q) = (1 + 1/k)*sum((a_y - q*b_y)**2)/((k-1)*mean(b_y)**2)", **_CURVE
)
CURVE = Formula("B = U*q", **_CURVE)
CURVE_VARIANCE = Formula("V(B) = V(U)*q**2 + V(q)*U**2", **_CURVE)


@by_row
def linear_taper(daily: Sequence[Estimate], days: float) -> Estimate:
    """Migration falls in a straight line from the mean of `daily` to nothing, over `days`.

    >>> linear_taper([Estimate(38, 0)], days=37).value
    703.0
    """
    if days < 0:
        raise ValueError("a taper cannot have a negative length")
    mean = EDGE_MEAN(D_i=daily, k=len(daily))
    numbers = {"D": mean.value, "D_i": daily, "k": len(daily), "t": days}
    if mean.value is None:
        return Estimate.not_estimable(mean.reason, method="linear taper")
    return Estimate.of(
        TAPER(**numbers), TAPER_VARIANCE(**numbers), steps=[mean], method="linear taper"
    )


@by_row
def by_timing_curve(
    trapped: Estimate, shares_outside: Sequence[float], shares_trapped: Sequence[float]
) -> Estimate:
    """Expand the trapped season by earlier years' timing, given as one pair of shares a year.

    >>> by_timing_curve(Estimate(900, 0), [0.1], [0.9]).value
    100.0
    """
    numbers = {"a_y": shares_outside, "b_y": shares_trapped, "k": len(shares_outside)}
    step = CURVE_RATIO(**numbers)
    if step.value is None:
        reason = "the timing curve has no migration on the dates trapped"
        return Estimate.not_estimable(reason, method="timing curve")
    spread = CURVE_RATIO_VARIANCE(q=step.value, **numbers)
    ratio = Estimate.of(step, spread, name="Untrapped to trapped migration")
    flags = []
    if ratio.variance is None:
        ratio = ratio.replace(variance=0.0)
        flags = ["The timing curve is taken as exact, so the interval is too narrow."]
    return Estimate.of(
        CURVE(U=trapped, q=ratio),
        CURVE_VARIANCE(U=trapped, q=ratio),
        method="timing curve",
        flags=flags,
    )
