"""The inputs of each route to a basin's smolts and survival, as rows of a table."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.wording import capitalized
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.forecasts.history import ByYear
from reportkit.estimators.formula import Step
from reportkit.records.names import name_key
from reportkit.subjects.forecasts.basins import Basins
from reportkit.subjects.forecasts.kinds.smolt_forecast import (
    ALL_BASINS,
    FITTED,
    JACKS,
    SMOLTS,
    SURVIVAL,
    TAGGED,
    Route,
    Survival,
)
from reportkit.subjects.forecasts.tables import Row, frame, ids
from reportkit.subjects.forecasts.wording import run_name, spans

ADOPTED = "calculated"  # the group of a route that is not just for comparison
ROUTE_COLUMNS = (
    "entry site group route smolts capacity assumed_ratio stream index_smolts share reference "
    "reference_smolts reference_mean predictor value curve curved productivity asymptote "
    "harvest_rate survival round_to supplied region parts"
)
SURVIVAL_COLUMNS = "entry site group assumed jacks_at jacks tagged intercept slope parts"


def in_chapter(chapter: Chapter, sites: Sequence[str]) -> list[str]:
    """Those of `sites` that the chapter forecasts, spelled as it spells them."""
    basins = {name_key(site): site for site in chapter.settings.basins}
    return [basins[key] for key in map(name_key, sites) if key in basins]


def read_routes(chapter: Chapter) -> pd.DataFrame:
    """A row for each basin and each route to its smolts, with that route's inputs."""
    chapter.set_title(f"{capitalized(run_name(chapter.settings))} forecast from smolts")
    basins = Basins(chapter)
    rows: list[Row] = []
    for route in chapter.settings.smolts:
        for site in in_chapter(chapter, route.site):
            row = route_row(basins, site, route)
            rows.append(row | {"entry": len(rows) + 1, "row_id": ids(basins.take_rows())})
            if route.adopted and route.adopted.year != chapter.season:
                year = route.adopted.year
                chapter.warn(f"The smolts adopted for {site} were for {year}, and are not used.")
    return frame(rows, ROUTE_COLUMNS)


def route_row(basins: Basins, site: str, route: Route) -> Row:
    basin, chapter = basins.row(site), basins.chapter
    row: Row = {"site": site, "group": route.compare or ADOPTED, "route": route.route, "parts": []}
    row |= {"choice": route, "basin": basin, "region": basin.region or ALL_BASINS}
    row |= {"round_to": route.round_to or chapter.settings.round_to}
    if route.adopted and route.adopted.year == chapter.season:
        step = Step.procedure(f"Adopted. {route.adopted.reason}", route.adopted.value)
        row["supplied"] = Estimate.of(step, method="judgment")
    if route.predictor:
        row |= {"predictor": route.predictor, "value": basins.measured(site, route.predictor)}
    if route.route in FITTED:
        x, y = basins.earlier(site, route.predictor), basins.earlier(site, SMOLTS)
        row["parts"] = fitted_broods(chapter, site, route, x, y, route.route != "regression")
        row["candidates"] = {name: basins.earlier(site, name) for name in route.screen}
        row |= {"curve": route.curve, "curved": route.curved}
        row |= {"productivity": route.productivity, "asymptote": route.capacity}
    elif route.route == "trapped":
        row["smolts"] = basins.measured(site, SMOLTS)
    elif route.route == "capacity ratio":
        row |= {"capacity": basins.size(site, "capacity"), "assumed_ratio": route.ratio}
        row["parts"] = [
            {"stream": stream, "smolts": basins.measured(stream, SMOLTS)}
            | {"capacity": basins.size(stream, "capacity")}
            for stream in route.index
        ]
    elif route.route == "scaled index":
        (stream,) = route.index
        row |= {"stream": stream, "share": route.share, "reference": route.scaled_by}
        row["index_smolts"] = route.index_mean or _index_smolts(basins, stream, route)
        if route.scaled_by:
            row["reference_smolts"] = basins.measured(route.scaled_by, SMOLTS)
            row["reference_mean"] = basins.average(route.scaled_by)
    elif route.route == "per area":
        row["parts"] = _areas(basins, site, route)
    else:
        row |= {"harvest_rate": route.harvest_rate, "survival": route.survival}
    return row


def _index_smolts(basins: Basins, stream: str, route: Route) -> Estimate | float:
    return basins.average(stream) if route.average else basins.measured(stream, SMOLTS)


