"""A stock's spawners, runs, smolts and ages by calendar year, from tables or other chapters."""

from __future__ import annotations

import re
from collections import defaultdict
from typing import Any

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.wording import capitalized, join
from reportkit.estimators.combine import total
from reportkit.estimators.estimate import Estimate, Minimum
from reportkit.estimators.formula import Step
from reportkit.records.names import name_key
from reportkit.subjects.forecasts.origins import read_origin, warn_of_undivided
from reportkit.subjects.forecasts.tables import Row, frame, ids, named, rows_of
from reportkit.subjects.forecasts.wording import run_name

HATCHERY_SHARE = 0.1  # from which hatchery strays among the recruits are a caution
_COLUMNS = "site year spawners females returned harvest entered_run smolts"


def _entered(value: float, variance: float | None = None) -> Estimate:
    step = Step.procedure("As entered.", value)
    return Estimate(value, variance, steps=(step,), method="entered")


def read_years(chapter: Chapter) -> pd.DataFrame:
    """A row for each site and year, up to the season: spawners, harvest, run and smolts.

    A year that another chapter calculated replaces one that was entered.
    """
    settings = chapter.settings
    chapter.set_title(capitalized(f"{run_name(settings)} by brood"))
    names = {name_key(site): site for site in settings.site}
    years: dict[tuple[str, int], Row] = defaultdict(lambda: defaultdict(dict))

    def cell(site: str, year: Any, rows: Any = None) -> Row:
        found = years[names.setdefault(name_key(site), site), int(year)]
        found["row_id"] = ids(found.get("row_id"), rows)
        return found

    _read_tables(chapter, cell)
    for row in _series(chapter, "spawners_from", "escapement"):
        _from_adults(settings, cell(row["site"], row["year"]), row)
    for row in _series(chapter, "smolts_from", "abundance"):
        _from_smolts(cell(row["site"], row["year"]), row)
    rows = [
        {"site": s, "year": y, **c} for (s, y), c in sorted(years.items()) if y <= chapter.season
    ]
    harvested = {row["site"] for row in rows if "harvest" in row}
    entered = {row["site"] for row in rows if "entered_run" in row}
    for table in ("runs", "harvest"):
        warn_of_undivided(chapter, table, list(names.values()))
    return frame((_completed(settings, row, harvested, entered) for row in rows), _COLUMNS)


def _read_tables(chapter: Chapter, cell: Any) -> None:
    site = chapter.settings.site
    spawners = chapter.read("spawners", optional=True)
    for (name, year), rows in spawners.groupby(["site", "brood_year"]):
        whole = named(rows, "stock", "total")
        parts, found = rows_of(whole if len(whole) else rows), cell(name, year, rows)
        fish = [_entered(row["escapement"], row["variance"]) for row in parts]
        found["spawners"] = total(fish) if fish[1:] else fish[0]
        if all(row["females"] >= 0 for row in parts):
            # The females are as uncertain, in proportion, as the escapement that holds them.
            females, cv = sum(row["females"] for row in parts), found["spawners"].cv
            found["females"] = _entered(females, None if cv is None else (cv * females) ** 2)
    for row in rows_of(chapter.read("history", optional=True, group="total")):
        variance = row["variance"] if row["variance"] >= 0 else (row["cv"] * row["abundance"]) ** 2
        cell(row["site"], row["year"], row)["smolts"] = _entered(row["abundance"], variance)
    for (name, year), rows in read_origin(chapter, "runs", site=site).groupby(["site", "year"]):
        cell(name, year, rows)["entered_run"] = _entered(rows["run"].sum())
    for (name, year), rows in read_origin(chapter, "harvest", site=site).groupby(["site", "year"]):
        cell(name, year, rows)["harvest"] = _entered(rows["harvest"].sum(), 0)
    for row in rows_of(chapter.read("age_composition", optional=True)):
        sample = cell(row["site"], row["year"], row)[f"{row['life_stage']}_sample"]
        sample[int(row["age"])] = row["count"]


def _series(chapter: Chapter, setting: str, quantity: str) -> list[Row]:
    source, sites = getattr(chapter.settings, setting), chapter.settings.site
    if not source:
        return []
    rows = chapter.series_of(source, species=chapter.settings.species)
    found = list(dict.fromkeys(rows.loc[rows["quantity"] == quantity, "site"]))
    if len(sites) == len(found) == 1:
        # A weir and a trap on one stream need not share a name.
        rows = named(rows, "site", *found).assign(site=sites[0])
    rows = named(rows, "site", *(sites or found))
    if not (rows["quantity"] == quantity).any():
        has = f" It has {join(found)}." if found else ""
        message = f"Chapter '{source}' has no {quantity} of this species for these sites.{has}"
        chapter.refuse_setting(setting, message)
    lines = rows_of(rows)
    for row in lines:
        if any(isinstance(flag, Minimum) for flag in row["estimate"].flags):
            row["estimate"] = Estimate.not_estimable(f"the {row['year']} count is only a minimum")
    return lines


def _from_adults(settings: Any, year: Row, row: Row) -> None:
    returned = f"{settings.origin}_return" if settings.origin else "return"
    columns = {
        ("total", "escapement"): "spawners",
        ("females", "escapement"): "females",
        ("female", "escapement"): "females",
        ("total", returned): "returned",
        ("total", "hatchery_share_of_spawners"): "hatchery_share",
    }
    if column := columns.get((row["group"], row["quantity"])):
        _prefer(year, column, row["estimate"])
    elif row["quantity"] == "share_of_return" and (age := re.fullmatch(r"age (\d+)", row["group"])):
        year["adult_shares"][int(age[1])] = row["estimate"]


def _from_smolts(year: Row, row: Row) -> None:
    brood = re.fullmatch(r"brood (\d{4})", row["group"])
    if (row["group"], row["quantity"]) == ("total", "abundance"):
        _prefer(year, "smolts", row["estimate"])
    elif brood and row["quantity"] == "brood_abundance":
        year["smolt_counts"][row["year"] - int(brood[1])] = row["estimate"]


def _prefer(year: Row, column: str, calculated: Estimate) -> None:
    if calculated.value is not None or column not in year:
        year[column] = calculated


def _completed(settings: Any, row: Row, harvested: set[str], entered: set[str]) -> Row:
    """Say why each missing figure is missing. An unknown harvest is never taken as none."""

    def lacking(what: str) -> Estimate:
        return Estimate.not_estimable(f"no {what} recorded for {row['year']}")

    row.setdefault("spawners", lacking("spawners were"))
    row.setdefault("females", lacking("females were"))
    row.setdefault("smolts", lacking("smolts were"))
    of_origin = lacking(f"{settings.origin} return was")
    row.setdefault("returned", of_origin if settings.origin else row["spawners"])
    share = row.pop("hatchery_share", Estimate(0)).value or 0
    if share >= HATCHERY_SHARE and not settings.origin:
        row["returned"] = row["returned"].with_caution(
            f"Recruits at {row['site']} include hatchery fish, which overstates productivity."
        )
    if len(row.get("smolt_counts", ())) == 1 and any(row.get("smolt_sample", {}).values()):
        del row["smolt_counts"]  # a trap without ages gives every fish to the usual brood
    row["with_harvest"] = row["site"] in harvested | entered
    row.setdefault("harvest", lacking("harvest was") if row["with_harvest"] else 0.0)
    return row
