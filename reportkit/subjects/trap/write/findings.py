"""The paragraph of findings that opens a trap chapter."""

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.sentences import Phrase, phrase
from reportkit.subjects.trap.frames import Row, rows_of
from reportkit.subjects.trap.reading import TrapRecords
from reportkit.subjects.trap.write.phrases import at, known, paragraph


def write_findings(chapter: Chapter, records: TrapRecords, adopted: pd.DataFrame) -> None:
    """The chapter's opening: each site's estimate, and that of each of its groups."""
    rows = rows_of(adopted)
    totals = [row for row in rows if row.group == "total"]
    estimated = [row for row in totals if known(row.abundance) and row.abundance.value]
    about = {"fish": records.name, "year": chapter.season}
    if len(estimated) == 1:
        words = "An estimated {n:full} {fish} passed the {site} trap in {year}."
        first = phrase(words, n=estimated[0].abundance, site=estimated[0].site, **about)
    else:
        first = phrase(
            "In {year}, outmigration of {fish} was estimated at {totals}." if estimated else "",
            totals=[phrase("{n:full} for {site}", n=r.abundance, site=r.site) for r in estimated],
            **about,
        )
    sentences = [first]
    for total in estimated:
        parts = [
            phrase("{n:full} {fish}", n=row.abundance, fish=records.name_of(row.group))
            for row in rows
            if row.site == total.site and row.group != "total" and known(row.abundance)
        ]
        if parts:
            words = "The total{at} comprised {parts}."
            sentences.append(phrase(words, at=at(records, total.site), parts=parts))
    sentences += [_no_estimate(row, **about) for row in totals if not row.abundance.value]
    chapter.lead(paragraph(*sentences))


def _no_estimate(row: Row, **about: object) -> Phrase:
    words = "The abundance of {fish} at {site} in {year} was not estimable, because {n.reason}."
    if known(row.abundance):
        words = "No {fish} were caught at {site} in {year}."
        if row.abundance.high:
            words += (
                " Abundance was estimated at {n}, with an upper 95% confidence limit of {n:high}."
            )
    return phrase(words, n=row.abundance, site=row.site, **about)
