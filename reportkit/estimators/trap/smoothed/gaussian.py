"""The Gaussian approximation to the posterior, for given variance parameters.

Catch is Poisson and recaptures are binomial. Each count is replaced by a normal "working
observation", as in fitting a generalized linear model, and these are refined in turn with the
posterior. A Laplace approximation would match them at the posterior's mode, which overstates a
run made of small catches. Here they are matched on average over the posterior (a Gaussian
variational approximation), which does not.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from reportkit.estimators.trap.smoothed.season import Floats, Integers, Season

NODES, _weights = np.polynomial.hermite_e.hermegauss(9)
NODE_WEIGHTS = _weights / _weights.sum()
LEAST_WEIGHT = 1e-5
LONGEST_STEP = 20.0


class Counts:
    """The season's observations: the catch of each fished interval, then each trial."""

    def __init__(self, season: Season) -> None:
        self.fished = np.flatnonzero(season.fished > 0)
        self.catch = season.catch[self.fished]
        self.effort = (season.fished * season.days)[self.fished]
        self.tried = np.array([trial.interval for trial in season.trials], dtype=np.intp)
        self.marks, self.recaptures, self.exposure = np.array(
            [(trial.marks, trial.recaptures, trial.exposure) for trial in season.trials], float
        ).T
        self.intervals = np.concatenate([self.fished, self.tried])
        self.size = len(season.start)
        # Both processes are measured from these pooled values.
        pooled = min((self.recaptures.sum() + 0.5) / (self.marks @ self.exposure + 1), 0.99)
        self.efficiency_level = float(scipy.special.logit(pooled))
        self.catch_level = float(np.log(self.catch.sum() / self.effort.sum()))

    def on_trials(self, values: Floats) -> Floats:
        """For each observation: its interval's value if it is a trial, and 0 if a catch."""
        return np.concatenate([np.zeros(len(self.fished)), values[self.tried]])

    def chance(self, logits: Floats) -> Floats:
        """Each trial's chance of recapture; `logits` has a row for each trial."""
        efficiency = scipy.special.expit(self.efficiency_level + logits)
        return np.clip(self.exposure[:, None] * efficiency, 1e-12, 1 - 1e-9)

    def first_guess(self) -> Working:
        caught = self.catch + 0.5
        pooled = scipy.special.expit(self.efficiency_level)
        value = np.log(caught / self.effort) - self.catch_level
        recaptured = self.marks * self.exposure * pooled * (1 - pooled)
        return self.working(
            np.concatenate([value, np.zeros(len(self.tried))]),
            np.concatenate([np.zeros(len(caught)), np.minimum(1 / recaptured, 0.1)]),
            np.zeros(self.size),
            np.zeros(self.size),
        )

    def working(self, mean: Floats, variance: Floats, efficiency: Floats, bend: Floats) -> Working:
        """Working observations, from the posterior of what each count measures."""
        split = len(self.fished)
        rate = self.catch_level + mean[:split] + variance[:split] / 2
        expected = self.effort * np.exp(np.minimum(rate, 30))

        logits = mean[split:, None] + np.sqrt(variance[split:, None]) * NODES
        chance, missed = self.chance(logits), scipy.special.expit(-self.efficiency_level - logits)
        surplus = self.recaptures[:, None] - self.marks[:, None] * chance
        score = (surplus * missed / (1 - chance)) @ NODE_WEIGHTS
        information = self.marks * ((chance * missed**2 / (1 - chance)) @ NODE_WEIGHTS)

        score = np.concatenate([self.catch - expected, score])
        weight = np.maximum(np.concatenate([expected, information]), LEAST_WEIGHT)
        # A count far above its expectation would throw a full step too far.
        weight = np.maximum(weight, score / LONGEST_STEP)
        return Working(mean + score / weight, weight, efficiency, bend)


