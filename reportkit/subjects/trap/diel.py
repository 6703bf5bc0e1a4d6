"""Day and night, for a trap whose log tells them apart. Most juveniles move in the dark."""

from __future__ import annotations

from itertools import pairwise

import numpy as np
import pandas as pd

from reportkit.subjects.trap.intervals import DAY, as_times

HOUR = np.timedelta64(1, "h")
LONGEST_HOURS = 18  # a longer period holds both day and night
SLIVER = pd.Timedelta(hours=2)  # checks are not at the same time each day
Span = tuple[pd.Timestamp, pd.Timestamp]


def clock_hour(times: np.ndarray) -> np.ndarray:
    return (times - times.astype("datetime64[D]")) / HOUR


class Diel:
    """One trap's periods, in order. `kind` is "day", "night", or blank for one that holds both.

    `day_ratio` is the hourly catch by day over that by night: as stated, else as the trap's own
    days and nights give it, else taken to be 1.
    """

    def __init__(self, periods: pd.DataFrame, stated: float | None) -> None:
        self.start, self.end = as_times(periods["start"]), as_times(periods["end"])
        self.hours, usable = periods["hours"].to_numpy(), periods["gives_rate"].to_numpy()
        self.middle = self.start + (self.end - self.start) / 2
        label = periods["time_of_day"].to_numpy(object)
        short, labeled = self.hours <= LONGEST_HOURS, np.isin(label, ("day", "night"))
        # One short period among daily checks is a trap pulled early, not a day's fishing.
        around = [np.convolve(each, np.ones(7))[3:-3] for each in (short & usable, usable)]
        divided = short & (labeled | ((2 * around[0] > around[1]) & (around[0] > 2)))
        by_clock = np.where(np.abs(clock_hour(self.middle) - 12) < 6, "day", "night")
        self.kind = np.where(divided, np.where(labeled, label, by_clock), "")
        self.days, self.nights = (
            np.flatnonzero(usable & (self.kind == k)) for k in ("day", "night")
        )
        self.measured_ratio = self._ratio((periods["catch"] / periods["effort"]).to_numpy())
        known = [each for each in (stated, self.measured_ratio) if each is not None]
        self.day_ratio, self.ratio_is_assumed = (known or [1.0])[0], not known

    def _ratio(self, catch: np.ndarray) -> float | None:
        if not (len(self.days) and len(self.nights)):
            return None
        times = self.middle.astype("int64")
        nightly = np.interp(times[self.days], times[self.nights], (catch / self.hours)[self.nights])
        expected = nightly @ self.hours[self.days]
        return float(catch[self.days].sum() / expected) if expected else None

    def night_near(self, time: np.datetime64) -> tuple[float, float]:
        """The clock hour at which the trap's nights began around that time, and their length."""
        own = self.nights if len(self.nights) else self.days
        if not len(own):
            return 18.0, 12.0
        near = own[np.argsort(np.abs(self.middle[own] - time), kind="stable")[:3]]
        typical = near[np.argsort(self.hours[near])[len(near) // 2]]
        hours = float(self.hours[typical])
        if hours < 6:  # short sets do not mark out the night
            return 18.0, 12.0
        if len(self.nights):
            return float(clock_hour(self.start[typical])), hours
        return float(clock_hour(self.end[typical])), 24 - hours

    def spans(self, start: pd.Timestamp, end: pd.Timestamp) -> dict[str, list[Span]]:
        """The days and the nights of a time not fished."""
        dusk, length = self.night_near(start.to_datetime64())
        midnights = [start.normalize() + n * DAY for n in range(-1, (end - start).days + 2)]
        turns = [pd.Timedelta(hours=hours).round("s") for hours in (dusk, dusk + length)]
        edges = [midnight + turn for midnight in midnights for turn in turns]
        inside = [edge for edge in edges if start + SLIVER < edge < end - SLIVER]
        spans: dict[str, list[Span]] = {}
        for first, last in pairwise([start, *inside, end]):
            hour = clock_hour((first + (last - first) / 2).to_datetime64())
            kind = "night" if (hour - dusk) % 24 < length else "day"
            spans.setdefault(kind, []).append((first, last))
        return spans

    def exposure(self) -> np.ndarray:
        """The days' worth of migrants that passed in each period."""
        ratio = self.day_ratio if self.measured_ratio is None else self.measured_ratio
        ratio, exposure = max(ratio, 1e-4), self.hours / 24
        for at in np.flatnonzero(self.kind != ""):
            night = self.night_near(self.middle[at])[1]
            rate = ratio if self.kind[at] == "day" else 1
            exposure[at] = self.hours[at] * rate / (night + ratio * (24 - night))
        return exposure
