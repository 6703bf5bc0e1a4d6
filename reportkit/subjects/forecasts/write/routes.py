"""How each basin's smolts and survival were estimated."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.citing import cited_first
from reportkit.chapter.printing import number
from reportkit.chapter.sentences import Phrase, Reference, phrase
from reportkit.chapter.wording import capitalized, join, plural, slug
from reportkit.estimators.forecasts.smolt_routes import pooled_ratio
from reportkit.estimators.forecasts.spawner_recruit import NAMES
from reportkit.estimators.regression import Regression
from reportkit.subjects.forecasts.basins import Basins
from reportkit.subjects.forecasts.kinds.smolt_forecast import FITTED, SMOLTS, SURVIVAL
from reportkit.subjects.forecasts.routes import in_chapter
from reportkit.subjects.forecasts.smolt_fits import curve_of, is_fitted
from reportkit.subjects.forecasts.tables import Row, over, rows_of, value_of
from reportkit.subjects.forecasts.wording import FISH, INTERVAL, sentences, spans
from reportkit.subjects.forecasts.write.decisions import measure_notes, note, notes_table
from reportkit.subjects.forecasts.write.fits import fit_figure

_ASSUMED = {
    "ratio": ("Ratio to capacity", ".0%"),
    "rate": ("Smolts per unit area", ","),
    "share": ("Index share of the basin", ".1%"),
    "index_mean": ("index mean", ","),
    "productivity": ("Productivity", ","),
    "capacity": ("capacity", ","),
    "harvest_rate": ("Harvest rate", ".0%"),
    "survival": ("survival", ".0%"),
}


@cited_first
def write_smolts(
    chapter: Chapter, routes: pd.DataFrame, basins: pd.DataFrame, screening: pd.DataFrame
) -> None:
    """Each basin's smolts and their basis, with the index streams, fits and other estimates."""
    rows, adopted = rows_of(routes), dict(zip(basins["site"], basins["adopted"], strict=True))
    trapped = sum(basins["route"] == "trapped")
    counted = phrase(
        "Smolts were estimated by trapping in {trapped} of the {count} basins (@tbl:smolts)."
        if 0 < trapped < len(basins)
        else "Smolts were estimated by trapping (@tbl:smolts)."
        if trapped
        else "Smolts were predicted, not trapped (@tbl:smolts).",
        trapped=trapped,
        count=len(basins),
    )
    others = routes_table(chapter, rows, adopted)
    parts = [
        counted,
        phrase("{table} gives other estimates for comparison.", table=others) if others else None,
    ]
    if sources := [*index_tables(chapter, rows), *averages_table(Basins(chapter))]:
        parts.append(phrase("The index streams are summarized in {tables}.", tables=sources))
    if drawn := curve_figures(chapter, rows):
        verb = plural(len(drawn), "shows the relation", "show the relations")
        parts.append(phrase("{drawn} {verb} used to predict smolts.", drawn=drawn, verb=verb))
    chapter.say(sentences(*parts))
    _write_screening(chapter, screening)


def _fit_words(row: Row) -> Phrase:
    broods = [each["brood_year"] for each in row["parts"] if each["fitted"]]
    if not (broods and is_fitted(row)):
        return phrase("")
    fit = row.get("fit")
    explained = phrase(", R² = {r:.2f}", r=fit.r_squared) if isinstance(fit, Regression) else ""
    words = " ({n} broods, {first}–{last}{explained})"
    return phrase(words, n=len(broods), first=broods[0], last=broods[-1], explained=explained)


