"""Carry the model's draws through to totals, dates, shares and survival.

Each quantity is worked out once for every draw, so its limits hold all that the parts share.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from reportkit.estimators.estimate import UNBOUNDED, Estimate
from reportkit.estimators.formula import Step
from reportkit.estimators.smoothed.season import Floats

METHOD = "smoothed"
LIMITS = (0.025, 0.975)


def from_draws(
    draws: Floats,
    value: float | None = None,
    *,
    words: str = "The median of the draws.",
    steps: Sequence[Step] = (),
    **details: Any,
) -> Estimate:
    """The median, unless a `value` is given, with the draws' variance and middle 95%.

    >>> from_draws(np.arange(1001.0)).limits
    (25.0, 975.0)
    """
    value = float(np.median(draws)) if value is None else value
    low, high = np.quantile(draws, LIMITS)
    step = Step.told(
        f"{words} The standard error is their SD, and the limits hold their middle 95%.",
        value,
        draws=len(draws),
    )
    return Estimate(
        value,
        float(draws.var(ddof=1)),
        limits=(max(min(low, value), 0), max(high, value)),
        steps=(*steps, step),
        **{"method": METHOD, **details},
    )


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
    from scipy.special import betaincinv, ndtr

    mean, variance = share.value or 0.0, share.variance or 0.0
    normal = random.standard_normal(count)
    if not 0 < variance < mean * (1 - mean) / 1.01:
        return mean + np.sqrt(variance) * normal
    size = mean * (1 - mean) / variance - 1
    grid = np.linspace(-4.5, 4.5, 91)
    return np.interp(normal, grid, betaincinv(mean * size, (1 - mean) * size, ndtr(grid)))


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
    cut_short = low < 0 or high == len(days)
    words = (
        f"In each draw, daily migration was added up until it reached {share:.0%} of the season's. "
        "The result is the median of those days of the year."
    )
    return Estimate(
        days[middle],
        days.take(position, mode="clip").var(ddof=1),
        method=METHOD,
        limits=(days.take(low, mode="clip"), days.take(high, mode="clip")),
        bounds=UNBOUNDED,
        flags=("The interval is cut short at the dates of trapping." if cut_short else "",),
        steps=(Step.told(words, days[middle], draws=len(position)),),
    )
