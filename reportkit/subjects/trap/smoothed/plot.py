"""The fitted run, catch and efficiency, with their bands, over the data."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from reportkit.chapter import figures
from reportkit.chapter.chapter import Chapter
from reportkit.estimators.estimate import Z_95
from reportkit.estimators.trap.smoothed.season import Floats
from reportkit.subjects.trap.daily import daily_migration
from reportkit.subjects.trap.record import fish_name
from reportkit.subjects.trap.season import DAY
from reportkit.subjects.trap.smoothed.site import Site

FITTED, STRATIFIED, _, SUSPECT, BAND, DATA = (each.colour for each in figures.SERIES)


def fit_figure(chapter: Chapter, site: Site, name: str) -> None:
    data, fit, intervals = site.data, site.fit, site.intervals
    days = ((intervals["last"] - intervals["first"]).dt.days + 1).to_numpy()
    middles = intervals["first"] + (intervals["last"] - intervals["first"]) / 2
    daily, efficiency = fit.expected_run / days, np.median(fit.efficiency, axis=0)
    with chapter.figure(
        name,
        "The smoothed model for {fish} at {site}, with 95% bands. Top: migrants. Middle: catch at "
        "full effort, where the model fills any gaps. Bottom: trap efficiency, with each trial "
        "and its own 95% interval.",
        alt="The fitted run peaks around {peak:day} at about {most:,.0f} fish a day. Fitted "
        "efficiency lies between {least:.1%} and {best:.1%}.",
        rows=3,
        sharex=True,
        height=5.2,
        fish=fish_name(site.season),
        site=site.season.site,
        peak=middles[daily.argmax()],
        most=daily.max(),
        least=efficiency.min(),
        best=efficiency.max(),
    ) as (run, catch, trap):
        _band(run, site, fit.run / days)
        if site.season.total.value is not None:
            stratified = daily_migration(site.season)["migrants"]
            style = {"color": STRATIFIED, "ls": "--", "lw": 0.9}
            run.step(stratified.index, stratified, where="mid", label="Stratified", **style)
        for jump in data.jumps:
            at = intervals["first"][jump] - DAY / 2
            run.axvline(at, color=DATA, ls=":", lw=0.8, label="Hatchery release")

        _band(catch, site, fit.run * fit.efficiency / days)
        fished = data.fished > 0
        caught = data.catch[fished] / (data.fished * days)[fished]
        catch.plot(middles[fished], caught, "o", color=figures.INK, ms=2, label="Catch")

        _band(trap, site, fit.efficiency)
        _trials(trap, site, middles)
        run.set(ylabel="Migrants per day", ylim=(0, None))
        catch.set(ylabel="Catch per day", ylim=(0, None))
        trap.set(ylabel="Trap efficiency", ylim=(0, None))
        figures.percent(trap.yaxis)
        figures.legend(run, catch, trap)


def _band(ax: Any, site: Site, draws: Floats) -> None:
    times = site.intervals["first"].to_numpy()
    low, middle, high = np.quantile(draws, (0.025, 0.5, 0.975), axis=0)
    if not site.season.from_records:  # a stratum is level from its first day to its last
        edges = site.intervals["first"] - DAY / 2, site.intervals["last"] + DAY / 2
        times = np.column_stack(edges).ravel()
        low, middle, high = (each.repeat(2) for each in (low, middle, high))
    ax.fill_between(times, low, high, color=BAND, alpha=0.6, lw=0)
    ax.plot(times, middle, color=FITTED, lw=1.0, label="Smoothed")


def _trials(ax: Any, site: Site, middles: pd.Series) -> None:
    suspects = site.suspects
    kinds = {
        "Trial": ([r for r in site.used if r not in suspects], "s", figures.INK, "white"),
        "Suspect trial": (suspects, "D", SUSPECT, SUSPECT),
        "Trial set aside": ([r for r in site.releases if r.set_aside], "x", DATA, DATA),
    }
    for label, (releases, marker, colour, face) in kinds.items():
        if not releases:
            continue
        trials = pd.DataFrame([release.trial for release in releases])
        marks, rate = trials["marks"], trials["recaptures"] / trials["marks"]
        # Wilson's interval, which has a width even when nothing was recaptured.
        centre = (trials["recaptures"] + Z_95**2 / 2) / (marks + Z_95**2)
        reach = Z_95 * np.sqrt(marks * rate * (1 - rate) + Z_95**2 / 4) / (marks + Z_95**2)
        bars = np.clip([rate - centre + reach, centre + reach - rate], 0, None)
        ax.errorbar(
            middles[trials["interval"]],
            rate / trials["exposure"],
            bars / trials["exposure"].to_numpy(),
            label=label,
            **{"marker": marker, "ms": 3.5, "color": colour, "mfc": face, "ls": "none"},
            **{"elinewidth": 0.6, "capsize": 0},
        )
