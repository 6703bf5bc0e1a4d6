"""One species at one site, and the survey rows that belong to it."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.wording import join, species_name
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.spawners.area_under_curve import variance_from_limits
from reportkit.records.names import name_key
from reportkit.subjects.spawners.checks import between


@dataclass(frozen=True, repr=False)
class Population:
    """`label` is the site, with the species too in a chapter that has several."""

    site: str
    species: str
    label: str

    def __repr__(self) -> str:
        return self.label

    @property
    def ids(self) -> dict[str, str]:
        """Keywords for `chapter.record`."""
        return {"site": self.site, "species": self.species}

    @property
    def fish(self) -> str:
        return species_name(self.species)

    def named(self, quantity: str) -> str:
        """A result's label."""
        return f"{species_name(self.species, capital=True)} {quantity}"

    def rows(self, table: pd.DataFrame) -> pd.DataFrame:
        species = table["species"].to_numpy()
        ours = (species == self.species) | (species == "")
        return table[ours & (table["site"].to_numpy() == self.site)]


def populations(chapter: Chapter, *tables: pd.DataFrame) -> list[Population]:
    """Those in any of the tables: in the order of the site setting, or else by name."""
    pairs = {pair for rows in tables for pair in zip(rows["site"], rows["species"], strict=True)}
    several = len({species for _, species in pairs}) > 1
    order = {name_key(site): position for position, site in enumerate(chapter.settings.site)}
    return [
        Population(site, species, f"{site} {species_name(species)}" if several else site)
        for site, species in sorted(pairs, key=lambda p: (order.get(name_key(p[0]), 0), p))
    ]


def fish_of(runs: list[Population]) -> str:
    """The species of a chapter, for its captions."""
    return join(dict.fromkeys(run.fish for run in runs))


def read_surveys(chapter: Chapter, table: str) -> pd.DataFrame:
    """A dated table, between the chapter's start and end."""
    return between(chapter.read(table, optional=True), chapter.settings)


def day_numbers(dates: Any, season: int) -> np.ndarray:
    """Days of the season's year. They run below 1 and past 365 in the years either side."""
    elapsed = pd.DatetimeIndex(dates) - pd.Timestamp(season, 1, 1)
    return np.asarray(elapsed / pd.Timedelta(days=1)) + 1


def day_dates(days: Any, season: int) -> pd.DatetimeIndex:
    return pd.Timestamp(season, 1, 1) + pd.to_timedelta(np.asarray(days) - 1, unit="D")


def carried(rows: pd.DataFrame, quantity: str) -> Estimate:
    """One figure from a population's rows of spawner_estimates."""
    for row in rows[rows["quantity"] == quantity].itertuples():
        return carried_with_limits(row.value, row.low, row.high, row.source)
    return Estimate.not_estimable("there are no counts, and no estimate was entered")


def carried_with_limits(value: float, low: float, high: float, source: str) -> Estimate:
    variance = variance_from_limits(low, high)
    return Estimate.entered(value, variance, source=source, limits=(low, high))
