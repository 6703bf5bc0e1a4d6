"""Earlier seasons at the same weir: their timing and their daily counts."""

from typing import Any

import numpy as np
import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.wording import capitalized
from reportkit.estimators.days import date_of_day, day_of_year
from reportkit.subjects.weirs.days import TIMING_SHARES, days_of, periods_of
from reportkit.subjects.weirs.fish import prepared
from reportkit.subjects.weirs.runs import with_runs


def earlier_timing(chapter: Chapter, timing: pd.DataFrame) -> pd.DataFrame:
    """When each share of these runs had passed in each earlier year, as days of this season."""
    keys = ["site", "group", "year"]
    found = pd.concat([chapter.earlier(quantity=name) for name in TIMING_SHARES])
    found["day"] = [
        _this_season(each.value, chapter.year - year, chapter.season)
        for each, year in zip(found["estimate"], found["year"], strict=True)
    ]
    years = found.pivot(index=keys, columns="quantity", values="day")
    years = years.reindex(columns=list(TIMING_SHARES)).dropna(subset="median_day").reset_index()
    if years.empty:
        return years
    years = years.merge(timing[keys[:2]])
    sites = years["site"] if timing["site"].nunique() > 1 else [""] * len(years)
    runs = [f"{run} run" if run != "total" else "" for run in years["group"]]
    names = (", ".join(filter(None, pair)) for pair in zip(sites, runs, strict=True))
    return years.assign(panel=list(map(capitalized, names)))


def _this_season(day: float | None, years_ago: int, season: int) -> float:
    """The same calendar date, which a leap year gives another number."""
    if day is None:
        return np.nan
    return day_of_year(
        date_of_day(day, season - years_ago) + pd.DateOffset(years=years_ago), season
    )


def earlier_daily_mean(chapter: Chapter, weir: Any, stage: str) -> pd.Series | None:
    """The mean count on each date, over the earlier seasons in which that date was counted."""
    complete = chapter.earlier(quantity="median_day", site=weir.site, group=weir.group)
    years = {row.year for row in complete.itertuples() if row.estimate.value is not None}
    if len(years) < 2:
        return None
    rows = chapter.read("weir_catch" if stage == "smolt" else "weir_adults", all_seasons=True)
    rows = prepared(rows, chapter.settings.site)
    rows = rows[(rows["site"] == weir.site) & rows["season"].isin(years)]
    if stage == "smolt":
        rows = rows[rows["life_stage"] == "smolt"]
    elif weir.run:
        # Runs that only dates tell apart are drawn on their own dates, so need no dividing.
        other = ~with_runs(rows, {})["run"].isin([weir.run, ""])
        rows = rows.assign(count=rows["count"].mask(other, rows["count"] * 0))
    operation, counts = chapter.read("weir_operation", all_seasons=True), []
    for year, season in rows.groupby("season"):
        periods = periods_of(operation[operation["season"] == year], season, stage)
        days = days_of(season, periods, chapter.settings)
        dates = days.dates + pd.DateOffset(years=chapter.year - year)
        daily = pd.Series(np.where(days.counted == 1, days.counts, np.nan), dates)
        counts.append(daily[~dates.duplicated()])
    if not counts:
        return None
    table = pd.concat(counts, axis=1, sort=True).asfreq("D")
    for year, daily in enumerate(counts):
        # Outside a season that saw its whole run, no fish passed.
        table.loc[(table.index < daily.index[0]) | (table.index > daily.index[-1]), year] = 0
    return table.mean(axis=1)[weir.days.dates[0] : weir.days.dates[-1]]
