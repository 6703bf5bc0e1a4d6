"""Marked parr caught at a partial trap, sorted into its efficiency strata."""

from dataclasses import dataclass

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.results import Result
from reportkit.chapter.wording import slug


@dataclass(frozen=True)
class TrapStratum:
    name: str
    efficiency: Result
    recaptured: pd.DataFrame


def trap_strata(
    chapter: Chapter, chapters: list[str], site: str, smolts: pd.DataFrame
) -> list[TrapStratum]:
    """The strata that another chapter estimated for this site; none for a full weir."""
    species = chapter.settings.species
    results = [r for name in chapters for r in chapter.results_of(name, site=site, species=species)]
    by_group = {(each.group, each.quantity): each for each in results}
    names = [group for group, quantity in by_group if quantity == "first_day"]
    names = [name for name in names if (name, "efficiency") in by_group]
    left = smolts[smolts["recaptures"] > 0]
    if not names:
        if len(stratified := left[left["stratum"] != ""]):
            message = f"No chapter under efficiency_from has strata for {site}. List its chapter."
            chapter.refuse(stratified, "stratum", message)
        if chapter.has("trials", site=site) or chapter.has("strata", site=site):
            message = (
                f"{site} has efficiency trials, so its trap misses some marked parr, but none of "
                "these chapters has its strata. Add its smolt_production chapter."
            )
            chapter.refuse_setting("efficiency_from", message)
        return []
    strata = []
    for name in names:
        day = (left["date"] - pd.Timestamp(chapter.season, 1, 1)).dt.days + 1
        dated = day.between(by_group[name, "first_day"].value, by_group[name, "last_day"].value)
        named = left["stratum"].map(slug).isin([slug(name), slug(name.partition(" ")[2])])
        within = named | (dated & (left["stratum"] == ""))
        strata.append(TrapStratum(name, by_group[name, "efficiency"], left[within]))
        left = left[~within]
    if len(left):
        chapter.refuse(
            left,
            "stratum" if (left["stratum"] != "").any() else "date",
            f"These recaptures fall in no stratum of the {site} trap, so they cannot be expanded. "
            "Give a date on which it fished, or the stratum.",
        )
    return strata
