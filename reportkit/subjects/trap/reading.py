"""What was recorded at each site: field records where it has them, and otherwise strata."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.rows import natural_key
from reportkit.chapter.wording import capitalized, slug, species_name
from reportkit.estimators.estimate import Estimate
from reportkit.records.names import PACIFIC_SALMON, name_key, word
from reportkit.records.periods import period_of
from reportkit.subjects.trap.catch.fish_class import FishClass
from reportkit.subjects.trap.catch.lengths import measured_fish
from reportkit.subjects.trap.entered import entered_strata
from reportkit.subjects.trap.fishing import Fishing, describe_fishing, fished_periods
from reportkit.subjects.trap.frames import Row, rows_of, table
from reportkit.subjects.trap.intervals import Interval, interval_of, season_weeks

SIZE_CLASSES = ("fry", "parr")
OUTSIDE = "site part abundance row_id"


@dataclass(frozen=True, eq=False)
class Site:
    """`weeks` are the periods by which samples are taken: statistical weeks, or entered strata.

    Field records have `fishing`, and `fish` with the position of each row's `period`.
    """

    name: str
    weeks: list[Interval]
    checks: pd.DataFrame
    fish: pd.DataFrame
    fishing: Fishing
    entered: list[Row]
    suffix: str  # tells its tables and figures from those of the chapter's other sites

    @property
    def from_records(self) -> bool:
        return not self.entered

    @cached_property
    def measured(self) -> pd.DataFrame:
        """The fish measured, with the position of their week as `interval`."""
        if not (self.fish["fork_length_mm"] > 0).any():
            return table([], "interval fork_length_mm count weight row_id")
        return measured_fish(self.fish, interval_of(self.fish["day"], self.weeks))


@dataclass(frozen=True, eq=False)
class TrapRecords:
    """`fish` are all the species' catch rows, and `catch` those of the class that is estimated."""

    fish_class: FishClass
    fish: pd.DataFrame
    catch: pd.DataFrame
    sites: dict[str, Site]
    outside: pd.DataFrame  # migrants before or after trapping, as entered

    @property
    def species(self) -> str:
        return self.fish_class.species

    @property
    def name(self) -> str:
        """Such as "spring Chinook subyearlings" or "juvenile pink salmon"."""
        return re.sub(r"\bpink$", "pink salmon", self.fish_class.name)

    @property
    def field_sites(self) -> list[Site]:
        return [site for site in self.sites.values() if site.from_records]

    @property
    def periods(self) -> pd.DataFrame:
        """Each period that a trap fished, with its catch."""
        columns = ["site", "trap", "start", "end", "hours", "effort", "catch"]
        periods = [site.fishing.periods[columns] for site in self.field_sites]
        return pd.concat(periods, ignore_index=True) if periods else pd.DataFrame(columns=columns)

    def name_of(self, group: str = "total") -> str:
        """Such as "summer chum" or "Chinook fry"."""
        if group == "total":
            return self.name
        kind = " ".join([*self.fish_class.wanted.get("run", ()), species_name(self.species)])
        return f"{kind} {group}" if group in SIZE_CLASSES else f"{group} {kind}"

    def title(self, subject: str) -> str:
        """Such as "Pink salmon production", or "Production of spring Chinook yearlings"."""
        if self.fish_class.label:
            return f"{capitalized(subject)} of {self.name}"
        salmon = " salmon" if self.species in PACIFIC_SALMON else ""
        return f"{species_name(self.species, capital=True)}{salmon} {subject}"


def likely_species(
    settings: Any, usual: str, names_in: Callable[[str], Iterable[str]]
) -> list[str]:
    """The species set, or else those that the chapter could be about.

    `names_in` gives the species of a table: none, if it is absent.
    """
    if settings.species:
        return [word(settings.species)]
    summed = set(names_in("strata"))
    if usual in summed:
        return [usual]
    present = summed | set(names_in("catch"))
    if usual in present:
        return [usual]
    # A catch table holds every fish that came by; the trials show which is being estimated.
    tried = (summed | set(names_in("trials"))) & present
    return sorted(present if settings.efficiency_from or not tried else tried)


