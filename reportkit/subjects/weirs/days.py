"""Which days a weir counted, from its periods of operation or from the counts themselves."""

from dataclasses import replace
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from reportkit.chapter import printing
from reportkit.chapter.chapter import Chapter
from reportkit.estimators.days import day_of_year
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.timing import passage_day
from reportkit.estimators.weirs.passage import Days, Fill
from reportkit.estimators.weirs.run_curve import Array

DAY = pd.Timedelta(days=1)
TIMING_SHARES = {"day_10": 0.1, "day_25": 0.25, "median_day": 0.5, "day_75": 0.75, "day_90": 0.9}
# One site may have a smolt weir in spring and an adult weir in fall. Periods this far from the
# fish, and timing curves this far from the middle of the season, belong to the other.
_OTHER_WEIR, _OTHER_RUN = 21 * DAY, 90 * DAY
# A season is extended by this many days at an end where a day brought this share of the count.
_TAIL_DAYS, _STILL_PASSING = 30, 0.005
_FEW_FISH = 10


def periods_of(operation: pd.DataFrame, rows: pd.DataFrame, stage: str) -> pd.DataFrame:
    """The periods of operation that concern these fish of one site."""
    site = rows["site"].iloc[0]
    periods = operation[operation["site"].isin([site, ""]) | (site == "")]
    periods = periods[periods["life_stage"].isin([stage, ""])]
    first, last = rows["date"].min(), rows["date"].max()
    if pd.isna(first):
        return periods
    near = (periods["end"] >= first - _OTHER_WEIR) & (periods["start"] <= last + _OTHER_WEIR)
    return periods[near | (periods["life_stage"] == stage)]


def share_operated(periods: pd.DataFrame, dates: pd.DatetimeIndex) -> Array:
    """The share of each day within the periods. An end with no time includes that whole day."""
    ends = periods["end"].mask(
        periods["end"] == periods["end"].dt.normalize(), periods["end"] + DAY
    )
    edges, share = np.arange(len(dates) + 1.0), np.zeros(len(dates))
    reached = -np.inf
    for start, end in sorted(zip(periods["start"], ends, strict=True)):
        first = max((start - dates[0]) / DAY, reached)
        reached = max((end - dates[0]) / DAY, first)
        share += np.diff(np.clip(edges, first, reached))
    return share.round(9)


def is_daily_sheet(rows: pd.DataFrame, max_gaps: float = 0.1) -> bool:
    """Whether a row is written for every day counted, so that a day without one was not.

    Outages are few. More than `max_gaps` for each day listed are weekends, or days without fish.
    """
    daily = rows.groupby("date")["count"].sum(min_count=1)
    if len(daily) < 5 or (np.diff(daily.index) / DAY > 1).sum() > max(2, max_gaps * len(daily)):
        return False
    one_row, zeros = len(daily) == len(rows), bool((daily == 0).any() or daily.isna().any())
    by_fish = (rows["count"].abs() == 1).sum() > (rows["count"].abs() > 1).sum()
    return (one_row and zeros) or (not by_fish and (one_row or zeros))


