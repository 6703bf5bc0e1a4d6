"""A forecast against its thresholds, and against the observed run."""

from __future__ import annotations

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.sentences import phrase
from reportkit.subjects.forecasts.tables import rows_of
from reportkit.subjects.forecasts.wording import FISH, INTERVAL, compared, run_name, sentences


def write_thresholds(chapter: Chapter, levels: pd.DataFrame) -> None:
    """Which thresholds the forecasts exceed, and the probability of a run below each."""
    if not (rows := rows_of(levels)):
        return
    for row in rows:
        fish, chance = row["forecast"].value, row["chance_below"].value
        row["above"] = None if fish is None else fish > row["threshold"]
        extreme = chance is not None and not 0.005 <= chance < 0.995
        row["chance"] = ("<1%" if chance < 0.5 else ">99%") if extreme else row["chance_below"]
    name = run_name(chapter.settings)
    short = [phrase("the {name} threshold for {site}", **r) for r in rows if r["above"] is False]
    if short:
        verdict = phrase("The {name} forecast does not exceed {short}.", name=name, short=short)
        if getattr(chapter.settings, "headline", True):
            chapter.summarize(verdict)
    elif all(row["above"] for row in rows):
        which = "every threshold" if rows[1:] else "its threshold"
        verdict = phrase("The {name} forecast exceeds {which}.", name=name, which=which)
    else:
        verdict = phrase("Not every threshold for {name} has a forecast.", name=name)
    known = [row for row in rows if row["above"] and row["chance_below"].value is not None]
    risk = phrase("@tbl:thresholds gives the thresholds for {name}.", name=name)
    if known:
        risk = phrase(
            "The highest probability of a run below a threshold that the forecast exceeds is "
            "{chance} ({name}, {site}; @tbl:thresholds)."
            if known[1:]
            else "The probability of a run below the {name} threshold at {site} is {chance} "
            "(@tbl:thresholds).",
            **max(known, key=lambda row: row["chance_below"].value),
        )
    elif len(rows) == 1 and rows[0]["chance_below"].value is not None:
        risk = phrase("The probability of a run below it is {chance} (@tbl:thresholds).", **rows[0])
    chapter.lead(sentences(verdict, risk))
    chapter.table(
        "thresholds",
        rows,
        "The {season} forecasts of {name} and their thresholds.",
        [
            "site",
            "forecast",
            ("name", "Threshold"),
            ("threshold", "Fish", FISH),
            ("above", "Forecast is above"),
            ("chance", "Probability of a run below"),
        ],
        season=chapter.season,
        name=name,
    )


def write_postseason(chapter: Chapter, observed: pd.DataFrame) -> None:
    """Forecast and observed runs, once the season's runs have been entered."""
    if not (rows := rows_of(observed)):
        return
    for row in rows:
        low, high, run = row["forecast"].low, row["forecast"].high, row["run"].value
        row["inside"] = None if None in (low, high, run) else low <= run <= high
    row, name = max(rows, key=lambda row: row["run"].value or 0), run_name(chapter.settings)
    change = None
    if row["forecast"].value and row["run"].value:
        change = phrase(
            ", {change} the forecast", change=compared(row["run"].value, row["forecast"].value)
        )
    chapter.say(
        "The observed {season} run of {name} for {site} was {run}{change} (@tbl:postseason).",
        season=chapter.season,
        name=name,
        change=change or "",
        **row,
    )
    chapter.table(
        "postseason",
        rows,
        "Forecast and observed runs of {name} in {season}. A positive error is an overforecast.",
        [
            "site",
            "forecast",
            ("forecast", INTERVAL, "ci"),
            ("run", "Observed"),
            "error",
            ("inside", "Within the interval"),
        ],
        season=chapter.season,
        name=name,
    )
