"""Allow that outages were for high water, in a season with no flow to say so.

High water moves fish and lowers efficiency, during the outage and as the river falls. The catch
and the trials just after outages are the evidence: where they look like any other day's, little
is added.
"""

from __future__ import annotations

import numpy as np
import scipy

from reportkit.estimators.trap.smoothed.gaussian import Posterior, resample
from reportkit.estimators.trap.smoothed.season import Floats, Season

CHANCE = 0.1  # that a season's outages are for high water
RECESSION_DAYS = 3.0
# Medians, of the rise in log run and of the fall in logit efficiency. Both are lognormal.
RISE, FALL, SPREAD = 0.7, 0.5, 0.5


def high_water(season: Season) -> Floats:
    """1 in an outage, fading after it. All 0 where flow is known, since flow then does this."""
    out = season.fished == 0
    if season.flow is not None and season.flow.any():
        return np.zeros(len(out))
    ended = np.maximum.accumulate(np.where(out, season.start + season.days, -np.inf))
    return np.exp(-np.maximum(season.middle - ended, 0) / RECESSION_DAYS)


def draw_effect(
    posterior: Posterior, water: Floats, count: int, random: np.random.Generator
) -> Floats:
    """What to add to `count` of the posterior's draws of log catch, and of logit efficiency."""
    linear = posterior.linear
    run, efficiency = np.outer(water, [1, 0]), np.outer(water, [0, -1])
    observed = linear.observe(run, efficiency)
    whitened = posterior.whitener @ observed

    grid = np.exp(SPREAD * scipy.special.ndtri((np.arange(12) + 0.5) / 12))
    sizes = np.array([(0, 0), *((RISE * up, FALL * down) for up in grid for down in grid)])
    run_score, efficiency_score = posterior.slopes
    score = run_score @ run + efficiency_score @ efficiency
    weight = sizes @ score - ((sizes @ whitened.T) ** 2).sum(axis=1) / 2
    weight[0] += np.log((1 - CHANCE) / CHANCE * len(grid) ** 2)
    drawn = sizes[resample(weight, count)][random.permutation(count)]

    # The two processes give back whatever part of the effect the data do not show.
    run_pull, efficiency_pull = posterior.pull(posterior.whitener.T @ whitened)
    run, efficiency = run - run_pull, efficiency - efficiency_pull
    return np.array([run + linear.slope[:, None] * efficiency, efficiency]) @ drawn.T
