"""Runs of days: the statistical weeks of a season, or the strata that were entered for it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from reportkit.estimators.weeks import Weekday, weeks_between

DAY = pd.Timedelta(days=1)
# Without daily catches, a date within a longer stratum would be little more than a guess.
LONGEST_DATED = 10


@dataclass(frozen=True)
class Interval:
    """From `start` to `end` inclusive. `unit` is "week", "stratum", or blank before a name."""

    name: str
    start: pd.Timestamp
    end: pd.Timestamp
    unit: str = "stratum"

    @property
    def label(self) -> str:
        """As a sentence names it: "week 14", "weeks 14–15" or "stratum 3"."""
        several = {"week": "weeks", "stratum": "strata"}.get(self.unit, "")
        return f"{several if '–' in self.name else self.unit} {self.name}".strip()

    @property
    def days(self) -> int:
        return (self.end - self.start).days + 1

    @property
    def middle(self) -> pd.Timestamp:
        return self.start + (self.end - self.start) / 2

    def nearest(self, others: Sequence[Interval]) -> int:
        """The position of the closest of `others`; of two as close, the earlier."""
        gaps = [max(other.start - self.end, self.start - other.end) for other in others]
        return gaps.index(min(gaps))


def season_weeks(first: pd.Timestamp, last: pd.Timestamp, starts_on: Weekday) -> list[Interval]:
    """Statistical weeks, cut to the season. A number that comes twice is given its year."""
    weeks = weeks_between(first, last, starts_on)
    times = Counter(week.number for week in weeks)
    return [
        Interval(
            f"{week.number} ({week.year})" if times[week.number] > 1 else str(week.number),
            max(pd.Timestamp(week.start), first.normalize()),
            min(pd.Timestamp(week.end), last.normalize()),
            "week",
        )
        for week in weeks
    ]


def interval_of(days: Any, intervals: Sequence[Interval]) -> np.ndarray:
    """The position of the last interval that starts no later than each day; else the first."""
    starts = as_times([interval.start for interval in intervals])
    return np.maximum(np.searchsorted(starts, as_times(days), side="right") - 1, 0)


def as_times(times: Any) -> np.ndarray:
    return np.asarray(times, dtype="datetime64[us]")


def hours_between(start: Any, end: Any, clock_zone: str) -> np.ndarray:
    """Hours by the clock or, with a time zone, hours elapsed.

    The two differ only on the night when clocks change. A time in the hour that is repeated is
    taken as the first of the two.
    """
    by_clock = (as_times(end) - as_times(start)) / np.timedelta64(1, "h")
    if not clock_zone:
        return by_clock
    start, end = (
        pd.DatetimeIndex(as_times(times)).tz_localize(
            clock_zone, ambiguous=np.full(len(times), True), nonexistent="NaT"
        )
        for times in (start, end)
    )
    # A time in the hour that is skipped was read from a clock not yet put forward.
    elapsed = np.asarray((end - start).total_seconds() / 3600)
    return np.where(np.isnan(elapsed), by_clock, elapsed)