def basis_of(row: Row, unit: str) -> Phrase:
    route = row["choice"]
    if route.route == "trapped":
        return phrase("Trap estimate")
    if route.route == "capacity ratio":
        source = "assumed" if route.ratio else "as in the index streams"
        return phrase("{ratio:.1%} of capacity, {source}", source=source, ratio=row["ratio"])
    if route.route == "scaled index":
        scaled = " × {year_effect:.1%} of average at {reference}" if route.scaled_by else ""
        return phrase("{index_smolts:,.0f} at {stream} ÷ {share:.1%}" + scaled, **row)
    if route.route == "per area":
        measured = "{smolts:,.0f} ÷ {trapped_area:,} at {stream}{noted} × {area:,} {unit}s"
        assumed = "{assumed_density:,} (assumed) × {area:,} {unit}s"
        parts = [
            phrase(
                measured if part["stream"] else assumed,
                **part | {"unit": unit, "noted": " (see note)" if part.get("noted") else ""},
            )
            for part in row["parts"]
        ]
        return phrase("{parts}", parts=parts)
    if route.route == "from adults":
        return phrase(
            "{value:,.0f} adults, {harvest_rate:.0%} harvest, {survival:.0%} survival", **row
        )
    if route.route == "regression":
        words = "Quadratic in" if route.curved else "Linear in"
        return phrase(words + " {predictor}, at {value}{fitted}", **row, fitted=_fit_words(row))
    words = "{name} curve at {value:,.0f} {predictor}{fitted}"
    return phrase(words, **row, name=NAMES[route.curve], fitted=_fit_words(row))


def routes_table(chapter: Chapter, routes: Sequence[Row], adopted: Any) -> Reference | None:
    """The adopted routes, then any others; the result refers to the second table."""
    unit = chapter.settings.area_unit
    rows = [
        {"site": row["site"], "route": capitalized(row["route"]), "basis": basis_of(row, unit)}
        | {"smolts": row["smolts"], "name": capitalized(row["choice"].compare)}
        | {"adopted": adopted[row["site"]], "density": over(row["smolts"], row["basin"].area)}
        for row in routes
    ]
    chapter.table(
        "smolts",
        [row for row in rows if not row["name"]],
        "Smolts of the {brood} brood by basin.",
        [("site", "Basin"), ("route", "Method"), "basis", ("smolts", "Calculated"), "adopted"],
        brood=chapter.season - chapter.settings.age,
    )
    if not (others := [row for row in rows if row["name"]]):
        return None
    density = [("density", f"Per {unit}", FISH)] if any(row["density"] for row in others) else []
    columns = [("site", "Basin"), ("name", "Estimate"), "basis", "smolts", *density, "adopted"]
    caption = "Alternative estimates of smolts, not used in the forecast."
    return chapter.table("other-smolts", others, caption, columns)


def index_tables(chapter: Chapter, routes: Sequence[Row]) -> list[Reference]:
    """The streams behind each pooled ratio to capacity."""
    pools = {
        tuple(row["choice"].index): row["parts"]
        for row in routes
        if row["route"] == "capacity ratio" and row["parts"]
    }
    tables = []
    for position, streams in enumerate(pools.values(), start=1):
        rows = [each | {"ratio": over(each["smolts"], each["capacity"])} for each in streams]
        smolts, capacities = ([each[key] for each in streams] for key in ("smolts", "capacity"))
        counts = [each.value for each in smolts]
        rows.append(
            {"stream": "Total", "capacity": sum(capacities)}
            | {"smolts": None if None in counts else sum(counts)}
            | {"ratio": pooled_ratio(smolts, capacities)}
        )
        columns = [
            ("capacity", "Capacity", FISH),
            ("smolts", "Smolts", FISH),
            ("ratio", "Ratio", ".2%"),
        ]
        caption = "Smolts and projected capacity of the index streams."
        tables.append(
            chapter.table(f"index-{position}", rows, caption, ["stream", *columns], total=True)
        )
    return tables


def averages_table(basins: Basins) -> list[Reference]:
    table, unit = basins.averages, basins.chapter.settings.area_unit
    if table.empty:
        return []
    rows = [
        row | {"range": over(row["high"], row["low"]), "density": row["mean"] / row["area"]}
        for row in rows_of(table)
    ]
    rows += [
        {"site": "Mean of the streams", "density": (table["mean"] / table["area"]).mean()},
        {"site": "All, weighted by area", "area": table["area"].sum()}
        | {"density": table["mean"].sum() / table["area"].sum()},
    ]
    columns = [
        ("site", "Stream"),
        ("years", "Years", FISH),
        ("area", f"Area ({unit}s)"),
        *((key, capitalized(key), FISH) for key in ("low", "high")),
        ("range", "High ÷ low", ".1f"),
        ("mean", "Mean", FISH),
        ("density", f"Mean per {unit}", FISH),
    ]
    caption = "Long-term smolt production of the trapped streams."
    return [basins.chapter.table("averages", rows, caption, columns, total=[-2, -1])]


