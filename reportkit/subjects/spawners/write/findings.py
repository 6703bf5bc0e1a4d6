"""The phrases that the spawning ground chapters share."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.sentences import Phrase, phrase
from reportkit.chapter.wording import slug
from reportkit.estimators.estimate import Estimate
from reportkit.subjects.common.flow import write_flow
from reportkit.subjects.spawners.coverage import units
from reportkit.subjects.spawners.populations import Population, estimated, fish_of

# A sentence names no more sites than this; the table has the rest.
MOST_NAMED = 4
SITE = ("population", "Site")
_WATER = re.compile(r"\b(creek|river|fork|brook|slough|channel|gulch|stream)\b", re.IGNORECASE)


def place(run: Population) -> Phrase:
    """ "in Mill Creek", or "at Mill"."""
    return phrase("in {site}" if _WATER.search(run.site) else "at {site}", site=run.site)


def places(runs: Iterable[Population]) -> Phrase:
    runs = list({run.site: run for run in runs}.values())
    if len(runs) > MOST_NAMED:
        return phrase("at {n} sites", n=len(runs))
    word = "in" if all(_WATER.search(run.site) for run in runs) else "at"
    return phrase("{word} {sites}", word=word, sites=[run.site for run in runs])


def period(first: Any, last: Any) -> Phrase:
    """ "from May 1 to June 9, 2024", with both years if they differ."""
    if first == last:
        return phrase("on {last:date}", last=last)
    if first.year != last.year:
        return phrase("from {first:date} to {last:date}", first=first, last=last)
    return phrase("from {first:day} to {last:date}", first=first, last=last)


def sentences(parts: Iterable[Phrase | str]) -> Phrase:
    """A paragraph of those that are not empty."""
    named = {f"s{position}": part for position, part in enumerate(parts) if part}
    return phrase(" ".join(f"{{{name}}}" for name in named), **named)


def at_each(totals: Mapping[Population, Estimate], aspect: str = "full") -> list[Phrase]:
    template = "{n:" + aspect + "} {place}"
    return [phrase(template, n=total, place=place(run)) for run, total in totals.items()]


def largest(totals: Mapping[Population, Estimate], count: int) -> dict[Population, Estimate]:
    ranked = sorted(totals.items(), key=lambda pair: -(pair[1].value or 0))
    return {run: total for run, total in ranked[:count] if total.value}


def escapement_findings(
    chapter: Chapter, source: str, runs: pd.DataFrame, dates: Iterable[Any] = ()
) -> Phrase:
    """Each species' escapements, and why a site has none. `source` follows "from"."""
    years = sorted({str(day.year) for day in dates if pd.notna(day)})
    when = phrase(" in {years}", years=years) if years and str(chapter.season) not in years else ""
    told: list[Phrase] = []
    for _, rows in runs.groupby("species", sort=False):
        totals = dict(zip(rows["population"], rows["escapement"], strict=True))
        known = {run: total for run, total in totals.items() if total.value is not None}
        run = next(iter(totals))
        about = {"run": run, "source": source, "when": when}
        if len(known) > MOST_NAMED and (top := largest(known, 3)):
            template = (
                "Of {n} sites, the largest {run.fish} escapements{when}, estimated from {source}, "
                "were {sites}."
            )
            told.append(phrase(template, n=len(known), sites=at_each(top), **about))
        elif known:
            template = "{run.title} escapement{when}, estimated from {source}, was {sites}."
            told.append(phrase(template, sites=at_each(known), **about))
        reasons: dict[str, list[Population]] = {}
        for each in (each for each in totals if each not in known):
            reasons.setdefault(totals[each].reason, []).append(each)
        template = (
            "{run.title} escapement {where} could not be estimated from {source}, because {why}."
        )
        told += [
            phrase(template, where=places(at), why=why, **about) for why, at in reasons.items()
        ]
    return sentences(told)


def total_findings(principal: pd.DataFrame) -> list[Phrase]:
    """The escapement to all sites together, where they are many."""
    totals = principal[(principal["site"] == "") & estimated(principal["result"])]
    template = "{run.title} escapement to all sites was {n:full}."
    return [phrase(template, run=row.population, n=row.result) for row in totals.itertuples()]


def estimate_columns(
    table: pd.DataFrame, column: str, heading: str, spec: str = ""
) -> list[tuple[str, ...]]:
    """A column of estimates, and one of their intervals if any has one."""
    limited = any(isinstance(each, Estimate) and each.low is not None for each in table[column])
    return [
        (column, heading, spec),
        *([(column, "95% CI", f"ci {spec}".strip())] if limited else []),
    ]


def filled(table: pd.DataFrame, *columns: tuple[str, ...]) -> list[tuple[str, ...]]:
    """Those of the columns that have anything in them."""
    return [each for each in columns if (table[each[0]].notna() & (table[each[0]] != "")).any()]


SCHEDULE_COLUMNS = (
    ("surveys", "Survey days", ",.0f"),
    ("first", "First", "day"),
    ("last", "Last", "day"),
    ("longest_gap", "Longest gap (days)", ".0f"),
)


def write_sites(chapter: Chapter, runs: pd.DataFrame, source: str) -> None:
    """The table of escapements, where the sites are too many for a sentence."""
    chapter.say("@tbl:escapement gives the escapement to each site.")
    columns = [SITE, *estimate_columns(runs, "escapement", "Escapement")]
    caption = "Escapement of {fish} from {source}, by site."
    chapter.table(
        "escapement", runs, caption, columns, source=source, fish=fish_of(runs["population"])
    )


def write_expansion(chapter: Chapter, index: pd.DataFrame) -> None:
    """The table of lengths surveyed and expansion factors."""
    if index.empty:
        return
    chapter.say(
        "Counts {where} were expanded to unsurveyed habitat (@tbl:expansion).",
        where=places(index["population"]),
    )
    chapter.table(
        "expansion",
        index,
        "Expansion of the surveyed reaches to all spawning habitat.",
        [
            SITE,
            *filled(
                index,
                ("surveyed_length", f"Surveyed ({units(chapter)})", ",.1f"),
                ("length", f"Habitat ({units(chapter)})", ",.1f"),
            ),
            *estimate_columns(index, "expansion", "Expansion factor"),
        ],
    )


def write_survey_flow(chapter: Chapter, surveys: pd.DataFrame) -> None:
    """River flow over the survey period, once for each gauge."""
    dates = surveys.set_index("site").filter(["date", "first", "last"]).stack().dropna()
    gauged = set(chapter.read("flow", optional=True)["site"])
    by_gauge: dict[str, str] = {}
    for site in dates.index.unique(0):
        by_gauge.setdefault(site if site in gauged else "", site)
    for position, site in enumerate(list(by_gauge.values())[:MOST_NAMED]):
        write_flow(
            chapter, site, dates.min(), dates.max(), f"flow-{slug(site)}" if position else "flow"
        )
