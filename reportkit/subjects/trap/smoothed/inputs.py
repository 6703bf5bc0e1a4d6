"""Arrange a site's records or strata, and the chapter's settings, for the smoothed model."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from reportkit.chapter import printing
from reportkit.chapter.chapter import Chapter
from reportkit.estimators.trap.smoothed import season as model
from reportkit.estimators.trap.smoothed.check import failed_trials
from reportkit.records.names import name_key
from reportkit.subjects.common.flow import daily_flow
from reportkit.subjects.trap.fishing import by_day
from reportkit.subjects.trap.frames import Row, input_rows, table
from reportkit.subjects.trap.intervals import DAY, as_times, interval_of
from reportkit.subjects.trap.migration import Migration, SiteMigration
from reportkit.subjects.trap.reading import Site

LEAST_FLOW_DAYS = 0.5  # the share of the season's days that must have a flow


@dataclass(frozen=True, eq=False)
class Release:
    """A trial, with the names by which a setting may call it."""

    label: str  # as a sentence names it, after "the trial of"
    names: tuple[str, ...]
    trial: model.Trial
    surrogate: bool
    set_aside: str = ""  # why
    failed: bool = False  # set aside by the check of fit, and not by the author


@dataclass(frozen=True, eq=False)
class Inputs:
    """`intervals` has a row for each day or stratum: label, name, first, last, and its week."""

    own: SiteMigration
    intervals: pd.DataFrame
    data: model.Season
    releases: list[Release]
    catch_set_aside: dict[str, str]  # why, by label
    row_id: np.ndarray

    @property
    def used(self) -> list[Release]:
        """In the order of the model's trials."""
        return [release for release in self.releases if not release.set_aside]

    @property
    def unit(self) -> str:
        return "day" if self.own.site.from_records else "stratum"


def model_inputs(chapter: Chapter, migration: Migration) -> pd.DataFrame:
    """A row for each site, with what the smoothed model is given; none unless it is the model."""
    rows, options = [], chapter.settings.smoothing
    matched: list[Any] = []
    for name, own in migration.sites.items() if chapter.settings.model == "smoothed" else ():
        inputs = _inputs(chapter, own, matched)
        data = inputs.data
        counts = {"intervals": len(data.catch), "not_fished": int((data.fished == 0).sum())}
        counts |= {"catch": data.catch.sum(), "trials": len(data.trials)}
        rows.append({"site": name, **counts, "inputs": inputs})
    for entry in (*options.set_aside, *options.hatchery_releases):
        if entry not in matched:
            chapter.refuse_setting("smoothing", entry.not_found())
    return table(rows, "site intervals not_fished catch trials inputs")


def _inputs(chapter: Chapter, own: SiteMigration, matched: list[Any]) -> Inputs:
    options, site = chapter.settings.smoothing, own.site
    intervals, releases = _days(own) if site.from_records else _strata(site)
    rows, catch_set_aside = [own.row_id], {}
    for entry in _at(site, options.set_aside):
        for at, release in enumerate(releases):
            if entry.trial is not None and name_key(entry.trial) in map(name_key, release.names):
                releases[at] = replace(release, set_aside=entry.reason)
                matched.append(entry)
        for at in intervals.index[intervals["name"].map(name_key) == name_key(entry.catch or "")]:
            intervals.loc[at, ["catch", "fished", "variance"]] = 0.0
            catch_set_aside[intervals["label"][at]] = entry.reason
            matched.append(entry)

    jumps = set()
    for entry in _at(site, options.hatchery_releases):
        if intervals["first"].iloc[0] <= pd.Timestamp(entry.arrives) <= intervals["last"].iloc[-1]:
            jumps.add(int((intervals["last"] < pd.Timestamp(entry.arrives)).sum()))
            matched.append(entry)

    flow = position = None
    if "flow" in options.covariates:
        flow, gauged = _flow(chapter, site, intervals)
        rows.append(gauged)
    if "position" in options.covariates:
        position = _position(chapter, site, intervals)
    variance = intervals["variance"].to_numpy(float)
    data = model.Season(
        start=(intervals["first"] - intervals["first"].iloc[0]).dt.days.to_numpy(float),
        days=intervals["days"].to_numpy(float),
        catch=intervals["catch"].to_numpy(float),
        fished=intervals["fished"].to_numpy(float),
        trials=tuple(release.trial for release in releases if not release.set_aside),
        catch_variance=variance if variance.any() or not site.from_records else None,
        flow=flow,
        position=position,
        jumps=tuple(sorted(jumps)),
        one_day_trials=options.one_day_trials,
    )
    inputs = Inputs(own, intervals, data, releases, catch_set_aside, input_rows(rows))
    return _without_failed(inputs) if chapter.settings.min_recaptures else inputs


