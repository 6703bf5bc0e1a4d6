"""Broods, their survival from the egg, and the share of parr, beside those of earlier years."""

from typing import Any

import pandas as pd

from reportkit.chapter import figures
from reportkit.chapter.chapter import Chapter
from reportkit.chapter.panels import panel_refs, panels
from reportkit.chapter.sentences import Phrase, Reference, phrase
from reportkit.chapter.wording import capitalized, plural
from reportkit.estimators.estimate import Estimate
from reportkit.subjects.common.labels import label_points
from reportkit.subjects.trap.frames import Row, rows_of, table
from reportkit.subjects.trap.reading import TrapRecords
from reportkit.subjects.trap.write.phrases import at, known, paragraph, site_table

_LEAST_POINTS = 3
_NEGLIGIBLE = 0.01


def _adopted(chapter: Chapter, frame: pd.DataFrame) -> list[Row]:
    return [row for row in rows_of(frame) if row.model in (chapter.settings.model, "entered")]


def write_broods(
    chapter: Chapter, records: TrapRecords, by_brood: pd.DataFrame, brood_totals: pd.DataFrame
) -> None:
    """The season's migrants of each brood, where they were of several, and each brood's total."""
    rows = [r for r in _adopted(chapter, by_brood) if r.group == "total" and known(r.share)]
    rows = [row for row in rows if _NEGLIGIBLE < row.share.value < 1 - _NEGLIGIBLE]
    parts = [
        phrase(
            "{r.abundance:full} of the {r.brood_year} brood{at}", r=row, at=at(records, row.site)
        )
        for row in rows
        if known(row.abundance)
    ]
    totals = [row for row in _adopted(chapter, brood_totals) if row.group == "total"]
    totals = [row for row in totals if known(row.abundance)]
    summed = any(len(row.seasons) > 1 for row in totals)
    chapter.say(
        paragraph(
            phrase("Outmigrants included {parts}.", parts=parts) if parts else None,
            "Each brood is summed over its seasons in @tbl:broods." if summed else None,
        )
    )
    tables: dict[str, list[dict[str, Any]]] = {}
    for row in totals if summed else ():
        left = "–".join(dict.fromkeys(map(str, [row.seasons[0], row.seasons[-1]])))
        remark = "" if row.complete else "Not all of its seasons are included."
        tables.setdefault(row.site, []).append(vars(row) | {"left": left, "remark": remark})
    if tables:
        columns = [("brood_year", "Brood"), ("left", "Seasons"), ("abundance", "Migrants", ",.0f")]
        columns += [("abundance", "95% CI", "ci ,.0f"), ("remark", "Note")]
        site_table(
            chapter, records, "broods", tables, "Outmigrant {fish} at {site}, by brood.", columns
        )


def write_survival(chapter: Chapter, records: TrapRecords, broods: pd.DataFrame) -> None:
    """Survival and migrants per female, with a table and a figure of every brood."""
    rows, settings = _adopted(chapter, broods), chapter.settings
    divided = {row.site for row in rows if row.group != "total" and row.year == chapter.season}
    rows = [row for row in rows if (row.group != "total") == (row.site in divided)]
    current = [row for row in rows if row.year == chapter.season]
    if not rows:
        return
    order = [row.group for row in (*current, *rows)]
    rows.sort(key=lambda row: order.index(row.group))

    def listed(words: str, own: list[Row]) -> list[Phrase]:
        of = [
            phrase(" for {f}" if r.group != "total" else "", f=records.name_of(r.group))
            for r in own
        ]
        return [
            phrase(words + "{of}{at}", r=row, of=group, at=at(records, row.site))
            for row, group in zip(own, of, strict=True)
        ]

    if survived := [row for row in current if known(row.survival)]:
        parts = listed("{r.survival:full}", survived)
        words = "Egg-to-migrant survival of the {year} brood was {parts}."
        chapter.lead(words, year=survived[0].brood_year, parts=parts)
    paired = [row for row in rows if known(row.per_female)]
    counts = pd.Series([(row.site, row.group) for row in paired], dtype=object).value_counts()
    points = [row for row in paired if counts[[(row.site, row.group)]].iloc[0] >= _LEAST_POINTS]
    for row in points:
        fish = capitalized(records.name_of(row.group))
        row.panel = f"{fish}, {row.site}" if len(records.sites) > 1 else fish
    drawn = table(points, "panel brood_year females per_female")
    cited = [chapter.ref("tbl", "survival")] if rows[1:] else []
    cited += panel_refs(chapter, "per-female", drawn, "panel")
    produced = listed(
        "{r.per_female} migrants per female from {r.females:,.0f} females",
        [row for row in current if known(row.per_female)],
    )
    chapters = dict.fromkeys(each.partition(".")[0] for each in settings.escapement_from.values())
    sources = [Reference(f"sec:{each}") for each in chapters]
    by_ratio = any("sex ratio" in row.females.method for row in rows)
    exact = any(not row.females.variance for row in current)
    chapter.say(
        paragraph(
            phrase("The {r.brood_year} brood produced {parts}.", r=current[0], parts=produced)
            if produced
            else None,
            phrase("Each brood is shown in {cited}.", cited=cited) if cited else None,
            *(
                phrase(
                    "Survival{at} was not estimable, because {r.per_female.reason}.",
                    r=r,
                    at=at(records, r.site),
                )
                for r in current
                if not known(r.per_female)
            ),
            _assumed(settings, by_ratio),
            phrase("Spawners were those estimated in {c}.", c=sources) if sources else None,
            "Confidence intervals omit the error of escapement, which was not known."
            if exact and survived
            else None,
        )
    )
    if not cited:
        return
    tables: dict[str, list[dict[str, Any]]] = {}
    for row in rows:
        line = vars(row) | {"stock": capitalized(row.group.removesuffix("total"))}
        line["survival"] = row.survival if settings.fecundity else None
        tables.setdefault(row.site, []).append(line)
    site_table(
        chapter,
        records,
        "survival",
        tables,
        "Spawners, outmigrants and freshwater productivity of {fish} at {site}, by brood year.",
        [
            ("stock", "Stock"),
            ("brood_year", "Brood"),
            ("escapement", "Spawners", ",.0f"),
            ("females", "Females", ",.0f"),
            ("abundance", "Migrants", ",.0f"),
            ("per_female", "Migrants per female"),
            ("survival", "Egg-to-migrant survival"),
            ("survival", "95% CI", "ci"),
        ],
    )
    for ax, own in panels(
        chapter,
        "per-female",
        drawn,
        "Migrants per female against female spawners for {fish} at {site}, by brood year. Bars are "
        "95% confidence intervals, where known.",
        "One point for each brood.",
        by="panel",
        fish=records.name,
        site=list(tables),
    ):
        _scatter(ax, own["females"], own["per_female"], own["brood_year"])
        ax.set(xlabel="Female spawners", ylabel="Migrants per female")


