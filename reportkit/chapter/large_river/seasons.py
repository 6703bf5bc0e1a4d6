"""Each season's counts and carried figures, and the names under which its results go."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.results import Result
from reportkit.chapter.wording import capitalized, species_name
from reportkit.estimators.combine import Quantity
from reportkit.estimators.estimate import Estimate

SHARE_COLUMNS = {"all": "share_fished", "day": "day_share_fished", "night": "night_share_fished"}
CARRIED = "Rests on carried totals, which were not recomputed."


@dataclass
class Season:
    """One year's counts, and its results as the notebook records them."""

    chapter: Chapter = field(repr=False)
    site: str
    year: int
    marks: Quantity
    hatchery: Quantity
    caught: Quantity
    recaptures: Quantity
    shares: dict[str, Quantity]  # of the time fished, by the part of the day
    rows: Any = field(default=None, repr=False)
    results: dict[tuple[str, str], Result] = field(default_factory=dict, repr=False)

    def record(
        self, estimate: Estimate, quantity: str, group: str, what: str, **details: Any
    ) -> Result:
        """An earlier year's group and label end in the year. `what` holds {} for the species."""
        species = self.chapter.settings.species
        earlier = self.year != self.chapter.season
        result = self.chapter.record(
            estimate,
            quantity,
            site=self.site,
            group=f"{group} {self.year}" if earlier else group,
            label=capitalized(what.format(species_name(species))) + f", {self.year}" * earlier,
            **{"rows": self.rows, **details},
        )
        self.results[group, quantity] = result
        return result

    def get(self, group: str, quantity: str = "abundance") -> Result | None:
        return self.results.get((group, quantity))


def shares_of(row: Any) -> dict[str, Quantity]:
    """The shares of the time fished that a row of mark_seasons gives."""
    given = {part: getattr(row, column) for part, column in SHARE_COLUMNS.items()}
    return {part: share for part, share in given.items() if pd.notna(share)}


def earlier_seasons(chapter: Chapter, site: str, table: pd.DataFrame) -> list[Season]:
    return [
        Season(
            chapter,
            site,
            int(row.year),
            row.marks,
            row.hatchery_released,
            row.caught,
            row.recaptures,
            shares_of(row),
            row,
        )
        for row in table[table["year"] < chapter.season].itertuples()
    ]


def row_of(table: pd.DataFrame, **where: Any) -> Any:
    """The one row with these values, or None."""
    rows = table[(table[list(where)] == pd.Series(where)).all(axis=1)] if len(table) else table
    return next(rows.itertuples(), None)


def efficiency_group(method: str, part: str) -> str:
    return method if part == "all" else f"{method} {part}"


def efficiency_name(method: str, part: str) -> str:
    when = {"all": "", "day": " by day", "night": " at night"}[part]
    return f"{method.upper()}{when}"