@dataclass(frozen=True)
class Working:
    """Normal stand-ins for the counts, and the logit efficiency at which they were made.

    `bend` adds to the slope of the log likelihood in each interval's logit efficiency.
    """

    value: Floats
    weight: Floats
    efficiency: Floats
    bend: Floats

    def distance(self, other: Working) -> float:
        """The largest change of weight (in Poisson errors, or relative if less) or of the logit."""
        errors = np.abs(other.weight - self.weight) / np.sqrt(other.weight + self.weight + 1)
        weights = np.minimum(errors, np.abs(np.log(other.weight / self.weight)))
        moved = other.efficiency - self.efficiency
        # A move that all intervals share goes straight into the total, so it counts for more.
        return float(max(weights.max(), np.abs(moved).max(), 3 * abs(moved.mean())))

    def towards(self, other: Working, step: float) -> Working:
        weight = (1 - step) * self.weight + step * other.weight
        total = (1 - step) * self.weight * self.value + step * other.weight * other.value
        efficiency = (1 - step) * self.efficiency + step * other.efficiency
        return Working(total / weight, weight, efficiency, other.bend)


class Linearized:
    """How the working observations depend on the two processes.

    Log catch a day is log run plus log efficiency, and log efficiency is taken as a straight
    line in its logit about the current estimate.
    """

    def __init__(self, counts: Counts, working: Working) -> None:
        self.counts, self.working = counts, working
        logits = counts.efficiency_level + working.efficiency
        self.slope = scipy.special.expit(-logits)
        self.offset = (
            scipy.special.log_expit(logits)
            - scipy.special.log_expit(counts.efficiency_level)
            - self.slope * working.efficiency
        )
        self.loading = np.concatenate([self.slope[counts.fished], np.ones(len(counts.tried))])
        self._loadings = np.outer(self.loading, self.loading)
        self.centred = working.value.copy()
        self.centred[: len(counts.fished)] -= self.offset[counts.fished]

    def covariance(self, run: Floats, efficiency: Floats) -> Floats:
        at, fished = self.counts.intervals, self.counts.fished
        covariance = efficiency.take(at, 0).take(at, 1)
        covariance *= self._loadings
        covariance[: len(fished), : len(fished)] += run.take(fished, 0).take(fished, 1)
        covariance.flat[:: len(at) + 1] += 1 / self.working.weight
        return covariance

    def by_interval(self, values: Floats) -> tuple[Floats, Floats]:
        """Carry values, one for each observation, back to the run and to efficiency."""
        counts = self.counts
        run = np.zeros(counts.size)
        run[counts.fished] = values[: len(counts.fished)]
        return run, np.bincount(counts.intervals, self.loading * values, counts.size).astype(float)

    def observe(self, run: Floats, efficiency: Floats) -> Floats:
        """What the observations measure; the arguments have a row for each interval."""
        measured = self.loading[:, None] * efficiency[self.counts.intervals]
        measured[: len(self.counts.fished)] += run[self.counts.fished]
        return measured


