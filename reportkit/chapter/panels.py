"""A figure with a panel for each site, or for each of anything else."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import dates as mdates
from matplotlib.axes import Axes

from reportkit.chapter import figures
from reportkit.chapter.chapter import Chapter, Words
from reportkit.chapter.sentences import Reference

PANELS_PER_FIGURE = 8


def panels(
    chapter: Chapter,
    name: str,
    table: pd.DataFrame,
    /,
    caption: Words,
    alt: Words,
    *,
    by: str = "site",
    columns: int = 2,
    height: float = 1.7,
    legend: bool = True,
    **values: Any,
) -> Iterator[tuple[Axes, pd.DataFrame]]:
    """Axes and rows for each value of the column `by`; loop over them to the end, and draw.

    A lone panel takes the whole width and has no title. `height` is inches for a row of panels.
    The caption and alt text may use {panels}, the names. Cite the figures with `panel_refs`.
    """
    groups = list(table.groupby(by, sort=False))
    for number, start in enumerate(range(0, len(groups), PANELS_PER_FIGURE)):
        page = groups[start : start + PANELS_PER_FIGURE]
        across = min(len(page), columns)
        down = math.ceil(len(page) / across)
        with chapter.figure(
            _name(name, number),
            caption,
            alt,
            rows=down,
            columns=across,
            height=min(1.0 + height * down, 8.0),
            panels=[str(title) for title, _ in page],
            **values,
        ) as grid:
            axes = list(np.ravel(grid))
            for spare in axes[len(page) :]:
                spare.remove()
            for position, (ax, (title, rows)) in enumerate(zip(axes, page, strict=False)):
                ax.set_title(str(title) if len(groups) > 1 else "")
                yield ax, rows
                ax.yaxis.label.set_visible(position % across == 0)
                ax.xaxis.label.set_visible(position + across >= len(page))
                if across > 1:
                    few_dates(ax)
            if legend:
                figures.legend(*axes[: len(page)])


def panel_refs(
    chapter: Chapter, name: str, table: pd.DataFrame, by: str = "site"
) -> list[Reference]:
    """The figures that `panels` draws of this table, to cite in a sentence."""
    count = math.ceil(table[by].nunique() / PANELS_PER_FIGURE)
    return [chapter.ref("fig", _name(name, number)) for number in range(count)]


def few_dates(ax: Axes) -> None:
    """If the x axis has dates, label about four: what half the page's width has room for."""
    if isinstance(ax.xaxis.get_major_locator(), mdates.AutoDateLocator):
        first, last = ax.get_xlim()
        if last - first < 500:
            step = max(math.ceil((last - first) / 4.5), 1)
            ax.set_xticks(np.arange(math.ceil(first + (last - first) / 25), last, step))
            figures.day_labels(ax.xaxis)


def _name(name: str, number: int) -> str:
    return f"{name}-{number + 1}" if number else name