def _assumed(settings: Any, by_ratio: bool) -> Phrase:
    parts = [phrase("{n:,.0f} eggs", n=settings.fecundity)] if settings.fecundity else []
    if by_ratio:
        ratio = settings.males_per_female
        parts.append(phrase("{n} {males}", n=ratio, males=plural(ratio, "male")))
    return phrase("We assumed {parts} per female." if parts else "", parts=parts)


def _scatter(ax: Any, across: Any, up: Any, years: Any) -> None:
    xs, ys = figures.values(across), figures.values(up)
    style = {"ecolor": figures.SERIES[4].color, **figures.SERIES[0].points}
    ax.errorbar(xs, ys, figures.error_bars(up), lw=0.9, capsize=0, **style)
    ax.margins(x=0.12)
    ax.locator_params(axis="x", integer=True)
    ax.set(xlim=(max(ax.get_xlim()[0], 0), None), ylim=(0, 1.08 * ax.get_ylim()[1]))
    label_points(ax, xs, ys, map(str, years))


def write_parr_shares(chapter: Chapter, records: TrapRecords, parr: pd.DataFrame) -> None:
    """The share of parr, against that of earlier years."""
    rows = [row for row in _adopted(chapter, parr) if known(row.share)]
    sites = {row.site: [r for r in rows if r.site == row.site] for row in rows}
    years = {site: own for site, own in sites.items() if len(own) > 1}
    drawn = table(
        (row for own in years.values() if len(own) >= _LEAST_POINTS for row in own),
        "site year total share",
    )
    cited = [chapter.ref("tbl", "parr"), *panel_refs(chapter, "parr", drawn)]
    chapter.say(
        paragraph(
            *(_parr_sentence(chapter, records, own) for own in sites.values()),
            phrase("Each year is shown in {cited}.", cited=cited) if years else None,
        )
    )
    if years:
        site_table(
            chapter,
            records,
            "parr",
            {site: [vars(row) for row in own] for site, own in years.items()},
            "Fry and parr among the {fish} at {site}, by year of outmigration.",
            [
                ("year", "Year"),
                *((name, capitalized(name), ",.0f") for name in ("fry", "parr", "total")),
                ("share", "Parr (%)"),
            ],
        )
    for ax, own in panels(
        chapter,
        "parr",
        drawn,
        "Share of parr against the abundance of {fish} at {panels}, by year of outmigration. Bars "
        "are 95% confidence intervals, where known.",
        "One point for each year.",
        fish=records.name,
    ):
        _scatter(ax, own["total"], own["share"], own["year"])
        ax.set(xlabel="Outmigrants", ylabel="Share of parr")
        figures.percent(ax.yaxis)


def _parr_sentence(chapter: Chapter, records: TrapRecords, rows: list[Row]) -> Phrase:
    earlier = sorted((r.share for r in rows if r.year != chapter.season), key=_value)
    now = next((row.share for row in rows if row.year == chapter.season), None)
    against = ""
    if len(earlier) == 1:
        against = "{least} in {first}"
    elif earlier:
        against = "{least} to {most} in {count} earlier years"
    values = {"least": earlier[0], "most": earlier[-1]} if earlier else {}
    against_words = phrase(against, first=rows[0].year, count=len(earlier), **values)
    words = "Parr made up {against} of outmigrants{at}."
    if now:
        words = "Parr made up {now:full} of outmigrants{at}" + (
            ", against {against}." if earlier else "."
        )
    return phrase(words, now=now, against=against_words, at=at(records, rows[0].site))


def _value(estimate: Estimate) -> float:
    return estimate.value or 0
