"""Smolt production, tagging, length and other migrants at full weirs."""

from typing import Any

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.sentences import phrase
from reportkit.chapter.wording import capitalized, species_name
from reportkit.estimators.weirs.passage import MINIMUM, TIMING
from reportkit.subjects.weirs.smolts import MISSED
from reportkit.subjects.weirs.write.escapement import basis
from reportkit.subjects.weirs.write.passage import write_operation
from reportkit.subjects.weirs.write.words import (
    amount,
    at,
    interval,
    kept,
    paragraph,
    place,
    places,
    words_for,
)


def write_production(chapter: Chapter, sites: pd.DataFrame, series: pd.DataFrame) -> None:
    """The opening finding, and each weir's count and the smolts estimated beside it."""
    words: dict[str, Any] = words_for(chapter, sites) | {
        "Species": species_name(chapter.settings.species, capital=True)
    }
    chapter.set_title(f"{words['Species']} smolts at full weirs")
    weirs = list(sites.itertuples())
    if short := [weir.site for weir in weirs if weir.abundance.method == MINIMUM]:
        chapter.summarize(
            "The count of {species} smolts at {where} is a minimum.",
            where=places(chapter, short),
            **words,
        )
    others = [
        phrase(
            "The count{where} includes {fish} smolts from the {trap} trap.",
            where=at("", weir.site, len(weirs) > 1),
            **trap,
        )
        for weir in weirs
        for trap in weir.other_traps
    ]
    if len(weirs) == 1:
        found = phrase(
            "{Species} smolt production above {where} in {years} was {total}.",
            where=place(chapter, weirs[0].site),
            total=amount(weirs[0].abundance),
            **words,
        )
        paragraph(chapter, [found, basis(chapter, weirs[0], weirs[0].catch), *others], lead=True)
        write_operation(chapter, sites)
        return
    each = [at(amount(weir.abundance), weir.site) for weir in weirs]
    chapter.lead("{Species} smolt production in {years} was {each}.", each=each, **words)
    shares = sorted(weir.share_counted.value for weir in weirs if weir.share_counted.value)
    template = "@tbl:production gives the days fished and the count at each {gear}."
    if shares and shares[0] < 0.995:
        extent = (
            "{least:.0%}"
            if round(100 * shares[0]) == round(100 * shares[-1])
            else "{least:.0%} to {most:.0%}"
        )
        template = "The counts made up " + extent + " of production (@tbl:production)."
    paragraph(
        chapter,
        [
            phrase(template, least=min(shares, default=0), most=max(shares, default=0), **words),
            *others,
        ],
    )
    means = {each.result.id: each.found.get("mean", "") for each in series.get("comparison", [])}
    lines = [
        {
            "site": w.site,
            "start": w.first_day,
            "end": w.last_day,
            "lost": w.days_lost or "",
            "counted": w.catch,
            **w.missed_by_period,
            "N": w.abundance,
            "ci": interval(w.abundance),
            "share": w.share_counted,
            "mean": means.get(w.abundance.id, ""),
        }
        for w in weirs
    ]
    columns = [
        ("site", "Site"),
        ("start", "First day", "day"),
        ("end", "Last day", "day"),
        ("lost", "Days lost"),
        ("counted", "Counted"),
        *((period, capitalized(period)) for period in MISSED),
        ("N", "Production"),
        ("ci", "95% CI", "ci"),
        ("share", "Share counted"),
        ("mean", "Earlier mean"),
    ]
    note = (
        "Smolts before and after trapping, and during outages, are estimates."
        if any(w.missed_by_period for w in weirs)
        else ""
    )
    chapter.table(
        "production",
        lines,
        "Production of {species} smolts, {years}.",
        kept(columns, lines),
        note=note,
        **words,
    )


def write_smolts_per_female(chapter: Chapter, sites: pd.DataFrame, broods: pd.DataFrame) -> None:
    """The parents of each weir's smolts, and the smolts for each female."""
    template = (
        "In {brood_year}, {parents} adults, including {females:,.0f} females, spawned{where}; "
        "they produced {rate} smolts per female."
    )
    sentences = [
        phrase(
            template,
            where=at("", line["site"], len(sites) > 1),
            rate=amount(line["smolts_per_female"]),
            **line,
        )
        for line in broods.to_dict("records")
    ]
    paragraph(chapter, sentences)


def write_tagging(chapter: Chapter, sites: pd.DataFrame, fates: pd.DataFrame) -> None:
    """The smolts tagged and the mortalities at each weir that tags, and their table."""
    sentences, totals = [], []
    lines: list[dict[Any, Any]] = []
    for site, rows in fates.groupby("site", sort=False):
        tagged, _, died = rows[rows["subtotal"]].to_dict("records")
        template = (
            "We tagged {tagged[fish]} smolts{where}, {tagged[share]:.1%} of production; "
            "{died} of the smolts caught died (@tbl:tagging)."
        )
        dead = died["fish"] if died["fish"].value else "none"
        sentences.append(
            phrase(template, tagged=tagged, died=dead, where=at("", site, len(sites) > 1))
        )
        for line in rows.to_dict("records"):
            fate, _, detail = line["heading"].removeprefix("All ").lower().partition(": ")
            if line["subtotal"]:
                totals.append(len(lines))
                lines.append(
                    line | {"heading": "Total mortalities" if fate == "died" else f"Total {fate}"}
                )
            elif (
                detail != "no detail"
                or rows["heading"].str.lower().str.startswith(f"{fate}:").sum() > 1
            ):
                lines.append(line)
    paragraph(chapter, sentences)
    if lines:
        columns = [
            ("site", "Site"),
            ("heading", "Disposition"),
            ("fish", "Smolts"),
            ("share", "Share of production"),
        ]
        chapter.table(
            "tagging",
            lines,
            "Disposition of {species} smolts, {years}.",
            kept(columns, lines),
            total=totals,
            **words_for(chapter, sites),
        )


def write_other_migrants(
    chapter: Chapter, sites: pd.DataFrame, others: list[dict[Any, Any]]
) -> None:
    """The table of the whole catch, by species and life stage."""
    if not others:
        return
    chapter.say("@tbl:catch gives the unexpanded catch of all species and life stages.")
    names = dict.fromkeys(
        [*sites["site"], *(key[1] for line in others for key in line if isinstance(key, tuple))]
    )
    lines = [line | {"species": species_name(line["species"], capital=True)} for line in others]
    columns = [
        ("species", "Species"),
        ("stage", "Life stage"),
        *((("at", site), site or "Catch") for site in names),
    ]
    chapter.table(
        "catch",
        lines,
        "Catch of downstream migrants, {years}.",
        columns,
        **words_for(chapter, sites),
    )


def write_smolt_assumptions(chapter: Chapter, sites: pd.DataFrame) -> None:
    """One paragraph of the assumptions that this season's production rests on."""
    sentences = [
        phrase(
            "We assumed that no smolt passed a {gear} uncounted while it was fishing.",
            gear=chapter.settings.gear,
        )
    ]
    if any(fill.missed.method == TIMING for fill in sites["fill"]):
        sentences.append(
            phrase(
                "We also assumed that this season's timing was like that of the model years; the "
                "intervals omit any further error from an unusual year or from another creek's "
                "model."
            )
        )
    paragraph(chapter, sentences)
