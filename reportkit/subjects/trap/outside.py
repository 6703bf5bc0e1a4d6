"""Arrange what the estimates of migration before and after trapping start from."""

import numpy as np
import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.trap.stratum import stratum_abundance
from reportkit.subjects.trap.daily import piece_shares
from reportkit.subjects.trap.season import DAY, Season

ENDS = ("before", "after")


def carried_migrants(chapter: Chapter, season: Season) -> dict[str, Estimate]:
    """The outside_trapping table's figures."""
    rows = chapter.read("outside_trapping", site=season.site, species=season.species, optional=True)
    season.outside_rows = [rows]
    return {row.period: Estimate.entered(row.migrants, row.variance) for row in rows.itertuples()}


def open_ends(season: Season) -> list[str]:
    """The ends of the season that have no estimate yet."""
    return [end for end in ENDS if not any(end in period for period in season.outside)]


def days_to_taper(chapter: Chapter, season: Season, end: str) -> int:
    """From the start of migration to the first day of trapping, or from the last day to its end."""
    settings = chapter.settings
    if end == "before" and settings.migration_start:
        return max((season.intervals[0].start - pd.Timestamp(settings.migration_start)).days, 0)
    if end == "after" and settings.migration_end:
        return max((pd.Timestamp(settings.migration_end) - season.intervals[-1].end).days, 0)
    return 0


def edge_days(season: Season, end: str, days: int) -> list[Estimate]:
    """Migration on the first or last days of trapping, with the variance of each day's catch."""
    pieces = season.pieces.assign(share=piece_shares(season))
    dates = np.sort(pieces["day"].unique())
    estimates = []
    for day in dates[:days] if end == "before" else dates[-days:]:
        parts = []
        for position, of_day in pieces[pieces["day"] == day].groupby("stratum"):
            stratum, trials = season.strata[position], season.strata[position].efficiency
            if stratum.abundance.value is None:
                return [stratum.abundance]
            catch = of_day["catch"].sum() + of_day["missed"].sum()
            alone = stratum_abundance(catch, trials.marks, trials.recaptures)
            parts.append((stratum.abundance.value * of_day["share"].sum(), alone.variance or 0))
        value, variance = np.sum(parts, axis=0)
        estimates.append(
            Estimate(value, variance, name=f"Migrants on {pd.Timestamp(day):%Y-%m-%d}")
        )
    return estimates


def curve_shares(chapter: Chapter, season: Season) -> pd.DataFrame:
    """For each earlier year, the shares of its run before, during and after this season's dates."""
    rows = chapter.read("timing_curve", site=season.site, species=season.species, optional=True)
    season.outside_rows.append(rows)
    first, last = season.pieces["day"].min() - DAY, season.pieces["day"].max()
    shares = []
    for _, curve in rows.sort_values("date").groupby("year", dropna=False):
        median = curve["date"][(curve["passed"] - 0.5).abs().idxmin()]
        years = round((first + (last - first) / 2 - median).days / 365.25)
        days = (curve["date"] + pd.DateOffset(years=years) - first).dt.days
        by_first, by_last = np.interp([0, (last - first).days], days, curve["passed"], 0, 1)
        shares.append((by_first, by_last - by_first, 1 - by_last))
    return pd.DataFrame(shares, columns=["before", "during", "after"])
