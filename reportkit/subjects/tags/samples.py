"""The two samples of a mark-recapture study in one shape, whichever table they came from."""

from typing import Any

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.rows import natural_key
from reportkit.estimators.weeks import statistical_week
from reportkit.records.matrix import MARKS, NOT_RECOVERED, UNMARKED
from reportkit.records.tables.tags.mark_recapture import DOUBLE_TAGS, tag_key

COUNTS = ["marks", "examined", "recaptures"]
SEEN_BEFORE = "a tagged fish that had been examined before"
# With what a row holds where its table does not say. `unnumbered` recaptures had no tag number.
_COLUMNS: dict[str, Any] = {
    "site": "", "group": "", "release": "", "recovery": "",
    **dict.fromkeys([*COUNTS, "double_tagged", *DOUBLE_TAGS, "unnumbered"], 0.0),
    "release_order": 0.0, "recovery_order": 0.0, "left_out": "", "row_id": -1,
}  # fmt: skip


def read_samples(chapter: Chapter) -> pd.DataFrame:
    """A row for each record, with its site, class, strata, marks, fish examined and recaptures."""
    parts = [_from_totals(chapter), _from_matrix(chapter), *_from_fish(chapter)]
    parts = [part.reindex(columns=list(_COLUMNS)).astype(object).fillna(_COLUMNS) for part in parts]
    kinds = {name: type(blank) for name, blank in _COLUMNS.items()}
    return pd.concat(parts, ignore_index=True).astype(kinds)


def _from_totals(chapter: Chapter) -> pd.DataFrame:
    rows = chapter.read("mark_totals", optional=True)
    everyone = rows["marks"].where(rows["both_tags"].notna())
    return rows.assign(double_tagged=rows["double_tagged"].fillna(everyone))


def _from_matrix(chapter: Chapter) -> pd.DataFrame:
    rows = chapter.read("mark_matrix", optional=True)
    marked, seen = rows["release"] != UNMARKED, ~rows["recovery"].isin([NOT_RECOVERED, MARKS])
    stated = rows["recovery"] == MARKS
    summed = ~stated.groupby([rows["site"], rows["group"], rows["release"]]).transform("any")
    return rows.assign(
        marks=rows["count"].where(marked & (stated | summed)),
        examined=rows["count"].where(seen),
        recaptures=rows["count"].where(marked & seen),
        release=rows["release"].where(marked),
        recovery=rows["recovery"].where(seen),
    )


def _from_fish(chapter: Chapter) -> list[pd.DataFrame]:
    marked, examined = (_with_strata(chapter, name) for name in ("marked_fish", "examined_fish"))
    if marked.empty:
        return []
    fish = _matched(chapter, marked, examined)
    origin = marked.reindex(fish).set_axis(examined.index)
    if len(early := examined[examined["date"] < origin["date"]]):
        chapter.refuse(
            early, "date", "The fish was recovered before it was tagged. Correct a date or the tag."
        )
    again = fish.notna() & fish.loc[examined.sort_values("date", kind="stable").index].duplicated()
    if again.any():
        chapter.warn(
            f"{again.sum()} repeat recoveries of a tag are left out. If unmarked fish could also "
            "be "
            "examined twice, the estimate is too high."
        )
    known = fish.notna() & ~again
    differs = (
        known
        & (origin["group"] != "")
        & (examined["group"] != "")
        & (origin["group"] != examined["group"])
    )
    if differs.any() and chapter.settings.by_class:
        chapter.warn(
            f"{differs.sum()} recaptures were given another class at marking, which is the one "
            "used."
        )
    group = origin["group"].where(origin["group"] != "").fillna(examined["group"])
    marked.loc[fish[known].astype(int), "group"] = group[known].to_numpy()

    first, second = examined["tag"] != "", examined["second_tag"] != ""
    doubled = known & (origin["tag"] != "") & (origin["second_tag"] != "")
    # A lone tag is the second if it has that number, in whichever column it was written.
    lone = examined["tag"].where(first, examined["second_tag"])
    kept_second = (lone == origin["second_tag"]) & (
        second | (origin["tag"] != origin["second_tag"])
    )
    unnumbered = examined["count"].where(examined["recaptured"] & fish.isna(), 0)
    numbered = examined["site"].isin(marked["site"][marked["tag"] != ""])
    return [
        marked.assign(
            marks=marked["count"],
            release=marked["stratum"],
            release_order=marked["order"],
            double_tagged=(marked["tag"] != "") & (marked["second_tag"] != ""),
        ),
        examined.assign(
            group=group,
            examined=examined["count"],
            recaptures=unnumbered + fish.notna(),
            unnumbered=unnumbered.where(numbered, 0),
            release=origin["stratum"],
            release_order=origin["order"],
            recovery=examined["stratum"],
            recovery_order=examined["order"],
            both_tags=doubled & first & second,
            first_tag_only=doubled & (first != second) & ~kept_second,
            second_tag_only=doubled & (first != second) & kept_second,
            left_out=again.map({True: SEEN_BEFORE, False: ""}),
        ),
    ]


def _with_strata(chapter: Chapter, table: str) -> pd.DataFrame:
    """The table with a stratum, the day that orders it, and tag numbers that can be matched."""
    rows = chapter.read(table, optional=True).reset_index(drop=True)
    starts = chapter.settings.week_starts
    weeks = {
        day: str(statistical_week(day, starts).number) for day in rows["date"].dropna().unique()
    }
    stratum = rows["stratum"].where(rows["stratum"] != "", rows["date"].map(weeks)).fillna("")
    days = (rows["date"] - rows["date"].min()).dt.days.astype(float)
    return rows.assign(
        stratum=stratum,
        order=days.groupby([rows["site"], stratum]).transform("mean"),
        tag=tag_key(rows["tag"]),
        second_tag=tag_key(rows["second_tag"]),
    )


def _matched(chapter: Chapter, marked: pd.DataFrame, examined: pd.DataFrame) -> pd.Series:
    """For each fish examined, its row among those marked, or NaN if it had no tag."""
    rows = {
        (site, tag): at
        for column in ("tag", "second_tag")
        for at, site, tag in zip(marked.index, marked["site"], marked[column], strict=True)
        if tag
    }
    found = []
    for column in ("tag", "second_tag"):
        keys = zip(examined["site"], examined[column], strict=True)
        found.append(pd.Series([rows.get(key) for key in keys], examined.index, dtype=float))
        if len(lost := examined[(examined[column] != "") & found[-1].isna()]):
            message = (
                "No fish in marked_fish has this tag. Correct it. If it was misread, clear it and "
                "put yes under recaptured; if it is from another study, just clear it."
            )
            chapter.refuse(lost, column, message)
    first, second = found
    if len(mixed := examined[(first - second).abs() > 0]):
        chapter.refuse(
            mixed, "second_tag", "These two tags were put on different fish. Correct one."
        )
    return first.fillna(second)


def strata_in_order(rows: pd.DataFrame, side: str) -> list[str]:
    """The names of the release or recovery strata, by date or stated place, and then by name."""
    places = rows[rows[side] != ""].groupby(side)[f"{side}_order"].mean().to_dict()
    return sorted(map(str, places), key=lambda name: (places[name], natural_key(name)))
