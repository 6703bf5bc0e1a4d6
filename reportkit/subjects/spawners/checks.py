"""Faults that show only when survey tables are held against a chapter's settings."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from reportkit.problems import Problem
from reportkit.records.names import name_key
from reportkit.records.schema import problems_at
from reportkit.records.store import Records
from reportkit.records.tables.spawners.carcasses import all_or_none
from reportkit.subjects.common.checks import own_rows
from reportkit.subjects.spawners.settings import SurveySettings

POPULATION = ["site", "species"]


def between(rows: pd.DataFrame, settings: SurveySettings) -> pd.DataFrame:
    """The rows from the chapter's start to its end, and any with no date."""
    if "date" not in rows:
        return rows
    early, late = (
        rows["date"] < pd.Timestamp(settings.start),
        rows["date"] > pd.Timestamp(settings.end),
    )
    return rows[~(early | late)]


def _chosen(records: Records, name: str, settings: SurveySettings) -> pd.DataFrame:
    return between(own_rows(records, name, settings), settings)


def _surveys_left(settings: SurveySettings, *tables: pd.DataFrame) -> Iterator[Problem]:
    sites = {name_key(site) for rows in tables for site in rows["site"].unique()}
    advice = "Check the chapter's site, species, start and end against the data."
    if not sites:
        yield Problem(f"No survey is left for chapter '{settings.id}'. {advice}", column="notebook")
    for site in settings.site if sites else ():
        if name_key(site) not in sites:
            yield Problem(f"No survey of {site} is left. {advice}", column="site")
    for rows in (rows for rows in tables if "date" in rows):
        undated = rows[rows["date"].isna() & (rows.get("season", "") == "")]
        yield from problems_at(
            undated.head(1 if settings.start or settings.end else 0),
            "date",
            "The chapter's start and end cannot select rows that have no date. Give the dates, or "
            "a season column, or remove start and end.",
        )


def carcass_chapter(settings: Any, records: Records, season: int) -> Iterator[Problem]:
    handlings, printed = (_chosen(records, name, settings) for name in ("carcasses", "jolly_seber"))
    if problems := list(_surveys_left(settings, handlings, printed)):
        yield from problems
        return
    for _, rows in handlings.dropna(subset=["occasion", "date"]).groupby(POPULATION):
        dates = rows.groupby("occasion")["date"].mean()
        yield from problems_at(
            rows[rows["occasion"].isin(dates.index[dates <= dates.shift()])].head(1),
            "occasion",
            "Occasion {occasion:g} is no later than the one before. Correct it or its dates.",
        )
    for _, rows in printed.groupby(POPULATION):
        yield from _whole_study(
            rows if settings.include_jacks else rows[rows["sex"] != "jack"], settings.by_sex
        )
    if settings.by_sex:
        unsexed = handlings["sex"].isin(["", "unknown"])
        always = unsexed.groupby([handlings[name] for name in (*POPULATION, "tag")]).transform(
            "all"
        )
        lacking = handlings[unsexed & (always | (handlings["tag"] == ""))]
        for rows in (lacking, printed[printed["sex"].isin(["", "unknown"])]):
            message = "by_sex needs a sex here. Enter it, or turn by_sex off."
            yield from problems_at(rows.head(10), "sex", message)


def _whole_study(rows: pd.DataFrame, by_sex: bool) -> Iterator[Problem]:
    time = rows["date"] if rows["date"].notna().any() else rows["time_weeks"]
    if not by_sex:
        yield from problems_at(
            rows[rows["sex"].groupby(time).transform("nunique") < rows["sex"].nunique()],
            "sex",
            "Not every sex has a row for this survey. Add a row for each, even if it found none.",
        )
    missed = rows["missed_and_later_recaptured"]
    before = (time == time.min()) & (rows["marked_captured"] + missed > 0)
    after = (time == time.max()) & (rows["later_recaptured"] + missed > 0)
    yield from problems_at(
        rows[before | after],
        "date",
        "The chapter's start or end cuts through this study. Move it, to take every survey.",
    )


def live_chapter(settings: Any, records: Records, season: int) -> Iterator[Problem]:
    counts, sheet, entered, reaches = (
        _chosen(records, name, settings)
        for name in ("live_counts", "spawner_surveys", "spawner_estimates", "reaches")
    )
    entered = entered[entered["quantity"].isin(["auc", "arrival_death"])]
    sheet = sheet.dropna(subset=["date", "live"])
    yield from _surveys_left(settings, counts, sheet, entered)
    yield from all_or_none(sheet, "reach")
    repeated = sheet[sheet["live"] > 0]
    repeated = repeated[repeated.duplicated([*POPULATION, "reach", "date"])]
    yield from problems_at(
        repeated.head(1).assign(rows=len(repeated)),
        "date",
        "An earlier row has the same reach and date ({rows} such rows in all). Their live fish are "
        "added. If they are the same fish, remove one.",
        warning=True,
    )
    yield from _unknown_reaches(pd.concat([counts, sheet]), reaches, warning=True)


def redd_chapter(settings: Any, records: Records, season: int) -> Iterator[Problem]:
    redds, surveys, reaches = (
        _chosen(records, name, settings) for name in ("redds", "spawner_surveys", "reaches")
    )
    yield from _surveys_left(settings, redds, surveys)
    yield from _unknown_reaches(redds, reaches, warning=False)
    yield from _unknown_reaches(surveys.dropna(subset="redds"), reaches, warning=False)


def _unknown_reaches(
    surveys: pd.DataFrame, reaches: pd.DataFrame, *, warning: bool
) -> Iterator[Problem]:
    for (site, species), rows in surveys[surveys["reach"] != ""].groupby(POPULATION):
        ours = reaches[(reaches["site"] == site) & reaches["species"].isin([species, ""])]
        known, rows = (
            {name_key(name) for name in ours["reach"] if name},
            rows.drop_duplicates("reach"),
        )
        yield from problems_at(
            rows[[bool(known) and name_key(name) not in known for name in rows["reach"]]],
            "reach",
            "Reach '{reach}' of {site} is not in the reaches table. Correct it, or add it there.",
            warning=warning,
        )
