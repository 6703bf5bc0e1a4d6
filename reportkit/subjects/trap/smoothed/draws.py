"""Fit the model, extend its draws beyond trapping, and divide them by the samples."""

from __future__ import annotations

import zlib
from dataclasses import dataclass

import numpy as np
import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.estimators.columns import by_row
from reportkit.estimators.days import day_of_year
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.trap.composition import sample_share
from reportkit.estimators.trap.outside_trapping import by_timing_curve, linear_taper
from reportkit.estimators.trap.smoothed import carry
from reportkit.estimators.trap.smoothed.check import TrialCheck, check_trials
from reportkit.estimators.trap.smoothed.fit import SEED, Fit, fit_season
from reportkit.estimators.trap.smoothed.season import Floats
from reportkit.subjects.trap.frames import rows_of, table
from reportkit.subjects.trap.groups import SiteShares, shares_by_site
from reportkit.subjects.trap.intervals import LONGEST_DATED
from reportkit.subjects.trap.migration import Migration
from reportkit.subjects.trap.smoothed.inputs import Inputs
from reportkit.subjects.trap.timing import PERCENTS

MODEL = "smoothed"


@dataclass(frozen=True)
class Migrants:
    """Draws of a run: a column for each interval, and any migrants outside trapping."""

    trapped: Floats
    outside: dict[str, Floats]

    @property
    def totals(self) -> Floats:
        return self.trapped.sum(axis=1) + sum(self.outside.values())

    def beyond(self, end: str) -> Floats:
        return self.outside.get(end, np.zeros(len(self.trapped)))


def stream(*names: str) -> np.random.Generator:
    """Random numbers of one quantity's own, so that adding another changes none of them."""
    return np.random.default_rng([SEED, *(zlib.crc32(name.encode()) for name in names)])


@by_row
def fit_model(inputs: Inputs) -> Fit | None:
    """The smoothed model of run and efficiency, or None where the data cannot give one."""
    return None if inputs.data.obstacle else fit_season(inputs.data)


@by_row
def check_fit(fit: Fit | None) -> list[TrialCheck]:
    """Each trial against the recaptures that all the other data predict for it."""
    return check_trials(fit) if fit else []


def is_detailed(fit: Fit | None) -> bool:
    """Whether most fish passed in days or weeks: longer strata hide dates and changes."""
    if fit is None:
        return False
    return bool(
        fit.expected_run[fit.season.days <= LONGEST_DATED].sum() > fit.expected_run.sum() / 2
    )


def by_day(inputs: Inputs, values: Floats, year: int) -> tuple[Floats, Floats]:
    """Days of the year, and each interval's migrants spread evenly over its days."""
    first, last = (inputs.intervals[name].to_numpy()[:, None] for name in ("first", "last"))
    days = pd.date_range(first.min(), last.max())
    if inputs.own.site.from_records:
        return day_of_year(days, year), values
    within = (first <= days.to_numpy()) & (days.to_numpy() <= last)
    return day_of_year(days, year), values @ (within / within.sum(axis=1, keepdims=True))


@by_row
def draw_migrants(inputs: Inputs, fit: Fit | None, taper_days: int) -> Migrants | None:
    """The fit's draws, each with the taper, timing curve or entered figure beyond trapping."""
    if fit is None:
        return None
    drawn = {}
    for row in inputs.own.outside:
        estimate, scale = row.abundance, np.ones(len(fit.run))
        if estimate.method == "linear taper":
            daily = by_day(inputs, fit.run, 2000)[1]
            edge = daily[:, :taper_days] if row.part == "before" else daily[:, -taper_days:]
            estimate = linear_taper([Estimate(mean, 0) for mean in edge.mean(axis=0)], row.days)
            scale = edge.mean(axis=1) / (edge.mean() or 1)
        elif estimate.method == "timing curve":
            estimate = by_timing_curve(Estimate(1, 0), row.shares_outside, row.shares_trapped)
            scale = fit.totals
        random = stream("outside", row.part)
        drawn[row.part] = scale * carry.positive_draws(estimate, len(scale), random)
    return Migrants(fit.run, drawn)


@by_row
def smoothed_total(inputs: Inputs, draws: Migrants | None) -> Estimate:
    """The season's total from the draws, with their middle 95% as its interval."""
    if draws is None:
        return Estimate.not_estimable(inputs.data.obstacle, method=MODEL)
    return finished(inputs, carry.from_draws(draws.totals))


def finished(inputs: Inputs, total: Estimate) -> Estimate:
    for row in inputs.own.outside:
        if row.abundance.value is None:
            reason = f"migration {row.part} trapping is not estimable: {row.abundance.reason}"
            return Estimate.not_estimable(reason, method=MODEL)
    return carry.for_small_catch(total, inputs.data.catch.sum())


