"""Each group's migration by day, from which its passage dates are read."""

from typing import Any

import numpy as np
import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.estimators import timing
from reportkit.estimators.columns import by_row
from reportkit.estimators.days import date_of_day, day_of_year
from reportkit.subjects.trap.daily import sum_by_day
from reportkit.subjects.trap.frames import rows_of, table
from reportkit.subjects.trap.groups import SiteShares, shares_by_site
from reportkit.subjects.trap.migration import Migration, SiteMigration

PERCENTS = (10, 50, 90, 95)

passage_day = by_row(timing.passage_day)


def has_timing(own: SiteMigration) -> bool:
    """One or two strata without daily catches say nothing of when the fish moved."""
    values = [part.value for part in own.parts]
    known = None not in values and any(values)
    return known and (own.site.from_records or len(own.site.weeks) > 2)


def daily_of(own: SiteMigration, shares: SiteShares | None, group: str) -> pd.Series:
    """A group's migrants on every day of trapping."""
    abundance = own.days["abundance"].to_numpy()
    if shares and group != "total":
        abundance = abundance * shares.values(group)[own.days["week"].to_numpy()]
    return sum_by_day(own.days, abundance)


def untrapped_of(own: SiteMigration, shares: SiteShares | None, group: str) -> tuple[float, float]:
    """A group's migrants before the first day and after the last.

    Those given only as "before and after" cannot be placed, and are left out of the timing.
    """
    ends = {row.part: row.abundance.value or 0 for row in own.outside}
    share = shares.values(group) if shares and group != "total" else np.ones(1)
    return ends.get("before", 0) * share[0], ends.get("after", 0) * share[-1]


def passage_percentiles(
    chapter: Chapter, migration: Migration, shares: pd.DataFrame | None = None
) -> pd.DataFrame:
    """A row for each group and percentile, holding the group's daily migration."""
    rows, by_site = [], shares_by_site(migration, shares)
    for name, own in migration.sites.items():
        divided = by_site.get(name)
        for group in ["total", *(divided.groups if divided else ())] if has_timing(own) else ():
            daily = daily_of(own, divided, group)
            before, after = untrapped_of(own, divided, group)
            about = {
                "site": name,
                "group": group,
                "model": "stratified",
                "before": before,
                "after": after,
            }
            about |= {"days": day_of_year(daily.index, chapter.season), "daily": daily.to_numpy()}
            rows += [about | {"percent": percent} for percent in PERCENTS]
    return table(rows, "site group model percent days daily before after")


def earlier_dates(chapter: Chapter, migration: Migration, site: str) -> pd.DataFrame:
    """A row for each earlier year, and for each percentile its day of that year."""
    years: dict[int, dict[int, float]] = {}
    curves = chapter.read(
        "timing_curve", site=site, species=migration.records.species, optional=True
    )
    trapped = migration.sites[site].site.weeks
    middle = day_of_year(trapped[len(trapped) // 2].middle, chapter.season)
    for year, curve in curves.dropna(subset="year").sort_values("date").groupby("year"):
        days = day_of_year(curve["date"], chapter.season).to_numpy()
        days = days + round((middle - np.median(days)) / 365.25) * 365.25
        years[int(year)] = {p: np.interp(p / 100, curve["passed"], days) for p in PERCENTS}
    for percent in PERCENTS:
        about: dict[str, Any] = {
            "site": site,
            "group": "total",
            "quantity": f"date_{percent}_percent",
        }
        for row in rows_of(chapter.earlier(**about)):
            if row.estimate.value is not None:
                date = date_of_day(row.estimate.value, row.year)
                date += pd.DateOffset(years=chapter.season - row.year)
                years.setdefault(row.year, {})[percent] = day_of_year(date, chapter.season)
    return pd.DataFrame.from_dict(years, orient="index", columns=list(PERCENTS), dtype=float)
