"""The rows and settings of a run forecast, arranged stock by stock for the estimators."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.wording import join, plural
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.forecasts.agreed import AgreedMethod
from reportkit.estimators.forecasts.hindcast import Hindcast, hindcast
from reportkit.estimators.forecasts.history import Cell, History, Known
from reportkit.estimators.forecasts.return_rate import all_ages, brood_rates, forecast_at_age
from reportkit.records.names import name_key
from reportkit.subjects.forecasts.kinds.run_forecast import (
    Adjustment,
    Exclusion,
    Settings,
    stock_names,
)


@dataclass(frozen=True)
class Stock:
    """`lender` is the stock whose return rates this one takes, if it has none of its own."""

    site: str
    settings: Settings
    season: int
    history: History
    runs: pd.DataFrame
    returns: pd.DataFrame
    measures: pd.DataFrame
    lender: Stock | None = None

    @cached_property
    def known(self) -> Known:
        return self.history.known(self.season, self.settings.lag)

    @property
    def source(self) -> Stock:
        return self.lender or self

    @property
    def multiplier(self) -> float:
        borrowed = self.settings.rates_from
        return borrowed.multiplier if borrowed and self.lender else 1

    @property
    def rows(self) -> list[pd.DataFrame]:
        """The input rows that were known when the season was forecast."""
        latest, youngest = self.known.latest, self.season - min(self.settings.ages, default=1)
        return [
            self.runs[self.runs["year"] <= latest],
            self.returns[self.returns["brood_year"] + self.returns["age"] <= latest],
            self.measures[self.measures["brood_year"] <= youngest],
            *(self.lender.rows if self.lender else []),
        ]

    @property
    def exclusions(self) -> list[Exclusion]:
        names = ("", name_key(self.source.site))
        return [each for each in self.settings.exclude if name_key(each.site) in names]

    @property
    def adjustment(self) -> Adjustment | None:
        wanted = (name_key(self.site), self.season)
        chosen = (a for a in self.settings.adjustments if (name_key(a.site), a.year) == wanted)
        return next(chosen, None)

    @property
    def lapsed_adjustment(self) -> bool:
        """Whether a ratio was chosen for last season."""
        last = (name_key(self.site), self.season - 1)
        return any((name_key(a.site), a.year) == last for a in self.settings.adjustments)

    @property
    def method(self) -> AgreedMethod:
        return self.method_with(self.exclusions)

    def method_with(self, exclusions: Sequence[Exclusion]) -> AgreedMethod:
        settings = self.settings
        return AgreedMethod(
            settings.method,
            settings.years,
            settings.odd_even,
            self.adjustment.value if self.adjustment else None,
            self.season,
            frozenset(year for each in exclusions for year in each.years),
            frozenset(cell for each in exclusions for cell in self.cells(each)),
        )

    def cells(self, exclusion: Exclusion) -> list[Cell]:
        ages = exclusion.ages or self.settings.ages
        return [(brood, age) for brood in exclusion.broods for age in ages]

    def forecast_with(self, exclusions: Sequence[Exclusion]) -> Estimate:
        """The agreed method's forecast under other exclusions."""
        method = self.method_with(exclusions)
        if not self.lender:
            return method(self.known)
        rates = method.rates(self.lender.known)
        return all_ages(forecast_at_age(self.known, rates, self.multiplier))

    def hindcast(self) -> Hindcast:
        alone = replace(self.method_with([]), ratio=None)
        other = alone if alone != self.method else None
        return hindcast(self.history, self.season, self.settings.lag, self.method, other)

    @property
    def gaps(self) -> str:
        """A flag for the years of a window that have no row."""
        known, years = self.source.known, self.settings.years
        if not years:
            return ""
        if self.settings.method == "return rate":
            rates = [brood_rates(known, age) for age in known.ages]
            missing = [b for b in known.brood_window(years) if any(b not in r for r in rates)]
            noun = "brood"
        else:
            missing, noun = [y for y in known.window(years) if y not in known.runs], "year"
        if not missing:
            return ""
        return f"The window lacks a return for {plural(len(missing), noun)} {spans(missing)}."


