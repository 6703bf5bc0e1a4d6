"""Figures of the spawning ground chapters, with a panel for each population."""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import ticker
from matplotlib.axes import Axes

from reportkit.chapter import figures
from reportkit.chapter.chapter import Chapter, Words
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.spawners.arrival_death import Counts, Run
from reportkit.subjects.spawners.populations import day_dates

PANELS = 6
KM_PER_DEGREE = 111.2


def panels(
    chapter: Chapter,
    name: str,
    items: Sequence[Any],
    caption: str,
    alt: Mapping[Any, Words],
    height: float = 1.9,
) -> Iterator[tuple[Axes, Any]]:
    """Titled axes for each item. `alt` describes each panel; `height` is inches a row."""
    for start in range(0, len(items), PANELS):
        page = items[start : start + PANELS]
        columns, rows = min(len(page), 2), math.ceil(len(page) / 2)
        with chapter.figure(
            f"{name}-{start // PANELS + 1}" if start else name,
            caption,
            "Panels show {panels}.",
            rows=rows,
            height=0.8 + height * rows,
            columns=columns,
            panels=[alt[item] for item in page],
        ) as grid:
            axes = list(np.ravel(grid))
            for ax, item in zip(axes, page, strict=False):
                ax.set_title(item.label)
                yield ax, item
            if len(axes) > len(page):
                axes.pop().remove()
            figures.legend(*axes)


def models(ax: Axes, escapements: Mapping[str, Estimate], chosen: str) -> None:
    for row, (name, estimate) in enumerate(escapements.items()):
        style = figures.series(0 if name == chosen else 1).points
        label = "Model used" if name == chosen else "Other models"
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
    ax.plot(day_dates(counts.days, season), counts.present, label=labels[0], **first.points)
    if counts.totals:
        when = day_dates(counts.total_days, season)
        ax.plot(when, counts.totals, label=labels[1], **second.points)
    if run.mean_day.value is not None:
        arrived, gone = run.curves(days)
        ax.plot(day_dates(days, season), arrived - gone, label="Fitted", **first.lines)
        if counts.totals:
            ax.plot(
                day_dates(days, season), arrived if counts.of_arrivals else gone, **second.lines
            )
    ax.set(ylabel=labels[2], ylim=(0, None))
    _few_dates(ax, *day_dates(days[[0, -1]], season))


def weekly(ax: Axes, redds: pd.DataFrame) -> None:
    totals = redds.groupby("week")["count"].sum()
    starts = pd.to_datetime([week.start for week in totals.index])
    widths = [(week.end - week.start).days + 1 for week in totals.index]
    ax.bar(starts, totals.to_numpy(), widths, align="edge", **figures.SERIES[0].bars)
    ax.set_ylabel("New redds")
    figures.whole_numbers(ax.yaxis)
    _few_dates(ax, starts.min(), starts.max() + pd.Timedelta(days=7))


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


def _few_dates(ax: Axes, first: pd.Timestamp, last: pd.Timestamp) -> None:
    """At most five labels, which is what half the page's width has room for."""
    margin = max((last - first) / 20, pd.Timedelta(days=1))
    ax.set_xlim(first - margin, last + margin)
    step = max(math.ceil((last - first).days / 4.9), 1)
    ax.set_xticks(pd.date_range(first.round("D"), last, freq=f"{step}D"))
    figures.day_labels(ax.xaxis)
