"""Survival and harvest rate of a tagged group, from the tags that were seen again."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from reportkit.estimators.combine import Quantity
from reportkit.estimators.estimate import PROPORTION, Estimate
from reportkit.estimators.formula import Formula, Step
from reportkit.estimators.petersen import few_recaptures
from reportkit.estimators.small_samples import gamma_limits, wilson_limits

ADJUSTED_GROUP = Formula(
    "G = sum(T_i*r_i*s_i)",
    G="the adjusted tag group",
    T_i="smolts tagged in a release",
    r_i="the share that keep their tag",
    s_i="the share that survive tagging",
)
SURVIVAL = Formula(
    "S = R/G", S="either survival", R="tagged fish seen again, expanded", G="the adjusted tag group"
)
SURVIVAL_VARIANCE = Formula(
    "V(S) = (W - R**2/G)/G**2",
    W="the sum, over tags recovered, of the squared number of fish that each stands for",
)
HARVEST_RATE = Formula(
    "H = F/(F+E)", H="harvest rate", F="tagged fish harvested", E="tagged fish that escaped"
)
HARVEST_RATE_VARIANCE = Formula(
    "V(H) = (E**2*W_F + F**2*W_E)/(F+E)**4",
    W_F="that sum for the harvest",
    W_E="that for the escapement",
)
MARINE_SURVIVAL = Formula(
    "M = (F+E)/G",
    M="marine survival",
    F="tagged fish harvested",
    E="tagged fish that escaped",
    G="the adjusted tag group",
)


@dataclass(frozen=True)
class Recoveries:
    """Tags found in samples: the `fish` they stand for, and the sum of their squared weights."""

    tags: float
    fish: Estimate
    squares: float

    @classmethod
    def of(cls, tags: Sequence[float], fish: Sequence[float]) -> "Recoveries":
        """From the tags read in each sample and the tagged fish they were expanded to.

        The variance of `fish` is that of the sampling alone, which is zero for a full count.
        """
        pairs = [(float(n), float(x)) for n, x in zip(tags, fish, strict=True)]
        if any(n < 0 or x < 0 or (x and not n) for n, x in pairs):
            raise ValueError("an expanded number needs at least one tag, and neither is negative")
        read, expanded = sum(n for n, _ in pairs), sum(x for _, x in pairs)
        squares = sum(x * x / n for n, x in pairs if n)
        step = Step.procedure(
            "Tags recovered, each expanded for sampling.", expanded, tags_read=read
        )
        variance = max(squares - expanded, 0)
        return cls(
            read, Estimate(expanded, variance, method="expanded tags", steps=(step,)), squares
        )

    def quoting(self, result: Estimate) -> "Recoveries":
        """The same recoveries, with `fish` as it was recorded, so explanations lead to it."""
        return Recoveries(self.tags, result, self.squares)


def adjusted_group(
    tagged: Sequence[float], retention: Sequence[float], survival: Sequence[float]
) -> Estimate:
    """Tagged smolts that left with their tag, over one or more releases.

    >>> round(adjusted_group([26789], [0.965], [0.84]).value)
    21715
    """
    step = ADJUSTED_GROUP(T_i=tagged, r_i=retention, s_i=survival)
    return Estimate(step.value, 0, method="adjusted tag group", steps=(step,))


def survival(seen: Recoveries, group: Quantity, **details: Any) -> Estimate:
    """The share of a tag group that was seen again.

    Each fish survives and is sampled independently, so the variance holds both chances. With a
    full count it is the binomial variance.
    """
    return _rate(SURVIVAL(R=seen.fish, G=group), [seen], group, details)


def marine_survival(harvested: Recoveries, escaped: Recoveries, group: Quantity) -> Estimate:
    step = MARINE_SURVIVAL(F=harvested.fish, E=escaped.fish, G=group)
    return _rate(step, [harvested, escaped], group, {})


def harvest_rate(harvested: Recoveries, escaped: Recoveries) -> Estimate:
    """The harvested share of the tagged run, with Wilson limits on the effective sample size."""
    details: dict[str, Any] = {"method": "tag recoveries", "bounds": PROPORTION}
    numbers = {"F": harvested.fish, "E": escaped.fish}
    step = HARVEST_RATE(**numbers)
    if harvested.fish.value == escaped.fish.value == 0:
        return Estimate.not_estimable("no tags were recovered", **details)
    variance = HARVEST_RATE_VARIANCE(W_F=harvested.squares, W_E=escaped.squares, **numbers)
    tags = harvested.tags + escaped.tags
    if (rate := step.value) is not None:
        size = rate * (1 - rate) / variance.value if variance.value else tags
        details["limits"] = wilson_limits(rate, size)
    return Estimate.of(step, variance, flags=(few_recaptures(tags, "recovered tag"),), **details)


def _rate(
    step: Step, parts: Sequence[Recoveries], group: Quantity, details: dict[str, Any]
) -> Estimate:
    details = {"method": "tag recoveries", "bounds": PROPORTION, **details}
    if step.value is None:
        return Estimate.of(step, **details)
    size = step.numbers["G"]
    fish, squares = step.value * size, sum(part.squares for part in parts)
    if step.value > 1:
        reason = "the recoveries expand to more fish than were tagged"
        return Estimate.not_estimable(reason, inputs=step.inputs, **details)
    variance = SURVIVAL_VARIANCE(W=squares, R=fish, G=group)
    weight = squares / fish if fish else 1
    low, high = gamma_limits(step.value, max(variance.value or 0, 0), weight / size)
    flag = few_recaptures(sum(part.tags for part in parts), "recovered tag")
    return Estimate.of(step, variance, limits=(low, min(high, 1)), **details).flagged(flag)
