"""The drawings of the large_river and residence_time notebooks."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from reportkit.chapter import figures
from reportkit.chapter.figures import GREY, INK, PALE, SERIES, error_bars, legend, values
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.large_river.catch_series import MEASURED
from reportkit.subjects.large_river.fishing import FISH, grid_of

_SHADES = {"dawn": "#e0962b", "day": "#d5e2ee", "dusk": "#4f9a82", "night": "#17394d"}
_PARTS = {"all": "time", "day": "daylight", "night": "night"}


def by_year(ax: Axes, estimates: Mapping[str, Mapping[int, Estimate]], label: str) -> None:
    """A series of points, by year, for each name."""
    for position, (name, series) in enumerate(estimates.items()):
        at = np.array(list(series)) + 0.22 * (position - (len(estimates) - 1) / 2)
        drawn, style = list(series.values()), SERIES[position].points
        if any(each.value is not None for each in drawn):
            ax.errorbar(at, values(drawn), error_bars(drawn), label=name, **style)
    years = sorted({year for series in estimates.values() for year in series})
    ax.set(ylabel=label, xlim=(years[0] - 0.6, years[-1] + 0.6))
    ax.set_ylim(0, ax.get_ylim()[1] * 1.05)
    ax.set_xticks(years[:: -1 - len(years) // 12])


def effort(ax: Axes, periods: pd.DataFrame) -> None:
    fished = grid_of(periods, "hours_fished")
    edges = pd.date_range(fished.index[0], periods=len(fished) + 1)
    below = np.zeros(len(edges))
    for time, hours in fished.items():
        above = below + np.append(hours, 0)
        style = {"color": _SHADES[time], "linewidth": 0, "label": time.capitalize()}
        ax.fill_between(edges, below, above, step="post", **style)
        below = above
    ax.step(edges, below, where="post", color=GREY, linewidth=0.4)
    ax.set(ylabel="Hours fished", ylim=(0, None))
    legend(ax)


def catch_rates(axes: Sequence[Axes], periods: pd.DataFrame, releases: pd.Series) -> None:
    for ax, (time, of_time) in zip(axes, periods.groupby("time_of_day", sort=False), strict=True):
        for fish, style in zip(FISH, SERIES, strict=False):
            rows, name = of_time[of_time["fish"] == fish], fish.capitalize()
            measured = rows[rows["rule"] == MEASURED]
            ax.plot(rows["date"], rows["rate"], lw=0.9, label=f"{name}, filled", **style.lines)
            points = {**style.points, "markersize": 2.5, "label": f"{name}, measured"}
            ax.plot(measured["date"], measured["rate"], **points)
        _mark_releases(ax, releases)
        ax.set(title=time.capitalize(), ylabel="Fish per hour")
    legend(*axes, columns=3)


def efficiency(ax: Axes, years: pd.DataFrame, average: Estimate, part: str, season: int) -> None:
    """`years` has each `year`, its `share_fished` and its `recapture_rate`."""
    shares = np.array([getattr(share, "value", share) for share in years["share_fished"]], float)
    rates = list(years["recapture_rate"])
    span = np.array([0, shares.max() * 1.15])
    if average.low is not None and average.high is not None:
        limits = (span * average.low, span * average.high)
        ax.fill_between(span, *limits, color=PALE, linewidth=0, label="95% CI of ACCE")
    if average.value is not None:
        ax.plot(span, span * average.value, color=INK, linewidth=0.9, label="ACCE")
    this = (years["year"] == season).to_numpy()
    for which, label, style in ((~this, "Earlier seasons", 1), (this, season, 0)):
        if which.any():
            points = (shares[which], values(rates)[which], error_bars(rates)[:, which])
            ax.errorbar(*points, label=str(label), **SERIES[style].points)
    ax.set(xlabel=f"Proportion of {_PARTS[part]} fished", xlim=span, ylim=(0, None))
    ax.set_ylabel("Recapture rate")
    ax.label_outer()
    ax.locator_params(nbins=5)
    figures.percent(ax.xaxis)
    figures.percent(ax.yaxis)


def timing(
    axes: Sequence[Axes], daily: pd.DataFrame, releases: pd.Series, flow: pd.DataFrame
) -> None:
    """A panel of marked fish and one of unmarked, then one of flow if there is an axis for it."""
    titles = {"marked": "Marked hatchery fish", "unmarked": "Wild and other unmarked fish"}
    for ax, style, (fish, title) in zip(axes, SERIES, titles.items(), strict=False):
        ax.fill_between(daily.index, daily[fish], step="mid", color=style.lines["color"], lw=0)
        ax.set(title=title, ylabel="Fish per day", ylim=(0, None))
    for ax in axes[2:]:
        ax.plot(flow["date"], flow["flow"], color=INK, linewidth=1)
        ax.set(title="River flow", ylabel="Cubic feet per second", ylim=(0, None))
    for ax in axes:
        _mark_releases(ax, releases)
    legend(*axes)


def fates(ax: Axes, days: pd.DataFrame) -> None:
    """`days` has each `date`, its `outmigrants` and `deaths`, and the fish left at its `end`."""
    dates = days["date"]
    passed, died = days["outmigrants"].cumsum(), days["deaths"].cumsum()
    layers = {"Passed the trap": passed, "Died": died, "Still upstream": days["end"]}
    colors = {"Passed the trap": SERIES[0].lines["color"], "Died": SERIES[1].lines["color"]}
    if not died.any():
        del layers["Died"]
    shades = [colors.get(name, PALE) for name in layers]
    ax.stackplot(dates, *layers.values(), labels=list(layers), colors=shades, step="post", lw=0)
    ax.set(ylabel="Marked fish", xlim=(dates.min(), dates.max()) if len(dates) > 1 else None)
    legend(ax)


def residence(ax: Axes, groups: pd.DataFrame, slope: float | None, season: int) -> None:
    """`groups` has `date`, `day`, `days` and `earlier`."""
    for earlier, rows in groups.groupby("earlier"):
        style = {**SERIES[int(earlier)].points, "fillstyle": "none" if earlier else "full"}
        ax.plot(rows["date"], rows["days"], label="Earlier seasons" if earlier else season, **style)
    if slope is not None:
        rows = groups.sort_values("day")
        fitted = rows["days"].mean() + slope * (rows["day"] - rows["day"].mean())
        ax.plot(rows["date"], fitted, color=GREY, linewidth=0.9, label="Trend")
    ax.set(xlabel="Release date", ylabel="Mean residence (days)", ylim=(0, None))
    legend(ax)


def _mark_releases(ax: Axes, dates: pd.Series) -> None:
    height = ax.get_xaxis_transform()
    days = dates.unique()
    ax.vlines(days, 0, 1, color=GREY, ls=":", lw=0.8, label="Hatchery release", transform=height)
