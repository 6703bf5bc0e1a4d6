"""Carcass records, or their printed summaries, as the carcass estimators take them."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property

import numpy as np
import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.formula import Step
from reportkit.estimators.spawners.carcass_occasions import (
    STATISTICS,
    History,
    Occasion,
    from_histories,
    pool_sparse,
)
from reportkit.estimators.spawners.jolly_seber import Fit
from reportkit.subjects.spawners.populations import Population

WEEK = pd.Timedelta(weeks=1)


@dataclass(frozen=True, eq=False, repr=False)
class Study:
    """The carcasses fitted together. `origin` is the date of week 0, if there are dates."""

    population: Population
    sex: str
    occasions: list[Occasion]
    origin: pd.Timestamp | None
    rows: pd.DataFrame

    @property
    def label(self) -> str:
        return f"{self.population.label} {self.sex}s" if self.sex else self.population.label

    def __repr__(self) -> str:
        return self.label

    @cached_property
    def pooled(self) -> list[Occasion]:
        return pool_sparse(self.occasions)

    def group(self, name: str) -> str:
        return f"{self.sex} {name}".strip()

    def when(self, occasion: Occasion) -> pd.Timestamp | float:
        if self.origin is None:
            return occasion.time_weeks
        return (self.origin + occasion.time_weeks * WEEK).round("D")


def number_surveys(handlings: pd.DataFrame, survey_days: int) -> pd.DataFrame:
    """Give every row its occasion. Dates within `survey_days` of a survey's first are one."""
    handlings = handlings.assign(count=handlings["count"].fillna(1))
    for _, dates in handlings[handlings["occasion"].isna()].groupby(["site", "species"])["date"]:
        numbers, number, opened = {}, 0, None
        for day in sorted(dates.unique()):
            if opened is None or (day - opened).days >= survey_days:
                number, opened = number + 1, day
            numbers[day] = number
        handlings.loc[dates.index, "occasion"] = dates.map(numbers)
    return handlings


def one_row_each(handlings: pd.DataFrame) -> pd.DataFrame:
    """One row per carcass, or per tally of untagged ones, with its capture history."""
    found: dict[tuple[str, str, object], dict] = {}
    for row in handlings.sort_values(["occasion", "date", "fate"]).itertuples():
        carcass = found.setdefault(
            (row.site, row.species, row.tag or row.Index),
            {"site": row.site, "species": row.species, "count": int(row.count), "surveys": ()}
            | {"sex": "", "row_id": []},
        )
        if int(row.occasion) not in carcass["surveys"]:
            carcass["surveys"] += (int(row.occasion),)
        carcass["released"] = row.fate == "released"
        carcass["row_id"].append(row.row_id)
        carcass["sex"] = carcass["sex"] or row.sex.replace("unknown", "")
        for name in ("fork_length_mm", "age"):
            if getattr(row, name) >= 0:
                carcass.setdefault(name, getattr(row, name))
        if len(carcass["surveys"]) > 1 and row.tags_found > 0:
            carcass.setdefault("tags_found", row.tags_found)
    columns = ["site", "species", "count", "surveys", "sex", "released", "row_id"]
    return pd.DataFrame(found.values(), columns=[*columns, "fork_length_mm", "age", "tags_found"])


def studies(
    chapter: Chapter, population: Population, handlings: pd.DataFrame, printed: pd.DataFrame
) -> Iterator[Study]:
    """From the field records if the population has any, or else from its jolly_seber rows."""
    settings, handlings = chapter.settings, population.rows(handlings)
    printed = population.rows(printed)
    if len(handlings) and len(printed):
        chapter.warn(f"{population} is in both carcasses and jolly_seber. carcasses is used.")
    rows = one_row_each(handlings) if len(handlings) else printed
    counted = rows if settings.include_jacks else rows[rows["sex"] != "jack"]
    parts = counted.groupby("sex") if settings.by_sex and len(counted) else [("", counted)]
    for sex, part in parts:
        if len(handlings):
            weeks, origin = _survey_times(handlings)
            alike: Counter = Counter()
            for row in part.itertuples():
                alike[row.surveys, row.released] += row.count
            histories = [History(surveys, left, n) for (surveys, left), n in alike.items()]
            occasions = from_histories(histories, weeks)
        else:
            occasions, origin = _printed_occasions(part)
        yield Study(population, sex, occasions, origin, part)


def _survey_times(handlings: pd.DataFrame) -> tuple[dict[int, float], pd.Timestamp | None]:
    origin = handlings["date"].min()
    if pd.isna(origin):
        return {int(number): float(number) for number in handlings["occasion"].unique()}, None
    weeks = ((handlings["date"] - origin) / WEEK).groupby(handlings["occasion"]).mean()
    return {int(number): week for number, week in weeks.items()}, origin


def _printed_occasions(rows: pd.DataFrame) -> tuple[list[Occasion], pd.Timestamp | None]:
    origin = rows["date"].min()
    weeks = rows["time_weeks"] if pd.isna(origin) else (rows["date"] - origin) / WEEK
    sums, numbers = rows[list(STATISTICS)].groupby(weeks).sum(), rows["occasion"].groupby(weeks)
    occasions = [
        Occasion((position if pd.isna(number) else int(number),), week, *map(int, counts))
        for position, (number, (week, *counts)) in enumerate(
            zip(numbers.first(), sums.itertuples(), strict=True), 1
        )
    ]
    return occasions, None if pd.isna(origin) else origin


def deaths_by_date(fitted: Sequence[tuple[Study, list[Occasion], Fit]]) -> dict[str, Estimate]:
    """The dead to each date, summed over a population's studies. Empty without dates or a fit."""
    if any(study.origin is None or not fit.gross_births for study, _, fit in fitted):
        return {}
    days = [
        [pd.Timestamp(study.when(each)).toordinal() for each in pooled]
        for study, pooled, _ in fitted
    ]
    every_day = sorted(set().union(*days))
    curves = [
        np.interp(every_day, own, np.cumsum(fit.gross_births), left=0)
        for own, (_, _, fit) in zip(days, fitted, strict=True)
    ]
    return {
        date.fromordinal(day).isoformat(): Estimate(
            total,
            method="Jolly-Seber",
            steps=(Step.procedure("Add the fitted gross births up to this date.", total),),
        )
        for day, total in zip(every_day, np.sum(curves, axis=0), strict=True)
    }
