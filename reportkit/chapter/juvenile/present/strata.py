"""Catch and abundance, by stratum and for the season."""

import math
from itertools import pairwise
from typing import Any

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.juvenile import record
from reportkit.chapter.juvenile.present.efficiency import (
    efficiency_figure,
    efficiency_sentence,
    record_efficiency,
)
from reportkit.chapter.juvenile.present.phrases import date_range, efficiency_format, run_on
from reportkit.chapter.juvenile.present.summary import total_sentence
from reportkit.chapter.juvenile.present.traps import trials
from reportkit.chapter.juvenile.season import DAY, Season
from reportkit.chapter.results import Result
from reportkit.chapter.sentences import Phrase, phrase
from reportkit.chapter.wording import capitalized, plural
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.missed_catch import all_missed, total_catch
from reportkit.estimators.stratum import season_abundance

_NEGLIGIBLE = 0.01


def abundance(chapter: Chapter, season: Season) -> None:
    efficiencies = [
        record_efficiency(chapter, season, position) for position in range(len(season.strata))
    ]
    sums, drawn = _season_sums(chapter, season), len(season.efficiencies) > 2
    words = {"site": season.site, "fish": record.fish_name(season), "year": chapter.season, **sums}
    words["table"] = chapter.ref("tbl", f"strata{season.suffix}")
    chapter.say(
        _catch_sentence(sums["missed"])
        + " ({table}).{aside} {efficiency}{unused}{trials}"
        + " {figure} shows how efficiency changed through the season." * drawn,
        figure=chapter.ref("fig", f"efficiency{season.suffix}"),
        aside=_set_aside(season),
        unused=phrase(
            " The estimate leaves out {n} {trials} released outside the trapping season."
            * bool(season.unused_trials),
            trials=plural(season.unused_trials, "trial"),
            n=season.unused_trials,
        ),
        efficiency=efficiency_sentence(season, efficiencies, sums),
        trials=trials(chapter, season),
        **words,
    )
    chapter.say(
        "{model}{headline}{outside}{gaps}",
        gaps=_gaps_sentence(season),
        model="" if record.is_main(chapter) else "This section gives the stratified estimate. ",
        headline=total_sentence(chapter, season, season.total),
        outside=_outside_sentence(season, sums["trapped"]),
    )
    _strata_table(chapter, season, efficiencies, sums)
    if drawn:
        efficiency_figure(chapter, season, efficiencies)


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
            "The {site} trap caught {catch} {fish}, and would have caught an estimated {missed} "
            "more had it fished fully throughout"
        )
    # A variance without a missed catch shows that the two were entered as one number.
    if missed.variance:
        return "The catch at the {site} trap, actual plus missed, was {catch} {fish}"
    return "The {site} trap caught {catch} {fish}"


def _set_aside(season: Season) -> Phrase:
    parts = [phrase("{n:,.0f} {why}", n=n, why=why) for why, n in season.set_aside.items()]
    return phrase(" Not counted in this are {parts}." * bool(parts), parts=parts)


def _outside_sentence(season: Season, trapped: Estimate) -> Phrase:
    if season.total.value is None:
        return phrase("")
    if not season.outside:
        return phrase(" Nothing is added for migration before or after trapping.")
    how = {"carried": "as supplied", "linear taper": "by linear taper"}
    parts = [
        phrase(
            "{n} {period} it ({how})", n=n, period=period, how=how.get(n.method, "by timing curve")
        )
        for period, n in season.outside.items()
    ]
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


def _strata_table(
    chapter: Chapter, season: Season, efficiencies: list[Estimate], sums: Any
) -> None:
    # Sources are named in the note, where a long one has room.
    sources = list(dict.fromkeys(filter(None, (s.efficiency.borrowed for s in season.strata))))
    letters = {source: _letter(position) for position, source in enumerate(sources)}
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
    adjusted = {
        name: season.from_records and bool((season.trials[name] != 1).any())
        for name in ("effort", "scale")
    }
    if len(rows) > 1:
        used = {n: sum(getattr(e, n) for e in season.efficiencies) for n in ("marks", "recaptures")}
        rows.append(
            {
                **sums,
                **(used if any(adjusted.values()) else {}),
                "name": "Total",
                "migrants": season.total,
            }
        )
    whole = all(stratum.efficiency.recaptures % 1 == 0 for stratum in season.strata)
    notes = [
        phrase("{a} Trials borrowed from {s}. ", a=letters[s], s=s.rstrip(".")) for s in sources
    ]
    notes.append(
        phrase(
            "Shared trials count once in the total. "
            * (len(season.efficiencies) < len(season.strata))
            + "Marks are multiplied by the effort during their trial. " * adjusted["effort"]
            + "Recaptures are multiplied by their scale, taken as exact." * adjusted["scale"]
        )
    )
    weekly = season.strata[0].label.startswith("week ")
    chapter.table(
        f"strata{season.suffix}",
        rows,
        "Catch, efficiency trials and estimated {fish} migrants at {site}, by {unit}.",
        [
            ("name", "Week" if weekly else "Stratum"),
            ("dates", "Dates"),
            ("catch", "Catch", ",.0f"),
            ("missed", "Missed", ",.0f"),
            ("missed", "SE", "se ,.0f"),
            ("marks", "Marks", ",.0f"),
            ("recaptures", "Recap.", ",.0f" if whole else ",.1f"),
            ("efficiency", "Effic.", efficiency_format(e.value for e in efficiencies)),
            ("migrants", "Migrants"),
            ("migrants", "SE", "se"),
            ("migrants", "CV", "cv"),
        ],
        total=len(rows) > 1,
        note=run_on([phrase("Recap., recaptures; Effic., efficiency. "), *notes]),
        fish=record.fish_name(season),
        site=season.site,
        unit="week" if weekly else "stratum",
    )


def _letter(position: int) -> str:
    return f"({chr(ord('a') + position % 26) * (position // 26 + 1)})"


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
