"""A run forecast's findings, and the working of its agreed method."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from statistics import fmean
from typing import Any

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.citing import cited_first
from reportkit.chapter.sentences import Phrase, Reference, is_missing, phrase
from reportkit.chapter.wording import capitalized, plural
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.forecasts import siblings as sibling
from reportkit.estimators.forecasts.apportion import added
from reportkit.estimators.forecasts.hindcast import AGREED
from reportkit.estimators.regression import Regression
from reportkit.subjects.forecasts.run_methods import sources
from reportkit.subjects.forecasts.stocks import Stock
from reportkit.subjects.forecasts.tables import Row, rows_of, value_of
from reportkit.subjects.forecasts.wording import (
    FISH,
    INTERVAL,
    RATE,
    compared,
    headline,
    run_name,
    sentences,
    spans,
)
from reportkit.subjects.forecasts.write.fits import fit_figure
from reportkit.subjects.forecasts.write.records import brood_means_table, record_tables

MEAN_YEARS = 10


def write_forecast(
    chapter: Chapter, stocks: pd.DataFrame, total: pd.DataFrame, at_age: pd.DataFrame
) -> None:
    """The finding of a run forecast, and a table of its sites if there are several."""
    (whole,) = rows_of(total if len(total) else stocks)
    settings, first, forecast = chapter.settings, stocks["stock"].iloc[0], whole["forecast"]
    adopted = {stock.adopted for stock in stocks["stock"]} - {AGREED}
    chapter.lead(
        sentences(
            headline(settings, chapter.season, whole["site"], forecast, first.name),
            _against_record(list(stocks["stock"]), forecast),
            phrase(
                "It was made by the method “{use}” in place of the agreed one.", use=settings.use
            )
            if adopted
            else None,
        )
    )
    if len(total):
        largest = max(rows_of(stocks), key=lambda row: row["forecast"].value or 0)
        chapter.say(
            "{site} accounts for {share:.0%} of the forecast (@tbl:forecast)."
            if forecast.value
            else "@tbl:forecast gives the forecast of {name} by site.",
            site=largest["site"],
            share=(largest["forecast"].value or 0) / (forecast.value or 1),
            name=first.name,
        )
        ages: dict[str, dict[int, Estimate]] = {}
        for row in rows_of(at_age):
            ages.setdefault(row["site"], {})[row["age"]] = row["forecast"]
        sites = dict(zip(stocks["site"], stocks["forecast"], strict=True))
        forecast_table(chapter, sites, ages, forecast)


def _against_record(stocks: Sequence[Stock], forecast: Estimate) -> Phrase | None:
    records = [stock.known.runs for stock in stocks]
    runs = {y: sum(r[y] for r in records) for y in records[0] if all(y in r for r in records)}
    since = max(stock.last_break or 0 for stock in stocks)
    years = [year for year in runs if year >= since][-MEAN_YEARS:]
    if forecast.value is None or not years:
        return None
    last, mean, parts = runs[years[-1]], fmean(runs[year] for year in years), []
    if last:
        words = "{change} the {year} run of {run:,.0f}"
        parts.append(phrase(words, change=compared(forecast.value, last), year=years[-1], run=last))
    if mean and len(years) > 2:
        words, change = (
            "{change} the {first}–{last} mean of {run:,.0f}",
            compared(forecast.value, mean),
        )
        parts.append(phrase(words, change=change, first=years[0], last=years[-1], run=mean))
    return phrase("This is {parts}.", parts=parts) if parts else None


def forecast_table(
    chapter: Chapter,
    forecasts: Mapping[str, Estimate],
    at_age: Mapping[str, Mapping[int, Estimate]],
    total: Estimate,
    note: str = "",
) -> None:
    ages = sorted({age for each in at_age.values() for age in each})
    rows: list[dict[Any, Any]] = [
        {"site": site, "forecast": forecast, **at_age.get(site, {})}
        for site, forecast in forecasts.items()
    ]
    summed = {age: added([each[age] for each in at_age.values() if age in each]) for age in ages}
    rows.append({"site": "Total", "forecast": total, **summed})
    chapter.table(
        "forecast",
        rows,
        "The {season} forecast of {name} by site.",
        ["site", *((a, f"Age {a}", FISH) for a in ages), "forecast", ("forecast", INTERVAL, "ci")],
        total=True,
        note=note,
        season=chapter.season,
        name=run_name(chapter.settings),
    )


@cited_first
def write_working(
    chapter: Chapter,
    stocks: pd.DataFrame,
    at_age: pd.DataFrame,
    ages: pd.DataFrame,
    by_mean: pd.DataFrame,
    by_line: pd.DataFrame,
    siblings: pd.DataFrame,
) -> None:
    """The inputs and arithmetic of whichever method ran, and each stock's record."""
    own = [stock for stock in stocks["stock"] if not stock.lender]
    first = sources(stocks)[0]
    if len(ages):
        _write_rates(chapter, stocks, ages)
    if len(by_mean):
        _write_means(chapter, by_mean)
    for row in rows_of(by_line):
        if isinstance(row["fit"], Regression):
            write_regression(chapter, row["stock"], row["fit"], row["statistics"], row["forecast"])
    if len(siblings):
        _write_siblings(chapter, siblings, stocks, at_age)
    tables = record_tables(chapter, own)
    if own and len(ages) and len(first.known.ages) > 1:
        tables.append(brood_means_table(chapter, own))
    last = max((year for stock in own for year in stock.known.runs), default=None)
    if tables:
        words = "Complete runs of {name} were available through {year} ({tables})."
        chapter.say(
            words if last else "No run of {name} was complete at every age ({tables}).",
            name=first.name,
            year=last,
            tables=tables,
        )


