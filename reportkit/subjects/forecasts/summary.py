"""Other chapters' forecasts, sorted into the classes of the forecast_units table."""

from __future__ import annotations

from math import isclose
from typing import Any

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.results import Result
from reportkit.chapter.wording import join, species_name
from reportkit.estimators.columns import by_row
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.forecasts.apportion import added
from reportkit.records.names import name_key
from reportkit.subjects.forecasts.recording import put
from reportkit.subjects.forecasts.tables import Row, frame, rows_of
from reportkit.subjects.forecasts.wording import forecast_label

_COLUMNS = "run site species origin unit_type management_unit forecast marked_share model_stock"


def read_units(chapter: Chapter) -> pd.DataFrame:
    """Each unit's forecast, with its row of forecast_units and the total that it is part of."""
    rows = chapter.read("forecast_units", site=None, species=None)
    classes = {(name_key(row["site"]), name_key(row["species"])): row for row in rows_of(rows)}
    lines: list[Row] = []
    for run, results in _forecasts(chapter).items():
        units = [each for each in results if _key(each) in classes]
        total = _total(chapter, run, units, [each for each in results if _key(each) not in classes])
        for each in units:
            row = classes[_key(each)]
            if earlier := [line["run"] for line in lines if line["row_id"] == row["row_id"]]:
                message = f"'{earlier[0]}' and '{run}' both forecast {each.species} for "
                chapter.refuse_setting("forecasts", f"{message}{each.site}. List only one.")
            lines.append(
                row
                | {"run": run, "forecast": each, "whole": total, "units_in_run": len(units)}
                | {"management_unit": row["management_unit"] or row["site"]}
            )
    return frame(lines, _COLUMNS)


def _key(result: Result) -> tuple[str, str]:
    return name_key(result.site), name_key(result.species)


def _forecasts(chapter: Chapter) -> dict[str, list[Result]]:
    """By chapter. Chapters that each forecast other ages of one stock are added together."""
    runs: dict[str, list[Result]] = {}
    by_age: dict[tuple[str, str], dict[str, list[str]]] = {}
    for source in chapter.settings.forecasts:
        results = chapter.results_of(source, quantity="forecast")
        runs[source] = [each for each in results if each.group == "total"]
        aged = [each.group.split()[1:] for each in results if each.group.startswith("ages ")]
        if aged and len(runs[source]) == 1:
            by_age.setdefault(_key(runs[source][0]), {})[source] = aged[0]
    for sources in by_age.values():
        ages = sorted(int(age) for each in sources.values() for age in each)
        if len(sources) > 1 and len(set(ages)) == len(ages):
            parts = [runs.pop(source)[0] for source in sources]
            about: Any = {"site": parts[0].site, "species": parts[0].species}
            name = f"{join(f'age-{age}' for age in ages)} {species_name(parts[0].species)}"
            summed = chapter.record(added(parts), "forecast", label=forecast_label(name), **about)
            runs[join(sources)] = [summed]
    return runs


def _total(chapter: Chapter, source: str, units: list[Result], rest: list[Result]) -> Result:
    """The one forecast that is not a unit's, so that no fish is dropped or counted twice."""
    if len(units) == 1 and not rest:
        return units[0]
    values = [unit.value for unit in units]
    if len(rest) == 1 and units:
        total = rest[0].value
        if total is None or None in values or isclose(sum(filter(None, values)), total):
            return rest[0]
    listed = f" It has no row for {join(each.site for each in rest)}." if rest else ""
    message = f"forecast_units needs a row for each unit of '{source}', and none for their total."
    chapter.refuse_setting("forecasts", message + listed)


@by_row
def subtotal(forecasts: list[Result], whole: Result, units_in_run: int) -> Estimate:
    """The sum of some units' forecasts. All of a run's units together keep the run's interval."""
    if len(forecasts) == units_in_run:
        return whole
    return forecasts[0] if len(forecasts) == 1 else added(forecasts)


def record_subtotals(chapter: Chapter, table: pd.DataFrame) -> None:
    """Record the subtotals by origin and type, or by management unit, and their marked fish."""
    forecasts, marked = [], []
    for row in rows_of(table):
        by_unit = "unit_type" not in row
        group = f"{row['run']} {row['origin']} {'' if by_unit else row['unit_type']}".strip()
        site = row["management_unit"] if by_unit else row["whole"].site
        about = {"site": site, "species": row["whole"].species, "group": group}
        name = " ".join(filter(None, [row["origin"], species_name(about["species"])]))
        label = forecast_label(name, "" if by_unit else row["unit_type"])
        forecast, fish = row["forecast"], row.get("marked")
        known = isinstance(forecast, Result)
        forecasts.append(
            forecast if known else chapter.record(forecast, "forecast", label=label, **about)
        )
        about["label"] = f"{label}, marked"
        marked.append(fish and chapter.record(fish, "marked_forecast", rows=row["row_id"], **about))
    put(table, "forecast", forecasts)
    put(table, "marked", marked)
