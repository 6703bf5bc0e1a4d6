"""Each season's marks, catch and recaptures: this one's from its records, others' as entered."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.large_river.hatchery_marks import good_marks
from reportkit.subjects.common import counts

SHARE_COLUMNS = {"all": "share_fished", "day": "day_share_fished", "night": "night_share_fished"}
# The column of a season's totals, by the group and quantity of its result.
RECORDED_AS = {
    ("total", "catch"): "catch",
    ("marked", "catch"): "recaptures",
    ("total", "marks"): "marks",
    ("total", "released"): "hatchery",
    **{("total" if p == "all" else p, "share_fished"): name for p, name in SHARE_COLUMNS.items()},
}
_ALL_YEARS = 200
TOO_NARROW = (
    "The confidence interval reflects sampling error only, and is probably too narrow for a trap "
    "that fished part time."
)


def counted(rows: pd.DataFrame, column: str) -> Estimate:
    """A count that enters the formulas as data, and so has no interval of its own."""
    return counts.counted(rows, column, exact=False)


def marks_of(releases: pd.DataFrame, settings: Any) -> Estimate:
    marks = counted(releases, "marks")
    if settings.correct_bad_clips and settings.bad_clips:
        return good_marks(marks, releases["clip_only"].sum(), settings.bad_clips)
    return marks


def season_totals(chapter: Chapter, releases: pd.DataFrame, catch: pd.DataFrame) -> pd.DataFrame:
    """A row for each season, this one last: `hatchery`, `marks`, `catch` and `recaptures`."""
    site = releases["site"].iloc[0]
    entered = chapter.read("mark_seasons", site=site, optional=True)
    entered = entered.rename(columns={"hatchery_released": "hatchery"})
    if len(catch):
        recaptured = catch[catch["marked"] & (catch["count"] > 0) & ~catch["unchecked"]]
        now = {
            "catch": counted(catch, "count"),
            "recaptures": _recaptures(catch),
            "unchecked": catch["count"][catch["unchecked"]].sum(),
            "first_recapture": recaptured["time"].min(),
            "last_recapture": recaptured["time"].max(),
            "row_id": catch["row_id"].to_numpy(),
            "recapture_rows": recaptured["row_id"].to_numpy(),
        }
    else:
        row = entered[entered["year"] == chapter.season]
        now = row.iloc[0].to_dict() | {name: counted(row, name) for name in ("catch", "recaptures")}
        now |= {"recapture_rows": now["row_id"], "unchecked": 0}
    now |= {"site": site, "year": chapter.season, "hatchery": counted(releases, "released")}
    now["marks"] = marks_of(releases, chapter.settings)
    by_year = {row["year"]: row for row in entered.to_dict("records")} | _calculated(chapter, site)
    earlier = [by_year[year] for year in sorted(by_year) if year < chapter.season]
    columns = [*entered.columns, "recapture_rows", "unchecked"]
    return pd.DataFrame([*earlier, now], columns=columns).assign(species=chapter.settings.species)


def _calculated(chapter: Chapter, site: str) -> dict[int, dict[str, Any]]:
    """The totals of the seasons since `first_season`. The average efficiency rests on them all."""
    results = chapter.earlier(site=site, back=_ALL_YEARS)
    seasons: dict[int, dict[str, Any]] = {}
    for row in results.itertuples():
        if column := RECORDED_AS.get((row.group, row.quantity)):
            seasons.setdefault(row.year, {"site": site, "year": row.year})[column] = row.estimate
    return seasons


def earlier_estimates(seasons: pd.DataFrame) -> pd.DataFrame:
    """The wild fish of the earlier seasons, as `years.series` takes them."""
    earlier = seasons.iloc[:-1][["year", "site", "species", "wild"]]
    return earlier.rename(columns={"wild": "estimate"}).assign(group="wild", quantity="abundance")


def _recaptures(catch: pd.DataFrame) -> Estimate:
    """Only those allocated from fish that were not checked have a variance."""
    marked = counted(catch[catch["marked"]], "count")
    return marked.replace(variance=catch["marked_variance"].sum() or None)


def this_season(seasons: pd.DataFrame) -> pd.Series:
    """This season's row, from which the alternative estimates start."""
    now = seasons.iloc[-1].copy()
    # That caution is about one interval, so it must not pass to another that is made from it.
    for name in ("total", "wild"):
        flags = tuple(flag for flag in now[name].flags if flag != TOO_NARROW)
        now[name] = replace(now[name], flags=flags)
    return now


def bad_clip_cases(chapter: Chapter, releases: pd.DataFrame) -> pd.DataFrame:
    """The marks released, on a row that ignores bad clips and on one that allows for them."""
    cases = pd.DataFrame(
        {
            "case": ["ignoring", "allowing for"],
            "released": np.full(2, releases["marks"].sum()),
            "clip_only": np.full(2, releases["clip_only"].sum()),
            "bad_share": [0, chapter.settings.bad_clips],
        }
    )
    return cases if chapter.settings.bad_clips else cases.iloc[:0]


def part_time_estimates(now: pd.Series, total: Estimate) -> pd.DataFrame:
    """One row for the `total` with its interval between dates, or none if it has no value."""
    table = pd.DataFrame([{"total": total, "hatchery": now.hatchery, "row_id": now.row_id}])
    return table if total.value is not None else table.iloc[:0]


def mortality_cases(chapter: Chapter, now: pd.Series) -> pd.DataFrame:
    """A row for each assumed `mortality` above the trap, or none without a wild estimate."""
    assumed = sorted(set(chapter.settings.mortalities)) if now.wild.value is not None else []
    return pd.DataFrame({"mortality": assumed}, dtype=float)
