"""Hindcast scores, and hindcasts drawn against the observed runs."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from reportkit.chapter import figures
from reportkit.chapter.chapter import Chapter
from reportkit.chapter.citing import cited_first
from reportkit.chapter.panels import panel_refs, panels
from reportkit.chapter.sentences import Phrase, Reference, phrase
from reportkit.chapter.wording import capitalized, plural, slug
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.forecasts.hindcast import AGREED, ENSEMBLE, Hindcast
from reportkit.records.names import name_key
from reportkit.subjects.forecasts.smolt_fits import fit_scores
from reportkit.subjects.forecasts.stocks import Stock
from reportkit.subjects.forecasts.tables import Row, frame, rows_of
from reportkit.subjects.forecasts.wording import run_name, sentences, spans


def _score_columns(rows: Sequence[Row]) -> list[Any]:
    failed = [("failed", "Failed")] if any(row["failed"] for row in rows) else []
    scores = [
        ("mape", "MAPE", ",.1%"),
        ("log_error", "Log error", ".2f"),
        ("bias", "Bias", "+,.0%"),
    ]
    return ["years", *failed, *scores, "covered"]


@cited_first
def write_performance(chapter: Chapter, stocks: pd.DataFrame, methods: pd.DataFrame) -> None:
    """How each method did in hindcasts, and a figure of them with this season's forecast."""
    own = [row for row in rows_of(stocks) if not row["stock"].lender]
    scored = {row["site"]: row["stock"] for row in own if row["stock"].past.scored_years}
    tables = {site: rows_of(methods[methods["site"] == site]) for site in scored}
    references = [
        skill_table(chapter, site, scored[site].past, rows, len(own) > 1, scored[site].name)
        for site, rows in tables.items()
    ]
    drawn = hindcast_figures(
        chapter,
        {site: stock.past for site, stock in scored.items()},
        {row["site"]: row["forecast"] for row in own},
    )
    by_method = {site: {row["method"]: row for row in rows} for site, rows in tables.items()}
    parts: list[Phrase | None] = []
    if len(scored) == 1:
        ((site, stock),) = scored.items()
        parts += _one_stock(stock, by_method[site], [*references, *drawn])
    elif scored:
        parts += _several_stocks(next(iter(scored.values())).name, by_method, references, drawn)
    parts += _failures_and_breaks(scored, by_method)
    if short := [row["site"] for row in own if row["site"] not in scored]:
        parts.append(phrase("No past run could be hindcast at {sites}.", sites=short))
    chapter.say(sentences(*parts))


def _one_stock(stock: Stock, rows: Mapping[str, Row], cited: list[Reference]) -> list[Phrase]:
    agreed = rows.get(stock.adopted, rows[AGREED])
    which = "agreed" if agreed["method"] == AGREED else "adopted"
    parts = [
        phrase(
            "In hindcasts of {span}, the {which} method for {name} had a MAPE of {mape} ({cited}).",
            which=which,
            span=spans(stock.past.scored_years),
            name=stock.name,
            mape=agreed["mape"],
            cited=cited,
        )
    ]
    alike = [row for row in rows.values() if row["years"] == agreed["years"]]
    best = min(alike, key=lambda row: row["mape"].value)
    if best is not agreed and best["mape"].value < agreed["mape"].value - 0.0005:
        parts.append(phrase("The lowest MAPE for those years was {mape} ({method}).", **best))
    if isinstance(agreed["covered"], str):
        words = "Prediction intervals of the {which} method contained {covered} runs."
        parts.append(phrase(words, which=which, **agreed))
    return parts