def _fit_plot(
    chapter: Chapter, name: str, site: str, labels: tuple[str, str], rows: list[Row], column: str
) -> Reference:
    """The adopted curve first, over every brood that any of the curves takes."""
    rows = sorted(rows, key=lambda row: bool(row["choice"].compare))
    points = {p["brood_year"]: (p["x"], p["y"]) for row in rows for p in row["parts"]}
    fitted = {p["brood_year"] for p in rows[0]["parts"] if p["fitted"]}
    curves = {capitalized(row["choice"].compare or "adopted"): curve_of(row) for row in rows}
    now = (value_of(rows[0]["value"]) or 0, rows[0][column])
    excluded, percent = set(points) - fitted, column == "survival"
    return fit_figure(chapter, name, site, labels, points, curves, now, excluded, percent)


def curve_figures(chapter: Chapter, routes: Sequence[Row]) -> list[Reference]:
    plots: dict[tuple[str, str], list[Row]] = {}
    for row in routes:
        if row["route"] in FITTED and row["smolts"].value is not None:
            plots.setdefault((row["site"], row["predictor"]), []).append(row)
    return [
        _fit_plot(chapter, slug(predictor), site, (predictor, SMOLTS), rows, "smolts")
        for (site, predictor), rows in plots.items()
    ]


def _write_screening(chapter: Chapter, screening: pd.DataFrame) -> None:
    if screening.empty:
        return
    found = []
    for site, rows in screening.groupby("site", sort=False):
        passed = list(dict.fromkeys(rows.loc[rows["adjusted_p_value"] < 0.05, "predictor"]))
        words = "{passed} of the {count} variables screened at {site}"
        words = "{passed} at {site}" if passed else words
        found.append(phrase(words, passed=passed or "none", count=len(rows), site=site))
    chapter.say(
        "Smolts were significantly correlated (adjusted P < 0.05) with {found} (@tbl:screening).",
        found=found,
    )
    lines = [
        row | {key: "<0.001" for key in ("p_value", "adjusted_p_value") if row[key] < 0.001}
        for row in rows_of(screening)
    ]
    columns = [("correlation", "r", "+.2f"), ("r_squared", "R²", ".2f"), ("p_value", "P", ".3f")]
    chapter.table(
        "screening",
        lines,
        "Linear correlation of smolts with each candidate predictor.",
        ["site", "predictor", "broods", *columns, ("adjusted_p_value", "Adjusted P", ".3f")],
    )


def survival_basis(row: Row) -> Phrase:
    choice = row["choice"]
    if choice.value:
        return phrase("{reason}", reason=choice.reason)
    if choice.slope is not None:
        words = "{c.intercept:,} + {c.slope:,} × the jack return rate at {c.jacks_at}. {c.reason}"
        return phrase(words, c=choice)
    words = "Regression on a jack return rate of {value:.2%} at {jacks_at}{fitted}"
    return phrase(words, **row, fitted=_fit_words(row))


