"""Where efficiency may have stepped, as when a trap is moved or a channel shifts, unrecorded.

Given their days, steps are one more Gaussian term, so the evidence for adding a step has a closed
form. Sets of days are grown a step at a time, and resampled by that evidence.
"""

from __future__ import annotations

import numpy as np
import scipy

from reportkit.estimators.trap.smoothed.gaussian import Posterior, resample
from reportkit.estimators.trap.smoothed.prior import MOST_STEPS, STEP_SD, Prior

SETS = 128

Steps = tuple[int, ...]  # the first interval after each step


class Stepping:
    """The posterior of the steps' days, given that there are from one to MOST_STEPS of them."""

    def __init__(self, prior: Prior, steady: Posterior) -> None:
        self._found, self._evidence = _grow(prior, steady)
        # The Bayes factor of steps against none.
        self.log_factor = float(scipy.special.logsumexp(self._evidence) - np.log(MOST_STEPS))

    def sets(self, count: int) -> list[Steps]:
        """Equally likely sets of steps."""
        return [self._found[at] for at in resample(np.repeat(self._evidence, SETS), count)]


def _grow(prior: Prior, steady: Posterior) -> tuple[list[Steps], list[float]]:
    """SETS sets of each size in turn, and the log evidence for each size against no step."""
    size = steady.linear.counts.size
    found: list[Steps] = []
    if size == 1:
        found += [()] * (SETS * MOST_STEPS)
        return found, [0.0] * MOST_STEPS
    after = np.tri(size)[:, 1:]
    observed = steady.linear.observe(0 * after, after)
    whitened = steady.whitener @ observed
    information = whitened.T @ whitened

    # A row for each set: the score and information of one more step, on each day it could be.
    score, spread = (steady.slopes[1] @ after)[None], information.diagonal()[None]
    days, explained = np.zeros((1, 0), int), np.zeros((1, 0, size - 1))
    evidence = [0.0]
    for _ in range(MOST_STEPS):
        precision = np.maximum(spread, 0) + STEP_SD**-2
        gain = (score**2 / precision - np.log(precision * STEP_SD**2)) / 2
        gain += np.log(prior.step_chance / len(days))
        evidence.append(evidence[-1] + scipy.special.logsumexp(gain))
        # By day, then by set: the other way about, like sets would all be dealt the same day.
        day, row = np.unravel_index(resample(gain.T.ravel(), SETS), gain.T.shape)
        root = np.sqrt(precision[row, day])[:, None]
        link = information[day] - np.einsum("sk,skd->sd", explained[row, :, day], explained[row])
        link /= root
        score, spread = score[row] - link * score[row, day][:, None] / root, spread[row] - link**2
        explained = np.concatenate([explained[row], link[:, None]], axis=1)
        days = np.column_stack([days[row], day])
        found += sorted(map(tuple, np.sort(days + 1).tolist()))
    return found, evidence[1:]
