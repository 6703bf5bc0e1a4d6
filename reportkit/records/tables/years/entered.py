"""Figures that a report repeats without the data that they came from."""

from reportkit.records.schema import SITE, SPECIES, Column, TableSpec

CARRIED_RESULTS = TableSpec(
    "carried_results",
    "Results of analyses made elsewhere, to be listed and quoted as carried.",
    (
        SITE,
        SPECIES,
        Column("quantity", "name", "What was estimated."),
        Column("group", "name", "For which part, if not for all.", required=False, default="total"),
        Column("value", "number", "The figure."),
        Column("se", "number", "Its standard error, if known.", required=False, minimum=0),
        Column("unit", "word", "Such as fish, mm, proportion or day of year.", required=False),
        Column("source", "text", "Where the figure comes from."),
    ),
    key=("site", "species", "quantity", "group"),
    summary=True,
)

TABLES = (CARRIED_RESULTS,)
