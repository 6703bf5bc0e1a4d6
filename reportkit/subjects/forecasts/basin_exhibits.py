"""The tables and plots of a smolt forecast."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.printing import number
from reportkit.chapter.wording import capitalized, join, slug
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.forecasts import smolt_routes
from reportkit.records.names import name_key
from reportkit.subjects.forecasts.basins import Basins
from reportkit.subjects.forecasts.fits import fit_figure
from reportkit.subjects.forecasts.judgements import Row, judgement, measure_notes
from reportkit.subjects.forecasts.kinds.smolt_forecast import SMOLTS, SURVIVAL, Route, Survival
from reportkit.subjects.forecasts.routes import Worked
from reportkit.subjects.forecasts.wording import FISH, INTERVAL

_CHOSEN = (
    "ratio",
    "rate",
    "share",
    "index_mean",
    "productivity",
    "capacity",
    "harvest_rate",
    "survival",
)


@dataclass(frozen=True)
class Routed:
    """One basin's smolts by one route. `smolts` is the recorded result."""

    site: str
    route: Route
    worked: Worked
    smolts: Estimate


def in_chapter(chapter: Chapter, sites: Sequence[str]) -> list[str]:
    """Those of `sites` that the chapter forecasts, spelt as it spells them."""
    basins = {name_key(site): site for site in chapter.settings.basins}
    return [basins[key] for key in map(name_key, sites) if key in basins]


def _over(top: Estimate | float | None, bottom: float) -> float | None:
    value = top.value if isinstance(top, Estimate) else top
    return value / bottom if value is not None and bottom > 0 else None


def averages_table(basins: Basins) -> None:
    chapter, table = basins.chapter, basins.averages
    per_area = table["mean"] / table["area"]
    rows = [
        row._asdict() | {"range": _over(row.high, row.low), "density": row.mean / row.area}
        for row in table.itertuples()
    ]
    rows += [
        {"site": "Mean of the streams", "density": per_area.mean()},
        {"site": "All, weighted by area", "area": table["area"].sum()}
        | {"density": table["mean"].sum() / table["area"].sum()},
    ]
    chapter.table(
        "averages",
        rows,
        "Long-term smolt production of the trapped streams.",
        [
            ("site", "Stream"),
            ("years", "Years", FISH),
            ("area", "Area"),
            *((key, capitalized(key), FISH) for key in ("low", "high")),
            ("range", "High ÷ low", ".1f"),
            ("mean", "Mean", FISH),
            ("density", f"Mean per {chapter.settings.area_unit}", FISH),
        ],
        total=[-2, -1],
    )


def index_tables(basins: Basins) -> None:
    """The streams behind each pooled ratio to capacity."""
    routes = [each for each in basins.chapter.settings.smolts if each.route == "capacity ratio"]
    pools = dict.fromkeys(tuple(each.index) for each in routes if each.index)
    for position, streams in enumerate(pools, start=1):
        smolts = [basins.measured(stream, SMOLTS) for stream in streams]
        capacities = [basins.size(stream, "capacity") for stream in streams]
        rows: list[Row] = [
            {"site": stream, "capacity": capacity, "smolts": count, "ratio": _over(count, capacity)}
            for stream, capacity, count in zip(streams, capacities, smolts, strict=True)
        ]
        counts = [each.value for each in smolts]
        rows.append(
            {"site": "Total", "capacity": sum(capacities)}
            | {"smolts": None if None in counts else sum(filter(None, counts))}
            | {"ratio": smolt_routes.pooled_ratio(smolts, capacities)}
        )
        basins.chapter.table(
            f"index-{position}",
            rows,
            "Smolts of the index streams against their projected capacity.",
            [
                ("site", "Stream"),
                ("capacity", "Capacity", FISH),
                ("smolts", "Smolts", FISH),
                ("ratio", "Ratio", ".2%"),
            ],
            total=True,
        )
    basins.take_rows()


def routes_table(basins: Basins, routed: Sequence[Routed], adopted: Mapping[str, Estimate]) -> None:
    rows = [
        {"site": each.site, "route": capitalized(each.route.route), "basis": each.worked.basis}
        | {"smolts": each.smolts, "name": capitalized(each.route.compare)}
        | {"adopted": adopted[each.site], "density": _over(each.smolts, basins.row(each.site).area)}
        for each in routed
    ]
    unit = basins.chapter.settings.area_unit
    basins.chapter.table(
        "smolts",
        [row for row in rows if not row["name"]],
        "Smolts of brood {brood}, by basin.",
        [("site", "Basin"), "route", "basis", ("smolts", "Calculated"), "adopted"],
        note="A basis per area is smolts per {unit} times the area."
        * any(each.route.route == "per area" for each in routed),
        brood=basins.brood,
        unit=unit,
    )
    if others := [row for row in rows if row["name"]]:
        basins.chapter.say("@tbl:other-smolts sets other estimates beside the adopted ones.")
        basins.chapter.table(
            "other-smolts",
            others,
            "Other estimates of smolts, which the forecast does not use.",
            [
                ("site", "Basin"),
                ("name", "Estimate"),
                "basis",
                "smolts",
                *[("density", f"Per {unit}", FISH)] * any(row["density"] for row in others),
                "adopted",
            ],
        )


