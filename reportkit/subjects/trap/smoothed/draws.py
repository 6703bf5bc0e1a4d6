"""Extend a site's draws beyond trapping, divide them by its samples, and lay them out by day."""

from __future__ import annotations

import zlib
from collections.abc import Mapping

import numpy as np
import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.trap.composition import sample_share
from reportkit.estimators.trap.outside_trapping import by_timing_curve, linear_taper
from reportkit.estimators.trap.smoothed.carry import positive_draws, share_draws
from reportkit.estimators.trap.smoothed.fit import SEED
from reportkit.estimators.trap.smoothed.season import Floats
from reportkit.subjects.trap import outside
from reportkit.subjects.trap.season import Sample
from reportkit.subjects.trap.smoothed.site import Migrants, Site


def stream(*names: str) -> np.random.Generator:
    """Random numbers of one quantity's own, so that adding another changes none of them."""
    return np.random.default_rng([SEED, *(zlib.crc32(name.encode()) for name in names)])


def by_day(site: Site, values: Floats, year: int) -> tuple[Floats, Floats]:
    """Days of the year, and each interval's migrants spread evenly over its days."""
    first, last = (site.intervals[name].to_numpy()[:, None] for name in ("first", "last"))
    days = pd.date_range(first.min(), last.max())
    within = (first <= days.to_numpy()) & (days.to_numpy() <= last)
    numbers = (days - pd.Timestamp(year, 1, 1)).days.to_numpy(float) + 1
    return numbers, values @ (within / within.sum(axis=1, keepdims=True))


def outside_trapping(chapter: Chapter, site: Site) -> dict[str, Floats]:
    """The same taper, timing curve or carried figure as the stratified total, on each draw."""
    season, fit, drawn = site.season, site.fit, {}
    for end, stratified in season.outside.items():
        estimate, scale = stratified, np.ones(len(fit.run))
        if stratified.method == "linear taper":
            days = chapter.settings.taper_days
            daily = by_day(site, fit.run, chapter.season)[1]
            edge = daily[:, :days] if end == "before" else daily[:, -days:]
            estimate = linear_taper(
                [Estimate(mean, 0) for mean in edge.mean(axis=0)],
                outside.days_to_taper(chapter, season, end),
            )
            scale = edge.mean(axis=1) / (edge.mean() or 1)
        elif stratified.method == "timing curve":
            curve = outside.curve_shares(chapter, season)
            estimate, scale = (
                by_timing_curve(Estimate(1, 0), curve[end], curve["during"]),
                fit.totals,
            )
        drawn[end] = scale * positive_draws(estimate, len(scale), stream("outside", end))
    return drawn


def of_group(site: Site, group: str, *, assignment_error: bool = True) -> Migrants:
    """Each draw of the run times a draw of each sample's share. Weeks that borrow one share it."""
    if group == "total":
        return site.migrants
    shares = {}
    for sample in site.season.own_samples:
        share = sample.shares[group]
        if not assignment_error:
            share = sample_share(sample.counts[group], sample.assigned)
        drawn = share_draws(share, len(site.fit.run), stream(group, sample.dates.name))
        shares[sample] = drawn if assignment_error else drawn.clip(0, 1)
    return _divided(site, shares)


def share_of_run(site: Site, group: str) -> float:
    """The group's mean share of the draws, at its samples' own shares. Groups add up to 1."""
    shares = {s: np.full(1, s.shares[group].value) for s in site.season.own_samples}
    return float(np.mean(_divided(site, shares).totals / site.migrants.totals))


def _divided(site: Site, shares: Mapping[Sample, Floats]) -> Migrants:
    samples = site.season.samples
    weekly = np.column_stack([shares[samples[week]] for week in site.intervals["week"]])
    ends = {"before": shares[samples[0]], "after": shares[samples[-1]]}
    return Migrants(
        site.migrants.trapped * weekly,
        {
            period: draws * np.mean([ends[end] for end in ends if end in period], axis=0)
            for period, draws in site.migrants.outside.items()
        },
    )
