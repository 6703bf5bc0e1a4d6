"""Maximum likelihood within bounds, by damped scoring steps."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Vector = NDArray[np.float64]
# Parameters in; the log-likelihood, its gradient and an information matrix out.
Objective = Callable[[Vector], tuple[float, Vector, Vector]]

MAX_ITERATIONS = 400
TOLERANCE = 1e-9


@dataclass(frozen=True)
class Maximum:
    """Where the search stopped. Unless `converged`, the numbers mean nothing."""

    parameters: Vector
    log_likelihood: float
    converged: bool


def maximize(objective: Objective, start: Vector, low: Vector, high: Vector) -> Maximum:
    """Levenberg-Marquardt steps, with a parameter held fixed while its bound is active.

    The spawner models come with an information matrix, so this takes tens of steps where a
    quasi-Newton search takes hundreds, and it lands exactly on a bound.
    """
    parameters = np.clip(start, low, high)
    log_likelihood, gradient, information = objective(parameters)
    damping = 1e-2
    for _ in range(MAX_ITERATIONS):
        if not (np.isfinite(log_likelihood) and np.isfinite(information).all()) or damping > 1e12:
            break
        free = ~(((parameters <= low) & (gradient <= 0)) | ((parameters >= high) & (gradient >= 0)))
        # The gradient stands in for curvature where the likelihood is a straight line.
        scale = np.sqrt(np.diag(information) + (1e-3 * gradient) ** 2 + 1e-300)[free]
        curvature = information[np.ix_(free, free)] / np.outer(scale, scale)
        scaled_gradient, identity = gradient[free] / scale, np.eye(len(scale))
        if (
            scaled_gradient @ np.linalg.solve(curvature + 1e-6 * identity, scaled_gradient)
            < TOLERANCE
        ):
            return Maximum(parameters, log_likelihood, converged=True)
        step = np.zeros_like(parameters)
        step[free] = np.linalg.solve(curvature + damping * identity, scaled_gradient) / scale
        trial = np.clip(parameters + step, low, high)
        moved = trial - parameters
        predicted_gain = float(gradient @ moved - moved @ information @ moved / 2)
        outcome = objective(trial)
        gain = outcome[0] - log_likelihood
        if gain > 0:
            parameters, (log_likelihood, gradient, information) = trial, outcome
        damping = max(damping / 5, 1e-9) if gain > max(predicted_gain / 4, 0) else damping * 4
    return Maximum(parameters, log_likelihood, converged=False)


def covariance(information: Vector) -> Vector | None:
    """The inverse of an information matrix, or None if the data cannot separate the parameters."""
    scale = np.sqrt(np.diag(information))
    if not (np.isfinite(information).all() and (scale > 0).all()):
        return None
    scales = np.outer(scale, scale)
    if np.linalg.eigvalsh(information / scales)[0] < 1e-11:
        return None
    return np.linalg.inv(information / scales) / scales