def _several_stocks(
    name: str, sites: Mapping[str, Mapping[str, Row]], tables: list[Any], drawn: list[Any]
) -> list[Phrase]:
    agreed = sorted((rows[AGREED] for rows in sites.values()), key=lambda row: row["mape"].value)
    better = sum(
        ENSEMBLE in rows and rows[ENSEMBLE]["mape"].value < rows[AGREED]["mape"].value
        for rows in sites.values()
    )
    return [
        phrase(
            "In hindcasts of {name}, the MAPE of the agreed method ranged from {least[mape]} at "
            "{least[site]} to {most[mape]} at {most[site]} ({drawn}).",
            name=name,
            least=agreed[0],
            most=agreed[-1],
            drawn=drawn,
        ),
        phrase(
            "The ensemble had a lower MAPE at {better} of the {count} sites ({tables}).",
            better=better or "none",
            count=len(sites),
            tables=tables,
        ),
    ]


def _failures_and_breaks(
    stocks: Mapping[str, Stock], sites: Mapping[str, Mapping[str, Row]]
) -> list[Phrase]:
    failed = []
    since: dict[int | None, list[Phrase]] = {}
    for site, stock in stocks.items():
        where = f" at {site}" if len(stocks) > 1 else ""
        if count := sites[site][AGREED]["failed"]:
            failed.append(f"{count} {plural(count, 'year')}{where}")
        if row := sites[site].get(stock.since_break):
            years = f"{row['years']} {plural(row['years'], 'year')}"
            told = phrase("{mape}{where} ({years})", mape=row["mape"], where=where, years=years)
            since.setdefault(stock.last_break, []).append(told)
    words = "With only runs from {year} on, the agreed method had a MAPE of {each}."
    parts = [phrase(words, year=year, each=each) for year, each in since.items()]
    if failed:
        words = "The agreed method forecast fish when none returned, or the reverse, in {failed}."
        parts.append(phrase(words, failed=failed))
    return parts


def skill_table(
    chapter: Chapter, site: str, past: Hindcast, rows: list[Row], appendix: bool, name: str
) -> Reference:
    return chapter.table(
        f"skill-{slug(site)}",
        [row | {"method": capitalized(row["method"])} for row in rows],
        "Forecasts of {name} for {site} in {season} by method, with hindcast scores for {span}.",
        [
            "method",
            "forecast",
            ("forecast", "95% interval", "ci"),
            ("weight", "Weight", ".0%"),
            *_score_columns(rows),
        ],
        appendix=appendix,
        name=name,
        site=site,
        season=chapter.season,
        span=spans(past.scored_years),
    )


def hindcast_figures(
    chapter: Chapter, hindcasts: Mapping[str, Hindcast], forecasts: Mapping[str, Estimate]
) -> list[Reference]:
    """A panel for each stock of a run forecast."""
    sites = frame(({"site": site} for site, past in hindcasts.items() if past.scored_years), "site")
    for ax, rows in panels(
        chapter,
        "hindcast",
        sites,
        "Observed runs of {species}, hindcasts with the agreed method's 95% prediction intervals "
        "(shaded), and the {season} forecast.",
        "Hindcasts and observed runs by year for {panels}.",
        columns=1 if len(sites) < 4 else 2,
        species=run_name(chapter.settings),
        season=chapter.season,
    ):
        site = rows["site"].iloc[0]
        past, forecast = hindcasts[site], forecasts[site]
        levels = _thresholds(chapter, site)
        _draw(ax, past, past.with_intervals(AGREED), forecast, "Agreed method")
        # In the legend, since labels on lines that lie close together would overprint.
        for name, (level, position) in levels.items():
            style: Row = {
                "color": figures.GRAY,
                "linewidth": 0.8,
                "linestyle": _DASHES[position % 4],
            }
            ax.axhline(level, label=f"{capitalized(name)} threshold", **style)
        _scale(ax, past, forecast, [level for level, _ in levels.values()])
        ax.set(xlabel="Return year")
    return panel_refs(chapter, "hindcast", sites)


_DASHES = (":", "--", "-.", "-")


