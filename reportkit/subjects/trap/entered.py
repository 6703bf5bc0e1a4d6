"""Strata that were added up elsewhere and entered in the strata table."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.estimators.estimate import Estimate
from reportkit.problems import Problem
from reportkit.records.names import name_key
from reportkit.records.schema import problems_at
from reportkit.subjects.trap.efficiency import Efficiency
from reportkit.subjects.trap.frames import Row, rows_of
from reportkit.subjects.trap.intervals import Interval


def lender_of(row: Any, strata: pd.DataFrame) -> pd.DataFrame:
    """The row, if any, that efficiency_from names: "[[site] species] stratum 3" or "week 3"."""
    wanted = name_key(row.efficiency_from)
    for position, other in enumerate(strata.itertuples() if wanted else ()):
        prefixes = [f"{other.site} {other.species}"]
        if other.site == row.site:
            prefixes += [other.species, *([""] if other.species == row.species else [])]
        elif other.species == row.species:
            prefixes += [other.site]
        names = (
            f"{p} {word} {other.stratum}" for p in prefixes for word in ("stratum", "week", "")
        )
        if other.marks > 0 and wanted in map(name_key, names):
            return strata.iloc[[position]]
    return strata.iloc[:0]


def check_strata(rows: pd.DataFrame, every: pd.DataFrame) -> Iterator[Problem]:
    """What only the whole table can show to be wrong with a chapter's strata."""
    for label, row in rows[rows["efficiency_from"] != ""].iterrows():
        lender = lender_of(row, every)
        entered = row["marks"], row["recaptures"]
        if lender.empty and pd.isna(row["marks"]):
            yield from problems_at(
                rows.loc[[label]],
                "efficiency_from",
                "'{efficiency_from}' names no stratum that has marks. Write it as 'stratum 3' or "
                "'coho stratum 3', or enter the marks and recaptures in this row.",
            )
        elif len(lender) and row["marks"] > 0:
            lent = lender["marks"].iloc[0], lender["recaptures"].iloc[0]
            if lent != entered:
                yield from problems_at(
                    rows.loc[[label]],
                    "efficiency_from",
                    f"That stratum has {lent[0]:g} marks and {lent[1]:g} recaptures, but this "
                    "row's {marks:g} and {recaptures:g} are used. Leave both blank to follow it.",
                    warning=True,
                )
    yield from problems_at(
        rows[rows["recaptures"] * rows["efficiency_scale"] > rows["marks"]],
        "efficiency_scale",
        "This scale takes the efficiency above 100%. Correct it.",
    )


def entered_strata(chapter: Chapter, table: pd.DataFrame) -> list[Row]:
    """One site's rows in order, each with its `dates`, `missed` catch and `efficiency`."""
    rows = sorted(rows_of(table), key=lambda row: (row.start, row.end))
    # Other species and sites are read only if named, so that correcting them reruns nothing.
    wanting = [row for row in rows if row.efficiency_from and not row.marks > 0]
    if not all(len(lender_of(row, table)) for row in wanting):
        table = chapter.read("strata", site=None, species=None)
    spans = [(row.end - row.start).days + 1 for row in rows]
    numbered = all(row.stratum.isdigit() for row in rows)
    weekly = numbered and max(spans) <= 9 and 2 * spans.count(7) > len(spans)
    for row in rows:
        unit = "week" if weekly else "stratum" if row.stratum[:1].isdigit() else ""
        row.dates = Interval(row.stratum, row.start, row.end, unit)
        row.missed = Estimate(row.missed_catch, row.missed_catch_variance, name="Missed catch")
        row.efficiency = _efficiency(row, table)
    return rows


def _efficiency(row: Row, lenders: pd.DataFrame) -> Efficiency:
    lender = next(iter(rows_of(lender_of(row, lenders))), None) if row.efficiency_from else None
    counted = row if row.marks > 0 else lender
    if counted is None:
        return Efficiency()
    marks, recaptures = float(counted.marks), float(counted.recaptures)
    origin = lender or row
    # Rows that borrow the same numbers from the same place share one trial.
    key = (
        (name_key(origin.efficiency_from), marks, recaptures)
        if origin.efficiency_from
        else (origin.site, origin.species, origin.stratum)
    )
    source = row.efficiency_from
    if row.efficiency_scale != 1:
        source = f"{source or 'its own trials'} × {row.efficiency_scale:g}"
    counts = marks, min(recaptures * row.efficiency_scale, marks)
    return Efficiency({key: counts}, source, key[:2] != (row.site, row.species), (counted.row_id,))
