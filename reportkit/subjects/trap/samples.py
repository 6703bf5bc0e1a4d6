"""Samples that divide a run: genetic assignments, or fork lengths on either side of a limit."""

from typing import Any

import numpy as np
import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.wording import slug
from reportkit.records.names import name_key
from reportkit.subjects.trap.frames import Row, rows_of, table
from reportkit.subjects.trap.intervals import DAY, interval_of
from reportkit.subjects.trap.reading import SIZE_CLASSES, Site, TrapRecords

UNASSIGNED = "unassigned"
SAMPLED = "site period group count is_group row_id"
# A sample dated by the Monday of its week may be earlier than the first day of trapping.
GRACE = 6 * DAY


def period_of_sample(site: Site, dates: pd.Series) -> pd.Series:
    """The name of the week, or entered stratum, of each date; blank outside the season."""
    names = np.array([week.name for week in site.weeks], object)[interval_of(dates, site.weeks)]
    inside = dates.between(site.weeks[0].start - GRACE, site.weeks[-1].end + GRACE)
    return pd.Series(names, dates.index).where(inside, "")


def count_stocks(chapter: Chapter, records: TrapRecords) -> pd.DataFrame:
    """The fish of each period that were assigned to each stock, or to none."""
    rows = [row for site in records.sites.values() for row in _stocks(chapter, records, site)]
    return table(rows, SAMPLED)


def _stocks(chapter: Chapter, records: TrapRecords, site: Site) -> list[Row]:
    settings = chapter.settings
    about: dict[str, Any] = {"site": site.name, "species": records.species}
    rows = chapter.read("genetics", optional=True, **about)
    period = period_of_sample(site, rows["date"])
    if (outside := period == "").any():
        chapter.warn(
            f"{outside.sum()} genetics rows at {site.name} are dated outside the trapping "
            f"season, the first on {rows['date'][outside].min():%Y-%m-%d}, and are not used."
        )
    not_stocks = {name_key(name) for name in (*settings.not_stocks, UNASSIGNED)}
    stock = rows["stock"].where(rows["stock"].map(slug) != "", UNASSIGNED)
    stocks = [name for name in stock.unique() if name_key(name) not in not_stocks]
    if "total" in stocks:
        chapter.refuse(rows[stock == "total"], "stock", "A total is not a stock. Delete the row.")
    doubtful = rows["probability"] < settings.assignment_threshold
    group = stock.mask(doubtful & stock.isin(stocks), UNASSIGNED).to_numpy(object)
    count = rows["count"].fillna(1).to_numpy(float)
    # Stocks come in the order in which they migrate.
    day = (rows["date"] - site.weeks[0].start).dt.days.to_numpy()
    used = np.where(outside, 0, count)
    mean_day = {
        name: np.average(day[own], weights=used[own]) if used[own].any() else np.inf
        for name in stocks
        if (own := (group == name) & ~outside.to_numpy()).any()
    }
    groups = sorted(mean_day, key=lambda name: (mean_day[name], name))
    if groups:  # a lab's file has no row for a stock that it did not find
        spawned = chapter.read("spawners", optional=True, **about)["stock"]
        expected = {*settings.assignment_accuracy, *spawned} - {"total", *groups}
        groups += sorted(name for name in expected if name_key(name) not in not_stocks)
    return tally(site, period.to_numpy(object), group, count, rows["row_id"].to_numpy(), groups)


def count_fry_and_parr(records: TrapRecords, fry_max_mm: float) -> pd.DataFrame:
    """The fish measured in each week, as fry up to the limit and parr above it.

    The `weighted` count allows for classes of fish that were measured at different rates.
    """
    rows = []
    for site in records.field_sites:
        fish, names = site.measured, np.array([week.name for week in site.weeks], object)
        group = np.array(SIZE_CLASSES, object)[(fish["fork_length_mm"] > fry_max_mm).astype(int)]
        period, row_id = names[fish["interval"].to_numpy(int)], fish["row_id"].to_numpy()
        counted, weighted = (
            tally(site, period, group, fish[name].to_numpy(float), row_id, list(SIZE_CLASSES))
            for name in ("count", "weight")
        )
        rows += [
            vars(row) | {"weighted": w.count} for row, w in zip(counted, weighted, strict=True)
        ]
    return table(rows, f"{SAMPLED} weighted")


def tally(
    site: Site,
    period: np.ndarray,
    group: np.ndarray,
    count: np.ndarray,
    row_id: np.ndarray,
    groups: list[str],
) -> list[Row]:
    """A row for each of `groups` in each period sampled, then one for each other label seen."""
    (of_period, periods), (of_group, seen) = pd.factorize(period), pd.factorize(group)
    place = {name: at for at, name in enumerate(periods)}
    rows = []
    for name in (n for n in [*(week.name for week in site.weeks), ""] if n in place):
        own = of_period == place[name]
        counts = dict(zip(seen, np.bincount(of_group[own], count[own], len(seen)), strict=True))
        others = sorted(label for label in counts if label not in groups and counts[label])
        about = {"site": site.name, "period": name, "row_id": row_id[own]}
        rows += [
            Row(**about, group=label, count=counts.get(label, 0.0), is_group=label in groups)
            for label in [*groups, *others]
        ]
    return rows


def assigned_fish(sampled: pd.DataFrame) -> pd.DataFrame:
    """Each group's count beside the number assigned to any group in the same period."""
    rows = [row for row in rows_of(sampled) if row.is_group and row.period]
    sizes: dict[tuple[str, str], float] = {}
    for row in rows:
        row.count = getattr(row, "weighted", row.count)
        sizes[row.site, row.period] = sizes.get((row.site, row.period), 0) + row.count
    for row in rows:
        row.assigned = sizes[row.site, row.period]
    return table((row for row in rows if row.assigned), "site period group count assigned row_id")