def _without_failed(inputs: Inputs) -> Inputs:
    failed = {
        inputs.used[at]: replace(
            inputs.used[at], set_aside=f"no recaptures, where {n:,.0f} were expected", failed=True
        )
        for at, n in failed_trials(inputs.data).items()
    }
    trials = tuple(release.trial for release in inputs.used if release not in failed)
    releases = [failed.get(release, release) for release in inputs.releases]
    return replace(inputs, data=replace(inputs.data, trials=trials), releases=releases)


def _at(site: Site, entries: Iterable[Any]) -> list[Any]:
    return [e for e in entries if not e.site or name_key(e.site) == name_key(site.name)]


def _strata(site: Site) -> tuple[pd.DataFrame, list[Release]]:
    """Missed catch is taken as entered. A trial that several strata share is used once."""
    intervals = pd.DataFrame(
        {
            "label": row.dates.label,
            "name": row.dates.name,
            "first": row.start,
            "last": row.end,
            "week": position,
            "days": float(row.dates.days),
            "catch": row.catch + (row.missed.value or 0.0),
            "variance": row.missed.variance or 0.0,
            "fished": 1.0,
        }
        for position, row in enumerate(site.entered)
    )
    sharing: dict[Hashable, list[tuple[int, Row]]] = {}
    for position, row in enumerate(site.entered):
        if row.efficiency.marks:
            key = (*row.efficiency.trials, row.efficiency.recaptures)
            sharing.setdefault(key, []).append((position, row))
    releases = []
    for rows in sharing.values():
        position, row = max(rows, key=lambda each: (not each[1].efficiency.source, each[1].catch))
        trial = model.Trial(position, row.efficiency.marks, row.efficiency.recaptures)
        releases.append(
            Release(row.dates.label, (row.dates.name,), trial, row.efficiency.surrogate)
        )
    return intervals, sorted(releases, key=lambda release: release.trial.interval)


def _days(own: SiteMigration) -> tuple[pd.DataFrame, list[Release]]:
    site, periods = own.site, own.site.fishing.periods
    days = pd.date_range(own.days["day"].min(), own.days["day"].max())
    at, earlier, share = by_day(periods)
    day = (as_times(periods["day"])[at] - earlier - as_times(days)[0]) // np.timedelta64(1, "D")

    def daily(values: pd.Series) -> np.ndarray:
        return np.bincount(day, values.to_numpy(float)[at] * share, len(days))

    weight = periods["trap"].map(site.fishing.weights)
    fishing = daily(periods["exposure"] * periods["effort"] * weight)
    # A day with only a moment's fishing gives no rate, whatever was found in the trap.
    known = daily(periods["gives_rate"]) > 0

    # The first and last days count only from when trapping began, and until it ended.
    lengths, hours = np.ones(len(days)), own.days.groupby("day")["hours"].sum()
    for edge in (0, len(days) - 1):
        fished = periods.iloc[at[day == edge]]
        passing = fished["exposure"].sum() / fished["hours"].sum() if len(fished) else 1 / 24
        lost = own.days["hours_out"][own.days["day"] == days[edge]].sum()
        length = ((hours[days[edge]] - lost) * passing + lost / 24) / max(
            fished["trap"].nunique(), 1
        )
        divided = not np.isclose(passing, 1 / 24)
        lengths[edge] = max(min(length, 1) if divided else length, 0.01)
    for start, end in site.fishing.breaks:  # the model needs every day, but adds no fish for these
        lengths[(days > start) & (days <= end) & ~known] = 1e-6
    intervals = pd.DataFrame(
        {
            "label": [printing.date(each, "day") for each in days],
            "name": days.strftime("%Y-%m-%d"),
            "first": days,
            "last": days,
            "week": interval_of(days, site.weeks),
            "days": lengths,
            "catch": daily(periods["catch"]) * known,
            "variance": daily(periods["catch_variance"]) * known,
            "fished": fishing / lengths * known,
        }
    )
    return intervals, _releases(own.trials, days)


