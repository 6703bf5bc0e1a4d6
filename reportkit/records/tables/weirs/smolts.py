"""The smolts that left a creek."""

from collections.abc import Iterator

import pandas as pd

from reportkit.problems import Problem
from reportkit.records.schema import SITE, SPECIES, Column, TableSpec, problems_at
from reportkit.records.tables.weirs.operation import (
    DAILY_COUNT,
    ESTIMATED,
    HOURS_COUNTED,
    ONE_SITE,
    ONE_SPECIES,
)


def _tagged_among_catch(rows: pd.DataFrame) -> Iterator[Problem]:
    yield from problems_at(
        rows[rows["tagged"] > rows["catch"]],
        "tagged",
        "More fish were tagged ({tagged:g}) than caught ({catch:g}). Correct one of them.",
    )


WEIR_CATCH = TableSpec(
    "weir_catch",
    "Migrants at a weir that screens the whole flow: a row for each fish, day or season.",
    (
        ONE_SITE,
        ONE_SPECIES,
        Column("date", "date", "The day of the catch.", required=False),
        Column(
            "trap", "name", "Which trap, if the site has several.", required=False, default="weir"
        ),
        Column(
            "life_stage",
            "word",
            "Only smolts count toward production.",
            required=False,
            default="smolt",
        ),
        Column(
            "disposition",
            "word",
            "Where smolts are tagged: what became of them.",
            required=False,
            choices=("tagged", "untagged", "died"),
        ),
        Column("detail", "name", "The tag code, or why it was not tagged.", required=False),
        Column("fork_length_mm", "number", "Blank if not measured.", required=False, minimum=1),
        DAILY_COUNT,
        HOURS_COUNTED,
        ESTIMATED,
    ),
)

SEASON_CATCH = TableSpec(
    "season_catch",
    "A partial trap's catch for the whole season, by species.",
    (
        SITE,
        SPECIES,
        Column("catch", "count", "Fish caught for the first time."),
        Column("missed_catch", "number", "Fish missed in outages.", required=False, minimum=0),
        Column("tagged", "count", "Fish given a coded-wire or PIT tag.", required=False),
        Column(
            "migrants",
            "number",
            "An estimate for the days trapped, carried for a species that has no chapter.",
            required=False,
            minimum=0,
        ),
        Column("cv", "proportion", "The CV of that species' whole production.", required=False),
    ),
    key=("site", "species"),
    checks=(_tagged_among_catch,),
    summary=True,
)

LENGTH_HISTORY = TableSpec(
    "length_history",
    "Mean smolt length and production in earlier years.",
    (
        SITE,
        SPECIES,
        Column("year", "integer", "The year of migration."),
        Column("mean_mm", "number", "The season's mean fork length.", minimum=1),
        Column("smolts", "number", "That year's production.", minimum=0),
    ),
    key=("site", "species", "year"),
    lasting=True,
    summary=True,
)

TABLES = (WEIR_CATCH, SEASON_CATCH, LENGTH_HISTORY)
