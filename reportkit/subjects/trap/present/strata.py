"""Catch and abundance, by stratum and for the season."""

import math
from itertools import pairwise
from typing import Any

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.results import Result
from reportkit.chapter.sentences import Phrase, phrase
from reportkit.chapter.wording import capitalized, plural
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.trap.missed_catch import all_missed, total_catch
from reportkit.estimators.trap.stratum import season_abundance
from reportkit.subjects.trap import record
from reportkit.subjects.trap.present.efficiency import (
    efficiency_figure,
    efficiency_sentence,
    record_efficiency,
)
from reportkit.subjects.trap.present.phrases import date_range, efficiency_format, run_on
from reportkit.subjects.trap.present.sites import site_table
from reportkit.subjects.trap.present.summary import total_sentence
from reportkit.subjects.trap.present.traps import trials
from reportkit.subjects.trap.season import DAY, Season

_NEGLIGIBLE = 0.01


def abundance(chapter: Chapter, widened: dict[Season, Estimate]) -> None:
    """`widened` holds each site's total with the covariance of its strata."""
    efficiencies, rows = {}, {}
    letters = _letters(list(widened))
    varied = any(len(season.efficiencies) > 2 for season in widened)
    for season, total in widened.items():
        own = [record_efficiency(chapter, season, at) for at in range(len(season.strata))]
        sums = _season_sums(chapter, season)
        _describe(chapter, season, own, sums, plotted=varied and bool(season.efficiencies))
        covariance(chapter, season, {"total": total})
        efficiencies[season], rows[season] = own, _strata_rows(season, own, sums, letters)
    _strata_table(chapter, rows, letters)
    if varied:
        efficiency_figure(chapter, {s: own for s, own in efficiencies.items() if s.efficiencies})


def _describe(
    chapter: Chapter, season: Season, efficiencies: list[Estimate], sums: Any, *, plotted: bool
) -> None:
    words = {"site": season.site, "fish": record.fish_name(season), "year": chapter.season, **sums}
    chapter.say(
        "{model}{headline}{outside}{gaps} "
        + _catch_sentence(sums["missed"])
        + " (@tbl:strata).{aside} {efficiency}{unused}{trials}",
        aside=_set_aside(season),
        unused=phrase(
            " The estimate leaves out {n} {trials} released outside the trapping season."
            * bool(season.unused_trials),
            trials=plural(season.unused_trials, "trial"),
            n=season.unused_trials,
        ),
        efficiency=efficiency_sentence(season, efficiencies, sums, plotted=plotted),
        trials=trials(chapter, season),
        gaps=_gaps_sentence(season),
        model="" if record.is_main(chapter) else "This section gives the stratified estimate. ",
        headline=total_sentence(chapter, season, season.total),
        outside=_outside_sentence(season, sums["trapped"]),
        **words,
    )


def _season_sums(chapter: Chapter, season: Season) -> dict[str, Any]:
    fish, used = record.fish_name(season), season.efficiencies
    own_rows = [stratum.rows[0] for stratum in season.strata]
    catch = sum(stratum.catch for stratum in season.strata)
    missed = all_missed([stratum.missed for stratum in season.strata])

    def fact(value: Any, quantity: str, label: str, rows: Any = None, **details: Any) -> Result:
        rows = [*own_rows, *([season.fish] * season.from_records)] if rows is None else rows
        return record.fact(
            chapter, season, value, quantity, f"{fish} {label}", rows=rows, **details
        )

    trial_rows = [each.rows for each in used]
    marks, recaptures = (sum(getattr(each, n) for each in used) for n in ("marks", "recaptures"))
    if season.from_records:  # as counted, before any allowance for effort or scaling
        counted = season.trials.drop_duplicates("key")
        marks, recaptures = counted["marks"].sum(), counted["recaptures"].sum()
    sums = {
        "catch": fact(Estimate(catch, method="count"), "catch", "caught"),
        "missed": fact(missed, "missed_catch", "missed catch"),
        "total_catch": fact(total_catch(catch, missed), "total_catch", "total catch"),
        "marks": fact(Estimate(marks, method="count"), "marks", "marks used", trial_rows),
        "recaptures": fact(
            Estimate(recaptures, method="count"), "recaptures", "recaptures used", trial_rows
        ),
        "trapped": season.total,
    }
    if season.outside:
        trapped = season_abundance(season.parts[: len(season.strata)], season.total.method)
        sums["trapped"] = fact(
            trapped, "trapped_abundance", "migrants during trapping", group="in season"
        )
    return sums


def _catch_sentence(missed: Estimate) -> str:
    if missed.value:
        return (
            "The trap caught {catch} {fish}, and would have caught an estimated {missed} "
            "more had it fished fully throughout"
        )
    # A variance without a missed catch shows that the two were entered as one number.
    if missed.variance:
        return "The catch, actual plus missed, was {catch} {fish}"
    return "The trap caught {catch} {fish}"


def _set_aside(season: Season) -> Phrase:
    parts = [phrase("{n:,.0f} {why}", n=n, why=why) for why, n in season.set_aside.items()]
    return phrase(" Not counted in this are {parts}." * bool(parts), parts=parts)


def _outside_sentence(season: Season, trapped: Estimate) -> Phrase:
    if season.total.value is None:
        return phrase("")
    if not season.outside:
        return phrase(" Nothing is added for migration before or after trapping.")
    parts = [phrase("{n} {period} it", n=n, period=period) for period, n in season.outside.items()]
    return phrase(" This is {parts}.", parts=[phrase("{n} during trapping", n=trapped), *parts])


