"""Carry the model's draws through to totals, dates, shares and survival.

Each quantity is worked out once for every draw, so its limits hold all that the parts share.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
import scipy

from reportkit.estimators.estimate import UNBOUNDED, Estimate
from reportkit.estimators.formula import Formula, Step
from reportkit.estimators.trap.egg_to_migrant import egg_to_migrant_survival
from reportkit.estimators.trap.smoothed.season import Floats

METHOD = "smoothed"
LIMITS = (0.025, 0.975)
EXTREME = 0.002
BEST = (
    "The mean of the draws, each weighted by one over its square, which gives the least expected "
    "squared relative error."
)
PART = Formula(
    "N_g = N*p", N_g="a group's migrants", N="all migrants", p="its mean share of the draws"
)
SMALL_CATCH = Formula(
    "N = N_0*(u+1.3)/u", N="all migrants", N_0="their estimate from the draws", u="the catch"
)


def best_total(draws: Floats) -> float:
    """The value with the least expected squared relative error, for draws that are positive.

    For a single stratum with a large catch this is Carlson's u(M+1)/(m+1). It is usually a little
    below the median. Draws near zero would drag it down without limit, so it stops at their
    lowest tenth.

    >>> best_total(np.array([100.0, 200.0]))
    120.0
    >>> best_total(np.arange(1.0, 1002))
    101.0
    """
    weighted = np.average(draws, weights=(draws.min() / draws) ** 2)
    return float(max(weighted, np.quantile(draws, 0.1)))


def from_draws(
    draws: Floats,
    value: float | None = None,
    *,
    words: str = BEST,
    steps: Sequence[Step] = (),
    **details: Any,
) -> Estimate:
    """`best_total`, unless a `value` is given, with the draws' variance and middle 95%.

    >>> from_draws(np.arange(1.0, 1002)).limits
    (26.0, 976.0)
    """
    value = best_total(draws) if value is None else value
    low, high = np.quantile(draws, LIMITS)
    # Where trials are few, one wild draw could otherwise double the standard error.
    tamed = np.clip(draws, *np.quantile(draws, (EXTREME, 1 - EXTREME)))
    sd = tamed.std(ddof=1)
    capped = 0 < (high - low) / 2 < sd
    cap = " That exceeded half the interval's width, which is given instead." if capped else ""
    step = Step.procedure(
        f"{words} The limits hold the middle 95% of the draws. The standard error is their SD, "
        f"with the furthest {EXTREME:.1%} on each side pulled in.{cap}",
        value,
        draws=len(draws),
    )
    return Estimate(
        value,
        float((high - low) / 2 if capped else sd) ** 2,
        limits=(max(min(low, value), 0), max(high, value)),
        steps=(*steps, step),
        **{"method": METHOD, **details},
    )


def for_small_catch(total: Estimate, catch: float) -> Estimate:
    """Put back what `best_total` takes off for chance in the catch, which biases no estimate.

    The 1.3 fish are fitted, so that one stratum gives Carlson's estimate at any catch.

    >>> round(for_small_catch(Estimate(39.6, 400), catch=5).value)
    50
    """
    step = SMALL_CATCH(N_0=total.value, u=catch)
    return total.replace(value=step.value, steps=(*total.steps, step))


def part_of(total: Estimate, share: float, draws: Floats) -> Estimate:
    """A group's migrants. So that groups add up, its value is its share of the total."""
    step = PART(N=total, p=share)
    if step.value is None:
        return Estimate.of(step, method=METHOD)
    words = "Each draw of the run was multiplied by a draw of each sample's share."
    return from_draws(draws, step.value, words=words, steps=(step,))


def positive_draws(estimate: Estimate, count: int, random: np.random.Generator) -> Floats:
    """Lognormal draws with the mean and variance of an estimate made elsewhere."""
    spread = np.log1p((estimate.cv or 0) ** 2)
    scatter = np.sqrt(spread) * random.standard_normal(count) - spread / 2
    return (estimate.value or 0) * np.exp(scatter)


def share_draws(share: Estimate, count: int, random: np.random.Generator) -> Floats:
    """Draws with the mean and variance of a sample's share.

    They are beta where that can be. A share of 0 or 1 that still has a variance, from errors of
    assignment, has no such distribution: its draws are normal, and can leave that range.
    """

    mean, variance = share.value or 0.0, share.variance or 0.0
    normal = random.standard_normal(count)
    if not 0 < variance < mean * (1 - mean) / 1.01:
        return mean + np.sqrt(variance) * normal
    size = mean * (1 - mean) / variance - 1
    grid = np.linspace(-4.5, 4.5, 91)
    return np.interp(
        normal,
        grid,
        scipy.special.betaincinv(mean * size, (1 - mean) * size, scipy.special.ndtr(grid)),
    )


def passage_day(
    days: Floats, migrants: Floats, share: float, before: Floats, after: Floats
) -> Estimate:
    """The first of `days` at whose end `share` of the run had passed.

    `migrants` has a row for each draw. `before` and `after` are the draws of undated migrants
    outside those days.
    """
    passed = before[:, None] + np.cumsum(migrants, axis=1)
    total = passed[:, -1] + after
    some = total > 0
    if some.mean() < 0.5:
        return Estimate.not_estimable("no migrants were estimated", method=METHOD)
    wanted = share * total[some] * (1 - 1e-12)
    reached = passed[some] >= wanted[:, None]
    position = np.where(reached.any(axis=1), reached.argmax(axis=1), len(days))
    position[before[some] >= wanted] = -1
    low, middle, high = np.quantile(position, (LIMITS[0], 0.5, LIMITS[1]), method="inverted_cdf")
    if not 0 <= middle < len(days):
        when = "before trapping began" if middle < 0 else "after trapping ended"
        reason = f"that share of the run was reached {when}"
        return Estimate.not_estimable(reason, method=METHOD)
    day, cut_short = float(days[middle]), low < 0 or high == len(days)
    words = (
        f"In each draw, daily migration was added up until it reached {share:.0%} of the season's. "
        "The result is the median of those days of the year."
    )
    return Estimate(
        day,
        days.take(position, mode="clip").var(ddof=1),
        method=METHOD,
        limits=(days.take(low, mode="clip"), days.take(high, mode="clip")),
        bounds=UNBOUNDED,
        flags=("The interval is cut short at the dates of trapping." if cut_short else "",),
        steps=(Step.procedure(words, day, draws=len(position)),),
    )


def survival(
    migrants: Estimate,
    draws: Floats | None,
    females: Estimate,
    fecundity: float,
    random: np.random.Generator,
) -> Estimate:
    """Migrants per egg, with limits from each draw of migrants over a draw of the females."""
    estimate = egg_to_migrant_survival(migrants, females, fecundity).replace(method=METHOD)
    if estimate.value is None or draws is None:
        return estimate
    eggs = fecundity * positive_draws(females, len(draws), random)
    return from_draws(
        draws / eggs,
        estimate.value,
        words="Each draw of the migrants was divided by a draw of the eggs laid.",
        steps=estimate.steps[:1],
        flags=estimate.flags,
    )
