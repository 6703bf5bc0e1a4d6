"""Adults at a weir, divided into runs by their stock or the date on which they arrived."""

from collections.abc import Mapping
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.estimators.combine import total
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.weeks import statistical_week
from reportkit.estimators.weirs.passage import MINIMUM, Days
from reportkit.subjects.common.counts import by_site
from reportkit.subjects.weirs.days import describe
from reportkit.subjects.weirs.fish import counts_of, group, line_for, operation_of


def run_by_date(days: pd.Series, starts: Mapping[str, date]) -> pd.Series:
    """The run that had most lately begun on each day; "" before the first, or with no date."""
    runs = pd.Series("", index=days.index, dtype=str)
    for name, start in sorted(starts.items(), key=lambda run: run[1]):
        runs[days >= pd.Timestamp(start)] = name
    return runs


def with_runs(rows: pd.DataFrame, starts: Mapping[str, date]) -> pd.DataFrame:
    """Add the column `run`: the row's own stock, else that of its dates; "" if neither says."""
    first, last = ("date", "date") if "date" in rows else ("start", "end")
    opens, closes = run_by_date(rows[first], starts), run_by_date(rows[last], starts)
    by_date = opens.where(opens == closes, "")
    return rows.assign(run=rows["stock"].where(rows["stock"] != "", by_date))


def adults_by_run(chapter: Chapter, fish: pd.DataFrame, starts: Mapping[str, date]) -> pd.DataFrame:
    """A row for each site and run: the fish counted, what became of them, and the days counted."""
    runs = sorted(starts, key=starts.__getitem__) or sorted(
        set(fish["run"][fish["count"] != 0]) - {""}
    )
    lines = []
    for site, rows in by_site(chapter, fish).items():
        periods = operation_of(chapter, rows)
        whole = line_for(chapter, site, "", rows, periods)
        if not runs:
            lines.append(whole)
        for run in runs:
            lines.append(_one_run(whole, run, starts))
    return pd.DataFrame(lines)


def _one_run(whole: dict[str, Any], run: str, starts: Mapping[str, date]) -> dict[str, Any]:
    """A run is counted on the site's days: all of them, or its own if dates alone tell it."""
    line = {**whole, "run": run, "group": group("total", run=run)}
    samples = with_runs(whole["samples"], starts)
    line["samples"] = samples[samples["run"] == run]
    for name in ("fish", "removals"):
        line[name] = whole[name][whole[name]["run"] == run]
    fish, days = line["fish"], whole["days"]
    line |= counts_of(fish, line["removals"])
    arrived = fish[fish["disposition"] != "found below"]
    counts = arrived.groupby("date")["count"].sum().reindex(days.dates, fill_value=0)
    own = np.ones(len(days.dates), dtype=bool)
    if starts and not (whole["fish"]["stock"] != "").any():
        named = run_by_date(days.dates.to_series(), starts).replace(
            "", min(starts, key=starts.__getitem__)
        )
        own = (named == run).to_numpy()
    entered = None
    if days.entered is not None:
        rows = whole["row_id"][0]
        estimates = rows[rows["estimated"] & (rows["run"] == run)].groupby("date")["count"].sum()
        entered = (days.entered * 0 + estimates.reindex(days.dates, fill_value=0).to_numpy())[own]
    # Earlier years' timing is of all runs together, so it cannot serve one of them.
    days = Days(
        days.dates[own],
        counts.to_numpy(dtype=float)[own],
        days.counted[own],
        float(arrived["count"].sum()),
        days.dated,
        entered,
        None,
        days.cautions,
    )
    return line | describe(days) | {"row_id": [fish, whole["periods"]]}


def sum_of_runs(classes: pd.DataFrame) -> pd.DataFrame:
    """The escapement and return of each class at each site, over all of its runs."""
    lines = []
    for (site, kind), rows in classes[(classes["run"] != "") & (classes["fin"] == "all")].groupby(
        ["site", "kind"], sort=False
    ):
        line = {"site": site, "group": kind}
        for column in ("escapement", "return"):
            line[column] = _sum(list(rows[column]))
        lines.append(line)
    return pd.DataFrame(lines, columns=["site", "group", "escapement", "return"])


def _sum(parts: list[Estimate]) -> Estimate:
    summed = total(parts)
    if any(part.method == MINIMUM for part in parts):
        return summed.replace(method=MINIMUM)
    if summed.value is None or not summed.variance:
        return summed
    # Skewed limits are combined side by side.
    below, above = (
        float(np.linalg.norm([getattr(part, side) - part.value for part in parts]))
        for side in ("low", "high")
    )
    return summed.replace(limits=(summed.value - below, summed.value + above))


def by_week(fish: pd.DataFrame, weeks: pd.DataFrame) -> pd.DataFrame:
    """Rows with the start and end of their week: the fish if all are dated, else the summary."""
    if fish["date"].isna().any():
        return weeks
    week_of = {day: statistical_week(day) for day in fish["date"].unique()}
    return fish.assign(
        start=pd.to_datetime(fish["date"].map({day: w.start for day, w in week_of.items()})),
        end=pd.to_datetime(fish["date"].map({day: w.end for day, w in week_of.items()})),
    )


def weekly_counts(chapter: Chapter, runs: pd.DataFrame) -> pd.DataFrame:
    """The fish of each run counted in each week, from their dates or from `weir_weeks`."""
    summaries = with_runs(chapter.read("weir_weeks", optional=True), chapter.settings.runs)
    parts = []
    for weir in runs.itertuples():
        given = summaries[
            (summaries["site"] == weir.site) & ((summaries["run"] == weir.run) | (weir.run == ""))
        ]
        rows = by_week(weir.fish, given) if len(weir.fish) else given
        if rows["count"].sum():
            parts.append(
                rows[["start", "end", "count", "row_id"]].assign(site=weir.site, group=weir.group)
            )
    columns = ["site", "group", "start", "end", "count", "row_id"]
    return pd.concat(parts, ignore_index=True)[columns] if parts else pd.DataFrame(columns=columns)
