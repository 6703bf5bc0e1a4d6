"""Which days make up a season, in records that may hold many."""

from dataclasses import dataclass, field, replace
from datetime import date
from typing import Literal

import numpy as np
import pandas as pd

from reportkit.records.schema import FILE

NamedFor = Literal["start", "end"]
# Records that span more days than this, or pause for longer, are of several seasons.
LONGEST_SEASON, LONGEST_BREAK = 400, 210
_DAY = pd.Timedelta(days=1)


@dataclass(frozen=True)
class Window:
    """A season's days, from `start` up to but not including `end`, and the year it is known by.

    `undated` says that it also has the rows with neither a date nor a season. Unless it `cuts`,
    the records hold no other season, and are taken whole. `inferred` says that no one chose it.
    """

    start: pd.Timestamp
    end: pd.Timestamp
    year: int
    undated: bool = True
    cuts: bool = True
    spare: int = 0  # days at either end that are only for rows other than a trap's log and catch
    inferred: bool = field(default=False, compare=False)

    def shifted(self, years: int) -> "Window":
        if not years:
            return self
        by = pd.DateOffset(years=years)
        moved = {"start": self.start + by, "end": self.end + by, "year": self.year + years}
        return replace(self, **moved, undated=False, cuts=True)

    def widened(self) -> "Window":
        """To a whole year, so that a release or sample just outside the stated days is kept."""
        spare = max(365 - (self.end - self.start).days, 0) // 2
        return replace(
            self, start=self.start - spare * _DAY, end=self.end + spare * _DAY, spare=spare
        )

    @property
    def days(self) -> tuple[date, date]:
        """The first and last."""
        return (self.start + self.spare * _DAY).date(), (self.end - (self.spare + 1) * _DAY).date()

    def holds(self, when: pd.DataFrame) -> np.ndarray:
        """`when` has each row's `date` and, for those without one, the `year` of its season."""
        dated = (when["date"] >= self.start) & (when["date"] < self.end)
        return np.asarray(dated | (when["date"].isna() & (when["year"] == self.year)))

    def __str__(self) -> str:
        return "{} to {}".format(*self.days)


def is_several(when: pd.DataFrame) -> bool:
    """Breaks are sought within a file, since fish marked in one may be recaptured months later."""
    days = when.dropna(subset="date").drop_duplicates([FILE, "date"]).sort_values("date")
    span, breaks = days["date"].max() - days["date"].min(), days.groupby(FILE)["date"].diff()
    long = span > LONGEST_SEASON * _DAY or breaks.max() > LONGEST_BREAK * _DAY
    return bool(long or when["year"][when["date"].isna()].nunique() > 1)


def stated(first: date | None, last: date | None, season: int, dates: pd.Series) -> Window:
    """From a first or last day, or both."""
    year = pd.DateOffset(years=1)
    end = pd.Timestamp(last) + _DAY if last else pd.Timestamp(first) + year
    start = pd.Timestamp(first) if first else end - year
    return Window(start, end, _year_of(dates[(dates >= start) & (dates < end)], season))


def around(when: pd.DataFrame, season: int) -> Window:
    """The year of which one season's records are the middle."""
    dates = when["date"].dropna()
    if dates.empty:
        start, years = pd.Timestamp(season, 1, 1), when["year"].dropna()
        return Window(
            start, start + pd.DateOffset(years=1), int(years.max()) if len(years) else season
        )
    first, last = dates.min().normalize(), dates.max().normalize() + _DAY
    spare = max(365 - (last - first).days, 0)
    start = first - spare // 2 * _DAY
    return Window(start, max(last, start + pd.DateOffset(years=1)), _year_of(dates, season))


def _year_of(dates: pd.Series, season: int) -> int:
    """A spring report may cover the spawners of the autumn before."""
    years = dates.dropna().dt.year
    return season if years.empty or (years == season).any() else int(years.mode().iloc[0])


def yearly(
    month_day: str, named_for: NamedFor, season: int, dates: pd.Series, *, movable: bool
) -> Window:
    """The season that starts on this day of the year.

    A `movable` start that would cut the run in two goes to the longest break in the records.
    """
    days = pd.Series(dates.dropna().dt.normalize().unique())
    first = pd.Timestamp(f"2001-{month_day}").day_of_year
    if movable and len(days):
        first = _in_a_break(first, np.unique(days.dt.day_of_year))
    start = pd.Timestamp(2001, 1, 1) + (first - 1) * _DAY
    after_new_year = float((days.dt.day_of_year < first).mean()) if len(days) else 0.5
    ends = first > 1 and after_new_year > (2 / 3 if named_for == "start" else 1 / 3)
    start = start.replace(year=season - ends)
    return Window(start, start + pd.DateOffset(years=1), season)


def _in_a_break(first: int, days: np.ndarray) -> int:
    breaks = np.diff(days, append=days[0] + 365)
    here = breaks[np.searchsorted(days, first) - 1]
    if here >= 45 or breaks.max() <= 2 * max(here, 7):
        return first
    return int(days[breaks.argmax()] + breaks.max() // 2 - 1) % 365 + 1
