"""Counts of live spawners and of redds, and the reaches surveyed."""

from collections.abc import Iterator

import pandas as pd

from reportkit.problems import Problem
from reportkit.records.schema import NOTE, SITE, SPECIES, Column, TableSpec, problems_at
from reportkit.records.tables.spawners.carcasses import all_or_none, counted_or_named

REACH = Column("reach", "name", "The survey reach; blank for the whole site.", required=False)
LENGTHS = (
    Column("length_km", "number", "The length surveyed, in km.", required=False, minimum=0),
    Column("length_miles", "number", "Or the length in miles.", required=False, minimum=0),
)
LIVE = ("live", "alive", "live_count", "live_fish")
DEAD = ("dead", "carcasses", "dead_count", "new_dead", "new_carcasses")
EFFICIENCY = Column(
    "observer_efficiency",
    "proportion",
    "The share of the fish present that this survey saw. Blank takes the setting.",
    required=False,
)
LIMITS = (
    Column("low", "number", "Its lower 95% limit.", required=False, minimum=0),
    Column("high", "number", "Its upper 95% limit.", required=False, minimum=0),
)


def _both_or_neither(rows: pd.DataFrame, first: str, second: str) -> Iterator[Problem]:
    for blank, given in ((first, second), (second, first)):
        yield from problems_at(
            rows[rows[blank].isna() & rows[given].notna()],
            blank,
            f"The cell is blank but {given} is not. Give both or neither.",
        )


def _limits(rows: pd.DataFrame, value: str) -> Iterator[Problem]:
    yield from _both_or_neither(rows, "low", "high")
    for column, wrong in (("low", rows["low"] > rows[value]), ("high", rows["high"] < rows[value])):
        yield from problems_at(
            rows[wrong],
            column,
            f"The limits {{low:g}} to {{high:g}} do not span {{{value}:g}}. Correct one.",
        )


def _one_length(rows: pd.DataFrame) -> Iterator[Problem]:
    yield from problems_at(
        rows[rows["length_km"].notna() & rows["length_miles"].notna()],
        "length_miles",
        "The length is given in both km and miles. Clear one.",
    )


def _live_counts(rows: pd.DataFrame) -> Iterator[Problem]:
    yield from all_or_none(rows, "reach")
    yield from _could_see(rows)


def _could_see(rows: pd.DataFrame) -> Iterator[Problem]:
    yield from problems_at(
        rows[rows["observer_efficiency"] == 0],
        "observer_efficiency",
        "A survey that could see nothing is not a count. Remove the row.",
    )


def _residence_times(rows: pd.DataFrame) -> Iterator[Problem]:
    yield from _limits(rows, "days")
    yield from problems_at(rows[rows["low"] == 0], "low", "The limit must be above 0 days.")


def _entered(rows: pd.DataFrame) -> Iterator[Problem]:
    yield from _limits(rows, "value")


def _redds(rows: pd.DataFrame) -> Iterator[Problem]:
    yield from counted_or_named(rows, "redd_id")
    yield from all_or_none(rows, "date")
    yield from _both_or_neither(rows, "latitude", "longitude")
    yield from problems_at(
        rows[~rows["visible"] & (rows["redd_id"] == "")],
        "redd_id",
        "A redd that is no longer visible needs its id, or it would be counted as new.",
    )
    for column in ("latitude", "longitude"):
        middle = rows.groupby("site")[column].transform("median")
        yield from problems_at(
            rows[(rows[column] - middle).abs() > 3],
            column,
            f"{{{column}:g}} is more than 3 degrees from the other redds of {{site}}. Check its "
            "sign and digits, or clear both coordinates.",
        )


def _reaches(rows: pd.DataFrame) -> Iterator[Problem]:
    yield from _one_length(rows)
    yield from problems_at(
        rows[rows[["length_km", "length_miles", "expansion"]].isna().all(axis=1)],
        "length_km",
        "Give the length in length_km or length_miles.",
    )
    yield from problems_at(
        rows[rows["expansion"].isna() & rows["expansion_se"].notna()],
        "expansion",
        "The cell is blank but expansion_se is not. Enter the factor.",
    )


def _visibility(rows: pd.DataFrame) -> Iterator[Problem]:
    yield from problems_at(
        rows[rows["still_visible"] > rows["new_redds"]],
        "still_visible",
        "More redds are still visible ({still_visible}) than were new ({new_redds}). Correct one.",
    )


def _surveys(rows: pd.DataFrame) -> Iterator[Problem]:
    yield from _one_length(rows)
    yield from _could_see(rows)
    yield from _both_or_neither(rows, "clipped", "unclipped")
    yield from problems_at(
        rows[rows["clipped"] + rows["unclipped"] > rows["live"]],
        "clipped",
        "clipped and unclipped add to more than the {live:g} live fish. Correct one.",
    )
    for column in ("live", "carcasses", "redds"):
        used = rows.groupby(["site", "species"])[column].transform("count") > 0
        yield from problems_at(
            rows[used & rows[column].isna()],
            column,
            "The cell is blank, so it is taken as not counted on this survey. If there were none, "
            "enter 0.",
            warning=True,
        )


