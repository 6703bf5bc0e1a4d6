"""The forecasts that a joint forecast is made of: the chapter's own and the co-managers'."""

from __future__ import annotations

from typing import Any

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.results import Result
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.forecasts.skill import PastErrors
from reportkit.estimators.formula import Step
from reportkit.problems import nearest
from reportkit.records.names import name_key
from reportkit.records.tables.forecasts.runs import REGIONAL_COLUMNS
from reportkit.subjects.forecasts.tables import Row, by_brood, frame, ids, named
from reportkit.subjects.forecasts.wording import run_name


def forecast_in(chapter: Chapter, source: str, site: str, setting: str) -> Result:
    """Another chapter's forecast of this species for one site."""
    about = {"species": chapter.settings.species, "quantity": "forecast", "group": "total"}
    if found := chapter.results_of(source, site=site, **about):
        return found[0]
    sites = [each.site for each in chapter.results_of(source, **about)]
    message = f"Chapter '{source}' has no forecast for '{site}'.{nearest(site, sites)}"
    chapter.refuse_setting(setting, message)


def errors_at(chapter: Chapter, site: str, source: str = "") -> PastErrors:
    """Those behind the interval of the chapter's own forecast for the site."""
    found = chapter.results_of(source or chapter.settings.forecast_from, site=site, group="total")
    results = {each.quantity: each for each in found}
    if "log_error" not in results:
        return PastErrors(0, Estimate.not_estimable(f"no method for {site} has been hindcast"))
    count, zeros = (int(results.get(q, Estimate(0)).value or 0) for q in ("hindcasts", "zero_runs"))
    return PastErrors(count, results["log_error"], zeros)


def whole_name(settings: Any) -> str:
    return settings.site[0] if len(settings.site) == 1 else settings.region


def own_forecasts(chapter: Chapter) -> pd.DataFrame:
    """Your own forecast of each site or unit, from its chapter, with its weight and past errors."""
    settings = chapter.settings
    chapter.set_title(f"Joint forecast of {run_name(settings)}")
    none = Estimate.of(Step.procedure("Not forecast, and so counted as zero.", 0), method="none")
    setting = "apportion" if settings.apportion else "site"
    rows = [
        {"forecaster": settings.forecaster, "site": site}
        | {"weight": settings.weights[settings.forecaster]}
        | {"errors": errors_at(chapter, settings.site[0] if settings.apportion else site)}
        | {
            "forecast": none
            if name_key(site) in map(name_key, settings.partner_only)
            else forecast_in(chapter, settings.forecast_from, site, setting)
        }
        for site in (settings.apportion.names if settings.apportion else settings.site)
    ]
    return frame(rows, "forecaster site weight forecast")


def added_forecasts(chapter: Chapter) -> pd.DataFrame:
    """The forecasts of other chapters that are added to the joint forecast in full."""
    rows = [
        {"site": site, "forecast": forecast_in(chapter, source, site, "add")}
        | {"errors": errors_at(chapter, site, source)}
        for site, source in chapter.settings.add.items()
    ]
    return frame(rows, "site forecast")


def joint_total(chapter: Chapter, *parts: pd.DataFrame) -> pd.DataFrame:
    """One row for the whole joint forecast, with its parts and your own method's past errors."""
    site = whole_name(chapter.settings)
    forecasts = [each for table in parts for each in table["forecast"]]
    return frame([{"site": site, "forecasts": forecasts, "errors": errors_at(chapter, site)}], "")


def partner_rows(chapter: Chapter) -> tuple[pd.DataFrame, list[int]]:
    """This season's rows, and the ages that every forecast must cover."""
    settings = chapter.settings
    rows = chapter.read("partner_forecasts", year=chapter.season, forecaster=settings.partners)
    own = chapter.results_of(settings.forecast_from)
    groups = {each.group.removeprefix("age ") for each in own if each.group.startswith("age ")}
    return rows, sorted(set(map(int, groups)) | set(map(int, rows["age"])))


def row_for(rows: pd.DataFrame, forecaster: str, site: str, age: int) -> Any:
    """The one row, or None."""
    found = named(named(rows, "forecaster", forecaster), "site", site)
    return next(found[found["age"] == age].itertuples(), None)


def spawners_of(chapter: Chapter, site: str, brood: int) -> tuple[float | None, pd.DataFrame]:
    measure = chapter.settings.spawners
    rows = chapter.read(
        "brood_measures", site=site, measure=measure, brood_year=brood, optional=True
    )
    return by_brood(rows, measure).get(brood), rows


def partner_forecasts(chapter: Chapter) -> pd.DataFrame:
    """A row for each co-manager, site and age: the forecast as supplied, or its regional rates."""
    settings, season = chapter.settings, chapter.season
    rows, ages = partner_rows(chapter)

    def line(name: str, site: str, age: int | None) -> Row:
        about = {"forecaster": name, "site": site, "age": age, "weight": settings.weights[name]}
        if age is None or (row := row_for(rows, name, site, age)) is None:
            at_age = f" at age {age}" if age else ""
            reason = f"{name} has no {season} forecast for {site}{at_age}"
            return about | {"supplied": Estimate.not_estimable(reason), "note": "", "row_id": ids()}
        about |= {"note": row.note, "row_id": ids(row)}
        if pd.notna(row.forecast):
            step = Step.procedure(f"As given by {name}.", row.forecast)
            return about | {"supplied": Estimate.of(step, method="entered")}
        spawners, parents = spawners_of(chapter, site, season - age)
        about |= {column: getattr(row, column) for column in REGIONAL_COLUMNS}
        return about | {"spawners": spawners, "row_id": ids(row, parents)}

    listed: list[Any] = ages or [None]
    lines = [line(n, s, age) for n in settings.partners for s in settings.site for age in listed]
    return frame(lines, f"forecaster site age supplied {' '.join(REGIONAL_COLUMNS)} spawners")
