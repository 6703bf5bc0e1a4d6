"""What the estimates of migration before and after trapping start from."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.trap.stratum import season_abundance, stratum_abundance
from reportkit.subjects.trap.frames import Row, input_rows, rows_of, table
from reportkit.subjects.trap.intervals import DAY
from reportkit.subjects.trap.reading import Site, TrapRecords

ENDS = ("before", "after")


def open_ends(estimated: Iterable[str]) -> list[str]:
    """The ends of the season that none of these parts covers."""
    parts = list(estimated)
    return [end for end in ENDS if not any(end in part for part in parts)]


def _not_entered(records: TrapRecords, site: Site) -> list[str]:
    return open_ends(row.part for row in rows_of(records.outside, site.name))


def days_to_taper(chapter: Chapter, site: Site, end: str) -> int:
    """From the start of migration to the first day of trapping, or from the last day to its end."""
    settings = chapter.settings
    if end == "before" and settings.migration_start:
        return max((site.weeks[0].start - pd.Timestamp(settings.migration_start)).days, 0)
    if end == "after" and settings.migration_end:
        return max((pd.Timestamp(settings.migration_end) - site.weeks[-1].end).days, 0)
    return 0


def ends_to_taper(
    chapter: Chapter, records: TrapRecords, strata: pd.DataFrame, days: pd.DataFrame
) -> pd.DataFrame:
    """Each end of a season that has an assumed date, with migration on its nearest days."""
    rows = []
    for site in records.sites.values():
        for end in _not_entered(records, site):
            if untrapped := days_to_taper(chapter, site, end):
                own = rows_of(strata, site.name)
                daily = edge_days(own, rows_of(days, site.name), end, chapter.settings.taper_days)
                row_id = input_rows(own)
                rows.append(
                    Row(site=site.name, part=end, days=untrapped, daily=daily, row_id=row_id)
                )
    return table(rows, "site part days daily row_id")


def edge_days(strata: list[Row], days: list[Row], end: str, count: int) -> list[Estimate]:
    """Migration on the first or last days of trapping, with the variance of each day's catch."""
    dates = sorted({row.day for row in days})
    estimates = []
    for day in dates[:count] if end == "before" else dates[-count:]:
        today, variance = [row for row in days if row.day == day], 0.0
        for position in {row.position for row in today}:
            stratum = strata[position]
            if stratum.abundance.value is None:
                return [stratum.abundance]
            catch = sum(row.catch + row.missed for row in today if row.position == position)
            variance += stratum_abundance(catch, stratum.marks, stratum.recaptures).variance or 0
        value = sum(row.abundance for row in today)
        estimates.append(Estimate(value, variance, name=f"Migrants on {day:%Y-%m-%d}"))
    return estimates


def ends_by_curve(
    chapter: Chapter, records: TrapRecords, strata: pd.DataFrame, days: pd.DataFrame
) -> pd.DataFrame:
    """Each other end that a timing curve covers, with the shares of earlier years' runs."""
    rows = []
    for site in records.sites.values():
        ends = [e for e in _not_entered(records, site) if not days_to_taper(chapter, site, e)]
        if ends and (curve := curve_shares(chapter, records, site, days)):
            own = rows_of(strata, site.name)
            trapped = season_abundance([row.abundance for row in own], "sum of strata")
            rows += [
                {"site": site.name, "part": end, "trapped": trapped}
                | {"shares_outside": curve[end], "shares_trapped": curve["during"]}
                | {"row_id": input_rows(own, curve["row_id"])}
                for end in ends
            ]
    return table(rows, "site part trapped shares_outside shares_trapped row_id")


def curve_shares(
    chapter: Chapter, records: TrapRecords, site: Site, days: pd.DataFrame
) -> dict[str, list[float]]:
    """For each earlier year, the shares of its run before, during and after this season's dates."""
    rows = chapter.read("timing_curve", site=site.name, species=records.species, optional=True)
    if rows.empty:
        return {}
    trapped = days["day"][days["site"] == site.name]
    first, last = trapped.min() - DAY, trapped.max()
    shares = []
    for _, curve in rows.sort_values("date").groupby("year", dropna=False):
        median = curve["date"][(curve["passed"] - 0.5).abs().idxmin()]
        years = round((first + (last - first) / 2 - median).days / 365.25)
        since = (curve["date"] + pd.DateOffset(years=years) - first).dt.days
        by_first, by_last = np.interp([0, (last - first).days], since, curve["passed"], 0, 1)
        shares.append((by_first, by_last - by_first, 1 - by_last))
    columns = dict(zip(("before", "during", "after"), np.transpose(shares).tolist(), strict=True))
    return columns | {"row_id": rows["row_id"].tolist()}
