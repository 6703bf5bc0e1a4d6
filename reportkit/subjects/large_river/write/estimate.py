"""The mark-recapture estimate, the releases behind it, and how it moves with its assumptions."""

from typing import Any

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.sentences import phrase
from reportkit.chapter.wording import join, plural
from reportkit.subjects.common.plots import height_for, intervals
from reportkit.subjects.large_river.catch import classified
from reportkit.subjects.large_river.marks import MARK_NAMES, by_release
from reportkit.subjects.trap.catch.fish_class import FishClass, wanted_classes
from reportkit.subjects.trap.catch.write import write_catch_classes

_MARKED = {"clip": "adipose-clipped", "tag": "coded-wire tagged", "other": "otherwise marked"}


def fish_name(chapter: Chapter) -> str:
    return FishClass(chapter.settings.species, wanted_classes(chapter.settings)).name


def write_estimate(chapter: Chapter, seasons: pd.DataFrame, part_time: pd.DataFrame) -> None:
    """The chapter's title and opening finding."""
    now, name = seasons.iloc[-1], fish_name(chapter)
    chapter.set_title(f"Production of {name}")
    words = {**now, "name": name}
    if now.total.value is None:
        chapter.lead("Production of {name} was not estimable, because {total.reason}.", **words)
    elif now.wild.value is None:
        chapter.lead(
            "An estimated {total:full} hatchery and wild {name} passed the {site} trap in {year}. "
            "Wild production was not estimable, because {wild.reason}.",
            **words,
        )
    else:
        wider = phrase("")
        for wild in part_time["wild"]:
            template = " Allowing for part-time fishing, the 95% CI of wild fish was {wild:ci}."
            wider = phrase(template, wild=wild)
        chapter.lead(
            "An estimated {wild:full} wild {name} passed the {site} trap in {year}. With the "
            "{hatchery} hatchery fish released, the total was {total:full}.{wider}",
            wider=wider,
            **words,
        )


def write_releases(chapter: Chapter, seasons: pd.DataFrame, releases: pd.DataFrame) -> None:
    """The releases, the catch and the recaptures, with a table of the releases."""
    now, marked = seasons.iloc[-1], releases[releases["marks"] > 0]
    looked_for = list(_MARKED) if chapter.settings.marks == "any" else [chapter.settings.marks]
    kinds = [_MARKED[kind] for kind in looked_for if marked["mark"].str.contains(kind).any()]
    first, last = releases["date"].min(), releases["date"].max()
    when = "on {first:day}" if first == last else "from {first:day} to {last:day}"
    if now.marks.value == now.hatchery.value:
        marks = "All were {kinds}."
    elif now.marks.value < marked["marks"].sum():
        marks = "After bad clips were deducted, {marks} were recognizable as {kinds}."
    else:
        marks = "Of these, {marks} were {kinds}."
    words: dict[str, Any] = {**now, "name": fish_name(chapter), "kinds": join(kinds, "or")}
    caught = "The trap caught none."
    if now.catch.value:
        caught = (
            "The trap caught {catch} {name}, of which {recaptures} ({marked_share}) {were} marked, "
            "for a recapture rate of {recapture_rate}."
        )
    chapter.say(
        "Hatcheries released {hatchery} {name} above the trap {when} (@tbl:releases). {marked} "
        "{caught}{timing}",
        when=phrase(when, first=first, last=last),
        marked=phrase(marks, **words),
        caught=phrase(caught, were=plural(now.recaptures.value, "was", "were"), **words),
        timing=_recapture_dates(now, marked),
        **words,
    )
    groups = by_release(releases)
    used = [(mark, heading, ",.0f") for mark, heading in MARK_NAMES.items() if mark in groups]
    totals = {"date": "Total", **releases.groupby("mark")["released"].sum(), "all": now.hatchery}
    chapter.table(
        "releases",
        [*groups.to_dict("records"), totals],
        "Hatchery releases of {name} above the {site} trap in {year}.",
        [
            ("date", "Date", "day"),
            *([("location", "Location")] if releases["location"].any() else []),
            *used,
            *([("all", "Total", ",.0f")] if len(used) > 1 else []),
        ],
        total=True,
        name=words["name"],
        site=now.site,
        year=now.year,
    )


def _recapture_dates(now: pd.Series, marked: pd.DataFrame) -> Any:
    if "first_to_first" not in now:
        return ""
    several = marked["date"].nunique() > 1
    return phrase(
        " Marked fish were caught from {first_recapture:day}, {soonest} the {first}release, to "
        "{last_recapture:day}, {latest} {last}.",
        soonest=_days_after(now.first_to_first),
        latest=_days_after(now.last_to_last),
        first="first " if several else "",
        last="the last" if several else "it",
        **now,
    )


def _days_after(days: Any) -> Any:
    if not days.value:
        return "the day of"
    return phrase("{days} {word} after", days=days, word=plural(days.value, "day"))


