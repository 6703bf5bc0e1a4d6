"""The check of fit: set each trial against what all the other data predict for it."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import scipy

from reportkit.estimators.trap.smoothed.fit import Fit, fit_season
from reportkit.estimators.trap.smoothed.season import Floats, Season

# The chance that a season of sound trials has one called suspect.
FALSE_ALARM = 0.05
_SCORES = np.linspace(-6, 6, 97)
_WEIGHTS = np.exp(-(_SCORES**2) / 2) / np.exp(-(_SCORES**2) / 2).sum()


@dataclass(frozen=True)
class TrialCheck:
    """`p` is the chance of a result as far out, on either side; `score` is its normal score."""

    expected: float  # recaptures
    p: float
    score: float
    suspect: bool


def check_trials(fit: Fit, refits: int = 3) -> list[TrialCheck]:
    """One check for each of the season's trials. A lone trial has nothing to be set against.

    A wild trial makes its neighbors look odd too, so the others are checked again without it.
    """
    checks, trials = _each_left_out(fit), fit.season.trials
    if not (refits and len(trials) > 2 and any(check.suspect for check in checks)):
        return checks
    worst = int(np.argmin([check.p for check in checks]))
    rest = replace(fit.season, trials=trials[:worst] + trials[worst + 1 :])
    if rest.obstacle:
        return checks
    others = check_trials(fit_season(rest), refits - 1)
    return [*others[:worst], checks[worst], *others[worst:]]


def failed_trials(season: Season) -> dict[int, float]:
    """The outliers with no recaptures at all, by position, and the recaptures expected of each.

    Taken at its word, such a trial would multiply the catch of the days around it many times.
    """
    trials = season.trials
    if season.obstacle or len(trials) < 3:
        return {}
    usual = sum(t.recaptures for t in trials) / sum(t.marks * t.exposure for t in trials)
    # Where under three are usual, none is no surprise, and a fit is spared.
    if not any(t.recaptures == 0 and t.marks * t.exposure * usual >= 3 for t in trials):
        return {}
    checks = enumerate(check_trials(fit_season(season)))
    return {at: c.expected for at, c in checks if c.suspect and not trials[at].recaptures}


def _each_left_out(fit: Fit) -> list[TrialCheck]:
    counts = fit.posteriors[0].linear.counts
    if len(counts.tried) < 2:
        return []
    marks, seen = counts.marks[:, None], counts.recaptures[:, None]
    expected, fewer, no_more = np.zeros((3, len(fit.posteriors), len(counts.tried)))
    for index, posterior in enumerate(fit.posteriors):
        mean, sd = posterior.left_out()
        chance = counts.chance(mean[:, None] + sd[:, None] * _SCORES)
        expected[index] = marks * chance @ _WEIGHTS
        fewer[index] = _at_most(seen - 1, marks, chance) @ _WEIGHTS
        no_more[index] = _at_most(seen, marks, chance) @ _WEIGHTS

    # A wild trial widens the fitted variation and so hides itself. Dividing by its own
    # likelihood takes its say in the variance parameters away again.
    weight = 1 / np.maximum(no_more - fewer, 1e-14)
    weight /= weight.sum(axis=0)
    below = np.clip((weight * (fewer + no_more) / 2).sum(axis=0), 1e-100, 1 - 1e-15)
    two_sided = 2 * np.minimum(below, 1 - below)
    return [
        TrialCheck(float(mean), float(p), float(score), bool(p < FALSE_ALARM / len(two_sided)))
        for mean, p, score in zip(
            (weight * expected).sum(axis=0), two_sided, scipy.special.ndtri(below), strict=True
        )
    ]


def _at_most(count: Floats, marks: Floats, chance: Floats) -> Floats:
    """The binomial distribution function."""
    inside = scipy.special.betainc(
        np.maximum(marks - count, 1e-9), np.maximum(count + 1, 1e-9), 1 - chance
    )
    return np.where(count < 0, 0, np.where(count >= marks, 1, inside))
