"""The data steps that those notebooks call."""

from __future__ import annotations

from typing import Any

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.estimators.days import day_of_year
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.trap.among_years import expansion_among_years
from reportkit.estimators.trap.composition import group_abundance
from reportkit.estimators.trap.missed_catch import missed_at_reduced_effort, missed_catch
from reportkit.legacy.trap.season import PENDING, Sample, Season, recorded
from reportkit.subjects.trap import (
    covariance,
    lengths,
    other_years,
    outages,
    outside,
    samples,
    strata,
    timing,
)
from reportkit.subjects.trap.broods import brood_shares, read_history, sum_broods
from reportkit.subjects.trap.catch.steps import read_catch
from reportkit.subjects.trap.frames import Row, rows_of, set_column, table
from reportkit.subjects.trap.reading import chosen_species, read_records
from reportkit.subjects.trap.record.biology import record_broods, record_history
from reportkit.subjects.trap.spawners import match_spawners
from reportkit.subjects.trap.trials import RELEASES, read_trials, releases_of, with_tests

PERCENTS = timing.PERCENTS


def read_seasons(chapter: Chapter, usual_species: str = "") -> list[Season]:
    records = read_records(chapter, *read_catch(chapter, chosen_species(chapter, usual_species)))
    seasons: list[Season] = []
    seasons += [Season(chapter, records, site, seasons) for site in records.sites]
    for season in seasons:
        if not season.from_records:
            form_strata(season, chapter.settings.strata)
    return seasons


def find_outages(season: Season, *_: Any) -> list[Row]:
    found = [outages.adjacent_to(season.own, gap) for gap in season.own.fishing.gaps]
    for row in found:
        row.adjacent = {"full_catch": row.adjacent_catch, "hours": row.adjacent_hours}
        row.start, row.end, row.rate = row.gap.start, row.gap.end, PENDING
    return found


def gather_trials(chapter: Chapter, season: Season, _: Any) -> None:
    trials = read_trials(chapter, season.records)
    others = other_years.trials_of_other_years(chapter, season.records, trials)
    others["expansion"] = expansion_among_years(others["marks"], others["recaptures"])
    season.tables["trials"] = other_years.with_other_years(season.records, trials, others)
    season.releases = releases_of(season.tables["trials"], season.site)


def form_strata(season: Season, *_: Any) -> None:
    chapter, records, tables = season.chapter, season.records, season.tables
    releases = with_tests(season.releases, season.pooling) if season.pooling else season.releases
    tables["releases"] = table(releases, RELEASES)
    formed = strata.form_strata(chapter, records, tables["trials"], tables["releases"])
    lost, reduced = (
        outages.find_outages(chapter, records, formed),
        outages.reduced_effort(records, formed),
    )
    rates = {row.gap: row.rate for row in season.outages}
    set_column(lost, "rate", map(rates.get, lost["gap"]))
    lost["missed"] = missed_catch(lost["rate"], lost["hours"], lost["factor"])
    reduced["missed"] = missed_at_reduced_effort(reduced["catches"], reduced["efforts"])
    formed["missed"] = outages.missed_by_stratum(formed, lost, reduced)
    tables |= {"strata": formed, "outages": lost}
    season.strata = rows_of(formed)
    for row in season.strata:
        row.efficiency = Row(
            marks=row.marks, recaptures=row.recaptures, borrowed=row.efficiency_from
        )
        row.label, row.abundance = row.dates.label, PENDING


def carried_migrants(_: Chapter, season: Season) -> dict[str, Estimate]:
    return {row.part: row.abundance for row in rows_of(season.records.outside, season.site)}


def curve_shares(chapter: Chapter, season: Season) -> dict[str, list[float]]:
    return outside.curve_shares(chapter, season.records, season.own, season.tables["days"])


def open_ends(season: Season) -> list[str]:
    return outside.open_ends(season.outside)


def days_to_taper(chapter: Chapter, season: Season, end: str) -> int:
    return outside.days_to_taper(chapter, season.own, end)


def edge_days(season: Season, end: str, days: int) -> list[Estimate]:
    formed, daily = (rows_of(season.tables[name]) for name in ("strata", "days"))
    return outside.edge_days(formed, daily, end, days)


def covariance_of(season: Season, group: str = "total") -> Any:
    shares = None if group == "total" else season.shares
    return covariance.covariance_of(season.site_migration, shares, group)


def genetic_samples(chapter: Chapter, season: Season) -> list[Sample]:
    return _samples(season, samples.count_stocks(chapter, season.records))


def length_samples(season: Season, fry_max_mm: float) -> list[Sample]:
    return _samples(season, samples.count_fry_and_parr(season.records, fry_max_mm))


def _samples(season: Season, sampled: pd.DataFrame) -> list[Sample]:
    season.tables["sampled"], rows = sampled, rows_of(samples.assigned_fish(sampled))
    for row in rows:
        row.accuracy = getattr(season.chapter.settings, "assignment_accuracy", {}).get(row.group, 1)
    own = {
        at: Sample(week, {row.group: row.count for row in taken}, taken)
        for at, week in enumerate(season.intervals)
        if (taken := [row for row in rows if row.period == week.name])
    }
    season.samples = list(own.values())
    return [own[at] for at in season.shares.used] if own else []


def sample_weights(season: Season) -> list[dict[Sample, float]]:
    return [{season.samples[at]: w for at, w in each.items()} for each in season.shares.weights]


def shares_of(group: str, weights: dict[Sample, float]) -> tuple[list[Estimate], list[float]]:
    return [sample.shares[group] for sample in weights], list(weights.values())


def has_timing(season: Season) -> bool:
    return timing.has_timing(season.site_migration)


def group_column(group: str) -> str:
    return "migrants" if group == "total" else f"{group} migrants"


def daily_migration(season: Season) -> pd.DataFrame:
    own, shares = season.site_migration, season.shares
    groups = ["total", *season.split]
    return pd.DataFrame({group_column(g): timing.daily_of(own, shares, g) for g in groups})


def days_of_year(daily: pd.DataFrame, year: int) -> list[float]:
    return list(day_of_year(daily.index, year))


def outside_days(season: Season, group: str) -> tuple[float, float]:
    return timing.untrapped_of(season.site_migration, season.shares, group)


def weekly_lengths(chapter: Chapter, season: Season) -> pd.DataFrame:
    return lengths.weekly_lengths(chapter, season.records)


def ages_by_year(chapter: Chapter, season: Season) -> pd.DataFrame:
    return lengths.count_ages(chapter, season.records)


class Brood(Row):
    pass


def gather_broods(chapter: Chapter, seasons: list[Season]) -> list[Brood]:
    broods = []
    for season in seasons:
        history = read_history(chapter, season.records)
        record_history(chapter, season.records, history)
        by_brood = brood_shares(chapter, season.migration, recorded([season], "groups", "totals"))
        by_brood["abundance"] = group_abundance(by_brood["all_fish"], by_brood["share"])
        record_broods(chapter, season.records, by_brood)
        totals = sum_broods(chapter, by_brood)
        for row in rows_of(match_spawners(chapter, season.records, totals, history)):
            old = {"stock": row.group, "migrants": row.abundance, "females": row.counted_females}
            broods.append(Brood(**vars(row), **old, season=season, survival=None))
    return _Broods(broods, seasons)


class _Broods(list):
    """The last cells are given only the broods, of which there may be none."""

    def __init__(self, broods: list[Brood], seasons: list[Season]) -> None:
        super().__init__(broods)
        self.seasons = seasons
