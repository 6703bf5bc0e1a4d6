"""What forecasts from smolts are made from: basins, their smolts, and deaths at sea."""

from collections.abc import Iterator

import pandas as pd

from reportkit.problems import Problem
from reportkit.records.schema import NOTE, SITE, SPECIES, Column, TableSpec, problems_at
from reportkit.records.tables.forecasts.runs import BROOD_YEAR, amount, year

TRIBUTARY_COLUMNS = [
    "tributary_tags",
    "tags_read",
    "clipped_catch",
    "tributary_smolts",
    "tributary_tagged",
]


def _no_more(rows: pd.DataFrame, *pairs: tuple[str, str]) -> Iterator[Problem]:
    for part, whole in pairs:
        yield from problems_at(
            rows[rows[part] > rows[whole]],
            part,
            f"{part} ({{{part}:,.0f}}) is more than {whole} ({{{whole}:,.0f}}). Correct one.",
        )


def _averages_in_order(rows: pd.DataFrame) -> Iterator[Problem]:
    yield from _no_more(rows, ("low", "mean"), ("mean", "high"))
    yield from problems_at(rows[rows["area"] == 0], "area", "The area must be above zero.")


def _season_marks_add_up(rows: pd.DataFrame) -> Iterator[Problem]:
    yield from _no_more(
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
    yield from _no_more(rows, ("hatchery_adults", "adults"))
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


WATERSHEDS = TableSpec(
    "watersheds",
    "The basins whose smolts are estimated, and the index streams they are estimated from.",
    (
        SITE,
        SPECIES,
        Column("region", "name", "Basins of one region are totalled.", required=False),
        Column("mortality_group", "name", "Its group in mortality_rates.", required=False),
        amount("capacity", "The smolts that its habitat is projected to produce."),
        amount("area", "Its drainage area."),
    ),
    key=("site", "species"),
    lasting=True,
)

SMOLT_AVERAGES = TableSpec(
    "smolt_averages",
    "Long-term smolt production of trapped streams.",
    (
        SITE,
        SPECIES,
        Column("years", "count", "The number of years trapped.", minimum=1),
        Column("area", "number", "The drainage area above the trap.", minimum=0),
        Column("low", "number", "Smolts in the lowest year.", minimum=0),
        Column("high", "number", "Smolts in the highest year.", minimum=0),
        Column("mean", "number", "Smolts in the average year.", minimum=0),
    ),
    key=("site", "species"),
    lasting=True,
    checks=(_averages_in_order,),
)

MORTALITY_RATES = TableSpec(
    "mortality_rates",
    "Deaths after recruitment, per fish caught or escaping, from runs of the fishery model.",
    (
        Column("mortality_group", "name", "The stocks to which the rates apply."),
        SPECIES,
        year("The year modelled."),
        Column("non_landed", "proportion", "Deaths in fisheries that are not landed."),
        Column("natural", "proportion", "Natural deaths."),
    ),
    key=("mortality_group", "species", "year"),
    lasting=True,
)

SEASON_MARKS = TableSpec(
    "season_marks",
    "A whole season's smolt catch and marks. The last five columns are for a tributary whose "
    "smolts are counted and partly tagged, and then mix with the catch.",
    (
        SITE,
        SPECIES,
        year("The year of migration."),
        Column("catch", "count", "All smolts caught, recaptures included."),
        Column("hatchery_catch", "count", "Hatchery smolts among them.", required=False, default=0),
        Column("marks", "count", "Wild smolts marked and released upstream."),
        Column("recaptures", "count", "Those caught again."),
        _count("clipped_catch", "Smolts caught with the clip that signals a tag."),
        _count("tags_read", "Tags read from them."),
        _count("tributary_tags", "Those that were the tributary's."),
        _count("tributary_smolts", "Smolts counted out of the tributary."),
        _count("tributary_tagged", "Those of them tagged."),
    ),
    key=("site", "species", "year"),
    lasting=True,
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
        NOTE,
    ),
    key=("site", "species", "basis", "brood_year", "variant"),
    lasting=True,
    checks=(_tags_add_up,),
)

TABLES = (WATERSHEDS, SMOLT_AVERAGES, MORTALITY_RATES, SEASON_MARKS, TAG_RETURNS)
