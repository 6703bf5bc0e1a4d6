"""The smolts that left a creek."""

from collections.abc import Iterator

import pandas as pd

from reportkit.problems import Problem
from reportkit.records.schema import SITE, SPECIES, Column, TableSpec, problems_at


def _weir_periods(rows: pd.DataFrame) -> Iterator[Problem]:
    yield from problems_at(
        rows[rows["end"] < rows["start"]],
        "end",
        "The period ends before it starts. Correct a date.",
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
        SITE,
        SPECIES,
        Column("date", "date", "The day of the catch.", required=False),
        Column(
            "trap", "name", "Which trap, if the site has several.", required=False, default="weir"
        ),
        Column(
            "life_stage",
            "word",
            "Only smolts count towards production.",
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
        Column("count", "count", "How many fish the row stands for: 1 for a row per fish."),
    ),
)

WEIR_OPERATION = TableSpec(
    "weir_operation",
    "The periods in which a smolt weir was fish-tight. A gap between two rows is an outage.",
    (
        SITE,
        Column("start", "date", "The first day fished."),
        Column("end", "date", "The last day fished."),
    ),
    key=("site", "start"),
    checks=(_weir_periods,),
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
)

TABLES = (WEIR_CATCH, WEIR_OPERATION, SEASON_CATCH, LENGTH_HISTORY)
