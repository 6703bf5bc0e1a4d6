"""A run's own shape, fitted to the days that were counted, to predict the days that were not.

Log daily passage is a parabola (a normal curve of passage) plus a smooth departure from it. Each
day varies about that curve, and neighboring days vary alike. The fit is by penalized
quasi-likelihood (Breslow and Clayton 1993), and missed passage is its best linear prediction.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

MIN_DAYS_WITH_FISH = 5
# Time is in standard deviations of the run. The parabola's coefficients are centered on a normal
# curve with these variances, which keep a long outage at the peak from giving a runaway fit.
_PARABOLA_VARIANCES = np.array([4.0, 1.0, 0.12])
_SMOOTH_LENGTH = 1.5
# The smooth departure's variance, the days' variance and their correlation are averaged over
# this grid, weighted by likelihood.
_GRID = np.array(
    list(product((0.0005, 0.15, 1.0, 4.0), (0.0005, 0.03, 0.12, 0.25, 0.5, 1.0), (0.1, 0.4, 0.7)))
)
# Real runs come in pulses that the counted days understate. Set by hiding counted days.
_DAILY_INFLATION = 1.35
_MAX_ITERATIONS = 60
_MIN_LOG_RATE = -7


@dataclass(frozen=True)
class RunCurve:
    """The smooth curve and the fish missed, by day, and the prediction variance of their sum."""

    expected: Array
    missed: Array
    variance: float


def fit_run_curve(counts: Array, counted: Array) -> RunCurve | None:
    """From consecutive days' counts and the share of each day counted; None with too few fish.

    >>> counts = np.array([2.0, 11, 38, 80, 0, 80, 38, 11, 2])
    >>> round(fit_run_curve(counts, np.sign(counts)).missed.sum(), -1).item()
    100.0
    """
    seen = counted > 0
    if np.count_nonzero(counts[seen] > 0) < MIN_DAYS_WITH_FISH:
        return None
    day, pair = np.arange(len(counts), dtype=float), np.ix_(seen, seen)
    rate = np.maximum(counts[seen], 0) / counted[seen]
    weights = np.interp(day, day[seen], rate, left=0, right=0)
    center = np.average(day, weights=weights)
    time = (day - center) / np.sqrt(np.average((day - center) ** 2, weights=weights))
    prior = np.log(np.average(weights, weights=weights)) - time**2 / 2
    basis = np.column_stack([np.ones_like(time), time, time**2])
    parabola = (_PARABOLA_VARIANCES * basis) @ basis.T
    smooth = np.exp(-0.5 * (np.subtract.outer(time, time) / _SMOOTH_LENGTH) ** 2)
    daily = {rho: rho ** np.abs(np.subtract.outer(day, day)) for rho in np.unique(_GRID[:, 2])}

    def linearized(log_rate: Array) -> tuple[Array, Array]:
        """The working response, and its Poisson covariance."""
        mean = np.exp(np.maximum(log_rate[seen], _MIN_LOG_RATE))
        return np.log(mean) - prior[seen] + rate / mean - 1, np.diag(1 / (counted[seen] * mean))

    def fitted(log_rate: Array, trend: Array, noise: Array) -> Array:
        covariance = (trend + noise)[pair]
        for _ in range(_MAX_ITERATIONS):
            response, poisson = linearized(log_rate)
            target = prior + trend[:, seen] @ np.linalg.solve(covariance + poisson, response)
            step = np.clip(target - log_rate, -2, 2)
            log_rate = log_rate + 0.7 * step
            if np.abs(step[log_rate > -3]).max(initial=0) < 1e-3:
                break
        return log_rate

    trend, noise = parabola + 0.3 * smooth, 0.25 * daily[0.4]
    log_rate = fitted(np.maximum(prior, -3), trend, noise)
    shape, near = smooth[pair], {rho: each[pair] for rho, each in daily.items()}
    for _ in range(2):
        response, poisson = linearized(log_rate)
        fixed = parabola[pair] + poisson
        fits = [_log_likelihood(response, fixed + a * shape + b * near[rho]) for a, b, rho in _GRID]
        support = np.exp(np.array(fits) - max(fits))
        support /= support.sum()
        trend = parabola + (support @ _GRID[:, 0]) * smooth
        noise = np.sum(
            [
                (support @ np.where(_GRID[:, 2] == rho, _GRID[:, 1], 0)) * daily[rho]
                for rho in daily
            ],
            axis=0,
        )
        log_rate = fitted(log_rate, trend, noise)

    response, poisson = linearized(log_rate)
    expected = np.exp(np.minimum(log_rate, prior.max() + 10))
    exposure = (1 - counted) * expected
    both = trend + noise
    predicted = prior + both[:, seen] @ np.linalg.solve(both[pair] + poisson, response)
    missed = exposure * np.maximum(1 + predicted - log_rate, 0)

    both = trend + _DAILY_INFLATION * noise
    explained = both[seen] @ exposure
    variance = exposure @ both @ exposure
    variance -= explained @ np.linalg.solve(both[pair] + poisson, explained)
    # The rest of a day that was partly counted may differ from that part as another day would.
    variance += noise[0, 0] * np.sum(counted * exposure**2)
    return RunCurve(expected, missed, float(max(variance, 0) + missed.sum()))


def _log_likelihood(response: Array, covariance: Array) -> float:
    from scipy.linalg import solve_triangular  # slow to import, and most seasons never need it

    root = np.linalg.cholesky(covariance)
    scaled = solve_triangular(root, response, lower=True, check_finite=False)
    return float(-0.5 * scaled @ scaled - np.log(np.diag(root)).sum())
