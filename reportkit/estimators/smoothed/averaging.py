"""Average over the variance parameters, which a season's few trials leave uncertain.

Fixing them at their best values would give intervals that are too narrow. Candidates are drawn
around the best values, both with efficiency varying and with it steady, and are resampled by how
well they explain the data.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import scipy

from reportkit.estimators.smoothed.gaussian import Counts, Linearized, Posterior
from reportkit.estimators.smoothed.prior import (
    PARAMETERS,
    RUN_PARAMETERS,
    STEADY_CHANCE,
    Prior,
    Variation,
)
from reportkit.estimators.smoothed.season import Floats

CANDIDATES = {PARAMETERS: 72, RUN_PARAMETERS: 24}
WIDENED = 1.1  # candidates are spread a little wider than the curvature suggests
NEGLIGIBLE = np.log(1000)
MOST_STEPS = 80


class Averaged(NamedTuple):
    variations: tuple[Variation, ...]  # equally likely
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
    for _ in range(2):
        refined = _posterior(prior, linear, np.zeros(PARAMETERS)).refined()
        linear = Linearized(counts, linear.working.towards(refined, 0.8))
    varying = _peak(prior, linear, np.zeros(PARAMETERS), refine=True)
    # Likelihoods can be compared only on the same working observations.
    linear = varying.posterior.linear
    steady = _peak(prior, linear, varying.scores[:RUN_PARAMETERS], refine=False)

    weighed = _candidates(prior, varying, 1 - STEADY_CHANCE, random)
    if steady.log_evidence > varying.log_evidence - NEGLIGIBLE:
        weighed += _candidates(prior, steady, STEADY_CHANCE, random)
    # In order of drift, which matters most to the total, so that the sample spans its range.
    weighed.sort(key=lambda pair: (pair[0].drift_sd, pair[0].run_sd))
    log_weight = np.array([weight for _, weight in weighed])
    cumulative = np.cumsum(np.exp(log_weight - scipy.special.logsumexp(log_weight)))
    chosen = np.searchsorted(cumulative, (np.arange(kept) + 0.5) / kept)
    return Averaged(tuple(weighed[index][0] for index in chosen), linear, varying.converged)


def _posterior(prior: Prior, linear: Linearized, scores: Floats) -> Posterior:
    variation = Variation.from_scores(scores)
    return Posterior(linear, prior.run(variation), prior.efficiency(variation))


def _peak(prior: Prior, linear: Linearized, scores: Floats, refine: bool) -> _Peak:
    """The most probable scores, by Newton steps, refining the working observations if asked."""
    pace, previous, moved = 1.0, np.zeros(len(scores)), 0.0
    for turn in range(MOST_STEPS):
        posterior = _posterior(prior, linear, scores)
        if refine:
            refined = posterior.refined()
            moved = linear.working.distance(refined)
            working = linear.working.towards(refined, 0.8 if turn < 15 else 0.4)
            linear = Linearized(linear.counts, working)
        gradient, curvature = _slopes(prior, posterior, scores)
        step = np.linalg.solve(curvature, gradient)
        peak = _Peak(scores, curvature, posterior, float(gradient @ step) < 0.05 and moved < 0.02)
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
    residuals = linear.by_interval(posterior.residual)

    gradient, directions, nudge = -scores, [], 1e-4
    for index, unit in enumerate(np.eye(len(scores))):
        nudged = Variation.from_scores(scores + nudge * unit)
        if index < RUN_PARAMETERS:
            part, change = 0, prior.run(nudged) - posterior.run
        else:
            part, change = 1, prior.efficiency(nudged) - posterior.efficiency
        pushed = change @ residuals[part] / nudge
        trace = np.vdot(precisions[part], change) / nudge
        gradient[index] += (residuals[part] @ pushed - trace) / 2
        directions.append(whitened[part] @ pushed)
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
