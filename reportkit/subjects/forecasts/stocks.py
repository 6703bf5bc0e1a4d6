"""The rows and settings of a run forecast, arranged stock by stock for the estimators."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.wording import capitalized, join
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.forecasts import siblings
from reportkit.estimators.forecasts.agreed import AgreedMethod
from reportkit.estimators.forecasts.hindcast import AGREED, FEWEST_RUNS, Hindcast, hindcast
from reportkit.estimators.forecasts.history import Cell, History, Known
from reportkit.estimators.forecasts.return_rate import all_ages, brood_rates, forecast_at_age
from reportkit.records.names import name_key
from reportkit.subjects.forecasts.kinds.run_forecast import (
    Adjustment,
    DataWarning,
    Exclusion,
    Settings,
    stock_names,
)
from reportkit.subjects.forecasts.origins import read_origin, warn_of_undivided
from reportkit.subjects.forecasts.tables import by_brood, by_year, frame, ids, named
from reportkit.subjects.forecasts.wording import run_name, spans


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
        ages = exclusion.ages or self.history.ages
        return [(brood, age) for brood in exclusion.broods for age in ages]

    def forecast_with(self, exclusions: Sequence[Exclusion]) -> Estimate:
        """The agreed method's forecast under other exclusions."""
        method = self.method_with(exclusions)
        if not self.lender:
            return method(self.known)
        rates = method.rates(self.lender.known)
        return all_ages(forecast_at_age(self.known, rates, self.multiplier))

    @property
    def adopted(self) -> str:
        """The method that gives the forecast."""
        use = self.settings.use
        return AGREED if self.lender or use == self.settings.method else use

    @property
    def named_ages(self) -> tuple[int, ...]:
        """The ages forecast, if they are not the whole run."""
        return self.history.ages if self.history.other_ages and self.runs.empty else ()

    @property
    def name(self) -> str:
        return run_name(self.settings, self.named_ages)

    @property
    def warnings(self) -> list[DataWarning]:
        names = ("", name_key(self.site), name_key(self.source.site))
        return [each for each in self.settings.data_warnings if name_key(each.site) in names]

    @property
    def last_break(self) -> int | None:
        years = [each.break_year for each in self.warnings if each.break_year]
        return max((year for year in years if year <= self.known.latest), default=None)

    @property
    def since_break(self) -> str:
        return f"agreed, from {self.last_break} on"

    def hindcast(self) -> Hindcast:
        return self.source.past

    @cached_property
    def past(self) -> Hindcast:
        method, lag = self.method, self.settings.lag
        alone = replace(self.method_with([]), ratio=None)
        other = alone if alone != method else None
        past = hindcast(self.history, self.season, lag, method, other, omit=method.method)
        if not self.last_break:
            return past
        earlier = frozenset(range(1800, self.last_break))
        later = replace(method, excluded_years=method.excluded_years | earlier)
        first = self.last_break + lag + FEWEST_RUNS - 1
        years = [year for year in past.forecasts[AGREED] if year >= first or year == self.season]
        since = {year: later(self.history.known(year, lag)) for year in years}
        return replace(past, forecasts={**past.forecasts, self.since_break: since})

    @property
    def years_used(self) -> list[int]:
        """The return years that this season's forecast draws on."""
        source, years = self.source, self.settings.years
        kept = source.method.kept(source.known)
        if self.adopted != AGREED:
            return list(source.known.runs)
        if self.settings.method == "return rate":
            return sorted({b + age for b, age in kept.returns if b in kept.brood_window(years)})
        window = kept.window(None if self.settings.method == siblings.METHOD else years)
        return [year for year in kept.runs if year in window]

    @property
    def missing_years(self) -> list[int]:
        """The broods or return years of a fixed window that have no return."""
        known, years = self.source.known, self.settings.years
        if not years or self.adopted != AGREED:
            return []
        if self.settings.method == "return rate":
            rates = [brood_rates(known, age) for age in known.ages]
            return [b for b in known.brood_window(years) if any(b not in r for r in rates)]
        return [year for year in known.window(years) if year not in known.runs]

    @property
    def gaps(self) -> str:
        if not self.missing_years:
            return ""
        about = f"{self.name} at {self.source.site}"
        if self.settings.method == "return rate":
            return f"Returns of {about} were incomplete for brood {spans(self.missing_years)}."
        return f"No run of {about} was recorded for {spans(self.missing_years)}."


def read_stocks(chapter: Chapter) -> pd.DataFrame:
    """A row for each stock of a run forecast, with its record as it stood before the season."""
    stocks = stocks_of(chapter)
    chapter.set_title(capitalized(next(iter(stocks.values())).name))
    for site, stock in stocks.items():
        if stock.lapsed_adjustment and not stock.adjustment:
            chapter.warn(f"No ratio is given for {site} in {chapter.season}, so it is calculated.")
    rows = [
        {"site": site, "source": stock.source.site, "method": chapter.settings.method}
        | {"first_year": min(stock.source.known.runs, default=None)}
        | {"last_year": max(stock.source.known.runs, default=None)}
        | {"supplied_ratio": stock.adjustment.value if stock.adjustment else None}
        | {"stock": stock, "row_id": ids(stock.rows)}
        for site, stock in stocks.items()
    ]
    return frame(rows, "site")


def stocks_of(chapter: Chapter) -> dict[str, Stock]:
    settings = chapter.settings
    runs, returns = read_origin(chapter, "runs"), read_origin(chapter, "brood_returns")
    measures = chapter.read("brood_measures", site=None, optional=True)
    if not settings.measured_at:
        measures = named(measures, "measure", *settings.predictor, *settings.indicators)

    def stock(site: str) -> Stock:
        rows = [named(table, "site", site) for table in (runs, returns)]
        rows.append(named(measures, "site", settings.measured_at or site))
        return Stock(site, settings, chapter.season, _history(chapter, *rows), *rows)

    recorded = dict.fromkeys([*runs["site"], *returns["site"]])
    stocks = {site: stock(site) for site in stock_names(settings, recorded)}
    if settings.rates_from:
        lender = stock(settings.rates_from.site)
        for site, each in stocks.items():
            if not each.known.returns and name_key(site) != name_key(lender.site):
                stocks[site] = replace(each, lender=lender)
    _check_exclusions(chapter, [each.source for each in stocks.values()])
    warn_of_undivided(chapter, "runs", list(stocks))
    warn_of_undivided(chapter, "brood_returns", list(stocks), "brood_year")
    return stocks


def _history(
    chapter: Chapter, runs: pd.DataFrame, returns: pd.DataFrame, measures: pd.DataFrame
) -> History:
    settings = chapter.settings
    predictors = {name: by_brood(measures, name) for name in settings.predictor}
    parents = next(iter(predictors.values()), {})
    ages = settings.ages or sorted(set(map(int, returns["age"])))
    left_out = sorted(set(map(int, returns["age"])) - set(ages))
    # Without a table of runs, the chapter's title and sentences name the ages instead.
    if left_out and len(runs):
        site = returns["site"].iloc[0]
        chapter.warn(f"{site} has returns at age {join(left_out)}, which 'ages' leaves out.")
    cells: dict[Cell, float] = {}
    for row in returns.itertuples():
        brood = int(row.brood_year)
        if pd.isna(row.returns) and brood not in parents:
            message = "A rate needs the size of its brood. Add it to brood_measures, as the "
            chapter.refuse(row, "rate", message + "chapter's predictor, or give returns instead.")
        fish = row.rate * parents[brood] if pd.isna(row.returns) else row.returns
        cells[brood, int(row.age)] = cells.get((brood, int(row.age)), 0) + float(fish)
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
