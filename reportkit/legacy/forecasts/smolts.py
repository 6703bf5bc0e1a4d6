"""For smolt_forecast: one route at a time, where the notebook now works on columns."""

from __future__ import annotations

from collections import defaultdict
from typing import Any, NamedTuple

from reportkit.chapter.chapter import Chapter
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.forecasts import smolt_routes as by
from reportkit.estimators.forecasts import smolt_survival
from reportkit.records.names import name_key
from reportkit.subjects.forecasts.basins import Basins
from reportkit.subjects.forecasts.routes import route_row, survival_row
from reportkit.subjects.forecasts.smolt_fits import (
    curve_of,
    hindcast_fit,
    is_fitted,
    with_range_caution,
)
from reportkit.subjects.forecasts.tables import Row, frame
from reportkit.subjects.forecasts.write import basins as write_basins
from reportkit.subjects.forecasts.write import routes as write
from reportkit.subjects.forecasts.write.skill import write_fit_performance


class Worked:
    def __init__(self, chapter: Chapter, row: Row, estimate: Estimate) -> None:
        self.chapter, self.row, self.ratio = chapter, row, row.get("ratio")
        self.estimate = with_range_caution(estimate, row)
        self.fitter = is_fitted(row) and estimate.value is not None

    @property
    def basis(self) -> Any:
        return write.survival_basis(self.row)


class Routed(NamedTuple):
    site: str
    route: Any
    worked: Worked
    smolts: Estimate


def _smolts(basins: Basins, site: str, route: Any) -> Worked:
    row = route_row(basins, site, route)
    parts = row["parts"]
    match route.route:
        case "trapped":
            smolts = row["smolts"]
        case "capacity ratio":
            index = [[part[key] for part in parts] for key in ("smolts", "capacity")]
            row["ratio"] = route.ratio or by.pooled_ratio(*index)
            smolts = by.from_capacity(row["ratio"], row["capacity"])
        case "scaled index":
            year = by.year_effect(row.get("reference_smolts"), row.get("reference_mean"))
            row["year_effect"], smolts = year, by.from_index(row["index_smolts"], route.share, year)
        case "per area":
            rates = [
                p.get("assumed_density") or by.density(p["smolts"], p["trapped_area"])
                for p in parts
            ]
            smolts = by.from_area(rates, [part["area"] for part in parts])
        case "from adults":
            smolts = by.from_adults(row["value"], route.harvest_rate, route.survival)
        case _:
            smolts = curve_of(row)(row["value"])
    return Worked(basins.chapter, row, smolts)


ROUTES: dict[str, Any] = defaultdict(lambda: _smolts)


def marine_survival(basins: Basins, choice: Any) -> Worked:
    row = survival_row(basins, choice)
    if choice.value:
        return Worked(basins.chapter, row, row["assumed"])
    row["value"] = by.jack_rate(row["jacks"], row["tagged"])
    if choice.slope is None:
        return Worked(basins.chapter, row, curve_of(row)(row["value"]))
    given = smolt_survival.survival_on_line(
        choice.intercept, choice.slope, row["jacks"], row["tagged"]
    )
    return Worked(basins.chapter, row, given)


def _rows(routed: list[Routed]) -> list[Row]:
    return [each.worked.row | {"smolts": each.smolts} for each in routed]


def index_tables(basins: Basins) -> None:
    routes = [each for each in basins.chapter.settings.smolts if each.route == "capacity ratio"]
    write.index_tables(basins.chapter, [route_row(basins, each.site[0], each) for each in routes])
    basins.take_rows()


def routes_table(basins: Basins, routed: list[Routed], adopted: Any) -> None:
    write.routes_table(basins.chapter, _rows(routed), adopted)


def curve_figures(chapter: Chapter, routed: list[Routed]) -> None:
    write.curve_figures(chapter, _rows(routed))


def survival_exhibits(chapter: Chapter, choices: Any, survival: Any) -> None:
    rows = [
        worked.row
        | {"site": site, "survival": worked.estimate if choice.compare else survival[site]}
        for choice, worked, sites in choices
        for site in sites
    ]
    write.survival_exhibits(chapter, rows)


def region_table(basins: Basins, region: str, rows: list[Row], total: Row | None) -> None:
    def renamed(row: Row) -> Row:
        return row | {"adopted": row["smolts"], "forecast": row["adults"]}

    lines = [renamed(row) | {"basin": basins.row(row["site"])} for row in rows]
    write_basins.region_table(basins.chapter, region, lines, renamed(total) if total else None)


def recruits_per_adult(non_landed: Any, natural: Any) -> Estimate:
    return smolt_survival.recruits_per_adult(list(non_landed), list(natural))


def mortality_table(chapter: Chapter, rates: Any, factors: Any) -> None:
    named = {group: factors[name_key(group)] for group in rates["mortality_group"]}
    write_basins.mortality_table(chapter, rates, named)


def hindcast_of(worked: Worked, brood: int) -> Any:
    return hindcast_fit(worked.chapter, worked.row)


def fit_skill_table(chapter: Chapter, hindcasts: Any) -> None:
    """The table is now printed with its figure."""


def fit_hindcast_figures(chapter: Chapter, hindcasts: Any, fitted: Any) -> None:
    rows = [{"predicted": n, "past": past, "forecast": fitted[n]} for n, past in hindcasts.items()]
    write_fit_performance(chapter, frame(rows, "predicted"))
