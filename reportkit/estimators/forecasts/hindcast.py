"""Every method run for every past year, each time on what was known that winter."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import exp, inf, log

from reportkit.estimators.estimate import Estimate
from reportkit.estimators.forecasts.ensemble import ensemble, skill_weights
from reportkit.estimators.forecasts.history import ByYear, History
from reportkit.estimators.forecasts.rivals import Method, rivals_for
from reportkit.estimators.forecasts.skill import (
    PastErrors,
    Scores,
    log_errors,
    score,
    scored_errors,
    with_interval,
)

AGREED, DATA_ALONE, ENSEMBLE = "agreed", "agreed, data alone", "ensemble"
FEWEST_RUNS = 2  # before any method is tried
TRAINING_RUNS = 10  # before a year is scored
FEWEST_SCORED = 5


@dataclass(frozen=True)
class Hindcast:
    """`forecasts` are by method and year, up to `season`; `weights` are the season's."""

    season: int
    lag: int
    runs: ByYear  # those known when the season was forecast
    forecasts: Mapping[str, Mapping[int, Estimate]]
    weights: Mapping[str, float]

    def errors(self, method: str) -> dict[int, float]:
        return log_errors(self.forecasts[method], self.runs)

    def with_intervals(self, method: str) -> dict[int, Estimate]:
        """The method's forecasts, each with the interval that it would have had at the time."""
        errors = self.errors(method)
        return {
            year: with_interval(forecast, PastErrors.of(errors, year - self.lag))
            for year, forecast in self.forecasts[method].items()
        }

    @property
    def scored_years(self) -> list[int]:
        """Years forecast from at least ten runs; in a short record, every year with a hindcast."""
        tried = list(self.errors(AGREED))
        trained = [
            year
            for year in tried
            if sum(past <= year - self.lag for past in self.runs) >= TRAINING_RUNS
        ]
        return trained if len(trained) >= FEWEST_SCORED else tried

    def scores(self, method: str, years: Sequence[int] | None = None) -> Scores | None:
        return score(self.with_intervals(method), self.runs, years or self.scored_years)


def hindcast(
    history: History,
    season: int,
    lag: int,
    agreed: Method,
    data_alone: Method | None = None,
    omit: str = "",
) -> Hindcast:
    """Hindcast the agreed method, its rivals and their ensemble, and forecast the season by each.

    `data_alone` is the agreed method without its exclusions and supplied values, if it has any.
    It then stands in the ensemble, because those are chosen with hindsight. `omit` names a
    rival that is the agreed method itself.
    """
    members = {DATA_ALONE: data_alone} if data_alone else {AGREED: agreed}
    members |= {name: rival for name, rival in rivals_for(history).items() if name != omit}
    methods = {AGREED: agreed, **members}
    runs = history.known(season, lag).runs
    forecasts: dict[str, dict[int, Estimate]] = {name: {} for name in (*methods, ENSEMBLE)}
    errors: dict[str, dict[int, float]] = {name: {} for name in members}
    weights: dict[str, float] = {}
    for year in (*runs, season):
        known = history.known(year, lag)
        if len(known.runs) < FEWEST_RUNS and year != season:
            continue
        made = {name: method(known) for name, method in methods.items()}
        able = {name: errors[name] for name in members if made[name].value}
        weights = skill_weights(able, list(known.runs))
        for name, forecast in {**made, ENSEMBLE: ensemble(made, weights)}.items():
            forecasts[name][year] = forecast
        for name in members:
            errors[name] |= scored_errors({year: made[name]}, runs)
    return Hindcast(season, lag, runs, forecasts, weights)


def errors_of_sum(errors: Sequence[ByYear], sizes: Sequence[float]) -> dict[int, float]:
    """Log errors of a total, in the years when all its parts were hindcast.

    Each year's errors are applied to `sizes`, this season's forecasts. That keeps what the parts'
    errors have in common, without depending on how large each part once was.
    """
    if not sum(sizes):
        return {}
    observed = {
        year: sum(size * exp(-each[year]) for size, each in zip(sizes, errors, strict=True))
        for year in errors[0]
        if all(year in each for each in errors)
    }
    return {year: log(sum(sizes) / run) if run else inf for year, run in observed.items()}
