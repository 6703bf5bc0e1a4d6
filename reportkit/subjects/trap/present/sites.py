"""One table, and one figure with a panel for each, however many sites a chapter has."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np
from matplotlib import dates as mdates

from reportkit.chapter import figures
from reportkit.chapter.chapter import Chapter, Words
from reportkit.chapter.sentences import Reference
from reportkit.subjects.trap.record import fish_name
from reportkit.subjects.trap.season import Season

Rows = Sequence[Mapping[Any, Any]]


def _about(seasons: Sequence[Season]) -> dict[str, Any]:
    return {"fish": fish_name(seasons[0]), "site": [season.site for season in seasons]}


def site_table(
    chapter: Chapter,
    name: str,
    by_site: Mapping[Season, Rows],
    caption: Words,
    columns: Sequence[Sequence[Any]],
    *,
    total: bool = False,
    **details: Any,
) -> Reference:
    """Each site's rows in turn. With `total`, the last of a site's several rows is its total.

    The caption may use {fish} and {site}.
    """
    rows: list[dict[Any, Any]] = []
    totals = []
    for season, own in by_site.items():
        rows += [{**row, "site": season.site} for row in own]
        if total and len(own) > 1:
            totals.append(len(rows) - 1)
    columns = [*([("site", "Site")] if len(by_site) > 1 else []), *columns]
    details = _about(list(by_site)) | details
    return chapter.table(name, rows, caption, columns, total=totals, **details)


@contextmanager
def site_panels(
    chapter: Chapter,
    name: str,
    seasons: Sequence[Season],
    caption: Words,
    alt: Words,
    *,
    height: float,
    each: int = 1,
    stacked: bool = False,
    **values: Any,
) -> Iterator[dict[Season, Any]]:
    """Gives `each` axes for every site, side by side. A lone site's may be `stacked` instead.

    `height` is for a lone site. The caption may use {fish} and {site}.
    """
    several = len(seasons) > 1
    rows, columns = (each, 1) if stacked and not several else (len(seasons), each)
    shape: dict[str, Any] = {"rows": rows, "columns": columns, "sharex": stacked or each == 1}
    height = min(0.4 + 1.35 * rows, 8.0) if several else height
    values = _about(seasons) | values
    with chapter.figure(name, caption, alt, height=height, **shape, **values) as drawn:
        axes = np.reshape(drawn, (len(seasons), each))
        yield dict(zip(seasons, axes, strict=True))
        if several:
            for season, own in zip(seasons, axes, strict=True):
                own[0].set_title(season.site)
            for column in axes.T:  # said once, beside the middle or under the last panel
                for row, ax in enumerate(column):
                    ax.yaxis.label.set_visible(row == (rows - 1) // 2)
                    ax.xaxis.label.set_visible(row == rows - 1)
            if stacked:
                _few_dates(axes[0, 0])


def _few_dates(ax: Any) -> None:
    """A half-width panel has room for about four dates."""
    locator = mdates.AutoDateLocator(minticks=2, maxticks=5)
    ax.xaxis.set_major_locator(locator)
    figures.day_labels(ax.xaxis)
