"""Live counts as the estimators take them: by reach, and for the whole stream with its dead."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.results import Result
from reportkit.chapter.rows import natural_key
from reportkit.estimators import combine
from reportkit.estimators.days import day_of_year
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.spawners.arrival_death import Counts
from reportkit.subjects.common.counts import counted
from reportkit.subjects.spawners.checks import between
from reportkit.subjects.spawners.populations import (
    UNIDENTIFIED,
    Population,
    outside_dates,
    populations,
    table_of,
)

_SURVEY = ["site", "species", "reach", "date"]
_COLUMNS = [*_SURVEY, "count", "dead", "observer_efficiency", "row_id"]


@dataclass(frozen=True, eq=False)
class Stream:
    """One population's counts. `efficiency` is what is still to be applied to `reaches`."""

    reaches: dict[str, pd.DataFrame]
    efficiency: Estimate
    counts: Counts
    deaths: list[Result]  # the carcass chapter's results, where the dead came from there
    staggered: bool
    rows: pd.DataFrame


def _given(chapter: Chapter, **where: Any) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Rows with a live count; and those of the survey sheet that cannot be used."""
    counts = chapter.read("live_counts", optional=True, **where)[_COLUMNS]
    sheet = chapter.read("spawner_surveys", optional=True, **where)
    sheet = sheet.rename(columns={"live": "count", "carcasses": "dead"})[_COLUMNS]
    sheet = sheet.dropna(subset="count")
    own = pd.MultiIndex.from_frame(counts[["site", "species"]])
    unused = pd.MultiIndex.from_frame(sheet[["site", "species"]]).isin(own) | sheet["date"].isna()
    return pd.concat([counts, sheet[~unused]], ignore_index=True), sheet[unused]


def read_live_counts(chapter: Chapter, **where: Any) -> pd.DataFrame:
    """A row for each survey of each reach. Rows of the survey sheet for one survey are added."""
    rows = between(_given(chapter, **where)[0], chapter.settings)
    if rows.duplicated(_SURVEY).any():
        surveys = rows.groupby(_SURVEY, sort=False)
        rows = surveys[["count", "dead"]].sum(min_count=1)
        rows["observer_efficiency"] = surveys["observer_efficiency"].mean()
        rows["row_id"] = surveys["row_id"].agg(list)
        rows = rows.reset_index()
    return rows.sort_values("date", kind="stable").reset_index(drop=True)


def survey_efficiency(counts: pd.DataFrame, usual: float) -> pd.Series:
    """Each survey's observer efficiency, at sites where it varies; elsewhere 1, until the end."""
    own = counts["observer_efficiency"]
    varies = own.groupby([counts["site"], counts["species"]]).transform("count") > 0
    return own.fillna(usual).where(varies, 1.0)


def stream(chapter: Chapter, population: Population, rows: pd.DataFrame) -> Stream:
    """The `live` fish of each reach, and of the whole stream with its dead if they are known."""
    settings, rows = chapter.settings, population.rows(rows)
    efficiency = settings.observer_efficiency
    cv = settings.observer_efficiency_se / efficiency
    rows = rows.assign(day=day_of_year(rows["date"], chapter.season))
    if rows["observer_efficiency"].notna().any():
        efficiency = 1.0
    reaches = dict(sorted(rows.groupby("reach"), key=lambda pair: natural_key(pair[0])))
    days = np.unique(rows["day"])
    present = np.sum([np.interp(days, r["day"], r["live"], 0, 0) for r in reaches.values()], 0)

    dead_days, dead, dead_cv = np.array([]), np.array([]), 0.0
    deaths: list[Result] = []
    if settings.dead_are == "all deaths" and rows["dead"].notna().any():
        if len(blank := rows[rows["dead"].isna()]):
            chapter.refuse(blank, "dead", "The cell is blank, which is not read as zero deaths.")
        dead_days = days
        dead = np.sum(
            [np.interp(days, r["day"], r["dead"].cumsum(), 0) for r in reaches.values()], 0
        )
    elif deaths := from_carcasses(chapter, population, quantity="deaths_to_date"):
        dead_days = day_of_year([each.group for each in deaths], chapter.season)
        dead = np.array([each.value for each in deaths])
        dead_cv = carcass_escapement(chapter, population).cv or 0.0
    counts = Counts(
        days.tolist(),
        (present / efficiency).tolist(),
        dead_days.tolist(),
        dead.tolist(),
        outside_cv=float(np.hypot(cv, dead_cv)),
    )
    observed = Estimate(efficiency, (cv * efficiency) ** 2, name="Observer efficiency")
    return Stream(reaches, observed, counts, deaths, len(rows) < len(days) * len(reaches), rows)


