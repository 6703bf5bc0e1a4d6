"""A season's smolt marks and catch, and the return of tagged smolts as adults."""

from collections.abc import Iterator

import pandas as pd

from reportkit.problems import Problem
from reportkit.records.schema import NOTE, SITE, SPECIES, Column, TableSpec, problems_at
from reportkit.records.tables.forecasts.basins import no_more
from reportkit.records.tables.forecasts.runs import BROOD_YEAR, year

TRIBUTARY_COLUMNS = [
    "tributary_tags",
    "tags_read",
    "clipped_catch",
    "tributary_smolts",
    "tributary_tagged",
]


def _season_marks_add_up(rows: pd.DataFrame) -> Iterator[Problem]:
    yield from no_more(
        rows,
        ("recaptures", "marks"),
        ("hatchery_catch", "catch"),
        ("clipped_catch", "catch"),
        ("tags_read", "clipped_catch"),
        ("tributary_tags", "tags_read"),
        ("tributary_tagged", "tributary_smolts"),
    )
    given = rows[TRIBUTARY_COLUMNS].notna()
    yield from problems_at(
        rows[given.any(axis="columns") & ~given.all(axis="columns")],
        "tributary_smolts",
        f"Fill in all of {', '.join(TRIBUTARY_COLUMNS)}, or none.",
    )


def _tags_add_up(rows: pd.DataFrame) -> Iterator[Problem]:
    yield from no_more(rows, ("hatchery_adults", "adults"))
    possible = rows[rows["hatchery_adults"] <= rows["adults"]]
    yield from problems_at(
        possible[possible["tags"] > possible["adults"] - possible["hatchery_adults"]],
        "tags",
        "There are more wild tags ({tags:g}) than wild adults. Correct the counts.",
    )
    yield from problems_at(
        rows[rows["tags"] > rows["tagged"] * rows["tagging_survival"] * rows["tag_retention"]],
        "tags",
        "More tags were found ({tags:g}) than left the basin. Correct the counts.",
    )


def _count(name: str, help: str) -> Column:
    return Column(name, "count", help, required=False)


SEASON_MARKS = TableSpec(
    "season_marks",
    "A whole season's smolt catch and marks. The last six columns are for a tributary whose "
    "smolts are counted and partly tagged, and then mix with the catch.",
    (
        SITE,
        SPECIES,
        year("The year of migration."),
        Column("catch", "count", "All smolts caught, recaptures included."),
        Column("hatchery_catch", "count", "Hatchery smolts among them.", required=False, default=0),
        Column("marks", "count", "Wild smolts marked and released upstream."),
        Column("recaptures", "count", "Those caught again."),
        Column("tributary", "name", "The counted tributary's name.", required=False),
        _count("clipped_catch", "Smolts caught with the clip that signals a tag."),
        _count("tags_read", "Tags read from them."),
        _count("tributary_tags", "Those that were the tributary's."),
        _count("tributary_smolts", "Smolts counted out of the tributary."),
        _count("tributary_tagged", "Those of them tagged."),
    ),
    key=("site", "species", "year"),
    lasting=True,
    summary=True,
    checks=(_season_marks_add_up,),
)

TAG_RETURNS = TableSpec(
    "tag_returns",
    "Wild smolts tagged, and their tags among the adults that came back to the basin.",
    (
        SITE,
        SPECIES,
        Column(
            "basis",
            "word",
            "What the adults were, such as catch or sample; each gets a table.",
            required=False,
            default="sample",
        ),
        BROOD_YEAR,
        Column("variant", "text", "A letter, if a brood has several estimates.", required=False),
        Column("tagged", "count", "Wild smolts tagged."),
        Column("tagging_survival", "proportion", "The share that survived tagging."),
        Column("tag_retention", "proportion", "The share that kept the tag."),
        Column("adults", "number", "Adults examined, wild and hatchery.", minimum=0),
        Column("hatchery_adults", "number", "Hatchery fish among them.", minimum=0),
        Column("tags", "number", "Wild tags among them.", minimum=0),
        Column("expanded", "yesno", "Yes if scaled up from a sample.", required=False),
        Column(
            "rejected",
            "text",
            "Why the estimate is not to be used, as a sentence. It is still printed, with this.",
            required=False,
        ),
        NOTE,
    ),
    key=("site", "species", "basis", "brood_year", "variant"),
    lasting=True,
    summary=True,
    checks=(_tags_add_up,),
)

TABLES = (SEASON_MARKS, TAG_RETURNS)