def _write_rates(chapter: Chapter, stocks: pd.DataFrame, ages: pd.DataFrame) -> None:
    settings, first = chapter.settings, sources(stocks)[0]
    window = first.known.brood_window(settings.years)
    broods = [b for s in sources(stocks) for b, _ in s.method.kept(s.known).returns if b in window]
    borrowers = [stock.site for stock in stocks["stock"] if stock.lender]
    if len(ages) > 1:
        working = phrase(" ({table})", table=rate_table(chapter, rows_of(ages)))
    else:
        words = (
            ". The mean rate of {rate} was applied to {brood_size} {what} of the {brood_year} brood"
        )
        known = value_of(ages["forecast"].iloc[0]) is not None
        working = phrase(words if known else "", what=settings.predictor, **rows_of(ages)[0])
    averaged = phrase(
        "Return rates of {name}, relative to {predictor}{where}, were averaged over "
        "{broods}{parity}{working}.",
        name=first.name,
        predictor=settings.predictor,
        where=settings.measured_at and f" at {settings.measured_at}",
        broods=f"the {spans(range(min(broods), max(broods) + 1))} broods"
        if broods
        else "no broods",
        parity=", odd and even broods separately" if settings.odd_even else "",
        working=working,
    )
    surrogate = None
    if borrowers:
        multiplier = settings.rates_from.multiplier
        surrogate = phrase(
            "The rates{times} and past forecast errors of {lender} were a surrogate for {sites}.",
            times="" if multiplier == 1 else f" (multiplied by {multiplier:g})",
            lender=settings.rates_from.site,
            sites=borrowers if len(borrowers) < 4 else f"{len(borrowers)} sites",
        )
    chapter.say(sentences(averaged, surrogate))


def rate_table(chapter: Chapter, rows: list[Row]) -> Reference:
    shown = [row for row in rows if value_of(row["brood_size"]) != 0] or rows
    scaled = [("multiplier", "Multiplier")] if any(row["multiplier"] != 1 for row in rows) else []
    return chapter.table(
        "rates",
        shown,
        "Broods of {name} returning in {season}, and their mean return rates.",
        [
            "site",
            "age",
            ("brood_year", "Brood"),
            ("brood_size", capitalized(chapter.settings.predictor[0]), FISH),
            ("rate", "Mean rate", RATE),
            *scaled,
            ("forecast", "Forecast", FISH),
        ],
        note="Broods of size zero are omitted." if len(shown) < len(rows) else "",
        name=run_name(chapter.settings),
        season=chapter.season,
    )


def _write_means(chapter: Chapter, by_mean: pd.DataFrame) -> None:
    rows, first = rows_of(by_mean), by_mean["stock"].iloc[0]
    kept = [stock.method.kept(stock.known) for stock in by_mean["stock"]]
    years = [y for each in kept for y in each.runs if y in each.window(chapter.settings.years)]
    columns: list[Any] = ["site", ("mean_run", "Mean run", FISH)]
    if chapter.settings.method == "adjusted mean":
        for row in rows:
            row["source"] = "calculated" if is_missing(row["supplied_ratio"]) else "supplied"
        columns += [("ratio", "Observed ÷ forecast", ".3f"), ("source", "Source of ratio")]
        columns.append(("forecast", "Forecast", FISH))
    if years and not rows[1:]:
        words = "The runs of {name} in {years} averaged {mean_run:,.0f}"
        adjusted = chapter.settings.method == "adjusted mean"
        words += (
            ", and the {source} ratio of observed to forecast runs was {ratio:.3f}."
            if adjusted
            else "."
        )
        chapter.say(words, name=first.name, years=spans(years), **rows[0])
    elif years:
        words = "The runs of {name} in {years} were averaged (@tbl:means)."
        chapter.say(words, name=first.name, years=spans(years))
        chapter.table("means", rows, "Recent mean runs of {name}.", columns, name=first.name)