def _areas(basins: Basins, site: str, route: Route) -> list[Row]:
    def measured(stream: str, area: float) -> Row:
        smolts, note = _index_smolts(basins, stream, route), basins.note(stream, SMOLTS)
        row = {"stream": stream, "smolts": smolts, "trapped_area": basins.trapped_area(stream)}
        return row | {"area": area, "noted": bool(note) and not route.average}

    rest = basins.size(site, "area") - sum(route.sub_basins.values())
    if rest < 0:
        message = f"The sub-basins of {site} exceed its area. Correct one."
        basins.chapter.refuse_setting("smolts", message)
    assumed = {"stream": "", "assumed_density": route.rate, "area": rest}
    main = assumed if route.rate else measured(route.index[0], rest)
    return [main, *(measured(stream, area) for stream, area in route.sub_basins.items())]


def fitted_broods(
    chapter: Chapter, site: str, choice: Any, x: ByYear, y: Mapping[int, float], logs: bool
) -> list[Row]:
    """The broods of the chosen period that have both values, and why any is not fitted."""
    both = sorted(brood for brood in x if brood in y)
    excluded = {
        brood: each.reason
        for each in choice.exclude
        if name_key(each.site) in ("", name_key(site))
        for brood in each.broods
    }
    named = {
        b for each in choice.exclude if each.site or len(choice.site) == 1 for b in each.broods
    }
    if absent := {b for b in named & set(excluded) if b not in both and b < max(both, default=0)}:
        message = f"{site} has no brood {spans(absent)} to exclude. Correct the year or the site."
        setting = {"Route": "smolts", "Survival": "survival"}.get(type(choice).__name__, "exclude")
        chapter.refuse_setting(setting, message)
    rows = []
    for brood in both:
        if (choice.first_brood or brood) <= brood <= (choice.last_brood or brood):
            zero = "A zero has no logarithm." if logs and min(x[brood], y[brood]) <= 0 else ""
            reason = excluded.get(brood, zero)
            row = {"brood_year": brood, "x": x[brood], "y": y[brood]}
            rows.append(row | {"fitted": not reason, "excluded": reason})
    return rows


def read_survivals(chapter: Chapter) -> pd.DataFrame:
    """A row for each basin and each source of its marine survival, with that source's inputs."""
    basins = Basins(chapter)
    rows: list[Row] = []
    for choice in chapter.settings.survival:
        row = survival_row(basins, choice) | {"row_id": ids(basins.take_rows())}
        for site in in_chapter(chapter, choice.site):
            rows.append(row | {"site": site, "entry": len(rows) + 1})
    return frame(rows, SURVIVAL_COLUMNS)


def survival_row(basins: Basins, choice: Survival) -> Row:
    trap = choice.jacks_at
    row: Row = {"group": choice.compare or "total", "jacks_at": trap, "choice": choice, "parts": []}
    if choice.value:
        step = Step.procedure(f"Assumed. {choice.reason}", choice.value)
        return row | {"assumed": Estimate.of(step, method="judgment")}
    row |= {"jacks": basins.measured(trap, JACKS), "tagged": basins.measured(trap, TAGGED)}
    if choice.slope is not None:
        return row | {"intercept": choice.intercept, "slope": choice.slope}
    jacks, tagged = basins.earlier(trap, JACKS), basins.earlier(trap, TAGGED)
    rates = {brood: fish / tagged[brood] for brood, fish in jacks.items() if tagged.get(brood)}
    survivals = basins.earlier(trap, SURVIVAL, basins.chapter.settings.lag)
    one_trap = choice.model_copy(update={"site": [trap]})
    return row | {"parts": fitted_broods(basins.chapter, trap, one_trap, rates, survivals, False)}


def regions_of(basins: pd.DataFrame) -> pd.DataFrame:
    """A row for each region. A lone basin needs no total."""
    names = dict.fromkeys(basins["region"]) if len(basins) > 1 else {}
    return frame(({"site": name, "region": name} for name in names), "site region")


def read_mortality(chapter: Chapter) -> pd.DataFrame:
    """The mortality rates of the years before the season."""
    rates = chapter.read("mortality_rates", optional=True)
    return rates[rates["year"] < chapter.season]


def recruit_factors(chapter: Chapter, basins: pd.DataFrame, groups: pd.DataFrame) -> pd.Series:
    """Each basin's recruits per adult: assumed in the settings, or that of its mortality group."""
    factors = dict(zip(map(name_key, groups["mortality_group"]), groups["factor"], strict=True))
    factors |= {name_key(g): each.value for g, each in chapter.settings.recruit_factors.items()}
    cells = [
        factors.get(
            name_key(basin.mortality_group),
            Estimate.not_estimable(f"{basin.site} has no mortality group with rates or a factor"),
        )
        for basin in basins["basin"]
    ]
    return pd.Series(cells if factors else None, basins.index, dtype=object)
