"""Hindcast scores, recorded and printed."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.sentences import phrase
from reportkit.chapter.wording import capitalized, slug
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.forecasts.hindcast import AGREED, DATA_ALONE, ENSEMBLE, Hindcast
from reportkit.estimators.forecasts.skill import Scores, score
from reportkit.estimators.formula import Formula
from reportkit.subjects.forecasts.stocks import spans
from reportkit.subjects.forecasts.wording import forecast_label, run_name

MAPE = Formula(
    "MAPE = mean(abs(F_y/R_y - 1))",
    MAPE="the mean absolute percentage error",
    F_y="the hindcast for year y",
    R_y="the run that came",
)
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


def skill_tables(
    chapter: Chapter, hindcasts: Mapping[str, Hindcast], rows: Mapping[str, Any]
) -> None:
    """Record every method's forecast and MAPE for each stock, and print all their scores."""
    scored = {site: past for site, past in hindcasts.items() if past.scored_years}
    tables = {site: _scored(chapter, site, past, rows[site]) for site, past in scored.items()}
    findings = [
        phrase(
            "{agreed} at {site} (" + "ensemble {ensemble}; " * (ENSEMBLE in table) + "{reference})",
            site=site,
            agreed=table[AGREED]["mape"],
            ensemble=table.get(ENSEMBLE, {}).get("mape"),
            reference=chapter.ref("tbl", f"skill-{slug(site)}"),
        )
        for site, table in tables.items()
    ]
    if findings:
        chapter.say(
            "On average the agreed method missed by {findings}. @fig:hindcast shows each year.",
            findings=findings,
        )
    if short := [site for site in hindcasts if site not in scored]:
        chapter.say("The record is too short to hindcast at {sites}.", sites=short)
    for site, table in tables.items():
        _skill_table(chapter, site, scored[site], table, appendix=len(hindcasts) > 1)


def _scored(chapter: Chapter, site: str, past: Hindcast, rows: Any) -> dict[str, dict[str, Any]]:
    table = {}
    for method in past.forecasts:
        forecasts = past.with_intervals(method)
        if scores := score(forecasts, past.runs, past.scored_years):
            table[method] = _score_row(chapter, site, past, method, forecasts, scores, rows)
    return table


def _skill_table(
    chapter: Chapter, site: str, past: Hindcast, table: Mapping[str, Any], appendix: bool
) -> None:
    untried = [method for method in past.forecasts if method not in table]
    alone = "“Data alone” is the agreed method without its exclusions and judgement values. "
    chapter.table(
        f"skill-{slug(site)}",
        table.values(),
        "Forecasts and hindcasts of {name} at {site}, by method.",
        [
            ("method", "Method"),
            ("forecast", "Forecast"),
            ("forecast", "95% interval", "ci"),
            ("weight", "Weight", ".0%"),
            *SCORE_COLUMNS,
        ],
        appendix=appendix,
        note=phrase(
            "The forecast is for {season}, and the scores for {span}. "
            + SCORES
            + alone * (DATA_ALONE in table)
            + "The record is too short for: {untried}." * bool(untried),
            untried=untried,
            season=chapter.season,
            span=spans(past.scored_years),
        ),
        name=run_name(chapter.settings),
        site=site,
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
    forecast = forecasts[past.season].replace(method=method, flags=())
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
