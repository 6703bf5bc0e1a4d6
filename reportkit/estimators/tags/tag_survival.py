"""Survival and harvest rate of a tagged group, from the tags that were seen again."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from reportkit.estimators.columns import by_row
from reportkit.estimators.combine import Quantity, total
from reportkit.estimators.estimate import PROPORTION, Estimate
from reportkit.estimators.formula import Formula
from reportkit.estimators.petersen import few_recaptures
from reportkit.estimators.small_samples import gamma_limits, wilson_limits

METHOD = "tag recoveries"
ADJUSTED_GROUP = Formula(
    "G = sum(T_i*r_i*s_i)",
    G="the adjusted tag group",
    T_i="the number of smolts tagged in a release",
    r_i="their tag retention",
    s_i="their survival of tagging",
)
EXPANDED = Formula(
    "R = sum(n_j*w_j)",
    R="the number of tagged fish",
    n_j="the number of tags recovered in a sample",
    w_j="its expansion factor",
)
EXPANDED_VARIANCE = Formula("V(R) = max(sum(n_j*w_j*(w_j-1)), 0)")
SURVIVAL = Formula(
    "S = R/G", S="survival", R="the number of tagged fish", G="the adjusted tag group"
)
SURVIVAL_VARIANCE = Formula("V(S) = S*(1-S)/G + V(R)/G**2")
HARVEST_RATE = Formula(
    "H = F/(F+E)", H="the harvest rate", F="the tagged harvest", E="the tagged escapement"
)
HARVEST_RATE_VARIANCE = Formula("V(H) = (E**2*(F+V(F)) + F**2*(E+V(E)))/(F+E)**4")
ESCAPEMENT_RATE = Formula("e = 1 - H", e="the escapement rate", H="the harvest rate")


def adjusted_group(
    tagged: Sequence[float], retention: Sequence[float], survival: Sequence[float]
) -> Estimate:
    """Tagged smolts that left with their tag, over one or more releases.

    >>> round(adjusted_group([26789], [0.965], [0.84]).value)
    21715
    """
    step = ADJUSTED_GROUP(T_i=tagged, r_i=retention, s_i=survival)
    return Estimate(step.value, 0, method="adjusted tag group", steps=(step,))


@by_row
def brood_tag_group(releases: Any) -> Estimate:
    """The adjusted tag group of a table of releases: tagged, retention and tagging_survival.

    >>> brood_tag_group({"tagged": [600, 500], "retention": [1, 0.8], "tagging_survival": [1, 1]})
    1,000 (SE 0)
    """
    return adjusted_group(releases["tagged"], releases["retention"], releases["tagging_survival"])


@by_row
def expanded_tags(samples: Any) -> Estimate:
    """The tagged fish behind a table of samples: the `tags` read, and the `fish` they stand for.

    The variance is that of the sampling alone, which is zero for a full count.

    >>> expanded_tags({"tags": [5, 20], "fish": [25, 20]})
    45 (SE 10)
    """
    by_factor: dict[float, float] = Counter()  # type: ignore[assignment]
    for tags, fish in zip(samples["tags"], samples["fish"], strict=True):
        if tags < 0 or fish < 0 or (fish and not tags):
            raise ValueError("an expanded number needs at least one tag, and neither is negative")
        if tags:
            by_factor[fish / tags] += tags
    numbers = {"n_j": list(by_factor.values()), "w_j": list(by_factor)}
    return Estimate.of(EXPANDED(**numbers), EXPANDED_VARIANCE(**numbers), method="expanded tags")


@by_row
def tagged_run(harvested: Estimate, escaped: Estimate) -> Estimate:
    """The tagged fish that survived to be harvested or to escape.

    >>> tagged_run(Estimate(60, 9), Estimate(40, 16))
    100 (SE 5)
    """
    return total([harvested, escaped])


@by_row
def survival_rate(fish: Estimate, group: Quantity, tags: float) -> Estimate:
    """The proportion of a tag group that `fish` make up, from `tags` recovered, with gamma limits.

    Each fish survives and is sampled independently, so a full count has the binomial variance.

    >>> survival_rate(Estimate(200, 0), group=10_000, tags=200)
    0.02 (SE 0.0014)
    """
    details: dict[str, Any] = {"method": METHOD, "bounds": PROPORTION}
    step = SURVIVAL(R=fish, G=group)
    if step.value is None:
        return Estimate.of(step, **details)
    if step.value > 1:
        reason = "the recoveries expand to more fish than were tagged"
        return Estimate.not_estimable(reason, inputs=step.inputs, **details)
    variance = SURVIVAL_VARIANCE(S=step.value, R=fish, G=group)
    if variance.value is not None:
        expansion = 1 + (fish.variance or 0) / fish.value if fish.value else 1
        low, high = gamma_limits(step.value, variance.value, expansion / step.numbers["G"])
        details["limits"] = (low, min(high, 1))
    return Estimate.of(step, variance, **details).flagged(few_recaptures(tags, "recovered tag"))


@by_row
def harvest_rate(harvested: Estimate, escaped: Estimate, tags: float) -> Estimate:
    """The harvested proportion of a tagged run, with Wilson limits on the effective sample size.

    >>> harvest_rate(Estimate(50, 0), Estimate(50, 0), tags=100)
    0.5 (SE 0.05)
    """
    details: dict[str, Any] = {"method": METHOD, "bounds": PROPORTION}
    if harvested.value == escaped.value == 0:
        return Estimate.not_estimable("no tags were recovered", **details)
    numbers = {"F": harvested, "E": escaped}
    step, variance = HARVEST_RATE(**numbers), HARVEST_RATE_VARIANCE(**numbers)
    if (rate := step.value) is not None and variance.value is not None:
        size = rate * (1 - rate) / variance.value if variance.value else tags
        details["limits"] = wilson_limits(rate, size)
    return Estimate.of(step, variance, flags=(few_recaptures(tags, "recovered tag"),), **details)


@by_row
def escapement_rate(harvest: Estimate) -> Estimate:
    """The proportion of a tagged run that was not harvested.

    >>> escapement_rate(Estimate(0.6, 0.01))
    0.4 (SE 0.1)
    """
    low, high = harvest.low, harvest.high
    limits = None if low is None or high is None else (1 - high, 1 - low)
    rate = Estimate.of(ESCAPEMENT_RATE(H=harvest), method="1 less the harvest rate")
    return rate.replace(variance=harvest.variance, limits=limits, bounds=PROPORTION)
