"""The tables of trials and outages, and the figure of trap efficiency."""

from typing import Any

import pandas as pd

from reportkit.chapter import figures
from reportkit.chapter.chapter import Chapter
from reportkit.chapter.panels import panels
from reportkit.chapter.sentences import Phrase, phrase
from reportkit.subjects.trap.frames import Row, rows_of
from reportkit.subjects.trap.intervals import DAY
from reportkit.subjects.trap.migration import Migration
from reportkit.subjects.trap.write.phrases import known, paragraph, percent_format, site_table

_MOST_OUTAGES = 40


def outage_table(chapter: Chapter, migration: Migration) -> Phrase | None:
    """Gives a sentence that cites it."""
    by_site: dict[str, list[dict[str, Any]]] = {}
    lines: dict[Any, dict[str, Any]] = {}
    for row in rows_of(migration.outages):
        if row.gap not in lines:
            dates = {"start": row.gap.start, "end": row.gap.end}
            lines[row.gap] = vars(row) | dates | {"hours": 0.0, "missed": 0.0, "se": 0.0}
            by_site.setdefault(row.site, []).append(lines[row.gap])
        lines[row.gap]["hours"] += row.hours
        lines[row.gap]["missed"] += getattr(row.missed, "value", row.missed) or 0
        lines[row.gap]["se"] += getattr(row.missed, "se", 0) or 0
    if len(lines) < 2:
        return None
    cut = any(len(rows) > _MOST_OUTAGES for rows in by_site.values())
    for site, rows in by_site.items():
        largest = sorted(rows, key=lambda row: -row["missed"])[:_MOST_OUTAGES]
        by_site[site] = sorted(largest, key=lambda row: row["start"])
    table = site_table(
        chapter,
        migration.records,
        "outages",
        by_site,
        "Outages at {site}, and the catch of {fish} missed in each.",
        [
            ("trap", "Trap"),
            ("start", "From", "time"),
            ("end", "To", "time"),
            ("time_of_day", "Time of day"),
            ("hours", "Hours", ",.1f"),
            ("rate", "Adjacent catch per hour", ",.2f"),
            ("missed", "Missed catch", ",.1f"),
            ("se", "SE", ",.1f"),
        ],
        note="Only a site's {most} largest missed catches are listed." if cut else "",
        appendix=True,
        most=_MOST_OUTAGES,
    )
    return phrase("Outages are listed in {table}.", table=table)


def trial_table(chapter: Chapter, migration: Migration, releases: pd.DataFrame) -> Phrase | None:
    """Gives a sentence that cites it."""
    tested = chapter.settings.strata == "g-test"
    trials = {(row.site, row.key): row for row in rows_of(migration.trials) if row.stretch is None}
    by_site: dict[str, list[dict[str, Any]]] = {}
    for release in rows_of(releases):
        made = [trials[release.site, key] for key in release.trials.trials]
        marks = sum(row.marks for row in made)
        line = {
            "released": made[0].recorded,
            "last": made[-1].recorded if release.combined > 1 else None,
            "marks": marks,
            "recaptures": sum(row.recaptures for row in made),
            "effort": release.marks / marks,
            "efficiency": release.recaptures / release.marks,
            "out": "yes" if any(row.trap_out for row in made) else "",
        }
        if tested and known(release.g):
            line |= {"pool": release.pool_efficiency, "g": release.g.value}
            line["p"] = "<0.001" if release.p < 0.001 else release.p
            line["outcome"] = "differed" if release.opens_stratum else "pooled"
        by_site.setdefault(release.site, []).append(line)
    lines = [line for own in by_site.values() for line in own]
    if len(lines) < 2:
        return None
    share = percent_format(line["efficiency"] for line in lines)
    reduced = any(line["effort"] < 1 for line in lines)
    table = site_table(
        chapter,
        migration.records,
        "trials",
        by_site,
        "Efficiency trials used for {fish} at {site}.",
        [
            ("released", "Released", "date"),
            ("last", "Last combined", "date"),
            ("marks", "Marks"),
            ("recaptures", "Recaptures"),
            *([("effort", "Effort", ".2f")] if reduced else []),
            ("out", "Trap out"),
            ("efficiency", "Efficiency", share),
            ("pool", "Preceding pool", share),
            ("g", "G", ".2f"),
            ("p", "P", ".3f"),
            ("outcome", "Outcome"),
        ],
        note=paragraph(
            "Efficiency is at full effort." if reduced else None,
            "Trap out: the trap fished less than half of the day after the release."
            if any(line["out"] for line in lines)
            else None,
        ),
        appendix=True,
    )
    return phrase("Trials are listed in {table}.", table=table)


def plot_efficiency(
    chapter: Chapter, migration: Migration, releases: pd.DataFrame, draw: bool = True
) -> bool:
    """Whether there is a figure: only of the adopted model, and where efficiency varied."""
    strata = migration.strata[[known(each) for each in migration.strata["efficiency"]]]
    varied = any(
        len({tuple(row.trials.trials) for row in own.strata}) > 2
        for own in migration.sites.values()
    )
    if not (varied and chapter.settings.model == "stratified"):
        return False
    rates = sorted(strata["efficiency"], key=lambda each: each.value)
    drawn = panels(
        chapter,
        "efficiency",
        strata,
        "Trap efficiency for {fish} at {panels} by stratum, with 95% confidence intervals.",
        "Efficiency through the season, between {least} and {most}.",
        columns=1,
        height=1.3,
        fish=migration.records.name,
        least=rates[0],
        most=rates[-1],
    )
    for ax, rows in drawn if draw else ():
        _draw(ax, rows_of(rows), rows_of(releases, rows["site"].iloc[0]))
    return True


def _draw(ax: Any, strata: list[Row], releases: list[Row]) -> None:
    color = figures.SERIES[0].color
    for label, borrowed, line in (("Stratum", False, "-"), ("Surrogate efficiency", True, ":")):
        if rows := [row for row in strata if bool(row.efficiency_from) == borrowed]:
            rates = [row.efficiency for row in rows]
            starts, ends = [row.start for row in rows], [row.end + DAY for row in rows]
            ax.hlines(figures.values(rates), starts, ends, color, line, label=label)
            middles = [row.dates.middle + DAY / 2 for row in rows]
            bars = figures.error_bars(rates)
            ax.errorbar(middles, figures.values(rates), bars, fmt="none", lw=0.7, c=color)
    if releases:
        times, seen = zip(*((r.released, r.recaptures / r.marks) for r in releases), strict=True)
        ax.plot(times, seen, **figures.SERIES[1].points, markersize=3, label="Single trial")
    ax.set(ylabel="Trap efficiency", ylim=(0, None))
    figures.percent(ax.yaxis)
