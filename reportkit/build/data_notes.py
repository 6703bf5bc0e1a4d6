"""The appendix on the data: what was read, what was left out and what deserves a second look."""

from collections.abc import Mapping

from reportkit import __version__
from reportkit.build.content import tables_of
from reportkit.build.executed import Executed
from reportkit.build.pages import paragraph, table
from reportkit.chapter.blocks import Block
from reportkit.chapter.checking import Report
from reportkit.chapter.wording import plural
from reportkit.records.schema import FILE

_MOST_WARNINGS = 50


def data_notes(report: Report, chapters: Mapping[str, Executed]) -> list[Block]:
    used = {read["table"] for run in chapters.values() for read in run.reads if read["digest"]}
    read = [
        (spec.name, file, count)
        for spec, rows in tables_of(report, chapters, used)
        for file, count in rows[FILE].value_counts(sort=False).items()
    ]
    if not read:
        return []
    left_out = [
        (f"{each.file}, {plural(len(each.rows), 'row')} {each.spans}", len(each.rows), each.reason)
        for each in report.exclusions
        if len(each.rows)
    ]
    opening = "The results were calculated by reportkit {version} from the files in "
    opening += "@tbl:data_notes.files. " + (
        "@tbl:data_notes.excluded lists the rows that were left out or changed in reading them."
        if left_out
        else "No row was left out in reading them."
    )
    blocks = [
        paragraph(opening, version=__version__),
        table(
            "data_notes.files", "Data files.", ["Table", "File", "Rows"], sorted(read), numeric=[2]
        ),
    ]
    if left_out:
        caption, headings = "Rows left out or changed, and why.", ["Where", "Rows", "Reason"]
        blocks.append(table("data_notes.excluded", caption, headings, left_out, numeric=[1]))
    if warnings := [each for each in report.warnings if each.row]:
        more = len(warnings) - _MOST_WARNINGS
        blocks.append(
            table(
                "data_notes.warnings",
                "Rows that the checks questioned.",
                ["Where", "Finding"],
                [(f"{w.file}, row {w.row}", w.message) for w in warnings[:_MOST_WARNINGS]],
                note=f"And {more:,} more, which reportkit check lists." if more > 0 else "",
            )
        )
    return blocks
