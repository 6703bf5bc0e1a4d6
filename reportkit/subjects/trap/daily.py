"""Migration by day: each stratum's estimate, shared among its days in proportion to catch."""

import numpy as np
import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.subjects.trap.season import Season

PERCENTS = (10, 50, 90, 95)
# Without daily catches, a date in a stratum of more days would be little more than a guess.
LONGEST_DATED_STRATUM = 10


def piece_shares(season: Season) -> pd.Series:
    """Each piece's share of its stratum: by catch or, where nothing was caught, by hours."""
    pieces = season.pieces
    catch = pieces["catch"] + pieces["missed"]
    weight = catch.where(catch.groupby(pieces["stratum"]).transform("sum") > 0, pieces["hours"])
    return weight / weight.groupby(pieces["stratum"]).transform("sum")


def daily_migration(season: Season) -> pd.DataFrame:
    """By day: hours lost, catch, missed catch, migrants with their error, and each group's.

    A day's standard error is its share of its stratum's, so it shows how well the level is known
    and not the chance in one day's catch.
    """
    pieces, shares = season.pieces, piece_shares(season)
    values = np.array([stratum.abundance.value for stratum in season.strata], dtype=float)
    errors = np.array([stratum.abundance.se for stratum in season.strata], dtype=float)
    migrants = shares * values[pieces["stratum"]]
    daily = pieces[["hours_out", "catch", "missed"]].assign(
        migrants=migrants, se=shares * errors[pieces["stratum"]]
    )
    for group in season.split:
        share = np.array([sample.shares[group].value for sample in season.samples], dtype=float)
        daily[group_column(group)] = migrants * share[pieces["interval"]]
    days = pd.date_range(pieces["day"].min(), pieces["day"].max(), name="day")
    return daily.groupby(pieces["day"]).sum().reindex(days, fill_value=0.0)


def group_column(group: str) -> str:
    """The column of the daily table that holds a group's migrants."""
    return "migrants" if group == "total" else f"{group} migrants"


def days_of_year(daily: pd.DataFrame, year: int) -> list[int]:
    """1 January of the season's year is day 1, so days of the year before are 0 or less."""
    return list((daily.index - pd.Timestamp(year, 1, 1)).days + 1)


def outside_days(season: Season, group: str) -> tuple[float, float]:
    """A group's migrants before the first day and after the last.

    Those given only as "before and after" cannot be placed, and are left out of the timing.
    """
    parts = season.parts if group == "total" else season.split[group]
    outside = dict(zip(season.outside, parts[len(season.strata) :], strict=True))
    before, after = (outside[e].value or 0 if e in outside else 0 for e in ("before", "after"))
    return before, after


def daily_flow(chapter: Chapter, season: Season, days: pd.DatetimeIndex) -> pd.DataFrame:
    """The flow table's rows for those days. A site's own gauge wins over one for every site."""
    rows = chapter.read("flow", site=season.site, optional=True)
    rows = rows[rows["date"].isin(days) & rows["flow"].notna()]
    return rows.sort_values(["date", "site"]).drop_duplicates("date", keep="last")


def has_timing(season: Season) -> bool:
    """One or two strata without daily catches say nothing of when the fish moved."""
    return bool(season.total.value) and (season.from_records or len(season.strata) > 2)
