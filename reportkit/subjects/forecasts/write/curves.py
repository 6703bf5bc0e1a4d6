"""The findings, table and figure of spawner-recruit curves."""

from __future__ import annotations

from typing import Any

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.citing import cited_first
from reportkit.chapter.sentences import Phrase, Reference, phrase
from reportkit.chapter.wording import plural, slug, species_name
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.forecasts.spawner_recruit import NAMES, SpawnerRecruit
from reportkit.subjects.forecasts.curves import leading_curve
from reportkit.subjects.forecasts.tables import Row, rows_of
from reportkit.subjects.forecasts.wording import sentences, spans
from reportkit.subjects.forecasts.write.fits import fit_figure

_ROWS = {
    "productivity": "Productivity (a)",
    "capacity": "Capacity",
    "s_msy": "Spawners at MSY",
    "u_msy": "Harvest rate at MSY",
    "s_max": "Spawners at maximum recruitment",
}


@cited_first
def write_curves(chapter: Chapter, curves: pd.DataFrame, yields: pd.DataFrame) -> None:
    """Each site's reference points, a table of both curves and a plot of them."""
    settings = chapter.settings
    if curves.empty:
        chapter.lead("No brood had both {a} and {b}.", a=settings.spawners, b=settings.recruits)
    curves = curves.join(yields[["s_msy", "u_msy"]]) if len(yields) else curves
    for site, of_site in curves.groupby("site", sort=False):
        first = leading_curve(chapter, curves, str(site))
        rows = sorted(rows_of(of_site), key=lambda row: row["curve"] != first)
        broods = rows_of(rows[0]["broods"])
        fits = [row for row in rows if isinstance(row["fit"], SpawnerRecruit)]
        chapter.lead(_finding(chapter, rows[0]))
        figure = fit_figure(
            chapter,
            "curves",
            str(site),
            (settings.spawners, settings.recruits),
            {row["brood_year"]: (row["spawners"], row["recruits"]) for row in broods},
            {NAMES[row["curve"]]: row["fit"].predict for row in fits},
            excluded=[row["brood_year"] for row in broods if not row["fitted"]],
            replacement=settings.has_yield,
        )
        used = [row["brood_year"] for row in broods if row["fitted"]]
        fitted = phrase(
            "{site} had {count} usable {noun}{span} ({cited}).",
            site=site,
            count=len(used) or "no",
            noun=plural(len(used), "brood"),
            span=f", from {used[0]} to {used[-1]}" if used[1:] else "",
            cited=[_table(chapter, fits), figure] if fits else figure,
        )
        chapter.say(sentences(fitted, *_exclusions(broods), _comparison(rows, fits)))


def _with_interval(estimate: Estimate) -> Phrase:
    return phrase("{x}" if estimate.high is None else "{x} (95% CI {x:ci})", x=estimate)


def _finding(chapter: Chapter, row: Row) -> Phrase:
    settings = chapter.settings
    about = {
        "name": species_name(settings.species),
        "site": row["site"],
        "curve": NAMES[row["curve"]],
    }
    if isinstance(row["fit"], Estimate):
        words = "No spawner–recruit curve could be fitted for {name} at {site}, because {reason}."
        return phrase(words, reason=row["fit"].reason, **about)
    about |= {key: _with_interval(row[key]) for key in _ROWS if key in row}
    about |= {"young": settings.recruits, "parent": settings.spawners.removesuffix("s")}
    opening = "The {curve} curve for {name} at {site} gave "
    if "s_msy" in row and row["s_msy"].value is not None:
        words = "maximum sustained yield (MSY) at {s_msy} spawners and a harvest rate of {u_msy}. "
        words += "Productivity was {productivity} {young} per {parent}"
        words += ", and recruitment peaked at {s_max} spawners." if row["s_max"].value else "."
        return phrase(opening + words, **about)
    words = "a productivity of {productivity} {young} per {parent}"
    if row["capacity"].value is None:
        words += ". Capacity was not estimable, because {reason}."
        return phrase(opening + words, reason=row["capacity"].reason, **about)
    words += " and a capacity of {capacity} {young}."
    if "s_msy" in row:
        words += " There was no sustained yield, because {reason}."
    return phrase(
        opening + words, reason=row["s_msy" if "s_msy" in row else "capacity"].reason, **about
    )


def _exclusions(broods: list[Row]) -> list[Phrase]:
    reasons: dict[str, list[int]] = {}
    for row in broods:
        if not row["fitted"]:
            reasons.setdefault(row["excluded"], []).append(row["brood_year"])
    return [
        phrase(
            "The {span} {verb} excluded. {reason}",
            span=spans(years),
            verb=plural(len(years), "brood was", "broods were"),
            reason=reason,
        )
        for reason, years in reasons.items()
    ]


def _comparison(rows: list[Row], fits: list[Row]) -> Phrase | None:
    if len(fits) == 1:
        words = "No {curve} curve could be fitted, because {reason}."
        return phrase(words, curve=NAMES[rows[1]["curve"]], reason=rows[1]["fit"].reason)
    if not fits:
        return None
    best, other = sorted((row["fit"] for row in fits), key=lambda fit: fit.aicc)
    gap = other.aicc - best.aicc
    words = (
        "The two curves fitted about equally well" if gap < 2 else "The {best} curve fitted better"
    )
    return phrase(words + " (ΔAICc = {gap:.1f}).", best=NAMES[best.curve], gap=gap)


def _table(chapter: Chapter, fits: list[Row]) -> Reference:
    lines: list[dict[Any, Any]] = []
    for key, label in _ROWS.items():
        known = {r["curve"]: r[key] for r in fits if key in r and r[key].value is not None}
        if known:
            lines.append({"what": label, **known, **{(c, "ci"): x for c, x in known.items()}})
    statistics = {"b": ("Density dependence (b)", ".4g"), "sigma": ("Residual SD", ".2f")}
    for key, (label, spec) in (statistics | {"aicc": ("AICc", ".1f")}).items():
        lines.append(
            {"what": label} | {r["curve"]: format(getattr(r["fit"], key), spec) for r in fits}
        )
    columns: list[Any] = [("what", "Quantity")]
    for curve in (row["curve"] for row in fits):
        columns += [(curve, NAMES[curve]), ((curve, "ci"), f"95% CI, {NAMES[curve]}", "ci")]
    return chapter.table(
        f"curves-{slug(fits[0]['site'])}",
        lines,
        "Spawner–recruit parameters for {site}{mean}.",
        columns,
        site=fits[0]["site"],
        mean=", with MSY from the mean curve" if chapter.settings.bias_correction else "",
    )
