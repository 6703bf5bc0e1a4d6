"""The tables of a smolt forecast, looked up by basin."""

from __future__ import annotations

from typing import Any

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.formula import Step
from reportkit.records.names import name_key
from reportkit.subjects.forecasts.kinds.smolt_forecast import SMOLTS
from reportkit.subjects.forecasts.tables import by_brood, named


class Basins:
    """Each look-up notes the rows that it used; `take_rows` hands them over for `record`."""

    def __init__(self, chapter: Chapter) -> None:
        self.chapter = chapter
        self.brood = chapter.season - chapter.settings.age
        self.watersheds = chapter.read("watersheds", site=None)
        self.averages = chapter.read("smolt_averages", site=None, optional=True)
        measures = chapter.read("brood_measures", site=None, optional=True)
        self.measures = measures[measures["brood_year"] <= self.brood]
        self._estimated = {
            name_key(result.site): result
            for source in chapter.settings.smolts_from
            for result in chapter.results_of(
                source, species=chapter.settings.species, quantity="abundance", group="total"
            )
        }
        self._used: list[Any] = []

    def take_rows(self) -> list[Any]:
        used, self._used = self._used, []
        return used

    def row(self, site: str) -> Any:
        return next(named(self.watersheds, "site", site).itertuples())

    def size(self, site: str, column: str) -> float:
        """The basin's capacity or area."""
        return self._needed(self.watersheds, "watersheds", site, column)

    def average(self, site: str, column: str = "mean") -> float:
        return self._needed(self.averages, "smolt_averages", site, column)

    def trapped_area(self, site: str) -> float:
        """The area above the trap; that of the whole basin if the stream has no average."""
        above_trap = len(named(self.averages, "site", site))
        return self.average(site, "area") if above_trap else self.size(site, "area")

    def _needed(self, table: pd.DataFrame, name: str, site: str, column: str) -> float:
        rows = named(table, "site", site)
        if rows.empty:
            self.chapter.refuse_setting(
                "smolts", f"A route needs a row for {site} in {name}. Add it."
            )
        if rows[column].isna().all():
            self.chapter.refuse(
                rows, column, f"A route to smolts needs the {column} of {site}. Fill it in."
            )
        self._used.append(rows)
        return float(rows[column].iloc[0])

    def earlier(self, site: str, measure: str, lag: int = 1) -> dict[int, float]:
        """The measure for broods at least `lag` years before the one that is forecast."""
        rows = named(named(self.measures, "site", site), "measure", measure)
        rows = rows[rows["brood_year"] <= self.brood - lag]
        self._used.append(rows)
        return by_brood(rows, measure)

    def note(self, site: str, measure: str) -> str:
        rows = named(named(self.measures, "site", site), "measure", measure)
        return " ".join(rows.loc[rows["brood_year"] == self.brood, "note"])

    def measured(self, site: str, measure: str) -> Estimate:
        """The measure for the brood that is forecast."""
        if measure == SMOLTS and name_key(site) in self._estimated:
            return self._estimated[name_key(site)]
        rows = named(named(self.measures, "site", site), "measure", measure)
        rows = rows[rows["brood_year"] == self.brood]
        if rows.empty:
            return Estimate.not_estimable(
                f"{site} has no value for {measure} in brood {self.brood}"
            )
        self._used.append(rows)
        step = Step.procedure("As entered.", float(rows["value"].iloc[0]))
        return Estimate.of(step, method="entered", name=f"{site}: {measure}")
