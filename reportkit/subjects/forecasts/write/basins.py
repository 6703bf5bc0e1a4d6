"""A smolt forecast's findings, by region and basin."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from reportkit.chapter import figures
from reportkit.chapter.chapter import Chapter
from reportkit.chapter.citing import cited_first
from reportkit.chapter.sentences import Reference, phrase
from reportkit.chapter.wording import capitalized, slug
from reportkit.estimators.estimate import Estimate
from reportkit.subjects.forecasts.tables import Row, over, rows_of
from reportkit.subjects.forecasts.wording import FISH, INTERVAL, quoted, run_name, sentences


@cited_first
def write_basins(
    chapter: Chapter,
    basins: pd.DataFrame,
    regions: pd.DataFrame,
    mortality: pd.DataFrame,
    groups: pd.DataFrame,
) -> None:
    """The forecast for each region, a table of its basins and a figure of them all."""
    settings, totals = chapter.settings, {row["site"]: row for row in rows_of(regions)}
    cited = []
    for region, of_region in basins.groupby("region", sort=False):
        rows = rows_of(of_region)
        total = totals.get(region, rows[0])
        largest = max(rows, key=lambda row: row["forecast"].value or 0)
        share, recruits = over(largest["forecast"], total["forecast"]), total.get("recruits")
        table = region_table(chapter, str(region), rows, totals.get(region))
        finding = phrase(
            "The {season} forecast of adult {name} for {where} is {adults}{smolts}{recruits} "
            "({table}).",
            season=chapter.season,
            name=run_name(settings),
            where=phrase("the {site} region" if region in totals else "{site}", site=total["site"]),
            adults=quoted(total["forecast"]),
            smolts=phrase(" from {adopted} smolts", **total) if total["forecast"].value else "",
            recruits=phrase(", equivalent to {fish} {what}", fish=recruits, what=settings.recruits)
            if getattr(recruits, "value", None)
            else "",
            table=table,
        )
        most = phrase("{site} accounts for {part:.0%} of the adults.", **largest, part=share)
        chapter.lead(sentences(finding, most if share and rows[1:] else None))
    rows = rows_of(basins)
    if sum(bool(row["forecast"].value) for row in rows) > 1:
        cited.append(phrase("{figure} compares the basins.", figure=_plot(chapter, rows)))
    if len(groups):
        factors = dict(zip(groups["mortality_group"], groups["factor"], strict=True))
        words = "Mortality after recruitment is given in {table}."
        cited.append(phrase(words, table=mortality_table(chapter, mortality, factors)))
    if unbounded := [row for row in rows if row["forecast"].value and row["forecast"].low is None]:
        cited.append(
            phrase(
                "No prediction interval is given for {which}, because the uncertainty of assumed "
                "or extrapolated values is unknown.",
                which="any forecast"
                if len(unbounded) == len(rows)
                else [r["site"] for r in unbounded],
            )
        )
    if any(r["trapped"] and r["adopted"].low is None and r["forecast"].high for r in rows):
        cited.append(phrase("Trap estimates without a variance were treated as exact."))
    chapter.say(sentences(*cited))


def _plot(chapter: Chapter, rows: Sequence[Row]) -> Reference:
    shown = sorted((r for r in rows if r["forecast"].value), key=lambda r: r["forecast"].value)
    regions = list(dict.fromkeys(row["region"] for row in rows))
    with chapter.figure(
        "forecast",
        "The {season} forecast of adult {name} by basin{bars}.",
        alt="Forecasts by basin, from {least} for {first} to {most} for {last}.",
        height=min(1.1 + 0.19 * len(shown), 8),
        season=chapter.season,
        name=run_name(chapter.settings),
        bars=", with 95% prediction intervals" if any(r["forecast"].high for r in shown) else "",
        least=shown[0]["forecast"],
        first=shown[0]["site"],
        most=shown[-1]["forecast"],
        last=shown[-1]["site"],
    ) as ax:
        for position, region in enumerate(regions):
            at = [i for i, row in enumerate(shown) if row["region"] == region]
            fish, style = [shown[i]["forecast"] for i in at], figures.series(position).bars
            ax.barh(at, figures.values(fish), xerr=figures.error_bars(fish), label=region, **style)
        ax.set_yticks(range(len(shown)), [row["site"] for row in shown])
        ax.set(xlabel="Adults", ylim=(-0.6, len(shown) - 0.4))
        ax.grid(axis="x")
        ax.grid(False, axis="y")
        if regions[1:]:
            figures.legend(ax)
    return chapter.ref("fig", "forecast")


def region_table(
    chapter: Chapter, region: str, rows: Sequence[Row], total: Row | None
) -> Reference:
    lines: list[Row] = [
        row
        | {"capacity": row["basin"].capacity, "type": capitalized(row["basin"].unit_type)}
        | {"early": over(row.get("recruits"), row["adopted"])}
        for row in rows
    ]
    if total:
        lines.append(total | {"site": "Total", "capacity": sum(row["capacity"] for row in lines)})
    for line in lines:
        line["ratio"] = over(line.get("ratio"), 1) or over(line["adopted"], line["capacity"])
    columns: list[Any] = [("site", "Basin")]
    if any(line.get("type") for line in lines):
        columns.append(("type", "Unit type"))
    if any(line["capacity"] > 0 for line in lines):
        columns += [("capacity", "Capacity", FISH), ("ratio", "Share of capacity", ".1%")]
    columns += [("adopted", "Smolts"), ("survival", "Survival", ".1%"), ("forecast", "Adults")]
    if any(line["forecast"].low is not None for line in lines):
        columns.append(("forecast", INTERVAL, "ci"))
    stepped = any(isinstance(line.get("recruits"), Estimate) for line in lines)
    if stepped:
        columns += [("early", "Survival to recruits", ".1%"), ("recruits", "Recruits")]
    return chapter.table(
        f"forecast-{slug(region)}",
        lines,
        "The {season} {region} forecast{recruits}.",
        columns,
        total=bool(total),
        season=chapter.season,
        region=region,
        recruits=f", as adults and as {chapter.settings.recruits}" if stepped else "",
    )


def mortality_table(chapter: Chapter, rates: Any, factors: Mapping[str, Estimate]) -> Reference:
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
            | {"both": lost + natural, "factor": factors[group]}
        )
    return chapter.table(
        "mortality",
        rows,
        "Mortality after recruitment, per fish caught or escaping and as a share of recruits.",
        [
            "group",
            "year",
            ("lost", "Non-landed", ".3f"),
            ("natural", "Natural", ".3f"),
            ("both", "Both", ".3f"),
            ("lost_share", "Share non-landed", ".1%"),
            ("natural_share", "Share natural", ".1%"),
            ("both_share", "Share, both", ".1%"),
            ("factor", "Recruits per adult"),
        ],
        total=[position for position, row in enumerate(rows) if "factor" in row],
        appendix=True,
    )
