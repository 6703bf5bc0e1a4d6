"""A regression whose intercept is a random walk, so that recent years count for more.

This is the local level model with regressors, solved by generalized least squares
instead of a Kalman filter, which lets years be missing.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from reportkit.estimators.regression import CannotFitError

# Variance of a year's step in the intercept, over the variance of the yearly noise.
DRIFTS = (0.0, 0.03, 0.1, 0.3, 1.0, 3.0, 10.0, 100.0)


@dataclass(frozen=True)
class Drifted:
    prediction: float
    drift: float


def predict_drifting(
    years: ArrayLike,
    response: ArrayLike,
    predictors: ArrayLike,
    at: ArrayLike,
    drifts: tuple[float, ...] = DRIFTS,
) -> Drifted:
    """The best linear prediction for any later year, at the most likely of `drifts`.

    `predictors` has a row for each year, in order, and may have no columns.

    >>> round(predict_drifting([1, 2, 3], [1, 2, 6], [[], [], []], [], drifts=(0,)).prediction, 6)
    3.0
    """
    elapsed = np.asarray(years, dtype=float)
    elapsed = elapsed - elapsed[0]
    n = len(elapsed)
    design = np.column_stack([np.ones(n), np.reshape(predictors, (n, np.size(at)))])
    lengths = np.linalg.norm(design, axis=0)
    if n <= design.shape[1] or not lengths.all():
        raise CannotFitError("there are too few years, or a predictor does not vary")
    design, point = design / lengths, np.append(1.0, at) / lengths
    if np.linalg.matrix_rank(design, tol=1e-6) < design.shape[1]:
        raise CannotFitError("a predictor does not vary, or repeats the other predictors")

    # In the walk's eigenvectors every candidate's covariance is diagonal.
    spectrum, basis = np.linalg.eigh(np.minimum.outer(elapsed, elapsed))
    x, y = basis.T @ design, basis.T @ np.asarray(response, dtype=float)
    weights = 1 / (1 + np.outer(drifts, spectrum))
    information = np.einsum("ni,qn,nj->qij", x, weights, x)
    slopes = np.linalg.solve(information, ((weights * y) @ x)[..., None])[..., 0]
    residuals = y - slopes @ x.T
    squares = np.maximum(np.sum(weights * residuals**2, axis=1), 1e-20)
    deviance = (
        (n - x.shape[1]) * np.log(squares)
        - np.log(weights).sum(axis=1)
        + np.linalg.slogdet(information)[1]
    )
    # Rounded, so that a tie goes to the least drift on every machine.
    best = int(np.argmin(np.round(deviance - deviance.min(), 8)))
    wandered = drifts[best] * (basis.T @ elapsed) @ (weights[best] * residuals[best])
    return Drifted(float(point @ slopes[best] + wandered), drifts[best])
