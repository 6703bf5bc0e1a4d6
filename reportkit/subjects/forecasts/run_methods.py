"""The tables from which each method of a run forecast is worked."""

from __future__ import annotations

from collections.abc import Iterator

import pandas as pd

from reportkit.estimators.estimate import UNBOUNDED, Estimate
from reportkit.estimators.forecasts import siblings as sibling
from reportkit.estimators.forecasts.hindcast import AGREED
from reportkit.estimators.forecasts.history import Known
from reportkit.estimators.forecasts.recent_mean import earlier_means
from reportkit.estimators.forecasts.return_rate import averaged_broods, brood_rates, returning_size
from reportkit.estimators.forecasts.run_regression import fitted_years, returning_values
from reportkit.estimators.formula import Step
from reportkit.estimators.regression import Regression
from reportkit.subjects.forecasts.stocks import Stock
from reportkit.subjects.forecasts.tables import Row, frame, ids, rows_of


def sources(stocks: pd.DataFrame) -> list[Stock]:
    """The stocks whose records are used, each once."""
    return list({stock.source.site: stock.source for stock in stocks["stock"]}.values())


def averaged_returns(stocks: pd.DataFrame) -> pd.DataFrame:
    """Each earlier brood's size and return at age, for the broods that the mean rate takes."""
    rows = []
    for stock in sources(stocks):
        kept, settings = stock.method.kept(stock.known), stock.settings
        for age in kept.ages:
            window = averaged_broods(kept, age, settings.years, settings.odd_even)
            rows += [
                {"source": stock.site, "brood_year": brood, "age": age}
                | {"brood_size": kept.parents[brood], "returns": kept.returns[brood, age]}
                for brood in brood_rates(kept, age)
                if brood in window
            ]
    return frame(rows, "source brood_year age brood_size returns")


def returning_broods(stocks: pd.DataFrame) -> pd.DataFrame:
    """A row for each stock and age, with the size of the brood that returns at that age."""
    rows = [
        {"site": stock.site, "source": stock.source.site, "age": age}
        | {"brood_year": stock.season - age, "brood_size": returning_size(stock.known, age)}
        | {"multiplier": stock.multiplier, "stock": stock}
        for stock in stocks["stock"]
        for age in stock.known.ages
    ]
    return frame(rows, "site source age brood_year brood_size multiplier stock")


def recent_runs(stocks: pd.DataFrame) -> pd.DataFrame:
    """The runs that the recent mean takes, each with the mean as it stood before that run."""
    rows = []
    for stock in stocks["stock"]:
        kept, years = stock.method.kept(stock.known), stock.settings.years
        earlier = earlier_means(kept, years)
        rows += [
            {"site": stock.site, "year": year, "run": run, "earlier_mean": earlier.get(year)}
            for year, run in kept.runs.items()
            if year in kept.window(years)
        ]
    return frame(rows, "site year run earlier_mean")


def regression_broods(stocks: pd.DataFrame) -> pd.DataFrame:
    """The predictors and run of each brood that the regression is fitted to."""
    rows = []
    for stock in stocks["stock"]:
        kept = stock.method.kept(stock.known)
        for year in fitted_years(kept, stock.settings.years):
            brood = year - kept.ages[0]
            values = {name: series[brood] for name, series in kept.predictors.items()}
            own = {"site": stock.site, "brood_year": brood, "run": kept.runs[year]}
            rows.append(values | own | {"predictors": values})
    return frame(rows, "site brood_year run predictors")


def returning_predictors(stocks: pd.DataFrame) -> pd.Series:
    """Each stock's predictors for the brood that is forecast."""
    return pd.Series([returning_values(s.known) for s in stocks["stock"]], stocks.index, object)


def statistics_of(fit: Regression) -> Iterator[tuple[str, str, str, Estimate]]:
    """The quantity, group, label and value of each statistic of a fit."""

    def fitted(value: float, se: float | None = None) -> Estimate:
        step = Step.procedure("Ordinary least squares.", value, years=fit.n)
        variance = None if se is None else se**2
        return Estimate(value, variance, steps=(step,), method="regression", bounds=UNBOUNDED)

    assert fit.intercept is not None
    yield "intercept", "total", "Intercept", fitted(fit.intercept.value, fit.intercept.se)
    for name, slope in fit.slopes.items():
        yield "slope", name, f"Slope on {name}", fitted(slope.value, slope.se)
    yield "multiple_r", "total", "Multiple R", fitted(fit.multiple_r)
    yield "r_squared", "total", "R²", fitted(fit.r_squared)
    yield "adjusted_r_squared", "total", "Adjusted R²", fitted(fit.adjusted_r_squared)
    yield "residual_se", "total", "Residual standard error", fitted(fit.residual_se)
    yield "years_fitted", "total", "Years fitted", fitted(fit.n)


def coefficients(table: pd.DataFrame) -> pd.DataFrame:
    """The intercept, slopes and R² of the line in each row's `fit`."""
    rows: list[Row] = []
    for row in rows_of(table):
        if isinstance(fit := row["fit"], Regression) and fit.intercept:
            rows.append(
                {key: row[key] for key in ("site", "group", "age") if key in row}
                | {"broods": fit.n, "intercept": f"{fit.intercept.value:,.7g}"}
                | {f"slope on {name}": f"{b.value:,.7g}" for name, b in fit.slopes.items()}
                | {"r_squared": fit.r_squared}
            )
    return frame(rows, "site")


def _for_siblings(stocks: pd.DataFrame) -> Iterator[tuple[Stock, Known, int | None]]:
    """As an alternative to the agreed method, siblings take no exclusions and no window."""
    for stock in stocks["stock"]:
        if stock.settings.method == sibling.METHOD:
            yield stock, stock.method.kept(stock.known), stock.settings.years
        elif stock.adopted == sibling.METHOD:
            yield stock, stock.known, None


def sibling_pairs(stocks: pd.DataFrame) -> pd.DataFrame:
    """For each age that is forecast, earlier broods' returns at that age and at the younger one."""
    rows = [
        {"site": stock.site, "age": age, "brood_year": brood, "younger": x, "older": y}
        for stock, known, _ in _for_siblings(stocks)
        for age in known.ages
        if (pairs := sibling.siblings_of(known, age))
        for brood, x, y in zip(pairs.broods, pairs.younger, pairs.older, strict=True)
    ]
    return frame(rows, "site age brood_year younger older")


def returning_siblings(stocks: pd.DataFrame) -> pd.DataFrame:
    """A row for each stock and age, with what its brood has returned at a younger age."""
    rows = []
    for stock, known, years in _for_siblings(stocks):
        means = sibling.without_siblings(known, years)
        method = AGREED if stock.settings.method == sibling.METHOD else sibling.METHOD
        for age in known.ages:
            pairs = sibling.siblings_of(known, age)
            rows.append(
                {"site": stock.site, "age": age, "brood_year": stock.season - age}
                | {"sibling_age": pairs and pairs.age, "sibling_return": pairs and pairs.returned}
                | {"from_mean": means[age], "stock": stock, "row_id": ids(stock.rows)}
                | {"method": method}
            )
    return frame(rows, "site age brood_year sibling_age sibling_return from_mean stock method")
