"""Other chapters' forecasts, sorted into the classes of the forecast_units table."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from math import isclose
from typing import Any

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.results import Result
from reportkit.chapter.wording import join
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.forecasts.apportion import added
from reportkit.estimators.formula import Formula
from reportkit.records.names import name_key

MODEL_INPUT = Formula("I = k*F", I="the model's input", k="a fixed factor", F="the forecast")
MARKED = Formula("M = sum(m*F)", M="marked fish", m="the share marked", F="the forecast")


@dataclass(frozen=True)
class Unit:
    """`row` is its row of forecast_units."""

    forecast: Result
    row: Any


@dataclass(frozen=True)
class Run:
    """One chapter's total, and the units that it is made of."""

    chapter_id: str
    total: Result
    units: list[Unit]

    def subtotal(self, units: Sequence[Unit]) -> Estimate:
        if len(units) == len(self.units):
            return self.total
        return units[0].forecast if len(units) == 1 else added([unit.forecast for unit in units])


def read_runs(chapter: Chapter) -> list[Run]:
    rows = chapter.read("forecast_units", site=None, species=None)
    classes = {(name_key(row.site), name_key(row.species)): row for row in rows.itertuples()}
    runs = []
    seen: dict[tuple[str, str], str] = {}
    for source in chapter.settings.forecasts:
        units, rest = [], []
        for result in chapter.results_of(source, quantity="forecast", group="total"):
            key = (name_key(result.site), name_key(result.species))
            if key not in classes:
                rest.append(result)
            elif seen.setdefault(key, source) == source:
                units.append(Unit(result, classes[key]))
            else:
                message = f"'{seen[key]}' and '{source}' both forecast {result.species} for "
                chapter.refuse_setting("forecasts", f"{message}{result.site}. List only one.")
        runs.append(Run(source, _total(chapter, source, units, rest), units))
    return runs


def _total(chapter: Chapter, source: str, units: list[Unit], rest: list[Result]) -> Result:
    """The one forecast that is not a unit's, so that no fish is dropped or counted twice."""
    if len(units) == 1 and not rest:
        return units[0].forecast
    values = [unit.forecast.value for unit in units]
    if len(rest) == 1 and units:
        total = rest[0].value
        if total is None or None in values or isclose(sum(filter(None, values)), total):
            return rest[0]
    listed = f" It has no row for {join(each.site for each in rest)}." if rest else ""
    message = f"forecast_units needs a row for each unit of '{source}', and none for their total."
    chapter.refuse_setting("forecasts", message + listed)


def grouped(units: Iterable[Unit], key: Callable[[Any], Any]) -> dict[Any, list[Unit]]:
    groups: dict[Any, list[Unit]] = {}
    for unit in units:
        groups.setdefault(key(unit.row), []).append(unit)
    return groups


def marked(forecasts: Sequence[Estimate], units: Sequence[Unit]) -> Estimate | None:
    """The marked fish among these units' forecasts, or None if none has a mark rate."""
    pairs = [(u.row.marked, f) for u, f in zip(units, forecasts, strict=True) if u.row.marked >= 0]
    if not pairs:
        return None
    shares, counted = zip(*pairs, strict=True)
    return Estimate.of(MARKED(m=shares, F=counted), method="mark rate").flagged(
        "Units without a mark rate are left out." if len(pairs) < len(units) else ""
    )
