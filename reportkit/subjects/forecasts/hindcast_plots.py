"""Hindcasts drawn against what came."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from reportkit.chapter import figures
from reportkit.chapter.chapter import Chapter
from reportkit.chapter.sentences import Phrase, phrase
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.forecasts.hindcast import AGREED, ENSEMBLE, Hindcast
from reportkit.records.names import name_key
from reportkit.subjects.forecasts.wording import run_name

MOST_PANELS = 6


def hindcast_figures(
    chapter: Chapter, hindcasts: Mapping[str, Hindcast], forecasts: Mapping[str, Estimate]
) -> None:
    """A panel for each stock of a run forecast."""
    caption = phrase(
        "Runs of {name} and their hindcasts, on a log scale. The band is the 95% prediction "
        "interval that the agreed method would have given at the time.",
        name=run_name(chapter.settings),
    )
    for site, ax in _panels(chapter, hindcasts, forecasts, caption, "Return year"):
        past = hindcasts[site]
        _draw(ax, past, past.with_intervals(AGREED), forecasts[site], ("Agreed", "Run"))
        _log_scale(ax, past, forecasts[site])
        _draw_thresholds(ax, chapter.settings.thresholds, site)
        ax.set(ylabel="Fish", title=site if len(hindcasts) > 1 else "")


def fit_hindcast_figures(
    chapter: Chapter, hindcasts: Mapping[str, Hindcast], fitted: Mapping[str, Estimate]
) -> None:
    """A panel for each fit of a smolt forecast, whose intervals are its own."""
    caption = phrase(
        "Each fit's hindcasts against what was then measured. The band is the 95% prediction "
        "interval that the fit would have given at the time."
    )
    for name, ax in _panels(chapter, hindcasts, fitted, caption, "Brood year"):
        past = hindcasts[name]
        _draw(ax, past, past.forecasts[AGREED], fitted[name], ("As fitted", "Measured"))
        ax.set(title=name, ylim=(0, None))
        if max(past.runs.values()) <= 1:
            figures.percent(ax.yaxis)


def _panels(
    chapter: Chapter,
    hindcasts: Mapping[str, Hindcast],
    forecasts: Mapping[str, Estimate],
    caption: Phrase,
    year: str,
) -> Iterator[tuple[str, Any]]:
    names = [name for name, past in hindcasts.items() if past.scored_years]
    for start in range(0, len(names), MOST_PANELS):
        shown = names[start : start + MOST_PANELS]
        with chapter.figure(
            "hindcast" + (f"-{start // MOST_PANELS + 1}" if start else ""),
            caption,
            alt="Hindcasts by year for {names}, ending with forecasts of {values}.",
            rows=len(shown),
            height=min(1.5 + 1.3 * len(shown), 8),
            sharex=True,
            names=shown,
            values=[forecasts[name] for name in shown],
        ) as drawn:
            axes = np.ravel(drawn)
            yield from zip(shown, axes, strict=True)
            axes[-1].set_xlabel(year)
            figures.legend(*axes)


def _shown_runs(past: Hindcast) -> dict[int, float]:
    first = past.scored_years[0] - 2
    return {year: run for year, run in past.runs.items() if year >= first and run > 0}


def _draw(
    ax: Any, past: Hindcast, own: Mapping[int, Estimate], forecast: Estimate, labels: Sequence[str]
) -> None:
    years = range(past.scored_years[0], past.scored_years[-1] + 1)
    made, combined = (
        [each.get(year, Estimate(None)) for year in years]
        for each in (own, past.forecasts[ENSEMBLE])
    )
    low, high = np.array([(each.low, each.high) for each in made], float).T
    ax.fill_between(years, low, high, color=figures.PALE, linewidth=0)
    ax.plot(years, figures.values(made), label=labels[0], **figures.series(0).lines)
    ax.plot(years, figures.values(combined), label="Ensemble", **figures.series(1).lines)
    runs = _shown_runs(past)
    ax.plot(list(runs), list(runs.values()), "o", color=figures.INK, ms=3.5, label=labels[1])
    if forecast.value:
        bars, points = figures.error_bars([forecast]), figures.series(3).points
        ax.errorbar([past.season], [forecast.value], bars, label="Forecast", **points)


def _log_scale(ax: Any, past: Hindcast, forecast: Estimate) -> None:
    ax.set_yscale("log")
    # An early interval can span many orders of magnitude, and would flatten everything else.
    seen = [*_shown_runs(past).values(), forecast.low, forecast.value, forecast.high]
    least, most = min(filter(None, seen)), max(filter(None, seen))
    bottom, top = ax.get_ylim()
    ax.set_ylim(max(bottom, least / 5), min(top, most * 5))


def _draw_thresholds(ax: Any, thresholds: Mapping[str, Mapping[str, float]], site: str) -> None:
    for given, levels in thresholds.items():
        for name, level in levels.items() if name_key(given) == name_key(site) else ():
            ax.axhline(level, color=figures.GREY, linewidth=0.7, linestyle=":")
            ax.annotate(
                name, (0.005, level), xycoords=("axes fraction", "data"), size=7, va="bottom"
            )
            bottom, top = ax.get_ylim()
            ax.set_ylim(min(bottom, level / 1.3), max(top, level * 1.5))
