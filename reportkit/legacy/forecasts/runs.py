"""For run_forecast, joint_forecast and spawner_recruit: dictionaries where there are now tables."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.forecasts.apportion import mean_share, rescaled
from reportkit.estimators.forecasts.skill import forecast_error, mape
from reportkit.subjects.forecasts import hindcasts, outcomes, recording
from reportkit.subjects.forecasts.run_methods import returning_broods
from reportkit.subjects.forecasts.stocks import Stock, stocks_of
from reportkit.subjects.forecasts.tables import frame, ids, rows_for, rows_of
from reportkit.subjects.forecasts.units import amounts_for
from reportkit.subjects.forecasts.wording import spans
from reportkit.subjects.forecasts.write import decisions, joint, records, run, skill, units
from reportkit.subjects.forecasts.write.outcomes import write_postseason, write_thresholds


def cautioned(estimate: Estimate) -> Estimate:
    """Cautions now pass by themselves."""
    return estimate


def _table(stocks: Mapping[str, Stock], **columns: Mapping[str, Any]) -> pd.DataFrame:
    rows: list[Any] = [{"site": site, "stock": stock} for site, stock in stocks.items()]
    return frame((row | {n: c[row["site"]] for n, c in columns.items()} for row in rows), "site")


def window_words(stock: Stock) -> str:
    years = stock.years_used
    return f"It used the runs of {spans(years)}." if years else ""


def at_chosen_level(at_age: Mapping[int, Estimate], agreed: Estimate, chosen: Estimate) -> Any:
    return {a: f if chosen is agreed else rescaled(f, agreed, chosen) for a, f in at_age.items()}


def rate_table(chapter: Chapter, stocks: Mapping[str, Stock], rates: Any, at_age: Any) -> None:
    rows = rows_of(returning_broods(_table(stocks)))
    for row in rows:
        row |= {"rate": rates[row["site"]][row["age"]], "forecast": at_age[row["site"]][row["age"]]}
    run.rate_table(chapter, rows)


def brood_means_table(chapter: Chapter, stocks: Mapping[str, Stock]) -> None:
    records.brood_means_table(chapter, list(stocks.values()))


def record_table(chapter: Chapter, stock: Stock) -> None:
    records.record_tables(chapter, [stock])


def regression_table(chapter: Chapter, site: str, fit: Any, rows: Any) -> None:
    table = frame([{"site": site, "fit": fit, "row_id": ids(rows)}], "site")
    recording.record_regressions(chapter, table)
    lines = [{"statistic": k, "value": v} for k, v in table["statistics"][0].items()]
    chapter.table(f"regression-{site}", lines, "The regression for {site}.", site=site)


def regression_figure(chapter: Chapter, stock: Stock, fit: Any, forecast: Estimate) -> None:
    statistics = {"Intercept": Estimate(fit.intercept.value), "R²": Estimate(fit.r_squared)}
    run.write_regression(chapter, stock, fit, statistics, forecast)


def exclusion_table(chapter: Chapter, stocks: Any, agreed: Any, unexcluded: Any) -> None:
    changes = hindcasts.sensitivities(_table(stocks, agreed=agreed))
    singly = changes[changes["group"].str.startswith("without")].copy()
    recording.record_forecasts(chapter, singly, group="{group}")
    decisions.exclusion_table(chapter, rows_of(changes))


def skill_tables(chapter: Chapter, past: Any, rows: Any) -> None:
    stocks = _table({site: each.stock for site, each in past.items()})
    methods, made = hindcasts.methods_tried(stocks), hindcasts.past_forecasts(stocks)
    scored = rows_for(methods, made[made["scored"]], on=["source", "method"])
    methods["mape"] = mape(scored["hindcast"], scored["run"])
    recording.record_methods(chapter, methods)
    for site, own in methods.groupby("site", sort=False):
        name = past[site].stock.name
        skill.skill_table(chapter, str(site), past[site], rows_of(own), len(past) > 1, name)


class _Hindcast:
    """A stock's hindcast that remembers its stock, which `skill_tables` is not given."""

    def __init__(self, stock: Stock) -> None:
        self.stock = stock

    def __getattr__(self, name: str) -> Any:
        return getattr(self.stock.past, name)


class _Stock(Stock):
    def hindcast(self) -> Any:
        return _Hindcast(self)


def read_stocks(chapter: Chapter) -> dict[str, Stock]:
    def old(stock: Stock) -> Stock:
        given: Any = {name: getattr(stock, name) for name in Stock.__dataclass_fields__}
        return _Stock(**given | {"lender": stock.lender and old(stock.lender)})

    return {site: old(stock) for site, stock in stocks_of(chapter).items()}


def threshold_table(
    chapter: Chapter, forecasts: Any, chance_below: Callable[..., Estimate], summarize: bool = True
) -> None:
    levels = outcomes.thresholds(chapter, _forecasts(forecasts))
    chances = list(map(chance_below, levels["site"], levels["threshold"]))
    recording.put(levels, "chance_below", chances)
    outcomes.record_chances(chapter, levels)
    write_thresholds(chapter, levels)


def _forecasts(forecasts: Mapping[str, Estimate]) -> pd.DataFrame:
    return frame(({"site": s, "forecast": f} for s, f in forecasts.items()), "site forecast")


def postseason_table(chapter: Chapter, forecasts: Any, actual: Any) -> None:
    observed = outcomes.compared_with(forecasts, actual)
    chapter.only_if(observed)
    observed["error"] = forecast_error(observed["forecast"], observed["run"])
    outcomes.record_observed(chapter, observed)
    write_postseason(chapter, observed)


def judgement_table(chapter: Chapter, notes: Any) -> None:
    chapter.only_if(notes := list(notes))
    decisions.notes_table(chapter, notes)


class Shares:
    def __init__(self, chapter: Chapter, ages: Sequence[int], latest: int) -> None:
        self.amounts = amounts = amounts_for(chapter, ages)
        self.table = amounts.drop_duplicates(["site", "age"])[["site", "age"]]
        past = rows_for(self.table, amounts, on=["site", "age"])
        self.table["share"] = mean_share(past["amount"], past["all_units"])
        self.shares = list(dict.fromkeys(amounts["age"]))
        self.units = list(dict.fromkeys(amounts["site"]))
        self.basis, self.rows = units.basis_of(chapter, amounts), amounts["row_id"][0]

    def parts(self, whole: Estimate, at_age: Mapping[int, Estimate]) -> list[Estimate]:
        return [at_age[age] for age in self.shares] if self.shares[1:] else [whole]

    def of(self, unit: str) -> list[Estimate]:
        return list(self.table.loc[self.table["site"] == unit, "share"])


def units_table(
    chapter: Chapter, name: str, caption: Any, shares: Shares, parts: Any, each: Any, whole: Any
) -> None:
    at_age = dict(zip(shares.shares, parts, strict=True))
    table = shares.table.assign(part=[at_age[age] for age in shares.table["age"]])
    units.units_table(chapter, name, caption, table, _forecasts(each), whole)


def share_tables(chapter: Chapter, shares: Shares) -> None:
    units.share_tables(chapter, shares.amounts)


def regional_table(chapter: Chapter, working: Any) -> None:
    rows = [
        each["row"]._asdict()
        | {"spawners": each["spawners"], "regional_forecast": each["regional"]}
        | {"forecast": each["local"]}
        for each in working
    ]
    joint.regional_table(chapter, rows)


def at_age_table(chapter: Chapter, forecaster: str, at_age: Any, totals: Any) -> None:
    joint.at_age_table(chapter, forecaster, at_age)
