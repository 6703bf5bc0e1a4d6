"""Figures carried from other years and other surveys: juvenile production and its spawners."""

from collections.abc import Iterator

import pandas as pd

from reportkit.problems import Problem
from reportkit.records.schema import NOTE, SITE, SPECIES, Column, TableSpec, problems_at


def _one_precision(rows: pd.DataFrame) -> Iterator[Problem]:
    yield from problems_at(
        rows[rows["cv"].notna() & rows["variance"].notna()],
        "cv",
        "Both a CV and a variance are given. Keep one.",
    )
    yield from problems_at(
        rows[rows["cv"] > 3],
        "cv",
        "A CV of {cv:g} looks like a percentage. Write it as a fraction, such as 0.15.",
    )


def _females_among_spawners(rows: pd.DataFrame) -> Iterator[Problem]:
    yield from problems_at(
        rows[rows["females"] > rows["escapement"]],
        "females",
        "There are more females ({females:g}) than spawners ({escapement:g}). Correct one.",
    )


VARIANCE = Column("variance", "number", "Its variance, if known.", required=False, minimum=0)

HISTORY = TableSpec(
    "history",
    "Results as already reported, by year: juvenile abundance, unless `quantity` names another.",
    (
        SITE,
        SPECIES,
        Column("year", "integer", "The year of migration.", aliases=("migration_year",)),
        Column(
            "group",
            "word",
            "A stock, or fry or parr; blank for all migrants.",
            required=False,
            default="total",
            aliases=("stock", "life_stage"),
        ),
        Column(
            "abundance",
            "number",
            "The number of migrants, or the quantity's value.",
            minimum=0,
            aliases=("value",),
        ),
        VARIANCE,
        Column("cv", "number", "Its CV as a fraction, if known.", required=False, minimum=0),
        Column(
            "quantity",
            "word",
            "As in results.csv, such as return or parr_abundance; blank for abundance.",
            required=False,
            default="abundance",
        ),
        Column(
            "last_year",
            "integer",
            "Makes the row a mean of the years from `year` to this one.",
            required=False,
        ),
        NOTE,
    ),
    key=("site", "species", "group", "year", "quantity", "last_year"),
    checks=(_one_precision,),
    usually={"quantity": "abundance", "last_year": "nan"},
    lasting=True,
    summary=True,
)

SPAWNERS = TableSpec(
    "spawners",
    "Spawning escapement above the trap, by brood year.",
    (
        SITE,
        SPECIES,
        Column("brood_year", "integer", "The year in which they spawned."),
        Column(
            "stock", "word", "The stock; blank for all spawners.", required=False, default="total"
        ),
        Column("escapement", "number", "Spawners of both sexes.", minimum=0),
        VARIANCE,
        Column(
            "females",
            "number",
            "Female spawners, where known; otherwise they follow from males_per_female.",
            required=False,
            minimum=0,
        ),
        NOTE,
    ),
    key=("site", "species", "stock", "brood_year"),
    checks=(_females_among_spawners,),
    lasting=True,
    summary=True,
)

TABLES = (HISTORY, SPAWNERS)
