"""Every method run for every past year, each time on what was known that winter."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import exp, log

from reportkit.estimators.estimate import Estimate
from reportkit.estimators.forecasting.ensemble import ensemble, skill_weights
from reportkit.estimators.forecasting.history import ByYear, History
from reportkit.estimators.forecasting.rivals import Method, rivals_for
from reportkit.estimators.forecasting.skill import Scores, log_errors, recent, score, with_interval

AGREED, UNEXCLUDED, ENSEMBLE = "agreed", "agreed, no exclusions", "ensemble"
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

    def errors(self, method: str, year: int | None = None) -> list[float]:
        """The log errors behind the method's interval for a year, by default the season."""
        errors = log_errors(self.forecasts.get(method, {}), self.runs)
        return recent(errors, (year or self.season) - self.lag)

    def with_intervals(self, method: str) -> dict[int, Estimate]:
        """The method's forecasts, each with the interval that it would have had at the time."""
        forecasts = self.forecasts.get(method, {})
        errors = log_errors(forecasts, self.runs)
        return {
            year: with_interval(forecast, recent(errors, year - self.lag))
            for year, forecast in forecasts.items()
        }

    @property
    def scored_years(self) -> list[int]:
        """Years forecast from at least ten runs; in a short record, every year with a hindcast."""
        tried = list(log_errors(self.forecasts[AGREED], self.runs))
        trained = [
            year
            for year in tried
            if sum(past <= year - self.lag for past in self.runs) >= TRAINING_RUNS
        ]
        return trained if len(trained) >= FEWEST_SCORED else tried

    def scores(self, method: str, years: Sequence[int] | None = None) -> Scores | None:
        return score(self.with_intervals(method), self.runs, years or self.scored_years)


def hindcast(
    history: History, season: int, lag: int, agreed: Method, unexcluded: Method | None = None
) -> Hindcast:
    """Hindcast the agreed method, its rivals and their ensemble, and forecast the season by each.

    `unexcluded` is the agreed method without its exclusions, if it has any. It then stands in the
    ensemble, because exclusions are chosen with hindsight.
    """
    members = {UNEXCLUDED: unexcluded} if unexcluded else {AGREED: agreed}
    members |= rivals_for(history)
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
        for name in able:
            errors[name] |= log_errors({year: made[name]}, runs)
    return Hindcast(season, lag, runs, forecasts, weights)


def errors_of_sum(parts: Sequence[tuple[Hindcast, str, float]]) -> list[float]:
    """Log errors of a total, in the years when all its parts were hindcast.

    Each part is a hindcast, the method chosen from it, and this season's forecast. A year's runs
    are taken at this season's mix of stocks, which keeps what their errors have in common without
    depending on how large each stock once was.
    """
    errors = [log_errors(each.forecasts[method], each.runs) for each, method, _ in parts]
    sizes = [size for _, _, size in parts]
    if not sum(sizes):
        return []
    summed = {
        year: -log(sum(size * exp(-e[year]) for size, e in zip(sizes, errors, strict=True)))
        + log(sum(sizes))
        for year in errors[0]
        if all(year in each for each in errors)
    }
    return recent(summed, parts[0][0].season)
