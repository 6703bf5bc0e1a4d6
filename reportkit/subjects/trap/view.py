"""Intermediate tables, as a notebook shows them. They are not part of the report."""

from collections.abc import Callable, Iterable
from typing import Any

import pandas as pd

from reportkit.subjects.trap.broods import Brood
from reportkit.subjects.trap.season import Season


def _by_site(seasons: Iterable[Season], rows: Callable[[Season], Any]) -> pd.DataFrame | None:
    frames = {season.site: pd.DataFrame(rows(season)) for season in seasons}
    frames = {site: frame for site, frame in frames.items() if len(frame)}
    return pd.concat(frames, names=["site", ""]) if frames else None


def periods(seasons: Iterable[Season]) -> pd.DataFrame | None:
    columns = ["trap", "start", "end", "hours", "effort", "catch"]
    return _by_site(seasons, lambda season: season.periods[columns])


def outages(seasons: Iterable[Season]) -> pd.DataFrame | None:
    return _by_site(
        seasons,
        lambda season: [
            {
                "trap": outage.trap,
                "start": outage.start,
                "end": outage.end,
                "hours": outage.hours,
                "adjacent catches": outage.adjacent["full_catch"].tolist(),
                "adjacent hours": outage.adjacent["hours"].round(2).tolist(),
                "catch per hour": outage.rate,
            }
            for outage in season.outages
        ],
    )


def trials(seasons: Iterable[Season]) -> pd.DataFrame | None:
    columns = ["released", "marks", "recaptures", "effort", "scale", "borrowed"]
    return _by_site(seasons, lambda season: season.trials[columns])


def strata(seasons: Iterable[Season], *, estimated: bool = True) -> pd.DataFrame | None:
    return _by_site(
        seasons,
        lambda season: [
            {
                "stratum": stratum.dates.name,
                "start": stratum.dates.start,
                "end": stratum.dates.end,
                "catch": stratum.catch,
                "missed catch": stratum.missed,
                "marks": stratum.efficiency.marks,
                "recaptures": stratum.efficiency.recaptures,
                "borrowed from": stratum.efficiency.borrowed,
                **({"migrants": stratum.abundance} if estimated else {}),
            }
            for stratum in season.strata
        ],
    )


def totals(seasons: Iterable[Season]) -> pd.DataFrame | None:
    return _by_site(seasons, lambda s: [{**s.outside, **s.groups, "total": s.total}])


def samples(seasons: Iterable[Season]) -> pd.DataFrame | None:
    return _by_site(
        seasons,
        lambda season: [
            {
                "start": dates.start,
                "sample from": sample.dates.start,
                **sample.counts,
                **{f"{group} share": share for group, share in sample.shares.items()},
            }
            for dates, sample in zip(season.intervals, season.samples, strict=False)
        ],
    )


def split(seasons: Iterable[Season]) -> pd.DataFrame | None:
    return _by_site(
        seasons,
        lambda season: {
            "part": [*(stratum.label for stratum in season.strata), *season.outside],
            "migrants": season.parts,
            **season.split,
        },
    )


def frames(by_season: dict[Season, pd.DataFrame]) -> pd.DataFrame | None:
    return _by_site(by_season, lambda s: by_season[s].drop(columns="row_id", errors="ignore"))


def broods(years: Iterable[Brood]) -> pd.DataFrame:
    names = ("stock", "year", "migrants", "escapement", "females", "survival")
    return pd.DataFrame(
        [{"site": each.season.site} | {n: getattr(each, n) for n in names} for each in years]
    )
