"""The broods that spawner-recruit curves are fitted to, and the results of the fits."""

from __future__ import annotations

from math import sqrt

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.wording import species_name
from reportkit.estimators.estimate import Z_95, Estimate
from reportkit.estimators.forecasts.spawner_recruit import NAMES, SpawnerRecruit
from reportkit.records.names import name_key
from reportkit.subjects.forecasts.brood_ages import WITHOUT_HARVEST
from reportkit.subjects.forecasts.recording import put
from reportkit.subjects.forecasts.routes import fitted_broods
from reportkit.subjects.forecasts.tables import Row, by_brood, frame, ids, named, rows_of

_RESULTS = {
    "productivity": ("per spawner", "Productivity"),
    "capacity": ("fish", "Capacity"),
    "s_msy": ("fish", "Spawners at maximum sustained yield"),
    "u_msy": ("proportion", "Harvest rate at maximum sustained yield"),
    "s_max": ("fish", "Spawners at maximum recruitment"),
}


def read_broods(chapter: Chapter) -> pd.DataFrame:
    """Each brood that has both spawners and all its recruits, and why any is not fitted."""
    settings, rows = chapter.settings, []
    name = species_name(settings.species, capital=True)
    chapter.set_title(f"{name} {settings.spawners} and {settings.recruits}")
    for site, about in (_from_chapter if settings.broods_from else _from_measures)(chapter).items():
        one_site = settings.model_copy(update={"site": settings.site or ["", ""]})
        for row in fitted_broods(chapter, site, one_site, about.pop("x"), about.pop("y"), True):
            amounts = {"spawners": row.pop("x"), "recruits": row.pop("y")}
            rows.append({"site": site} | row | amounts | about)
    for each in settings.exclude:
        if each.site and name_key(each.site) not in {name_key(row["site"]) for row in rows}:
            chapter.refuse_setting("exclude", f"'{each.site}' is not a site of this chapter.")
    table = frame(rows, "site brood_year spawners recruits fitted excluded sources row_id")
    return table.astype({"fitted": bool, "spawners": float, "recruits": float})


def _from_measures(chapter: Chapter) -> dict[str, Row]:
    settings = chapter.settings
    rows = chapter.read("brood_measures", measure=[settings.spawners, settings.recruits])
    return {
        str(site): {"x": by_brood(own, settings.spawners), "y": by_brood(own, settings.recruits)}
        | {"row_id": ids(own), "sources": {}}
        for site, own in rows[rows["brood_year"] <= chapter.season].groupby("site", sort=False)
    }


def _from_chapter(chapter: Chapter) -> dict[str, Row]:
    settings, found = chapter.settings, []
    for axis, quantity in (("x", settings.spawners), ("y", settings.recruits)):
        results = chapter.results_of(
            settings.broods_from, species=settings.species, quantity=quantity
        )
        if not (results := [each for each in results if each.group.startswith("brood ")]):
            message = (
                f"Chapter '{settings.broods_from}' has no {quantity} by brood for this species."
            )
            chapter.refuse_setting("broods_from", message)
        found += [
            {"site": each.site, "axis": axis, "brood": int(each.group[6:]), "result": each}
            for each in results
        ]
    table = frame(found, "site")
    sites: dict[str, Row] = {}
    for row in rows_of(named(table, "site", *(settings.site or table["site"]))):
        site = sites.setdefault(row["site"], {"x": {}, "y": {}, "sources": {}, "row_id": ids()})
        if row["result"].value is not None:
            site[row["axis"]][row["brood"]] = row["result"].value
            site["sources"].setdefault(row["brood"], []).append(row["result"])
    return sites


def curves_to_fit(broods: pd.DataFrame) -> pd.DataFrame:
    """A row for each site and form of curve."""
    rows = [
        {"site": site, "curve": curve, "row_id": own["row_id"].iloc[0], "broods": own}
        for site, own in broods.groupby("site", sort=False)
        for curve in NAMES
    ]
    return frame(rows, "site curve")


