"""Catch, efficiency and the stratified estimate, by stratum and for the season."""

from itertools import pairwise
from typing import Any

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.sentences import Phrase, phrase
from reportkit.chapter.wording import capitalized
from reportkit.estimators.estimate import Estimate
from reportkit.subjects.trap.catch.write import write_catch_classes
from reportkit.subjects.trap.frames import Row, rows_of
from reportkit.subjects.trap.intervals import DAY
from reportkit.subjects.trap.migration import Migration, SiteMigration
from reportkit.subjects.trap.reading import TrapRecords
from reportkit.subjects.trap.trials import OTHER_YEARS
from reportkit.subjects.trap.write.phrases import (
    at,
    date_range,
    known,
    paragraph,
    percent_format,
    site_table,
)
from reportkit.subjects.trap.write.trials import outage_table, plot_efficiency, trial_table

_NEGLIGIBLE = 0.05  # a rise in the standard error that is not worth a sentence


def write_abundance(
    chapter: Chapter, migration: Migration, totals: pd.DataFrame, releases: pd.DataFrame
) -> None:
    """The catch, the efficiency trials and the table of strata."""
    records, rows = migration.records, rows_of(totals)
    plotted = plot_efficiency(chapter, migration, releases, draw=False)
    details = [outage_table(chapter, migration), trial_table(chapter, migration, releases)]
    tabled = len(migration.parts) > 1
    chapter.say(
        paragraph(_catch(records, rows, tabled), *(_gaps(records, site) for site in records.sites))
    )
    write_catch_classes(chapter, records.fish, records.catch, records.fish_class)
    chapter.say(
        paragraph(
            *_trials(migration, rows, plotted),
            _outside(migration, "" if chapter.settings.model == "stratified" else "stratified "),
            *(covariance_sentence(records, row) for row in rows),
            *details,
        )
    )
    if tabled:
        _strata_table(chapter, migration, rows)
    plot_efficiency(chapter, migration, releases)


def _catch(records: TrapRecords, totals: list[Row], tabled: bool) -> Phrase:
    missed = [row for row in totals if row.missed.value]
    # A variance without a missed catch shows that the two were entered as one number.
    combined = not missed and any(row.missed.variance for row in totals)
    first = (
        "The catch of {fish}, actual plus missed, was" if combined else "The catch of {fish} was"
    )
    return paragraph(
        phrase(
            first + (" {counts} (@tbl:strata)." if tabled else " {counts}."),
            fish=records.name,
            counts=[phrase("{n}{at}", n=row.catch, at=at(records, row.site)) for row in totals],
        ),
        phrase(
            "Missed catch added an estimated {counts}." if missed else "",
            counts=[
                phrase("{n} fish{at}", n=row.missed, at=at(records, row.site)) for row in missed
            ],
        ),
    )


def _gaps(records: TrapRecords, site: str) -> Phrase:
    """A row missing from a strata table would otherwise lower the total unnoticed."""
    gaps = [
        date_range(earlier.end + DAY, later.start - DAY)
        for earlier, later in pairwise(records.sites[site].weeks)
        if later.start > earlier.end + DAY
    ]
    words = "No stratum{at} covered {gaps}, so the estimate omits those days."
    return phrase(words if gaps else "", gaps=gaps, at=at(records, site))


def _trials(migration: Migration, totals: list[Row], plotted: bool) -> list[Phrase]:
    records = migration.records
    released = [
        phrase(
            "{seen} of {marks} marked fish{at}",
            seen=row.own_recaptures,
            marks=row.own_marks,
            at=at(records, row.site),
        )
        for row in totals
        if row.own_marks.value
    ]
    sentences = [phrase("We recaptured {released}." if released else "", released=released)]
    if surrogates := _surrogates(migration, totals):
        sentences.append(phrase("Efficiency was taken from {sources}.", sources=surrogates))
    rates = [row.efficiency for row in rows_of(migration.strata) if known(row.efficiency)]
    if not rates:
        return [phrase("No efficiency trial was available.")]
    least, most = (pick(rates, key=lambda each: each.value) for pick in (min, max))
    adjusted = any(t.effort < 1 for own in migration.sites.values() for t in own.trials)
    extent = (
        "was {least}" if least.value == most.value else "ranged from {least} to {most} among strata"
    )
    sentences.append(
        phrase(
            "{subject} " + extent + (" (@fig:efficiency)." if plotted else "."),
            subject="Adjusted for effort, trap efficiency" if adjusted else "Trap efficiency",
            least=least,
            most=most,
        )
    )
    return sentences


