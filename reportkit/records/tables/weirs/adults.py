"""Adults at a weir: what was caught, what was seen again upstream, and what samples showed."""

from collections.abc import Iterator
from dataclasses import replace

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

SEXES = ("male", "female", "jack", "unknown")
PASSED = "released upstream"
DISPOSITIONS = (PASSED, "released downstream", "found below", "removed", "sacrificed", "died")

SEX = Column(
    "sex",
    "word",
    "Male or female for an adult, jack, or unknown for an adult that was not sexed.",
    choices=SEXES,
    synonyms=(("m", "male"), ("f", "female"), ("j", "jack"), ("u", "unknown")),
)
ADIPOSE = Column(
    "adipose",
    "word",
    "Whether the adipose fin is intact or clipped. Clipped fish are of hatchery origin.",
    choices=("intact", "clipped"),
    synonyms=(
        ("unclipped", "intact"),
        ("unmarked", "intact"),
        ("um", "intact"),
        ("ad", "clipped"),
        ("ad marked", "clipped"),
        ("ad clipped", "clipped"),
    ),
)
# Where fish are counted, not every one is examined.
SEX_SEEN = replace(SEX, required=False, help=f"{SEX.help} Blank if the fish was not examined.")
ADIPOSE_SEEN = replace(
    ADIPOSE,
    required=False,
    help=f"{ADIPOSE.help} Blank if it was not seen, unless only clipped fins are written.",
    choices=(*ADIPOSE.choices, "unknown"),
)
AGE = Column(
    "age", "word", "Total age, as 4, or freshwater and ocean years, as 1.2.", required=False
)
LENGTH = Column("fork_length_cm", "number", "Blank if not measured.", required=False, minimum=1)
COUNT = Column("count", "count", "How many fish the row stands for: 1 for a row per fish.")
DATE = Column("date", "date", "The day the fish were handled.", required=False)
STOCK = Column("stock", "word", "The run, where it is not told by date.", required=False)


def _ends_after_start(rows: pd.DataFrame) -> Iterator[Problem]:
    yield from problems_at(
        rows[rows["end"] < rows["start"]], "end", "The week ends before it starts. Correct a date."
    )


def _lengths(rows: pd.DataFrame) -> Iterator[Problem]:
    yield from problems_at(
        rows[(rows["mean_cm"] < rows["min_cm"]) | (rows["mean_cm"] > rows["max_cm"])],
        "mean_cm",
        "The mean of {mean_cm:g} cm is outside the range given. Correct the mean or the range.",
    )
    yield from problems_at(
        rows[rows["sampled"] > rows["fish"]],
        "sampled",
        "More fish were measured ({sampled:g}) than the class holds ({fish:g}). Correct one.",
    )
    unsized = rows[rows["fish"].isna()]
    yield from problems_at(
        unsized[unsized.duplicated(["site", "species", "adipose", "sex"])],
        "fish",
        "Only one size class of a sex can take the rest of the return. Enter the fish in this one.",
    )


def _ages(rows: pd.DataFrame) -> Iterator[Problem]:
    yield from problems_at(
        rows[~rows["age"].str.fullmatch(r"(\d\d?([.,]\d)?)?")].drop_duplicates("age"),
        "age",
        "'{age}' is not an age such as 4 or 1.2. Correct it, or list it under missing.",
    )


