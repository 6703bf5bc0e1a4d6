"""A forecast's division among units."""

from __future__ import annotations

from typing import Any

import pandas as pd

from reportkit.chapter.chapter import Chapter, Words
from reportkit.chapter.citing import cited_first
from reportkit.chapter.sentences import Phrase, Reference, phrase
from reportkit.chapter.wording import capitalized, slug
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.forecasts.apportion import unit_forecast
from reportkit.subjects.forecasts.tables import over, rows_of
from reportkit.subjects.forecasts.units import unit_record
from reportkit.subjects.forecasts.wording import FISH, INTERVAL, run_name, sentences, spans


def basis_of(chapter: Chapter, amounts: pd.DataFrame) -> Phrase:
    setting = chapter.settings.apportion
    if setting.shares:
        return phrase("agreed shares")
    what = "mean shares of the run" if setting.by == "runs" else setting.by
    return phrase("their {what} in {span}", what=what, span=spans(amounts["year"]))


@cited_first
def write_units(
    chapter: Chapter,
    stocks: pd.DataFrame,
    amounts: pd.DataFrame,
    shares: pd.DataFrame,
    units: pd.DataFrame,
) -> None:
    """Each unit's share and forecast, and the record that the shares come from."""
    if not len(units):
        return
    whole, name = stocks["forecast"].iloc[0], run_name(chapter.settings)
    caption = phrase("The {season} forecast of {name} by unit.", season=chapter.season, name=name)
    table = units_table(chapter, "units", caption, shares, units, whole)
    largest = max(rows_of(units), key=lambda row: row["forecast"].value or 0)
    share = over(largest["forecast"], whole)
    basis = phrase(
        "The forecast of {name} was apportioned among {count} units by {basis} ({tables}).",
        name=name,
        count=len(units),
        basis=basis_of(chapter, amounts),
        tables=[table, *share_tables(chapter, amounts)],
    )
    most = phrase("The largest, {site}, accounts for {share:.0%}.", share=share, **largest)
    chapter.say(sentences(basis, most if share else None))


def units_table(
    chapter: Chapter,
    name: str,
    caption: Words,
    shares: pd.DataFrame,
    units: pd.DataFrame,
    whole: Estimate,
) -> Reference:
    """Age by age, where the shares differ by age."""
    lines: dict[str, dict[Any, Any]] = {row["site"]: row for row in rows_of(units)}
    total: dict[Any, Any] = {"site": "Total", "forecast": whole}
    for row in rows_of(shares):
        at_age = unit_forecast([row["share"]], [row["part"]])
        lines[row["site"]] |= {"share": row["share"], row["age"]: at_age}
        total[row["age"]] = row["part"]
    ages = list(dict.fromkeys(shares["age"]))
    parts = [(age, f"Age {age}", FISH) for age in ages] if ages[1:] else [("share", "Share", ".3%")]
    columns = [("site", "Unit"), *parts, ("forecast", "Forecast", FISH)]
    if whole.low is not None:
        columns.append(("forecast", INTERVAL, "ci"))
    return chapter.table(name, [*lines.values(), total], caption, columns, total=True)


def share_tables(chapter: Chapter, used: pd.DataFrame) -> list[Reference]:
    """The shares in the years used, and the whole record that they come from."""
    setting, name = chapter.settings.apportion, run_name(chapter.settings)
    if setting.shares:
        return []
    amounts, _ = unit_record(chapter)
    year, tables = ("year", "Year" if setting.by == "runs" else "Brood"), []
    record: list[dict[Any, Any]] = [
        {"year": y, **{str(at): series.get(y) for at, series in enumerate(amounts.values())}}
        | {"total": sum(series.get(y, 0) for series in amounts.values())}
        for y in sorted({y for series in amounts.values() for y in series if y < chapter.season})
    ]
    if record:
        columns: list[Any] = [
            year,
            *((str(at), unit) for at, unit in enumerate(amounts)),
            ("total", "Sum of those shown"),
        ]
        caption = phrase("{what} of {name} by unit.", what=capitalized(setting.by), name=name)
        tables.append(
            chapter.table(f"unit-{slug(setting.by)}", record, caption, columns, appendix=True)
        )
    if setting.by == "runs":
        rows = [
            {"year": y, **{r["site"]: over(r["amount"], r["all_units"]) for r in rows_of(units)}}
            for y, units in used.groupby("year")
        ]
        columns = [year, *((unit, unit, ".3%") for unit in amounts)]
        caption = phrase("Each unit's share of the {name} run in the years averaged.", name=name)
        tables.append(chapter.table("unit-shares", rows, caption, columns, appendix=True))
    return tables
