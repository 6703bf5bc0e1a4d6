"""How the traps fished, and the efficiency trials."""

from typing import Any

import numpy as np
import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.sentences import Phrase, phrase
from reportkit.chapter.wording import plural
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.formula import Formula
from reportkit.subjects.trap import record
from reportkit.subjects.trap.present.phrases import efficiency_format
from reportkit.subjects.trap.season import Season

SHARE_FISHED = Formula("s = h/H", s="the share fished", h="hours fished", H="hours in the season")
MEAN_OUTAGE = Formula("t = (H-h)/k", h="hours fished", H="hours in the season", k="outages")


def operation(chapter: Chapter, seasons: list[Season], elsewhere: str) -> None:
    """Where another chapter describes the traps, only this species' missed catch is added."""
    traps = [trap for season in seasons for trap in _traps(chapter, season)]
    if traps and not elsewhere:
        _hours(chapter, traps)
    elif not any(season.outages for season in seasons):
        chapter.leave_out("there is no trap_checks or trap_operation table", quiet=bool(elsewhere))
    longest = [_outages(chapter, season) for season in seasons if season.outages]
    chapter.say("The longest outage lasted {longest}." * bool(longest), longest=longest)


def _hours(chapter: Chapter, traps: list[dict[str, Any]]) -> None:
    by_share = sorted(traps, key=lambda trap: trap["share"].value or 0)
    outages, reduced = (np.nansum([trap[n] for trap in traps]) for n in ("outages", "reduced"))
    least, most = by_share[0]["share"], by_share[-1]["share"]
    start, end = min(trap["start"] for trap in traps), max(trap["end"] for trap in traps)
    chapter.say(
        (
            "The {site} trap operated from {start:date} to {end:date} and fished {most} of the time"
            if len(traps) == 1
            else "The {count} traps operated between {start:date} and {end:date}, and fished "
            + "from {least} to " * (least.value != most.value)
            + "{most} of their seasons"
        )
        + ", with {outages:,.0f} {word}" * bool(outages)
        + " (@tbl:operation)."
        + " Effort was reduced for {reduced:,.0f} hours." * bool(reduced),
        site=traps[0]["site"],
        count=len(traps),
        start=start,
        end=end,
        least=least,
        most=most,
        outages=outages,
        word=plural(outages, "outage"),
        reduced=reduced,
    )
    dates = "day" if start.year == end.year else "date"
    chapter.table(
        "operation",
        traps,
        "Trap operation.",
        [
            ("site", "Site"),
            *([("trap", "Trap")] if any(trap["trap"] for trap in traps) else []),
            ("start", "Start", dates),
            ("end", "End", dates),
            ("fished", "Hours fished"),
            ("possible", "Hours possible", ",.1f"),
            ("share", "Fished"),
            ("outages", "Outages", ",.0f"),
            ("mean", "Mean outage (h)"),
            *([("sd", "SD (h)", ",.1f")] if any(trap["sd"] > 0 for trap in traps) else []),
        ],
    )


def _traps(chapter: Chapter, season: Season) -> list[dict[str, Any]]:
    traps = []
    if season.from_records:
        for name, periods in season.periods.groupby("trap"):
            checks = season.checks[season.checks["trap"] == name]
            lost = pd.Series([o.hours for o in season.outages if o.trap == name], dtype=float)
            fished = periods["hours"].sum()
            traps.append(
                {"trap": name, "start": checks["start"].min(), "end": checks["end"].max()}
                | {"fished": fished, "possible": fished + lost.sum(), "outages": len(lost)}
                | {"sd": lost.std(), "reduced": periods["hours"][periods["effort"] < 1].sum()}
                | {"rows": checks}
            )
    else:
        rows = chapter.read("trap_operation", site=season.site, optional=True)
        for row in rows.itertuples():
            span = max((row.end - row.start) / pd.Timedelta(hours=1), row.hours_fished)
            possible = span if np.isnan(row.hours_possible) else row.hours_possible
            traps.append(
                {"trap": "", "start": row.start, "end": row.end, "fished": row.hours_fished}
                | {"possible": possible, "outages": row.outages, "sd": np.nan, "reduced": 0}
                | {"rows": rows}
            )
    return [trap | {"site": season.site} | _record_hours(chapter, season, trap) for trap in traps]


