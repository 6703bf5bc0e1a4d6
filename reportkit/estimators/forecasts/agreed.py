"""The method that co-managers have agreed on, as one function of what is known."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from reportkit.estimators.estimate import Estimate
from reportkit.estimators.forecasts.history import Cell, Known
from reportkit.estimators.forecasts.recent_mean import adjusted_mean, past_ratio, recent_mean
from reportkit.estimators.forecasts.return_rate import all_ages, forecast_at_age, mean_rates
from reportkit.estimators.forecasts.run_regression import regression_forecast
from reportkit.estimators.forecasts.siblings import sibling_regression

MethodName = Literal[
    "return rate", "recent mean", "adjusted mean", "regression", "sibling regression"
]


@dataclass(frozen=True)
class AgreedMethod:
    """`ratio` is an adjustment that was supplied. It holds for `ratio_year` alone."""

    method: MethodName
    years: int | None = None
    odd_even: bool = False
    ratio: float | None = None
    ratio_year: int | None = None
    excluded_years: frozenset[int] = frozenset()
    excluded_cells: frozenset[Cell] = frozenset()

    def kept(self, known: Known) -> Known:
        return known.without(self.excluded_years, self.excluded_cells)

    def rates(self, known: Known) -> dict[int, Estimate]:
        return mean_rates(self.kept(known), self.years, self.odd_even)

    def adjustment(self, known: Known) -> Estimate | float:
        if self.ratio is not None and known.year == self.ratio_year:
            return self.ratio
        return past_ratio(self.kept(known), self.years)

    def __call__(self, known: Known) -> Estimate:
        if self.method == "return rate":
            return all_ages(forecast_at_age(known, self.rates(known)))
        if self.method == "regression":
            return regression_forecast(self.kept(known), self.years)
        if self.method == "sibling regression":
            return sibling_regression(self.kept(known), self.years)
        mean = recent_mean(self.kept(known), self.years)
        if self.method == "recent mean":
            return mean
        return adjusted_mean(mean, self.adjustment(known))
