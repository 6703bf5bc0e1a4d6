"""Which released fish count as marked."""

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.records.tables.large_river.seasons import standard_mark

MARK_NAMES = {
    "clip": "Clip only",
    "clip+tag": "Clip and tag",
    "tag": "Tag only",
    "other": "Other mark",
    "none": "No mark",
}
COUNTED = {
    "any": ("clip", "clip+tag", "tag", "other"),
    "clip": ("clip", "clip+tag"),
    "tag": ("tag", "clip+tag"),
}
# What a bad clip leaves unrecognized: a tag still shows, if the crew looks for tags.
_KNOWN_BY_CLIP = {"any": ("clip",), "clip": ("clip", "clip+tag"), "tag": ()}


def _standard(marks: pd.Series) -> pd.Series:
    return marks.map({written: standard_mark(written) or "" for written in marks.unique()})


def count_marks(releases: pd.DataFrame, marks: str) -> pd.DataFrame:
    """Adds the fish of each row that are `marks`, `clipped` and known by their `clip_only`."""
    mark, fish = _standard(releases["mark"]), releases["released"]
    return releases.assign(
        mark=mark,
        marks=fish * mark.isin(COUNTED[marks]),
        clipped=fish * mark.isin(COUNTED["clip"]),
        clip_only=fish * mark.isin(_KNOWN_BY_CLIP[marks]),
    )


def read_releases(chapter: Chapter) -> pd.DataFrame:
    """This season's hatchery releases, with the fish of each that count as `marks`."""
    return count_marks(chapter.read("hatchery_releases"), chapter.settings.marks)


def by_release(releases: pd.DataFrame) -> pd.DataFrame:
    """A row for each date and place, and a column for each mark used."""
    fish = releases.groupby(["date", "location", "mark"])["released"].sum().unstack()
    fish = fish[[mark for mark in MARK_NAMES if mark in fish]]
    return fish.assign(all=fish.sum(axis=1)).reset_index()
