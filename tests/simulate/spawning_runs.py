"""Simulated spawning runs with a known truth, followed one fish or one redd at a time."""

from collections import Counter

import numpy as np
from scipy.special import ndtr

from reportkit.estimators.estimate import Estimate
from reportkit.estimators.spawners import area_under_curve, jolly_seber
from reportkit.estimators.spawners.arrival_death import Counts, cv_of_mean
from reportkit.estimators.spawners.carcass_occasions import History, from_histories, pool_sparse
from reportkit.estimators.spawners.expansion import expand, expansion_factor

WEEKLY = np.arange(0.0, 78, 7)


def handle_carcasses(rng, died, days, *, survival=0.7, capture=0.5, tagged=0.8, chop=True):
    """For each carcass found: its number, the surveys that found it, and if the last left it.

    `survival` is weekly, one value or one for each interval; `capture` likewise by survey.
    """
    days = np.asarray(days, float)
    weekly = np.broadcast_to(survival, len(days) - 1)
    capture = np.broadcast_to(capture, len(days))
    there, marked = np.zeros(len(died), bool), np.zeros(len(died), bool)
    seen, left = np.zeros((len(died), len(days)), bool), np.zeros(len(died), bool)
    for i, day in enumerate(days):
        since = days[i - 1] if i else -np.inf
        there |= (died > since) & (died <= day)
        exposed = np.clip(day - np.maximum(died, since), 0, None) / 7
        there &= rng.random(len(died)) < weekly[max(i - 1, 0)] ** exposed
        seen[:, i] = found = there & (rng.random(len(died)) < capture[i])
        kept = np.where(marked, not chop, rng.random(len(died)) < tagged)
        left[found] = kept[found]
        marked |= found
        there &= ~found | kept
    return [
        (fish, tuple(int(i) + 1 for i in np.flatnonzero(seen[fish])), bool(left[fish]))
        for fish in np.flatnonzero(marked)
    ]


def carcass_occasions(rng, died, days, **design):
    found = Counter(each[1:] for each in handle_carcasses(rng, died, days, **design))
    histories = [History(surveys, left, count) for (surveys, left), count in found.items()]
    return from_histories(histories, {i + 1: day / 7 for i, day in enumerate(days)})


def carcass_study(rng, fish=1000, surveys=10, **design):
    """Weekly surveys that span a run of deaths."""
    span = 7 * (surveys - 1)
    died = np.clip(rng.normal(span / 2, span / 6, fish), -1, span - 0.01)
    return carcass_occasions(rng, died, 7 * np.arange(surveys), **design)


def present(rng, arrived, left, days, efficiency=1.0):
    """How many of those present on each day are counted."""
    there = [int(((arrived <= day) & (day < left)).sum()) for day in days]
    return rng.binomial(there, efficiency)


def lifetimes(rng, mean, cv, size):
    return rng.gamma(1 / cv**2, mean * cv**2, size)


def normal_error_counts(rng, fish, residence, error=15):
    """Counts with just the independent normal errors that the arrival and death model assumes."""
    arrived, dead = (fish * ndtr((WEEKLY - lag - 35) / 10) for lag in (0, residence))
    noise = rng.normal(0, error, (2, len(WEEKLY)))
    return Counts(WEEKLY, np.maximum(arrived - dead + noise[0], 0), WEEKLY, dead + noise[1])


def spawners(rng, fish, residence):
    arrived = rng.normal(35, 10, fish)
    return arrived, arrived + lifetimes(rng, residence, 0.3, fish)


def live_counts(rng, fish, residence):
    return Counts(WEEKLY, present(rng, *spawners(rng, fish, residence), WEEKLY))


def live_and_carcass_counts(rng, fish, residence):
    arrived, died = spawners(rng, fish, residence)
    occasions = pool_sparse(carcass_occasions(rng, died, WEEKLY))
    fit = jolly_seber.best([jolly_seber.fit(occasions, model) for model in jolly_seber.MODELS])
    days = [7 * each.time_weeks for each in occasions]
    live = present(rng, arrived, died, WEEKLY)
    return Counts(WEEKLY, live, days, np.cumsum(fit.gross_births), outside_cv=fit.escapement.cv)


def measured_residence(rng, days, cv):
    found = rng.normal(days, days * cv)
    return Estimate(found, (days * cv) ** 2)


def auc_of(stream, residence):
    area = area_under_curve.fish_days(stream.days, stream.present)
    return area_under_curve.escapement(area, stream.present[0] + stream.present[-1], residence)


def redd_counts(rng, redds, life):
    days = np.arange(0.0, 121, 10)
    dug = rng.normal(55, 17, redds)
    gone = dug + lifetimes(rng, life, 0.3, redds)
    sightings = ((dug[:, None] <= days) & (days < gone[:, None])).sum(axis=1)
    totals = [(dug[sightings > 0] <= day).sum() for day in days]
    cv = cv_of_mean(sightings[sightings > 0])
    return Counts(days, present(rng, dug, gone, days), days, totals, True, cv)


def expansion_study(rng, reaches, surveyed, seasons, patchiness=0.5):
    """Bias and coverage of expansion by length. `patchiness` is the CV of density among reaches."""
    errors, covered = [], []
    for _ in range(seasons):
        lengths = rng.uniform(1, 4, reaches)
        redds = rng.poisson(8 * lengths * rng.gamma(patchiness**-2, patchiness**2, reaches))
        index = redds[:surveyed]
        factor = expansion_factor(index.tolist(), lengths[:surveyed].tolist(), lengths.sum())
        total = expand(Estimate(index.sum()), factor)
        errors.append(total.value / redds.sum() - 1)
        covered.append(total.low is not None and total.low <= redds.sum() <= total.high)
    return float(np.mean(errors)), float(np.mean(covered))
