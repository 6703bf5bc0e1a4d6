"""The results of run forecasts, recorded under their ids."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.results import Result
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.forecasts.apportion import total_forecast
from reportkit.estimators.forecasts.skill import PastErrors
from reportkit.estimators.formula import Step
from reportkit.estimators.regression import Regression
from reportkit.subjects.forecasts.hindcasts import (
    interval_flag,
    with_interval_cautions,
    with_record_cautions,
)
from reportkit.subjects.forecasts.run_methods import statistics_of
from reportkit.subjects.forecasts.tables import rows_of
from reportkit.subjects.forecasts.wording import RATE, forecast_label, run_name


def put(table: pd.DataFrame, column: str, cells: list[Any]) -> None:
    table[column] = pd.Series(cells, table.index, dtype=object)


def record_forecast(
    chapter: Chapter, forecast: Estimate, site: str, name: str = "", **details: Any
) -> Result:
    settings = chapter.settings
    label = forecast_label(
        name or run_name(settings), settings.counted_as, details.get("group", "")
    )
    if forecast.value is None and details.get("headline"):
        chapter.warn(f"There is no forecast for {site}, because {forecast.reason}.")
    return chapter.record(forecast, "forecast", site=site, **{"label": label, **details})


def record_forecasts(chapter: Chapter, table: pd.DataFrame, group: str = "") -> None:
    """Record a table's `forecast` column. `group` is a template over the row, as "age {age}"."""
    results = []
    for row in rows_of(table):
        stock = row.get("stock")
        details = {"group": group.format_map(row)} if group else {}
        rows = row.get("row_id", stock and stock.rows)
        name = run_name(chapter.settings) if "{age}" in group or not stock else stock.name
        results.append(
            record_forecast(chapter, row["forecast"], row["site"], name, rows=rows, **details)
        )
    put(table, "forecast", results)


def record_errors(chapter: Chapter, site: str, errors: PastErrors, rows: Any) -> PastErrors:
    """Record the basis of a site's interval, so that other chapters can use it too."""
    if errors.spread.value is None:
        return errors
    about: dict[str, Any] = {"site": site, "rows": rows}
    counted = Step.procedure("The newest years that have both a hindcast and a run.", errors.count)
    label = "Hindcasts behind the interval"
    chapter.record(Estimate.of(counted), "hindcasts", unit="years", label=label, **about)
    if errors.zeros:
        zeros = Step.procedure("The newest years with a hindcast and a run of zero.", errors.zeros)
        chapter.record(Estimate.of(zeros), "zero_runs", unit="years", label="Zero runs", **about)
    label = "Root mean square log error"
    spread = chapter.record(errors.spread, "log_error", unit="", label=label, format=".2f", **about)
    return replace(errors, spread=spread)


def record_rates(chapter: Chapter, ages: pd.DataFrame) -> None:
    """Record each mean return rate, once however many sites take it."""
    recorded: dict[tuple[str, int], Result] = {}
    for row in rows_of(ages):
        if (key := (row["source"], row["age"])) not in recorded:
            about = {"site": key[0], "group": f"age {key[1]}", "rows": row["stock"].source.rows}
            recorded[key] = chapter.record(
                row["rate"], "return_rate", unit="", format=RATE, **about
            )
    put(ages, "rate", [recorded[key] for key in zip(ages["source"], ages["age"], strict=True)])


def record_regressions(chapter: Chapter, stocks: pd.DataFrame) -> None:
    """Record the coefficients and statistics of each stock's fitted line."""
    statistics = []
    for row in rows_of(stocks):
        recorded = {}
        fitted = statistics_of(row["fit"]) if isinstance(row["fit"], Regression) else ()
        for quantity, group, label, value in fitted:
            about = {"site": row["site"], "group": group, "label": label, "rows": row["row_id"]}
            spec = ".2f" if quantity.endswith(("_r", "r_squared")) else None
            recorded[label] = chapter.record(value, quantity, unit="", format=spec, **about)
        statistics.append(recorded)
    put(stocks, "statistics", statistics)


def record_stocks(chapter: Chapter, stocks: pd.DataFrame) -> None:
    """Record each stock's forecast, with the cautions that its record calls for."""
    errors, forecasts, single = [], [], len(stocks) == 1
    for row in rows_of(stocks):
        stock, site, rows = row["stock"], row["site"], row["row_id"]
        errors.append(past := record_errors(chapter, site, row["errors"], rows))
        forecast = with_record_cautions(row["forecast"], stock, past, row["agreed"])
        headline = single and chapter.settings.headline
        if headline:
            forecast = with_interval_cautions(forecast, past, f"{stock.name} for {site}")
        elif forecast.value:
            forecast = forecast.flagged(interval_flag(past))
        forecasts.append(
            record_forecast(chapter, forecast, site, stock.name, headline=headline, rows=rows)
        )
        if stock.named_ages:
            # So that a summary can tell which ages this is, and add the others to it.
            group = "ages " + " ".join(map(str, stock.named_ages))
            record_forecast(chapter, forecasts[-1], site, group=group)
    put(stocks, "errors", errors)
    put(stocks, "forecast", forecasts)


def record_total(chapter: Chapter, total: pd.DataFrame, stocks: pd.DataFrame | None = None) -> None:
    """Record the forecast of all of a chapter's stocks together."""
    name = run_name(chapter.settings) if stocks is None else stocks["stock"].iloc[0].name
    for row in rows_of(total):
        site, errors = row["site"], row["errors"]
        if stocks is not None:
            errors = record_errors(chapter, site, errors, row["row_id"])
        forecast, headline = row["forecast"], chapter.settings.headline
        if headline:
            forecast = with_interval_cautions(forecast, errors, f"{name} for {site}")
        put(total, "forecast", [record_forecast(chapter, forecast, site, name, headline=headline)])
        put(total, "errors", [errors])


def record_methods(chapter: Chapter, methods: pd.DataFrame) -> None:
    """Record each method's forecast and its mean absolute percentage error."""
    record_forecasts(chapter, methods, group="{method}")
    about = {"group": "{method}", "label": "Hindcast MAPE, {method}"}
    chapter.record_columns(methods, "mape", unit="ratio", format=",.1%", **about)


def record_partners(
    chapter: Chapter, own: pd.DataFrame, at_age: pd.DataFrame, partners: pd.DataFrame
) -> None:
    """Record each co-manager's forecast by age and site, and every forecaster's total."""
    settings = chapter.settings
    if at_age["age"].notna().all():
        record_forecasts(chapter, at_age, group="{forecaster} age {age}")
    record_forecasts(chapter, partners, group="{forecaster}")
    if len(settings.site) > 1:
        for name, rows in pd.concat([own, partners]).groupby("forecaster", sort=False):
            total = total_forecast(list(rows["forecast"]))
            record_forecast(chapter, total, settings.region, group=str(name))


def record_joint(chapter: Chapter, joint: pd.DataFrame, extra: pd.DataFrame) -> None:
    """Record the parts of a joint forecast. A lone stock is recorded as the total instead."""
    settings = chapter.settings
    if settings.apportion:
        about = f"{run_name(settings)} for {settings.site[0]}"
        units = [
            with_interval_cautions(fish, errors, about) if fish.value else fish
            for fish, errors in zip(joint["forecast"], joint["errors"], strict=True)
        ]
        put(joint, "forecast", units)
    if len(settings.site) > 1 or settings.apportion:
        record_forecasts(chapter, joint)
    record_forecasts(chapter, extra)
