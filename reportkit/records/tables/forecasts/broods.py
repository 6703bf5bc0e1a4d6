"""What turns fish counted by calendar year into broods: their ages, and the harvest."""

from functools import partial

from reportkit.records.schema import NOTE, SITE, SPECIES, Column, TableSpec
from reportkit.records.tables.forecasts.runs import ORIGIN, whole_or_parts, year

AGE_COMPOSITION = TableSpec(
    "age_composition",
    "Fish by total age in each year's run or outmigration: the number sampled, or the whole run "
    "by age. An age with no row in a year that has others had no fish.",
    (
        SITE,
        SPECIES,
        year("The year of return or outmigration.", "return_year"),
        Column(
            "life_stage",
            "word",
            "Whose ages they are; blank for adults.",
            required=False,
            default="adult",
            choices=("adult", "smolt"),
        ),
        Column("age", "count", "That year less the brood year.", minimum=0, maximum=12),
        Column("count", "number", "The number of fish, not a proportion.", minimum=0),
        NOTE,
    ),
    key=("site", "species", "year", "life_stage", "age"),
    lasting=True,
    summary=True,
)

HARVEST = TableSpec(
    "harvest",
    "Fish of a stock's run that were removed before spawning. Enter 0 for a year with none; a year "
    "with no row is not known.",
    (
        SITE,
        SPECIES,
        year("The year of return.", "return_year"),
        Column(
            "fishery", "name", "A fishery or other removal, such as broodstock.", required=False
        ),
        ORIGIN,
        Column("harvest", "number", "The number of fish.", minimum=0),
        NOTE,
    ),
    key=("site", "species", "year", "fishery", "origin"),
    checks=(partial(whole_or_parts, by=("year", "fishery")),),
    lasting=True,
    summary=True,
)

TABLES = (AGE_COMPOSITION, HARVEST)
