"""Hindcasts as tables, and what a stock's record says against its forecast."""

from __future__ import annotations

from dataclasses import replace
from math import isclose

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.wording import join, plural
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.forecasts.apportion import rescaled
from reportkit.estimators.forecasts.hindcast import AGREED, errors_of_sum
from reportkit.estimators.forecasts.run_regression import fitted_data, returning_values
from reportkit.estimators.forecasts.skill import (
    FEWEST_ERRORS,
    LOWER,
    SPREAD,
    UPPER,
    PastErrors,
    Scores,
    score,
)
from reportkit.estimators.formula import Formula
from reportkit.subjects.forecasts.kinds.run_forecast import Exclusion
from reportkit.subjects.forecasts.run_methods import sources
from reportkit.subjects.forecasts.stocks import Stock
from reportkit.subjects.forecasts.tables import Row, frame, ids, rows_of
from reportkit.subjects.forecasts.wording import spans

FEW_HINDCASTS = 8
WIDE = 5  # an upper limit this many times the forecast leaves it of little use in planning


def working(estimate: Estimate) -> str:
    """The arithmetic of a hindcast, with that year's numbers."""
    if estimate.value is None:
        return estimate.reason
    parts = estimate.inputs if estimate.method in ("return rate", "sibling regression") else ()
    return "; ".join(each.steps[-1].worked for each in parts or [estimate] if each.steps)


def past_forecasts(stocks: pd.DataFrame) -> pd.DataFrame:
    """Each method's forecast of each past year from the data of the time, beside the run."""
    rows = []
    for stock in sources(stocks):
        past, scored = stock.past, set(stock.past.scored_years)
        adopted = {each.adopted for each in stocks["stock"] if each.source.site == stock.site}
        for method, made in past.forecasts.items():
            rows += [
                {"source": stock.site, "method": method, "year": year, "scored": year in scored}
                | {"hindcast": each, "run": past.runs[year], "adopted": method in adopted}
                | {"working": working(each) if method in adopted else ""}
                for year, each in made.items()
                if year in past.runs
            ]
    table = frame(rows, "source method year working hindcast run scored adopted")
    return table.astype({"scored": bool, "adopted": bool})


def hindcasts_at_age(siblings: pd.DataFrame) -> pd.DataFrame:
    """The sibling forecast of each age in each past year, beside the return at that age."""
    rows = []
    for row in rows_of(siblings):
        stock, age = row["stock"], row["age"]
        made = {
            year: total.inputs[stock.known.ages.index(age)]
            for year, total in stock.past.forecasts[row["method"]].items()
            if total.value is not None and (year - age, age) in stock.known.returns
        }
        # Early years may have had a mean where there is now a regression.
        alike = {y: each for y, each in made.items() if each.method == row["forecast"].method}
        rows += [
            {"site": stock.site, "age": age, "year": year, "hindcast": hindcast}
            | {"run": stock.known.returns[year - age, age]}
            for year, hindcast in (alike if len(alike) >= FEWEST_ERRORS else made).items()
        ]
    return frame(rows, "site age year hindcast run")


def adopted_forecasts(stocks: pd.DataFrame) -> pd.DataFrame:
    """Each stock's adopted method, and its forecast: the agreed one, unless `use` names another."""
    rows = [
        {"method": stock.adopted, "forecast": agreed}
        if stock.adopted == AGREED
        else {
            "method": stock.adopted,
            "forecast": stock.past.forecasts[stock.adopted][stock.season].replace(
                method=stock.adopted
            ),
        }
        for stock, agreed in zip(stocks["stock"], stocks["agreed"], strict=True)
    ]
    return pd.DataFrame(rows, stocks.index)


def forecasts_at_age(
    stocks: pd.DataFrame, returning: pd.DataFrame, siblings: pd.DataFrame
) -> pd.DataFrame:
    """The ages of each adopted forecast, scaled to it where they come from another method."""
    rows = []
    for row in rows_of(stocks):
        stock = row["stock"]
        own = siblings[siblings["site"] == stock.site]
        if own.empty and len(stock.known.ages) > 1:
            own = returning[returning["site"] == stock.site]
        for part in rows_of(own):
            forecast = part["forecast"]
            if stock.adopted != part.get("method", AGREED):
                forecast = rescaled(forecast, row["agreed"], row["forecast"])
            rows.append(
                {"site": stock.site, "age": part["age"], "forecast": forecast, "stock": stock}
            )
    return frame(rows, "site age forecast stock")


def intervals(table: pd.DataFrame) -> pd.DataFrame:
    """A table's forecasts beside their 95% limits, and the past errors behind those."""
    rows = []
    for row in rows_of(table):
        forecast, line = row["forecast"], {"site": row["site"], "forecast": row["forecast"]}
        if errors := row.get("errors"):
            line |= {"hindcasts": errors.count, "zero_runs": errors.zeros or None}
            line["rms_log_error"] = errors.spread
        rows.append(line | {"low": forecast.low, "high": forecast.high})
    return frame(rows, "site forecast" if rows else "site forecast low high")


def interval_formulas(errors: pd.Series) -> list[Formula]:
    """The formulas of the prediction interval, if any stock has errors enough for one."""
    return [SPREAD, LOWER, UPPER] if any(each.spread.value is not None for each in errors) else []


def score_cells(scores: Scores) -> Row:
    return {
        "years": len(scores.years),
        "failed": scores.failures,
        "log_error": scores.mean_absolute_log_error,
        "bias": scores.bias,
        "covered": f"{scores.covered} of {scores.intervals}" if scores.intervals else None,
    }