def chosen_species(chapter: Chapter, usual: str = "") -> str:
    """The species that was set, or else the only one that the data could mean."""
    choices = likely_species(
        chapter.settings, usual, lambda name: chapter.read(name, optional=True)["species"].unique()
    )
    if len(choices) != 1:
        chapter.refuse_setting("species", "Say which species this chapter is about.")
    return choices[0]


def read_records(
    chapter: Chapter, fish: pd.DataFrame, catch: pd.DataFrame, fish_class: FishClass
) -> TrapRecords:
    """Each site's trap log and catch, or its strata, in the order of the site setting."""
    settings, species = chapter.settings, fish_class.species
    strata = chapter.read("strata", species=species, optional=True)
    checks = chapter.read("trap_checks", optional=True)
    caught_at = set(fish["site"].unique())
    logged = set(checks["site"].unique())
    # A trap with no catch row of this species caught none, if it was asked for or has its trials.
    tried = logged
    if logged - caught_at and not settings.site:
        tried = logged & set(chapter.read("trials", species=species, optional=True)["site"])
    names = {*strata["site"].unique(), *caught_at, *tried}
    order = [name_key(name) for name in settings.site]
    sites = {}
    for name in sorted(names, key=lambda s: (order and order.index(name_key(s)), natural_key(s))):
        rows, caught, own = (each[each["site"] == name] for each in (strata, catch, checks))
        suffix = f"-{slug(name)}" if len(names) > 1 else ""
        if name in logged and (name in caught_at or rows.empty):
            sites[name] = _from_records(chapter, name, own, caught, suffix)
        elif len(rows):
            entered = entered_strata(chapter, rows)
            weeks, nothing = [row.dates for row in entered], Fishing(own.iloc[:0], [], {}, {})
            sites[name] = Site(name, weeks, own.iloc[:0], caught.iloc[:0], nothing, entered, suffix)
        else:
            first = fish[fish["site"] == name].head(1)
            chapter.refuse(first, "site", "This site has no trap_checks rows.")
    return TrapRecords(fish_class, fish, catch, sites, _outside(chapter, species, sites))


def _from_records(
    chapter: Chapter, name: str, checks: pd.DataFrame, fish: pd.DataFrame, suffix: str
) -> Site:
    periods = fished_periods(checks, chapter.settings.clock_zone)
    if periods.empty:
        chapter.refuse(
            checks.head(1),
            "fished",
            "The trap at this site never fished. Correct that, or list the other sites in site.",
        )
    period = period_of(periods, fish)
    fish = fish.assign(period=period, day=periods["day"].to_numpy()[period])
    periods = periods.assign(
        catch=np.bincount(period, fish["count"], len(periods)),
        catch_variance=np.bincount(period, fish["count_variance"], len(periods)),
    )
    if len(short := periods[~periods["gives_rate"] & (periods["catch"] > 0)]):
        chapter.warn(
            f"At {name}, {len(short)} of the periods fished were too short to give a catch rate, "
            f"the first ending {short['end'].min():%Y-%m-%d %H:%M}. Their fish are counted, but "
            "fill no outage. Check their times."
        )
    weeks = season_weeks(checks["start"].min(), checks["end"].max(), chapter.settings.week_starts)
    fishing = describe_fishing(checks, periods, chapter.settings)
    return Site(name, weeks, checks, fish, fishing, [], suffix)


def _outside(chapter: Chapter, species: str, sites: Iterable[str]) -> pd.DataFrame:
    rows = [
        {"site": site, "part": row.period, "row_id": row.row_id}
        | {"abundance": Estimate.entered(row.migrants, row.variance)}
        for site in sites
        for row in rows_of(
            chapter.read("outside_trapping", site=site, species=species, optional=True)
        )
    ]
    return table(sorted(rows, key=lambda row: row["part"] == "after"), OUTSIDE)
