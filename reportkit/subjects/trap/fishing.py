"""How a site's traps fished: their periods, the outages between them, and each trap's power."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate
from typing import Any

import numpy as np
import pandas as pd

from reportkit.subjects.trap.diel import Diel, Span
from reportkit.subjects.trap.intervals import as_times, hours_between

SHORTEST_HOURS = 2  # or a quarter of the trap's usual period, if that is less
NEAR = np.timedelta64(3, "D")  # a day or night further from an outage does not fill it
LEAST_DAYS_TOGETHER = 3  # to compare the catches of traps


@dataclass(frozen=True, eq=False)
class Gap:
    """An outage, or its days or its nights. `adjacent` are the positions of the periods that fill
    it, and `factor` multiplies their rate where they are of the other time of day."""

    trap: str
    start: pd.Timestamp
    end: pd.Timestamp
    time_of_day: str
    spans: list[Span]
    adjacent: np.ndarray
    factor: float = 1.0
    factor_is_assumed: bool = False
    from_other_time: bool = False


@dataclass(frozen=True)
class Fishing:
    """`periods` are those fished. `weights` are each trap's part of the site's full catch."""

    periods: pd.DataFrame
    gaps: list[Gap]
    weights: dict[str, float]
    in_operation: dict[str, list[Span]]
    breaks: tuple[Span, ...] = ()  # with no trap in operation, and not filled

    def power(self, times: Any) -> np.ndarray:
        """The part of the site's full catching power that was in operation at each time."""
        return _power(as_times(times), self.weights, self.in_operation)


def fished_periods(checks: pd.DataFrame, clock_zone: str) -> pd.DataFrame:
    periods = checks[checks["fished"]].sort_values(["trap", "start"], ignore_index=True)
    hours = hours_between(periods["start"], periods["end"], clock_zone)
    usual = np.median(hours) if len(hours) else 0
    gives_rate = hours >= min(SHORTEST_HOURS, usual / 4)
    return periods.assign(hours=hours, day=periods["end"].dt.normalize(), gives_rate=gives_rate)


def describe_fishing(checks: pd.DataFrame, periods: pd.DataFrame, settings: Any) -> Fishing:
    """`periods` are from `fished_periods`, with their catch."""
    exposure, in_operation = np.zeros(len(periods)), {}
    gaps: list[Gap] = []
    traps, usable = periods["trap"].to_numpy(object), periods["gives_rate"].to_numpy()
    for trap in dict.fromkeys(traps):
        own = np.flatnonzero(traps == trap)
        logged = checks["trap"].to_numpy(object) == trap
        first, last = as_times(checks["start"])[logged].min(), as_times(checks["end"])[logged].max()
        diel = Diel(periods.iloc[own], settings.daytime_rate)
        exposure[own] = diel.exposure()
        starts, ends = np.append(first, diel.end), np.append(diel.start, last)
        edges = [pd.Timestamp(first)]
        for at in np.flatnonzero(ends > starts):
            span = pd.Timestamp(starts[at]), pd.Timestamp(ends[at])
            too_long = span[1] - span[0] > pd.Timedelta(days=settings.longest_filled_days)
            if too_long or _left_to_others(span, periods, settings.long_outage_hours):
                edges += span
            else:
                gaps += _gaps(
                    trap, span, int(at), own, usable[own], diel, settings.adjacent_periods
                )
        edges.append(pd.Timestamp(last))
        in_operation[trap] = list(zip(edges[::2], edges[1::2], strict=True))
    periods = periods.assign(exposure=exposure)
    weights = _weights(periods)
    middles = as_times(periods["start"] + (periods["end"] - periods["start"]) / 2)
    power = _power(middles, weights, in_operation)
    most = power.max(initial=0) or 1
    return Fishing(
        periods.assign(power=power / most),
        sorted(gaps, key=lambda gap: (gap.start, gap.trap)),
        {trap: weight / most for trap, weight in weights.items()},
        in_operation,
        _breaks(in_operation),
    )


def _breaks(in_operation: dict[str, list[Span]]) -> tuple[Span, ...]:
    spans = sorted(span for own in in_operation.values() for span in own)
    ends = accumulate((end for _, end in spans), max)
    between = ((end, start) for end, (start, _) in zip(ends, spans[1:], strict=False))
    # Under a day between one trap and the next is a changeover.
    return tuple((start, end) for start, end in between if (end - start).days >= 1)


