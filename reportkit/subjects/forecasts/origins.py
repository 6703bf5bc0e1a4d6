"""The rows of a table that are of the origin that a chapter is about."""

from __future__ import annotations

from typing import Any

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.records.names import name_key
from reportkit.subjects.forecasts.wording import spans


def of_origin(rows: pd.DataFrame, origin: str) -> pd.DataFrame:
    """A site whose rows never name an origin is taken to be all of the one asked for."""
    if not origin or rows.empty:
        return rows
    divided = rows["site"].isin(rows.loc[rows["origin"] != "", "site"])
    return rows[~divided | (rows["origin"].map(name_key) == name_key(origin))]


def read_origin(chapter: Chapter, table: str, **where: Any) -> pd.DataFrame:
    where.setdefault("site", None)
    rows = chapter.read(table, optional=True, **where)
    return of_origin(rows, chapter.settings.origin)


def warn_of_undivided(chapter: Chapter, table: str, sites: list[str], year: str = "year") -> None:
    """A year entered whole, at a site whose other years are divided, is of unknown origin."""
    rows, origin = chapter.read(table, site=None, optional=True), chapter.settings.origin
    dropped = rows.drop(of_origin(rows, origin).index)
    keys = set(map(name_key, sites))
    for site, whole in dropped[dropped["origin"] == ""].groupby("site", sort=False):
        if name_key(str(site)) in keys:
            chapter.warn(
                f"In {table}, {site} has no origin for {spans(whole[year])}, so those rows are not "
                f"used as {origin} fish. Divide them by origin to use them."
            )