def spans(years: Sequence[int]) -> str:
    """spans([1999, 2000, 2001, 2005]) is "1999–2001 and 2005"."""
    firsts = sorted({year for year in years if year - 1 not in years})
    lasts = sorted({year for year in years if year + 1 not in years})
    return join(a if a == b else f"{a}–{b}" for a, b in zip(firsts, lasts, strict=True))


def named(rows: pd.DataFrame, column: str, *names: str) -> pd.DataFrame:
    """The rows that have one of these names, however it is spelt."""
    keys = set(map(name_key, names))
    return rows[rows[column].isin([n for n in rows[column].unique() if name_key(n) in keys])]


def by_brood(measures: pd.DataFrame, measure: str) -> dict[int, float]:
    rows = named(measures, "measure", measure)
    return dict(zip(map(int, rows["brood_year"]), map(float, rows["value"]), strict=True))


def by_year(runs: pd.DataFrame) -> dict[int, float]:
    """Each year's run, with its parts by origin added together."""
    totals: dict[int, float] = {}
    for year, run in zip(runs["year"], runs["run"], strict=True):
        totals[int(year)] = totals.get(int(year), 0) + float(run)
    return totals


def read_stocks(chapter: Chapter) -> dict[str, Stock]:
    settings = chapter.settings
    runs, returns, measures = (
        chapter.read(table, site=None, optional=True)
        for table in ("runs", "brood_returns", "brood_measures")
    )
    measures = named(measures, "measure", *settings.predictor, *settings.indicators)

    def stock(site: str) -> Stock:
        rows = [named(table, "site", site) for table in (runs, returns, measures)]
        return Stock(site, settings, chapter.season, _history(chapter, *rows), *rows)

    recorded = dict.fromkeys([*runs["site"], *returns["site"]])
    stocks = {site: stock(site) for site in stock_names(settings, recorded)}
    if settings.rates_from:
        lender = stock(settings.rates_from.site)
        for site, each in stocks.items():
            if not each.known.returns and name_key(site) != name_key(lender.site):
                stocks[site] = replace(each, lender=lender)
    _check_exclusions(chapter, [each.source for each in stocks.values()])
    return stocks


def _history(
    chapter: Chapter, runs: pd.DataFrame, returns: pd.DataFrame, measures: pd.DataFrame
) -> History:
    settings = chapter.settings
    predictors = {name: by_brood(measures, name) for name in settings.predictor}
    parents = next(iter(predictors.values()), {})
    ages = settings.ages or sorted(set(map(int, returns["age"])))
    if left_out := sorted(set(map(int, returns["age"])) - set(ages)):
        site = returns["site"].iloc[0]
        chapter.warn(f"{site} has returns at age {join(left_out)}, which 'ages' leaves out.")
    cells = {}
    for row in returns.itertuples():
        brood = int(row.brood_year)
        if pd.isna(row.returns) and brood not in parents:
            message = "A rate needs the size of its brood. Add it to brood_measures, as the "
            chapter.refuse(row, "rate", message + "chapter's predictor, or give returns instead.")
        fish = row.rate * parents[brood] if pd.isna(row.returns) else row.returns
        cells[brood, int(row.age)] = float(fish)
    indicators = {name: by_brood(measures, name) for name in settings.indicators}
    return History.of(by_year(runs), ages, cells, predictors, indicators)


def _check_exclusions(chapter: Chapter, stocks: Sequence[Stock]) -> None:
    """A mistyped year would otherwise be printed as excluded, and exclude nothing."""
    for exclusion in chapter.settings.exclude:
        records = [stock.history for stock in stocks if exclusion in stock.exclusions]
        cells = [cell for each in records for cell in each.returns]
        years = {*map(sum, cells), *(year for each in records for year in each.runs)}
        broods = {brood for brood, age in cells if age in (exclusion.ages or [age])}
        broods |= {
            year - age
            for year in years
            for age in exclusion.ages or chapter.settings.ages
            if not cells
        }
        if absent := [*set(exclusion.years) - years, *set(exclusion.broods) - broods]:
            message = f"No return is recorded for {spans(absent)}, so there is nothing to exclude."
            chapter.refuse_setting("exclude", message + " Correct the year or the site.")
