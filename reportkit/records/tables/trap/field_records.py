"""The crew's records of a juvenile trap, and the river's flow."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from reportkit.problems import Problem
from reportkit.records.schema import NOTE, ROW, SITE, SPECIES, Column, TableSpec, problems_at

if TYPE_CHECKING:
    import pandas as pd

TRAP = Column("trap", "name", "Which trap, where a site has several.", required=False)
POSITION = Column("position", "name", "Where the trap sat in the channel.", required=False)
ORIGINS = (
    *((code, "natural") for code in ("wild", "w", "n", "nor", "natural origin", "unclipped")),
    *((code, "hatchery") for code in ("h", "hor", "hatchery origin", "clipped", "ad clipped")),
)
# What tells one class of fish from another, in the catch and in the trials.
CLASSES = ("origin", "run", "brood_year", "age", "life_stage")
LIFE_STAGE = Column(
    "life_stage", "word", "Such as fry, parr or smolt.", required=False, aliases=("stage",)
)
ORIGIN = Column(
    "origin", "word", "Natural (or wild), or hatchery.", required=False, synonyms=ORIGINS
)
AGE = Column("age", "word", "Age class, such as 0, 1 or yearling.", required=False)
RUN = Column("run", "word", "Such as fall or spring.", required=False)
BROOD_YEAR = Column(
    "brood_year", "integer", "The year in which the parents spawned.", required=False
)
# Stands for a row's whole count until the catch is screened. Access, too, writes yes as -1.
ALL = -1


def _some_of_count(name: str, help: str, *aliases: str) -> Column:
    answers = [(yes, str(ALL)) for yes in ("yes", "y", "t", "x")]
    answers += [(no, "0") for no in ("no", "n", "f")]
    help = f"{help} A number, or yes for all."
    return Column(
        name,
        "count",
        help,
        required=False,
        minimum=ALL,
        aliases=aliases,
        synonyms=tuple(answers),
        lenient=name != "marks",
    )


def _reading(name: str, help: str, *aliases: str) -> Column:
    return Column(name, "number", help, required=False, aliases=aliases, lenient=True)


def _periods_have_length(checks: pd.DataFrame) -> Iterator[Problem]:
    yield from problems_at(
        checks[checks["end"] <= checks["start"]],
        "end",
        "The period ends ({end:%Y-%m-%d %H:%M}) no later than it starts ({start:%Y-%m-%d %H:%M})."
        " Correct the date or the time.",
    )
    yield from problems_at(
        checks[checks["fished"] & (checks["effort"] == 0)],
        "effort",
        "The trap fished with an effort of 0. For an outage, put no under fished.",
    )


def _periods_do_not_overlap(checks: pd.DataFrame) -> Iterator[Problem]:
    periods = checks[checks["end"] > checks["start"]].sort_values(["start", "end"])
    for _, rows in periods.groupby(["site", "trap"]):
        latest = rows["end"].cummax()
        holder = rows[ROW].where(rows["end"] == latest).ffill()
        rows = rows.assign(until=latest.shift(), other=holder.shift())
        yield from problems_at(
            rows[rows["start"] < rows["until"]],
            "start",
            "This period overlaps that of row {other:.0f}: it starts at {start:%Y-%m-%d %H:%M}, "
            "and that one runs until {until:%Y-%m-%d %H:%M}. Correct the times, name each trap "
            "in a trap column, or set overlapping_periods: trim in report.yaml.",
        )


def _trials_are_possible(trials: pd.DataFrame) -> Iterator[Problem]:
    yield from problems_at(
        trials[trials["recaptures"] > trials["marks"]],
        "recaptures",
        "There are more recaptures ({recaptures}) than marks released ({marks}). Correct one. "
        "If these are each day's marks and recaptures, put them in those columns of the catch.",
    )


def _trials_are_not_repeated(trials: pd.DataFrame) -> Iterator[Problem]:
    release = ["site", "species", "released", "trap", "trial", *CLASSES]
    counts = [*release, "marks", "recaptures"]
    rows = trials.assign(first=trials.groupby(counts, dropna=False)[ROW].transform("first"))
    repeated = rows.duplicated(counts)
    yield from problems_at(
        rows[repeated],
        "released",
        "This trial is a duplicate of row {first}: the same release, marks and recaptures. Delete "
        "one or, if they are two releases, give each its own name in a trial column.",
    )
    rows = rows[~repeated]
    rows = rows.assign(first=rows.groupby(release, dropna=False)[ROW].transform("first"))
    yield from problems_at(
        rows[rows.duplicated(release)],
        "released",
        "This trial may be a duplicate: it was released at the same time as row {first}. Both are "
        "used. If they are two releases, give each its own name in a trial column.",
        warning=True,
    )


TRAP_CHECKS = TableSpec(
    "trap_checks",
    "A row for each fishing period of a juvenile trap. A gap between rows is an outage.",
    (
        SITE,
        Column(
            "start",
            "datetime",
            "When the trap was set, or last emptied. Without this column, the previous check.",
            required=False,
        ),
        Column(
            "end", "datetime", "When the trap was checked.", aliases=("checked", "datetime", "date")
        ),
        TRAP,
        Column("fished", "yesno", "No for an outage.", required=False, default=True),
        Column(
            "effort",
            "proportion",
            "The share of the trap that fished: 0.5 for a half cone.",
            required=False,
            default=1.0,
            synonyms=(("half", "50%"), ("1/2", "50%"), ("full", "1")),
        ),
        POSITION,
        Column(
            "time_of_day",
            "word",
            "When the period was fished. The large-river chapter works it out from the "
            "site's coordinates if blank.",
            required=False,
            choices=("dawn", "day", "dusk", "night"),
        ),
        _reading(
            "water_temperature",
            "At the check, in °C. A reading of 32 or more is taken as °F.",
            *("water_temp", "water_temp_c", "water_temp_f", "temperature"),
        ),
        _reading("turbidity", "At the check, in NTU.", "turbidity_ntu"),
        _reading("cone_rpm", "The cone's speed, in revolutions per minute.", "rpm", "cone_speed"),
        NOTE,
    ),
    checks=(_periods_have_length, _periods_do_not_overlap),
)

CATCH = TableSpec(
    "catch",
    "Fish caught for the first time: a row for each fish, or group of like fish. A fished period "
    "with no row caught none.",
    (
        SITE,
        Column(
            "time",
            "datetime",
            "When the trap was checked. The row belongs to the period with start < time <= end, "
            "or to a check that it shortly follows.",
            aliases=("datetime", "date"),
        ),
        SPECIES,
        Column("count", "count", "How many fish the row stands for."),
        TRAP,
        LIFE_STAGE,
        ORIGIN,
        AGE,
        Column(
            "mark",
            "word",
            "Hatchery mark seen: clip, tag, clip+tag, other or none.",
            required=False,
            aliases=("fin_clip", "ad_clip", "ad_clipped", "adipose_clip", "adipose_clipped"),
            synonyms=(("yes", "clip"), ("y", "clip"), ("no", "none"), ("n", "none")),
        ),
        RUN,
        BROOD_YEAR,
        # After the classes, since rows are sorted in this order and a class is traced by its spans.
        Column(
            "fork_length_mm",
            "number",
            "Fork length in mm; blank for fish that were only counted.",
            required=False,
            minimum=0,
            aliases=("fork_length",),
        ),
        Column(
            "recaptured",
            "yesno",
            "Yes for marked fish from an efficiency trial. They are left out of the catch.",
            required=False,
        ),
        Column(
            "random",
            "yesno",
            "No for fish that were picked out, and so do not stand for those only counted.",
            required=False,
            default=True,
        ),
        _some_of_count(
            "mortalities", "Those of the row's fish that died.", "morts", "mort", "dead"
        ),
        _some_of_count("tagged", "Those that the crew tagged."),
        _some_of_count("marks", "Those marked and released upstream, if there is no trials table."),
        Column(
            "recaptures",
            "count",
            "Marked fish recaptured at this check, besides the count, if there is no trials table.",
            required=False,
        ),
        Column(
            "tag_code",
            "text",
            "The fish's own tag, which joins a recapture to its release.",
            required=False,
            aliases=("pit_code", "pit_tag"),
        ),
    ),
)

TRIALS = TableSpec(
    "trials",
    "A row for each release of marked fish above the trap, to measure its efficiency. Stage, age, "
    "brood year, run and origin are those of the marked fish.",
    (
        SITE,
        SPECIES,
        Column("released", "datetime", "When the marked fish were released."),
        Column("marks", "count", "Marked fish released."),
        Column("recaptures", "count", "How many of them the trap caught."),
        Column("trial", "text", "The release's own name or number.", required=False),
        TRAP,
        POSITION,
        NOTE,
        LIFE_STAGE,
        AGE,
        BROOD_YEAR,
        RUN,
        ORIGIN,
    ),
    checks=(_trials_are_possible, _trials_are_not_repeated),
)

FLOW = TableSpec(
    "flow",
    "Daily mean discharge. A USGS RDB file is read as downloaded.",
    (
        Column("site", "name", "The trap site; blank for every site.", required=False),
        Column("date", "date", "The day.", aliases=("datetime",)),
        Column(
            "flow",
            "number",
            "Discharge in cubic feet per second; blank where the gauge gave none.",
            blank=True,
            aliases=("discharge", "flow_cfs", "discharge_cfs"),
        ),
    ),
    key=("site", "date"),
    signature=("agency_cd", "site_no", "datetime"),
)

TABLES = (TRAP_CHECKS, CATCH, TRIALS, FLOW)
