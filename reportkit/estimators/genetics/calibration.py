"""Likelihoods made to agree with how well the baseline assigns its own fish.

Sampling error in a baseline makes stocks look more distinct than they are, which would give a rare
stock fish from a common one. A logistic regression of true stock on the leave-one-out
log-likelihoods measures this. Its covariance is the baseline's part in the uncertainty.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

_MAX_ITERATIONS = 50
_LEAST_SLOPE = 0.05
# Weak priors, which decide only where the baseline makes no errors.
_SLOPE_SD, _OFFSET_SD = 0.5, 1.0
# Leave-one-out scores share the same alleles, so they vary more than independent ones would.
# This factor was chosen for the coverage of intervals in simulation.
_INFLATION = 1.25


@dataclass(frozen=True, eq=False)
class Calibration:
    """The slope on the log-likelihoods, then an offset for each stock, and their covariance."""

    coefficients: np.ndarray
    covariance: np.ndarray
    overlap: np.ndarray  # how much each two stocks are taken for each other

    @property
    def slope(self) -> float:
        return float(self.coefficients[0])

    def versions(self, number: int) -> np.ndarray:
        """Rows of coefficients that are spread evenly over their sampling distribution."""
        random = np.random.RandomState(0)
        half = ndtri(0.5 + (np.arange(number // 2) + 0.5) / number)
        signs = random.choice([-1, 1], (len(self.coefficients), len(half)))
        normal = np.array([random.permutation(half) for _ in self.coefficients]) * signs
        normal = np.hstack([normal, -normal]) / np.sqrt(np.mean(half**2))
        if len(normal) < len(half):
            normal = np.linalg.solve(np.linalg.cholesky(normal @ normal.T / number), normal)
        values, vectors = np.linalg.eigh(self.covariance)
        root = vectors * np.sqrt(np.maximum(values, 0)) @ vectors.T
        found = self.coefficients + (root @ normal).T
        found[:, 0] = np.maximum(found[:, 0], _LEAST_SLOPE)
        return found


def relative(log_likelihood: np.ndarray) -> np.ndarray:
    """Against each fish's best collection. The floor limits the pull of a mislabeled fish."""
    return np.maximum(log_likelihood - log_likelihood.max(axis=1, keepdims=True), -60)


def calibrate(log_likelihood: np.ndarray, collection: np.ndarray, stock: np.ndarray) -> Calibration:
    """Fit to the baseline fish of `collection`. `stock` is that of each collection."""
    member = np.eye(stock.max() + 1)[stock]
    truth, sizes = member[collection], np.bincount(collection, minlength=len(stock))
    logs = relative(log_likelihood)
    start = np.eye(1 + member.shape[1])[0]
    penalty = np.diag([_SLOPE_SD**-2, *[_OFFSET_SD**-2] * member.shape[1]])
    coefficients = start * 0.5
    for _ in range(_MAX_ITERATIONS):
        weights = np.exp(coefficients[0] * logs) * (sizes + 1e-9)
        mean_log = (weights * logs) @ member / (weights @ member)
        chance = weights @ member * np.exp(coefficients[1:])
        chance /= chance.sum(axis=1, keepdims=True)
        centered = mean_log - (chance * mean_log).sum(axis=1, keepdims=True)
        scores = np.column_stack([(truth * centered).sum(axis=1), truth - chance])
        information = penalty.copy()
        information[0, 0] += (chance * centered**2).sum()
        information[0, 1:] = information[1:, 0] = (chance * centered).sum(axis=0)
        information[1:, 1:] += np.diag(chance.sum(axis=0)) - chance.T @ chance
        gradient = scores.sum(axis=0) - penalty @ (coefficients - start)
        step = np.linalg.solve(information, gradient)
        if not _LEAST_SLOPE <= coefficients[0] + step[0] <= 1:
            step[0] = np.clip(coefficients[0] + step[0], _LEAST_SLOPE, 1) - coefficients[0]
            rest = gradient[1:] - information[1:, 0] * step[0]
            step[1:] = np.linalg.solve(information[1:, 1:], rest)
        coefficients = coefficients + step / max(1, 4 * abs(step[0]), np.abs(step).max())
        if np.abs(step).max() < 1e-8:
            break
    # The number of fish of each stock was fixed, so only variation within stocks counts.
    scores -= truth @ (truth.T @ scores / np.maximum(truth.sum(axis=0), 1)[:, None])
    influence = np.linalg.solve(information, scores.T)
    confusion = truth.T @ chance / np.maximum(truth.sum(axis=0), 1)[:, None]
    return Calibration(coefficients, _INFLATION * influence @ influence.T, confusion + confusion.T)
