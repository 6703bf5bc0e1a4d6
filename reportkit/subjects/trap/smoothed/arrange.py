"""Arrange a season's records or strata, and the chapter's settings, for the smoothed model."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np
import pandas as pd

from reportkit.chapter import printing
from reportkit.chapter.chapter import Chapter
from reportkit.estimators.trap.smoothed import season as model
from reportkit.records.names import name_key
from reportkit.subjects.trap.daily import daily_flow
from reportkit.subjects.trap.season import DAY, Season, Stratum
from reportkit.subjects.trap.smoothed.site import Release, Site
from reportkit.subjects.trap.stratify import interval_of

DUSK, DAWN = pd.Timedelta(hours=21), pd.Timedelta(hours=5)
LEAST_FLOW_DAYS = 0.5  # the share of the season's days that must have a flow


def arrange(chapter: Chapter, seasons: list[Season]) -> list[Site]:
    """Nothing, unless the chapter's model is the smoothed one."""
    if chapter.settings.model != "smoothed":
        return []
    unmatched = [
        *chapter.settings.smoothing.set_aside,
        *chapter.settings.smoothing.hatchery_releases,
    ]
    matched: list[Any] = []
    sites = [_site(chapter, season, matched) for season in seasons]
    for entry in (each for each in unmatched if each not in matched):
        chapter.refuse_setting("smoothing", entry.not_found())
    return sites


def _site(chapter: Chapter, season: Season, matched: list[Any]) -> Site:
    options = chapter.settings.smoothing
    intervals, releases = _days(season) if season.from_records else _strata(season)
    rows, catch_set_aside = [*season.rows], {}
    for entry in _at(season, options.set_aside):
        for release in releases:
            if entry.trial is not None and name_key(entry.trial) in map(name_key, release.names):
                release.set_aside = entry.reason
                matched.append(entry)
        for at in intervals.index[intervals["name"].map(name_key) == name_key(entry.catch or "")]:
            intervals.loc[at, ["catch", "fished", "variance"]] = 0.0
            catch_set_aside[intervals["label"][at]] = entry.reason
            matched.append(entry)

    jumps = set()
    for entry in _at(season, options.hatchery_releases):
        if intervals["first"].iloc[0] <= pd.Timestamp(entry.arrives) <= intervals["last"].iloc[-1]:
            jumps.add(int((intervals["last"] < pd.Timestamp(entry.arrives)).sum()))
            matched.append(entry)

    flow = position = None
    if "flow" in options.covariates:
        flow, gauged = _flow(chapter, season, intervals)
        rows.append(gauged)
    if "position" in options.covariates:
        position = _position(chapter, season, intervals)
    data = model.Season(
        start=(intervals["first"] - intervals["first"].iloc[0]).dt.days.to_numpy(float),
        days=intervals["days"].to_numpy(float),
        catch=intervals["catch"].to_numpy(float),
        fished=intervals["fished"].to_numpy(float),
        trials=tuple(release.trial for release in releases if not release.set_aside),
        catch_variance=None if season.from_records else intervals["variance"].to_numpy(float),
        flow=flow,
        position=position,
        jumps=tuple(sorted(jumps)),
        one_day_trials=options.one_day_trials,
    )
    return Site(season, intervals, data, releases, catch_set_aside, rows)


def _at(season: Season, entries: Iterable[Any]) -> list[Any]:
    return [e for e in entries if not e.site or name_key(e.site) == name_key(season.site)]


def _strata(season: Season) -> tuple[pd.DataFrame, list[Release]]:
    """Missed catch is taken as entered. A trial that several strata share is used once."""
    intervals = pd.DataFrame(
        {
            "label": stratum.label,
            "name": stratum.dates.name,
            "first": stratum.dates.start,
            "last": stratum.dates.end,
            "week": position,
            "days": float(stratum.dates.days),
            "catch": stratum.catch + (stratum.missed.value or 0.0),
            "variance": stratum.missed.variance or 0.0,
            "fished": 1.0,
        }
        for position, stratum in enumerate(season.strata)
    )
    sharing: dict[Hashable, list[Stratum]] = {}
    for stratum in season.strata:
        if stratum.efficiency.marks:
            key = (*stratum.efficiency.trials, stratum.efficiency.recaptures)
            sharing.setdefault(key, []).append(stratum)
    releases = []
    for strata in sharing.values():
        owner = max(strata, key=lambda each: (not each.efficiency.borrowed, each.catch))
        counts = owner.efficiency
        trial = model.Trial(season.strata.index(owner), counts.marks, counts.recaptures)
        releases.append(Release(owner.label, (owner.dates.name,), trial, bool(counts.borrowed)))
    return intervals, sorted(releases, key=lambda release: release.trial.interval)


def _days(season: Season) -> tuple[pd.DataFrame, list[Release]]:
    days = pd.date_range(season.pieces["day"].min(), season.pieces["day"].max())
    periods = _by_day(season.periods)
    periods["weight"] = periods["trap"].map(_trap_weights(periods))
    periods["fishing"] = periods["hours"] / 24 * periods["effort"] * periods["weight"]
    daily = periods.groupby("day")[["catch", "fishing"]].sum().reindex(days, fill_value=0.0)

    # The first and last days count only from when trapping began, and until it ended.
    lengths = pd.Series(1.0, days)
    hours = season.pieces.groupby("day")["hours"].sum()
    for edge in (days[0], days[-1]):
        traps = max(periods["trap"][periods["day"] == edge].nunique(), 1)
        lengths[edge] = max(hours[edge] / 24 / traps, 0.01)
    intervals = pd.DataFrame(
        {
            "label": [printing.date(day, "day") for day in days],
            "name": days.strftime("%Y-%m-%d"),
            "first": days,
            "last": days,
            "week": interval_of(days, season.intervals),
            "days": lengths.to_numpy(),
            "catch": daily["catch"].to_numpy(float),
            "variance": 0.0,
            "fished": (daily["fishing"] / lengths).to_numpy(),
        }
    )
    return intervals, _releases(season, periods, days)


