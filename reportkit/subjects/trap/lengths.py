"""Fork lengths by week, and ages by year, from the catch or from tables of their own."""

import numpy as np
import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.estimators.weeks import statistical_week
from reportkit.subjects.trap.season import Season
from reportkit.subjects.trap.stratify import interval_of


def weekly_lengths(chapter: Chapter, season: Season) -> pd.DataFrame:
    """The weeks in which fish were measured, with the columns of the weekly_lengths table."""
    if season.from_records and len(weeks := _from_catch(season)):
        return weeks
    rows = chapter.read("weekly_lengths", site=season.site, species=season.species, optional=True)
    rows = rows[rows["mean_mm"] > 0]
    by_rate = rows["sampled"] / rows["sample_rate"].where(rows["sample_rate"] > 0)
    return rows.assign(
        week=[str(statistical_week(d, chapter.settings.week_starts).number) for d in rows["start"]],
        caught=rows["caught"].fillna(by_rate),
    )


def _from_catch(season: Season) -> pd.DataFrame:
    fish = season.fish.assign(week=interval_of(season.fish["day"], season.intervals))
    caught = fish.groupby("week")["count"].sum()
    weeks = []
    for position, rows in fish[(fish["fork_length_mm"] > 0) & (fish["count"] > 0)].groupby("week"):
        lengths, counts = rows["fork_length_mm"].to_numpy(), rows["count"].to_numpy()
        mean, sampled = np.average(lengths, weights=counts), counts.sum()
        squares = (counts * (lengths - mean) ** 2).sum()
        dates = season.intervals[position]
        weeks.append(
            {
                "week": dates.name,
                "start": dates.start,
                "end": dates.end,
                "mean_mm": mean,
                "sd_mm": np.sqrt(squares / (sampled - 1)) if sampled > 1 else np.nan,
                "min_mm": lengths.min(),
                "max_mm": lengths.max(),
                "sampled": sampled,
                "caught": caught[position],
            }
        )
    return pd.DataFrame(weeks)


def ages_by_year(chapter: Chapter, season: Season) -> pd.DataFrame:
    """Rows of year, age and count. This season's come from the catch if the ages table has none."""
    rows = chapter.read("ages", site=season.site, species=season.species, optional=True)
    rows = rows.assign(
        year=rows["year"].fillna(chapter.season).astype(int),
        age=rows["age"].astype(int).astype(str),
    )
    if season.from_records and not (rows["year"] == chapter.season).any():
        rows = pd.concat([rows, season.fish[season.fish["age"] != ""].assign(year=chapter.season)])
    sampled = rows.groupby("year")["count"].transform("sum") > 0
    return rows.loc[sampled & (rows["year"] <= chapter.season), ["year", "age", "count", "row_id"]]
