"""The CV that another year like this one would have, with other numbers of trials and samples.

The run, its outages, the efficiency and its variation are this season's. Only the trials are
replaced. In the Gaussian approximation the variance of a total does not depend on how the trials
turn out, so no simulation is needed.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import scipy

from reportkit.estimators.trap.composition import sample_share
from reportkit.estimators.trap.smoothed.fit import Fit
from reportkit.estimators.trap.smoothed.gaussian import Posterior
from reportkit.estimators.trap.smoothed.season import Floats

TRIALS_A_WEEK = (0.5, 1, 2, 3, 7)
MARKS_A_TRIAL = (25, 50, 100, 200, 300, 500, 1000, 2000)
SAMPLES_A_WEEK = (10, 20, 40, 80, 160, 320)


@dataclass(frozen=True)
class Design:
    """`marks` is the most for one trial; `released` is the season's marks in all."""

    trials_a_week: float
    marks: int
    released: float
    cv: float


@dataclass(frozen=True)
class SampledWeek:
    """A week's migrants and catch, and one stock's share of them."""

    migrants: float
    catch: float
    share: float


class Planner:
    """With `from_catch`, a trial can mark only fish caught since the trial before it.

    `shares` gives the part of each interval's run that is of interest, such as one stock.
    """

    def __init__(self, fit: Fit, from_catch: bool = True, shares: Floats | None = None) -> None:
        self._season, self._from_catch = fit.season, from_catch
        season, run = fit.season, fit.expected_run
        shares = np.ones(len(run)) if shares is None else shares
        self._efficiency = np.median(fit.efficiency, axis=0)
        self.total = float(shares @ run)

        # How the total moves with log run, and with logit efficiency, in each interval.
        uncaught = shares * np.maximum(run - season.catch, 0)
        by_efficiency = -shares * season.catch * (1 - self._efficiency)
        self._given_catch = [
            _given_catch(posterior, uncaught, by_efficiency) for posterior in fit.posteriors[1::3]
        ]
        self._within = np.mean([posterior.within for posterior in fit.posteriors], axis=0)
        self._scatter = float(shares @ uncaught)
        if season.catch_variance is not None:
            expansion = shares * run / np.maximum(season.catch, 1)
            self._scatter += float(expansion**2 @ season.catch_variance)

    def design(self, trials_a_week: float, marks: int) -> Design | None:
        """Evenly spaced trials; None if no fish could be marked for them."""
        released = self._releases(trials_a_week, marks)
        tried = np.flatnonzero(released)
        if not len(tried) or self.total <= 0:
            return None
        binomial = 1 / (released * self._efficiency * (1 - self._efficiency))[tried]
        noise = np.diag(binomial + self._within[tried] / max(trials_a_week, 1))
        variances = [
            variance
            - link[tried] @ np.linalg.solve(efficiency[np.ix_(tried, tried)] + noise, link[tried])
            for variance, link, efficiency in self._given_catch
        ]
        cv = np.sqrt(max(float(np.mean(variances)), 0) + self._scatter) / self.total
        return Design(trials_a_week, marks, float(released.sum()), float(cv))

    def designs(self) -> list[Design]:
        every = (self.design(t, marks) for t in TRIALS_A_WEEK for marks in MARKS_A_TRIAL)
        return [design for design in every if design]

    def _releases(self, trials_a_week: float, marks: int) -> Floats:
        season, gap = self._season, 7 / trials_a_week
        ends = season.start + season.days
        fished = np.flatnonzero(season.fished > 0)
        times = np.arange(season.start[0] + min(gap, ends[-1] - season.start[0]) / 2, ends[-1], gap)
        # A trial that falls in an outage waits for the trap.
        at = fished.take(np.searchsorted(ends[fished], times, side="right"), mode="clip")
        wanted = np.full(len(times), float(marks))
        if self._from_catch:
            caught = np.interp(times, [season.start[0], *ends], [0, *np.cumsum(season.catch)])
            wanted = np.minimum(wanted, np.diff(np.floor(caught), prepend=0))
        return np.bincount(at, wanted, len(ends)).astype(float)


def _given_catch(
    posterior: Posterior, by_run: Floats, by_efficiency: Floats
) -> tuple[float, Floats, Floats]:
    """The total's variance, its covariance with efficiency, and efficiency's own covariance."""
    linear, run, efficiency = posterior.linear, posterior.run, posterior.efficiency
    catches = len(linear.counts.fished)
    factor = scipy.linalg.cho_factor(linear.covariance(run, efficiency)[:catches, :catches])
    with_run, with_efficiency = run @ by_run, efficiency @ by_efficiency
    total_catch = linear.observe(with_run[:, None], with_efficiency[:, None])[:catches, 0]
    efficiency_catch = linear.observe(0 * run, efficiency)[:catches]
    solved = scipy.linalg.cho_solve(factor, total_catch)
    return (
        float(by_run @ with_run + by_efficiency @ with_efficiency - total_catch @ solved),
        with_efficiency - efficiency_catch.T @ solved,
        efficiency - efficiency_catch.T @ scipy.linalg.cho_solve(factor, efficiency_catch),
    )


def least_effort(designs: Sequence[Design], target: float) -> Design | None:
    """The fewest trials a week that can reach the target, and the fewest marks with them."""
    enough = [design for design in designs if design.cv <= target]
    return min(enough, key=lambda design: (design.trials_a_week, design.marks), default=None)


def stock_cv(run_cv: float, weeks: Sequence[SampledWeek], samples: int, accuracy: float) -> float:
    """Add the error of sampling a stock's share, from no more fish than each week caught.

    >>> round(stock_cv(0, [SampledWeek(1000, 200, 0.5)], samples=101, accuracy=1), 3)
    0.1
    """
    variance = 0.0
    for week in weeks:
        fish = max(min(samples, int(week.catch)), 2)
        share = sample_share(min(week.share, 1) * fish, fish, accuracy)
        variance += week.migrants**2 * (share.variance or 0)
    return float(np.sqrt(run_cv**2 + variance / sum(w.migrants * w.share for w in weeks) ** 2))


def stock_design(
    designs: Sequence[Design], weeks: Sequence[SampledWeek], accuracy: float, target: float
) -> tuple[Design, list[float]]:
    """Trials for one stock, and its CV with each of SAMPLES_A_WEEK.

    The trials leave a third of the target's variance to the samples, or more if they need it.
    """
    least_from_samples = stock_cv(0, weeks, SAMPLES_A_WEEK[-1], accuracy) ** 2
    room = target**2 - max(target**2 / 3, least_from_samples)
    design = least_effort(designs, np.sqrt(max(room, 0))) or min(designs, key=lambda d: d.cv)
    return design, [stock_cv(design.cv, weeks, samples, accuracy) for samples in SAMPLES_A_WEEK]
