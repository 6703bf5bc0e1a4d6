"""Which edition a report corrects."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from reportkit.build.changes import Changes, compare
from reportkit.build.editions import Edition, editions_of, find_edition
from reportkit.build.fingerprints import EDITIONS
from reportkit.chapter.checking import Report
from reportkit.chapter.outline import CORRECTIONS
from reportkit.problems import InputError, Problem
from reportkit.records.settings import ReportSettings, settings_file

# Settings that change no statement of the report, and so call for no Corrections page.
_COSMETIC = (
    "draft", "date", "color", "colour", "logo", "paper", "timeout", "format", "report_number",
    "agency", "authors", "bibliography", "sections.before", "sections.after", "sections.appendices",
)  # fmt: skip


def _latest(folder: Path, season: int) -> Edition | None:
    """A folder copied from last year brings its editions, which this year does not correct."""
    editions = reversed(editions_of(folder))
    return next((e for e in editions if e.about.get("season", season) == season), None)


def _edition_named(folder: Path, name: str) -> Edition | None:
    """By the name that it was published under, or that its folder has since been given."""
    return next((e for e in editions_of(folder) if name in (e.name, e.about.get("name"))), None)


def check_editions(folder: Path, settings: ReportSettings) -> Iterator[Problem]:
    """What would make the Corrections page fail, or go missing unnoticed."""
    at_line = settings_file(folder).problem
    if name := settings.corrections.follows:
        try:
            find_edition(folder, name)
        except InputError as error:
            where = ("corrections", "follows")
            yield from (p if p.file else at_line(where, p.message) for p in error.problems)
    elif latest := _latest(folder, settings.season):
        if (earlier := latest.about["follows"]) and not _edition_named(folder, earlier):
            message = (
                f"This edition corrects '{earlier}', which is gone, so its Corrections page cannot "
                "be made again. Restore that edition from a backup."
            )
            yield Problem(message, f"{EDITIONS}/{latest.name}", warning=True)
    elif settings.corrections.reason or (folder / "text" / f"{CORRECTIONS}.md").is_file():
        message = (
            f"A correction is described, but {EDITIONS}/ has no edition of {settings.season} to "
            "compare with, so there is no Corrections page."
        )
        yield replace(at_line(("corrections",), message), warning=True)


def followed(report: Report, content: Mapping[str, Any]) -> tuple[Edition, Changes] | None:
    """The edition that this report corrects, if any, and how it differs."""
    if name := report.settings.corrections.follows:
        edition = find_edition(report.folder, name)
        return edition, compare(edition.content(), content)
    if latest := _latest(report.folder, report.settings.season):
        changes = compare(latest.content(), content)
        if replace(changes, settings=[s for s in changes.settings if s.name not in _COSMETIC]):
            return latest, changes
        # The report is still that edition, so it keeps that edition's Corrections page.
        if earlier := _edition_named(report.folder, latest.about["follows"]):
            return earlier, compare(earlier.content(), content)
    return None