def _surrogates(migration: Migration, totals: list[Row]) -> list[Phrase]:
    """Each source of surrogate trials, with the strata and sites that used it."""
    sites: dict[tuple[str, str], list[str]] = {}
    for total in totals:
        strata = migration.sites[total.site].strata
        if borrowing := [row for row in strata if row.trials.surrogate]:
            sources = {row.efficiency_from.rstrip(".") for row in borrowing}
            where = f" in {len(borrowing)} of {len(strata)} strata"
            if OTHER_YEARS in borrowing[0].trials.trials:
                where = ""
            elif len(borrowing) == len(strata):
                seen, marks = total.recaptures.value, total.marks.value
                where = f" ({seen:,.0f} recaptures of {marks:,.0f} marks)"
            elif len(borrowing) == 1:
                where = f" in {borrowing[0].dates.label}"
            source = sources.pop() if len(sources) == 1 else "surrogate trials"
            sites.setdefault((source, where), []).append(total.site)
    words = "{source}{where} at {names}" if len(migration.records.sites) > 1 else "{source}{where}"
    return [
        phrase(words, source=source, where=where, names=names)
        for (source, where), names in sites.items()
    ]


def _outside(migration: Migration, model: str) -> Phrase:
    parts = [
        phrase(
            "{counts} trapping{at}",
            counts=[phrase("{n} fish {part}", n=row.abundance, part=row.part) for row in rows],
            at=at(migration.records, site),
        )
        for site, own in migration.sites.items()
        if (rows := [row for row in own.outside if row.abundance.value])
    ]
    if len(parts) > 1:
        return phrase("Totals include fish extrapolated beyond the trapping season.")
    words = "The {model}total includes an extrapolated {parts}."
    return phrase(words if parts else "", model=model, parts=parts)


def covariance_sentence(records: TrapRecords, row: Row) -> Phrase | None:
    widened = row.with_covariance
    if not (isinstance(widened, Estimate) and widened.se and row.abundance.se):
        return None
    if widened.se / row.abundance.se < 1 + _NEGLIGIBLE:
        return None
    return phrase(
        "Covariance among strata would raise the standard error for {fish}{at} from {before:se} to "
        "{after:se}.",
        fish=records.name_of(row.group),
        at=at(records, row.site),
        before=row.abundance,
        after=widened,
    )


def _strata_rows(own: SiteMigration, total: Row, letters: dict[str, str]) -> list[dict[str, Any]]:
    rows: list[dict[str, Any]] = [
        vars(row)
        | {
            "name": f"{row.stratum} {letters.get(row.efficiency_from, '')}".strip(),
            "dates": date_range(row.start, row.end),
            "efficiency": row.efficiency if known(row.efficiency) else None,
            "error": row.abundance,
        }
        for row in own.strata
    ]
    for row in own.outside:
        part = {"name": capitalized(row.part), "abundance": row.abundance}
        # An extrapolation that was entered as exact has an error, but not a known one.
        part["error"] = row.abundance if row.abundance.variance else None
        rows.insert(0 if row.part == "before" else len(rows), part)
    if len(rows) > 1:
        sums = {"name": "Total", "catch": total.catch, "missed": total.missed}
        rows.append(sums | {"abundance": total.abundance, "error": total.abundance})
    return rows


def _strata_table(chapter: Chapter, migration: Migration, totals: list[Row]) -> None:
    strata, trials = rows_of(migration.strata), rows_of(migration.trials)
    sources = dict.fromkeys(row.efficiency_from for row in strata if row.efficiency_from)
    letters = {s: f"({chr(ord('a') + n % 26) * (n // 26 + 1)})" for n, s in enumerate(sources)}
    missed = any(getattr(row.missed, "value", row.missed) for row in strata)
    uncertain = any(getattr(row.missed, "variance", 0) for row in strata)
    note = paragraph(
        *(
            phrase("{letter} Efficiency from {source}.", letter=letter, source=source.rstrip("."))
            for source, letter in letters.items()
        ),
        "Marks are adjusted for the effort fished during each trial."
        if any(row.effort < 1 for row in trials)
        else None,
        "The other years are entered as one trial of the same mean and variance."
        if any(row.key == OTHER_YEARS for row in trials)
        else None,
        "Surrogate recaptures are scaled." if any(row.scale != 1 for row in trials) else None,
    )
    unit = "week" if all(row.dates.unit == "week" for row in strata) else "stratum"
    whole = all(row.recaptures % 1 == 0 for row in strata)
    adopted = chapter.settings.model == "stratified"
    site_table(
        chapter,
        migration.records,
        "strata",
        {row.site: _strata_rows(migration.sites[row.site], row, letters) for row in totals},
        "Catch, trap efficiency and {what} of {fish} at {site}, by {unit}.",
        [
            ("name", capitalized(unit)),
            ("dates", "Dates"),
            ("catch", "Catch", ",.0f"),
            *([("missed", "Missed", ",.0f")] if missed else []),
            *([("missed", "SE (catch)", "se ,.0f")] if uncertain else []),
            ("marks", "Marks", ",.0f"),
            ("recaptures", "Recaptures", ",.0f" if whole else ",.1f"),
            ("efficiency", "Efficiency", percent_format(row.efficiency.value for row in strata)),
            ("abundance", "Migrants"),
            ("error", "SE (migrants)", "se"),
        ],
        total=True,
        note=note,
        appendix=not adopted,
        unit=unit,
        what="estimated abundance" if adopted else "the stratified estimate",
    )
