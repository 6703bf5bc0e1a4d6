"""What was learned from sampled migrants: their stock and their age."""

from collections.abc import Iterator

import pandas as pd

from reportkit.problems import Problem
from reportkit.records.schema import SITE, SPECIES, Column, TableSpec, problems_at


def _counts_or_fish(rows: pd.DataFrame) -> Iterator[Problem]:
    single = (rows["fish"] != "") | rows["probability"].notna()
    # In a lab's file, a fish that failed to amplify has no probability, and perhaps no number.
    if rows["count"].isna().all() and single.any():
        single[:] = True
    yield from problems_at(
        rows[rows["count"].isna() & ~single],
        "count",
        "A count is needed, and a blank is not read as zero. For one row per fish, add a fish "
        "or a probability column instead.",
    )
    yield from problems_at(
        rows[(rows["stock"] == "") & ~single],
        "stock",
        "The stock is blank. Name it, or write 'unassigned'.",
    )
    named = rows[rows["fish"] != ""]
    yield from problems_at(
        named[named.duplicated(["site", "species", "date", "fish"])],
        "fish",
        "Fish {fish} is listed twice. Keep only its best assignment.",
    )
    tallies = rows[~single]
    yield from problems_at(
        tallies[tallies.duplicated(["site", "species", "date", "stock"])],
        "stock",
        "An earlier row has the same date and stock. The two are added; delete one if it is a "
        "repeat.",
        warning=True,
    )


GENETICS = TableSpec(
    "genetics",
    "Stock assignments of sampled migrants: counts by date and stock, or one row per fish.",
    (
        SITE,
        SPECIES,
        Column("date", "date", "When the fish were sampled."),
        Column(
            "stock",
            "word",
            "The stock assigned, or 'unassigned' or 'unknown', which are left out of the shares.",
            blank=True,
        ),
        Column("count", "count", "The number of fish, unless each has a row.", required=False),
        Column("fish", "text", "The lab's number for the fish.", required=False),
        Column(
            "probability",
            "proportion",
            "The probability of the assignment, compared with assignment_threshold.",
            required=False,
            aliases=("assignment_probability",),
        ),
    ),
    checks=(_counts_or_fish,),
)

AGES = TableSpec(
    "ages",
    "Freshwater ages of sampled migrants, for this season and earlier ones.",
    (
        SITE,
        SPECIES,
        Column(
            "year",
            "integer",
            "The year of migration; by default, this season.",
            required=False,
            aliases=("migration_year",),
        ),
        Column("age", "count", "Winters spent in fresh water."),
        Column("count", "count", "Fish of that age."),
    ),
    lasting=True,
)

TABLES = (GENETICS, AGES)
