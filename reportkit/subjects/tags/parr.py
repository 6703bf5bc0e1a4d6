"""Parr marked in summer, and their recapture as smolts at a weir or a partial trap."""

from dataclasses import dataclass

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.results import Result
from reportkit.chapter.wording import slug, species_name
from reportkit.estimators.columns import by_row
from reportkit.estimators.combine import total
from reportkit.estimators.estimate import Estimate
from reportkit.subjects.common.counts import by_site, counted, part_of
from reportkit.subjects.tags.cautions import with_few_recaptures, with_wide_interval
from reportkit.subjects.tags.kinds.parr_abundance import is_next_brood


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


def parr_marks(chapter: Chapter) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The parr marked for this season's smolts, and those marked this summer for the next's."""
    marks = chapter.read("parr_marks")
    later = is_next_brood(marks, chapter.season)
    if later.any() or chapter.is_earlier_season:
        return marks[~later], marks[later]
    every = chapter.read("parr_marks", all_seasons=True)
    return marks, every[every["season"] == chapter.season + 1]


def parr_counts(chapter: Chapter, marks: pd.DataFrame, smolts: pd.DataFrame) -> pd.DataFrame:
    """A row for each site at which parr were marked: its marks, smolts examined and recaptures."""
    lines = []
    for site, released in by_site(chapter, marks).items():
        seen = smolts[smolts["site"] == site]
        counts = {name: counted(seen, name) for name in ("examined", "recaptures")}
        ids = [*released["row_id"], *seen["row_id"]]
        lines.append({"site": site, "marks": counted(released, "marks"), **counts, "row_id": ids})
    return pd.DataFrame(lines, columns=["site", "marks", "examined", "recaptures", "row_id"])


def recaptures_by_stratum(
    chapter: Chapter, creeks: pd.DataFrame, smolts: pd.DataFrame
) -> pd.DataFrame:
    """A row for each efficiency stratum of a partial trap, with the marked smolts caught in it."""
    sources = chapter.settings.efficiency_from
    lines = [
        (
            site,
            each.name,
            each.recaptured["recaptures"].sum(),
            each.efficiency,
            list(each.recaptured["row_id"]),
        )
        for site in creeks["site"]
        for each in trap_strata(chapter, sources, site, smolts[smolts["site"] == site])
    ]
    return pd.DataFrame(lines, columns=["site", "group", "recaptures", "efficiency", "row_id"])


def trap_totals(creeks: pd.DataFrame, strata: pd.DataFrame) -> pd.DataFrame:
    """The rows of the sites with a partial trap, with the sum of their expanded recaptures."""
    traps = creeks[creeks["site"].isin(strata["site"])].copy()
    own = [strata[strata["site"] == site] for site in traps["site"]]
    sums = [total(rows["expanded_recaptures"]) for rows in own]
    traps["expanded_recaptures"] = pd.Series(sums, traps.index, dtype=object)
    traps["efficiencies"] = pd.Series(
        [list(rows["efficiency"]) for rows in own], traps.index, dtype=object
    )
    return traps


def record_parr(chapter: Chapter, creeks: pd.DataFrame) -> None:
    """Record parr abundance and overwinter survival, with a caution where either is weak."""
    unexamined = creeks["examined"].map(lambda count: not count.value)
    unknown = Estimate.not_estimable("no smolts were examined for marks")
    survival = creeks["overwinter_survival"].mask(unexamined, unknown)
    creeks["overwinter_survival"] = with_wide_interval(
        survival, "overwinter survival at " + creeks["site"]
    )
    creeks["parr_abundance"] = with_few_recaptures(
        creeks["parr_abundance"], creeks["recaptures"], "among the smolts at " + creeks["site"]
    )
    label = f"{species_name(chapter.settings.species, capital=True)} parr in the previous summer"
    chapter.record_columns(creeks, "parr_abundance", label=label, headline=True)
    chapter.record_columns(creeks, "overwinter_survival", unit="proportion", format=".1%")


def record_parr_accounts(chapter: Chapter, creeks: pd.DataFrame) -> None:
    """Reconcile the parr marked and the smolts examined."""
    used, smolts = creeks.set_index("site"), chapter.read("parr_recaptures")
    marks = chapter.read("parr_marks")
    later = marks[is_next_brood(marks, chapter.season)]
    chapter.reconcile(
        "parr marked",
        marks,
        used=used["marks"],
        left_out={"marked for the next year's smolts": later},
        column="marks",
    )
    chapter.reconcile(
        "smolts examined",
        smolts,
        used=used["examined"],
        left_out={"no parr were marked": smolts[~smolts["site"].isin(creeks["site"])]},
        column="examined",
    )


def parr_averages(chapter: Chapter, creeks: pd.DataFrame) -> pd.DataFrame:
    """The sites that have an average of earlier broods, with that average beside this year's."""
    averages = chapter.read("parr_averages", optional=True).drop(columns="species")
    averages = averages.rename(columns={"parr": "mean_parr", "survival": "mean_survival"})
    return creeks.drop(columns="row_id").merge(averages, on="site")


@by_row
def share_of_average(parr: Estimate, average: float) -> Estimate:
    """This brood's parr as a proportion of the average of earlier broods."""
    return part_of(parr, average)