def days_of(rows: pd.DataFrame, periods: pd.DataFrame, settings: Any) -> Days:
    """The days of one site's count. `rows` include those that are blank or only estimates."""
    real = ~rows["estimated"] & rows["count"].notna()
    total = float(rows["count"][real].sum())
    undated = rows["count"][real & rows["date"].isna()].abs().sum()
    dated = bool(rows["date"].notna().any() and undated <= 0.1 * abs(total))
    listed = rows[rows["date"].notna() & dated]
    ends = pd.concat([listed["date"], periods["start"], periods["end"]]).dt.normalize()
    if ends.empty:
        return Days(pd.DatetimeIndex([]), np.zeros(0), np.zeros(0), total, dated=False)
    dates = pd.date_range(ends.min(), ends.max())
    place = ((listed["date"] - dates[0]) // DAY).to_numpy(dtype=int)
    real, count = real[listed.index].to_numpy(), listed["count"].fillna(0).to_numpy(dtype=float)

    def by_day(values: np.ndarray) -> Array:
        return np.bincount(place, values, len(dates)).astype(float)

    counts, written, estimated = by_day(count * real), by_day(real) > 0, listed["estimated"]
    daily_sheet = settings.unlisted_days == "not counted" or (
        settings.unlisted_days is None and periods.empty and is_daily_sheet(listed)
    )
    counted = share_operated(periods, dates) if len(periods) else np.ones(len(dates))
    counted[~written & ((by_day(~real) > 0) | (daily_sheet and dated))] = 0
    hours = np.full(len(dates), np.nan)
    np.fmax.at(hours, place, listed["hours_counted"].to_numpy(dtype=float))
    counted = np.where(np.isnan(hours) | ~written, counted, hours / 24)
    entered = None
    if estimated.any():
        marks = estimated.to_numpy() & listed["count"].notna().to_numpy()
        entered = np.where(by_day(marks) > 0, by_day(count * marks), np.nan)
    days = Days(dates, counts, counted, total, dated, entered)
    known = daily_sheet or len(periods) > 0 or bool((counted < 1).any())
    if not known and settings.unlisted_days is None:
        days = replace(days, cautions=_unexplained_gaps(days, written))
    return _extended(days, settings, known) if dated else days


def _unexplained_gaps(days: Days, written: np.ndarray) -> tuple[str, ...]:
    """Where only fish are written down, an outage looks like days without any."""
    edges = np.flatnonzero(np.diff(np.r_[0, ~written, 0])).reshape(-1, 2)
    spells = [
        f"from {printing.date(days.dates[a], 'day')} to {printing.date(days.dates[b - 1], 'day')}"
        for a, b in edges
        if a >= 3
        and b - a >= 3
        and min(np.median(days.counts[a - 3 : a]), np.median(days.counts[b : b + 3])) >= _FEW_FISH
    ]
    cautions = []
    if spells:
        cautions.append(
            f"No fish were recorded {' or '.join(spells)}, although many passed before and "
            "after; any that passed uncounted are not included."
        )
    busy = max(_FEW_FISH, 4 * _STILL_PASSING * days.total)
    if written.sum() >= 10 and max(np.median(days.counts[:3]), np.median(days.counts[-3:])) > busy:
        cautions.append(
            "Many fish were passing when the records begin or end, so the count may be a minimum."
        )
    return tuple(cautions)


def _extended(days: Days, settings: Any, known: bool) -> Days:
    """Add the days of a late start and an early end: as stated, or where fish were passing."""
    seen = days.counted > 0
    rates, counted_dates = days.counts[seen] / days.counted[seen], days.dates[seen]
    if not len(rates):
        return days
    busy = max(_STILL_PASSING * rates.sum(), 1.5)
    first, last = days.dates[0], days.dates[-1]
    tail = min(_TAIL_DAYS, len(days.dates) // 2) * DAY
    if settings.migration_start:
        first = min(first, nearest_date(settings.migration_start, first))
    elif known and rates[:3].mean() > busy:
        first = min(first, counted_dates[0] - tail)
    if settings.migration_end:
        stated = nearest_date(settings.migration_end, first + 182 * DAY)
        last = max(last, stated)
    elif known and rates[-3:].mean() > busy:
        last = max(last, counted_dates[-1] + tail)
    added = ((days.dates[0] - first).days, (last - days.dates[-1]).days)
    entered = days.entered
    return replace(
        days,
        dates=pd.date_range(first, last),
        counts=np.pad(days.counts, added),
        counted=np.pad(days.counted, added),
        entered=None if entered is None else np.pad(entered, added, constant_values=np.nan),
    )


def nearest_date(day: str | date, near: pd.Timestamp) -> pd.Timestamp:
    """That month and day, in the year that puts it nearest."""
    when = pd.Timestamp(f"2000-{day}" if isinstance(day, str) else day)
    options = (when + pd.DateOffset(years=near.year + shift - when.year) for shift in (-1, 0, 1))
    return min(options, key=lambda option: abs(option - near))


def model_curves(curves: pd.DataFrame, dates: pd.DatetimeIndex) -> dict[int, Array]:
    """Each model year's share passed by the day before these dates, and by the end of each.

    A curve is moved to this season by calendar date, and runs straight between its points.
    """
    passed, middle = {}, dates[len(dates) // 2]
    for year, curve in curves.groupby(curves["year"].fillna(curves["date"].dt.year)):
        curve = curve.sort_values("date")
        half = curve["date"].iloc[(curve["passed"] - 0.5).abs().argmin()]
        moved = curve["date"] + pd.DateOffset(years=nearest_date(half, middle).year - half.year)
        if moved.iloc[0] < middle + _OTHER_RUN and moved.iloc[-1] > middle - _OTHER_RUN:
            at = (moved - dates[0]) / DAY
            shares = np.interp(np.arange(-1, len(dates)), at, curve["passed"], left=0, right=1)
            if shares[-1] - shares[0] > 0.02:
                passed[int(year)] = shares
    return passed


def timing_shares(
    curves: pd.DataFrame, dates: pd.DatetimeIndex, counted: Array
) -> pd.DataFrame | None:
    """For each model year, the share of its run on the days counted, and in each other period."""
    if curves.empty or not counted.any():
        return None
    first, last = np.flatnonzero(counted)[[0, -1]]
    season, shares = counted[first : last + 1], {}
    for year, passed in model_curves(curves, dates[first : last + 1]).items():
        daily = np.diff(passed)
        shares[year] = {
            "before": passed[0],
            "fished": min(daily @ season, 1),
            "outages": daily @ (1 - season),
            "after": 1 - passed[-1],
        }
    return pd.DataFrame.from_dict(shares, orient="index") if shares else None


def with_days(
    chapter: Chapter, line: dict[str, Any], rows: pd.DataFrame, periods: pd.DataFrame
) -> dict[str, Any]:
    """A site's line of the table, with its days and the timing of any model years."""
    days = days_of(rows, periods, chapter.settings)
    curves = chapter.read("timing_curve", site=line["site"] or None, optional=True)
    if curves.empty and chapter.settings.timing_from:
        curves = chapter.read("timing_curve", site=chapter.settings.timing_from)
    days = replace(days, model_years=timing_shares(curves, days.dates, days.counted))
    where = f" at {line['site']}" if line["site"] else ""
    if chapter.settings.missed_passage == "timing model" and days.model_years is None:
        message = (
            f"The timing model needs a timing_curve for this run{where}, and the days counted."
        )
        chapter.refuse_setting("missed_passage", message)
    if days.cautions:
        chapter.warn(
            f"The counts{where} look interrupted. Give the days counted in weir_operation, or set "
            "unlisted_days to 'no fish' or 'not counted'."
        )
    unlisted = days.period("outages") & (days.counted == 0) & ~days.dates.isin(rows["date"])
    unsettled = periods.empty and chapter.settings.unlisted_days is None
    if unsettled and not is_daily_sheet(rows) and is_daily_sheet(rows, max_gaps=0.5):
        chapter.warn(
            f"Days without a row{where} are taken as having no fish. If they were not counted, set "
            "'unlisted_days: not counted'."
        )
    if unsettled and unlisted.any():
        chapter.warn(
            f"Days without a row{where} ({unlisted.sum()} of them) are taken as not counted. If no "
            "fish could pass on them, set 'unlisted_days: no fish'."
        )
    return {**line, **describe(days), "periods": periods, "curves": curves}


def describe(days: Days) -> dict[str, Any]:
    counted = days.dates[days.counted > 0]
    lost = float((1 - days.counted)[days.period("outages")].sum())
    return {"days": days, "first_day": counted.min(), "last_day": counted.max(), "days_lost": lost}


def timing_of(days: Days, fill: Fill | None, season: int) -> dict[str, Estimate]:
    """The days of `season` by which each share of the run, counted and missed, had passed."""
    if not days.dated or days.total <= 0:
        return {}
    if fill and fill.missed.value is None:
        return dict.fromkeys(TIMING_SHARES, Estimate.not_estimable("the count is a minimum"))
    daily = days.counts + (fill.daily if fill else 0)
    # A running total that fish falling back have lowered has still reached its highest.
    daily = np.diff(np.minimum(np.maximum.accumulate(np.r_[0, daily.cumsum()]), daily.sum()))
    ends = {"before": 0.0, "after": 0.0}
    for period in ends:
        if fill and period in fill.periods and not fill.daily[days.period(period)].any():
            ends[period] = fill.periods[period].value or 0
    numbers = list(day_of_year(days.dates, season))
    return {
        name: passage_day(numbers, list(daily), share, **ends)
        for name, share in TIMING_SHARES.items()
    }


def days_filled(sites: pd.DataFrame) -> pd.DataFrame:
    """Each day that was given fish, and its neighbors: the count, the share counted, the fill."""
    tables = []
    for weir in sites.itertuples():
        days, missed = weir.days, weir.fill.daily
        table = pd.DataFrame({"site": weir.site, "date": days.dates, "count": days.counts})
        table = table.assign(share_counted=days.counted, missed=missed.round(1))
        filled = table["missed"] > 0
        tables.append(table[filled.rolling(3, 1, center=True).max() > 0])
    return pd.concat(tables, ignore_index=True) if tables else pd.DataFrame()
