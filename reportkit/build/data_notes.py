"""The appendix on the data: what was read, what was left out and what deserves a second look."""

import re
from collections.abc import Mapping

from reportkit import __version__
from reportkit.build.content import tables_of
from reportkit.build.executed import Executed
from reportkit.build.pages import paragraph, table
from reportkit.chapter.blocks import Block
from reportkit.chapter.checking import Report
from reportkit.chapter.wording import plural

_MOST_WARNINGS = 50
_ADVICE = re.compile(
    r"^(?:If|To|Add|Check|Correct|Delete|Enter|Give|List|Remove|See|Set|Write)\b|report\.yaml"
)


def data_notes(report: Report, chapters: Mapping[str, Executed]) -> list[Block]:
    used = {read["table"] for run in chapters.values() for read in run.reads if read["digest"]}
    count = sum(len(rows) for _, rows in tables_of(report, chapters, used))
    if not count:
        return []
    left_out = [
        (f"{each.file}, {plural(len(each.rows), 'row')} {each.spans}", len(each.rows), each.reason)
        for each in report.exclusions
        if len(each.rows)
    ]
    opening = "Results were calculated from {count} {records} with reportkit {version}."
    if left_out:
        opening += " Some were excluded or changed before analysis (@tbl:data_notes.excluded)."
    records = plural(count, "record")
    blocks = [paragraph(opening, count=count, records=records, version=__version__)]
    if left_out:
        caption, headings = "Records excluded or changed, and why.", ["Where", "Rows", "Reason"]
        blocks.append(table("data_notes.excluded", caption, headings, left_out, numeric=[1]))
    if warnings := [each for each in report.warnings if each.row]:
        more = len(warnings) - _MOST_WARNINGS
        blocks.append(
            table(
                "data_notes.warnings",
                "Records that were used, but are doubtful.",
                ["Where", "Finding"],
                [
                    (f"{w.file}, row {w.row}", _finding(w.message))
                    for w in warnings[:_MOST_WARNINGS]
                ],
                note=f"And {more:,} more." if more > 0 else "",
            )
        )
    return blocks


def _finding(message: str) -> str:
    """A warning less its advice, which is for the analyst and not the reader."""
    first, *rest = re.split(r"(?<=\.) (?=[A-Z])", message)
    return " ".join([first, *(each for each in rest if not _ADVICE.search(each))])
