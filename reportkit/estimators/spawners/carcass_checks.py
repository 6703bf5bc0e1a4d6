"""Tests of the assumptions behind carcass tagging: equal recovery, and tags that stay on."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from reportkit.estimators.columns import by_row
from reportkit.estimators.estimate import PROPORTION, Estimate
from reportkit.estimators.formula import Formula, Step

YATES = Formula(
    "X2 = (a+b+c+d)*max(abs(a*d - b*c) - (a+b+c+d)/2, 0)**2/((a+b)*(c+d)*(a+c)*(b+d))",
    X2="chi-square with Yates' correction",
    a="males recovered",
    b="males not recovered",
    c="females recovered",
    d="females not recovered",
)
TAG_LOSS = Formula(
    "q = m_1/(m_1 + 2*m_2)",
    "[Maselko et al. 2003](#ref-maselko2003)",
    q="the probability of losing a tag",
    m_1="recoveries with one tag",
    m_2="recoveries with both tags",
)
TAG_LOSS_VARIANCE = Formula("V(q) = 4*m_1*m_2*(m_1 + m_2)/(m_1 + 2*m_2)**4")
DOUBLE_LOSS = Formula(
    "Q = q**2", Q="the probability of losing both", q="the probability of losing a tag"
)
UNRECOGNIZED = Formula(
    "m_0 = m_1**2/(4*m_2)",
    m_0="recoveries expected to have lost both tags",
    m_1="recoveries with one tag",
    m_2="recoveries with both tags",
)


@dataclass(frozen=True)
class Comparison:
    statistic: Estimate
    p_value: Estimate


@dataclass(frozen=True)
class TagLoss:
    one: Estimate
    both: Estimate
    unrecognized: Estimate


@by_row
def sex_bias(males: tuple[int, int], females: tuple[int, int]) -> Comparison:
    """Whether the sexes are recovered alike. Each pair is (recovered, not recovered).

    >>> round(sex_bias((194, 40), (118, 35)).p_value.value, 2)
    0.2
    """
    statistic = Estimate.of(
        YATES(a=males[0], b=males[1], c=females[0], d=females[1]),
        method="chi-square test",
        reason="the test needs tagged carcasses of both sexes, some recovered and some not",
    )
    probability = None if statistic.value is None else math.erfc(math.sqrt(statistic.value / 2))
    return with_p_value(statistic, probability, "chi-square distribution with 1 degree of freedom")


def length_gap(recovered: Sequence[float], not_recovered: Sequence[float]) -> Estimate:
    """The Kolmogorov-Smirnov statistic: the widest gap between two cumulative distributions."""
    method = "Kolmogorov-Smirnov test"
    if not (len(recovered) and len(not_recovered)):
        reason = "the test needs lengths of both recovered and unrecovered carcasses"
        return Estimate.not_estimable(reason, method=method)
    lengths = np.concatenate([recovered, not_recovered])
    first, second = (
        np.searchsorted(np.sort(sample), lengths, side="right") / len(sample)
        for sample in (recovered, not_recovered)
    )
    gap = float(np.abs(first - second).max())
    step = Step.procedure(
        "Take the widest gap between the two cumulative distributions of length.",
        gap,
        recovered=len(recovered),
        not_recovered=len(not_recovered),
    )
    return Estimate(gap, method=method, steps=(step,))


@by_row
def size_bias(gap: Estimate, recovered: int, not_recovered: int) -> Comparison:
    """Whether recovery depends on length, by the asymptotic Kolmogorov distribution.

    >>> round(size_bias(Estimate(0.192), recovered=100, not_recovered=100).p_value.value, 2)
    0.05
    """
    from scipy.special import kolmogorov

    probability = None
    if gap.value is not None:
        size = recovered * not_recovered / (recovered + not_recovered)
        probability = float(kolmogorov(gap.value * math.sqrt(size)))
    return with_p_value(gap, probability, "asymptotic Kolmogorov distribution")


@by_row
def tag_loss(one_tag: int, two_tags: int) -> TagLoss:
    """Loss of tags from double-tagged carcasses, if each is lost independently of the other.

    >>> round(tag_loss(5, 38).unrecognized.value, 4)
    0.1645
    """
    numbers, method = {"m_1": one_tag, "m_2": two_tags}, "double tagging"
    if not two_tags:
        none = Estimate.not_estimable("no carcass was recovered with both tags", method=method)
        return TagLoss(none, none, none)
    variance = TAG_LOSS_VARIANCE(**numbers) if one_tag else None
    one = Estimate.of(TAG_LOSS(**numbers), variance, method=method, bounds=PROPORTION)
    return TagLoss(
        one,
        Estimate.of(DOUBLE_LOSS(q=one), method=method),
        Estimate.of(UNRECOGNIZED(**numbers), method=method),
    )


def with_p_value(statistic: Estimate, probability: float | None, distribution: str) -> Comparison:
    """A statistic with its p-value."""
    step = Step.procedure(
        f"Look the statistic up in the {distribution}.", probability, statistic=statistic
    )
    p_value = Estimate(
        probability,
        method=distribution,
        reason=statistic.reason,
        steps=(step,),
        inputs=(statistic,),
    )
    return Comparison(statistic, p_value)