def fit_statistics(curves: pd.DataFrame) -> pd.DataFrame:
    """The parameters, residual SD and AICc of each fitted curve."""
    rows = [
        {"site": row["site"], "curve": row["curve"], "broods": fit.n, "a": fit.a}
        | {"b": f"{fit.b:.4g}", "sigma": fit.sigma, "aicc": fit.aicc}
        for row in rows_of(curves)
        if isinstance(fit := row["fit"], SpawnerRecruit)
    ]
    return frame(rows, "site curve")


def leading_curve(chapter: Chapter, curves: pd.DataFrame, site: str) -> str | None:
    """The curve that a site's findings quote: the one asked for, if it could be fitted."""
    settings = chapter.settings
    wanted = settings.curve or ("ricker" if settings.has_yield else "beverton-holt")
    own = curves[curves["site"] == site]
    fitted = [r["curve"] for r in rows_of(own) if isinstance(r["fit"], SpawnerRecruit)]
    return wanted if wanted in fitted else next(iter(fitted), None)


def autocorrelation(fit: SpawnerRecruit, broods: list[int]) -> float:
    """Between the residuals of consecutive broods."""
    residuals = dict(zip(broods, fit.residuals, strict=True))
    lagged = sum(each * residuals.get(brood + 1, 0) for brood, each in residuals.items())
    return float(lagged / (fit.sigma**2 * (fit.n - 2))) if fit.sigma > 1e-9 else 0.0


def _cautions(row: Row, column: str, estimate: Estimate, sources: list[Estimate]) -> list[str]:
    fit, site, broods = row["fit"], row["site"], row["broods"]
    cautions = []
    serial = autocorrelation(fit, list(broods.loc[broods["fitted"], "brood_year"]))
    if serial > Z_95 / sqrt(fit.n):
        cautions.append(
            f"Residuals of the {NAMES[fit.curve]} curve for {site} were autocorrelated "
            f"(lag 1, r = {serial:.2f}), so its confidence intervals are too narrow."
        )
    if any(each.method == WITHOUT_HARVEST for each in sources):
        cautions.append(
            f"Recruits at {site} exclude any harvest, so productivity and yield are understated "
            "if the stock was fished."
        )
    if column in ("s_msy", "s_max") and (estimate.value or 0) > max(fit.spawners):
        cautions.append(f"A reference point for {site} exceeds the largest escapement observed.")
    return cautions


def record_curves(chapter: Chapter, curves: pd.DataFrame, *columns: str) -> None:
    """Record these columns for each curve, with the cautions that its fit calls for."""
    principal = ("s_msy", "u_msy") if chapter.settings.has_yield else ("productivity", "capacity")
    for column in columns:
        (unit, label), results = _RESULTS[column], []
        for row in rows_of(curves):
            estimate, broods = row[column], row["broods"]
            if estimate.value is not None:
                used = broods.loc[broods["fitted"], "brood_year"]
                sources = [each for b in used for each in broods["sources"].iloc[0].get(b, [])]
                # Doubts about a few broods are not doubts about the curve; those of most are.
                counts = pd.Series(
                    [str(c) for each in sources for c in each.cautions]
                ).value_counts()
                estimate = estimate.with_caution(
                    *_cautions(row, column, estimate, sources),
                    *counts.index[counts >= len(used) / 4],
                )
            leads = row["curve"] == leading_curve(chapter, curves, row["site"])
            if not leads:
                estimate = estimate.replace(flags=tuple(map(str, estimate.flags)))
            species = species_name(chapter.settings.species)
            results.append(
                chapter.record(
                    estimate,
                    column,
                    site=row["site"],
                    group=row["curve"],
                    unit=unit,
                    label=f"{label} ({species}, {NAMES[row['curve']]})",
                    headline=leads and column in principal,
                    rows=row["row_id"],
                )
            )
        put(curves, column, results)
