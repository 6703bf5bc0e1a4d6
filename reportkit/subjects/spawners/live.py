"""Live counts and residence times as the estimators take them."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.results import Result
from reportkit.chapter.wording import capitalized
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.spawners.arrival_death import Counts
from reportkit.subjects.spawners.populations import Population, carried_with_limits, day_numbers

INTERPOLATED = (
    "Not every reach was surveyed on every date. For the fit, each is interpolated between its "
    "own surveys and taken as empty outside them."
)


@dataclass(frozen=True)
class Stream:
    """One population's counts. `efficiency` is what is still to be applied to `reaches`."""

    reaches: dict[str, pd.DataFrame]
    efficiency: Estimate
    counts: Counts
    deaths: list[Result]  # the carcass chapter's results, where the dead came from there
    staggered: bool
    rows: pd.DataFrame


def stream(chapter: Chapter, population: Population, rows: pd.DataFrame) -> Stream:
    """The counts of each reach, and of the whole stream with its dead if they are known."""
    settings, rows = chapter.settings, population.rows(rows)
    efficiency = settings.observer_efficiency
    cv = settings.observer_efficiency_se / efficiency
    rows = rows.assign(day=day_numbers(rows["date"], chapter.season))
    if rows["observer_efficiency"].notna().any():
        rows = rows.assign(count=rows["count"] / rows["observer_efficiency"].fillna(efficiency))
        efficiency = 1.0
    reaches = dict(list(rows.groupby("reach", sort=False)))
    days = np.unique(rows["day"])
    present = np.sum([np.interp(days, r["day"], r["count"], 0, 0) for r in reaches.values()], 0)

    dead_days, dead, dead_cv = np.array([]), np.array([]), 0.0
    deaths: list[Result] = []
    if rows["dead"].notna().any():
        dead_days = days
        dead = np.sum(
            [np.interp(days, r["day"], r["dead"].cumsum(), 0) for r in reaches.values()], 0
        )
    elif deaths := from_carcasses(chapter, population, quantity="deaths_to_date"):
        dead_days = day_numbers([each.group for each in deaths], chapter.season)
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
    other = chapter.settings.carcass_chapter
    return chapter.results_of(other, **population.ids, **where) if other else []


def carcass_escapement(chapter: Chapter, population: Population) -> Estimate:
    found = from_carcasses(chapter, population, quantity="escapement", group="total")
    return found[0] if found else Estimate.not_estimable("no carcasses were tagged")


def residence_row(times: pd.DataFrame, population: Population, year: int) -> pd.DataFrame:
    """The population's row for that year, or else its row for any year. It may be empty."""
    rows = population.rows(times)
    dated = rows[rows["spawning_year"] == year]
    return dated if len(dated) else rows[rows["spawning_year"].isna()]


def entered_residence(row: pd.DataFrame) -> Estimate:
    days, low, high, note = row.iloc[0][["days", "low", "high", "note"]]
    return carried_with_limits(days, low, high, "").flagged(
        note and f"{capitalized(note).rstrip('.')}."
    )
