"""Trap efficiency by stratum."""

from typing import Any

import pandas as pd

from reportkit.chapter import figures
from reportkit.chapter.chapter import Chapter
from reportkit.chapter.printing import DAY_OF_YEAR
from reportkit.chapter.sentences import Phrase, phrase
from reportkit.chapter.wording import plural
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.trap.stratum import trap_efficiency
from reportkit.subjects.trap import record
from reportkit.subjects.trap.present.sites import site_panels
from reportkit.subjects.trap.season import DAY, Season


def record_efficiency(chapter: Chapter, season: Season, position: int) -> Estimate:
    stratum = season.strata[position]
    used = stratum.efficiency
    estimate = trap_efficiency(used.marks, used.recaptures)
    about = {"group": stratum.group, "unit": "proportion", "rows": used.rows}
    for name, day in (("first", stratum.dates.start), ("last", stratum.dates.end)):
        number = (day - pd.Timestamp(chapter.season, 1, 1)).days + 1
        details = {"group": stratum.group, "unit": DAY_OF_YEAR, "rows": stratum.rows[0]}
        record.fact(
            chapter, season, number, f"{name}_day", f"{name} day of {stratum.label}", **details
        )
    label = f"trap efficiency, {stratum.label}"
    return record.fact(chapter, season, estimate, "efficiency", label, **about)


def efficiency_sentence(
    season: Season, efficiencies: list[Estimate], sums: Any, *, plotted: bool
) -> Phrase:
    known = sorted((e for e in efficiencies if e.value is not None), key=lambda e: e.value or 0)
    if not known:
        return phrase("No efficiency trial was available.")
    borrowed = [stratum for stratum in season.strata if stratum.efficiency.borrowed]
    sources = list(dict.fromkeys(stratum.efficiency.borrowed for stratum in borrowed))
    if len(borrowed) == len(season.strata) and len(sources) == 1:
        lent = " Efficiency was borrowed from {sources}."
    else:
        lent = " Efficiency was borrowed for {lent} of them." * bool(borrowed)
    reduced = season.from_records and (season.trials["effort"] < 1).any()
    return phrase(
        "Of {marks} marked fish, {recaptures} {were} recaptured. "
        + ("At full effort, trap efficiency " if reduced else "Trap efficiency ")
        + ("was {least}" if known[0].value == known[-1].value else "ranged from {least} to {most}")
        + " over {count} strata" * (len(season.strata) > 1)
        + (" (@fig:efficiency)." if plotted else ".")
        + lent,
        were=plural(sums["recaptures"].value, "was", "were"),
        least=known[0],
        most=known[-1],
        count=len(season.strata),
        lent=len(borrowed),
        sources=sources,
        **sums,
    )


def efficiency_figure(chapter: Chapter, by_site: dict[Season, list[Estimate]]) -> None:
    known = [e for own in by_site.values() for e in own if e.value is not None]
    with site_panels(
        chapter,
        "efficiency",
        list(by_site),
        "Trap efficiency for {fish} at {site} in each stratum, with 95% confidence intervals.",
        alt="Efficiency through the season, between {least} and {most} in {count} strata.",
        height=2.4,
        least=min(known, key=lambda e: e.value or 0),
        most=max(known, key=lambda e: e.value or 0),
        count=len(known),
    ) as panels:
        for season, (ax,) in panels.items():
            _draw(ax, season, by_site[season])
        if any(s.releases or any(one.efficiency.borrowed for one in s.strata) for s in by_site):
            figures.legend(*(ax for (ax,) in panels.values()))


def _draw(ax: Any, season: Season, efficiencies: list[Estimate]) -> None:
    for label, lent, line in (("Stratum", False, "-"), ("Stratum with borrowed trials", True, ":")):
        drawn = [
            (stratum.dates.start, stratum.dates.end + DAY, e)
            for stratum, e in zip(season.strata, efficiencies, strict=True)
            if bool(stratum.efficiency.borrowed) == lent and e.value is not None
        ]
        if drawn:
            starts, ends, estimates = zip(*drawn, strict=True)
            colour, values = figures.SERIES[0].colour, figures.values(estimates)
            ax.hlines(values, starts, ends, colour, line, label=label)
            middles = [start + (end - start) / 2 for start, end, _ in drawn]
            ax.errorbar(
                middles, values, figures.error_bars(estimates), fmt="none", lw=0.7, c=colour
            )
    if season.releases:
        ax.plot(
            [release.rows[0]["released"].min() for release in season.releases],
            [release.recaptures / release.marks for release in season.releases],
            **figures.SERIES[1].points,
            markersize=3,
            label="Single trial",
        )
    ax.set(ylabel="Trap efficiency", ylim=(0, None))
    figures.percent(ax.yaxis)