def write_catch(chapter: Chapter, catch: pd.DataFrame) -> None:
    """The fish that were excluded from the catch, or were not checked for marks."""
    if not len(catch):
        return
    write_catch_classes(chapter, *classified(chapter, chapter.settings, catch["site"].iloc[0]))
    unchecked, blank = catch[catch["unchecked"]], catch[~catch["checked"] & (catch["count"] > 0)]
    if len(unchecked):
        chapter.say(
            "Of {fish:,.0f} fish not checked for marks, an estimated {marked:,.0f} were marked, "
            "based on fish checked at or near the same time.",
            fish=unchecked["count"].sum(),
            marked=unchecked["count"][unchecked["marked"]].sum(),
        )
    elif len(blank):
        marked = blank["marked"].any()
        template = "Fish with no mark recorded were taken to be {which}."
        chapter.say(template, which="marked" if marked else "unmarked")


def write_sensitivity(chapter: Chapter, clips: pd.DataFrame, deaths: pd.DataFrame) -> None:
    """What bad clips and mortality above the trap would do to the estimate of wild fish."""
    if len(clips):
        corrected = chapter.settings.correct_bad_clips
        other = clips.iloc[0 if corrected else 1]
        if other.wild.value is not None:
            chapter.say(
                "At a bad-clip rate of {share:.1%}, {bad_clip_only} hatchery fish would have "
                "appeared unmarked. {case} them {verb} wild production {to} {wild:full}.",
                **{**other, "case": "Ignoring" if corrected else "Allowing for"},
                share=chapter.settings.bad_clips,
                verb="left"
                if not other.bad_clip_only.value
                else "raised"
                if corrected
                else "reduced",
                to="to" if other.bad_clip_only.value else "at",
            )
    if len(deaths):
        chapter.say(
            "Had {mortality:.0%} of the hatchery fish died above the trap, the estimates would be "
            "{bias:.0%} too high and wild production would have been {wild} (@tbl:deaths).",
            **deaths.iloc[-1],
        )
        chapter.table(
            "deaths",
            deaths,
            "Production of {name} at assumed levels of hatchery fish mortality above the trap.",
            [
                ("mortality", "Mortality", ".1%" if (deaths.mortality * 100 % 1).any() else ".0%"),
                ("bias", "Bias of the estimate", ".1%"),
                ("total", "All fish"),
                ("wild", "Wild fish"),
            ],
            name=fish_name(chapter),
        )


def plot_alternatives(
    chapter: Chapter,
    seasons: pd.DataFrame,
    part_time: pd.DataFrame,
    clips: pd.DataFrame,
    deaths: pd.DataFrame,
    totals: pd.DataFrame,
) -> None:
    """This season's wild production by each method and under each assumption."""
    now = seasons.iloc[-1]
    cases = {"Mark-recapture (adopted)": now.wild}
    if len(part_time):
        cases["Allowing for part-time fishing"] = part_time["wild"].iloc[0]
    other = clips.head(1) if chapter.settings.correct_bad_clips else clips.tail(1)
    cases |= {f"{row.case.capitalize()} bad clips": row.wild for row in other.itertuples()}
    for row in pd.concat([deaths.head(1), deaths.tail(1)]).itertuples():
        cases[f"Hatchery mortality of {100 * row.mortality:g}%"] = row.wild
    for row in totals[totals["year"] == chapter.season].itertuples():
        cases[f"Catch rates, {row.method.upper()}, scaled"] = row.wild
    cases = {name: wild for name, wild in cases.items() if wild.value is not None}
    if now.wild.value is None or len(cases) < 2:
        return
    ranked = sorted(cases.values(), key=lambda wild: wild.value)
    words = {"name": fish_name(chapter), "least": ranked[0], "most": ranked[-1], "year": now.year}
    chapter.say(
        "Across methods and assumptions, wild {name} numbered from {least} to {most} "
        "(@fig:alternatives).",
        **words,
    )
    with chapter.figure(
        "alternatives",
        "Production of wild {name} in {year} by each method and assumption. Bars are 95% CIs.",
        "Estimates of wild {name} range from {least} to {most}.",
        height=height_for(len(cases)),
        **words,
    ) as ax:
        ax.axvline(now.wild.value, color="#6b6b6b", linewidth=0.6, linestyle=":")
        intervals(ax, cases, "Wild fish")
        ax.locator_params("x", nbins=5)


def write_seasons(chapter: Chapter, seasons: pd.DataFrame) -> None:
    """A table of every season's marks, catch and estimates, if there is more than one."""
    if len(seasons) < 2:
        return
    words = {"name": fish_name(chapter), "first": seasons["year"].min(), "last": chapter.season}
    chapter.say("@tbl:seasons gives the releases and catches of {name} since {first}.", **words)
    chapter.table(
        "seasons",
        seasons,
        "Releases, catch and total abundance of {name}, {first} to {last}.",
        [
            ("year", "Year"),
            ("hatchery", "Hatchery release", ",.0f"),
            ("marks", "Marked", ",.0f"),
            ("catch", "Catch", ",.0f"),
            ("recaptures", "Recaptures", ",.0f"),
            ("total", "All fish"),
            ("total", "95% CI", "ci"),
        ],
        **words,
    )
