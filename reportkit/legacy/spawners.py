"""What the carcass, live count and redd notebooks of 0.2.0 call, over today's steps."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import pandas as pd

from reportkit.chapter.chapter import Chapter, Words
from reportkit.chapter.panels import panels as site_panels
from reportkit.chapter.sentences import Phrase, phrase
from reportkit.chapter.wording import join, plural
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.formula import Formula
from reportkit.estimators.spawners import area_under_curve
from reportkit.subjects.common import counts
from reportkit.subjects.spawners import coverage, live
from reportkit.subjects.spawners.populations import Population

GROSS_PER_NET = Formula("g_i = ln(phi_i)/(phi_i - 1)", phi_i="survival over the interval")
Totals = Mapping[Population, Estimate]


def _by_species(totals: Totals) -> dict[str, list[tuple[str, Estimate]]]:
    found: dict[str, list[tuple[str, Estimate]]] = {}
    for run, total in totals.items():
        if total.value is not None:
            found.setdefault(run.fish, []).append((run.site, total))
    return found


def escapements(source: str, totals: Totals, season: int, *dates: pd.Series) -> Phrase:
    """`source` follows "From". The year is given when the surveys were not in the season's."""
    years = sorted({str(day.year) for each in dates for day in each.dropna().unique()})
    when = phrase(" in {years}", years=years) if years and str(season) not in years else ""
    sentences = [
        phrase(
            "From {source}{when}, {fish} escapement was {sites}.",
            source=source,
            when=when,
            fish=fish,
            sites=[phrase("{n:full} at {site}", n=n, site=site) for site, n in sites],
        )
        for fish, sites in _by_species(totals).items()
    ]
    sentences += [
        phrase(
            "There is no estimate{by} of {run.fish} at {run.site}, because {total.reason}.",
            by="" if sentences else f" from {source}",
            run=run,
            total=total,
        )
        for run, total in totals.items()
        if total.value is None
    ]
    parts = {f"s{position}": sentence for position, sentence in enumerate(sentences)}
    return phrase(" ".join(f"{{{name}}}" for name in parts), **parts)


def redds_found(totals: Totals) -> list[Phrase]:
    """ "9 coho redds at Mill" and "4 at Stavis", to be joined in a sentence."""
    return [
        phrase(
            "{n} at {site}" if position else "{n} {fish} {redds} at {site}",
            n=n,
            fish=fish,
            redds=plural(n.value or 0, "redd"),
            site=site,
        )
        for fish, sites in _by_species(totals).items()
        for position, (site, n) in enumerate(sites)
    ]


def panels(
    chapter: Chapter,
    name: str,
    items: Sequence[Any],
    caption: str,
    alt: Mapping[Any, Words],
    height: float = 1.9,
) -> Iterator[tuple[Any, Any]]:
    table, shown = pd.DataFrame({"site": list(items)}), [alt[item] for item in items]
    drawn = site_panels(chapter, name, table, caption, "Shows {shown}.", height=height, shown=shown)
    return ((ax, rows["site"].iloc[0]) for ax, rows in drawn)


def weekly(ax: Any, redds: pd.DataFrame) -> None:
    from reportkit.subjects.spawners.write.plots import new_redds

    totals = redds.groupby("week")["count"].sum()
    new_redds(ax, [w.start for w in totals.index], [w.end for w in totals.index], list(totals))


def stream(chapter: Chapter, population: Population, rows: pd.DataFrame) -> live.Stream:
    expanded = rows["count"] / live.survey_efficiency(rows, chapter.settings.observer_efficiency)
    return live.stream(chapter, population, rows.assign(count=expanded, live=expanded))


def fish_days(days: Sequence[float], counts: Sequence[float]) -> Estimate:
    ends = join(area_under_curve.open_ends(counts))
    caution = ends and f"Surveys missed part of the run, so the estimate may be low: {ends}."
    return area_under_curve.fish_days(days, counts).with_caution(caution)


def counted(rows: pd.DataFrame, column: str, _words: str) -> Estimate:
    if rows.empty:
        return Estimate.not_estimable("no survey counted them")
    return counts.counted(rows, column, exact=False)


def reach_lengths(
    population: Population, redds: pd.DataFrame, reaches: pd.DataFrame
) -> tuple[dict[str, float], float | None]:
    return coverage.reach_lengths(population, redds["reach"].unique(), reaches)
