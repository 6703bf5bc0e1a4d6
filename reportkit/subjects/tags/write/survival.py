"""Harvest rate and marine survival by brood."""

import pandas as pd

from reportkit.chapter import figures
from reportkit.chapter.chapter import Chapter
from reportkit.chapter.panels import panel_refs, panels
from reportkit.chapter.sentences import Phrase, phrase
from reportkit.chapter.wording import plural, species_name
from reportkit.estimators.tags.limits import number_of
from reportkit.subjects.tags.broods import recoveries_by_fishery
from reportkit.subjects.tags.write.phrases import MOST_LISTED, across_sites


def write_survival(chapter: Chapter, broods: pd.DataFrame) -> None:
    """The findings, and the tables of rates by brood and of recoveries by fishery."""
    name = species_name(chapter.settings.species)
    totals = broods[broods["group"] == "total"]
    chapter.set_title(f"Harvest and marine survival of {name}")
    chapter.lead(
        "Marine survival of tagged {name} of {broods} {survival}. The harvest rate {harvest}.",
        name=name,
        broods=_span(pd.concat(list(totals["releases"]))["brood_year"]),
        survival=across_sites(totals["marine_survival"]),
        harvest=across_sites(totals["harvest_rate"]),
    )
    if len(totals) <= MOST_LISTED:
        for site, rows in broods[broods["group"] != "total"].groupby("site", sort=False):
            chapter.lead(
                _latest_brood(rows, phrase(" at {site}" if len(totals) > 1 else "", site=site))
            )
    sums = {
        key: totals[key].map(number_of).sum()
        for key in ("adjusted_tag_group", "tagged_harvest", "tagged_escapement")
    }
    tabled = len(broods) > 1
    chapter.say(
        "From an adjusted tag group of {adjusted_tag_group:,.0f} smolts, an estimated "
        "{tagged_harvest:,.0f} fish were harvested and {tagged_escapement:,.0f} escaped "
        + (
            "(@tbl:rates, @tbl:fisheries)."
            if tabled
            else "(@tbl:fisheries). Survival to return {returned}."
        ),
        returned=across_sites(totals["survival_to_return"]),
        **sums,
    )
    if tabled:
        _rates_table(chapter, broods, name)
    chapter.table(
        "fisheries",
        recoveries_by_fishery(broods),
        "Recoveries of tagged {name} in fisheries and escapement.",
        [
            "site",
            "fate",
            ("fishery", "Fishery or location"),
            ("tags", "Tags recovered"),
            ("fish", "Expanded", ",.0f"),
        ],
        name=name,
    )
    _write_weak_recoveries(chapter, totals)


def _rates_table(chapter: Chapter, broods: pd.DataFrame, name: str) -> None:
    chapter.table(
        "rates",
        broods,
        "Harvest rate and survival of tagged {name} by brood year.",
        [
            *("site", "brood", ("adjusted_tag_group", "Adjusted tag group"), "tagged_run"),
            *("harvest_rate", ("harvest_rate", "95% CI", "ci")),
            *("survival_to_return", ("survival_to_return", "95% CI", "ci")),
            *("marine_survival", ("marine_survival", "95% CI", "ci")),
        ],
        total=[at for at, brood in enumerate(broods["brood"]) if brood == "All"],
        name=name,
    )


def _span(years: pd.Series) -> Phrase:
    template = "the {first}–{last} broods combined" if years.nunique() > 1 else "the {first} brood"
    return phrase(template, first=years.min(), last=years.max())


def _latest_brood(broods: pd.DataFrame, where: Phrase) -> Phrase:
    known = broods[
        broods["complete"] & broods["marine_survival"].map(lambda s: s.value is not None)
    ]
    if len(known) < 2:
        return phrase("")
    earlier, latest = known.iloc[:-1], known.iloc[-1]
    return phrase(
        "Survival of the {brood} brood{where}{complete} was {now}, compared with "
        "{mean}{before:.2%} for {years}.",
        brood=latest["brood"],
        where=where,
        complete="" if broods["complete"].all() else ", the latest with all ages returned,",
        now=latest["marine_survival"],
        mean="a mean of " if len(earlier) > 1 else "",
        before=earlier["marine_survival"].map(number_of).mean(),
        years=phrase(
            "the {first}–{last} broods" if len(earlier) > 1 else "the {first} brood",
            first=earlier["brood"].iloc[0],
            last=earlier["brood"].iloc[-1],
        ),
    )


