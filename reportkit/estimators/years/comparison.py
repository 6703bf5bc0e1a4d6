"""One year's estimate against those of the years before it."""

from collections.abc import Sequence

from reportkit.estimators.estimate import UNBOUNDED, Estimate
from reportkit.estimators.formula import Formula, Step

MEAN = Formula("x_bar = sum(x_y)/n", x_bar="the mean", x_y="each earlier year", n="their number")
MEAN_VARIANCE = Formula("V(x_bar) = sum(V(x_y))/n**2")
RELATIVE = Formula("r = x/b", r="the ratio", x="this year", b="what it is compared with")
CHANGE = Formula("c = x/b - 1", c="the change", x="this year", b="last year")


def mean_of_years(estimates: Sequence[Estimate]) -> Estimate:
    """The mean of these very years: its variance is their estimation error, not their spread.

    >>> mean_of_years([Estimate(100, 36), Estimate(300, 64)])
    200 (SE 5)
    """
    numbers = {"x_y": estimates, "n": len(estimates)}
    return Estimate.of(MEAN(**numbers), MEAN_VARIANCE(**numbers), method="mean of earlier years")


def relative_to(estimate: Estimate, other: Estimate | float) -> Estimate:
    """This year as a multiple of a mean or a goal."""
    return Estimate.of(RELATIVE(x=estimate, b=other), method="ratio")


def change_from(estimate: Estimate, last_year: Estimate) -> Estimate:
    """The proportional change since last year."""
    return Estimate.of(CHANGE(x=estimate, b=last_year), method="change", bounds=UNBOUNDED)


def rank_among(estimate: Estimate, earlier: Sequence[Estimate]) -> Estimate:
    """1 for the highest year; equal years share the better rank.

    >>> rank_among(Estimate(5), [Estimate(9), Estimate(5), Estimate(2)]).value
    2.0
    """
    rank = 1 + sum((each.value or 0) > (estimate.value or 0) for each in earlier)
    step = Step.procedure("One more than the earlier years that were higher.", rank)
    return Estimate(rank, method="rank", steps=(step,), inputs=(estimate, *earlier))
