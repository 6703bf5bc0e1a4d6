"""Each season's counts and carried figures, and the names under which its results go."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.results import Result
from reportkit.chapter.wording import capitalized, species_name
from reportkit.estimators.combine import Quantity
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.formula import Step

SHARE_COLUMNS = {"all": "share_fished", "day": "day_share_fished", "night": "night_share_fished"}
CARRIED = "Rests on carried totals, which were not recomputed."
_UNKNOWN = Estimate.not_estimable("that season has no row in mark_seasons")


@dataclass
class Season:
    """One year's counts, and its results as the notebook records them."""

    chapter: Chapter = field(repr=False)
    site: str
    year: int
    marks: Quantity = _UNKNOWN
    hatchery: Quantity = _UNKNOWN
    caught: Quantity = _UNKNOWN
    recaptures: Quantity = _UNKNOWN
    shares: dict[str, Quantity] = field(default_factory=dict)  # of time fished, by part of the day
    rows: Any = field(default=None, repr=False)
    results: dict[tuple[str, str], Result] = field(default_factory=dict, repr=False)

    def record(
        self,
        estimate: Estimate,
        quantity: str,
        group: str,
        what: str,
        flags: Sequence[str] = (),
        **details: Any,
    ) -> Result:
        """An earlier year's group and label end in the year. `what` holds {} for the species."""
        species = self.chapter.settings.species
        earlier = self.year != self.chapter.season
        result = self.chapter.record(
            estimate.flagged(*flags) if any(flags) else estimate,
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


def season_of(year: int, seasons: list[Season]) -> Season:
    """A year that has only carried figures joins `seasons`, with no counts."""
    if year not in [season.year for season in seasons]:
        seasons.append(Season(seasons[0].chapter, seasons[0].site, int(year)))
        seasons.sort(key=lambda season: season.year)
    return next(season for season in seasons if season.year == year)


def in_order(item: tuple[tuple[int, str], Any]) -> tuple[int, bool]:
    """Sorts items keyed by year and method: by year, and YCCE before ACCE."""
    (year, method), _ = item
    return year, method == "acce"


def counted(rows: pd.DataFrame, column: str) -> Estimate:
    fish = float(rows[column].sum())
    what = "the fish whose mark counts" if column == "marks" else f"the column '{column}'"
    step = Step.procedure(f"Add up {what}.", fish, rows=len(rows))
    return Estimate(fish, method="count", steps=(step,))


def side_by_side(seasons: list[Season]) -> list[dict[str, Any]]:
    """A row for each method of each season."""
    rows: list[dict[str, Any]] = []
    for season in seasons:
        if acrm := season.get("total"):
            rows.append(
                {"year": season.year, "method": "ACRM", "all": acrm, "wild": season.get("wild")}
            )
        rows += [
            {
                "year": season.year,
                "method": method.upper(),
                "all": season.get(method),
                "to_release": season.get(method, "to_release"),
                **{fish: season.get(f"{method} {fish}") for fish in ("marked", "unmarked", "wild")},
            }
            for method in ("ycce", "acce")
            if season.get(method)
        ]
    return rows


def efficiency_group(method: str, part: str) -> str:
    return method if part == "all" else f"{method} {part}"


def efficiency_name(method: str, part: str) -> str:
    when = {"all": "", "day": " by day", "night": " at night"}[part]
    return f"{method.upper()}{when}"


def on_one_calendar(dates: pd.Series, near: pd.Timestamp) -> pd.Series:
    """Each date moved by whole years to lie as near as it can to `near`."""
    return dates.map(lambda date: date + pd.DateOffset(years=round((near - date).days / 365.25)))