def _record_hours(chapter: Chapter, season: Season, trap: dict[str, Any]) -> dict[str, Any]:
    numbers = {"h": trap["fished"], "H": trap["possible"], "k": trap["outages"]}
    about = {"group": f"trap {trap['trap']}" if trap["trap"] else "total", "rows": trap["rows"]}

    def fact(value: Any, quantity: str, **details: str) -> Estimate:
        label = quantity.replace("_", " ")
        return record.fact(chapter, season, value, quantity, label, **about, **details)

    hours = {"unit": "hours", "format": ",.1f"}
    mean = Estimate.of(MEAN_OUTAGE(**numbers))
    return {
        "fished": fact(trap["fished"], "hours_fished", **hours),
        "share": fact(Estimate.of(SHARE_FISHED(**numbers)), "share_fished", unit="proportion"),
        "mean": fact(mean, "mean_outage", **hours) if trap["outages"] > 0 else None,
    }


def _outages(chapter: Chapter, season: Season) -> Phrase:
    """A table of the outages. Gives words for the longest."""
    limit = chapter.settings.long_outage_hours
    flagged = any(outage.hours > limit for outage in season.outages)
    table = chapter.table(
        f"outages{season.suffix}",
        [
            vars(outage)
            | {"missed": (outage.rate.value or 0) * outage.hours}
            | {"se": (outage.rate.se or 0) * outage.hours}
            | {"long": "long" if outage.hours > limit else ""}
            for outage in season.outages
        ],
        "Outages at {site}, and the catch of {fish} estimated for each.",
        [
            *([("trap", "Trap")] if any(outage.trap for outage in season.outages) else []),
            ("start", "From", "time"),
            ("end", "To", "time"),
            ("hours", "Hours", ",.1f"),
            ("rate", "Catch per hour", ",.2f"),
            ("missed", "Missed catch", ",.1f"),
            ("se", "SE", ",.1f"),
            *([("long", "Flag")] if flagged else []),
        ],
        note="An outage is long if it lasts over {limit} hours." * flagged,
        appendix=True,
        site=season.site,
        fish=record.fish_name(season),
        limit=limit,
    )
    longest = max(season.outages, key=lambda outage: outage.hours)
    return phrase(
        "{hours:,.1f} hours from {start:day}" + " at {site}" * bool(season.suffix) + " ({table})",
        **vars(longest),
        site=season.site,
        table=table,
    )


def trials(chapter: Chapter, season: Season) -> Phrase:
    """A table of the trials, with each G-test. Gives a sentence that refers to it."""
    if not season.releases:
        return phrase("")
    tests = {test.trial: test for test in season.pooling.tests} if season.pooling else {}
    rows = []
    for position, release in enumerate(season.releases):
        made = release.rows[0]
        row = {
            "released": made["recorded"].min(),
            "marks": made["marks"].sum(),
            "recaptures": made["recaptures"].sum(),
            "effort": release.marks / made["marks"].sum(),
            "efficiency": release.recaptures / release.marks,
            "out": "yes" if made["trap_out"].any() else "",
        }
        if test := tests.get(position):
            row |= {"pool": test.pool_recaptures / test.pool_marks, "g": test.g}
            row["p"] = "<0.001" if test.p < 0.001 else test.p
            row["outcome"] = "new stratum" if test.differs else "pooled"
        rows.append(row)
    share, out = efficiency_format(r["efficiency"] for r in rows), any(r["out"] for r in rows)
    tested = [("pool", "Pool so far", share), ("g", "G", ".2f"), ("p", "P", ".3f"), ("outcome",)]
    table = chapter.table(
        f"trials{season.suffix}",
        rows,
        "Efficiency trials used for {fish} at {site}" + ", with each G-test" * bool(tests) + ".",
        [
            ("released", "Released", "date"),
            ("marks", "Marks"),
            ("recaptures", "Recaptures"),
            *([("effort", "Effort", ".2f")] if any(row["effort"] < 1 for row in rows) else []),
            *([("out", "Trap out")] if out else []),
            ("efficiency", "Efficiency", share),
            *(tested if tests else []),
        ],
        note="Groups released at the same time are one trial. "
        * any(len(release.trials) > 1 for release in season.releases)
        + "Efficiency is that of a trap at full effort. " * any(r["effort"] < 1 for r in rows)
        + "Trap out: a trap fished under half of the next 24 hours. " * out
        + "A trial opens a new stratum where P is below {alpha:.3g}." * bool(tests),
        appendix=True,
        fish=record.fish_name(season),
        site=season.site,
        alpha=season.pooling and season.pooling.alpha,
    )
    return phrase(" The trials are listed in {table}.", table=table)
