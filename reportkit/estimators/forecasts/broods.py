"""Fish counted by calendar year, assigned to the broods that produced them."""

from __future__ import annotations

from collections.abc import Sequence
from statistics import variance

from reportkit.estimators.columns import by_row
from reportkit.estimators.combine import ratio
from reportkit.estimators.estimate import COUNT, PROPORTION, Estimate
from reportkit.estimators.formula import Formula

MEAN_AGES = "mean age composition"

RUN = Formula("N = S + H", N="the run", S="the return to the river", H="harvest and other removals")
RUN_VARIANCE = Formula("V(N) = V(S) + V(H)")
AGE_SHARE = Formula(
    "p_a = x_a/n",
    p_a="the proportion of age a",
    x_a="sampled fish of that age",
    n="the number aged",
)
AGE_SHARE_VARIANCE = Formula("V(p_a) = p_a*(1 - p_a)*max(0, 1 - n/N)/max(n - 1, 1)")
MEAN_AGE_SHARE = Formula(
    "p_a = mean(q_y)", p_a="the proportion of age a", q_y="that proportion in each year with ages"
)
AT_AGE = Formula(
    "N_a = N*p_a",
    N_a="the fish of age a in a year",
    N="that year's fish",
    p_a="the proportion of age a",
)
AT_AGE_VARIANCE = Formula("V(N_a) = p_a**2*V(N) + N**2*V(p_a)")
BROOD_TOTAL = Formula(
    "R = sum(N_a)", R="the brood's total", N_a="its fish of age a, counted a years after spawning"
)
BROOD_TOTAL_VARIANCE = Formula("V(R) = sum(V(N_a))")


@by_row
def total_run(spawners: Estimate, harvest: Estimate | float) -> Estimate:
    """Spawners plus the fish removed before they spawned.

    >>> total_run(Estimate(800, 400), 200)
    1,000 (SE 20)
    """
    numbers = {"S": spawners, "H": harvest}
    return Estimate.of(RUN(**numbers), RUN_VARIANCE(**numbers), method="spawners plus harvest")


@by_row
def age_share(of_age: float, aged: float, fish: Estimate) -> Estimate:
    """The proportion of one age in a sample drawn, without replacement, from a year's fish.

    >>> age_share(of_age=20, aged=100, fish=Estimate(100))
    0.2 (SE 0)
    """
    if not aged > 0:
        return Estimate.not_estimable("no fish were aged")
    step = AGE_SHARE(x_a=of_age, n=aged)
    sampling = AGE_SHARE_VARIANCE(p_a=step.value, n=aged, N=fish.value or None)
    return Estimate.of(step, sampling, method="age sample", bounds=PROPORTION)


def mean_age_share(shares: Sequence[float]) -> Estimate:
    """For a year without ages: other years' mean, with the variance of predicting one more.

    >>> round(mean_age_share([0.2, 0.4]).variance, 3)
    0.03
    """
    spread = variance(shares) * (1 + 1 / len(shares)) if shares[1:] else None
    step = MEAN_AGE_SHARE(q_y=shares)
    return Estimate(step.value, spread, steps=(step,), method=MEAN_AGES, bounds=PROPORTION)


@by_row
def fish_at_age(fish: Estimate, share: Estimate) -> Estimate:
    """A year's fish of one age. A year without fish needs no ages.

    >>> fish_at_age(Estimate(1000, 0), Estimate(0.2, 0.0016))
    200 (SE 40)
    """
    if fish.value == 0:
        return Estimate(0, fish.variance, inputs=(fish,), method="no fish")
    numbers = {"N": fish, "p_a": share}
    return Estimate.of(AT_AGE(**numbers), AT_AGE_VARIANCE(**numbers), method=share.method)


@by_row
def per_parent(young: Estimate, parents: Estimate, proportion: bool = False) -> Estimate:
    """A brood's fish at one stage per fish at an earlier one; survival, if a `proportion`.

    >>> per_parent(Estimate(500, 0), Estimate(10000, 0), proportion=True).value
    0.05
    """
    rate = ratio(young, parents, bounds=PROPORTION if proportion else COUNT)
    if proportion and (rate.value or 0) > 1:
        return Estimate.not_estimable("more adults returned than smolts left")
    return rate


@by_row
def brood_total(at_age: Sequence[Estimate], ages: Sequence[int]) -> Estimate:
    """A brood's fish of all ages. It is not estimable while any of its ages is unknown.

    >>> brood_total([Estimate(30), Estimate(None)], ages=[3, 4])
    not estimable: the brood is incomplete, lacking age 4
    """
    missing = [str(age) for age, fish in zip(ages, at_age, strict=True) if fish.value is None]
    if missing or not at_age:
        lacking = (
            f"age{'s' if missing[1:] else ''} {', '.join(missing)}" if missing else "every age"
        )
        return Estimate.not_estimable(f"the brood is incomplete, lacking {lacking}")
    return Estimate.of(BROOD_TOTAL(N_a=at_age), BROOD_TOTAL_VARIANCE(N_a=at_age), method="sum")
