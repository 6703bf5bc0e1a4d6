"""When a weir counted, and the columns that say so in a table of counts."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from reportkit.problems import Problem
from reportkit.records.schema import SITE, SPECIES, Column, TableSpec, problems_at

ONE_SITE = replace(SITE, required=False, help="The river or creek; not needed if there is one.")
ONE_SPECIES = replace(SPECIES, required=False, help="The species; not needed if there is one.")
DAILY_COUNT = Column(
    "count",
    "count",
    "How many fish the row stands for: 1 for a row per fish. Blank for a day not counted.",
    blank=True,
)
HOURS_COUNTED = Column(
    "hours_counted",
    "number",
    "Hours of that day's 24 in which no fish could pass uncounted. Blank for all of them.",
    required=False,
    minimum=0,
    maximum=24,
    aliases=("hours_operated", "hours_fished"),
)
ESTIMATED = Column(
    "estimated",
    "yesno",
    "Yes if the row is your own estimate for a day not counted.",
    required=False,
)


def _ends_after_start(rows: pd.DataFrame) -> Iterator[Problem]:
    whole_day = rows["end"] == rows["start"].dt.normalize()
    yield from problems_at(
        rows[(rows["end"] < rows["start"]) & ~whole_day],
        "end",
        "The period ends before it starts. Correct a date.",
    )


WEIR_OPERATION = TableSpec(
    "weir_operation",
    "The periods in which no fish could pass a weir, ladder or counter uncounted. A gap between "
    "two rows is an outage.",
    (
        ONE_SITE,
        Column("start", "datetime", "The first day, with the time if it was a part day."),
        Column("end", "datetime", "The last day, with the time if it was a part day."),
        Column(
            "life_stage",
            "word",
            "Needed only where a site's smolt and adult weirs cannot be told apart by date.",
            required=False,
            choices=("smolt", "adult"),
        ),
    ),
    key=("site", "life_stage", "start"),
    checks=(_ends_after_start,),
)

TABLES = (WEIR_OPERATION,)
