"""A two-sample mark-recapture study: as totals, as a row for each fish, or as a matrix."""

from collections.abc import Iterator

import pandas as pd

from reportkit.problems import Problem
from reportkit.records.matrix import COLUMN_NAMES, MARKS, NOT_RECOVERED, ROW_NAMES, UNMARKED
from reportkit.records.schema import SITE, SPECIES, Column, TableSpec, problems_at
from reportkit.records.tables.forecasts.basins import no_more

DOUBLE_TAGS = ["both_tags", "first_tag_only", "second_tag_only"]
_UNKNOWN = ("u", "unk", "unknown", "undetermined", "unsexed", "not recorded", "nr", "na", "n/a")
_NO_TAG = ("none", "no tag", "untagged", "unmarked", "no", "n", "na", "n/a", "0")

GROUP = Column(
    "group",
    "word",
    "The sex, size or other class to estimate separately. Blank means not determined.",
    required=False,
    aliases=("class", "sex"),
    synonyms=(("m", "male"), ("f", "female"), ("j", "jack"), *((word, "") for word in _UNKNOWN)),
)
DATE = Column("date", "date", "The day the fish was handled.", required=False)
STRATUM = Column(
    "stratum", "name", "The period or place. By default, the date's week.", required=False
)
COUNT = Column("count", "count", "How many fish the row stands for.", required=False, default=1)


def _tag(name: str, help: str, *aliases: str) -> Column:
    synonyms = tuple((word, "") for word in _NO_TAG)
    return Column(name, "text", help, required=False, aliases=aliases, synonyms=synonyms)


def tag_key(tags: pd.Series) -> pd.Series:
    """Tag numbers in one form, whatever a spreadsheet did to their case, spaces and zeros."""
    plain = tags.str.upper().str.replace(r"\s", "", regex=True)
    return plain.str.replace(r"^0*(\d+?)(\.0)?$", r"\1", regex=True)


def _not_a_total(rows: pd.DataFrame) -> Iterator[Problem]:
    summed = rows["group"].isin(["total", "all"])
    yield from problems_at(
        rows[summed & rows["site"].isin(rows["site"][~summed])].head(3),
        "group",
        "'{group}' looks like the sum of the other classes, so its fish would count twice. Delete "
        "the row.",
    )


def _totals(rows: pd.DataFrame) -> Iterator[Problem]:
    yield from no_more(
        rows, ("recaptures", "marks"), ("recaptures", "examined"), ("double_tagged", "marks")
    )
    given = rows[DOUBLE_TAGS].notna()
    yield from problems_at(
        rows[(given.any(axis=1) | (rows["double_tagged"] > 0)) & ~given.all(axis=1)],
        "both_tags",
        f"Fill in all of {', '.join(DOUBLE_TAGS)}, or none.",
    )
    yield from problems_at(
        rows[rows[DOUBLE_TAGS].sum(axis=1) > rows[["recaptures", "double_tagged"]].min(axis=1)],
        "both_tags",
        "More double-tagged fish were recovered than were recaptured or released. Correct a count.",
    )


def _fish(rows: pd.DataFrame) -> Iterator[Problem]:
    yield from problems_at(
        rows[((rows["tag"] != "") | (rows["second_tag"] != "")) & (rows["count"] != 1)],
        "count",
        "A tag number belongs to one fish, but the count is {count}. Give each tag its own row.",
    )
    for column in ("tag", "second_tag"):
        yield from problems_at(
            rows[rows[column].str.fullmatch(r"\d\.\d+[eE]\+\d+")],
            column,
            "A spreadsheet has rounded this tag number. Format the column as text and enter it "
            "again.",
        )


def _cells(rows: pd.DataFrame) -> Iterator[Problem]:
    yield from problems_at(
        rows[
            (rows["release"] == UNMARKED)
            & rows["recovery"].isin([NOT_RECOVERED, MARKS])
            & (rows["count"] > 0)
        ],
        "count",
        "Unmarked fish belong under a recovery stratum, not under '{recovery}'. Enter 0.",
    )


MARK_TOTALS = TableSpec(
    "mark_totals",
    "A mark-recapture study as three totals: a row for each site, or for each class.",
    (
        SITE,
        SPECIES,
        GROUP,
        Column("marks", "count", "Fish marked and released.", aliases=("marked",)),
        Column("examined", "count", "Fish examined for marks, recaptures included."),
        Column("recaptures", "count", "Marked fish among them."),
        Column(
            "double_tagged", "count", "Marked fish given two tags. Default: all.", required=False
        ),
        Column("both_tags", "count", "Double-tagged fish recovered with both.", required=False),
        Column(
            "first_tag_only",
            "number",
            "Those with only the first. If the two cannot be told apart, half of those with one.",
            required=False,
            minimum=0,
        ),
        Column(
            "second_tag_only", "number", "Those with only the second.", required=False, minimum=0
        ),
    ),
    checks=(_totals, _not_a_total),
)

MARKED_FISH = TableSpec(
    "marked_fish",
    "The first sample of a mark-recapture study: a row for each fish, or batch, marked and "
    "released.",
    (
        SITE,
        SPECIES,
        DATE,
        STRATUM,
        GROUP,
        _tag("tag", "The tag's number; blank for a batch mark.", "tag_number", "tag_id"),
        _tag("second_tag", "The number of a second tag, which may be the same."),
        COUNT,
    ),
    checks=(_fish, _not_a_total),
)

EXAMINED_FISH = TableSpec(
    "examined_fish",
    "The second sample: a row for each fish, or batch, examined for marks, whether marked or not.",
    (
        SITE,
        SPECIES,
        DATE,
        STRATUM,
        GROUP,
        _tag("tag", "The first tag's number; blank if the fish had none.", "tag_number", "tag_id"),
        _tag("second_tag", "The second tag's number; blank if the fish had none."),
        Column(
            "recaptured",
            "yesno",
            "Yes for a marked fish with no tag number: a batch mark, or a tag lost or not read.",
            required=False,
            aliases=("marked",),
        ),
        COUNT,
    ),
    checks=(_fish, _not_a_total),
)

MARK_MATRIX = TableSpec(
    "mark_matrix",
    "Recaptures by release and recovery stratum: a row for each cell, or the matrix itself with a "
    f"row '{UNMARKED}' and a column '{MARKS}' or '{NOT_RECOVERED}'.",
    (
        SITE,
        SPECIES,
        GROUP,
        Column(
            "release",
            "text",
            f"The release stratum, or {UNMARKED}.",
            synonyms=tuple(ROW_NAMES.items()),
        ),
        Column(
            "recovery",
            "text",
            f"The recovery stratum, or {NOT_RECOVERED}, or {MARKS} for all that were released.",
            synonyms=tuple(COLUMN_NAMES.items()),
        ),
        Column("count", "count", "The number of fish."),
        Column(
            "release_order",
            "integer",
            "The stratum's place, if its name does not sort.",
            required=False,
        ),
        Column("recovery_order", "integer", "The same for recovery strata.", required=False),
    ),
    checks=(_cells, _not_a_total),
)

TABLES = (MARK_TOTALS, MARKED_FISH, EXAMINED_FISH, MARK_MATRIX)