WEIR_ADULTS = TableSpec(
    "weir_adults",
    "Adults and jacks at a weir, ladder or counter: a row for each fish, group of like fish or "
    "day. A date and a count are enough.",
    (
        ONE_SITE,
        ONE_SPECIES,
        DATE,
        SEX_SEEN,
        ADIPOSE_SEEN,
        Column(
            "tag",
            "word",
            "The kind of tag detected, not its number: cwt (coded-wire), pit, both or none. Blank "
            "if the fish was not scanned, unless only tags are written.",
            required=False,
            choices=("none", "cwt", "pit", "both"),
        ),
        Column(
            "disposition",
            "word",
            "What became of the fish; not needed if all passed. At a site with an adult_resample, "
            "every fish released upstream is taken to have been marked.",
            required=False,
            choices=DISPOSITIONS,
            synonyms=(("passed", PASSED), ("passed upstream", PASSED), ("mortality", "died")),
        ),
        Column("detail", "name", "Your own wording for the disposition.", required=False),
        STOCK,
        LENGTH,
        replace(
            DAILY_COUNT,
            kind="integer",
            help=f"{DAILY_COUNT.help} A day's net count can be below 0.",
        ),
        AGE,
        Column(
            "direction",
            "word",
            "At a counter: fish moving downstream are subtracted. Leave kelts out.",
            required=False,
            choices=("upstream", "downstream"),
            aliases=("passage_direction",),
            synonyms=(("up", "upstream"), ("down", "downstream")),
        ),
        HOURS_COUNTED,
        ESTIMATED,
    ),
    checks=(_ages,),
)

ADULT_SAMPLES = TableSpec(
    "adult_samples",
    "Some of the fish in weir_adults, examined for what that table does not record: a row for "
    "each fish or group of like fish.",
    (ONE_SITE, ONE_SPECIES, DATE, SEX_SEEN, ADIPOSE_SEEN, AGE, STOCK, LENGTH, COUNT),
    checks=(_ages,),
)

WEIR_WEEKS = TableSpec(
    "weir_weeks",
    "Adults at a weir summed by week, for a season whose weir_adults has no dates.",
    (
        SITE,
        SPECIES,
        Column("start", "date", "The week's first day."),
        Column("end", "date", "The week's last day."),
        SEX,
        Column("stock", "word", "Needed only in a week that two runs share.", required=False),
        Column("count", "count", "Fish of that sex in the week."),
    ),
    key=("site", "species", "start", "sex", "stock"),
    checks=(_ends_after_start,),
    summary=True,
)

ADULT_RESAMPLE = TableSpec(
    "adult_resample",
    "Fish examined above a weir for the mark given at it: a row for each fish or carcass, or for "
    "each group of like fish.",
    (
        ONE_SITE,
        ONE_SPECIES,
        DATE,
        Column("location", "name", "Where or how they were found.", required=False),
        SEX_SEEN,
        ADIPOSE_SEEN,
        Column("recaptured", "yesno", "Yes if the fish bore the mark given at the weir."),
        COUNT,
    ),
)

SCALE_ORIGIN = TableSpec(
    "scale_origin",
    "Origin read from the scales of unclipped fish at a full weir.",
    (
        SITE,
        SPECIES,
        SEX,
        Column(
            "origin",
            "word",
            "What the scale showed.",
            choices=("natural", "hatchery", "unreadable"),
            synonyms=(("wild", "natural"),),
        ),
        COUNT,
    ),
)

ADULT_LENGTHS = TableSpec(
    "adult_lengths",
    "Fork lengths at a weir summed up by sex, and by size class if classes were sampled at "
    "different rates. Used in place of the lengths in weir_adults.",
    (
        SITE,
        SPECIES,
        ADIPOSE,
        SEX,
        Column("size_class", "name", "Such as 'under 35 cm'.", required=False),
        Column("mean_cm", "number", "Mean fork length.", minimum=1),
        Column("sd_cm", "number", "Its standard deviation.", required=False, minimum=0),
        Column("min_cm", "number", "The shortest fish.", required=False, minimum=0),
        Column("max_cm", "number", "The longest fish.", required=False, minimum=0),
        Column("sampled", "count", "Fish measured.", required=False, minimum=1),
        Column(
            "fish",
            "count",
            "Fish in the class. Blank for the rest of the return of that sex.",
            required=False,
        ),
    ),
    key=("site", "species", "adipose", "sex", "size_class"),
    checks=(_lengths,),
    summary=True,
)

TABLES = (WEIR_ADULTS, ADULT_SAMPLES, WEIR_WEEKS, ADULT_RESAMPLE, SCALE_ORIGIN, ADULT_LENGTHS)
