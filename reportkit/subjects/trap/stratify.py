"""Divide a season of field records into strata, and add up the catch of each."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd

from reportkit.estimators.trap.missed_catch import (
    all_missed,
    missed_at_reduced_effort,
    missed_catch,
)
from reportkit.estimators.weeks import Weekday, weeks_between
from reportkit.subjects.trap.periods import hours_between
from reportkit.subjects.trap.season import DAY, Efficiency, Interval, Season, Stratum
from reportkit.subjects.trap.trials import pooled

# When a stratum opens, and the trials that it uses.
Opening = tuple[pd.Timestamp, Efficiency]


def season_weeks(first: pd.Timestamp, last: pd.Timestamp, starts_on: Weekday) -> list[Interval]:
    """Statistical weeks, cut to the season. A number that comes twice is given its year."""
    weeks = weeks_between(first, last, starts_on)
    times = Counter(week.number for week in weeks)
    return [
        Interval(
            f"{week.number} ({week.year})" if times[week.number] > 1 else str(week.number),
            max(pd.Timestamp(week.start), first.normalize()),
            min(pd.Timestamp(week.end), last.normalize()),
        )
        for week in weeks
    ]


def interval_of(days: pd.Series | pd.DatetimeIndex, intervals: Sequence[Interval]) -> np.ndarray:
    """The position of the last interval that starts no later than each day; else the first."""
    starts = pd.DatetimeIndex([interval.start for interval in intervals])
    return np.maximum(np.searchsorted(starts.to_numpy(), days.to_numpy(), side="right") - 1, 0)


def borrow_nearest(strata: Sequence[Stratum]) -> None:
    """Give each stratum that has no marks the trials of the nearest that has its own."""
    lenders = [stratum for stratum in strata if stratum.efficiency.marks > 0]
    lenders = [stratum for stratum in lenders if not stratum.efficiency.borrowed] or lenders
    for stratum in strata:
        if lenders and stratum.efficiency.marks == 0:
            lender = lenders[stratum.dates.nearest([each.dates for each in lenders])]
            source = ", ".join(filter(None, [lender.efficiency.borrowed, lender.label]))
            stratum.efficiency = replace(lender.efficiency, borrowed=source)


def form_strata(season: Season, method: str, clock_zone: str = "") -> None:
    """Fill in the season's strata and pieces.

    A fished period belongs to the stratum in which it ends. An outage is split by its hours.
    """
    if method == "weekly":
        season.strata = _weekly(season)
        opens = pd.DatetimeIndex([week.start for week in season.intervals])
        of_period = interval_of(season.periods["day"], season.intervals)
    else:
        openings = _with_stretches(_pools(season), season)
        opens = pd.DatetimeIndex([time for time, _ in openings])
        # A period that ends just as marked fish are released fished wholly before that trial.
        of_period = np.searchsorted(opens.to_numpy(), season.periods["end"].to_numpy()) - 1
        of_period = np.maximum(of_period, 0)
        season.strata = _numbered(openings, season.intervals[-1].end)
    borrow_nearest(season.strata)
    if method == "weekly":
        # A week that only opens a period has nothing to expand, but Chapman would give it fish.
        closes = [*opens[1:], opens[-1] + 7 * DAY]
        used = [
            position
            for position, (start, end) in enumerate(zip(opens, closes, strict=True))
            if position in of_period or any(o.start < end and o.end > start for o in season.outages)
        ]
        season.strata, opens = [season.strata[position] for position in used], opens[used]
        of_period = np.searchsorted(used, of_period)
    unfished = _outage_pieces(season, opens, clock_zone)
    pieces = [_fished_pieces(season, of_period), unfished.drop(columns="outage")]
    season.pieces = (
        pd.concat([each for each in pieces if len(each)])
        .groupby(["day", "stratum", "interval"], as_index=False)
        .sum()
    )
    for (position, outage), hours in unfished.groupby(["stratum", "outage"])["hours"].sum().items():
        season.strata[position].outage_hours[season.outages[outage]] = hours
    of_fish = of_period[season.fish["period"].to_numpy()]
    fish = season.fish[["row_id"]]
    for position, stratum in enumerate(season.strata):
        _add_up(stratum, season.periods[of_period == position])
        stratum.rows += [fish[of_fish == position], *stratum.efficiency.rows]


def _add_up(stratum: Stratum, periods: pd.DataFrame) -> None:
    missed = [
        missed_catch(outage.rate, hours).named(f"Outage from {outage.start:%Y-%m-%d %H:%M}")
        for outage, hours in stratum.outage_hours.items()
    ]
    if len(reduced := periods[periods["effort"] < 1]):
        missed.append(missed_at_reduced_effort(reduced["catch"], reduced["effort"]))
    stratum.catch = int(periods["catch"].sum())
    stratum.missed = all_missed(missed)
    stratum.rows = [periods, *(outage.adjacent for outage in stratum.outage_hours)]


def _weekly(season: Season) -> list[Stratum]:
    trials = season.trials[~season.trials["stretch"]]
    of_trial = interval_of(trials["released"], season.intervals)
    strata = []
    for position, week in enumerate(season.intervals):
        lent = [
            lent for dates, lent in season.stretches if dates.start <= week.middle < dates.end + DAY
        ]
        efficiency = lent[0] if lent else pooled(trials[of_trial == position])
        strata.append(Stratum(week, f"week {week.name}", efficiency))
    return strata


def _pools(season: Season) -> list[Opening]:
    """The first pool opens with the season, and each later one at its first release."""
    start, end = season.checks["start"].min(), season.checks["end"].max()
    if not season.releases:
        return [(start, Efficiency())]
    pools = season.pooling.strata if season.pooling else [range(len(season.releases))]
    openings: list[Opening] = []
    for pool in pools:
        trials = pd.concat([season.releases[position].rows[0] for position in pool])
        openings.append(
            (max(trials["released"].min(), start) if openings else start, pooled(trials))
        )
    # A pool that opens after the last check, or closes before the first, has no catch to expand.
    closes = [*(time for time, _ in openings[1:]), end]
    return [each for each, close in zip(openings, closes, strict=True) if each[0] < min(close, end)]


def _with_stretches(openings: list[Opening], season: Season) -> list[Opening]:
    start, end = season.checks["start"].min(), season.checks["end"].max()
    for dates, lent in season.stretches:
        first, last = max(dates.start, start), dates.end + DAY
        if first >= end or last <= start:
            continue
        resumed = [efficiency for time, efficiency in openings if time <= last][-1]
        openings = [
            *(opening for opening in openings if opening[0] < first),
            (first, lent),
            *([(last, resumed)] if last < end else []),
            *(opening for opening in openings if opening[0] > last),
        ]
    return openings


def _numbered(openings: list[Opening], last_day: pd.Timestamp) -> list[Stratum]:
    closes = [(time - pd.Timedelta(seconds=1)).normalize() for time, _ in openings[1:]]
    return [
        Stratum(
            Interval(str(number), time.normalize(), max(close, time.normalize())),
            f"stratum {number}",
            efficiency,
        )
        for number, ((time, efficiency), close) in enumerate(
            zip(openings, [*closes, last_day], strict=True), 1
        )
    ]


def _fished_pieces(season: Season, of_period: np.ndarray) -> pd.DataFrame:
    """A period's catch goes to the day of its check, or evenly to the days that it spans."""
    periods = season.periods
    days = np.maximum(np.round(periods["hours"].to_numpy() / 24), 1).astype(int)
    pieces = pd.DataFrame(
        {
            "day": periods["day"],
            "stratum": of_period,
            "interval": interval_of(periods["day"], season.intervals),
            "hours": periods["hours"] / days,
            "hours_out": 0.0,
            "catch": periods["catch"] / days,
            "missed": periods["catch"] * (1 / periods["effort"] - 1) / days,
        }
    ).loc[periods.index.repeat(days)]
    earlier = pd.to_timedelta(pieces.groupby(level=0).cumcount().to_numpy(), unit="D")
    return pieces.assign(day=pieces["day"].to_numpy() - earlier.to_numpy())


