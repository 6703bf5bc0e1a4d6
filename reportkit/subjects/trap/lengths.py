"""Fork lengths by week, and ages by year, from the catch or from tables of their own."""

import numpy as np
import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.rows import natural_key
from reportkit.estimators.season_length import season_length
from reportkit.estimators.weeks import statistical_week
from reportkit.subjects.trap.frames import Row, input_rows, rows_of, table
from reportkit.subjects.trap.intervals import interval_of
from reportkit.subjects.trap.reading import Site, TrapRecords

WEEKS = "site week start end caught sampled mean_mm sd_mm min_mm max_mm row_id"


def weekly_lengths(chapter: Chapter, records: TrapRecords) -> pd.DataFrame:
    """The catch, and the fork lengths, of each week in which fish were measured."""
    rows = []
    for site in records.sites.values():
        rows += (site.from_records and _from_catch(site)) or _entered(chapter, records, site)
    return table(rows, WEEKS)


def _entered(chapter: Chapter, records: TrapRecords, site: Site) -> list[Row]:
    frame = chapter.read("weekly_lengths", site=site.name, species=records.species, optional=True)
    rows = [row for row in rows_of(frame) if row.mean_mm > 0]
    for row in rows:
        row.site = site.name
        row.week = str(statistical_week(row.start, chapter.settings.week_starts).number)
        if pd.isna(row.caught) and row.sample_rate > 0:
            row.caught = row.sampled / row.sample_rate
    return rows


def _from_catch(site: Site) -> list[Row]:
    fish = site.measured
    rows: list[Row] = []
    if fish.empty:
        return rows
    caught = np.bincount(interval_of(site.fish["day"], site.weeks), site.fish["count"])
    week, row_id = fish["interval"].to_numpy(), fish["row_id"].to_numpy()
    length, count, weight = fish[["fork_length_mm", "count", "weight"]].to_numpy(float).T
    for at in np.unique(week):
        own, dates = week == at, site.weeks[at]
        mean, sampled = np.average(length[own], weights=weight[own]), count[own].sum()
        squares = weight[own] @ (length[own] - mean) ** 2
        lengths = length[own & (count > 0)]
        rows.append(
            Row(
                site=site.name,
                week=dates.name,
                start=dates.start,
                end=dates.end,
                caught=caught[at],
                sampled=sampled,
                mean_mm=mean,
                sd_mm=np.sqrt(squares / (sampled - 1)) if sampled > 1 else np.nan,
                min_mm=lengths.min(),
                max_mm=lengths.max(),
                row_id=row_id[own],
            )
        )
    return rows


def season_lengths(weeks: pd.DataFrame) -> pd.DataFrame:
    """Each site's mean fork length and its SD, with the weeks weighted by their catch."""
    rows = []
    for site in weeks["site"].unique():
        known = [row for row in rows_of(weeks, site) if row.caught > 0]
        mean, sd = season_length(
            means=[row.mean_mm for row in known],
            sds=np.nan_to_num([row.sd_mm for row in known]).tolist(),
            measured=[row.sampled for row in known],
            caught=[row.caught for row in known],
        )
        rows.append({"site": site, "mean_mm": mean, "sd_mm": sd})
    return table(rows, "site mean_mm sd_mm")


def count_ages(chapter: Chapter, records: TrapRecords) -> pd.DataFrame:
    """The fish of each age among those aged in each year: from `ages`, or else from the catch."""
    rows = []
    for site in records.sites.values():
        entered = chapter.read("ages", site=site.name, species=records.species, optional=True)
        aged = [
            (chapter.season if pd.isna(r.year) else int(r.year), str(int(r.age)), r.count, r.row_id)
            for r in rows_of(entered)
        ]
        selected = {"age", "brood_year"} & set(records.fish_class.wanted)
        if not (selected or any(year == chapter.season for year, *_ in aged)):
            fish = site.fish.loc[site.fish["age"] != "", ["age", "counted", "row_id"]]
            aged += [
                (chapter.season, str(age), own["counted"].sum(), own["row_id"].to_numpy())
                for age, own in (fish.groupby("age") if len(fish) else ())
            ]
        years = {y for y, _, count, _ in aged if count > 0 and y <= chapter.season}
        classes = sorted({age for year, age, *_ in aged if year in years}, key=natural_key)
        for year in sorted(years):
            sample = [each[1:] for each in aged if each[0] == year]
            about = {"site": site.name, "year": year, "aged": sum(n for _, n, _ in sample)}
            about["row_id"] = input_rows([ids for *_, ids in sample])
            rows += [
                about | {"age": age, "count": sum(n for a, n, _ in sample if a == age)}
                for age in classes
            ]
    return table(rows, "site year age count aged row_id")
