"""A forecast against its thresholds beforehand, and against the run afterward."""

from __future__ import annotations

from collections.abc import Mapping

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.formula import Formula, Step
from reportkit.records.names import name_key
from reportkit.subjects.forecasts.origins import read_origin
from reportkit.subjects.forecasts.stocks import Stock
from reportkit.subjects.forecasts.tables import by_year, frame, named, rows_of

WHOLE = Formula("R = sum(R_u)", R="the observed run", R_u="the run of each part")


def thresholds(chapter: Chapter, *forecasts: pd.DataFrame) -> pd.DataFrame:
    """A row for each threshold in the settings, beside its forecast from one of these tables."""
    places = {name_key(row["site"]): row for table in forecasts for row in rows_of(table)}
    rows = [
        {"site": place["site"], "name": name, "threshold": level}
        | {"forecast": place["forecast"], "errors": place.get("errors")}
        for site, levels in chapter.settings.thresholds.items()
        if (place := places.get(name_key(site)))
        for name, level in levels.items()
    ]
    return frame(rows, "site name threshold forecast errors")


def record_chances(chapter: Chapter, levels: pd.DataFrame) -> None:
    """Record the probability of a run below each threshold."""
    label = "Probability of a run below the {name} threshold"
    chapter.record_columns(
        levels, "chance_below", group="{name}", unit="proportion", label=label, format=".0%"
    )


def entered_runs(
    chapter: Chapter, sites: list[str], others: Mapping[str, Estimate] | None = None
) -> dict[str, Estimate]:
    """Record the season's runs, for those of `sites` with one in the runs table or in `others`."""
    rows, found = read_origin(chapter, "runs", year=chapter.season), {}
    for site in sites:
        entered, run = named(rows, "site", site), (others or {}).get(site)
        if len(entered):
            fish = by_year(entered)[chapter.season]
            run = Estimate.of(Step.procedure("The run as entered.", fish), method="entered")
        if run is not None:
            found[site] = chapter.record(run, "run", site=site, label="Observed run", rows=entered)
    return dict(found)


def with_total(
    chapter: Chapter, runs: Mapping[str, Estimate], total: str, parts: list[str]
) -> dict[str, Estimate]:
    """Add the run of a total that has none of its own, once all its parts are in."""
    if total in runs or not parts or any(part not in runs for part in parts):
        return dict(runs)
    whole = Estimate.of(WHOLE(R_u=[runs[part] for part in parts]), method="sum")
    return {**runs, total: chapter.record(whole, "run", site=total, label="Observed run")}


def observed_runs(chapter: Chapter, *tables: pd.DataFrame) -> pd.DataFrame:
    """The forecasts whose runs have since been entered, each beside its recorded run.

    Give the finest tables first. A row of the last that has no run takes the sum of the first's,
    or of those in its region.
    """
    parts, *totals = [table for table in tables if len(table)]
    lines = [row for table in tables for row in rows_of(table)]
    forecasts = {row["site"]: row["forecast"] for row in lines}
    words = "The returns of every age, as entered."
    others = {
        row["site"]: Estimate.of(Step.procedure(words, row["stock"].history.runs[chapter.season]))
        for row in lines
        if isinstance(row.get("stock"), Stock) and chapter.season in row["stock"].history.runs
    }
    if source := getattr(chapter.settings, "forecast_from", ""):
        others = {run.site: run for run in chapter.results_of(source, quantity="run")}
    runs = entered_runs(chapter, list(forecasts), others)
    for site in totals[-1]["site"] if totals else ():
        within = parts[parts["region"] == site] if "region" in parts else parts
        runs = with_total(chapter, runs, site, list(within["site"]))
    return compared_with(forecasts, runs)


def compared_with(forecasts: Mapping[str, Estimate], runs: Mapping[str, Estimate]) -> pd.DataFrame:
    rows = [{"site": s, "forecast": f, "run": runs[s]} for s, f in forecasts.items() if s in runs]
    return frame(rows, "site forecast run")


def record_observed(chapter: Chapter, observed: pd.DataFrame) -> None:
    """Record each forecast's error against its observed run."""
    chapter.record_columns(
        observed, "error", quantity="forecast_error", unit="proportion", format="+,.0%"
    )
