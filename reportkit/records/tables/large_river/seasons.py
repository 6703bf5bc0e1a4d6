"""Hatchery releases above a large-river trap, and figures carried from other seasons."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import TYPE_CHECKING

from reportkit.problems import Problem
from reportkit.records.schema import SITE, SPECIES, Column, TableSpec, problems_at

if TYPE_CHECKING:
    import pandas as pd

_MARK_WORDS = {
    **dict.fromkeys(("clip", "clipped", "ad", "adipose", "adclip", "adclipped"), "clip"),
    **dict.fromkeys(("tag", "tagged", "cwt", "wire"), "tag"),
    **dict.fromkeys(("none", "unmarked", "unclipped", "um", "no"), "none"),
    "other": "other",
}
_FILLER = {"and", "only", "fin", "coded", "mark"}


def standard_mark(written: str) -> str | None:
    """One of clip, tag, clip+tag, other and none; None if the words are not understood.

    >>> standard_mark("Ad clip & CWT"), standard_mark("cwt_only"), standard_mark("no clip")
    ('clip+tag', 'tag', None)
    """
    words = set(re.findall(r"[^\W_]+", written.casefold())) - _FILLER
    marks = "+".join(sorted({_MARK_WORDS.get(word, "?") for word in words}))
    return marks if marks in ("clip", "tag", "clip+tag", "other", "none") else None


def unknown_marks(rows: pd.DataFrame) -> Iterator[Problem]:
    """One problem for each spelling, at its first row."""
    spellings = rows[rows["mark"] != ""].drop_duplicates("mark")
    yield from problems_at(
        spellings[spellings["mark"].map(standard_mark).isna()],
        "mark",
        "The mark '{mark}' is not known. Write clip, tag, clip+tag, other or none, or map your own "
        "codes to these in report.yaml.",
    )


def _counts_are_possible(seasons: pd.DataFrame) -> Iterator[Problem]:
    for part, whole in (
        ("recaptures", "catch"),
        ("recaptures", "marks"),
        ("marks", "hatchery_released"),
    ):
        yield from problems_at(
            seasons[seasons[part] > seasons[whole]],
            part,
            f"There are more {part} ({{{part}:,.0f}}) than the {whole} ({{{whole}:,.0f}}), "
            "which includes them. Correct one.",
        )
    yield from problems_at(
        seasons[seasons["last_recapture"] < seasons["first_recapture"]],
        "last_recapture",
        "The last recapture comes before the first. Correct one of the dates.",
    )
    for column in ("share_fished", "day_share_fished", "night_share_fished"):
        yield from problems_at(
            seasons[seasons[column] == 0],
            column,
            "A share of 0 gives no catch efficiency. Leave it blank if it is not known.",
        )


def _efficiency_is_positive(rows: pd.DataFrame) -> Iterator[Problem]:
    yield from problems_at(
        rows[rows["efficiency"] == 0],
        "efficiency",
        "An efficiency of 0 gives no estimate. Correct it, or delete the row.",
    )


YEAR = Column("year", "integer", "The season.", aliases=("season",))
METHOD = Column(
    "method",
    "word",
    "ycce for the year's own catch efficiency, acce for the average over the years.",
    choices=("ycce", "acce"),
)

HATCHERY_RELEASES = TableSpec(
    "hatchery_releases",
    "This season's hatchery fish released above the trap: a row for each date, place and mark.",
    (
        SITE,
        SPECIES,
        Column("date", "date", "The day of release, or its first day.", aliases=("release_date",)),
        Column("mark", "word", "clip (adipose fin), tag (coded wire), clip+tag, other or none."),
        Column("released", "count", "How many fish."),
        Column("location", "name", "The hatchery or release site.", required=False),
    ),
    checks=(unknown_marks,),
)

MARK_SEASONS = TableSpec(
    "mark_seasons",
    "A season's totals at a trap that uses hatchery marks: earlier seasons, and this one if there "
    "are no trap records.",
    (
        SITE,
        SPECIES,
        YEAR,
        Column("catch", "count", "All fish caught, marked or not.", formerly=("caught",)),
        Column("recaptures", "count", "Marked hatchery fish among them."),
        Column(
            "marks",
            "count",
            "Marked fish released. Blank for this season, which has hatchery_releases.",
            required=False,
        ),
        Column(
            "hatchery_released",
            "count",
            "All hatchery fish released, marked or not. Blank for this season.",
            required=False,
        ),
        Column(
            "share_fished",
            "proportion",
            "The share of the time fished, from the day of the first recapture to that of "
            "the last.",
            required=False,
        ),
        Column(
            "day_share_fished", "proportion", "The same, of dawn, day and dusk.", required=False
        ),
        Column("night_share_fished", "proportion", "The same, of the night.", required=False),
        Column("first_recapture", "date", "When the first marked fish was caught.", required=False),
        Column("last_recapture", "date", "When the last was caught.", required=False),
    ),
    key=("site", "species", "year"),
    lasting=True,
    summary=True,
    checks=(_counts_are_possible,),
)

SERIES_TOTALS = TableSpec(
    "series_totals",
    "Season totals of daily production as already reported, where the trap records are not "
    "at hand.",
    (
        SITE,
        SPECIES,
        YEAR,
        METHOD,
        Column("marked", "number", "Marked fish, before scaling to the release.", minimum=0),
        Column("unmarked", "number", "Unmarked fish, before scaling.", minimum=0),
    ),
    key=("site", "species", "year", "method"),
    lasting=True,
    summary=True,
)

CATCH_EFFICIENCIES = TableSpec(
    "catch_efficiencies",
    "Catch efficiencies as already reported. They are used only where mark_seasons and the trap "
    "records cannot give one.",
    (
        SITE,
        SPECIES,
        YEAR,
        METHOD,
        Column(
            "time_of_day",
            "word",
            "all, night, or day (with dawn and dusk).",
            required=False,
            default="all",
            choices=("all", "day", "night"),
        ),
        Column("efficiency", "proportion", "The share of passing fish caught while fishing."),
    ),
    key=("site", "species", "year", "method", "time_of_day"),
    lasting=True,
    summary=True,
    checks=(_efficiency_is_positive,),
)

RESIDENCE_HISTORY = TableSpec(
    "residence_history",
    "Mean residence above the trap of earlier seasons' release groups, as already reported.",
    (
        SITE,
        SPECIES,
        Column("date", "date", "The day of release.", aliases=("release_date",)),
        Column("days", "number", "Mean days from release to the trap.", minimum=0),
    ),
    key=("site", "species", "date"),
    lasting=True,
    summary=True,
)

TABLES = (HATCHERY_RELEASES, MARK_SEASONS, SERIES_TOTALS, CATCH_EFFICIENCIES, RESIDENCE_HISTORY)
