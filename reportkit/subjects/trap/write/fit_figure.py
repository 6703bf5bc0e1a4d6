"""The fitted run and efficiency, with their bands, over the data."""

from typing import Any

import numpy as np
import pandas as pd

from reportkit.chapter import figures
from reportkit.chapter.chapter import Chapter
from reportkit.estimators.small_samples import wilson_limits
from reportkit.estimators.trap.smoothed.season import Floats
from reportkit.subjects.trap.frames import Row
from reportkit.subjects.trap.intervals import DAY
from reportkit.subjects.trap.reading import TrapRecords
from reportkit.subjects.trap.record.smoothed import suspects
from reportkit.subjects.trap.smoothed.inputs import Inputs

FITTED, _, _, OUTLIER, BAND, DATA = (each.color for each in figures.SERIES)
# The intervals of more trials than this would hide the model.
_MOST_BARS = 40


def fit_figure(chapter: Chapter, records: TrapRecords, row: Row) -> None:
    inputs, fit, intervals = row.inputs, row.fit, row.inputs.intervals
    days = ((intervals["last"] - intervals["first"]).dt.days + 1).to_numpy()
    middles = intervals["first"] + (intervals["last"] - intervals["first"]) / 2
    daily, efficiency = fit.expected_run / days, np.median(fit.efficiency, axis=0)
    with chapter.figure(
        f"smoothed{inputs.own.site.suffix}",
        "Smoothed model for {fish} at {site}, with 95% bands. Top: migrants. Middle: catch at full "
        "effort. Bottom: trap efficiency, with {trials}.",
        alt="The fitted run peaks around {peak:day} at about {most:,.0f} fish a day. Fitted "
        "efficiency lies between {least:.1%} and {best:.1%}.",
        rows=3,
        sharex=True,
        height=4.8,
        trials="trials as points that grow with the marks released"
        if len(inputs.used) > _MOST_BARS
        else "each trial's Wilson score interval",
        fish=records.name,
        site=row.site,
        peak=middles[daily.argmax()],
        most=daily.max(),
        least=efficiency.min(),
        best=efficiency.max(),
    ) as (run, catch, trap):
        _band(run, inputs, fit.run / days)
        for jump in inputs.data.jumps:
            at = intervals["first"][jump] - DAY / 2
            run.axvline(at, color=DATA, ls=":", lw=0.8, label="Hatchery release")

        _band(catch, inputs, fit.run * fit.efficiency / days)
        fished = inputs.data.fished > 0
        caught = inputs.data.catch[fished] / (inputs.data.fished * days)[fished]
        catch.plot(middles[fished], caught, "o", color=figures.INK, ms=2, label="Catch")

        _band(trap, inputs, fit.efficiency)
        _trials(trap, row, middles)
        run.set(ylabel="Migrants per day", ylim=(0, None))
        catch.set(ylabel="Catch per day", ylim=(0, None))
        trap.set(ylabel="Trap efficiency", ylim=(0, None))
        figures.percent(trap.yaxis)
        figures.legend(run, catch, trap)


def _band(ax: Any, inputs: Inputs, draws: Floats) -> None:
    times = inputs.intervals["first"].to_numpy()
    low, middle, high = np.quantile(draws, (0.025, 0.5, 0.975), axis=0)
    if inputs.unit == "stratum":  # level from its first day to its last
        edges = inputs.intervals["first"] - DAY / 2, inputs.intervals["last"] + DAY / 2
        times = np.column_stack(edges).ravel()
        low, middle, high = (each.repeat(2) for each in (low, middle, high))
    ax.fill_between(times, low, high, color=BAND, alpha=0.6, lw=0)
    ax.plot(times, middle, color=FITTED, lw=1.0, label="Model")


def _trials(ax: Any, row: Row, middles: pd.Series) -> None:
    odd = suspects(row)
    kinds = {
        "Trial": ([r for r in row.inputs.used if r not in odd], "s", figures.INK, "white"),
        "Outlying trial": (odd, "D", OUTLIER, OUTLIER),
        "Excluded trial": ([r for r in row.inputs.releases if r.set_aside], "x", DATA, DATA),
    }
    for label, (releases, marker, color, face) in kinds.items():
        if not releases:
            continue
        trials = pd.DataFrame([release.trial for release in releases])
        rate, exposure = (trials["recaptures"] / trials["marks"]).to_numpy(), trials["exposure"]
        if label == "Trial" and len(row.inputs.used) > _MOST_BARS:
            sizes = 1 + 20 * trials["marks"] / trials["marks"].max()
            look = {"color": color, "alpha": 0.55, "linewidths": 0, "label": label}
            ax.scatter(middles[trials["interval"]], rate / exposure, sizes, **look)
            continue
        limits = np.transpose(list(map(wilson_limits, rate, trials["marks"])))
        ax.errorbar(
            middles[trials["interval"]],
            rate / exposure,
            np.abs(limits - rate) / exposure.to_numpy(),
            label=label,
            **{"marker": marker, "ms": 3.5, "color": color, "mfc": face, "ls": "none"},
            **{"elinewidth": 0.6, "capsize": 0},
        )