def from_carcasses(chapter: Chapter, population: Population, **where: str) -> list[Result]:
    other = chapter.settings.carcasses_from
    return chapter.results_of(other, **population.ids, **where) if other else []


def carcass_escapement(chapter: Chapter, population: Population) -> Estimate:
    found = from_carcasses(chapter, population, quantity="escapement", group="total")
    return found[0] if found else Estimate.not_estimable("no carcasses were tagged")


def live_populations(chapter: Chapter, counts: pd.DataFrame) -> list[Population]:
    """Those with counts, and those for which only an estimate was entered."""
    estimates = chapter.read("spawner_estimates", optional=True, quantity=["auc", "arrival_death"])
    return populations(chapter, counts, estimates)


def schedule(rows: pd.DataFrame) -> dict[str, Any]:
    """The number of surveys, their first and last dates, and the most days between two."""
    dates = np.unique(rows["date"].dropna())
    if not len(dates):
        return {"surveys": None, "first": pd.NaT, "last": pd.NaT, "longest_gap": None}
    gaps = np.diff(dates) / np.timedelta64(1, "D")
    return {"surveys": len(dates), "first": dates[0], "last": dates[-1]} | {
        "longest_gap": max(gaps, default=None)
    }


SCHEDULE = ("surveys", "first", "last", "longest_gap")


def live_streams(chapter: Chapter, counts: pd.DataFrame) -> pd.DataFrame:
    """A row for each site that has counts, with the most fish counted on one day."""
    rows = []
    for run in live_populations(chapter, counts):
        if len(run.rows(counts)):
            each = stream(chapter, run, counts)
            peak = each.rows.groupby("date")["count"].sum().idxmax()
            rows.append(
                {**run.key, **schedule(each.rows), "stream": each, "efficiency": each.efficiency}
                | {"peak_count": counted(each.rows[each.rows["date"] == peak], exact=False)}
                | {"peak_date": peak}
                | {"carcasses": each.rows["dead"].sum(min_count=1)}
                | {"row_id": list(each.rows["row_id"].explode())}
            )
    columns = ("peak_count", "peak_date", "carcasses", "efficiency", "stream", "row_id")
    return table_of(rows, *SCHEDULE, *columns)


def reach_curves(streams: pd.DataFrame) -> pd.DataFrame:
    """A row for each reach, with its days and counts, and its first count plus its last."""
    rows = [
        {**run.key, "reach": reach, **schedule(rows), "several": len(each.reaches) > 1}
        | {"days": rows["day"].tolist(), "live": rows["live"].tolist()}
        | {"peak_count": rows["count"].max(), "sightings": rows["count"].sum()}
        | {"end_counts": rows["live"].iloc[0] + rows["live"].iloc[-1]}
        | {"row_id": list(rows["row_id"].explode())}
        for run, each in zip(streams["population"], streams["stream"], strict=True)
        for reach, rows in each.reaches.items()
    ]
    columns = ("several", "days", "live", "peak_count", "sightings", "end_counts", "row_id")
    return table_of(rows, "reach", *SCHEDULE, *columns)


def add_reaches(streams: pd.DataFrame, reaches: pd.DataFrame, column: str) -> pd.Series:
    """For each site, the sum of a column over its reaches."""
    sums = []
    for run in streams["population"]:
        parts = list(run.rows(reaches)[column])
        exact = not isinstance(parts[0], Estimate) or len(parts) == 1
        sums.append((sum(parts) if parts[1:] else parts[0]) if exact else combine.total(parts))
    return pd.Series(sums, streams.index, dtype=object)


def record_by_reach(chapter: Chapter, reaches: pd.DataFrame, column: str, **about: Any) -> None:
    """Record a column for the reaches of sites that have several."""
    several = reaches[reaches["several"].astype(bool)].copy()
    chapter.record_columns(several, column, group="reach {reach}", **about)
    reaches.loc[several.index, column] = several[column]


def reconcile_live_counts(chapter: Chapter, reaches: pd.DataFrame) -> None:
    """Hold the live fish in the tables against those under the curves."""
    given, unused = _given(chapter)
    kept = between(given, chapter.settings)
    unidentified = kept["species"].isin(UNIDENTIFIED) & ~kept["species"].isin(reaches["species"])
    if len(unused):
        chapter.warn(
            f"{len(unused)} rows of spawner_surveys are not used for live counts: they have no "
            "date, or their site is in live_counts."
        )
    if len(given):
        chapter.reconcile(
            "live_fish_counted",
            pd.concat([given, unused]),
            used=reaches.rename(columns={"sightings": "count"}),
            left_out=outside_dates(given, chapter)
            | {"undated or from other surveys": unused, "unidentified": kept[unidentified]},
        )
