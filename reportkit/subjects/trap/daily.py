"""Migration by day: each stratum's estimate, shared among its days in proportion to catch."""

import numpy as np
import pandas as pd

from reportkit.subjects.trap.fishing import by_day
from reportkit.subjects.trap.frames import Row, rows_of
from reportkit.subjects.trap.intervals import as_times, interval_of
from reportkit.subjects.trap.reading import Site, TrapRecords

_SUMMED = ("hours", "hours_out", "catch", "missed", "weight")
Columns = dict[str, np.ndarray]


def daily_migration(
    records: TrapRecords, strata: pd.DataFrame, outages: pd.DataFrame
) -> pd.DataFrame:
    """Each stratum's abundance, shared among its days by their catch, actual plus missed.

    A day that lies in two strata or weeks has a row in each. Its `se` is its share of the
    stratum's, so it shows how well the level is known and not the chance in one day's catch.
    """
    frames = []
    for site in records.sites.values():
        own = rows_of(strata, site.name)
        pieces = [_fished(site, own)] if site.from_records else [_entered(site, own)]
        pieces += _unfished(rows_of(outages, site.name))
        days = _added_up({name: np.concatenate([p[name] for p in pieces]) for name in pieces[0]})
        at, weight = days["position"], days.pop("weight")
        # Where nothing was caught, hours take the place of the catch.
        weight = np.where(np.bincount(at, weight)[at] > 0, weight, days["hours"])
        share = weight / np.bincount(at, weight)[at]
        values, errors = np.array([(s.abundance.value, s.abundance.se) for s in own], float).T
        names = np.array([s.stratum for s in own], object)[at]
        more = {"share": share, "abundance": share * values[at], "se": share * errors[at]}
        frames.append(pd.DataFrame({"site": site.name, "stratum": names, **days, **more}))
    return pd.concat(frames, ignore_index=True)


def _stratum_of(strata: list[Row], count: int) -> np.ndarray:
    positions = np.zeros(count, int)
    for position, stratum in enumerate(strata):
        positions[stratum.periods] = position
    return positions


def _fished(site: Site, strata: list[Row]) -> Columns:
    periods = site.fishing.periods
    at, earlier, share = by_day(periods)
    hours, catch, effort, power = (
        periods[name].to_numpy(float)[at] for name in ("hours", "catch", "effort", "power")
    )
    return {
        "day": as_times(periods["day"])[at] - earlier,
        "position": _stratum_of(strata, len(periods))[at],
        "week": interval_of(periods["day"], site.weeks)[at],
        "hours": hours * share,
        "hours_out": np.zeros(len(at)),
        "catch": catch * share,
        "missed": catch * share * (1 / effort - 1),
        "weight": catch * share / effort / power,
    }


def _entered(site: Site, strata: list[Row]) -> Columns:
    lengths = np.array([week.days for week in site.weeks])
    at = np.repeat(np.arange(len(lengths)), lengths)
    later = (np.arange(len(at)) - (np.cumsum(lengths) - lengths)[at]) * np.timedelta64(1, "D")
    catch, missed = np.array([(r.catch, r.missed.value or 0) for r in site.entered]).T / lengths
    return {
        "day": as_times([week.start for week in site.weeks])[at] + later,
        "position": _stratum_of(strata, len(lengths))[at],
        "week": at,
        "hours": np.full(len(at), 24.0),
        "hours_out": np.zeros(len(at)),
        "catch": catch[at],
        "missed": missed[at],
        "weight": (catch + missed)[at],
    }


def _unfished(outages: list[Row]) -> list[Columns]:
    pieces = [piece for outage in outages for piece in outage.pieces]
    if not pieces:
        return []
    hours, power = np.array([(piece.hours, piece.power) for piece in pieces]).T
    rates = [
        (getattr(o.missed, "value", o.missed) or 0) / o.hours for o in outages for _ in o.pieces
    ]
    return [
        {
            "day": as_times([piece.day for piece in pieces]),
            "position": np.array([piece.stratum for piece in pieces]),
            "week": np.array([piece.week for piece in pieces]),
            "hours": hours,
            "hours_out": hours,
            "catch": np.zeros(len(pieces)),
            "missed": hours * rates,
            "weight": hours * rates / power,
        }
    ]


def _added_up(pieces: Columns) -> Columns:
    keys = np.column_stack([pieces["day"].astype("int64"), pieces["position"], pieces["week"]])
    _, first, row = np.unique(keys, axis=0, return_index=True, return_inverse=True)
    return {
        name: np.bincount(row.ravel(), column) if name in _SUMMED else column[first]
        for name, column in pieces.items()
    }


def sum_by_day(days: pd.DataFrame, values: object) -> pd.Series:
    """One site's values added up for every day from its first to its last."""
    dates = as_times(days["day"])
    position = (dates - dates.min()) // np.timedelta64(1, "D")
    sums = np.bincount(position, np.asarray(values, dtype=float))
    return pd.Series(sums, dates.min() + np.arange(len(sums)) * np.timedelta64(1, "D"))
