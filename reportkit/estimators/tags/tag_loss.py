"""Tag loss from fish that were given two tags (Seber 1973, section 3.1.4)."""

import math

from reportkit.estimators.columns import by_row
from reportkit.estimators.estimate import PROPORTION, Estimate
from reportkit.estimators.formula import Formula, Step
from reportkit.estimators.tags.limits import skewed_product

METHOD = "double tags"
RETENTION = Formula(
    "r = 1 - m_B/(m_B+m_AB) * (1 - d*m_AB/(m_A+m_AB))",
    "[Seber 1973](#ref-seber1973)",
    r="the proportion of marked fish that kept a tag",
    m_AB="the number of double-tagged fish recovered with both tags",
    m_A="the number with only the first",
    m_B="the number with only the second",
    d="the proportion of marked fish given two tags",
)
ADJUSTED = Formula(
    "N_r = N_hat*r",
    N_r="abundance adjusted for tag loss",
    N_hat="the unadjusted estimate",
    r="the proportion of marked fish that kept a tag",
)
ADJUSTED_VARIANCE = Formula("V(N_r) = V(N_hat)*r**2 + V(r)*N_hat**2")


@by_row
def tag_retention(
    both: float, first_only: float, second_only: float, doubled: float = 1
) -> Estimate:
    """The proportion of marked fish that kept a tag, if two tags are lost independently.

    `doubled` is the proportion given a second tag. The variance is by the delta method.

    >>> round(tag_retention(both=72, first_only=18, second_only=8).value, 3)
    0.98
    """
    if not both:
        reason = "no double-tagged fish was recovered with both tags"
        return Estimate.not_estimable(reason, method=METHOD)
    step = RETENTION(m_AB=both, m_A=first_only, m_B=second_only, d=doubled)
    # The half fish keeps a sample with no lost tags from claiming certainty.
    a, b = first_only + 0.5, second_only + 0.5
    first_lost, second_lost = b / (b + both), a / (a + both)
    first = (1 - doubled * (1 - second_lost)) * first_lost * (1 - first_lost)
    second = doubled * first_lost * second_lost * (1 - second_lost)
    variance = math.fsum([first**2 / b, second**2 / a, (first + second) ** 2 / both])
    steps = (step, Step.procedure("The variance is by the delta method.", variance))
    return Estimate(step.value, variance, method=METHOD, bounds=PROPORTION, steps=steps)


@by_row
def adjusted_for_tag_loss(abundance: Estimate, retention: Estimate | float) -> Estimate:
    """Abundance allowing for marked fish that had lost every tag, and were taken for unmarked.

    >>> adjusted_for_tag_loss(Estimate(1000, 100**2), retention=0.9)
    900 (SE 90)
    """
    if not isinstance(retention, Estimate):
        retention = Estimate(retention, 0, name="tag retention")
    return skewed_product(abundance, retention, (ADJUSTED, ADJUSTED_VARIANCE))
