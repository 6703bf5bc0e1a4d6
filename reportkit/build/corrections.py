"""The account of what changed since an edition: as a page of the report, and as text."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from reportkit.build.changes import Changes, ResultChange, compare
from reportkit.build.content import content_of
from reportkit.build.editions import Edition, editions_of, find_edition
from reportkit.build.executed import Executed
from reportkit.build.pages import paragraph, table
from reportkit.chapter.blocks import Block
from reportkit.chapter.checking import Report
from reportkit.chapter.outline import CORRECTIONS
from reportkit.chapter.wording import plural

# Settings that change no statement of the report, and so call for no Corrections page.
_COSMETIC = ("draft", "date", "colour", "logo", "paper", "timeout", "format", "report_number")
_MOST_ROWS = 200


def followed(report: Report, content: Mapping[str, Any]) -> tuple[Edition, Changes] | None:
    """The edition that this report corrects, if any, and how it differs."""
    if name := report.settings.corrections.follows:
        edition = find_edition(report.folder, name)
        return edition, compare(edition.content(), content)
    for edition in editions_of(report.folder)[-1:]:
        changes = compare(edition.content(), content)
        if replace(changes, settings=[s for s in changes.settings if s.name not in _COSMETIC]):
            return edition, changes
        # The report is still that edition, so it keeps that edition's Corrections page.
        if earlier := edition.about["follows"]:
            edition = find_edition(report.folder, earlier)
            return edition, compare(edition.content(), content)
    return None


def corrections_page(
    report: Report, chapters: Mapping[str, Executed], notes: list[str]
) -> list[Block]:
    if not (report.settings.corrections.follows or editions_of(report.folder)):
        return []
    found = followed(report, content_of(report, chapters))
    if found is None:
        return []
    edition, changes = found
    omitted = set(report.settings.chapter_ids) - chapters.keys()
    results = [each for each in changes.results if each.id.partition(".")[0] not in omitted]
    changes = replace(changes, results=results)
    reason = report.settings.corrections.reason
    opening = "This report follows the edition “{name}”, published on {date}. {summary}"
    blocks = [
        paragraph(opening, name=edition.name, date=edition.published, summary=_summary(changes))
    ]
    if reason:
        blocks.append(paragraph("**Reason.** {reason}", reason=" ".join(reason.split())))
        if changes and reason == edition.content()["settings"].get("corrections.reason"):
            notes.append(f"Warning: corrections.reason is still that of edition '{edition.name}'.")
    elif changes and not (report.folder / "text" / f"{CORRECTIONS}.md").is_file():
        notes.append(
            f"Warning: the report differs from edition '{edition.name}' and gives no reason. Add "
            "'corrections: {reason: ...}' to report.yaml, or write text/corrections.md."
        )
    return [*blocks, *_tables(changes)]


def _counted(items: Sequence[object], one: str) -> str:
    return f"{len(items) or 'no'} {plural(len(items), one)}"


def _summary(changes: Changes) -> str:
    if not changes:
        return "No input row, setting or result has changed."
    seen = sum(bool(each.in_print) for each in changes.results)
    return (
        f"Since then {_counted(changes.rows, 'input row')} and "
        f"{_counted(changes.settings, 'setting')} changed, and "
        f"{_counted(changes.results, 'result')} moved"
    ) + (f", {seen or 'none'} of them by enough to show in print." if changes.results else ".")


def _tables(changes: Changes) -> Iterator[Block]:
    if changes.rows:
        more = len(changes.rows) - _MOST_ROWS
        yield table(
            "corrections.rows",
            "Input rows that changed.",
            ["Where", "Row", "Was", "Now"],
            [(c.place, c.which, c.was, c.now) for c in changes.rows[:_MOST_ROWS]],
            note=f"And {more:,} more, which reportkit diff lists." if more > 0 else "",
        )
    if changes.settings:
        rows = [(c.name, c.was, c.now) for c in changes.settings]
        yield table(
            "corrections.settings", "Settings that changed.", ["Setting", "Was", "Now"], rows
        )
    if changes.results:
        several = len({each.either["site"] for each in changes.results} - {""}) > 1
        yield table(
            "corrections.results",
            "Results that moved, those of the summary first.",
            ["Result", "Was", "Now", "Change", "In print"],
            [(_label(each, several), *_cells(each)) for each in changes.results],
            numeric=(1, 2, 3),
        )


def _label(change: ResultChange, with_site: bool) -> str:
    label, site = change.either["label"], change.either["site"]
    return f"{site}: {label}" if with_site and site else str(label)


def _cells(change: ResultChange) -> tuple[str, str, str, str]:
    aspect = {"interval changes": "full", "CV changes": "full"}.get(change.in_print, "value")
    return (*change.printed(aspect), change.percent, change.in_print or "unchanged")


def as_text(edition: Edition, changes: Changes) -> str:
    lines = [
        f"Against edition '{edition.name}' of {edition.published:%Y-%m-%d}.",
        _summary(changes),
    ]
    if changes.rows:
        lines += ["", "Input rows"]
    for row in changes.rows:
        what = f"{row.was} -> {row.now}" if row.was and row.now else row.was or row.now
        lines.append(f"  {row.place} ({row.which}): {what}")
    if changes.settings:
        lines += ["", "Settings", *(f"  {c.name}: {c.was} -> {c.now}" for c in changes.settings)]
    if changes.results:
        grid = [("Result", "Old", "New", "Change", "In print")]
        grid += [(each.id, *_cells(each)) for each in changes.results]
        widths = [max(map(len, column)) for column in zip(*grid, strict=True)]
        lines.append("")
        for name, *figures, seen in grid:
            aligned = (text.rjust(width) for text, width in zip(figures, widths[1:], strict=False))
            lines.append("  ".join([name.ljust(widths[0]), *aligned, seen]))
    return "\n".join(lines)
