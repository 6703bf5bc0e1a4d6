"""What the model assumes before it sees the data: two Gaussian processes in time.

    log run a day    = smooth curve + autocorrelated noise + daily noise (+ flow, jumps)
    logit efficiency = level + autocorrelated drift + daily noise, or steps (+ flow, position)

Seven variance parameters say how large and how lasting each part is. They are handled as
standard normal scores, which `Variation.from_scores` turns into their own units.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import scipy

from reportkit.estimators.trap.smoothed.season import Floats, Season

# Apart from its covariates, efficiency is steady, or steps now and then, or else drifts.
STEADY_CHANCE, STEPS_CHANCE = 1 / 4, 1 / 4
MOST_STEPS, STEP_SD = 4, 0.7
LEVEL_SD = 10.0  # in effect no opinion on the size of the run or on the mean efficiency
CURVE_SD = 2.5
COVARIATE_SD = 1.0  # per unit of log flow, and for each position
# A season says little of flows above any it fished. There the run keeps half its slope on log
# flow, give or take this; the whole slope can put most of a run into one unseen flood.
ABOVE_FISHED_SD = 0.3
PULSE_SD, PULSE_DAYS = 2.0, 3.0  # hatchery fish pass in a pulse that fades
ABRUPT_CATCH, ABRUPT_AFTER = 20, 7  # fish a day, after this many intervals fished for none


class Variation(NamedTuple):
    """Standard deviations on the log or logit scale, and ranges in days."""

    curve_days: float
    run_sd: float
    run_days: float
    run_daily_sd: float
    drift_sd: float = 0.0
    drift_days: float = 1.0
    efficiency_daily_sd: float = 0.0
    efficiency_steps: int = 0

    @classmethod
    def from_scores(cls, scores: Floats) -> Variation:
        """Given scores for the run alone, efficiency is steady."""
        exponential, lognormal = -scipy.special.log_ndtr(-scores), np.exp(scores)
        run = cls(
            curve_days=45 * lognormal[0] ** 0.6,
            run_sd=0.5 * exponential[1],
            run_days=2.5 * lognormal[2] ** 0.8,
            run_daily_sd=0.2 * exponential[3],
        )
        if len(scores) == RUN_PARAMETERS:
            return run
        return run._replace(
            drift_sd=0.45 * exponential[4] ** 0.6,
            drift_days=10 * lognormal[5],
            efficiency_daily_sd=0.12 * exponential[6],
        )


PARAMETERS = 7
RUN_PARAMETERS = 4  # the first four belong to the run, the rest to efficiency


class Prior:
    """The covariance between intervals of log run, and of logit efficiency."""

    def __init__(self, season: Season) -> None:
        count = len(season.start)
        middle = season.middle
        # Few distances are distinct, so a kernel is computed once for each and looked up.
        apart = np.abs(middle[:, None] - middle).round(9)
        self._distances, index = np.unique(apart, return_inverse=True)
        self._index = index.reshape(count, count)

        # Where a step falls, if there is one: between any two intervals, by the time between them.
        gaps = np.maximum(np.diff(middle), 1e-6)
        self.step_chance = gaps / gaps.sum()

        self._days = season.days if season.one_day_trials else np.ones(count)

        run_terms = [np.full(count, LEVEL_SD)]
        self.terms = {"level": np.ones(count)}
        if season.flow is not None and season.flow.any():
            log_flow = np.log(np.maximum(season.flow, season.flow[season.flow > 0].min()))
            self.terms["flow"] = log_flow - log_flow.mean()
            # Flow moves fish too. Without this term that would be read as efficiency.
            above = np.maximum(log_flow - log_flow[season.fished > 0].max(), 0)
            run_terms.append(COVARIATE_SD * (self.terms["flow"] - above / 2))
            run_terms.append(ABOVE_FISHED_SD * above)
        for name in sorted(set(season.position or ())):
            self.terms[f"position {name}"] = (np.array(season.position) == name).astype(float)
        self.term_sd = np.array([LEVEL_SD] + [COVARIATE_SD] * (len(self.terms) - 1))
        self.design = np.array(list(self.terms.values())).T

        self._same_stretch: Floats | None = None
        jumps = sorted({*season.jumps, *abrupt_start(season)})
        if jumps:
            stretch = np.searchsorted(jumps, np.arange(count), side="right")
            self._same_stretch = (stretch[:, None] == stretch).astype(float)
        for jump in jumps:
            since = middle - middle[jump]
            run_terms.append(PULSE_SD * np.exp(-np.abs(since) / PULSE_DAYS) * (since >= 0))
        self._run_fixed = np.array(run_terms).T @ np.array(run_terms)
        self._efficiency_fixed = (self.design * self.term_sd**2) @ self.design.T

    def given(self, variation: Variation, steps: tuple[int, ...] = ()) -> tuple[Floats, ...]:
        """All that a `Posterior` assumes, in the order of its arguments."""
        return self.run(variation), self.efficiency(variation, steps), self.within(variation)

    def run(self, variation: Variation) -> Floats:
        scaled = np.sqrt(5) * self._distances / variation.curve_days
        kernel = CURVE_SD**2 * (1 + scaled + scaled**2 / 3) * np.exp(-scaled)  # Matérn 5/2
        kernel += variation.run_sd**2 * np.exp(-self._distances / variation.run_days)
        covariance = kernel.take(self._index)
        if self._same_stretch is not None:
            covariance *= self._same_stretch
        return _completed(covariance, self._run_fixed, variation.run_daily_sd)

    def efficiency(self, variation: Variation, steps: tuple[int, ...] = ()) -> Floats:
        kernel = variation.drift_sd**2 * np.exp(-self._distances / variation.drift_days)
        covariance = kernel.take(self._index)
        for step in steps:
            covariance[step:, step:] += STEP_SD**2
        return _completed(covariance, self._efficiency_fixed, variation.efficiency_daily_sd)

    def within(self, variation: Variation) -> Floats:
        """The variance of a trial's logit efficiency about its interval's.

        It is 0 unless the interval is a stratum whose trial measured only one day of each week.
        """
        days = np.clip(self._days, 1, 7)
        scaled = days / variation.drift_days
        unshared = 1 - 2 * (scaled + np.expm1(-scaled)) / scaled**2  # of the drift, in those days
        variance = variation.drift_sd**2 * unshared + variation.efficiency_daily_sd**2
        return variance * (days - 1) / np.maximum(self._days, 1)


def abrupt_start(season: Season) -> tuple[int, ...]:
    """The first catch, if it is large and follows many empty ones: the run may jump there.

    The run's own noise cannot make such a leap, so it would be put down to efficiency.
    """
    first = int(np.argmax(season.catch > 0))
    empty = np.count_nonzero(season.fished[:first])
    large = season.catch[first] >= ABRUPT_CATCH * season.days[first]
    return (first,) if large and empty >= ABRUPT_AFTER else ()


def _completed(covariance: Floats, fixed: Floats, daily_sd: float) -> Floats:
    covariance += fixed
    # The small constant keeps the matrix positive definite when every SD is near zero.
    covariance.flat[:: len(covariance) + 1] += daily_sd**2 + 1e-6
    return covariance