def _left_to_others(span: Span, periods: pd.DataFrame, long_hours: float) -> bool:
    """A trap that is out for long while another fishes is taken out of operation, not filled."""
    start, end = span
    if end - start <= pd.Timedelta(hours=long_hours):
        return False
    overlap = periods["end"].clip(start, end) - periods["start"].clip(start, end)
    covered = overlap.groupby(periods["trap"]).sum().max()
    return bool(covered > 0.9 * (end - start))


def _gaps(
    trap: str, span: Span, at: int, own: np.ndarray, usable: np.ndarray, diel: Diel, each_side: int
) -> Iterator[Gap]:
    def nearest(among: np.ndarray, count: int = each_side) -> np.ndarray:
        positions = np.flatnonzero(among)
        return np.append(positions[positions < at][-count:], positions[positions >= at][:count])

    if not (diel.kind[nearest(usable, 1)] != "").any():
        yield Gap(trap, *span, "", [span], own[nearest(usable)])
        return
    start, end = as_times(span)
    near = usable & (diel.end > start - NEAR) & (diel.start < end + NEAR)
    for kind, spans in diel.spans(*span).items():
        like = nearest(near & (diel.kind == kind))
        like = like if len(like) else nearest(near & (diel.kind == ""))
        if len(like):
            yield Gap(trap, *span, kind, spans, own[like])
        elif kind == "day":
            nights = own[nearest(usable & (diel.kind == "night"))]
            yield Gap(trap, *span, kind, spans, nights, diel.day_ratio, diel.ratio_is_assumed, True)
        elif len(diel.nights):  # a few fish by day say little of the night
            yield Gap(trap, *span, kind, spans, own[nearest(usable & (diel.kind == "night"))])
        else:
            days = own[nearest(usable & (diel.kind == "day"))]
            assumed = diel.ratio_is_assumed or not diel.day_ratio
            yield Gap(trap, *span, kind, spans, days, 1 / (diel.day_ratio or 1), assumed, True)


def _power(
    times: np.ndarray, weights: dict[str, float], in_operation: dict[str, list[Span]]
) -> np.ndarray:
    power = np.zeros(len(times))
    for trap, spans in in_operation.items():
        for start, end in as_times(spans):
            power += weights[trap] * ((start <= times) & (times < end))
    return power


def by_day(periods: pd.DataFrame) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """A period belongs to the day of its check, or evenly to the days that it spans.

    Gives, for each such day, the period's position, the days before its check, and its share.
    """
    spans = np.maximum(np.round(periods["hours"].to_numpy() / 24), 1).astype(int)
    period = np.repeat(np.arange(len(spans)), spans)
    earlier = np.arange(len(period)) - (np.cumsum(spans) - spans)[period]
    return period, earlier * np.timedelta64(1, "D"), 1 / spans[period]


def _weights(periods: pd.DataFrame) -> dict[str, float]:
    """Each trap's relative catch, from the days on which several fished."""
    trap, names = pd.factorize(periods["trap"])
    weights = np.ones(len(names))
    if len(names) > 1:
        period, earlier, share = by_day(periods)
        day = np.unique(as_times(periods["day"])[period] - earlier, return_inverse=True)[1]
        catch, fishing = np.zeros((2, day.max() + 1, len(names)))
        share = share * periods["gives_rate"].to_numpy()[period]
        effort = (periods["exposure"] * periods["effort"]).to_numpy()
        np.add.at(catch, (day, trap[period]), periods["catch"].to_numpy()[period] * share)
        np.add.at(fishing, (day, trap[period]), effort[period] * share)
        together = (fishing > 0).sum(axis=1) > 1
        catch, fishing = catch[together], fishing[together]
        for _ in range(30 if together.sum() >= LEAST_DAYS_TOGETHER else 0):
            rate = catch.sum(axis=1) / (fishing @ weights)
            # One fish on each side keeps a trap that caught nothing from vanishing.
            weights = (catch.sum(axis=0) + 1) / (rate @ fishing + 1)
    return dict(zip(names, weights.tolist(), strict=True))
