"""One species at one site, and the survey rows that belong to it."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.wording import capitalized, join, species_name
from reportkit.estimators.columns import by_row
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.spawners.area_under_curve import variance_from_limits
from reportkit.records.names import name_key
from reportkit.subjects.spawners.checks import between

# As crews write the species of a fish or redd that they could not identify.
UNIDENTIFIED = ("unknown", "unk", "unidentified", "salmonid", "salmonid sp", "salmonid sp.")
KEY = ["site", "species", "population"]


@dataclass(frozen=True, repr=False)
class Population:
    """`label` is the site, with the species too in a chapter that has several."""

    site: str
    species: str
    label: str

    def __repr__(self) -> str:
        return self.label

    @property
    def ids(self) -> dict[str, Any]:
        """Keywords for `chapter.record`."""
        return {"site": self.site, "species": self.species}

    @property
    def key(self) -> dict[str, Any]:
        """The cells that start its row of a table."""
        return {**self.ids, "population": self}

    @property
    def fish(self) -> str:
        return "pink salmon" if self.species == "pink" else species_name(self.species)

    @property
    def title(self) -> str:
        return capitalized(self.fish)

    def named(self, quantity: str) -> str:
        """A result's label."""
        return f"{self.title} {quantity}"

    def rows(self, table: pd.DataFrame) -> pd.DataFrame:
        species = table["species"].to_numpy()
        ours = (species == self.species) | (species == "")
        return table[ours & (table["site"].to_numpy() == self.site)]


def populations(chapter: Chapter, *tables: pd.DataFrame) -> list[Population]:
    """Those in any of the tables: in the order of the site setting, or else by name."""
    pairs = {pair for rows in tables for pair in zip(rows["site"], rows["species"], strict=True)}
    pairs = {pair for pair in pairs if pair[1] not in UNIDENTIFIED} or pairs
    several = len({species for _, species in pairs}) > 1
    order = {name_key(site): position for position, site in enumerate(chapter.settings.site)}
    return [
        Population(site, species, f"{site} {species_name(species)}" if several else site)
        for site, species in sorted(
            pairs, key=lambda p: (order.get(name_key(p[0]), 0), p[0].casefold(), p)
        )
    ]


def table_of(rows: Iterable[Mapping[str, Any]], *columns: str) -> pd.DataFrame:
    """Rows that start with a population's key. It has its columns even if it is empty."""
    return pd.DataFrame(list(rows), columns=[*KEY, *columns])


def lookup(table: pd.DataFrame, source: pd.DataFrame, column: str) -> pd.Series:
    """For each row of a table, its population's cell in a column of another; empty if none."""
    cells = dict(zip(source["population"], source[column], strict=True))
    return pd.Series([cells.get(each) for each in table["population"]], table.index, dtype=object)


@by_row
def result_of(fit: Any, name: str) -> Any:
    """One named result of each fit or test in a column."""
    return getattr(fit, name)


def estimated(column: pd.Series) -> pd.Series:
    """For each cell of a column, whether it is an estimate with a value."""
    known = [isinstance(each, Estimate) and each.value is not None for each in column]
    return pd.Series(known, column.index, dtype=bool)


def fish_of(runs: Iterable[Population]) -> str:
    """The species of a chapter, for its captions."""
    return join(dict.fromkeys(run.fish for run in runs))


def read_surveys(chapter: Chapter, table: str, **where: Any) -> pd.DataFrame:
    """A dated table, between the chapter's start and end."""
    return between(chapter.read(table, optional=True, **where), chapter.settings)


def outside_dates(rows: pd.DataFrame, chapter: Chapter) -> dict[str, pd.DataFrame]:
    """The rows that `read_surveys` leaves out, under their reason in a reconciliation."""
    outside = ~rows["row_id"].isin(between(rows, chapter.settings)["row_id"])
    return {"outside the survey period": rows[outside]}


def entered(rows: pd.DataFrame, quantity: str) -> Estimate:
    """One figure from a population's rows of spawner_estimates."""
    for row in rows[rows["quantity"] == quantity].itertuples():
        return entered_with_limits(row.value, row.low, row.high, row.source)
    return Estimate.not_estimable("neither counts nor an estimate were available")


def entered_with_limits(value: float, low: float, high: float, source: str) -> Estimate:
    variance = variance_from_limits(low, high)
    return Estimate.entered(value, variance, source=source, limits=(low, high))


def reach_name(reach: str) -> str:
    """A reach in a sentence, where "1" alone would not do."""
    return reach if re.search(r"^[^\W\d]{4,} |(?i:reach)", reach) else f"reach {reach}"
