"""Refine the working observations in turn with the posterior, until the two agree."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from reportkit.estimators.trap.smoothed.gaussian import Linearized, Posterior
from reportkit.estimators.trap.smoothed.season import Floats

PACE = 0.8  # of a full step
MOST_TURNS = 60


class Settled(NamedTuple):
    posterior: Posterior
    converged: bool


def settle(
    linear: Linearized, *assumed: Floats, tolerance: float = 0.03, reweigh: bool = True
) -> Settled:
    """The posterior for one set of the covariances that `Posterior` takes.

    Without `reweigh`, only the efficiency about which the line is taken moves.
    Steps shorten when efficiency swings to and fro, as it can where trials are few.
    """
    counts, pace, last = linear.counts, PACE, np.zeros(linear.counts.size)
    for turn in range(MOST_TURNS):
        working, refined = linear.working, Posterior(linear, *assumed).refined()
        if not reweigh:
            refined = replace(refined, value=working.value, weight=working.weight)
        if converged := working.distance(refined) < tolerance:
            break
        move = refined.efficiency - working.efficiency
        pace = min(pace * (0.5 if move @ last < 0 else 1.3), PACE if turn < 15 else PACE / 2)
        linear = Linearized(counts, working.towards(refined, pace / max(1, np.abs(move).max())))
        last = move
    # The bend in hand may still be that of other covariances.
    agreed = Linearized(counts, replace(working, bend=refined.bend))
    return Settled(Posterior(agreed, *assumed), converged)
