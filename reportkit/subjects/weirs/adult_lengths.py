"""Lengths of the fish at a weir, from single fish or from summaries by size class."""

from typing import Any

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.wording import capitalized
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.season_length import season_length
from reportkit.subjects.common.counts import counted, part_of
from reportkit.subjects.common.smolt_lengths import summary_of
from reportkit.subjects.weirs.fish import group, of_class


def record_lengths(chapter: Chapter, sites: pd.DataFrame) -> list[dict[str, Any]]:
    """Record the mean length of each class of adults, and give the lines of their table."""
    fish = [
        weir.samples
        if weir.fish["fork_length_cm"].isna().all() and len(weir.samples)
        else weir.fish
        for weir in sites.itertuples()
    ]
    return record_adult_lengths(
        chapter, pd.concat(fish), chapter.read("adult_lengths", optional=True)
    )


def record_adult_lengths(
    chapter: Chapter, adults: pd.DataFrame, summaries: pd.DataFrame
) -> list[dict[str, Any]]:
    """A line of the table for each site, fin clip and sex that has lengths."""
    lines = []
    for site, handled in adults.groupby("site", sort=False):
        given = summaries[summaries["site"] == site]
        if given.empty and handled["fork_length_cm"].isna().all():
            continue
        measured = handled[handled["fork_length_cm"].notna()]
        fins = ["all"] if (measured["adipose"] == "").any() else ["unclipped", "clipped"]
        kinds = (
            ["total"] if (measured["sex"] == "").any() else ["males", "females", "unsexed", "jacks"]
        )
        for fin in fins:
            for kind in kinds:
                rows = of_class(handled[handled["count"] > 0], kind, fin)
                classes = _size_classes(rows, of_class(given, kind, fin))
                if len(classes):
                    about = {"site": site, "group": group(kind, fin)}
                    line = _record(chapter, classes, rows, about)
                    lines.append({"site": site, "class": capitalized(group(kind, fin)), **line})
    return lines


def _size_classes(rows: pd.DataFrame, given: pd.DataFrame) -> pd.DataFrame:
    returned = rows["count"].sum()
    if len(given):
        classes = given.rename(columns=lambda name: name.removesuffix("_cm"))
        rest = (returned - classes["fish"].sum()).clip(0)
        return classes.assign(fish=classes["fish"].fillna(rest).clip(lower=classes["sampled"]))
    summary = summary_of(rows, "fork_length_cm")
    whole = {**summary, "fish": returned, "size_class": ""}
    return pd.DataFrame([whole] if summary["sampled"] else [])


def _record(
    chapter: Chapter, classes: pd.DataFrame, rows: pd.DataFrame, about: dict[str, Any]
) -> dict[str, Any]:
    line: dict[str, Any] = {"min": classes["min"].min(), "max": classes["max"].max()}
    source = [classes, rows] if "row_id" in classes else rows
    if classes["sampled"].isna().any() and len(classes) == 1:
        mean = Estimate.entered(classes["mean"].iloc[0])
        line |= {"sd": classes["sd"].iloc[0], "measured": None}
    else:
        deviations = classes["sd"].mask(classes["sampled"] == 1, 0)
        mean, sd = season_length(
            list(classes["mean"]), list(deviations), list(classes["sampled"]), list(classes["fish"])
        )
        line["sd"] = sd.value if classes["sampled"].sum() > 1 else None
        measured = counted(classes, "sampled")
        line["measured"] = chapter.record(measured, "measured", rows=source, **about)
        line["rates"] = [
            chapter.record(
                part_of(each.sampled, each.fish),
                "share_measured",
                site=about["site"],
                group=f"{about['group']} {each.size_class}".strip(),
                unit="proportion",
                rows=source,
            )
            for each in classes.sort_values("mean").itertuples()
        ]
    line["mean"] = chapter.record(
        mean, "mean_length", unit="cm", format=".1f", rows=source, **about
    )
    return line
