"""The migrants of each brood, over the seasons in which it left."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.estimators.combine import proportion, summed_limits, total
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.formula import Step
from reportkit.estimators.trap.composition import sample_share, season_share
from reportkit.subjects.trap.frames import Row, rows_of, table
from reportkit.subjects.trap.groups import SiteShares
from reportkit.subjects.trap.intervals import interval_of
from reportkit.subjects.trap.migration import Migration, SiteMigration
from reportkit.subjects.trap.reading import SIZE_CLASSES, TrapRecords
from reportkit.subjects.trap.samples import assigned_fish, tally

# These spawn in the year in which their fry emerge.
SPRING_SPAWNERS = ("steelhead", "rainbow trout", "cutthroat", "cutthroat trout")
BROOD_TOTALS = (
    "site group model brood_year last_season abundance complete seasons this_season draws"
)
_MOST_SEASONS = 3  # before this one, in which fish of one of its broods can have left
_NOTABLE = 0.02
_USUAL_AGE = {"coho": 1, "sockeye": 1, **dict.fromkeys(SPRING_SPAWNERS, 2)}


def as_entered(value: float, variance: float | None, name: str) -> Estimate:
    step = Step.procedure(f"As entered in the {name} table.", value)
    return Estimate(value, variance, method="carried", steps=(step,))


def brood_of_age(species: str, year: int, age: int) -> int:
    return year - age - (0 if species in SPRING_SPAWNERS else 1)


def usual_brood(chapter: Chapter, records: TrapRecords) -> int:
    """The brood of this season's fish, where nothing divides them among several."""
    fish_class, years = records.fish_class, chapter.settings.years_since_spawning
    if years is not None:
        return int(chapter.year - years)
    if fish_class.brood_years:
        return max(fish_class.brood_years)
    stages = set(fish_class.wanted.get("life_stage", ()))
    age = 0 if stages == {"fry"} else _USUAL_AGE.get(records.species, 0)
    return brood_of_age(records.species, chapter.year, min(fish_class.ages, default=age))


def brood_shares(chapter: Chapter, migration: Migration, estimates: pd.DataFrame) -> pd.DataFrame:
    """Each brood's share of each estimate: from the brood years or ages of the fish, else all."""
    rows = []
    for name, own in migration.sites.items():
        shares = dict(_shares(chapter, migration.records, own))
        if len(shares) < 2:
            shares = {next(iter(shares), usual_brood(chapter, migration.records)): 1.0}
        rows += [
            vars(row) | {"brood_year": year, "all_fish": row.abundance, "share": share}
            for row in rows_of(estimates, name)
            if row.group not in SIZE_CLASSES
            for year, share in shares.items()
        ]
    return table(rows, "site group model brood_year all_fish share draws")


def _shares(
    chapter: Chapter, records: TrapRecords, own: SiteMigration
) -> Iterator[tuple[int, Estimate | float]]:
    if chapter.settings.years_since_spawning is not None:
        return
    site, fish = own.site, own.site.fish
    brood = _brood_years(fish, records.species)
    known = ~np.isnan(brood) & (fish["count"].to_numpy() > 0)
    years = np.unique(brood[known]).astype(int).tolist()
    # A few fish that were aged as exceptions do not stand for the rest.
    if len(years) == 1 and fish["count"][known].sum() >= fish["count"].sum() / 2:
        yield years[0], 1.0
    elif len(years) > 1:
        weeks = np.array([week.name for week in site.weeks], object)
        period = weeks[interval_of(fish["day"], site.weeks)][known]
        count, row_id = (fish[name].to_numpy()[known] for name in ("count", "row_id"))
        sampled = tally(site, period, brood[known].astype(int), count, row_id, years)
        rows = rows_of(assigned_fish(table(sampled, "site period group count is_group row_id")))
        for year in years:
            _share_of_weeks([row for row in rows if row.group == year])
        shares = SiteShares(own, rows)
        yield from ((year, season_share(own.parts, shares.of_parts(year))) for year in years)
    elif not records.fish_class.ages:
        ages = chapter.read("ages", site=site.name, species=records.species, optional=True)
        aged = [
            r for r in rows_of(ages) if r.count and (r.year == chapter.season or pd.isna(r.year))
        ]
        for age in sorted({row.age for row in aged}, reverse=True):
            count = sum(row.count for row in aged if row.age == age)
            year = brood_of_age(records.species, chapter.year, int(age))
            yield year, proportion(count, sum(row.count for row in aged))


def _share_of_weeks(weeks: list[Row]) -> None:
    """One fish has no variance of its own, and takes that of a fish of the weeks around it."""
    for at, row in enumerate(weeks):
        row.share = sample_share(row.count, row.assigned)
        near = weeks[max(at - 1, 0) : at + 2]
        if row.assigned == 1 and len(near) > 1:
            pooled = sum(each.count for each in near) / sum(each.assigned for each in near)
            row.share = row.share.replace(variance=pooled * (1 - pooled))