def curve_figures(chapter: Chapter, routed: Sequence[Routed]) -> None:
    """One plot for each basin and predictor, with the adopted curve first."""
    plots: dict[tuple[str, str], list[Routed]] = {}
    for each in sorted(routed, key=lambda each: bool(each.route.compare)):
        if each.worked.curve:
            plots.setdefault((each.site, each.route.predictor), []).append(each)
    for (site, predictor), fits in plots.items():
        curves = {
            capitalized(each.route.compare or "adopted"): each.worked.curve
            for each in fits
            if each.worked.curve
        }
        first = fits[0].worked
        now = (first.at, first.estimate)
        fit_figure(chapter, slug(predictor), site, (predictor, SMOLTS), first.points, curves, now)


def survival_exhibits(
    chapter: Chapter,
    choices: Sequence[tuple[Survival, Worked, list[str]]],
    survival: Mapping[str, Estimate],
) -> None:
    """The adopted survivals, and a plot of each regression on jacks."""
    rows = [
        {"sites": join(sites), "survival": survival[sites[0]], "basis": worked.basis}
        for choice, worked, sites in choices
        if not choice.compare
    ]
    bounded = any(each.low is not None for each in survival.values())
    columns = [("sites", "Basins"), "survival", *[("survival", INTERVAL, "ci")] * bounded, "basis"]
    chapter.table("survival", rows, "Marine survival.", columns)
    for trap, worked in {each.jacks_at: w for each, w, _ in choices if w.curve}.items():
        assert worked.curve is not None
        labels, now = ("jack return rate", SURVIVAL), (worked.at, worked.estimate)
        curves = {"Regression": worked.curve}
        fit_figure(chapter, "jacks", trap, labels, worked.points, curves, now, percent=True)


def region_table(
    basins: Basins,
    region: str,
    rows: Sequence[Row],
    total: Row | None,
) -> None:
    """Smolts, survival and adults of a region's basins. Rows have the keys used below."""
    chapter = basins.chapter
    lines = [row | {"capacity": basins.row(row["site"]).capacity} for row in rows]
    if total:
        lines.append(total | {"site": "Total", "capacity": sum(row["capacity"] for row in lines)})
    for line in lines:
        line["ratio"] = line.get("ratio") or _over(line["smolts"], line["capacity"])
        if "recruits" in line and "survival" in line:
            line["early"] = _over(line["recruits"], line["smolts"].value or 0)
    columns: list[tuple[Any, ...]] = [("site", "Basin"), ("smolts", "Smolts")]
    if any(line["capacity"] > 0 for line in lines):
        columns[1:1] = [("capacity", "Capacity", FISH)]
        columns.append(("ratio", "Share of capacity", ".1%"))
    columns += [("survival", "Survival", ".1%"), ("adults", "Adults")]
    columns += [("adults", INTERVAL, "ci")] * any(line["adults"].low is not None for line in lines)
    if any("early" in line for line in lines):
        columns += [("early", "Survival to recruits", ".1%"), ("recruits", "Recruits")]
    chapter.table(
        f"forecast-{slug(region)}",
        lines,
        "The {season} forecast for {region}.",
        columns,
        total=bool(total),
        note="Recruits are {recruits}." if columns[-1][0] == "recruits" else "",
        season=chapter.season,
        region=region,
        recruits=chapter.settings.recruits,
    )


def mortality_table(chapter: Chapter, rates: Any, factors: Mapping[str, Estimate]) -> None:
    rows: list[Row] = []
    for group, years in rates.groupby("mortality_group", sort=False):
        for row in years.itertuples():
            deaths = row.non_landed + row.natural
            rows.append(
                {"group": group, "year": row.year, "lost": row.non_landed, "natural": row.natural}
                | {"both": deaths, "lost_share": row.non_landed / (1 + deaths)}
                | {"natural_share": row.natural / (1 + deaths), "both_share": deaths / (1 + deaths)}
            )
        lost, natural = years["non_landed"].mean(), years["natural"].mean()
        rows.append(
            {"group": group, "year": "Mean", "lost": lost, "natural": natural}
            | {"both": lost + natural, "factor": factors[name_key(group)]}
        )
    chapter.table(
        "mortality",
        rows,
        "Deaths after recruitment, per fish caught or escaping and as a share of recruits.",
        [
            "group",
            "year",
            ("lost", "Not landed", ".3f"),
            ("natural", "Natural", ".3f"),
            ("both", "Both", ".3f"),
            ("lost_share", "Share not landed", ".1%"),
            ("natural_share", "Share natural", ".1%"),
            ("both_share", "Share, both", ".1%"),
            ("factor", "Recruits per adult"),
        ],
        total=[position for position, row in enumerate(rows) if "factor" in row],
        appendix=True,
    )


def judgement_rows(basins: Basins) -> Iterator[Row]:
    """Chosen values and notes. Survivals are not among them, having a table of their own."""
    chapter, settings = basins.chapter, basins.chapter.settings
    for route in settings.smolts:
        sites, adopted = join(in_chapter(chapter, route.site)), route.adopted
        chosen = join(
            f"{name.replace('_', ' ')} {number(value, ',')}"
            for name in _CHOSEN
            if (value := getattr(route, name)) is not None
        )
        if sites and route.reason:
            what = capitalized(chosen or route.route) + " (for comparison)" * bool(route.compare)
            yield judgement(sites, what, route.reason)
        if sites and adopted and adopted.year == chapter.season:
            yield judgement(sites, f"Adopted smolts {number(adopted.value, ',')}", adopted.reason)
    for group, factor in settings.recruit_factors.items():
        yield judgement(group, f"Recruits per adult {number(factor.value, ',')}", factor.reason)
    yield from measure_notes(basins.measures)
