"""How long each trap fished, from its log or as entered."""

import numpy as np
import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.subjects.trap.frames import Row, rows_of, table
from reportkit.subjects.trap.intervals import hours_between
from reportkit.subjects.trap.reading import Site, TrapRecords

OPERATION = "site trap start end hours_fished hours_possible outages reduced_hours row_id"


def trap_operation(chapter: Chapter, records: TrapRecords) -> pd.DataFrame:
    """Each trap's dates, hours fished and number of outages."""
    rows = []
    for site in records.sites.values():
        rows += _from_log(chapter, site) if site.from_records else _entered(chapter, site)
    return table(rows, OPERATION)


def _from_log(chapter: Chapter, site: Site) -> list[Row]:
    rows, periods = [], site.fishing.periods
    for trap, spans in site.fishing.in_operation.items():
        own = periods["trap"].to_numpy(object) == trap
        hours, effort = (periods[name].to_numpy()[own] for name in ("hours", "effort"))
        lost = {(gap.start, gap.end) for gap in site.fishing.gaps if gap.trap == trap}
        starts, ends = [start for start, _ in lost], [end for _, end in lost]
        unfished = np.sort(hours_between(starts, ends, chapter.settings.clock_zone)).sum()
        rows.append(
            Row(
                site=site.name,
                trap=trap,
                start=spans[0][0],
                end=spans[-1][1],
                hours_fished=hours.sum(),
                hours_possible=hours.sum() + unfished,
                outages=len(lost),
                reduced_hours=hours[effort < 1].sum(),
                row_id=site.checks["row_id"].to_numpy()[site.checks["trap"] == trap],
            )
        )
    return rows


def _entered(chapter: Chapter, site: Site) -> list[Row]:
    rows = rows_of(chapter.read("trap_operation", site=site.name, optional=True))
    for row in rows:
        row.site, row.trap, row.reduced_hours = site.name, "", 0
        if pd.isna(row.hours_possible):
            row.hours_possible = max(
                (row.end - row.start) / pd.Timedelta(hours=1), row.hours_fished
            )
    return rows