def methods_tried(stocks: pd.DataFrame) -> pd.DataFrame:
    """A row for each stock and method that could be hindcast, with its forecast and scores."""
    rows = []
    for stock in (each for each in stocks["stock"] if not each.lender):
        past = stock.past
        for method in past.forecasts:
            forecasts = past.with_intervals(method)
            if scores := score(forecasts, past.runs, past.scored_years):
                rows.append(
                    {"site": stock.site, "source": stock.site, "method": method}
                    | {"forecast": forecasts[past.season].replace(method=method, flags=())}
                    | {"weight": past.weights.get(method), **score_cells(scores)}
                    | {"stock": stock, "row_id": ids(stock.rows)}
                )
    return frame(rows, "site source method forecast weight years failed log_error bias covered")


def all_stocks(chapter: Chapter, stocks: pd.DataFrame) -> pd.DataFrame:
    """One row for the total of several stocks, with their errors combined year by year."""
    if len(stocks) < 2:
        return frame([], "site forecasts log_errors row_id")
    errors = [stock.hindcast().errors(stock.adopted) for stock in stocks["stock"]]
    combined = errors_of_sum(errors, [each.value or 0 for each in stocks["forecast"]])
    row = {"site": chapter.settings.region, "forecasts": list(stocks["forecast"])}
    row |= {"log_errors": list(combined.values()), "row_id": ids(list(stocks["row_id"]))}
    return frame([row], "site")


def described(exclusion: Exclusion) -> str:
    if exclusion.years:
        return f"{plural(len(exclusion.years), 'Run')} of {spans(exclusion.years)}"
    ages = join(exclusion.ages)
    at_age = ages and f", {plural(len(exclusion.ages), 'age')} {ages}"
    return f"{plural(len(exclusion.broods), 'Brood')} {spans(exclusion.broods)}{at_age}"


def sensitivities(stocks: pd.DataFrame) -> pd.DataFrame:
    """The agreed method's forecast with each exclusion restored, or a supplied ratio calculated."""
    rows: list[Row] = []
    for stock, agreed in zip(stocks["stock"], stocks["agreed"], strict=True):
        about = {"site": stock.site, "agreed": agreed, "stock": stock, "row_id": ids(stock.rows)}
        if stock.adjustment:
            forecast = replace(stock.method, ratio=None)(stock.known)
            rows.append(about | {"group": "calculated ratio", "forecast": forecast})
        if not stock.exclusions:
            continue
        forecast = stock.forecast_with([])
        listed = stock.lender and stock.lender.site in set(stocks["site"])
        if listed and forecast.value == agreed.value:
            rows.append(about | {"group": "no exclusions", "forecast": forecast})
            continue
        whole = {"excluded": "All of these", "reason": ""}
        for position, exclusion in enumerate(stock.exclusions, start=1):
            told = {"excluded": described(exclusion), "reason": exclusion.reason}
            if others := [each for each in stock.exclusions if each is not exclusion]:
                restored = {"forecast": stock.forecast_with(others)}
                rows.append(about | told | restored | {"group": f"without exclusion {position}"})
            else:
                whole = told
        rows.append(about | whole | {"group": "no exclusions", "forecast": forecast})
    return frame(rows, "site group excluded reason agreed forecast stock")


def interval_flag(errors: PastErrors) -> str:
    if errors.spread.value is None:
        return f"There is no prediction interval, because {errors.spread.reason}."
    few = errors.count < FEW_HINDCASTS
    return f"The prediction interval is based on only {errors.count} hindcasts." if few else ""


def with_interval_cautions(forecast: Estimate, errors: PastErrors, about: str) -> Estimate:
    """For a principal forecast. `about` names it, as in "coho for Mill Creek"."""
    if forecast.value is None:
        return forecast
    if forecast.high is None:
        reason = errors.spread.reason or "the forecast is zero"
        return forecast.with_caution(
            f"The forecast of {about} has no prediction interval, because {reason}."
        )
    wide = (
        f"Past forecasts of {about} erred so widely that the run could be more than five times "
        "the forecast, or less than a fifth of it."
    )
    is_wide = forecast.high > WIDE * forecast.value
    return forecast.flagged(interval_flag(errors)).with_caution(wide if is_wide else "")


def with_record_cautions(
    forecast: Estimate, stock: Stock, errors: PastErrors, agreed: Estimate
) -> Estimate:
    if forecast.value is None:
        return forecast
    about, cautions = f"{stock.name} at {stock.source.site}", []
    if errors.zeros:
        past = stock.hindcast()
        zeros = [year for year in past.errors(stock.adopted) if not past.runs[year]]
        cautions.append(
            f"The run of {about} was zero in {errors.zeros} of the last "
            f"{errors.zeros + errors.count} years hindcast ({spans(zeros[-errors.zeros :])})."
        )
    if 2 * len(stock.missing_years) >= (stock.settings.years or 1):
        cautions.append(stock.gaps)
    used = stock.years_used
    for each in stock.warnings:
        if not each.break_year or min(used, default=0) < each.break_year:
            cautions.append(each.text)
    if stock.adopted == AGREED:
        cautions += _outside_range(stock)
        built_in = stock.forecast_with(stock.exclusions).value
        if built_in is None or not isclose(built_in, agreed.value or 0):
            cautions.append(
                f"The forecast of {about} was calculated differently from its hindcasts, so its "
                "prediction interval may not apply."
            )
    return forecast.flagged(stock.gaps).with_caution(*cautions)


def _outside_range(stock: Stock) -> list[str]:
    if stock.settings.method != "regression":
        return []
    kept = stock.method.kept(stock.known)
    fitted, _ = fitted_data(kept, stock.settings.years)
    return [
        f"The forecast for {stock.site} extrapolates beyond the range of {name} in the regression."
        for name, now in returning_values(kept).items()
        if isinstance(now, float) and not min(fitted[name]) <= now <= max(fitted[name])
    ]
