"""Trap efficiency for a season without trials, from that of the trap's other years."""

from collections.abc import Sequence

from reportkit.estimators.columns import by_row
from reportkit.estimators.estimate import Z_95, Estimate
from reportkit.estimators.formula import Formula
from reportkit.estimators.small_samples import student_t

LEAST_YEARS = 3

_MEANINGS = {
    "X": "the number of migrants per fish caught",
    "M_y": "the marks of each other year",
    "m_y": "its recaptures",
    "k": "the number of those years",
    "t": "the 97.5th percentile of Student's distribution",
    "z": "that of the normal",
}
EXPANSION = Formula("X = mean((M_y+1)/(m_y+1))", **_MEANINGS)
# This season is one more draw from the years, so the spread among them enters in full.
EXPANSION_VARIANCE = Formula(
    "V(X) = (t/z)**2*(1 + 1/k)*sum(((M_y+1)/(m_y+1) - X)**2)/(k-1)", **_MEANINGS
)


@by_row
def expansion_among_years(marks: Sequence[float], recaptures: Sequence[float]) -> Estimate:
    """The migrants that one caught fish stands for in a new year, from each year's pooled trials.

    >>> expansion_among_years(marks=[999, 999, 999], recaptures=[124, 99, 82]).value
    10.016064257028113
    """
    if len(marks) < LEAST_YEARS:
        return Estimate.not_estimable(f"fewer than {LEAST_YEARS} other years had enough recaptures")
    numbers = {"M_y": marks, "m_y": recaptures, "k": len(marks)}
    mean = EXPANSION(**numbers)
    spread = EXPANSION_VARIANCE(X=mean.value, t=student_t(len(marks) - 1), z=Z_95, **numbers)
    return Estimate.of(mean, spread, method="mean of other years")


def equivalent_trial(expansion: float, variance: float, most: float) -> tuple[float, float]:
    """Marks and recaptures for which (M+1)/(m+1) has that value and variance.

    No trial is vaguer than one without recaptures, nor surer than one with `most`.

    >>> equivalent_trial(expansion=10, variance=9, most=500)
    (89.0, 8.0)
    """
    recaptures = expansion * (expansion - 1) / variance - 2 if variance else most
    recaptures = min(max(recaptures, 0.01), most)
    return expansion * (recaptures + 1) - 1, recaptures
