"""Average over the variance parameters, which a season's few trials leave uncertain.

Fixing them at their best values would give intervals that are too narrow. Candidates are drawn
around the best values, with efficiency drifting, stepping and steady, and are resampled by how
well they explain the data.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import scipy

from reportkit.estimators.trap.smoothed.gaussian import Counts, Linearized, Posterior, resample
from reportkit.estimators.trap.smoothed.prior import (
    PARAMETERS,
    RUN_PARAMETERS,
    STEADY_CHANCE,
    STEPS_CHANCE,
    Prior,
    Variation,
)
from reportkit.estimators.trap.smoothed.season import Floats
from reportkit.estimators.trap.smoothed.settling import settle
from reportkit.estimators.trap.smoothed.steps import Stepping, Steps

CANDIDATES = {PARAMETERS: 72, RUN_PARAMETERS: 24}
WIDENED = 1.1  # candidates are spread a little wider than the curvature suggests
NEGLIGIBLE = np.log(1000)
MOST_TURNS = 40


class Averaged(NamedTuple):
    variations: tuple[Variation, ...]  # equally likely
    steps: tuple[Steps, ...]  # one set for each of `variations`
    linear: Linearized
    converged: bool


class _Peak(NamedTuple):
    scores: Floats
    curvature: Floats
    posterior: Posterior
    converged: bool

    @property
    def log_evidence(self) -> float:
        spread = np.linalg.slogdet(self.curvature)[1]
        return float(self.posterior.log_likelihood - (self.scores @ self.scores + spread) / 2)


def average_over_variation(
    prior: Prior, counts: Counts, kept: int, random: np.random.Generator
) -> Averaged:
    linear = Linearized(counts, counts.first_guess())
    varying = _peak(prior, linear, np.zeros(PARAMETERS), refine=True)
    # Likelihoods can be compared only on the same working observations. But steady efficiency
    # needs a line of its own: one that follows the drift would explain some catch for nothing.
    linear, scores = varying.posterior.linear, varying.scores[:RUN_PARAMETERS]
    level = settle(linear, *prior.given(Variation.from_scores(scores)), reweigh=False)
    steady = _peak(prior, level.posterior.linear, scores, refine=False)

    weighed = _candidates(prior, varying, 1 - STEADY_CHANCE - STEPS_CHANCE, random)
    # Steps are weighed at the steady peak, and share its candidates for the run.
    stepping = Stepping(prior, steady.posterior)
    if steady.log_evidence + max(stepping.log_factor, 0) > varying.log_evidence - NEGLIGIBLE:
        for variation, weight in _candidates(prior, steady, 1, random):
            stepped = weight + np.log(STEPS_CHANCE) + stepping.log_factor
            weighed.append((variation, weight + np.log(STEADY_CHANCE)))
            weighed.append((variation._replace(efficiency_steps=1), stepped))
    # In order of drift, which matters most to the total, so that the sample spans its range.
    weighed.sort(key=lambda pair: (pair[0].drift_sd, pair[0].efficiency_steps, pair[0].run_sd))
    chosen = [weighed[at][0] for at in resample(np.array([pair[1] for pair in weighed]), kept)]
    sets = iter(stepping.sets(sum(each.efficiency_steps for each in chosen)))
    steps = tuple(next(sets) if each.efficiency_steps else () for each in chosen)
    variations = tuple(
        each._replace(efficiency_steps=len(days)) for each, days in zip(chosen, steps, strict=True)
    )
    return Averaged(variations, steps, linear, varying.converged)


def _posterior(prior: Prior, linear: Linearized, scores: Floats) -> Posterior:
    return Posterior(linear, *prior.given(Variation.from_scores(scores)))


def _peak(prior: Prior, linear: Linearized, scores: Floats, refine: bool) -> _Peak:
    """The most probable scores, by Newton steps, refining the working observations if asked."""
    pace, previous, settled = 1.0, np.zeros(len(scores)), True
    for _ in range(MOST_TURNS):
        if refine:
            posterior, settled = settle(linear, *prior.given(Variation.from_scores(scores)))
            linear = posterior.linear
        else:
            posterior = _posterior(prior, linear, scores)
        gradient, curvature = _slopes(prior, posterior, scores)
        step = np.linalg.solve(curvature, gradient)
        peak = _Peak(scores, curvature, posterior, float(gradient @ step) < 0.05 and settled)
        if peak.converged:
            break
        pace = pace / 2 if gradient @ previous < 0 else min(1.0, pace * 1.3)
        previous = pace * step / max(1.0, np.abs(step).max())
        scores = scores + previous
    return peak


def _slopes(prior: Prior, posterior: Posterior, scores: Floats) -> tuple[Floats, Floats]:
    """The log posterior's gradient, and its curvature as the average information."""
    linear = posterior.linear
    each, none = np.eye(linear.counts.size), np.zeros((linear.counts.size,) * 2)
    whitened = [posterior.whitener @ linear.observe(*pair) for pair in ((each, none), (none, each))]
    precisions = [matrix.T @ matrix for matrix in whitened]
    slopes = posterior.slopes

    gradient, directions, nudge = -scores, [], 1e-4
    for index, unit in enumerate(np.eye(len(scores))):
        nudged = Variation.from_scores(scores + nudge * unit)
        if index < RUN_PARAMETERS:
            part, change = 0, prior.run(nudged) - posterior.run
        else:
            part, change = 1, prior.efficiency(nudged) - posterior.efficiency
        pushed = change @ slopes[part] / nudge
        trace = np.vdot(precisions[part], change) / nudge
        gradient[index] += (slopes[part] @ pushed - trace) / 2
        scatter = linear.counts.on_trials(prior.within(nudged) - posterior.within) / nudge
        gradient[index] += scatter @ (posterior.residual**2 - posterior.precision) / 2
        scattered = posterior.whitener @ (scatter * posterior.residual)
        directions.append(whitened[part] @ pushed + scattered)
    return gradient, np.array(directions) @ np.array(directions).T / 2 + np.eye(len(scores))


def _candidates(
    prior: Prior, peak: _Peak, chance: float, random: np.random.Generator
) -> list[tuple[Variation, float]]:
    """Variance parameters drawn around a peak, each with its log importance weight."""
    size, linear = len(peak.scores), peak.posterior.linear
    count = CANDIDATES[size]
    normal = random.standard_normal((count // 2, size))
    normal = np.vstack([normal, -normal])
    normal = normal @ np.linalg.inv(np.linalg.cholesky(normal.T @ normal / count)).T
    spread = WIDENED * np.linalg.cholesky(np.linalg.inv(peak.curvature))
    scores = peak.scores + normal @ spread.T

    weight = np.array([_posterior(prior, linear, each).log_likelihood for each in scores])
    weight += ((normal**2).sum(axis=1) - (scores**2).sum(axis=1)) / 2
    weight += np.log(spread.diagonal()).sum() + np.log(chance / count)
    # No one candidate may stand for the whole posterior.
    weight = np.minimum(weight, scipy.special.logsumexp(weight) - np.log(count) / 2)
    return list(zip(map(Variation.from_scores, scores), weight, strict=True))