def _gaps_sentence(season: Season) -> Phrase:
    """A row missing from a strata table would otherwise lower the total unnoticed."""
    gaps = [
        date_range(earlier.end + DAY, later.start - DAY)
        for earlier, later in pairwise(season.intervals)
        if later.start > earlier.end + DAY
    ]
    words = " No stratum covers {gaps}, so no migrants are counted for those days."
    return phrase(words * bool(gaps), gaps=gaps)


def _letters(seasons: list[Season]) -> dict[str, str]:
    """A letter for each source of borrowed trials, named in the note where a long one has room."""
    sources = (stratum.efficiency.borrowed for season in seasons for stratum in season.strata)
    return {
        source: f"({chr(ord('a') + at % 26) * (at // 26 + 1)})"
        for at, source in enumerate(dict.fromkeys(filter(None, sources)))
    }


def _is_adjusted(season: Season, by: str) -> bool:
    return season.from_records and bool((season.trials[by] != 1).any())


def _strata_rows(
    season: Season, efficiencies: list[Estimate], sums: Any, letters: dict[str, str]
) -> list[dict[str, Any]]:
    rows: list[dict[str, Any]] = [
        {
            "name": f"{stratum.dates.name} {letters.get(stratum.efficiency.borrowed, '')}".strip(),
            "dates": date_range(stratum.dates.start, stratum.dates.end),
            "catch": stratum.catch,
            "missed": stratum.missed,
            "marks": stratum.efficiency.marks,
            "recaptures": stratum.efficiency.recaptures,
            "efficiency": efficiency if efficiency.value is not None else None,
            "migrants": stratum.abundance,
        }
        for stratum, efficiency in zip(season.strata, efficiencies, strict=True)
    ]
    for period, estimate in season.outside.items():
        row = {"name": capitalized(period), "migrants": estimate}
        rows.insert(0 if period == "before" else len(rows), row)
    if len(rows) > 1:
        total = {**sums, "name": "Total", "migrants": season.total}
        if _is_adjusted(season, "effort") or _is_adjusted(season, "scale"):
            for name in ("marks", "recaptures"):
                total[name] = sum(getattr(each, name) for each in season.efficiencies)
        rows.append(total)
    return rows


def _strata_table(
    chapter: Chapter, rows: dict[Season, list[dict[str, Any]]], letters: dict[str, str]
) -> None:
    strata = [stratum for season in rows for stratum in season.strata]
    notes = [
        phrase("{letter} Efficiency from {source}. ", letter=letter, source=source.rstrip("."))
        for source, letter in letters.items()
    ]
    words = (
        "Shared trials count once in the total. "
        * any(len(season.efficiencies) < len(season.strata) for season in rows)
        + "Marks are multiplied by the effort during their trial. "
        * any(_is_adjusted(season, "effort") for season in rows)
        + "Recaptures are multiplied by their scale, taken as exact. "
        * any(_is_adjusted(season, "scale") for season in rows)
    )
    missed = any(stratum.missed.value for stratum in strata)
    uncertain = any(stratum.missed.variance for stratum in strata)
    if uncertain and not missed:
        words += "The catch includes missed catch, whose error the first SE gives."
    whole = all(stratum.efficiency.recaptures % 1 == 0 for stratum in strata)
    rates = [
        row["efficiency"].value for own in rows.values() for row in own if row.get("efficiency")
    ]
    unit = "week" if all(stratum.label.startswith("week ") for stratum in strata) else "stratum"
    site_table(
        chapter,
        "strata",
        rows,
        "Catch, efficiency trials and estimated {fish} migrants at {site}, by {unit}.",
        [
            ("name", capitalized(unit)),
            ("dates", "Dates"),
            ("catch", "Catch", ",.0f"),
            *([("missed", "Missed", ",.0f")] if missed else []),
            *([("missed", "SE", "se ,.0f")] if uncertain else []),
            ("marks", "Marks", ",.0f"),
            ("recaptures", "Recaptures", ",.0f" if whole else ",.1f"),
            ("efficiency", "Efficiency", efficiency_format(rates)),
            ("migrants", "Migrants"),
            ("migrants", "SE", "se"),
            ("migrants", "CV", "cv"),
        ],
        total=True,
        note=run_on([*notes, phrase(words)]) if notes or words else "",
        unit=unit,
    )


def covariance(chapter: Chapter, season: Season, widened: dict[str, Estimate]) -> None:
    """Say what the variance would be with covariance, where there is any."""
    plain = {"total": season.total, **season.groups}
    changes, largest = [], 0.0
    for group, estimate in widened.items():
        before, fish = plain[group], record.fish_name(season, group)
        if before.variance and estimate.variance and estimate.variance != before.variance:
            label = f"{fish} migrants, with covariance"
            result = record.finding(
                chapter, season, estimate, "abundance_with_covariance", label, group
            )
            largest = max(largest, abs(math.sqrt(estimate.variance / before.variance) - 1))
            changes.append(
                phrase(
                    "for {fish} from {before:se} to {after:se}",
                    fish=fish,
                    before=before,
                    after=result,
                )
            )
    if changes:
        chapter.say(
            "The {whose} at {site} {treat} strata as independent, though some share {what}. "
            + (
                "Adding their covariance takes the standard error {changes}."
                if largest >= _NEGLIGIBLE
                else "Adding their covariance changes the standard error by under {least:.0%}."
            ),
            least=_NEGLIGIBLE,
            site=season.site,
            whose="variance of the total" if "total" in widened else "variances of these groups",
            treat="treats" if "total" in widened else "treat",
            what="trials or an outage" if "total" in widened else "trials or a sample",
            changes=changes,
        )
