"""The account of what changed since an edition: as a page of the report, and as text."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from reportkit.build.changes import Changes, ResultChange
from reportkit.build.content import content_of
from reportkit.build.editions import Edition, editions_of
from reportkit.build.executed import Executed
from reportkit.build.following import followed
from reportkit.build.pages import paragraph, table
from reportkit.chapter.blocks import Block, Table, Value
from reportkit.chapter.checking import Report
from reportkit.chapter.outline import CORRECTIONS
from reportkit.chapter.printing import DAY_OF_YEAR
from reportkit.chapter.wording import capitalized, plural

_MOST_ROWS = 200
# A longer table goes to the appendix, and leaves the page to what matters most.
_MOST_ON_PAGE = 15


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
    tables = list(_tables(changes))
    for each in tables:
        if each["appendix"]:
            what = "input rows" if each["label"].endswith("rows") else "other results"
            blocks.append(paragraph(f"@{each['label']}, in the appendix, lists the {what}."))
    return [*blocks, *tables]


def _counted(items: Sequence[object], one: str) -> str:
    return f"{format(len(items), ',') if items else 'no'} {plural(len(items), one)}"


def _summary(changes: Changes) -> str:
    if not changes:
        return "No input row, setting or result has changed."
    causes: list[tuple[Sequence[object], str]] = [
        (changes.rows, "input row"),
        (changes.settings, "setting"),
    ]
    changed = " and ".join(_counted(items, one) for items, one in causes if items)
    told = f"Since then {changed or 'no input row or setting'} changed."
    if not changes.results:
        return f"{told} No result moved."
    principal, others = _by_rank(changes)
    moved = _counted(principal, "principal result")
    moved += f" and {_counted(others, 'other result')}" if others else ""
    told += f" {capitalized(moved)} moved"
    if unseen := sum(not each.in_print for each in changes.results):
        count = f"{unseen:,}" if unseen < len(changes.results) else "but"
        told += f", {count} by too little to show in print"
    return f"{told}."


def _by_rank(changes: Changes) -> tuple[list[ResultChange], list[ResultChange]]:
    """The results of the summary's table, and the rest."""
    principal = [each for each in changes.results if each.either["headline"]]
    return principal, [each for each in changes.results if not each.either["headline"]]


def _tables(changes: Changes) -> Iterator[Table]:
    several = len({each.either["site"] for each in changes.results} - {""}) > 1

    def results(name: str, caption: str, moved: list[ResultChange]) -> Table:
        rows = [(_label(each, several), *_numbered_cells(each)) for each in moved]
        headings = ["Result", "Was", "Now", "Change", "In print"]
        return table(f"corrections.{name}", caption, headings, rows, numeric=(1, 2, 3))

    principal, others = _by_rank(changes)
    if principal:
        yield results("principal", "Principal results that moved.", principal)
    if changes.rows:
        more = len(changes.rows) - _MOST_ROWS
        listed = table(
            "corrections.rows",
            "Input rows that changed.",
            ["Where", "Row", "Was", "Now"],
            [(c.place, c.which, c.was, c.now) for c in changes.rows[:_MOST_ROWS]],
            note=f"And {more:,} more." if more > 0 else "",
        )
        yield {**listed, "appendix": len(changes.rows) > _MOST_ON_PAGE}
    if changes.settings:
        rows = [(c.name, c.was, c.now) for c in changes.settings]
        yield table(
            "corrections.settings", "Settings that changed.", ["Setting", "Was", "Now"], rows
        )
    if others:
        listed = results("results", "Other results that moved.", others)
        yield {**listed, "appendix": len(others) > _MOST_ON_PAGE}


def _label(change: ResultChange, with_site: bool) -> str:
    label, site = change.either["label"], change.either["site"]
    return f"{site}: {label}" if with_site and site else str(label)


def _cells(change: ResultChange) -> tuple[str, str, str, str]:
    aspect = {"interval changes": "full", "CV changes": "full"}.get(change.in_print, "value")
    return (*change.printed(aspect), change.percent, change.in_print or "unchanged")


def _numbered_cells(change: ResultChange) -> list[Value]:
    """For the workbook, a cell that prints one number also holds it."""
    texts = _cells(change)
    cells: list[Value] = [{"text": text} for text in texts]
    if change.either["unit"] != DAY_OF_YEAR and texts[:2] == change.printed("value"):
        for cell, figure in zip(cells, (*change.values, change.relative), strict=False):
            if figure is not None and not cell["text"].startswith("under"):
                cell["number"] = figure
    return cells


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
    for heading, moved in zip(("Principal result", "Other result"), _by_rank(changes), strict=True):
        if moved:
            grid = [(heading, "Old", "New", "Change", "In print")]
            lines += ["", *_aligned(grid + [(each.id, *_cells(each)) for each in moved])]
    return "\n".join(lines)


def _aligned(grid: Sequence[Sequence[str]]) -> Iterator[str]:
    widths = [max(map(len, column)) for column in zip(*grid, strict=True)]
    for name, *figures, seen in grid:
        aligned = (text.rjust(width) for text, width in zip(figures, widths[1:], strict=False))
        yield "  ".join([name.ljust(widths[0]), *aligned, seen])