def _by_day(periods: pd.DataFrame) -> pd.DataFrame:
    """A period belongs to the day of its check, or evenly to the days that it spans."""
    spans = np.maximum(np.round(periods["hours"].to_numpy() / 24), 1).astype(int)
    split = periods.assign(hours=periods["hours"] / spans, catch=periods["catch"] / spans)
    split = split.loc[split.index.repeat(spans)]
    earlier = pd.to_timedelta(split.groupby(level=0).cumcount().to_numpy(), unit="D").to_numpy()
    moved = {name: split[name].to_numpy() - earlier for name in ("day", "end")}
    return split.assign(**moved).sort_values("end", kind="stable", ignore_index=True)


def _trap_weights(periods: pd.DataFrame) -> pd.Series:
    """Each trap's part of the site's full catching power, from days on which several fished."""
    periods = periods.assign(fishing=periods["hours"] * periods["effort"])
    catch, fishing = (
        periods.pivot_table(name, "day", "trap", "sum", fill_value=0)
        for name in ("catch", "fishing")
    )
    weights = pd.Series(1.0, fishing.columns)
    for _ in range(30 * (len(weights) > 1)):
        rate = catch.sum(axis=1) / (fishing @ weights)
        # One fish on each side keeps a trap that caught nothing from vanishing.
        weights = (catch.sum() + 1) / (rate @ fishing + 1)
    return weights / ((fishing > 0) @ weights).max()


def _releases(season: Season, periods: pd.DataFrame, days: pd.DatetimeIndex) -> list[Release]:
    """Each trial measures the day on which the trap is checked after the fish's first night."""
    trials = [season.trials[~season.trials["stretch"]]]
    for dates, lent in season.stretches:
        rows = lent.rows[0]
        if not rows["released"].between(dates.start, dates.end + DAY).all():
            spread = pd.date_range(dates.start, dates.end, periods=len(rows) + 2)[1:-1]
            rows = rows.assign(released=spread.floor("min"))
        trials.append(rows)
    releases = []
    for row in pd.concat(trials).drop_duplicates(["key", "scale"]).itertuples():
        midnight = row.released.normalize()
        # A release with no time of day reads as midnight, but was made later that day.
        by_night = midnight < row.released < midnight + DAWN
        passing = row.released if by_night else max(row.released, midnight + DUSK)
        open_traps = periods[
            (periods["end"] > passing) & (periods["start"] < row.released + 2 * DAY)
        ].drop_duplicates("trap")
        day = open_traps["day"].min() if len(open_traps) else midnight + DAY
        effort = row.effort
        if len(open_traps) and row.key[0] == season.site and row.released == row.recorded:
            effort = open_traps["effort"] @ open_traps["weight"]
        at = int(np.clip((day - days[0]).days, 0, len(days) - 1))
        trial = model.Trial(at, row.marks, row.recaptures, effort / row.scale)
        label = printing.date(row.recorded, "day") + (f" ({row.trial})" if row.trial else "")
        names = (f"{row.recorded:%Y-%m-%d}", *filter(None, [row.trial]))
        releases.append(Release(label, names, trial, bool(row.borrowed)))
    return sorted(releases, key=lambda release: release.trial.interval)


def _flow(
    chapter: Chapter, season: Season, intervals: pd.DataFrame
) -> tuple[model.Floats, pd.DataFrame]:
    """The mean over each interval, with gaps in the record filled by straight lines."""
    days = pd.date_range(intervals["first"].min(), intervals["last"].max())
    rows = daily_flow(chapter, season, days)
    rows = rows[rows["flow"] > 0]
    if len(rows) < LEAST_FLOW_DAYS * len(days):
        chapter.refuse_setting(
            "smoothing",
            f"The flow table has a flow for only {len(rows)} of the {len(days)} days trapped at "
            f"{season.site}. Add the rest, or take flow out of the covariates.",
        )
    flow = rows.set_index("date")["flow"].reindex(days).interpolate(limit_direction="both")
    spans = zip(intervals["first"], intervals["last"], strict=True)
    return np.array([flow[first:last].mean() for first, last in spans]), rows


def _position(chapter: Chapter, season: Season, intervals: pd.DataFrame) -> tuple[str, ...]:
    """Where the trap sat on each day. A blank means that it had not moved."""
    if not season.from_records or not (season.periods["position"] != "").any():
        chapter.refuse_setting(
            "smoothing",
            f"No row of trap_checks gives the trap's position at {season.site}. Fill in that "
            "column, or take position out of the covariates.",
        )
    periods = _by_day(season.periods)
    by_trap = (
        periods[periods["position"] != ""]
        .pivot_table("position", "day", "trap", "last")
        .reindex(intervals["first"])
    )
    return tuple(by_trap.ffill().bfill().agg(" and ".join, axis=1))