@cited_first
def write_survival(chapter: Chapter, survivals: pd.DataFrame, others: pd.DataFrame) -> None:
    """The marine survival of each basin, any alternatives, and the chapter's assumptions."""
    drawn = survival_exhibits(chapter, rows_of(survivals))
    rates = [r["survival"] for r in rows_of(survivals) if not r["choice"].compare]
    known = sorted((each for each in rates if each.value), key=lambda each: each.value)
    words = "Marine survival could not be predicted ({cited})."
    if known:
        same = known[0].value == known[-1].value
        words = "The forecast used a marine survival of {least}"
        words += " ({cited})." if same else " to {most} ({cited})."
    least, most = (known[0], known[-1]) if known else (None, None)
    used = phrase(words, least=least, most=most, cited=[chapter.ref("tbl", "survival"), *drawn])
    more = phrase("@tbl:other-survival gives the forecasts under other rates.")
    if len(others) == 1:
        (row,) = rows_of(others)
        words = (
            "At {site}, an alternative survival of {survival} would give {forecast} adults. {basis}"
        )
        basis = survival_basis(row)
        more = phrase(words + ("." if is_fitted(row) else ""), **row, basis=basis)
        if row["forecast"].value is None:
            more = phrase("")
    chapter.say(sentences(used, more if len(others) else None))
    if len(others) > 1:
        rows = [row | {"basis": survival_basis(row)} for row in rows_of(others)]
        columns = [("site", "Basin"), "basis", "survival", ("forecast", "Adults")]
        caption = "Alternative marine survivals, not used in the forecast."
        chapter.table("other-survival", rows, caption, columns)
    notes_table(chapter, assumptions(Basins(chapter)))


def survival_exhibits(chapter: Chapter, survivals: Sequence[Row]) -> list[Reference]:
    """A table of the adopted survivals, and a plot of each regression on jacks."""
    choices: dict[int, list[Row]] = {}
    for row in survivals:
        choices.setdefault(id(row["choice"]), []).append(row)
    lines: list[Row] = []
    previous = None
    for row, *_ in (rows for rows in choices.values() if not rows[0]["choice"].compare):
        repeated = row["choice"].value and row["choice"].reason == previous
        sites, previous = (
            join(each["site"] for each in choices[id(row["choice"])]),
            row["choice"].reason,
        )
        basis = "As above" if repeated else survival_basis(row)
        lines.append({"sites": sites, "survival": row["survival"], "basis": basis})
    bounded = [("survival", INTERVAL, "ci")] if any(r["survival"].high for r in lines) else []
    columns = [("sites", "Basins"), "survival", *bounded, "basis"]
    chapter.table("survival", lines, "Marine survival from smolt to adult.", columns)
    traps: dict[str, list[Row]] = {}
    for row, *_ in choices.values():
        if is_fitted(row) and row["survival"].value is not None:
            traps.setdefault(row["jacks_at"], []).append(row)
    return [
        _fit_plot(chapter, "jacks", trap, ("jack return rate", SURVIVAL), rows, "survival")
        for trap, rows in traps.items()
    ]


def assumptions(basins: Basins) -> Iterator[Row]:
    """Assumed values, exclusions and notes. Survivals have a table of their own."""
    chapter, settings = basins.chapter, basins.chapter.settings
    told = set()
    for route in settings.smolts:
        sites, adopted = join(in_chapter(chapter, route.site)), route.adopted
        assumed = join(
            f"{label} {number(value, spec)}"
            for name, (label, spec) in _ASSUMED.items()
            if (value := getattr(route, name)) is not None
        )
        if sites and route.reason and (sites, route.reason) not in told:
            told.add((sites, route.reason))
            what = capitalized(assumed or route.route)
            yield note(sites, f"{what} (for comparison)" if route.compare else what, route.reason)
        if sites and adopted and adopted.year == chapter.season:
            yield note(sites, f"Adopted smolts {number(adopted.value, ',')}", adopted.reason)
    for choice in (*settings.smolts, *settings.survival):
        trap = getattr(choice, "jacks_at", "")
        for each in choice.exclude if in_chapter(chapter, choice.site) else ():
            what = f"{plural(len(each.broods), 'Brood')} {spans(each.broods)} excluded from the "
            what += f"{'survival' if trap else 'smolt'} fit"
            what += f" ({choice.compare})" if choice.compare else ""
            yield note(trap or each.site or join(choice.site), what, each.reason)
    for group, factor in settings.recruit_factors.items():
        yield note(group, f"Recruits per adult {number(factor.value, ',')}", factor.reason)
    yield from measure_notes(basins.measures)