TABLES = (
    TableSpec(
        "live_counts",
        "Counts of live spawners: one row for each survey of each reach.",
        (
            SITE,
            SPECIES,
            REACH,
            Column("date", "date", "The day of the survey."),
            Column("count", "number", "Live spawners seen.", minimum=0, aliases=LIVE),
            EFFICIENCY,
            Column(
                "dead",
                "number",
                "New carcasses seen. They are taken as every fish that died only if the chapter "
                "has 'dead_are: all deaths'.",
                required=False,
                aliases=DEAD[1:],
                minimum=0,
            ),
        ),
        key=("site", "species", "reach", "date"),
        checks=(_live_counts,),
    ),
    TableSpec(
        "residence_times",
        "How long spawners stay alive in a stream, from this season or from other studies.",
        (
            SITE,
            SPECIES,
            Column(
                "spawning_year",
                "integer",
                "The year it applies to. A site takes the row for the year of its first count, "
                "or else its row with no year. Other rows are listed for comparison.",
                required=False,
                aliases=("year",),
            ),
            Column("days", "number", "Mean residence time.", minimum=0.1, maximum=365),
            *LIMITS,
            Column("study", "name", "Rows that share a study are averaged.", required=False),
            NOTE,
        ),
        key=("site", "species", "spawning_year"),
        checks=(_residence_times,),
        lasting=True,
    ),
    TableSpec(
        "spawner_estimates",
        "Estimates made elsewhere from counts that are not at hand.",
        (
            SITE,
            SPECIES,
            Column(
                "quantity",
                "word",
                "auc or arrival_death (escapement by that method), arrival_day (mean day of the "
                "year), arrival_spread (its SD in days), redd_life (days) or redd_day (mean day "
                "of construction).",
                choices=(
                    "auc",
                    "arrival_death",
                    "arrival_day",
                    "arrival_spread",
                    "redd_life",
                    "redd_day",
                ),
            ),
            Column("value", "number", "The estimate.", minimum=0),
            *LIMITS,
            Column("source", "text", "Where it comes from.", required=False),
        ),
        key=("site", "species", "quantity"),
        checks=(_entered,),
        summary=True,
    ),
    TableSpec(
        "redds",
        "Redd survey records: one row for each visit to a redd, or a tally of new redds.",
        (
            SITE,
            SPECIES,
            REACH,
            Column("date", "date", "The day of the survey.", required=False),
            Column(
                "redd_id",
                "text",
                "The redd's name within its reach. It is counted once, when first seen.",
                required=False,
            ),
            Column(
                "count",
                "count",
                "New redds in a tally; 0 records a survey that found none. Leave out for one row "
                "per redd.",
                required=False,
            ),
            Column(
                "visible",
                "yesno",
                "no, once the redd would not be seen without its flag.",
                required=False,
                default=True,
            ),
            Column(
                "latitude", "number", "Decimal degrees.", required=False, minimum=-85, maximum=85
            ),
            Column(
                "longitude",
                "number",
                "Decimal degrees, negative in the west.",
                required=False,
                minimum=-180,
                maximum=180,
            ),
        ),
        checks=(_redds,),
    ),
    TableSpec(
        "reaches",
        "Every reach of spawning habitat, surveyed or not. A row with no reach gives the site's "
        "whole length, which is otherwise their sum.",
        (
            SITE,
            Column("species", "word", "Blank if the reach is the same for all.", required=False),
            REACH,
            *LENGTHS,
            Column(
                "expansion",
                "number",
                "The factor that expands this index reach, or on a row with no reach the site's "
                "surveyed reaches, to the habitat that it stands for.",
                required=False,
                minimum=1,
                aliases=("expansion_factor",),
            ),
            Column("expansion_se", "number", "Its standard error.", required=False, minimum=0),
        ),
        key=("site", "species", "reach"),
        checks=(_reaches,),
        lasting=True,
    ),
    TableSpec(
        "redd_visibility",
        "New redds still visible on the next survey, where single redds are not recorded.",
        (
            SITE,
            SPECIES,
            Column("week", "count", "The statistical week they were found.", minimum=1, maximum=54),
            Column("new_redds", "count", "New redds that were looked at again."),
            Column("still_visible", "count", "Those still visible."),
        ),
        key=("site", "species", "week"),
        checks=(_visibility,),
        summary=True,
    ),
    TableSpec(
        "spawner_surveys",
        "Live fish, carcasses and redds on one sheet: a row for each survey of each reach, or for "
        "a season's total. A blank count means that the survey did not look for it.",
        (
            SITE,
            SPECIES,
            REACH,
            Column("date", "date", "The day of the survey.", required=False),
            *LENGTHS,
            Column("live", "count", "Live fish seen.", required=False, aliases=LIVE[1:]),
            Column(
                "carcasses", "count", "New carcasses.", required=False, aliases=DEAD[:1] + DEAD[2:]
            ),
            Column("redds", "count", "New redds.", required=False, aliases=("new_redds",)),
            EFFICIENCY,
            Column("method", "word", "Such as foot, snorkel, boat or aerial.", required=False),
            Column("clipped", "count", "Live fish seen to lack an adipose fin.", required=False),
            Column("unclipped", "count", "Live fish seen to have one.", required=False),
            Column("basin", "name", "A group of sites that is totaled apart.", required=False),
            NOTE,
        ),
        checks=(_surveys,),
    ),
)