def _thresholds(chapter: Chapter, site: str) -> dict[str, tuple[float, int]]:
    """Each level, and a number that is the same for its name in every panel."""
    given = chapter.settings.thresholds
    names = list(dict.fromkeys(name for levels in given.values() for name in levels))
    own: Row = next((v for place, v in given.items() if name_key(place) == name_key(site)), {})
    return {name: (level, names.index(name)) for name, level in own.items()}


def write_fit_performance(chapter: Chapter, fits: pd.DataFrame) -> None:
    """Hindcast scores of a smolt forecast's fitted lines and curves, and a figure of them."""
    rows = [row | {"method": capitalized(row["method"])} for row in fit_scores(fits)]
    if not rows:
        if len(fits):
            chapter.say("The records were too short to hindcast.")
        return
    scored = fits[fits["predicted"].isin([row["predicted"] for row in rows])]
    errors = [
        phrase("{mape:.0%} for {what}", mape=row["mape"], what=_lowered(row["predicted"]))
        for row in rows
        if row["method"] == "As fitted"
    ]
    chapter.say(
        "In hindcasts, the fits had a MAPE of {errors} (@tbl:skill, {drawn}).",
        errors=errors,
        drawn=panel_refs(chapter, "hindcast", scored, by="predicted"),
    )
    columns = ["predicted", "method", *_score_columns(rows)]
    chapter.table("skill", rows, "Hindcast scores of the fits and of simpler methods.", columns)
    for ax, lines in panels(
        chapter,
        "hindcast",
        scored,
        "Observed values, hindcasts with 95% prediction intervals (shaded), and this brood's "
        "prediction.",
        "Hindcasts and observed values by brood for {panels}.",
        by="predicted",
        columns=1,
        height=1.4,
    ):
        past, forecast = lines["past"].iloc[0], lines["forecast"].iloc[0]
        _draw(ax, past, past.forecasts[AGREED], forecast, "As fitted")
        ax.set(xlabel="Brood year", ylim=(0, None))
        if max(past.runs.values()) <= 1:
            figures.percent(ax.yaxis)


def _lowered(predicted: str) -> str:
    what, _, site = predicted.partition(", ")
    return f"{what.lower()} at {site}"


def _shown_runs(past: Hindcast) -> dict[int, float]:
    return {year: run for year, run in past.runs.items() if year >= past.scored_years[0] - 2}


def _draw(
    ax: Any, past: Hindcast, own: Mapping[int, Estimate], forecast: Estimate, label: str
) -> None:
    years = range(past.scored_years[0], past.scored_years[-1] + 1)
    made, combined = (
        [each.get(year, Estimate(None)) for year in years]
        for each in (own, past.forecasts[ENSEMBLE])
    )
    low, high = np.array([(each.low, each.high) for each in made], float).T
    ax.fill_between(years, low, high, color=figures.PALE, linewidth=0)
    ax.plot(years, figures.values(made), label=label, **figures.series(0).lines)
    ax.plot(years, figures.values(combined), label="Ensemble", **figures.series(1).lines)
    runs = _shown_runs(past)
    ax.plot(list(runs), list(runs.values()), "o", color=figures.INK, ms=3.5, label="Observed")
    if forecast.value:
        bars, points = figures.error_bars([forecast]), figures.series(3).points
        ax.errorbar([past.season], [forecast.value], bars, label="Forecast", **points)
    figures.whole_numbers(ax.xaxis)


def _scale(ax: Any, past: Hindcast, forecast: Estimate, levels: list[float]) -> None:
    # An early interval can span many orders of magnitude, and would flatten everything else.
    given = [*_shown_runs(past).values(), forecast.low, forecast.value, forecast.high, *levels]
    seen = [each for each in given if each is not None]
    if min(seen) > 0:
        ax.set(yscale="log", ylim=(min(seen) / 2, max(seen) * 2), ylabel="Fish (log scale)")
    else:
        ax.set(ylim=(-0.03 * max(seen), 1.2 * max(seen) or 1), ylabel="Fish")
