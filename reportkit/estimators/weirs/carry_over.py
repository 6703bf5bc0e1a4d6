"""Spawners in a creek without a weir, from its smolts and the survival measured at another creek.

Every variance here is built from parts that are independent of each other: the smolts, the tags
seen at the weir, and the expansion from the weir's catch to the whole run.
"""

from reportkit.estimators.columns import by_row
from reportkit.estimators.combine import Quantity, total
from reportkit.estimators.estimate import PROPORTION, Estimate
from reportkit.estimators.formula import Formula
from reportkit.estimators.petersen import FEW_RECAPTURES
from reportkit.estimators.small_samples import binomial_variance, gamma_limits
from reportkit.estimators.tags.tag_survival import adjusted_group

METHOD = "survival to return"
SEEN = Formula(
    "t = m/G",
    t="the share of the tag group seen at the weir",
    m="tagged fish seen there",
    G="the adjusted tag group",
)
SEEN_VARIANCE = binomial_variance("t", "G")
SURVIVAL_TO_RETURN = Formula(
    "S = t*x",
    S="survival to return",
    x="unclipped fish in the return for each one examined for a tag",
)
SURVIVAL_VARIANCE = Formula("V(S) = V(t)*x**2 + V(x)*t**2 - V(t)*V(x)")
SPAWNERS = Formula(
    "E = P*t*z",
    "[Goodman 1960](#ref-goodman1960)",
    E="spawners of an age class",
    P="the creek's smolts in the year that class went to sea",
    t="the share of the tag group seen at the weir",
    z="natural-origin fish, or all fish, in the weir's return for each one examined for a tag",
)
# Goodman's (1960) unbiased variance of a product, for three factors.
SPAWNERS_VARIANCE = Formula("V(E) = E**2 - (P**2 - V(P))*(t**2 - V(t))*(z**2 - V(z))")
NATURAL = Formula(
    "N = U*k/n",
    N="natural-origin fish",
    U="unclipped fish at the weir",
    k="scales read as natural",
    n="readable scales",
)
NATURAL_VARIANCE = Formula("V(N) = U*(U-n)*(k/n)*(1-k/n)/(n-1)")


@by_row
def natural_fish(unclipped: int, natural: int, readable: int) -> Estimate:
    """Unclipped fish of natural origin, from scales sampled without replacement.

    >>> natural_fish(unclipped=200, natural=45, readable=50).value
    180.0
    """
    if not 0 <= natural <= readable <= unclipped:
        raise ValueError("the scales must be a sample of the unclipped fish")
    if not readable:
        return Estimate(unclipped, 0, method="unclipped fish")
    numbers = {"U": unclipped, "k": natural, "n": readable}
    if readable == 1:
        flag = "One scale gives no measure of sampling error." if unclipped > 1 else ""
        return Estimate(unclipped * natural, 0, method="scale sample", flags=(flag,))
    return Estimate.of(
        NATURAL(**numbers),
        NATURAL_VARIANCE(**numbers),
        method="scale sample",
        bounds=(natural, unclipped - readable + natural),
    )


@by_row
def adjusted_tag_group(tagged: float, retention: float, survival: float) -> Estimate:
    """Smolts tagged, less those that shed the tag or died of tagging.

    >>> adjusted_tag_group(1000, retention=0.9, survival=0.8).value
    720.0
    """
    return adjusted_group([tagged], [retention], [survival])


@by_row
def share_seen(tags: Quantity, group: Estimate) -> Estimate:
    """The share of a tag group seen at the weir, taken as binomial.

    >>> share_seen(tags=20, group=Estimate(1000, 0)).value
    0.02
    """
    step = SEEN(m=tags, G=group)
    name = "share of the tag group seen at the weir"
    if step.value is not None and step.value > 1:
        return Estimate.not_estimable("more tags returned than the adjusted group holds", name=name)
    seen = Estimate.of(step, SEEN_VARIANCE(t=step.value, G=group), bounds=PROPORTION, name=name)
    if not step.numbers["m"]:
        return seen.with_caution("There were no returning tags in an age class.")
    if step.numbers["m"] < FEW_RECAPTURES:
        return seen.with_caution(
            "Fewer than seven tags returned in an age class, so its survival is poorly known."
        )
    return seen


@by_row
def survival_to_return(seen: Estimate, expansion: Estimate, group: Estimate) -> Estimate:
    """Survival from smolt to return, with gamma limits.

    >>> survival_to_return(Estimate(0.02, 2e-5), Estimate(2, 0), Estimate(1000, 0)).value
    0.04
    """
    steps = SURVIVAL_TO_RETURN(t=seen, x=expansion), SURVIVAL_VARIANCE(t=seen, x=expansion)
    estimate = Estimate.of(*steps, method="tag returns", bounds=PROPORTION)
    if estimate.value is None or not group.value:
        return estimate
    low, high = skewed(estimate, (expansion.value or 0) / group.value).limits or (0, 1)
    return estimate.replace(limits=(low, max(min(high or 1, 1), estimate.value)))


@by_row
def spawners(smolts: Estimate, seen: Estimate, expansion: Estimate) -> Estimate:
    """Smolts times survival. Smolts given without a variance are taken as exact, with a flag.

    >>> spawners(Estimate(1000, 0), Estimate(0.02, 0.0001), Estimate(2, 0))
    40 (SE 20)
    """
    flag = ""
    if smolts.value is not None and smolts.variance is None:
        flag = "The smolt estimate has no variance, so the interval omits its error."
        smolts = Estimate(smolts.value, 0, name="smolts, taken as exact", inputs=(smolts,))
    numbers = {"P": smolts, "t": seen, "z": expansion}
    step = SPAWNERS(**numbers)
    if step.value == 0:
        return Estimate(0, 0, method=METHOD, steps=(step,), flags=(flag,))
    variance = SPAWNERS_VARIANCE(E=step.value, **numbers)
    return Estimate.of(step, variance, method=METHOD, flags=(flag,))


def pooled_smolts(creeks: list[Estimate]) -> Estimate:
    """Smolts of several creeks, added before the survival that they share is applied."""
    pooled = total(creeks, name="smolts of all the creeks")
    if pooled.value is not None and pooled.variance is None:
        known = sum(creek.variance or 0 for creek in creeks)
        return pooled.replace(variance=known or None)
    return pooled


def per_tag(smolts: Estimate, expansion: Estimate, group: Estimate) -> float:
    """The spawners that each returning tag adds to the estimate."""
    return (smolts.value or 0) * (expansion.value or 0) / group.value if group.value else 0.0


def skewed(estimate: Estimate, one_more: float) -> Estimate:
    """The estimate with gamma limits. `one_more` is what one more tag would have added to it."""
    if estimate.value is None or estimate.variance is None:
        return estimate
    return estimate.replace(limits=gamma_limits(estimate.value, estimate.variance, one_more))
