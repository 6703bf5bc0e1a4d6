"""Plots of fitted lines and curves."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping

import numpy as np

from reportkit.chapter import figures
from reportkit.chapter.chapter import Chapter
from reportkit.chapter.sentences import Reference, phrase
from reportkit.chapter.wording import capitalized, slug
from reportkit.estimators.estimate import Estimate

Points = Mapping[int, tuple[float, float]]  # by brood: predictor and response


def fit_figure(
    chapter: Chapter,
    name: str,
    site: str,
    labels: tuple[str, str],
    points: Points,
    curves: Mapping[str, Callable[[float], Estimate]],
    forecast: tuple[float, Estimate] | None = None,
    excluded: Collection[int] = (),
    percent: bool = False,
    replacement: bool = False,
) -> Reference:
    """Broods, the curves through them, and this season's point. The first curve has a band."""
    xs = [x for x, _ in points.values()] + ([forecast[0]] if forecast else [])
    grid = np.linspace(min(0, *xs), max(xs) * (1.05 if points else 2.5) or 1, 60)
    lines = {label: [curve(float(x)) for x in grid] for label, curve in curves.items()}
    first = next(iter(lines.values()), [])
    low, high = np.array([(each.low, each.high) for each in first], float).reshape(-1, 2).T
    banded = bool(np.isfinite(low).any())
    with chapter.figure(
        f"{name}-{slug(site)}",
        "{response} in relation to {predictor} at {site}{band}.",
        alt="{response} against {predictor}, with {count} broods and these curves: {curves}.",
        band=phrase(", with the 95% prediction interval of the solid line" if banded else ""),
        response=capitalized(labels[1]),
        predictor=labels[0],
        site=site,
        count=len(points),
        curves=list(curves) or "none",
    ) as ax:
        if banded:
            ax.fill_between(grid, low, high, color=figures.PALE, linewidth=0)
        for position, (label, line) in enumerate(lines.items()):
            ax.plot(grid, figures.values(line), label=label, **figures.series(position).lines)
        if replacement:
            ax.plot(grid, grid, ":", color=figures.GRAY, linewidth=0.8, label="Replacement")
        for label, fill, left_out in (("Brood", figures.INK, False), ("Excluded", "white", True)):
            if shown := [xy for brood, xy in points.items() if (brood in excluded) == left_out]:
                x, y = zip(*shown, strict=True)
                ax.plot(x, y, "o", color=figures.INK, mfc=fill, ms=3.5, label=label)
        if forecast and forecast[1].value is not None:
            style = figures.series(3).points
            ax.plot([forecast[0]], [forecast[1].value], label="Forecast", markersize=6, **style)
        ax.set(xlabel=capitalized(labels[0]), ylabel=capitalized(labels[1]))
        ax.set_xlim(left=grid[0])
        ax.set_ylim(bottom=0)
        if percent:
            figures.percent(ax.xaxis)
            figures.percent(ax.yaxis)
        figures.legend(ax)
    return chapter.ref("fig", f"{name}-{slug(site)}")
