"""Fishing periods, and the outages between them."""

from typing import TypeAlias

import numpy as np
import pandas as pd

from reportkit.subjects.trap.season import Outage, Season

Times: TypeAlias = pd.Series | pd.DatetimeIndex


def hours_between(start: Times, end: Times, clock_zone: str) -> np.ndarray:
    """Hours by the clock or, with a time zone, hours elapsed.

    The two differ only on the night when clocks change. A time in the hour that is repeated is
    taken as the first of the two.
    """
    start, end = (pd.DatetimeIndex(times) for times in (start, end))
    by_clock = np.asarray((end - start).total_seconds() / 3600)
    if not clock_zone:
        return by_clock
    start, end = (
        times.tz_localize(clock_zone, ambiguous=np.full(len(times), True), nonexistent="NaT")
        for times in (start, end)
    )
    # A time in the hour that is skipped was read from a clock not yet put forward.
    elapsed = np.asarray((end - start).total_seconds() / 3600)
    return np.where(np.isnan(elapsed), by_clock, elapsed)


def fished_periods(checks: pd.DataFrame, clock_zone: str) -> pd.DataFrame:
    periods = checks[checks["fished"]].sort_values(["trap", "start"], ignore_index=True)
    return periods.assign(
        hours=hours_between(periods["start"], periods["end"], clock_zone),
        day=periods["end"].dt.normalize(),
    )


def find_outages(season: Season, each_side: int, clock_zone: str = "") -> list[Outage]:
    """Every stretch between a trap's first and last row in which it did not fish."""
    periods = season.periods.assign(full_catch=season.periods["catch"] / season.periods["effort"])
    outages = []
    for trap, fished in periods.groupby("trap"):
        checks = season.checks[season.checks["trap"] == trap]
        starts = pd.DatetimeIndex([checks["start"].min(), *fished["end"]])
        ends = pd.DatetimeIndex([*fished["start"], checks["end"].max()])
        hours = hours_between(starts, ends, clock_zone)
        for gap in np.flatnonzero(hours > 0):
            adjacent = fished.iloc[max(gap - each_side, 0) : gap + each_side]
            outages.append(Outage(str(trap), starts[gap], ends[gap], hours[gap], adjacent))
    return sorted(outages, key=lambda outage: (outage.start, outage.trap))
