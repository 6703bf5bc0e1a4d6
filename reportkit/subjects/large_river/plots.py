"""The figures of the large_river and residence_time notebooks."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from reportkit.chapter import figures
from reportkit.chapter.figures import GREY, INK, PALE, SERIES, error_bars, legend, values
from reportkit.estimators.combine import Quantity
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.large_river.catch_series import MEASURED, CatchSeries
from reportkit.estimators.large_river.residence import ResidenceModel
from reportkit.estimators.regression import Regression
from reportkit.subjects.large_river.fishing import Fishing
from reportkit.subjects.large_river.seasons import Season, efficiency_group

_NONE = Estimate(None)
_SHADES = {"dawn": "#e0962b", "day": "#d5e2ee", "dusk": "#4f9a82", "night": "#17394d"}
_PARTS = {"all": "the time", "day": "daylight", "night": "the night"}


def deaths(ax: Axes, mortalities: Sequence[float], wild: Sequence[Estimate]) -> None:
    ax.errorbar(mortalities, values(wild), error_bars(wild), color=SERIES[0].colour, marker="o")
    ax.set(xlabel="Hatchery fish that die above the trap", ylabel="Wild fish", ylim=(0, None))
    ax.set_xticks(mortalities)
    figures.percent(ax.xaxis)


def over_the_years(ax: Axes, seasons: Sequence[Season], groups: Mapping[str, str]) -> None:
    _by_year(ax, seasons, groups, releases=True)
    legend(ax)


def methods(axes: Sequence[Axes], seasons: Sequence[Season]) -> None:
    names = ("ACRM", "YCCE", "ACCE")
    panels = {
        "All fish": ("total", "ycce", "acce"),
        "Wild fish": ("wild", "ycce wild", "acce wild"),
    }
    for ax, (title, groups) in zip(axes, panels.items(), strict=True):
        _by_year(ax, seasons, dict(zip(groups, names, strict=True)), releases=ax is axes[0])
        ax.set_title(title)
    legend(*axes)


def _by_year(
    ax: Axes, seasons: Sequence[Season], groups: Mapping[str, str], *, releases: bool
) -> None:
    years = np.array([season.year for season in seasons])
    if releases:
        released = _numbers(season.hatchery for season in seasons)
        ax.bar(years, released, 0.7, color=PALE, label="Hatchery release")
    for position, (group, label) in enumerate(groups.items()):
        estimates = [season.get(group) or _NONE for season in seasons]
        at = years + 0.22 * (position - (len(groups) - 1) / 2)
        if any(each.value is not None for each in estimates):
            style = SERIES[position].points
            ax.errorbar(at, values(estimates), error_bars(estimates), label=label, **style)
    ax.set(ylabel="Fish", xlim=(years[0] - 0.6, years[-1] + 0.6))
    ax.set_ylim(0, ax.get_ylim()[1] * 1.05)
    ax.set_xticks(years[:: -1 - len(years) // 8])


def effort(ax: Axes, fishing: Fishing) -> None:
    edges = pd.date_range(fishing.dates[0], periods=len(fishing.dates) + 1)
    below = np.zeros(len(edges))
    for time, hours in fishing.fished.items():
        above = below + np.append(hours, 0)
        style = {"color": _SHADES[time], "linewidth": 0, "label": time.capitalize()}
        ax.fill_between(edges, below, above, step="post", **style)
        below = above
    ax.step(edges, below, where="post", color=GREY, linewidth=0.4)
    ax.set(ylabel="Hours fished", ylim=(0, None))
    legend(ax)


def catch_rates(
    axes: Sequence[Axes], fishing: Fishing, filled: Mapping[str, CatchSeries], releases: pd.Series
) -> None:
    for column, ax in enumerate(axes):
        for (fish, series), style in zip(filled.items(), (SERIES[0], SERIES[1]), strict=True):
            rates, measured = series.rates[:, column], series.rules[:, column] == MEASURED
            name = fish.capitalize()
            ax.plot(fishing.dates, rates, linewidth=0.9, label=f"{name}, filled", **style.lines)
            points = {**style.points, "markersize": 2.5, "label": f"{name}, measured"}
            ax.plot(fishing.dates[measured], rates[measured], **points)
        _mark_releases(ax, releases)
        ax.set(title=fishing.hours.columns[column].capitalize(), ylabel="Fish per hour")
    legend(*axes, columns=3)


def efficiencies(axes: Sequence[Axes], seasons: Sequence[Season], parts: Sequence[str]) -> None:
    for ax, part in zip(axes, parts, strict=True):
        known = [season for season in seasons if part in season.shares]
        shares = _numbers(season.shares[part] for season in known)
        rates = [season.get("marked", "recapture_rate") or _NONE for season in known]
        reach = np.array([0, max(shares, default=1) * 1.15])
        average = seasons[-1].get(efficiency_group("acce", part), "catch_efficiency") or _NONE
        if average.low is not None and average.high is not None:
            limits = (reach * average.low, reach * average.high)
            ax.fill_between(reach, *limits, color=PALE, linewidth=0, label="95% limits of ACCE")
        if average.value is not None:
            ax.plot(reach, reach * average.value, color=INK, linewidth=0.9, label="ACCE")
        this = np.array([season is seasons[-1] for season in known])
        for which, label, style in ((~this, "Earlier seasons", 1), (this, seasons[-1].year, 0)):
            if which.any():
                points = (shares[which], values(rates)[which], error_bars(rates)[:, which])
                ax.errorbar(*points, label=str(label), **SERIES[style].points)
        ax.set(xlabel=f"Share of {_PARTS[part]} fished", xlim=reach, ylim=(0, None))
        ax.locator_params(nbins=5)
        figures.percent(ax.xaxis)
        figures.percent(ax.yaxis)
    axes[0].set_ylabel("Recapture rate")
    legend(*axes)


def timing(
    axes: Sequence[Axes], daily: pd.DataFrame, releases: pd.Series, flow: pd.DataFrame
) -> None:
    """A panel of marked fish and one of unmarked, then one of flow if there is an axis for it."""
    titles = {"marked": "Marked hatchery fish", "unmarked": "Wild and other unmarked fish"}
    for ax, style, (fish, title) in zip(axes, SERIES, titles.items(), strict=False):
        ax.fill_between(daily.index, daily[fish], step="mid", color=style.colour, linewidth=0)
        ax.set(title=title, ylabel="Fish per day", ylim=(0, None))
    for ax in axes[2:]:
        ax.plot(flow["date"], flow["flow"], color=INK, linewidth=1)
        ax.set(title="River flow", ylabel="Cubic feet per second", ylim=(0, None))
    for ax in axes:
        _mark_releases(ax, releases)
    legend(*axes)


def fates(ax: Axes, dates: pd.DatetimeIndex, model: ResidenceModel) -> None:
    passed, died = (each.sum(axis=1).cumsum() for each in (model.outmigrants, model.deaths))
    layers = {"Passed the trap": passed, "Died": died, "Still upstream": model.end.sum(axis=1)}
    colours = [SERIES[0].colour, SERIES[1].colour, PALE]
    ax.stackplot(dates, *layers.values(), labels=list(layers), colors=colours, step="post", lw=0)
    ax.set(ylabel="Marked fish", xlim=(dates[0], dates[-1]) if len(dates) > 1 else None)
    legend(ax)


def residence(ax: Axes, groups: pd.DataFrame, line: Regression | None, season: int) -> None:
    """`groups` has `date`, `days` and `earlier`."""
    for earlier, rows in groups.groupby("earlier"):
        style = {**SERIES[int(earlier)].points, "fillstyle": "none" if earlier else "full"}
        ax.plot(rows["date"], rows["days"], label="Earlier seasons" if earlier else season, **style)
    if line is not None:
        fitted = groups.assign(fitted=line.fitted).sort_values("date")
        ax.plot(fitted["date"], fitted["fitted"], color=GREY, linewidth=0.9, label="Trend")
    ax.set(xlabel="Release date", ylabel="Mean residence (days)", ylim=(0, None))
    legend(ax)


def _mark_releases(ax: Axes, dates: pd.Series) -> None:
    height = ax.get_xaxis_transform()
    days = dates.unique()
    ax.vlines(days, 0, 1, color=GREY, ls=":", lw=0.8, label="Hatchery release", transform=height)


def _numbers(quantities: Iterable[Quantity]) -> np.ndarray:
    return values(each if isinstance(each, Estimate) else Estimate(each) for each in quantities)