def _brood_years(fish: pd.DataFrame, species: str) -> np.ndarray:
    """As recorded, or else from the age and date of each row."""

    def numbers(codes: pd.Series) -> np.ndarray:
        known = [float(code) if code.isdigit() else np.nan for code in codes.cat.categories]
        return np.array(known, float)[codes.cat.codes]

    recorded, age = numbers(fish["brood_year_code"]), numbers(fish["age_code"])
    if np.isnan(age).all():
        return recorded
    year, month = fish["day"].dt.year.to_numpy(), fish["day"].dt.month.to_numpy()
    stage = fish["life_stage_code"].astype(str).str.contains("fry").to_numpy()
    # Fry that emerge before New Year are of that year's brood.
    early = (age == 0) & (month >= 11) & (stage | (fish["fork_length_mm"].to_numpy() <= 45))
    # Crews call the fish that leave in their first fall yearlings, too.
    early |= (age == 1) & (month >= 9) & (fish["age"] == "").to_numpy() & np.isnan(recorded)
    by_age = brood_of_age(species, 0, 0) + year - age + (early & (species not in SPRING_SPAWNERS))
    return np.where(np.isnan(recorded), by_age, recorded)


def brood_group(group: str, brood_year: int) -> str:
    return f"{group} brood {brood_year}".removeprefix("total ")


def sum_broods(chapter: Chapter, by_brood: pd.DataFrame) -> pd.DataFrame:
    """Each brood's migrants over this season and the earlier ones, and whether all have left."""
    now, rows = rows_of(by_brood), []
    divided = any(isinstance(row.share, Estimate) for row in now)
    back = None if not chapter.is_earlier_season else _MOST_SEASONS if divided else 0
    past = rows_of(chapter.earlier(quantity="brood_abundance", back=back))
    for site, group, model in dict.fromkeys((row.site, row.group, row.model) for row in now):
        own = {r.brood_year: r for r in now if (r.site, r.group, r.model) == (site, group, model)}
        left = {(year, chapter.year): row.abundance for year, row in own.items()}
        for row in past if model == chapter.settings.model else ():
            year = int(row.group.rpartition(" ")[2])
            if (row.site, row.group) == (site, brood_group(group, year)):
                left[year, row.year] = row.estimate
        lags, seasons = _usual_lags(left), {s for (_, s), n in left.items() if n.value is not None}
        for year in sorted({brood for brood, _ in left}):
            parts = {season: n for (brood, season), n in sorted(left.items()) if brood == year}
            whole = _sum(list(parts.values()))
            row = Row(site=site, group=group, model=model, brood_year=year, abundance=whole)
            row.seasons, row.last_season = list(parts), max(parts)
            row.complete = len(lags) < 2 or all(year + lag in seasons for lag in lags)
            row.this_season = own[year].abundance.value or 0 if year in own else None
            row.draws = own[year].draws if list(parts) == [chapter.year] and not divided else None
            rows.append(row)
    return table(rows, BROOD_TOTALS)


def _sum(seasons: list[Estimate]) -> Estimate:
    if len(seasons) == 1:
        return seasons[0]
    whole = total(seasons)
    return whole.replace(limits=summed_limits(whole, seasons))


def _usual_lags(left: dict[tuple[int, int], Estimate]) -> set[int]:
    """The years after spawning in which a notable part of the fish leave."""
    fish: dict[int, float] = {}
    for (brood, season), estimate in left.items():
        fish[season - brood] = fish.get(season - brood, 0) + (estimate.value or 0)
    return {lag for lag, count in fish.items() if count > _NOTABLE * sum(fish.values())}


def read_history(chapter: Chapter, records: TrapRecords) -> pd.DataFrame:
    """The abundances that were entered for this class of fish, by year and group."""
    rows, name = [], entered_as(chapter, records)
    for site in records.sites:
        entered = chapter.read("history", site=site, species=records.species, optional=True)
        for row in with_total(rows_of(entered), "group", name):
            if row.year <= chapter.season:
                variance = (row.cv * row.abundance) ** 2 if pd.isna(row.variance) else row.variance
                row.site = site
                row.abundance = as_entered(row.abundance, variance, "history").flagged(row.note)
                rows.append(row)
    return table(rows, "site group year abundance row_id")


def entered_as(chapter: Chapter, records: TrapRecords) -> str:
    """The group of the history table that holds this chapter's total.

    It is the one named for the class, such as "spring". Failing that, the whole species stands,
    unless the class left out fish of other runs.
    """
    groups = set(chapter.read("history", species=records.species, optional=True)["group"])
    return group_of_class(records, groups, with_stage=True)


def group_of_class(records: TrapRecords, groups: set[str], with_stage: bool = False) -> str:
    fish_class = records.fish_class
    runs = " and ".join(fish_class.wanted.get("run", ()))
    label = fish_class.label.casefold() if with_stage else ""
    names = [name for name in (label, label.removesuffix("s"), runs) if name]
    if named := [name for name in names if name in groups]:
        return named[0]
    left_out = [reason for reason in records.fish["excluded"].unique() if reason.endswith("run")]
    if with_stage and fish_class.wanted.get("origin") == ("hatchery",):
        return label
    return names[0] if runs and left_out else "total"


def with_total(rows: list[Row], column: str, name: str) -> list[Row]:
    """The rows of that name take the place of the total's."""
    rows = [row for row in rows if name == "total" or getattr(row, column) != "total"]
    return [
        Row(**vars(row) | {column: "total"}) if getattr(row, column) == name else row
        for row in rows
    ]
