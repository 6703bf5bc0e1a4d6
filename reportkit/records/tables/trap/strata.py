"""A trap season that has already been summed: by stratum, by week, or for the season."""

from collections.abc import Iterator

import pandas as pd

from reportkit.problems import Problem
from reportkit.records.schema import SITE, SPECIES, Column, TableSpec, problems_at


def _ends_after_start(rows: pd.DataFrame) -> Iterator[Problem]:
    yield from problems_at(
        rows[rows["end"] < rows["start"]], "end", "The end is before the start. Correct one."
    )


def _no_overlap(rows: pd.DataFrame) -> Iterator[Problem]:
    dated = rows[rows["end"] >= rows["start"]].sort_values(["start", "end"])
    season = [dated["site"], dated["species"]]
    latest = dated["end"].groupby(season).cummax().groupby(season).shift()
    # One stratum may open on the day that the last closed: the change is then within that day.
    yield from problems_at(
        dated[dated["start"] < latest],
        "start",
        "Stratum {stratum} starts before an earlier stratum ends, so its fish could be counted "
        "twice. Correct the dates.",
    )


def _strata_trials(rows: pd.DataFrame) -> Iterator[Problem]:
    borrowed = rows["efficiency_from"] != ""
    lent_in_full = borrowed & rows["marks"].isna() & rows["recaptures"].isna()
    for column in ("marks", "recaptures"):
        yield from problems_at(
            rows[rows[column].isna() & ~lent_in_full],
            column,
            "The cell is blank, which is not read as zero. Enter the count. A stratum with 0 "
            "marks and 0 recaptures borrows the nearest trial.",
        )
    yield from problems_at(
        rows[rows["recaptures"] > rows["marks"]],
        "recaptures",
        "There are more recaptures ({recaptures:g}) than marks ({marks:g}). Correct one of them.",
    )
    yield from problems_at(
        rows[(rows["recaptures"] % 1 > 0) & ~borrowed],
        "recaptures",
        "{recaptures:g} is not a whole number of fish. If it was scaled from another trial, "
        "name that trial in efficiency_from.",
    )
    yield from problems_at(
        rows[rows["efficiency_scale"] == 0],
        "efficiency_scale",
        "The scale must be above 0. Leave it blank to use the efficiency as it is.",
    )


def _hours(rows: pd.DataFrame) -> Iterator[Problem]:
    span = (rows["end"] - rows["start"]).dt.total_seconds() / 3600
    yield from problems_at(
        rows[rows["hours_fished"] > rows["hours_possible"].fillna(span + 24)],
        "hours_fished",
        "{hours_fished:g} hours is more than the season held. Correct the hours or the dates.",
    )


def _summaries(rows: pd.DataFrame) -> Iterator[Problem]:
    yield from problems_at(
        rows[(rows["sampled"] > 0) & rows["mean_mm"].isna()],
        "mean_mm",
        "Fish were measured, but their mean length is blank. Enter it.",
    )
    yield from problems_at(
        rows[(rows["mean_mm"] < rows["min_mm"]) | (rows["mean_mm"] > rows["max_mm"])],
        "mean_mm",
        "The mean of {mean_mm:g} mm is outside the range given. Correct the mean or the range.",
        warning=True,
    )


def _counted_once(rows: pd.DataFrame) -> Iterator[Problem]:
    periods = rows.groupby(["site", "species"])["period"].transform("size")
    yield from problems_at(
        rows[(rows["period"] == "before and after") & (periods > 1)],
        "period",
        "Another row already gives part of this migration. Keep the sum or the parts, not both.",
    )


def _curve_rises(rows: pd.DataFrame) -> Iterator[Problem]:
    ordered = rows.sort_values("date")
    falls = ordered.groupby(["site", "species", "year"], dropna=False)["passed"].diff() < 0
    yield from problems_at(
        ordered[falls],
        "passed",
        "The share falls from the date before. Give the cumulative share, and for the curves "
        "of several years add a year column.",
    )


