"""What each stratum's missed catch is made of: outages, and fishing at reduced effort."""

from itertools import pairwise

import numpy as np
import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.trap.missed_catch import all_missed
from reportkit.subjects.trap.fishing import Gap
from reportkit.subjects.trap.frames import Row, rows_of, table
from reportkit.subjects.trap.intervals import DAY, as_times, hours_between, interval_of
from reportkit.subjects.trap.reading import Site, TrapRecords

OUTAGES = (
    "site trap stratum start end time_of_day hours adjacent_catch adjacent_hours factor part gap "
    "pieces row_id"
)


def find_outages(chapter: Chapter, records: TrapRecords, strata: pd.DataFrame) -> pd.DataFrame:
    """The hours of each outage in each stratum, with the fished periods that fill it."""
    rows: list[Row] = []
    for site in records.field_sites:
        own = rows_of(strata, site.name)
        found: dict[tuple[Gap, int], Row] = {}
        for piece in _pieces(site, own, chapter.settings.clock_zone):
            key, stratum = (piece.gap, piece.stratum), own[piece.stratum]
            if key not in found:
                found[key] = Row(**vars(adjacent_to(site, piece.gap)), hours=0.0, pieces=[])
                found[key].stratum, found[key].part = stratum.stratum, stratum.part
                found[key].start = piece.start
            found[key].end = piece.end
            found[key].hours += piece.hours
            found[key].pieces.append(piece)
        rows += found.values()
    if chapter.settings.daytime_rate is not None and not any(r.gap.from_other_time for r in rows):
        chapter.warn("daytime_rate is not used, because no day had to be filled from nights.")
    return table(rows, OUTAGES)


def adjacent_to(site: Site, gap: Gap) -> Row:
    """The catch at full effort, and the hours, of the periods that fill an outage."""
    catch, effort, hours, row_id = (
        site.fishing.periods[name].to_numpy()[gap.adjacent]
        for name in ("catch", "effort", "hours", "row_id")
    )
    return Row(
        site=site.name,
        trap=gap.trap,
        time_of_day=gap.time_of_day,
        adjacent_catch=(catch / effort).tolist(),
        adjacent_hours=hours.tolist(),
        factor=gap.factor,
        gap=gap,
        row_id=row_id,
    )


def _pieces(site: Site, strata: list[Row], clock_zone: str) -> list[Row]:
    """Outages cut at every stratum and week, and into days as if the checks had gone on."""
    opens = [stratum.opens for stratum in strata]
    edges = sorted({*opens, *(week.start for week in site.weeks)})
    pieces = []
    for gap in site.fishing.gaps:
        for first, last in gap.spans:
            checks = (first + n * DAY for n in range((last - first).days + 1))
            inside = (edge for edge in edges if first < edge < last)
            for start, end in pairwise(sorted({*checks, *inside, last})):
                day = first.normalize() + ((start - first).days + 1) * DAY
                day = last.normalize() if gap.time_of_day else day
                pieces.append(Row(gap=gap, start=start, end=end, day=min(day, site.weeks[-1].end)))
    starts, ends = as_times([p.start for p in pieces]), as_times([p.end for p in pieces])
    columns = {
        "hours": hours_between(starts, ends, clock_zone),
        "stratum": np.maximum(np.searchsorted(as_times(opens), starts, side="right") - 1, 0),
        "week": interval_of(starts, site.weeks),
        "power": site.fishing.power(starts),
    }
    for at, piece in enumerate(pieces):
        vars(piece).update({name: column[at].item() for name, column in columns.items()})
    return pieces


def reduced_effort(records: TrapRecords, strata: pd.DataFrame) -> pd.DataFrame:
    """The catches and efforts of each stratum's periods at less than full effort."""
    rows = []
    for site in records.field_sites:
        catch, effort = (site.fishing.periods[name].to_numpy() for name in ("catch", "effort"))
        for row in rows_of(strata, site.name):
            if len(reduced := row.periods[effort[row.periods] < 1]):
                row.catches, row.efforts = catch[reduced].tolist(), effort[reduced].tolist()
                row.periods, row.catch = len(reduced), sum(row.catches)
                rows.append(row)
    return table(rows, "site stratum periods catch catches efforts part")


def missed_by_stratum(strata: pd.DataFrame, *missed: pd.DataFrame) -> pd.Series:
    """The sum, for each stratum, of the `missed` column of these tables and of any entered."""
    parts: dict[tuple[str, str], list[Estimate]] = {}
    for row in (row for each in missed for row in rows_of(each)):
        name = f"Outage from {row.start:%Y-%m-%d %H:%M}" if hasattr(row, "gap") else ""
        estimate = row.missed if isinstance(row.missed, Estimate) else Estimate(row.missed, 0)
        parts.setdefault((row.site, row.part), []).append(estimate.named(name or estimate.name))
    sums = [
        row.entered_missed[0]
        if len(row.entered_missed) == 1
        else all_missed([*row.entered_missed, *parts.get((row.site, row.part), [])])
        for row in rows_of(strata)
    ]
    return pd.Series(sums, strata.index, dtype=object)
