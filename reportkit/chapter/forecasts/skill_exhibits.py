"""Hindcast scores as a table, and hindcasts against runs as a figure."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from reportkit.chapter import figures
from reportkit.chapter.chapter import Chapter
from reportkit.chapter.forecasts.stocks import spans
from reportkit.chapter.forecasts.wording import forecast_label, run_name
from reportkit.chapter.sentences import phrase
from reportkit.chapter.wording import capitalized, slug
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.forecasting.hindcast import AGREED, DATA_ALONE, ENSEMBLE, Hindcast
from reportkit.estimators.forecasting.skill import Scores, score
from reportkit.estimators.formula import Formula
from reportkit.records.names import name_key

MAPE = Formula(
    "MAPE = mean(abs(F_y/R_y - 1))",
    MAPE="the mean absolute percentage error",
    F_y="the hindcast for year y",
    R_y="the run that came",
)
MOST_PANELS = 6
SCORES = (
    "MAPE is the mean absolute percentage error, and log error the mean absolute log error. Bias "
    "is the median miss; above zero, forecasts ran high. Covered counts the years inside the "
    "interval given at the time. "
)
SCORE_COLUMNS = [
    ("count", "Years"),
    ("mape", "MAPE", ",.1%"),
    ("log", "Log error", ".2f"),
    ("bias", "Bias", "+,.0%"),
    ("covered", "Covered"),
]


def skill_table(chapter: Chapter, site: str, past: Hindcast, rows: Any, appendix: bool) -> None:
    """Record every method's forecast and MAPE for one stock, and print all its scores."""
    years = past.scored_years
    if not years:
        chapter.say("The record at {site} is too short to hindcast.", site=site)
        return
    table = {}
    for method in past.forecasts:
        forecasts = past.with_intervals(method)
        if scores := score(forecasts, past.runs, years):
            table[method] = _score_row(chapter, site, past, method, forecasts, scores, rows)
    untried = [method for method in past.forecasts if method not in table]
    alone = "“Data alone” is the agreed method without its exclusions and judgement values. "
    reference = chapter.table(
        f"skill-{slug(site)}",
        table.values(),
        "Each method's {season} forecast for {site}, and how its hindcasts did in {span}.",
        [
            ("method", "Method"),
            ("forecast", "Forecast"),
            ("forecast", "95% interval", "ci"),
            ("weight", "Weight", ".0%"),
            *SCORE_COLUMNS,
        ],
        appendix=appendix,
        note=phrase(
            SCORES
            + alone * (DATA_ALONE in table)
            + "The record is too short for: {untried}." * bool(untried),
            untried=untried,
        ),
        season=chapter.season,
        site=site,
        span=spans(years),
    )
    chapter.say(
        "At {site}, the agreed method missed by {agreed} on average in {span}"
        + (", and the ensemble by {ensemble}" if ENSEMBLE in table else "")
        + " ({reference}).",
        site=site,
        span=spans(years),
        agreed=table[AGREED]["mape"],
        ensemble=table.get(ENSEMBLE, {}).get("mape"),
        reference=reference,
    )


def _score_row(
    chapter: Chapter,
    site: str,
    past: Hindcast,
    method: str,
    forecasts: Mapping[int, Estimate],
    scores: Scores,
    rows: Any,
) -> dict[str, Any]:
    made = [forecasts[year].value for year in scores.years]
    mape = MAPE(F_y=made, R_y=[past.runs[year] for year in scores.years])
    about: dict[str, Any] = {"site": site, "group": method, "rows": rows}
    forecast = forecasts[past.season].but(method=method, flags=())
    label = forecast_label(chapter.settings, method)
    return {
        "method": capitalized(method),
        "forecast": chapter.record(forecast, "forecast", label=label, **about),
        "weight": past.weights.get(method, ""),
        **score_cells(scores),
        "mape": chapter.record(
            Estimate.of(mape, method="hindcast"),
            "mape",
            unit="ratio",
            format=",.1%",
            label=f"Hindcast MAPE, {method}",
            **about,
        ),
    }


def score_cells(scores: Scores) -> dict[str, Any]:
    return {
        "count": len(scores.years),
        "mape": scores.mape,
        "log": scores.mean_absolute_log_error,
        "bias": scores.bias,
        "covered": f"{scores.covered} of {scores.intervals}" if scores.intervals else None,
    }


def hindcast_figures(
    chapter: Chapter, hindcasts: Mapping[str, Hindcast], forecasts: Mapping[str, Estimate]
) -> None:
    sites = [site for site, past in hindcasts.items() if past.scored_years]
    for start in range(0, len(sites), MOST_PANELS):
        shown = sites[start : start + MOST_PANELS]
        with chapter.figure(
            "hindcast" + (f"-{start // MOST_PANELS + 1}" if start else ""),
            "Runs of {name} and their hindcasts, on a log scale. The band is the 95% prediction "
            "interval that the agreed method would have given at the time.",
            alt="Runs and hindcasts by year for {sites}, ending with forecasts of {values}.",
            rows=len(shown),
            height=min(1.4 + 1.6 * len(shown), 8),
            sharex=True,
            name=run_name(chapter.settings),
            sites=shown,
            values=[forecasts[site] for site in shown],
        ) as drawn:
            axes = np.ravel(drawn)
            for ax, site in zip(axes, shown, strict=True):
                _draw(ax, hindcasts[site], forecasts[site])
                _draw_thresholds(ax, chapter.settings.thresholds, site)
                ax.set_title(site if len(hindcasts) > 1 else "")
            axes[-1].set_xlabel("Return year")
            figures.legend(*axes)


def _draw(ax: Any, past: Hindcast, forecast: Estimate) -> None:
    years = range(past.scored_years[0], past.scored_years[-1] + 1)
    missing = Estimate(None)
    for position, method in enumerate((AGREED, ENSEMBLE)):
        made = past.with_intervals(method)
        hindcasts = [made.get(year, missing) for year in years]
        style = figures.series(position)
        ax.plot(years, figures.values(hindcasts), label=capitalized(method), **style.lines)
        if method == AGREED:
            low, high = np.array([(each.low, each.high) for each in hindcasts], float).T
            ax.fill_between(years, low, high, color=figures.PALE, linewidth=0)
    runs = {year: run for year, run in past.runs.items() if year >= years[0] - 2 and run > 0}
    ax.plot(list(runs), list(runs.values()), "o", color=figures.INK, markersize=3.5, label="Run")
    if forecast.value:
        bars = figures.error_bars([forecast])
        points = figures.series(3).points
        ax.errorbar([past.season], [forecast.value], bars, label="Forecast", **points)
    ax.set(yscale="log", ylabel="Fish")
    # An early interval can span many orders of magnitude, and would flatten everything else.
    seen = [*runs.values(), *filter(None, [forecast.low, forecast.value, forecast.high])]
    bottom, top = ax.get_ylim()
    ax.set_ylim(max(bottom, min(seen) / 5), min(top, max(seen) * 5))


def _draw_thresholds(ax: Any, thresholds: Mapping[str, Mapping[str, float]], site: str) -> None:
    for given, levels in thresholds.items():
        for name, level in levels.items() if name_key(given) == name_key(site) else ():
            ax.axhline(level, color=figures.GREY, linewidth=0.7, linestyle=":")
            ax.annotate(
                name, (0.005, level), xycoords=("axes fraction", "data"), size=7, va="bottom"
            )
            bottom, top = ax.get_ylim()
            ax.set_ylim(min(bottom, level / 1.3), max(top, level * 1.5))