STRATA = TableSpec(
    "strata",
    "Catch and efficiency trials at a juvenile trap, summed over each stratum of the season.",
    (
        SITE,
        SPECIES,
        Column("stratum", "name", "The stratum's name or number."),
        Column("start", "date", "Its first day."),
        Column("end", "date", "Its last day."),
        Column("catch", "count", "Unmarked fish caught for the first time."),
        Column(
            "marks",
            "count",
            "Marked fish released. With 0, the stratum borrows the nearest trial.",
            blank=True,
        ),
        Column("recaptures", "number", "Marked fish caught again.", blank=True, minimum=0),
        Column(
            "missed_catch",
            "number",
            "Fish the trap would have caught during outages.",
            required=False,
            default=0,
            minimum=0,
        ),
        Column(
            "missed_catch_variance",
            "number",
            "The variance of the missed catch.",
            required=False,
            default=0,
            minimum=0,
        ),
        Column(
            "efficiency_from",
            "text",
            "Where borrowed marks and recaptures come from. Leave those two blank and write "
            "'stratum 3', 'coho stratum 3' or 'Mill coho stratum 3' to have them looked up.",
            required=False,
        ),
        Column(
            "efficiency_scale",
            "number",
            "Multiplies the recaptures, where borrowed trials are known to run high or low.",
            required=False,
            default=1,
            minimum=0,
        ),
    ),
    key=("site", "species", "stratum"),
    checks=(_ends_after_start, _no_overlap, _strata_trials),
)

TRAP_OPERATION = TableSpec(
    "trap_operation",
    "How long a trap fished, for a season that has no trap_checks.",
    (
        SITE,
        Column("start", "datetime", "When trapping began."),
        Column("end", "datetime", "When trapping ended."),
        Column("hours_fished", "number", "Hours the trap fished.", minimum=0),
        Column(
            "hours_possible",
            "number",
            "Hours in the season; by default, from start to end.",
            required=False,
            minimum=1,
        ),
        Column("outages", "count", "The number of outages.", required=False),
    ),
    key=("site",),
    checks=(_ends_after_start, _hours),
)

OUTSIDE_TRAPPING = TableSpec(
    "outside_trapping",
    "Migrants before and after trapping, where they were estimated elsewhere.",
    (
        SITE,
        SPECIES,
        Column(
            "period",
            "word",
            "Which end of the season.",
            choices=("before", "after", "before and after"),
        ),
        Column("migrants", "number", "The estimated number of migrants.", minimum=0),
        Column("variance", "number", "Its variance, if known.", required=False, minimum=0),
    ),
    key=("site", "species", "period"),
    checks=(_counted_once,),
)

TIMING_CURVE = TableSpec(
    "timing_curve",
    "Migration timing in earlier years, used to estimate migrants before and after trapping.",
    (
        SITE,
        SPECIES,
        Column("date", "date", "A date in any year; the curve is moved to this season."),
        Column("passed", "proportion", "The share of the run that had passed by that day's end."),
        Column("year", "integer", "Tells the curves of several years apart.", required=False),
    ),
    key=("site", "species", "date"),
    checks=(_curve_rises,),
    lasting=True,
)

WEEKLY_LENGTHS = TableSpec(
    "weekly_lengths",
    "Fork lengths of migrants summed up by week, for a season that has no catch table.",
    (
        SITE,
        SPECIES,
        Column("start", "date", "The week's first day."),
        Column("end", "date", "The week's last day."),
        Column("mean_mm", "number", "Mean fork length.", blank=True, minimum=0),
        Column("sd_mm", "number", "Its standard deviation.", required=False, minimum=0),
        Column("min_mm", "number", "The shortest fish.", required=False, minimum=0),
        Column("max_mm", "number", "The longest fish.", required=False, minimum=0),
        Column("sampled", "count", "Fish measured.", blank=True),
        Column(
            "caught",
            "number",
            "Fish caught, which weights the week in the season's mean.",
            required=False,
            minimum=0,
        ),
        Column(
            "sample_rate",
            "proportion",
            "The share of the catch measured, in place of caught.",
            required=False,
        ),
    ),
    key=("site", "species", "start"),
    checks=(_ends_after_start, _summaries),
)

TABLES = (STRATA, TRAP_OPERATION, OUTSIDE_TRAPPING, TIMING_CURVE, WEEKLY_LENGTHS)
