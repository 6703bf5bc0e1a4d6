"""Fitted lines and curves: their statistics as a table, and their plots."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from reportkit.chapter import figures
from reportkit.chapter.chapter import Chapter
from reportkit.chapter.wording import capitalized, slug
from reportkit.estimators.estimate import UNBOUNDED, Estimate
from reportkit.estimators.formula import Step
from reportkit.estimators.regression import Regression

Points = Mapping[int, tuple[float, float]]  # by brood: predictor and response


def regression_table(chapter: Chapter, site: str, fit: Regression, rows: Any) -> None:
    """Record the statistics of a regression, and print them."""
    assert fit.intercept is not None
    statistics: list[tuple[str, str, str, float, float | None, str]] = [
        ("intercept", "total", "Intercept", fit.intercept.value, fit.intercept.se, ",.3f"),
        *(("slope", n, f"Slope on {n}", b.value, b.se, ",.3f") for n, b in fit.slopes.items()),
        ("multiple_r", "total", "Multiple R", fit.multiple_r, None, ".5f"),
        ("r_squared", "total", "R²", fit.r_squared, None, ".5f"),
        ("adjusted_r_squared", "total", "Adjusted R²", fit.adjusted_r_squared, None, ".5f"),
        ("residual_se", "total", "Standard error of estimate", fit.residual_se, None, ",.1f"),
        ("years_fitted", "total", "Years fitted", fit.n, None, ".0f"),
    ]
    table = []
    for quantity, group, label, value, se, spec in statistics:
        step = Step.procedure("Ordinary least squares.", value, years=fit.n)
        variance = None if se is None else se**2
        estimate = Estimate(value, variance, steps=(step,), method="regression", bounds=UNBOUNDED)
        result = chapter.record(
            estimate, quantity, site=site, group=group, unit="", label=label, format=spec, rows=rows
        )
        table.append({"statistic": label, "value": result, "se": "" if se is None else result})
    chapter.table(
        f"regression-{slug(site)}",
        table,
        "The regression for {site}.",
        [("statistic", "Statistic"), ("value", "Value"), ("se", "SE", "se")],
        site=site,
    )


def fit_figure(
    chapter: Chapter,
    name: str,
    site: str,
    labels: tuple[str, str],
    points: Points,
    curves: Mapping[str, Callable[[float], Estimate]],
    forecast: tuple[float, Estimate] | None = None,
    excluded: Sequence[int] = (),
    percent: bool = False,
) -> None:
    """Broods, the curves through them, and this season's point. The first curve has a band."""
    xs = [x for x, _ in points.values()] + ([forecast[0]] if forecast else [])
    grid = np.linspace(min(0, *xs), max(xs) * (1.05 if points else 2.5) or 1, 60)
    first = [next(iter(curves.values()))(float(x)) for x in grid] if curves else []
    low, high = np.array([(each.low, each.high) for each in first], float).reshape(-1, 2).T
    banded = bool(np.isfinite(low).any())
    with chapter.figure(
        f"{name}-{slug(site)}",
        "{response} against {predictor} at {site}."
        + " The band is the 95% prediction interval of the fit drawn as a solid line." * banded,
        alt="{response} against {predictor}, with {count} broods and these curves: {curves}.",
        response=capitalized(labels[1]),
        predictor=labels[0],
        site=site,
        count=len(points),
        curves=list(curves) or "none",
    ) as ax:
        if banded:
            ax.fill_between(grid, low, high, color=figures.PALE, linewidth=0)
        for position, (label, curve) in enumerate(curves.items()):
            line = figures.values(curve(float(x)) for x in grid)
            ax.plot(grid, line, label=label, **figures.series(position).lines)
        for label, fill, left_out in (("Brood", figures.INK, False), ("Excluded", "white", True)):
            if shown := [xy for brood, xy in points.items() if (brood in excluded) == left_out]:
                ax.plot(*zip(*shown, strict=True), "o", color=figures.INK, mfc=fill, label=label)
        if forecast and forecast[1].value is not None:
            style = figures.series(3).points
            ax.plot([forecast[0]], [forecast[1].value], label="This season", markersize=6, **style)
        ax.set(xlabel=capitalized(labels[0]), ylabel=capitalized(labels[1]))
        ax.set_xlim(left=grid[0])
        ax.set_ylim(bottom=0)
        if percent:
            figures.percent(ax.xaxis)
            figures.percent(ax.yaxis)
        figures.legend(ax, columns=5)