def of_group(
    inputs: Inputs, draws: Migrants, shares: SiteShares, group: str, assignment_error: bool = True
) -> Migrants:
    """Each draw of the run times a draw of each sample's share. Weeks that borrow one share it."""
    if shares.has_draws:
        weekly = shares.draws_by_week(group).T
        return _divided(inputs, draws, [np.resize(each, len(draws.trapped)) for each in weekly])
    drawn = {}
    for week in shares.sampled:
        row = shares.cells[week, group]
        share = row.share
        if not assignment_error and getattr(row, "accuracy", 1) < 1:
            share = sample_share(row.count, row.assigned)
        values = carry.share_draws(share, len(draws.trapped), stream(group, row.period))
        drawn[week] = values if assignment_error else values.clip(0, 1)
    return _divided(inputs, draws, [drawn[week] for week in shares.used])


def share_of_run(inputs: Inputs, draws: Migrants, shares: SiteShares, group: str) -> float:
    """The group's mean share of the draws, at its samples' own shares. Groups add up to 1."""
    weekly = list(shares.values(group)[:, None])
    return float(np.mean(_divided(inputs, draws, weekly).totals / draws.totals))


def _divided(inputs: Inputs, draws: Migrants, weekly: list[Floats]) -> Migrants:
    ends = {"before": weekly[0], "after": weekly[-1]}
    return Migrants(
        draws.trapped * np.column_stack([weekly[week] for week in inputs.intervals["week"]]),
        {
            part: values * np.mean([ends[end] for end in ends if end in part], axis=0)
            for part, values in draws.outside.items()
        },
    )


def smoothed_groups(
    migration: Migration, fits: pd.DataFrame, shares: pd.DataFrame | None = None
) -> pd.DataFrame:
    """Each group's smoothed abundance, then the total: the run's draws times the shares' draws."""
    rows, by_site = [], shares_by_site(migration, shares)
    for fit in rows_of(fits):
        about, site = {"site": fit.site, "model": MODEL}, by_site.get(fit.site)
        for group in site.groups if site else ():
            draws, estimate = None, Estimate.not_estimable(fit.abundance.reason, method=MODEL)
            if fit.draws and site:
                draws = of_group(fit.inputs, fit.draws, site, group).totals
                share = share_of_run(fit.inputs, fit.draws, site, group)
                estimate = carry.part_of(fit.abundance, share, draws)
            rows.append(about | {"group": group, "abundance": estimate, "draws": draws})
        draws = fit.draws.totals if fit.draws else None
        rows.append(about | {"group": "total", "abundance": fit.abundance, "draws": draws})
    return table(rows, "site group model abundance draws")


def smoothed_dates(
    chapter: Chapter, migration: Migration, fits: pd.DataFrame, shares: pd.DataFrame | None = None
) -> pd.DataFrame:
    """Each passage date as its median over the draws, with their middle 95%."""
    rows, by_site = [], shares_by_site(migration, shares)
    for fit in rows_of(fits):
        if not (is_detailed(fit.fit) and len(fit.inputs.intervals) > 2):
            continue
        site, groups = by_site.get(fit.site), {"total": fit.draws}
        if site:
            groups |= {g: of_group(fit.inputs, fit.draws, site, g, False) for g in site.groups}
        for group, draws in groups.items():
            days, daily = by_day(fit.inputs, draws.trapped, chapter.season)
            ends = draws.beyond("before"), draws.beyond("after")
            rows += [
                {"site": fit.site, "group": group, "model": MODEL, "percent": percent}
                | {"date": carry.passage_day(days, daily, percent / 100, *ends)}
                for percent in PERCENTS
            ]
    return table(rows, "site group model percent date")


def limits_from_draws(broods: pd.DataFrame, fecundity: float | None) -> pd.Series:
    """The `survival` column, with limits from the draws wherever the migrants have them."""
    survival = []
    for row in rows_of(broods):
        found, draws = row.survival, row.draws if isinstance(row.draws, np.ndarray) else None
        if fecundity and (row.model == MODEL or draws is not None):
            random = stream("females", row.group)
            drawn = carry.survival(row.abundance, draws, row.females, fecundity, random)
            found = drawn if row.model == MODEL else found.replace(limits=drawn.limits)
        # A stock that no sample held has an upper limit beyond its draws.
        high = row.abundance.high or 0
        beyond = draws is not None and high > 1.001 * np.quantile(draws, 0.975)
        if beyond and found is not None and found.limits and found.value:
            high = max(found.value * high / row.abundance.value, found.limits[1])
            found = found.replace(limits=(found.limits[0], high))
        survival.append(found)
    return pd.Series(survival, broods.index, dtype=object)
