"""What forecasts from smolts are made from: basins, their smolts, and deaths at sea."""

from collections.abc import Iterator

import pandas as pd

from reportkit.problems import Problem
from reportkit.records.schema import SITE, SPECIES, Column, TableSpec, problems_at
from reportkit.records.tables.forecasts.runs import amount, year


def no_more(rows: pd.DataFrame, *pairs: tuple[str, str]) -> Iterator[Problem]:
    """Refuse rows in which a part exceeds its whole."""
    for part, whole in pairs:
        yield from problems_at(
            rows[rows[part] > rows[whole]],
            part,
            f"{part} ({{{part}:,.0f}}) is more than {whole} ({{{whole}:,.0f}}). Correct one.",
        )


def _averages_in_order(rows: pd.DataFrame) -> Iterator[Problem]:
    yield from no_more(rows, ("low", "mean"), ("mean", "high"))
    yield from problems_at(rows[rows["area"] == 0], "area", "The area must be above zero.")


WATERSHEDS = TableSpec(
    "watersheds",
    "The basins whose smolts are estimated, and the index streams they are estimated from.",
    (
        SITE,
        SPECIES,
        Column("region", "name", "Basins of one region are totaled.", required=False),
        Column("unit_type", "word", "Such as primary or secondary.", required=False),
        Column("mortality_group", "name", "Its group in mortality_rates.", required=False),
        amount("capacity", "The smolts that its habitat is projected to produce."),
        amount("area", "Its drainage area."),
    ),
    key=("site", "species"),
    lasting=True,
    summary=True,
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
    summary=True,
    checks=(_averages_in_order,),
)

MORTALITY_RATES = TableSpec(
    "mortality_rates",
    "Deaths after recruitment, per fish caught or escaping, from runs of the fishery model.",
    (
        Column("mortality_group", "name", "The stocks to which the rates apply."),
        SPECIES,
        year("The year modeled."),
        Column("non_landed", "proportion", "Deaths in fisheries that are not landed."),
        Column("natural", "proportion", "Natural deaths."),
    ),
    key=("mortality_group", "species", "year"),
    lasting=True,
    summary=True,
)

TABLES = (WATERSHEDS, SMOLT_AVERAGES, MORTALITY_RATES)
