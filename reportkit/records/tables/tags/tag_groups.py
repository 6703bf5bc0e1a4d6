"""Tagged smolts, and their tags when they are found again."""

from collections.abc import Iterator

import pandas as pd

from reportkit.problems import Problem
from reportkit.records.schema import SITE, SPECIES, Column, TableSpec, problems_at

TAG = Column(
    "tag", "word", "Coded-wire (cwt) or pit.", required=False, default="cwt", choices=("cwt", "pit")
)
TAG_CODE = Column("tag_code", "text", "The coded-wire tag code.", required=False)


def _groups(rows: pd.DataFrame) -> Iterator[Problem]:
    yield from problems_at(
        rows[rows["release_year"] < rows["brood_year"]],
        "release_year",
        "The release year is before the brood year. Correct one of them.",
    )
    for column in ("returned_adults", "returned_jacks"):
        yield from problems_at(
            rows[rows[column] > rows["tagged"]],
            column,
            "More tags returned than the {tagged:g} released. Correct one of them.",
        )
    for column in ("retention", "tagging_survival"):
        yield from problems_at(
            rows[rows[column] == 0], column, "The share must be above 0. Leave it blank for 100%."
        )
    coded = rows[rows["tag_code"] != ""]
    yield from problems_at(
        coded[coded.duplicated(["site", "species", "tag_code"])],
        "tag_code",
        "Tag code {tag_code} is in an earlier row. Give each code one row.",
    )


def _recoveries(rows: pd.DataFrame) -> Iterator[Problem]:
    yield from problems_at(
        rows[(rows["tag_code"] == "") & rows["brood_year"].isna()],
        "tag_code",
        "The row cannot be matched to a tag group. Give its tag code or its brood year.",
    )
    yield from problems_at(
        rows[(rows["tag_code"] == "") & rows["count"].isna() & rows["estimated"].isna()],
        "estimated",
        "The row has no number. Enter the tags read in count, or their expansion in estimated.",
    )
    yield from problems_at(
        rows[(rows["count"] == 0) & (rows["estimated"] > 0)],
        "count",
        "No tags cannot expand to {estimated:g} fish. Correct the count, or leave it blank.",
    )


TAG_GROUPS = TableSpec(
    "tag_groups",
    "Releases of tagged smolts: a row for each tag code, or for each year's release.",
    (
        SITE,
        SPECIES,
        Column("brood_year", "integer", "The year their parents spawned."),
        Column("release_year", "integer", "The year they were tagged and went to sea."),
        TAG,
        TAG_CODE,
        Column("tagged", "count", "Smolts tagged and released."),
        Column("untagged", "count", "Smolts that left without a tag.", required=False),
        Column(
            "retention",
            "proportion",
            "The share that keep the tag.",
            required=False,
            default=1,
            aliases=("tag_retention",),
        ),
        Column(
            "tagging_survival",
            "proportion",
            "The share that survive trapping and tagging.",
            required=False,
            default=1,
        ),
        Column(
            "returned_adults",
            "count",
            "Tags of this group seen in adults at the weir, if they were told apart from other "
            "tags. Blank counts every unclipped adult with this kind of tag.",
            required=False,
        ),
        Column("returned_jacks", "count", "The same for jacks, a year earlier.", required=False),
    ),
    key=("site", "species", "brood_year", "release_year", "tag", "tag_code"),
    checks=(_groups,),
    lasting=True,
)

TAG_RECOVERIES = TableSpec(
    "tag_recoveries",
    "Tags of a tag group in fisheries and escapement: a row for each recovery, or for a total.",
    (
        Column("site", "name", "Where the fish were tagged."),
        SPECIES,
        TAG,
        TAG_CODE,
        Column("brood_year", "integer", "Needed where there is no tag code.", required=False),
        Column("run_year", "integer", "The year of the recovery.", required=False),
        Column("fishery", "name", "The fishery, hatchery or spawning ground."),
        Column("fate", "word", "Harvest or escapement.", choices=("harvest", "escapement")),
        Column(
            "count",
            "count",
            "Tags read. Blank means one in a row with a tag code, and otherwise not known.",
            required=False,
        ),
        Column(
            "estimated",
            "number",
            "The tagged fish they stand for, expanded for sampling. Blank means not expanded.",
            required=False,
            minimum=0,
            aliases=("estimated_number", "number_cwt_estimated"),
        ),
    ),
    checks=(_recoveries,),
    lasting=True,
)

TAGS_READ = TableSpec(
    "tags_read",
    "Coded-wire tags read from local samples, of any origin. They show where fish came from, and "
    "are not expanded.",
    (
        Column("site", "name", "The creek at or near which they were sampled."),
        SPECIES,
        Column("sample", "name", "Such as the weir, a stream survey or a terminal fishery."),
        Column(
            "fate",
            "word",
            "Whether the sample is of harvest or of escapement.",
            choices=("harvest", "escapement"),
        ),
        Column("tag_code", "text", "The code read."),
        Column("origin", "name", "Where that code was released."),
        Column("age_class", "word", "Adult or jack.", required=False, choices=("adult", "jack")),
        Column("count", "count", "Tags with that code."),
    ),
)

TABLES = (TAG_GROUPS, TAG_RECOVERIES, TAGS_READ)
