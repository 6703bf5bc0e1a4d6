"""The escapement chapter's findings, and its tables of counts and mark-recapture."""

from typing import Any

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.sentences import Phrase, phrase
from reportkit.chapter.wording import capitalized, plural, species_name
from reportkit.estimators.weirs.passage import MINIMUM
from reportkit.subjects.common import plots
from reportkit.subjects.weirs.classes import classes_at
from reportkit.subjects.weirs.fish import is_of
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


def basis(chapter: Chapter, weir: Any, count: Any, several: bool = False) -> Phrase:
    """What a site's total rests on, where that is more than a count."""
    where = place(chapter, weir.site)
    if weir.fill is None or weir.missed.value == 0:
        return phrase("")
    if weir.missed.value is None:
        return phrase("The count at {where} was too incomplete to expand.", where=where)
    if round(weir.missed.value) < 1:
        return phrase("")
    share = weir.missed.value / (weir.missed.value + (count.value or 0))
    rest = phrase("{share:.0%}" if share >= 0.01 else "under 1%", share=share)
    fish = phrase("{run}-run fish", run=weir.run) if getattr(weir, "run", "") else "fish"
    template = (
        "We counted {count} {fish}{where}; the rest ({rest}) were estimated for days not counted."
    )
    return phrase(template, where=at("", weir.site, several), count=count, fish=fish, rest=rest)


def _has_jacks(weir: Any) -> bool:
    return any(
        is_of(rows, "jacks")[rows["count"] > 0].any()
        for rows in (weir.fish, weir.resample, weir.samples)
    )


def write_escapement(
    chapter: Chapter, sites: pd.DataFrame, classes: pd.DataFrame, creeks: pd.DataFrame
) -> None:
    """The opening finding and, for several sites, their table and figure."""
    words = words_for(chapter, sites) | {
        "Species": species_name(chapter.settings.species, capital=True)
    }
    chapter.set_title(f"{words['Species']} escapement")
    weirs, elsewhere = list(sites.itertuples()), creeks[creeks["group"] == "total"]
    totals = dict(zip(sites["site"], sites["escapement"], strict=True))
    several = len(totals) + len(elsewhere) > 1
    words["with_jacks"] = ", including jacks," if any(map(_has_jacks, weirs)) else ""
    if not several:
        here = classes_at(classes, weirs[0].site)
        template = "{Species} escapement above {where} in {years} was {total}"
        total, ages = weirs[0].escapement, []
        for age in ("adult", "jack") if _has_jacks(weirs[0]) and total.method != MINIMUM else ():
            fish = here[f"{age}s", "all"]["escapement"]
            ages.append(phrase("{fish} {age}", fish=fish, age=plural(round(fish.value or 0), age)))
        template += ": {ages}." if ages else "."
        where = place(chapter, weirs[0].site)
        sentences = [phrase(template, where=where, total=amount(total), ages=ages, **words)]
    else:
        each = [at(amount(total), site) for site, total in totals.items()]
        sentences = [
            phrase(
                "{Species} escapement{with_jacks} in {years} was {each} (@tbl:escapement; "
                "@fig:escapement).",
                each=each,
                **words,
            )
        ]
        words["with_jacks"] = ""
    sentences += [basis(chapter, weir, weir.passed, several) for weir in weirs]
    if len(known := elsewhere.loc[[each.value is not None for each in elsewhere["escapement"]]]):
        each = [at(amount(row.escapement, "value"), row.site) for row in known.itertuples()]
        sentences.append(
            phrase(
                "Where adults were not counted, estimates from smolt production were {each}.",
                each=each,
            )
        )
    paragraph(chapter, sentences, lead=True)
    if several:
        _all_sites(chapter, weirs, elsewhere, words)


def _method(weir: Any) -> str:
    return (
        "Minimum count"
        if weir.escapement.method == MINIMUM
        else capitalized(weir.escapement.method)
    )


def _all_sites(
    chapter: Chapter, weirs: list[Any], creeks: pd.DataFrame, words: dict[str, Any]
) -> None:
    lines = [
        {"site": weir.site, "method": _method(weir), "N": weir.escapement}
        | ({"count": weir.passed, "missed": weir.missed} if weir.fill and weir.missed.value else {})
        for weir in weirs
    ]
    lines += [
        {"site": row.site, "method": capitalized(row.escapement.method), "N": row.escapement}
        for row in creeks.itertuples()
    ]
    lines = [line | {"ci": interval(line["N"])} for line in lines]
    columns = [
        ("site", "Site"),
        ("method", "Method"),
        ("count", "Counted"),
        ("missed", "Missed"),
        ("N", "Escapement"),
        ("ci", "95% CI", "ci"),
        ("ci", "CV", "cv"),
    ]
    chapter.table(
        "escapement",
        lines,
        "Escapement of {species} by site, {years}.",
        kept(columns, lines),
        **words,
    )
    totals = {line["site"]: line["N"] for line in lines if line["N"].value is not None}
    caption = "Escapement of {species} by site, {years}."
    if any(line["ci"] for line in lines):
        caption += " Bars are 95% confidence intervals."
    alt = "Dot plot of escapement: {each}."
    each = [at(amount(total), site) for site, total in totals.items()]
    with chapter.figure(
        "escapement", caption, alt, height=plots.height_for(len(totals)), each=each, **words
    ) as ax:
        plots.intervals(ax, totals, "Spawners")


def summarize_escapement(chapter: Chapter, sites: pd.DataFrame, origin: pd.DataFrame) -> None:
    """One sentence for the summary: an incomplete count, the hatchery share, or the method."""
    weirs, species = list(sites.itertuples()), species_name(chapter.settings.species)
    short = [weir.site for weir in weirs if weir.escapement.method == MINIMUM]
    filled = [w for w in weirs if w.escapement.unobserved and w.escapement.unobserved.value >= 0.05]
    whole = origin[origin["kind"] == "total"]
    shares = [
        at(share, site, len(weirs) > 1)
        for site, share in zip(whole["site"], whole["hatchery_share_of_spawners"], strict=True)
        if share.value
    ]
    if short:
        chapter.summarize(
            "The count of {species} at {where} is a minimum.",
            species=species,
            where=places(chapter, short),
        )
    elif filled:
        each = [
            at(phrase("{share:.0%}", share=w.escapement.unobserved.value), w.site, len(weirs) > 1)
            for w in filled
        ]
        chapter.summarize(
            "The share of {species} escapement estimated for days not counted was {each}.",
            species=species,
            each=each,
        )
    elif shares:
        chapter.summarize(
            "The hatchery-origin share of {species} spawners was {shares}.",
            species=species,
            shares=shares,
        )
    elif marked := [weir.site for weir in weirs if weir.partial]:
        template = "Escapement of {species} above {where} was estimated by mark-recapture."
        chapter.summarize(template, species=species, where=places(chapter, marked))
