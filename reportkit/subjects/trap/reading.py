"""Start a season for each site, from field records where it has them and otherwise from strata."""

from collections.abc import Callable, Iterable

import numpy as np
import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.rows import natural_key
from reportkit.chapter.wording import slug
from reportkit.records.names import name_key, word
from reportkit.records.periods import period_of
from reportkit.subjects.trap.periods import fished_periods
from reportkit.subjects.trap.season import Season
from reportkit.subjects.trap.settings import JuvenileSettings
from reportkit.subjects.trap.strata_table import enter_strata, lender_of
from reportkit.subjects.trap.stratify import season_weeks

# Gives the names that a table holds in a column: none, if the table is absent.
NamesIn = Callable[[str, str], Iterable[str]]


def likely_species(settings: JuvenileSettings, usual: str, names_in: NamesIn) -> list[str]:
    """The species set, or else those that the chapter could be about."""
    if settings.species:
        return [word(settings.species)]
    summed = set(names_in("strata", "species"))
    if usual in summed:
        return [usual]
    present = summed | set(names_in("catch", "species"))
    if usual in present:
        return [usual]
    # A catch table holds every fish that came by; the trials show which is being estimated.
    tried = (summed | set(names_in("trials", "species"))) & present
    return sorted(present if settings.efficiency_from or not tried else tried)


def read_seasons(chapter: Chapter, usual_species: str = "") -> list[Season]:
    """Sites come in the order of the site setting, or else of the alphabet."""
    settings = chapter.settings
    choices = likely_species(
        settings,
        usual_species,
        lambda table, name: chapter.read(table, optional=True)[name].unique(),
    )
    if len(choices) != 1:
        chapter.refuse_setting("species", "Say which species this chapter is about.")
    species = choices[0]
    strata = chapter.read("strata", species=species, optional=True)
    catch = chapter.read("catch", species=species, optional=True)
    caught_at = dict(iter(catch.groupby("site")))
    sites = {*strata["site"].unique(), *caught_at}
    # A trap with no catch row of this species caught none, if it was asked for or has its trials.
    checked = set(chapter.read("trap_checks", optional=True)["site"].unique())
    if not settings.site:
        checked &= set(chapter.read("trials", species=species, optional=True)["site"].unique())
    sites |= checked
    named = [name_key(site) for site in settings.site]
    seasons = []
    for site in sorted(sites, key=lambda s: (named and named.index(name_key(s)), natural_key(s))):
        rows = strata[strata["site"] == site]
        from_records = (site in caught_at or rows.empty) and chapter.has("trap_checks", site=site)
        season = Season(site, species, from_records, f"-{slug(site)}" if len(sites) > 1 else "")
        if from_records:
            _from_records(chapter, season, caught_at.get(site, catch.iloc[:0]))
        elif len(rows):
            enter_strata(season, rows, _lenders(chapter, rows))
        else:
            chapter.refuse(caught_at[site].head(1), "site", "This site has no trap_checks rows.")
        seasons.append(season)
    return seasons


def _lenders(chapter: Chapter, rows: pd.DataFrame) -> pd.DataFrame:
    """Other species and sites are read only if named, so that correcting them reruns nothing."""
    wanting = rows[(rows["efficiency_from"] != "") & ~(rows["marks"] > 0)]
    if all(len(lender_of(row, rows)) for _, row in wanting.iterrows()):
        return rows
    return chapter.read("strata", site=None, species=None)


def _from_records(chapter: Chapter, season: Season, catch: pd.DataFrame) -> None:
    settings = chapter.settings
    season.checks = chapter.read("trap_checks", site=season.site)
    periods = fished_periods(season.checks, settings.clock_zone)
    if periods.empty:
        chapter.refuse(
            season.checks.head(1),
            "fished",
            "The trap at this site never fished. Correct that, or list the other sites in site.",
        )
    catch = catch.assign(period=period_of(periods, catch))
    hatchery = catch["origin"] == "hatchery"
    unwanted = {
        "of hatchery origin": hatchery & (settings.origin == "natural"),
        "not of hatchery origin": ~hatchery & (settings.origin == "hatchery"),
        "of other life stages": _not_among(catch["life_stage"], settings.life_stage),
        "of other runs": _not_among(catch["run"], settings.run),
    }
    kept = np.ones(len(catch), bool)
    for reason, rows in unwanted.items():
        if count := int(catch["count"][kept & rows].sum()):
            season.set_aside[reason] = count
        kept &= ~np.asarray(rows)
    fish = catch[kept]
    season.fish = fish.assign(day=periods["day"].to_numpy()[fish["period"]])
    counts = np.bincount(fish["period"], weights=fish["count"], minlength=len(periods))
    season.periods = periods.assign(catch=counts.astype(int))
    first, last = season.checks["start"].min(), season.checks["end"].max()
    season.intervals = season_weeks(first, last, settings.week_starts)


def _not_among(column: pd.Series, wanted: list[str]) -> pd.Series:
    keys = {name_key(name) for name in wanted}
    return column.isin([name for name in column.unique() if keys and name_key(name) not in keys])