def write_regression(
    chapter: Chapter,
    stock: Stock,
    fit: Regression,
    statistics: Mapping[str, Estimate],
    forecast: Estimate,
) -> None:
    known, where = stock.known, stock.settings.measured_at or stock.site
    (age,), brood = known.ages, known.year - known.ages[0]
    slopes = [
        phrase("{b:.4g} (SE {se:.3g}) on {name}", name=name, b=each.value, se=each.se)
        if abs(each.value) < 1000
        else phrase("{b:,.0f} (SE {se:,.0f}) on {name}", name=name, b=each.value, se=each.se)
        for name, each in fit.slopes.items()
    ]
    now = [
        phrase("{x:,} ({name})", x=series[brood], name=name)
        for name, series in known.predictors.items()
        if brood in series
    ]
    figure = None
    if len(known.predictors) == 1:
        (name,), kept = known.predictors, stock.method.kept(known).runs
        points = {
            year - age: (known.parents[year - age], run)
            for year, run in known.runs.items()
            if year - age in known.parents and year in known.window(stock.settings.years)
        }
        figure = fit_figure(
            chapter,
            "regression",
            stock.site,
            (f"{stock.settings.measured_at} {name}".strip(), stock.settings.counted_as or "run"),
            points,
            {"Regression": lambda x: Estimate(fit.predict({name: x}).value)},
            (known.parents[brood], forecast) if now else None,
            excluded=[each for each in points if each + age not in kept],
        )
    line = phrase(
        "The regression for {site} had an intercept of {a} and {noun} of {slopes} "
        "(R² = {r_squared}, {n} broods{figure}).",
        site=stock.site,
        a=statistics["Intercept"],
        noun=plural(len(slopes), "a slope", "slopes"),
        slopes=slopes,
        r_squared=statistics["R²"],
        n=fit.n,
        figure=phrase("; {figure}", figure=figure) if figure else "",
    )
    words = "The value for the {brood} brood at {where} was {now}."
    chapter.say(sentences(line, phrase(words, brood=brood, now=now, where=where) if now else None))


def _write_siblings(
    chapter: Chapter, siblings: pd.DataFrame, stocks: pd.DataFrame, at_age: pd.DataFrame
) -> None:
    recorded = {(row["site"], row["age"]): row["forecast"] for row in rows_of(at_age)}
    lines, totals = [], []
    for stock in rows_of(stocks[stocks["site"].isin(siblings["site"])]):
        for row in rows_of(siblings[siblings["site"] == stock["site"]]):
            basis: Any = capitalized(row["forecast"].method)
            if row["forecast"].method == sibling.METHOD:
                words = "{sibling_return:,.0f} at age {sibling_age:.0f} (R² = {fit.r_squared:.2f}"
                basis = phrase(words + ", {fit.n} broods)", **row)
            if stock["stock"].adopted == row["method"]:
                row["forecast"] = recorded[row["site"], row["age"]]
            lines.append(row | {"basis": basis})
        if stock["stock"].adopted == lines[-1]["method"]:
            totals.append(len(lines))
            lines.append({"site": stock["site"], "age": "All", "forecast": stock["forecast"]})
    name, largest = (
        run_name(chapter.settings),
        max(rows_of(siblings), key=lambda row: row["forecast"].value or 0),
    )
    chapter.say(
        "The largest age class of {name} in the sibling forecast is age {age} at {site}, with "
        "{fish:,.0f} fish (@tbl:siblings)."
        if largest["forecast"].value
        else "No age of {name} could be forecast (@tbl:siblings).",
        **(largest | {"name": name, "fish": largest["forecast"].value}),
    )
    chapter.table(
        "siblings",
        lines,
        "The {season} sibling forecast of {name} by age.",
        ["site", "age", ("brood_year", "Brood"), "basis", "forecast", ("forecast", INTERVAL, "ci")],
        total=totals,
        season=chapter.season,
        name=name,
    )
