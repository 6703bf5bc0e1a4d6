"""Fit the model, average over its variance parameters, and draw seasons from it."""

from __future__ import annotations

from dataclasses import dataclass
from importlib import import_module

import numpy as np
import scipy
from threadpoolctl import threadpool_limits

from reportkit.estimators.trap.smoothed.averaging import average_over_variation
from reportkit.estimators.trap.smoothed.carry import best_total
from reportkit.estimators.trap.smoothed.gaussian import Counts, Posterior
from reportkit.estimators.trap.smoothed.high_water import draw_effect, high_water
from reportkit.estimators.trap.smoothed.prior import Prior, Variation
from reportkit.estimators.trap.smoothed.season import Floats, Season
from reportkit.estimators.trap.smoothed.settling import settle

SEED = 1998
KEPT = 16  # sets of variance parameters that are drawn from
PAIRS = 64  # pairs of draws from each
DRAWS = 2 * PAIRS * KEPT


@dataclass(frozen=True)
class Fit:
    """`run` (unmarked fish passing) and `efficiency` have a row a draw, a column an interval."""

    season: Season
    run: Floats
    efficiency: Floats
    variations: tuple[Variation, ...]
    posteriors: tuple[Posterior, ...]  # one for each of `variations`
    converged: bool

    @property
    def totals(self) -> Floats:
        return self.run.sum(axis=1)

    @property
    def expected_run(self) -> Floats:
        """The estimated total, shared among the intervals so that they add up to it."""
        return best_total(self.totals) * (self.run / self.totals[:, None]).mean(axis=0)


def fit_season(season: Season) -> Fit:
    """The same season always gives the same draws."""
    if season.obstacle:
        raise ValueError(season.obstacle)
    # On matrices this small, the thread pools of NumPy and SciPy only get in each other's way.
    import_module("scipy.linalg")  # only a library that is loaded can be limited
    with threadpool_limits(1, "blas"):
        return _fit(season)


def _fit(season: Season) -> Fit:
    prior, counts = Prior(season), Counts(season)
    averaged = average_over_variation(prior, counts, KEPT, np.random.default_rng([SEED, 0]))
    linear, variations = averaged.linear, averaged.variations

    random = np.random.default_rng([SEED, 1])
    kept = list(zip(variations, averaged.steps, strict=True))
    settled = {
        each: settle(linear, *prior.given(*each), tolerance=0.15) for each in dict.fromkeys(kept)
    }
    posteriors = tuple(settled[each].posterior for each in kept)
    drawn = np.concatenate([p.draw(PAIRS, random) for p in posteriors], axis=2)
    if (water := high_water(season)).any():
        drawn += np.concatenate([draw_effect(p, water, 2 * PAIRS, random) for p in posteriors], 2)
    log_catch, logits = drawn
    efficiency = scipy.special.expit(logits.T)
    run = _fish_passing(season, np.exp(log_catch.T), efficiency)
    converged = averaged.converged and all(each.converged for each in settled.values())
    return Fit(season, run, efficiency, variations, posteriors, converged)


def _fish_passing(season: Season, catch_rate: Floats, efficiency: Floats) -> Floats:
    """The fish caught, plus a draw of those that were not: never fewer than the catch."""
    random = np.random.default_rng([SEED, 2])
    uncaught = season.days * catch_rate * np.maximum(1 / efficiency - season.fished, 0)
    # Poisson scatter by its normal approximation, so that a corrected count moves every draw a
    # little, where a Poisson generator would deal all later draws afresh.
    scatter = np.sqrt(uncaught.sum(axis=1, keepdims=True) + 1)
    uncaught *= np.exp(random.standard_normal(scatter.shape) / scatter - 0.5 / scatter**2)
    run = season.catch + uncaught
    if season.catch_variance is not None:
        spread = np.log1p(season.catch_variance / np.maximum(season.catch, 1) ** 2)
        run *= np.exp(np.sqrt(spread) * random.standard_normal(run.shape) - spread / 2)
    return run
