"""What run forecasts are made from: past runs, the broods behind them, and the units forecast."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from reportkit.problems import Problem
from reportkit.records.schema import NOTE, SITE, SPECIES, Column, TableSpec, problems_at

BROOD_YEAR = Column(
    "brood_year", "integer", "The year in which the parents spawned.", minimum=1800, maximum=2200
)
AGE = Column("age", "count", "Return year less brood year.", minimum=1, maximum=12)
ORIGIN = Column("origin", "word", "If the fish are entered in parts, which part.", required=False)
REGIONAL_COLUMNS = ["regional_spawners", "recruits_per_spawner", "age_share"]


def year(help: str, *aliases: str) -> Column:
    return Column("year", "integer", help, minimum=1800, maximum=2200, aliases=aliases)


def amount(name: str, help: str) -> Column:
    return Column(name, "number", help, required=False, minimum=0)


def whole_or_parts(rows: pd.DataFrame, by: tuple[str, ...] = ("year",)) -> Iterator[Problem]:
    alike = rows.groupby(["site", "species", *by])["origin"].transform("size")
    yield from problems_at(
        rows[(rows["origin"] == "") & (alike > 1)],
        "origin",
        f"{{site}} has a whole run for {{{by[0]}}} and also its parts by origin, so fish would be "
        "counted twice. Keep the whole or the parts.",
    )


def _returns_or_rate(rows: pd.DataFrame) -> Iterator[Problem]:
    yield from problems_at(
        rows[rows["returns"].isna() == rows["rate"].isna()],
        "returns",
        "Give either returns or rate. If the return is not known, delete the row.",
    )


def _forecast_or_rates(rows: pd.DataFrame) -> Iterator[Problem]:
    given = rows[REGIONAL_COLUMNS].notna().sum(axis="columns")
    yield from problems_at(
        rows[given != np.where(rows["forecast"].isna(), len(REGIONAL_COLUMNS), 0)],
        "forecast",
        "Give either forecast, or all of regional_spawners, recruits_per_spawner and age_share.",
    )


RUNS = TableSpec(
    "runs",
    "Adult runs by return year, counted as the forecast counts them. Leave out a year that is not "
    "known. A row for the season itself is set against its forecast.",
    (
        SITE,
        SPECIES,
        year("The year of return.", "return_year"),
        ORIGIN,
        Column("run", "number", "The number of fish.", minimum=0),
        NOTE,
    ),
    key=("site", "species", "year", "origin"),
    lasting=True,
    summary=True,
    checks=(whole_or_parts,),
)

BROOD_MEASURES = TableSpec(
    "brood_measures",
    "Whatever was measured of a brood before its adults returned. A note on a value that a "
    "forecast uses is printed with it.",
    (
        SITE,
        SPECIES,
        BROOD_YEAR,
        Column(
            "measure",
            "word",
            "Your name for it, such as spawners, smolts, pounds released, tagged jacks or a flow.",
        ),
        Column("value", "number", "Its value. Leave out the row if it is not known."),
        NOTE,
    ),
    key=("site", "species", "measure", "brood_year"),
    lasting=True,
    summary=True,
)

BROOD_RETURNS = TableSpec(
    "brood_returns",
    "Adults by brood and age, for stocks that return at several ages.",
    (
        SITE,
        SPECIES,
        BROOD_YEAR,
        AGE,
        ORIGIN,
        amount("returns", "The number of fish."),
        amount("rate", "Instead of returns: fish per unit of the forecast's predictor."),
        NOTE,
    ),
    key=("site", "species", "brood_year", "age", "origin"),
    lasting=True,
    summary=True,
    checks=(_returns_or_rate, partial(whole_or_parts, by=("brood_year", "age"))),
)

PARTNER_FORECASTS = TableSpec(
    "partner_forecasts",
    "A co-manager's forecast at age: the number itself, or the regional rates that give it.",
    (
        SITE,
        SPECIES,
        year("The year forecast."),
        Column("forecaster", "name", "Whose forecast it is."),
        AGE,
        amount("forecast", "The number of fish."),
        amount("regional_spawners", "Spawners of the parent brood in the whole region."),
        amount("recruits_per_spawner", "The region's recruits per spawner, of all ages."),
        Column("age_share", "proportion", "The share that returns at this age.", required=False),
        NOTE,
    ),
    key=("site", "species", "year", "forecaster", "age"),
    lasting=True,
    summary=True,
    checks=(_forecast_or_rates,),
)

FORECAST_UNITS = TableSpec(
    "forecast_units",
    "How each unit that is forecast is classed in the summary and named in the fishery model.",
    (
        SITE,
        SPECIES,
        Column("origin", "word", "Natural, hatchery, or a class of your own."),
        Column("unit_type", "word", "Such as primary or secondary.", required=False),
        Column("management_unit", "name", "The unit it is part of, if any.", required=False),
        Column("model_stock", "text", "Its code in the fishery model.", required=False),
        Column("model_name", "text", "Its name there, if not the site's.", required=False),
        Column(
            "marked_share",
            "proportion",
            "The share that is mass marked.",
            required=False,
            formerly=("marked",),
        ),
    ),
    key=("site", "species"),
    lasting=True,
    summary=True,
)

TABLES = (RUNS, BROOD_MEASURES, BROOD_RETURNS, PARTNER_FORECASTS, FORECAST_UNITS)