def _releases(trials: list[Row], days: pd.DatetimeIndex) -> list[Release]:
    """Each trial measures the day on which the trap is checked after the fish's first night."""
    dated = [(row, row.day) for row in trials if row.stretch is None]
    for dates in dict.fromkeys(row.stretch for row in trials if row.stretch):
        lent = [row for row in trials if row.stretch == dates]
        when = [row.day for row in lent]
        if not all(dates.start <= row.released <= dates.end + DAY for row in lent):
            when = list(pd.date_range(dates.start, dates.end, periods=len(lent) + 2)[1:-1] + DAY)
        dated += zip(lent, when, strict=True)
    releases: dict[Hashable, Release] = {}
    for row, day in dated:
        at = int(np.clip((day - days[0]).days, 0, len(days) - 1))
        trial = model.Trial(at, row.marks, row.recaptures, row.effort / row.scale)
        label = printing.date(row.recorded, "day") + (f" ({row.trial})" if row.trial else "")
        names = (f"{row.recorded:%Y-%m-%d}", *filter(None, [row.trial]))
        releases.setdefault((row.key, row.scale), Release(label, names, trial, row.surrogate))
    return sorted(releases.values(), key=lambda release: release.trial.interval)


def _flow(
    chapter: Chapter, site: Site, intervals: pd.DataFrame
) -> tuple[model.Floats, pd.DataFrame]:
    """The mean over each interval, with gaps in the record filled by straight lines."""
    days = pd.date_range(intervals["first"].min(), intervals["last"].max())
    rows = daily_flow(chapter, site.name)
    rows = rows[rows["date"].isin(days) & (rows["flow"] > 0)]
    if len(rows) < LEAST_FLOW_DAYS * len(days):
        chapter.refuse_setting(
            "smoothing",
            f"The flow table has a flow for only {len(rows)} of the {len(days)} days trapped at "
            f"{site.name}. Add the rest, or take flow out of the covariates.",
        )
    flow = rows.set_index("date")["flow"].reindex(days).interpolate(limit_direction="both")
    spans = zip(intervals["first"], intervals["last"], strict=True)
    return np.array([flow[first:last].mean() for first, last in spans]), rows


def _position(chapter: Chapter, site: Site, intervals: pd.DataFrame) -> tuple[str, ...]:
    """Where the trap sat on each day. A blank means that it had not moved."""
    if not site.from_records or not (site.fishing.periods["position"] != "").any():
        chapter.refuse_setting(
            "smoothing",
            f"No row of trap_checks gives the trap's position at {site.name}. Fill in that "
            "column, or take position out of the covariates.",
        )
    at, earlier, _ = by_day(site.fishing.periods)
    periods = site.fishing.periods.iloc[at]
    periods = periods.assign(day=as_times(periods["day"]) - earlier)
    by_trap = (
        periods[periods["position"] != ""]
        .pivot_table("position", "day", "trap", "last")
        .reindex(intervals["first"])
    )
    return tuple(by_trap.ffill().bfill().agg(" and ".join, axis=1))
