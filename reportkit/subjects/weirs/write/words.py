"""Phrases that the weir chapters share."""

from collections.abc import Iterable
from typing import Any

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.sentences import Phrase, phrase
from reportkit.chapter.wording import species_name
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.weirs.passage import MINIMUM


def words_for(chapter: Chapter, sites: pd.DataFrame) -> dict[str, Any]:
    """The species, the gear and the year, or years, in which the fish were counted."""
    first, last = sites["first_day"].min(), sites["last_day"].max()
    years = str(chapter.year)
    if pd.notna(first) and all(days.dated for days in sites["days"]):
        years = str(first.year) if first.year == last.year else f"{first.year}–{last.year}"
    species = species_name(chapter.settings.species)
    return {"species": species, "gear": chapter.settings.gear, "years": years}


def place(chapter: Chapter, site: str) -> Phrase:
    """ "the Big Beef weir"."""
    gear = chapter.settings.gear
    if site.lower().endswith(gear.lower()):
        return phrase("the {site}", site=site)
    return phrase("the {site} {gear}" if site else "the {gear}", site=site, gear=gear)


def places(chapter: Chapter, sites: Iterable[str]) -> Phrase:
    """ "the Big Beef and Stavis weirs"."""
    names = list(dict.fromkeys(sites))
    if len(names) == 1:
        return place(chapter, names[0])
    return phrase("the {names} {gear}s", names=names, gear=chapter.settings.gear)


def amount(estimate: Estimate, aspect: str = "full") -> Phrase:
    """The estimate, or "at least" the count where that is all that is known."""
    if estimate.method == MINIMUM:
        return phrase("at least {estimate}", estimate=estimate)
    return phrase("{estimate:full}" if aspect == "full" else "{estimate}", estimate=estimate)


def at(thing: Any, site: str, several: bool = True) -> Phrase:
    """ "536 at Big Beef", or the thing alone where there is one site."""
    return phrase("{thing} at {site}" if several and site else "{thing}", thing=thing, site=site)


def spell(first: pd.Timestamp, last: pd.Timestamp) -> Phrase:
    """ "November 5–7", to follow "on"."""
    if first == last:
        return phrase("{first:day}", first=first)
    if first.month == last.month:
        return phrase("{first:day}–{last}", first=first, last=str(last.day))
    return phrase("{first:day}–{last:day}", first=first, last=last)


def uncertain(estimates: Iterable[Any]) -> bool:
    return any(isinstance(each, Estimate) and each.low != each.high for each in estimates)


def interval(estimate: Any) -> Any:
    """A table's cell for the interval, left empty for a count."""
    return estimate if uncertain([estimate]) else ""


def kept(columns: Iterable[tuple[Any, ...]], lines: list[dict[Any, Any]]) -> list[tuple[Any, ...]]:
    """The columns that have something in them."""
    return [column for column in columns if any(_filled(line.get(column[0])) for line in lines)]


def _filled(cell: Any) -> bool:
    return isinstance(cell, Estimate) or not (cell is None or cell == "" or pd.isna(cell))


def paragraph(chapter: Chapter, sentences: Iterable[Phrase | str], *, lead: bool = False) -> None:
    """Say these sentences as one paragraph. Plain strings are templates with no values."""
    parts = {
        f"s{at}": phrase(each) if isinstance(each, str) else each
        for at, each in enumerate(sentences)
        if each
    }
    (chapter.lead if lead else chapter.say)(" ".join(f"{{{name}}}" for name in parts), **parts)


def assuming(clauses: list[str]) -> Phrase:
    """One sentence of assumptions, numbered where there are more than two."""
    if len(clauses) <= 2:
        return phrase(f"We assumed that {' and that '.join(clauses)}.")
    *first, last = (f"({number}) {clause}" for number, clause in enumerate(clauses, 1))
    return phrase(f"We assumed that {'; '.join(first)}; and {last}.")
