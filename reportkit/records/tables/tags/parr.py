"""Parr marked in summer, and the smolts examined for their marks."""

from reportkit.records.schema import SITE, SPECIES, Column, TableSpec

PARR_MARKS = TableSpec(
    "parr_marks",
    "Parr marked and released in summer: a row for each fish, survey or creek. Their season is the "
    "next spring's.",
    (
        SITE,
        SPECIES,
        Column("date", "date", "The day of the survey.", required=False),
        Column("marks", "count", "Parr marked and released.", formerly=("marked",)),
    ),
)

PARR_RECAPTURES = TableSpec(
    "parr_recaptures",
    "Smolts examined for the parr mark: a row for each fish, trap check, stratum or creek.",
    (
        SITE,
        SPECIES,
        Column("date", "date", "The day of the trap check.", required=False),
        Column(
            "stratum",
            "name",
            "At a partial trap, the efficiency stratum of the recaptures, if there is no date.",
            required=False,
        ),
        Column("examined", "count", "Smolts examined, marked or not. The rows are added up."),
        Column("recaptures", "count", "Smolts with the parr mark. The rows are added up."),
    ),
)

PARR_AVERAGES = TableSpec(
    "parr_averages",
    "Averages of earlier broods, to set this one against.",
    (
        SITE,
        SPECIES,
        Column("first_brood_year", "integer", "The first brood in the average."),
        Column("last_brood_year", "integer", "The last."),
        Column("parr", "number", "Mean summer abundance of parr.", minimum=0),
        Column("survival", "proportion", "Mean overwinter survival.", required=False),
    ),
    key=("site", "species"),
    lasting=True,
    summary=True,
)

TABLES = (PARR_MARKS, PARR_RECAPTURES, PARR_AVERAGES)
