"""The panels of the spawning ground chapters' figures."""

import math
from collections.abc import Iterable, Mapping
from datetime import date
from functools import partial

import numpy as np
import pandas as pd
from matplotlib import ticker
from matplotlib.axes import Axes

from reportkit.chapter import figures
from reportkit.estimators.days import date_of_day
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.spawners.arrival_death import Counts, Run

KM_PER_DEGREE = 111.2


def models(ax: Axes, escapements: Mapping[str, Estimate], chosen: str) -> None:
    for row, (name, estimate) in enumerate(escapements.items()):
        style = figures.series(0 if name == chosen else 1).points
        label = "Selected model" if name == chosen else "Other models"
        if estimate.value is not None:
            errors = figures.error_bars([estimate])
            ax.errorbar([estimate.value], [row], xerr=errors, label=label, **style)
    ax.set_yticks(range(len(escapements)), list(escapements))
    ax.set(ylim=(len(escapements) - 0.5, -0.5), xlabel="Escapement")
    ax.xaxis.set_major_locator(ticker.MaxNLocator(4))


def curves(ax: Axes, counts: Counts, run: Run, season: int, labels: tuple[str, str, str]) -> None:
    """Counts as points and the fit as lines. Labels: the present, the totals and the axis."""
    days = np.linspace(min(counts.days), max([*counts.days, *counts.total_days]), 120)
    first, second = figures.SERIES[:2]
    ax.plot(date_of_day(counts.days, season), counts.present, label=labels[0], **first.points)
    if counts.totals:
        when = date_of_day(counts.total_days, season)
        ax.plot(when, counts.totals, label=labels[1], **second.points)
    if run.mean_day.value is not None:
        arrived, gone = run.curves(days)
        ax.plot(date_of_day(days, season), arrived - gone, label="Model", **first.lines)
        if counts.totals:
            ax.plot(
                date_of_day(days, season), arrived if counts.of_arrivals else gone, **second.lines
            )
    ax.set(ylabel=labels[2], ylim=(0, None))


def new_redds(ax: Axes, starts: Iterable[date], ends: Iterable[date], redds: list[float]) -> None:
    first, last = pd.to_datetime(list(starts)), pd.to_datetime(list(ends))
    ax.bar(first, redds, (last - first).days + 1, align="edge", **figures.SERIES[0].bars)
    ax.set_ylabel("New redds")
    figures.whole_numbers(ax.yaxis)


def reach_densities(ax: Axes, reaches: pd.DataFrame, unit: str) -> None:
    """A bar for each reach, from the top down. One that was not surveyed says so."""
    density = [np.nan if each is None else each.value for each in reaches["density"]]
    ax.barh(range(len(reaches)), density, **figures.SERIES[0].bars)
    for position in np.flatnonzero(np.isnan(density)):
        ax.annotate(" no survey", (0, position), va="center", color=figures.GRAY, size=7)
    ax.set_yticks(range(len(reaches)), reaches["reach"], size=7)
    ax.set(ylim=(len(reaches) - 0.5, -0.5), xlabel=f"Redds per {unit}", xlim=(0, None))
    ax.grid(axis="y", visible=False)
    ax.grid(axis="x", visible=True)


def redd_map(ax: Axes, redds: pd.DataFrame) -> None:
    """Positions on a plain grid that is true to scale at the site's latitude. North is up."""
    by_reach = list(redds.groupby("reach"))
    if len(by_reach) > len(figures.SERIES):
        by_reach = [("", redds)]
    for position, (reach, rows) in enumerate(by_reach):
        style = figures.series(position).points
        ax.plot(rows["longitude"], rows["latitude"], label=reach or "Redd", markersize=3.5, **style)
    squeeze = math.cos(math.radians(redds["latitude"].mean()))
    east_west, north_south = np.ptp(redds["longitude"]) * squeeze, np.ptp(redds["latitude"])
    span = max(east_west, north_south, 0.005)
    km = 10.0 ** math.floor(math.log10(span * KM_PER_DEGREE / 2))
    west, south = redds["longitude"].min(), redds["latitude"].min() - span / 10
    east = west + km / KM_PER_DEGREE / squeeze
    ax.plot([west, east], [south, south], color=figures.INK, linewidth=2, solid_capstyle="butt")
    ax.annotate(f"{km:g} km", (east, south), (4, 0), textcoords="offset points", va="center")
    ax.set_aspect(1 / squeeze, adjustable="datalim")
    ax.margins(0.08)
    ax.set(xlabel="Longitude", ylabel="Latitude")
    ax.grid(visible=True, axis="both")
    for axis, sides in ((ax.xaxis, "EW"), (ax.yaxis, "NS")):
        axis.set_major_locator(ticker.MaxNLocator(5))
        axis.set_major_formatter(partial(_degrees, sides))
    figures.legend(ax, columns=3)


def _degrees(sides: str, degrees: float, _position: int) -> str:
    return f"{abs(degrees):.7g}°{sides[int(degrees < 0)]}"
