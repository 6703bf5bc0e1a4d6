"""Plots that the chapters on parr, weirs and tags share."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from reportkit.chapter import figures
from reportkit.estimators.ancova import Ancova
from reportkit.estimators.estimate import Estimate


def intervals(ax: Axes, estimates: Mapping[str, Estimate], label: str) -> None:
    """A point and its 95% limits for each name, from the top down."""
    places = np.arange(len(estimates))
    drawn = list(estimates.values())
    bars = figures.error_bars(drawn)
    ax.errorbar(figures.values(drawn), places, xerr=bars, clip_on=False, **figures.SERIES[0].points)
    ax.set_yticks(places, list(estimates))
    ax.set_ylim(len(estimates) - 0.5, -0.5)
    ax.set_xlim(left=0)
    ax.set_xlabel(label)
    ax.grid(axis="y", visible=False)
    ax.grid(axis="x", visible=True)


def height_for(names: int) -> float:
    return min(0.9 + 0.27 * names, 8.0)


def parallel_lines(ax: Axes, years: pd.DataFrame, fit: Ancova) -> None:
    """Each creek's mean lengths against production, with its fitted line."""
    for position, (site, rows) in enumerate(years.groupby("site", sort=False)):
        style = figures.series(position)
        ends = np.array([rows["percent"].min(), rows["percent"].max()])
        line = (fit.means[site].value or 0) + (fit.slope.value or 0) * (ends - fit.covariate_mean)
        ax.plot(rows["percent"], rows["mean_mm"], label=site, **style.points)
        ax.plot(ends, line, **style.lines)
    ax.set_xlabel("Production (% of the creek's largest)")
    ax.set_ylabel("Mean fork length (mm)")
    figures.legend(ax)


def by_year(ax: Axes, estimates: Mapping[int, Estimate]) -> None:
    drawn = list(estimates.values())
    bars = figures.error_bars(drawn)
    ax.errorbar(list(estimates), figures.values(drawn), bars, **figures.SERIES[0].points)
    ax.set_ylim(bottom=0)
