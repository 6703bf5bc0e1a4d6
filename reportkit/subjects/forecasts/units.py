"""Units' shares of a forecast, from their recent runs, their spawners or the settings."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.sentences import Phrase, phrase
from reportkit.chapter.wording import capitalized, slug
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.forecasts.apportion import mean_shares, unit_forecast
from reportkit.subjects.forecasts.settings import Apportion
from reportkit.subjects.forecasts.stocks import by_brood, by_year, named, spans
from reportkit.subjects.forecasts.wording import FISH, INTERVAL, run_name

WHOLE_RUN = 0  # stands for the age, where one share serves all ages


@dataclass(frozen=True)
class Shares:
    """`shares` are by age, then unit. `amounts` are by unit, then year."""

    shares: Mapping[int, Mapping[str, Estimate]]
    amounts: Mapping[str, Mapping[int, float]]
    years: Sequence[int]
    basis: Phrase
    rows: pd.DataFrame | None

    @property
    def units(self) -> list[str]:
        return list(self.amounts)

    def parts(self, whole: Estimate, at_age: Mapping[int, Estimate]) -> list[Estimate]:
        """The forecast at each age that has shares of its own."""
        return [whole] if len(self.shares) == 1 else [at_age[age] for age in self.shares]

    def of(self, unit: str) -> list[Estimate]:
        return [shares[unit] for shares in self.shares.values()]


def read_shares(chapter: Chapter, ages: Sequence[int], latest: int) -> Shares:
    """`latest` is the newest return year known."""
    setting: Apportion = chapter.settings.apportion
    if setting.shares:
        fixed = mean_shares({unit: [share] for unit, share in setting.shares.items()})
        return Shares({WHOLE_RUN: fixed}, {u: {} for u in fixed}, [], phrase("agreed shares"), None)
    if setting.by == "runs":
        rows = chapter.read("runs", site=setting.units)
        amounts = {unit: by_year(named(rows, "site", unit)) for unit in setting.units}
        years = list(range(latest - setting.years + 1, latest + 1))
        shares = {WHOLE_RUN: _shares(amounts, years, "run")}
        basis = phrase("their mean shares of the run in {span}", span=spans(years))
        return Shares(shares, amounts, years, basis, rows[rows["year"].isin(years)])
    if not ages:
        chapter.refuse_setting("apportion", "Shares of a brood need 'ages', the ages at return.")
    rows = chapter.read("brood_measures", site=setting.units, measure=setting.by)
    amounts = {unit: by_brood(named(rows, "site", unit), setting.by) for unit in setting.units}
    broods = {age: chapter.season - age for age in ages}
    shares = {age: _shares(amounts, [brood], setting.by) for age, brood in broods.items()}
    years = sorted(broods.values())
    basis = phrase("their {measure} in {span}", measure=setting.by, span=spans(years))
    return Shares(shares, amounts, years, basis, rows[rows["brood_year"].isin(years)])


def _shares(
    amounts: Mapping[str, Mapping[int, float]], years: Sequence[int], what: str
) -> dict[str, Estimate]:
    for unit, series in amounts.items():
        if missing := [year for year in years if year not in series]:
            reason = f"{unit} has no value for {what} in {spans(missing)}"
            return dict.fromkeys(amounts, Estimate.not_estimable(reason))
    return mean_shares({unit: [each[year] for year in years] for unit, each in amounts.items()})


def units_table(
    chapter: Chapter,
    name: str,
    caption: Phrase,
    shares: Shares,
    parts: Sequence[Estimate],
    units: Mapping[str, Estimate],
    whole: Estimate,
) -> None:
    """Each unit's share and forecast, age by age where the shares differ by age."""
    ages = list(shares.shares)
    rows: list[dict[object, object]] = []
    for unit, forecast in units.items():
        row: dict[object, object] = {"unit": unit, "forecast": forecast}
        for age, share, part in zip(ages, shares.of(unit), parts, strict=True):
            row |= {("share", age): share, age: unit_forecast([share], [part])}
        rows.append(row)
    rows.append({"unit": "Total", "forecast": whole, **dict(zip(ages, parts, strict=True))})
    columns: list[tuple[object, ...]] = [("unit", "Unit")]
    if len(ages) == 1:
        columns.append((("share", ages[0]), "Share", ".3%"))
    else:
        columns += [(age, f"Age {age}", FISH) for age in ages]
    columns.append(("forecast", "Forecast", FISH))
    bounded = whole.low is not None
    columns += [("forecast", INTERVAL, "ci")] * bounded
    note = "A unit's interval is its share of the whole's, and leaves out error in the share."
    chapter.table(name, rows, caption, columns, total=True, note=note if bounded else "")


def share_tables(chapter: Chapter, shares: Shares) -> None:
    """The shares in the years used, and the whole record that they come from."""
    if not shares.years:
        return
    by, units = chapter.settings.apportion.by, shares.units
    year = "Year" if by == "runs" else "Brood"
    years = sorted({y for each in shares.amounts.values() for y in each if y < chapter.season})
    record = [
        {"year": y, **{str(i): shares.amounts[unit].get(y) for i, unit in enumerate(units)}}
        | {"total": sum(each[y] for each in shares.amounts.values() if y in each)}
        for y in years
    ]
    if record:
        chapter.table(
            f"unit-{slug(by)}",
            record,
            "{what} of {name}, by unit.",
            [
                ("year", year),
                *((str(i), u) for i, u in enumerate(units)),
                ("total", "Sum of those shown"),
            ],
            appendix=True,
            what=capitalized(by),
            name=run_name(chapter.settings),
        )
    if by == "runs":
        yearly = {y: _shares(shares.amounts, [y], "run") for y in shares.years}
        chapter.table(
            "unit-shares",
            [{"year": y, **dict(enumerate(each.values()))} for y, each in yearly.items()],
            "Each unit's share of the run, in the years that are averaged.",
            [("year", year), *((i, unit, ".3%") for i, unit in enumerate(units))],
            appendix=True,
        )
