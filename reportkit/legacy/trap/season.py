"""The objects that those notebooks fill in, and today's tables made from them."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.estimators.estimate import Estimate
from reportkit.subjects.trap.frames import Row, table
from reportkit.subjects.trap.groups import SiteShares
from reportkit.subjects.trap.migration import Migration, SiteMigration
from reportkit.subjects.trap.outages import OUTAGES
from reportkit.subjects.trap.reading import TrapRecords
from reportkit.subjects.trap.trials import RELEASES, TRIALS

PENDING = Estimate.not_estimable("an earlier cell of the notebook has not been run")
_TABLES = ("trials", "strata", "outages", "days", "outside")


@dataclass(eq=False)
class Sample:
    dates: Any
    counts: dict[str, float]
    rows: list[Row]  # of today's table of shares
    shares: dict[str, Estimate] = field(default_factory=dict)

    @property
    def assigned(self) -> float:
        return sum(self.counts.values())


class Season:
    """One site. `tables` are today's, for this site alone; `every` has the chapter's sites."""

    def __init__(self, chapter: Chapter, records: TrapRecords, site: str, every: list[Season]):
        self.chapter, self.all_records, self.site, self.every = chapter, records, site, every
        self.own = records.sites[site]
        self.records = replace(records, sites={site: self.own})
        self.species, self.from_records = records.species, self.own.from_records
        self.periods, self.intervals = self.own.fishing.periods, self.own.weeks
        self.tables = {"trials": table([], TRIALS), "releases": table([], RELEASES)}
        self.tables |= {"outages": table([], OUTAGES), "outside": records.outside.iloc[:0]}
        self.outages: list[Row] = []
        self.releases: list[Row] = []
        self.strata: list[Row] = []
        self.samples: list[Sample] = []
        self.pooling: Any = None
        self.outside: dict[str, Estimate] = {}
        self.split: dict[str, list[Estimate]] = {}
        self.groups: dict[str, Estimate] = {}
        self.total = PENDING
        self.rows: dict[str, list[Row]] = {}  # what was recorded, by the name of today's table

    @property
    def migration(self) -> Migration:
        return Migration(self.records, *(self.tables[name] for name in _TABLES))

    @property
    def site_migration(self) -> SiteMigration:
        return self.migration.sites[self.site]

    @property
    def parts(self) -> list[Estimate]:
        return self.site_migration.parts

    @property
    def own_samples(self) -> list[Sample]:
        return list(dict.fromkeys(self.samples))

    @property
    def shares(self) -> SiteShares:
        rows = [
            Row(**vars(row), share=sample.shares.get(row.group))
            for sample in self.own_samples
            for row in sample.rows
        ]
        return SiteShares(self.site_migration, rows)


def frame(rows: Iterable[Row], columns: str = "site") -> pd.DataFrame:
    """With every column that any row has."""
    rows = list(rows)
    names = dict.fromkeys([*columns.split(), *(name for row in rows for name in vars(row))])
    return table(rows, " ".join(names))


def together(seasons: Iterable[Season], name: str) -> pd.DataFrame:
    return pd.concat([season.tables[name] for season in seasons], ignore_index=True)


def recorded(seasons: Iterable[Season], *names: str, columns: str = "site") -> pd.DataFrame:
    return frame((r for s in seasons for name in names for r in s.rows.get(name, ())), columns)


def migration_of(season: Season) -> Migration:
    """Of all the chapter's sites."""
    return Migration(season.all_records, *(together(season.every, name) for name in _TABLES))


def shares_table(seasons: Iterable[Season]) -> pd.DataFrame:
    rows = (row for season in seasons if season.samples for row in season.shares.rows)
    return frame(rows, "site group accuracy")