def _outage_pieces(season: Season, opens: pd.DatetimeIndex, clock_zone: str) -> pd.DataFrame:
    """Outages cut at every stratum and week, and into days as if the checks had gone on."""
    edges = sorted({*opens, *(week.start for week in season.intervals)})
    cut = []
    for position, outage in enumerate(season.outages):
        checks = (outage.start + n * DAY for n in range((outage.end - outage.start).days + 1))
        inside = (edge for edge in edges if outage.start < edge < outage.end)
        times = sorted({*checks, *inside, outage.end})
        for start, end in pairwise(times):
            day = outage.start.normalize() + ((start - outage.start).days + 1) * DAY
            cut.append((position, start, end, min(day, season.intervals[-1].end)))
    pieces = pd.DataFrame(cut, columns=["outage", "start", "end", "day"])
    if pieces.empty:
        return pieces.assign(stratum=0, hours=0.0)
    hours = hours_between(pieces["start"], pieces["end"], clock_zone)
    rates = np.array([outage.rate.value for outage in season.outages], dtype=float)
    return pieces.assign(
        stratum=np.searchsorted(opens.to_numpy(), pieces["start"].to_numpy(), side="right") - 1,
        interval=interval_of(pieces["start"], season.intervals),
        hours=hours,
        hours_out=hours,
        catch=0.0,
        missed=rates[pieces["outage"]] * hours,
    ).drop(columns=["start", "end"])
