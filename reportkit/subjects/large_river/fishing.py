"""Hours fished and fish caught, by date and time of day. A date runs from dawn to dawn."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from reportkit.estimators.large_river.catch_series import RULES, CatchSeries
from reportkit.estimators.large_river.times_of_day import day_parts
from reportkit.records.periods import period_of
from reportkit.subjects.large_river.settings import Place, Settings

# A set that lies this much within one time of day belongs to it whole.
MOSTLY = 0.75
DAY, HOUR = pd.Timedelta(days=1), pd.Timedelta(hours=1)


@dataclass(frozen=True, eq=False)
class Fishing:
    """Each frame has a row for each date of the season and a column for each time of day."""

    hours: pd.DataFrame
    fished: pd.DataFrame  # hours times effort, over all traps
    catch: dict[str, pd.DataFrame]  # "marked" and "unmarked"
    sets: int
    split_sets: int

    @property
    def dates(self) -> pd.DatetimeIndex:
        return pd.DatetimeIndex(self.hours.index)

    @property
    def passage(self) -> pd.DatetimeIndex:
        """The dates from the first marked fish caught to the last."""
        caught = self.dates[self.catch["marked"].sum(axis=1) > 0]
        return pd.date_range(caught[0], caught[-1]) if len(caught) else caught

    def catch_per_hour(self, fish: str) -> CatchSeries:
        rates = self.catch[fish] / self.fished.where(self.fished > 0)
        return CatchSeries.measured({time: rates[time] for time in rates})

    def daily_catch(self) -> tuple[list[float], list[float]]:
        """All fish, and marked fish, on each date."""
        marked, unmarked = (self.catch[fish].sum(axis=1) for fish in ("marked", "unmarked"))
        return (marked + unmarked).tolist(), marked.tolist()

    def day_numbers(self, dates: pd.Series) -> list[int]:
        return sorted({(date - self.dates[0]).days for date in dates})

    def passage_hours(self, times: Sequence[str]) -> tuple[float, float]:
        """Hours fished, and hours in all, at these times of day while marked fish were passing."""
        fished, hours = (each.loc[self.passage, list(times)] for each in (self.fished, self.hours))
        return float(fished.to_numpy().sum()), float(hours.to_numpy().sum())

    def tally(self, filled: Mapping[str, CatchSeries]) -> list[dict[str, object]]:
        """For each rule used, the cells of each series that it filled, and its share of fish."""
        rows = []
        for rule in RULES:
            if any((series.rules == rule).any() for series in filled.values()):
                row: dict[str, object] = {"rule": rule.capitalize()}
                for fish, series in filled.items():
                    catch, cells = series.rates * self.hours.to_numpy(), series.rules == rule
                    row[f"{fish} cells"] = cells.sum()
                    row[f"{fish} share"] = catch[cells].sum() / catch.sum() if catch.any() else None
                rows.append(row)
        return rows


def sort_sets(
    checks: pd.DataFrame, catch: pd.DataFrame, first_release: pd.Timestamp, settings: Settings
) -> Fishing:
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
    grid = np.zeros((3, len(hours)))
    split = 0
    for number, (cells, shares, effort) in enumerate(_pieces(sets, dates[0], edges, times)):
        # No part of a split set can hold hatchery fish before any were released.
        after = shares * (cells >= first_cell) if cells[-1] >= first_cell else shares
        grid[0, cells] += shares * effort
        grid[1, cells] += after / after.sum() * marked[number]
        grid[2, cells] += shares * unmarked[number]
        split += len(cells) > 1

    used = np.flatnonzero(grid[0]) // len(times)
    frames = [
        pd.DataFrame(cells.reshape(-1, len(times)), dates, times).iloc[used[0] : used[-1] + 1]
        for cells in (hours, *grid)
    ]
    caught = {"marked": frames[2], "unmarked": frames[3]}
    return Fishing(frames[0], frames[1], caught, len(sets), split)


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
