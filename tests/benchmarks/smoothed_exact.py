"""The Gaussian approximation against Hamiltonian Monte Carlo, on real seasons.

    python -m tests.benchmarks.smoothed_exact FIELD_DATA_FOLDER

Both are given the same four sets of variance parameters, so the averaging over those is not tested.
"""

import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
from scipy.special import expit, log_expit

from reportkit.estimators.trap.smoothed.fit import fit_season
from tests.benchmarks.smoothed_field import chiwawa_seasons

CHAINS, WARM_UP, KEPT, LEAPS = 16, 40, 100, 14
QUANTILES = (0.025, 0.5, 0.975)


def density_of(season, posterior):
    """The exact log posterior and its gradient, in log catch a day and then logit efficiency."""
    counts = posterior.linear.counts
    run_precision, precision = np.linalg.inv([posterior.run, posterior.efficiency])
    marks, seen = (
        np.bincount(counts.tried, each, counts.size)[:, None]
        for each in (counts.marks, counts.recaptures)
    )
    catch, effort = season.catch[:, None], (season.fished * season.days)[:, None]

    def density(states):
        rate, logits = np.split(states, 2)
        run = rate - counts.catch_level - log_expit(logits) + log_expit(counts.efficiency_level)
        drift, mean = logits - counts.efficiency_level, effort * np.exp(np.minimum(rate, 30))
        by_run, by_drift = run_precision @ run, precision @ drift
        value = catch * rate - mean + seen * log_expit(logits) + (marks - seen) * log_expit(-logits)
        by_logit = seen - marks * expit(logits) + by_run * expit(-logits) - by_drift
        value -= (by_run * run + by_drift * drift) / 2
        return value.sum(axis=0), np.vstack([catch - mean - by_run, by_logit])

    return density


def sample(density, start, random):
    """`start` sets only where the chains begin and the shape of their steps."""
    shape, states = np.linalg.cholesky(np.cov(start)), start[:, :CHAINS].copy()
    (value, slope), size, kept = density(states), np.full(CHAINS, 0.1), []
    for turn in range(WARM_UP + KEPT):
        speed, step = random.standard_normal(states.shape), size * random.uniform(0.6, 1.2, CHAINS)
        energy, moved, new_slope = value - (speed**2).sum(axis=0) / 2, states, slope
        for _ in range(LEAPS):
            speed = speed + step / 2 * (shape.T @ new_slope)
            moved = moved + step * (shape @ speed)
            new_value, new_slope = density(moved)
            speed = speed + step / 2 * (shape.T @ new_slope)
        take = np.log(random.random(CHAINS)) < new_value - (speed**2).sum(axis=0) / 2 - energy
        states, value = np.where(take, moved, states), np.where(take, new_value, value)
        slope = np.where(take, new_slope, slope)
        if turn < WARM_UP:
            size *= np.where(take, 1.04, 0.9)
        else:
            kept.append(states)
    return np.hstack(kept)


def ratios(season, random):
    """Of the approximate quantiles of the total to the exact ones."""
    both = [], []
    for posterior in fit_season(season).posteriors[1::4]:
        approximate = np.vstack(posterior.draw(1500, random))
        exact = sample(density_of(season, posterior), approximate, random)
        for totals, states in zip(both, (approximate, exact), strict=True):
            rate, logits = np.split(states.T, 2, axis=1)
            uncaught = season.days * np.exp(rate) * (1 / expit(logits) - season.fished)
            totals.extend(season.catch.sum() + uncaught.sum(axis=1))
    return np.quantile(both[0], QUANTILES) / np.quantile(both[1], QUANTILES)


def main(folder):
    random = np.random.default_rng(0)
    seasons = [replace(season, position=None) for season in chiwawa_seasons(folder)]
    for name, trials in (("All trials", slice(None)), ("Two trials", slice(2, 4))):
        found = np.array([ratios(replace(s, trials=s.trials[trials]), random) for s in seasons]) - 1
        for share, each in zip(QUANTILES, found.T, strict=True):
            low, middle, high = np.quantile(each, (0, 0.5, 1))
            print(f"{name}, {share:.1%} point: {middle:+.1%} ({low:+.0%} to {high:+.0%})")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
