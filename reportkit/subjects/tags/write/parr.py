"""Summer parr and their overwinter survival."""

from typing import Any

import pandas as pd

from reportkit.chapter import figures
from reportkit.chapter.chapter import Chapter
from reportkit.chapter.wording import capitalized, species_name
from reportkit.estimators.tags.limits import number_of
from reportkit.subjects.common import plots
from reportkit.subjects.tags.write.phrases import across_sites


def write_parr(chapter: Chapter, creeks: pd.DataFrame, strata: pd.DataFrame) -> None:
    """The findings, the table of sites and, where there are several, a figure of them."""
    name = species_name(chapter.settings.species)
    about: dict[str, Any] = {
        "name": name,
        "Name": capitalized(name),
        "year": chapter.season - 1,
        "season": chapter.season,
    }
    survival = across_sites(creeks["overwinter_survival"])
    chapter.set_title(f"{capitalized(name)} parr abundance and overwinter survival")
    chapter.lead(
        "{Name} parr abundance in summer {year} {parr}. Overwinter survival to spring {season} "
        "{survival}.",
        parr=across_sites(creeks["parr_abundance"]),
        survival=survival,
        **about,
    )
    survival = across_sites(creeks["overwinter_survival"], brief=True)
    chapter.summarize("Overwinter survival of {name} parr {survival}.", survival=survival, **about)
    totals = {key: creeks[key].map(number_of).sum() for key in ("marks", "examined", "recaptures")}
    chapter.say(
        "Of {marks} parr marked in {year}, {recaptures} were found among {examined} smolts "
        "examined in {season} (@tbl:parr).",
        **totals,
        **about,
    )
    chapter.table(
        "parr",
        creeks.assign(
            trap=creeks["site"].isin(strata["site"]).map({True: "Partial", False: "Full weir"})
        ),
        "Abundance of {name} parr in summer {year}, and their survival to spring {season}.",
        [
            *("site", "trap", ("marks", "Parr marked"), ("examined", "Smolts examined")),
            ("recaptures", "Marked smolts"),
            ("parr_abundance", "Parr"),
            ("parr_abundance", "95% CI of parr", "ci"),
            ("parr_abundance", "CV", "cv"),
            ("overwinter_survival", "Survival"),
            ("overwinter_survival", "95% CI of survival", "ci"),
        ],
        **about,
    )
    if len(creeks) > 1:
        _plot(chapter, creeks.set_index("site"), name)


def _plot(chapter: Chapter, creeks: pd.DataFrame, name: str) -> None:
    chapter.say("@fig:parr compares the sites.")
    with chapter.figure(
        "parr",
        "Summer abundance and overwinter survival of {name} parr. Bars are 95% confidence "
        "intervals.",
        alt="Dot plots of parr abundance and overwinter survival at {sites}.",
        columns=2,
        sharey=True,
        height=plots.height_for(len(creeks)),
        name=name,
        sites=list(creeks.index),
    ) as (left, right):
        plots.intervals(left, creeks["parr_abundance"].to_dict(), "Parr")
        plots.intervals(right, creeks["overwinter_survival"].to_dict(), "Overwinter survival")
        left.locator_params(axis="x", nbins=4)
        right.locator_params(axis="x", nbins=4)
        figures.percent(right.xaxis)


def write_expanded_recaptures(chapter: Chapter, strata: pd.DataFrame, traps: pd.DataFrame) -> None:
    """The appendix table of marked smolts at partial traps, by stratum."""
    lines = []
    for whole in traps.to_dict("records"):
        lines += strata[strata["site"] == whole["site"]].to_dict("records")
        lines.append({**whole, "group": "total"})
    if not lines:
        return
    chapter.say("Recaptures at partial traps were expanded by stratum (@tbl:expanded).")
    chapter.table(
        "expanded",
        [{**line, "stratum": capitalized(line["group"])} for line in lines],
        "Marked {name} smolts caught at partial traps, expanded for trap efficiency.",
        [
            "site",
            "stratum",
            ("recaptures", "Caught"),
            ("efficiency", "Trap efficiency"),
            ("expanded_recaptures", "Expanded"),
        ],
        total=[at for at, line in enumerate(lines) if line["group"] == "total"],
        appendix=True,
        name=species_name(chapter.settings.species),
    )


def write_parr_averages(chapter: Chapter, compared: pd.DataFrame) -> None:
    """This brood against the averages of earlier ones, where they are given."""
    if compared.empty:
        return
    chapter.lead(
        "As a percentage of the average of earlier broods, parr abundance {shares} "
        "(@tbl:averages).",
        shares=across_sites(compared["share_of_average"]),
    )
    broods = (
        compared["first_brood_year"].astype(str) + "–" + compared["last_brood_year"].astype(str)
    )
    chapter.table(
        "averages",
        compared.assign(broods=broods),
        "Abundance and overwinter survival of {name} parr, and the averages of earlier broods.",
        [
            *("site", ("broods", "Earlier broods"), ("mean_parr", "Average parr")),
            *(("parr_abundance", "Parr"), ("share_of_average", "Percent of average")),
            ("mean_survival", "Average survival", ".1%"),
            ("overwinter_survival", "Survival"),
        ],
        name=species_name(chapter.settings.species),
    )


def write_parr_marked(chapter: Chapter, marked: pd.DataFrame) -> None:
    """The parr marked this summer, whose abundance the next year's smolts will give."""
    if marked.empty:
        return
    about: dict[str, Any] = {
        "name": species_name(chapter.settings.species),
        "season": chapter.season,
    }
    chapter.say(
        "In summer {season}, {marks} {name} parr were marked for recapture as smolts in "
        "{next_year} (@tbl:marked).",
        marks=marked["marks"].map(number_of).sum(),
        next_year=chapter.season + 1,
        **about,
    )
    columns = ["site", ("marks", "Parr marked")]
    chapter.table(
        "marked", marked, "Number of {name} parr marked in summer {season}.", columns, **about
    )