def _write_weak_recoveries(chapter: Chapter, totals: pd.DataFrame) -> None:
    rows = pd.concat([*totals["harvest"], *totals["escapement"]])
    kinds = {
        "unexpanded": "had no expansion for sampling",
        "pass_through": "came from pass-through samples",
    }
    parts = [
        phrase("{count} {what}", count=count, what=what)
        for column, what in kinds.items()
        if (count := rows["tags"][rows[column].astype(bool)].sum())
    ]
    if parts:
        chapter.say(
            "Of the {tags} tags recovered, {parts}; each counted as one fish.",
            tags=totals["tags"].sum(),
            parts=parts,
        )
    if rows["uncounted"].any():
        chapter.say(
            "Some recoveries were reported only as expanded totals, so the confidence intervals "
            "omit their sampling error."
        )


def plot_survival(chapter: Chapter, broods: pd.DataFrame) -> None:
    """Survival by brood, split into harvest and escapement, and the sites' survival on one plot."""
    name = species_name(chapter.settings.species)
    single = broods[broods["brood"] != "All"].astype({"brood_year": int})
    if single["brood_year"].nunique() < 2:
        return
    chapter.say(
        "Marine survival is divided into harvest and escapement in {figures}.",
        figures=panel_refs(chapter, "broods", single),
    )
    for ax, rows in panels(
        chapter,
        "broods",
        single,
        "Marine survival of tagged {name} by brood year, divided into harvest and escapement. "
        "Bars are 95% confidence intervals of the total.",
        "Stacked bars of survival by brood year for {panels}.",
        name=name,
    ):
        years, survival = rows["brood_year"], figures.values(rows["marine_survival"])
        escaped = figures.values(rows["survival_to_return"])
        ax.bar(years, escaped, label="Escapement", color=figures.SERIES[4].color)
        ax.bar(years, survival - escaped, bottom=escaped, label="Harvest", **figures.SERIES[1].bars)
        ax.errorbar(
            years,
            survival,
            figures.error_bars(rows["marine_survival"]),
            fmt="none",
            color=figures.INK,
            linewidth=0.8,
        )
        ax.set(xlabel="Brood year", ylabel="Marine survival")
        figures.percent(ax.yaxis)
    if 1 < single["site"].nunique() <= len(figures.SERIES):
        _plot_sites(chapter, single, name)


def _plot_sites(chapter: Chapter, broods: pd.DataFrame, name: str) -> None:
    chapter.say("@fig:sites compares the sites.")
    with chapter.figure(
        "sites",
        "Marine survival of tagged {name} by site and brood year.",
        alt="A line of marine survival by brood year for each of {sites}.",
        name=name,
        sites=list(broods["site"].unique()),
    ) as ax:
        for position, (site, rows) in enumerate(broods.groupby("site", sort=False)):
            style = figures.series(position)
            survival = pd.Series(figures.values(rows["marine_survival"]), rows["brood_year"])
            survival = survival.reindex(range(survival.index.min(), survival.index.max() + 1))
            ax.plot(survival, label=site, marker=style.marker, **style.lines)
        ax.set(xlabel="Brood year", ylabel="Marine survival", ylim=(0, None))
        figures.percent(ax.yaxis)
        figures.legend(ax, columns=3)


def write_tags_read(chapter: Chapter, codes: pd.DataFrame) -> None:
    """The tags of any origin that were read in samples of local fisheries."""
    if codes.empty:
        return
    count = codes["count"].sum()
    chapter.say(
        "Samples of fisheries near {sites} yielded {count} {tags} of all origins (@tbl:codes).",
        sites=list(codes["site"].unique()),
        count=count,
        tags=plural(count, "coded-wire tag"),
    )
    chapter.table(
        "codes",
        codes,
        "Coded-wire tags recovered from {name} in local fisheries, {season}.",
        ["site", "sample", "tag_code", "origin", ("age_class", "Age class"), ("count", "Tags")],
        name=species_name(chapter.settings.species),
        season=chapter.season,
    )
