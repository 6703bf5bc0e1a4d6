"""Maximum likelihood within bounds, by damped scoring steps."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Vector = NDArray[np.float64]
# Parameters in; the log-likelihood, its gradient and an information matrix out.
Objective = Callable[[Vector], tuple[float, Vector, Vector]]

MAX_STEPS = 400
GAIN_LEFT = 1e-9


@dataclass(frozen=True)
class Maximum:
    """Where the search stopped. Unless `converged`, the numbers mean nothing."""

    parameters: Vector
    log_likelihood: float
    converged: bool


def maximize(objective: Objective, start: Vector, low: Vector, high: Vector) -> Maximum:
    """Climb by Levenberg-Marquardt steps, holding a parameter that presses on its bound.

    The spawner models come with an information matrix, so this takes tens of steps where a
    quasi-Newton search takes hundreds, and it lands exactly on a bound.
    """
    at = np.clip(start, low, high)
    height, slope, information = objective(at)
    damping = 1e-2
    for _ in range(MAX_STEPS):
        if not (np.isfinite(height) and np.isfinite(information).all()) or damping > 1e12:
            break
        free = ~(((at <= low) & (slope <= 0)) | ((at >= high) & (slope >= 0)))
        # The slope stands in for curvature where the likelihood is a straight line.
        scale = np.sqrt(np.diag(information) + (1e-3 * slope) ** 2 + 1e-300)[free]
        curvature = information[np.ix_(free, free)] / np.outer(scale, scale)
        pull, identity = slope[free] / scale, np.eye(len(scale))
        if pull @ np.linalg.solve(curvature + 1e-6 * identity, pull) < GAIN_LEFT:
            return Maximum(at, height, converged=True)
        step = np.zeros_like(at)
        step[free] = np.linalg.solve(curvature + damping * identity, pull) / scale
        trial = np.clip(at + step, low, high)
        moved = trial - at
        promised = float(slope @ moved - moved @ information @ moved / 2)
        outcome = objective(trial)
        gain = outcome[0] - height
        if gain > 0:
            at, (height, slope, information) = trial, outcome
        damping = max(damping / 5, 1e-9) if gain > max(promised / 4, 0) else damping * 4
    return Maximum(at, height, converged=False)


def covariance(information: Vector) -> Vector | None:
    """The inverse of an information matrix, or None if the data cannot separate the parameters."""
    scale = np.sqrt(np.diag(information))
    if not (np.isfinite(information).all() and (scale > 0).all()):
        return None
    scales = np.outer(scale, scale)
    if np.linalg.eigvalsh(information / scales)[0] < 1e-11:
        return None
    return np.linalg.inv(information / scales) / scales
