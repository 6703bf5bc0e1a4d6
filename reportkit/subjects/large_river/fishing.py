"""Hours fished and fish caught, by date and time of day. A date runs from dawn to dawn."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.estimators.large_river.times_of_day import day_parts
from reportkit.records.periods import period_of
from reportkit.subjects.large_river.settings import Place, Settings

# A set that lies this much within one time of day belongs to it whole.
MOSTLY = 0.75
DAY, HOUR = pd.Timedelta(days=1), pd.Timedelta(hours=1)
COLUMNS = ["fish", "date", "time_of_day", "hours", "hours_fished", "catch", "sets", "split_sets"]
FISH = ("marked", "unmarked")


def read_periods(chapter: Chapter, catch: pd.DataFrame, releases: pd.DataFrame) -> pd.DataFrame:
    """Hours fished and catch, of marked and of unmarked fish, for each date and time of day.

    It is empty for a season that is given only as totals.
    """
    if not len(catch):
        return pd.DataFrame(columns=[*COLUMNS, "row_id"]).astype(dict.fromkeys(COLUMNS[3:], float))
    checks = chapter.read("trap_checks", site=releases["site"].iloc[0])
    first_release = releases["date"][releases["marks"] > 0].min()
    periods = sort_sets(checks, catch, first_release, chapter.settings)
    # Every rate rests on the whole season's records, which the first row cites for all.
    rows = np.union1d(checks["row_id"], catch["row_id"])
    return periods.assign(row_id=[rows, *[None] * (len(periods) - 1)])


def grid_of(periods: pd.DataFrame, column: str, fish: str = "marked") -> pd.DataFrame:
    """One column of `periods`, with a row for each date and a column for each time of day."""
    rows = periods[periods["fish"] == fish]
    times = list(rows["time_of_day"].unique())
    cells = rows[column].to_numpy().reshape(-1, len(times))
    return pd.DataFrame(cells, pd.DatetimeIndex(rows["date"].unique()), times)


def daily_catch(periods: pd.DataFrame) -> pd.DataFrame:
    """All fish caught on each date, and the marked fish among them."""
    recaptures = periods["catch"].where(periods["fish"] == "marked", 0)
    dates = periods.assign(recaptures=recaptures).groupby("date", as_index=False)
    return dates[["catch", "recaptures"]].sum()


def passage_hours(periods: pd.DataFrame, times: Sequence[str]) -> tuple[float, float]:
    """Hours fished, and all hours, at these times of day from the first recapture to the last."""
    marked = periods[periods["fish"] == "marked"]
    dates = marked["date"][marked["catch"] > 0]
    during = marked["date"].between(dates.min(), dates.max()) & marked["time_of_day"].isin(times)
    return float(marked["hours_fished"][during].sum()), float(marked["hours"][during].sum())


def sort_sets(
    checks: pd.DataFrame, catch: pd.DataFrame, first_release: pd.Timestamp, settings: Settings
) -> pd.DataFrame:
    """`catch` has a `marked` column. Raises ValueError where the sun does not rise and set."""
    sets = checks[checks["fished"]].reset_index(drop=True)
    dates = pd.date_range(
        sets["start"].min().normalize() - DAY, sets["end"].max().normalize() + DAY
    )
    times = settings.times
    if settings.place:
        edges = _edges(dates, settings.place, len(times))
        hours = np.diff(edges)
    else:
        edges, hours = np.array([]), np.tile([settings.hours[time] for time in times], len(dates))

    period = period_of(sets, catch)
    marked, unmarked = (
        np.bincount(period[rows], catch["count"][rows], len(sets))
        for rows in (catch["marked"].to_numpy(dtype=bool), ~catch["marked"].to_numpy(dtype=bool))
    )
    first_cell = (first_release - dates[0]).days * len(times)
    grid = np.zeros((5, len(hours)))
    for number, (cells, shares, effort) in enumerate(_pieces(sets, dates[0], edges, times)):
        # No part of a split set can hold hatchery fish before any were released.
        after = shares * (cells >= first_cell) if cells[-1] >= first_cell else shares
        grid[0, cells] += shares * effort
        grid[1, cells] += after / after.sum() * marked[number]
        grid[2, cells] += shares * unmarked[number]
        grid[3, cells[0]] += 1
        grid[4, cells[0]] += len(cells) > 1

    used = np.flatnonzero(grid[0]) // len(times)
    periods = pd.DataFrame(
        {
            "date": dates.repeat(len(times)),
            "time_of_day": np.tile(times, len(dates)),
            "hours": hours,
            "hours_fished": grid[0],
            "sets": grid[3],
            "split_sets": grid[4],
        }
    )
    kept = slice(used[0] * len(times), (used[-1] + 1) * len(times))
    both = [periods.assign(fish=fish, catch=grid[1 + at])[kept] for at, fish in enumerate(FISH)]
    return pd.concat(both, ignore_index=True)[COLUMNS]


def _edges(dates: pd.DatetimeIndex, place: Place, parts: int) -> np.ndarray:
    """When each time of day starts, and the last ends, in clock hours from the first midnight."""
    days = [day_parts(date.date(), **place.model_dump()) for date in (*dates, dates[-1] + DAY)]
    starts = [each for day in days for each in (day if parts == 4 else (day[0], day[3]))]
    hours = (pd.DatetimeIndex(starts[: len(dates) * parts + 1]) - dates[0]) / HOUR
    return np.maximum.accumulate(hours.to_numpy())


def _pieces(
    sets: pd.DataFrame, origin: pd.Timestamp, edges: np.ndarray, times: Sequence[str]
) -> Iterator[tuple[np.ndarray, np.ndarray, float]]:
    """For each set, the cells that it lies in, its share in each, and its hours of effort."""
    starts, ends = ((sets[column] - origin) / HOUR for column in ("start", "end"))
    for start, end, effort, label in zip(
        starts, ends, sets["effort"], sets["time_of_day"], strict=True
    ):
        if label:
            # The small hours belong to the date on which their night began.
            day = int(((start + end) / 2 - 12 * (label in ("dusk", "night"))) // 24)
            cells = np.array([day * len(times) + times.index(label if label in times else "day")])
            shares = np.ones(1)
        else:
            overlap = np.diff(np.clip(edges, start, end)) / (end - start)
            whole = overlap.max() >= MOSTLY
            cells = np.array([overlap.argmax()]) if whole else np.flatnonzero(overlap)
            shares = overlap[cells] / overlap[cells].sum()
        yield cells, shares, (end - start) * effort