class Posterior:
    """Both processes given the working observations, for one pair of prior covariances.

    `within` is the variance of a trial about its interval's efficiency, for each interval.
    """

    def __init__(
        self, linear: Linearized, run: Floats, efficiency: Floats, within: Floats | None = None
    ) -> None:
        self.linear, self.run, self.efficiency = linear, run, efficiency
        self.within = np.zeros(len(run)) if within is None else within
        self._scatter = linear.counts.on_trials(self.within)
        covariance = linear.covariance(run, efficiency)
        covariance.flat[:: len(covariance) + 1] += self._scatter
        self._factor = cholesky(covariance)
        self._centred, self.residual = self._misfit(linear.working.bend)

    def _misfit(self, bend: Floats) -> tuple[Floats, Floats]:
        """The observations about their prior mean, and that over their covariance.

        A term of the log likelihood that is linear in efficiency only moves that mean.
        """
        shift = (self.efficiency @ bend)[:, None]
        centred = self.linear.centred - self.linear.observe(0 * shift, shift)[:, 0]
        return centred, scipy.linalg.lapack.dpotrs(self._factor, centred, lower=1)[0]

    @property
    def slopes(self) -> tuple[Floats, Floats]:
        """The slope of the log likelihood in each interval's log run, and logit efficiency."""
        run, efficiency = self.linear.by_interval(self.residual)
        return run, efficiency + self.linear.working.bend

    @property
    def log_likelihood(self) -> float:
        bend, about = self.linear.working.bend, self.linear.working.efficiency
        fit = self._centred @ self.residual - bend @ (self.efficiency @ bend - 2 * about)
        return float(-fit / 2 - np.log(self._factor.diagonal()).sum())

    @cached_property
    def whitener(self) -> Floats:
        """W such that W'W is the inverse of the observations' covariance."""
        return scipy.linalg.lapack.dtrtri(self._factor, lower=1)[0]

    @cached_property
    def precision(self) -> Floats:
        """The diagonal of that inverse."""
        return np.einsum("ij,ij->j", self.whitener, self.whitener)

    def refined(self) -> Working:
        working, bend = self.linear.working, self._bend()
        noise, residual = 1 / working.weight, self._misfit(bend)[1]
        return self.linear.counts.working(
            working.value - noise * residual,
            np.maximum(noise - noise**2 * self.precision, 0),
            self.efficiency @ (self.linear.by_interval(residual)[1] + bend),
            bend,
        )

    def _bend(self) -> Floats:
        """The slope of the catches' log determinant in efficiency, which the straight line omits.

        At a lower efficiency a catch varies more with the logit, so any one catch is less likely.
        Without this term, efficiency sinks between trials and the run is overstated. The simplified
        Laplace approximation (Rue et al. 2009) has a like term.
        """
        linear, fished = self.linear, self.linear.counts.fished
        link = self.efficiency[np.ix_(linear.counts.intervals, fished)] * linear.loading[:, None]
        gain = np.einsum("ij,ij->j", self.whitener @ link, self.whitener[:, : len(fished)])
        return linear.slope * (1 - linear.slope) * np.bincount(fished, gain, linear.counts.size)

    def left_out(self) -> tuple[Floats, Floats]:
        """The mean and SD of each trial's logit efficiency, given all data but that trial."""
        trials = slice(len(self.linear.counts.fished), None)
        working, precision = self.linear.working, self.precision[trials]
        variance = np.maximum(1 / precision - 1 / working.weight[trials], 0)
        return working.value[trials] - self.residual[trials] / precision, np.sqrt(variance)

    def pull(self, residuals: Floats) -> tuple[Floats, Floats]:
        """How far each column of residuals moves the run, and efficiency."""
        linear, counts = self.linear, self.linear.counts
        return (
            self.run[:, counts.fished] @ residuals[: len(counts.fished)],
            self.efficiency[:, counts.intervals] @ (linear.loading[:, None] * residuals),
        )

    def draw(self, pairs: int, random: np.random.Generator) -> tuple[Floats, Floats]:
        """Log catch a day at full effort, and logit efficiency: a column for each draw.

        A draw from the prior is moved by its own misfit to the data. Each is used twice, once
        on either side of the mean, which takes most of the chance out of the median.
        """
        linear, counts = self.linear, self.linear.counts
        run, efficiency = (
            scipy.linalg.blas.dtrmm(
                1.0, cholesky(each), random.standard_normal((pairs, counts.size)).T, lower=1
            )
            for each in (self.run, self.efficiency)
        )
        noise = random.standard_normal((len(counts.intervals), pairs))
        noise_sd = np.sqrt(1 / linear.working.weight + self._scatter)
        misfit = linear.observe(run, efficiency) + noise * noise_sd[:, None]
        moved = self.pull(self.whitener.T @ (self.whitener @ misfit))
        away = np.array([run, efficiency]) - moved
        by_run, by_efficiency = self.slopes
        mean = np.array([self.run @ by_run, self.efficiency @ by_efficiency])
        run, efficiency = mean[:, :, None] + np.concatenate([away, -away], axis=2)
        log_catch = run + linear.slope[:, None] * efficiency + linear.offset[:, None]
        return counts.catch_level + log_catch, counts.efficiency_level + efficiency


def resample(log_weight: Floats, count: int) -> Integers:
    """Indices in proportion to the weights, at even spacing and so without chance."""
    cumulative = np.cumsum(np.exp(log_weight - log_weight.max()))
    return np.searchsorted(cumulative, cumulative[-1] * (np.arange(count) + 0.5) / count)


def cholesky(covariance: Floats) -> Floats:
    # The transpose of a symmetric matrix is itself, in the order that LAPACK wants.
    factor, failed = scipy.linalg.lapack.dpotrf(covariance.T, lower=1, clean=1)
    if failed:
        raise np.linalg.LinAlgError("a covariance matrix is not positive definite")
    return factor
