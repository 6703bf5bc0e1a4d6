"""The fish at an adult weir, by sex, age class, fin clip and disposition."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.results import Result
from reportkit.chapter.wording import capitalized
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.petersen import chapman
from reportkit.records.tables.weirs.adults import DISPOSITIONS, SEXES
from reportkit.subjects.common.counts import counted, part_of, tally, whole

CLASSES = {
    "males": ("male",),
    "females": ("female",),
    "unsexed": ("unknown",),
    "adults": ("male", "female", "unknown"),
    "jacks": ("jack",),
    "total": SEXES,
}
AGES = ("adults", "jacks")
FINS = {"unclipped": ("intact",), "clipped": ("clipped",), "all": ("intact", "clipped")}


def fish(rows: pd.DataFrame, kind: str = "total", fin: str = "all") -> pd.DataFrame:
    """The rows of one class of fish, such as unclipped jacks."""
    kept = rows["sex"].isin(CLASSES[kind])
    return rows[kept if fin == "all" else kept & rows["adipose"].isin(FINS[fin])]


def group(kind: str, fin: str = "all") -> str:
    """What results call that class."""
    return kind if fin == "all" else fin if kind == "total" else f"{fin} {kind}"


def classes_in(rows: pd.DataFrame) -> list[str]:
    """The classes that a table of these fish needs a column for."""
    absent = {kind for kind in ("unsexed", "jacks") if not fish(rows, kind)["count"].sum()}
    if "jacks" in absent:
        absent.add("adults")
    return [kind for kind in CLASSES if kind not in absent]


def class_columns(rows: pd.DataFrame) -> list[tuple[str, str]]:
    return [(kind, capitalized(kind)) for kind in classes_in(rows)]


def by_disposition(rows: pd.DataFrame) -> Iterator[tuple[str, pd.DataFrame]]:
    """Each disposition under the crew's own wording, with fish released upstream first."""
    named = rows["detail"].where(rows["detail"] != "", rows["disposition"])
    order = rows["disposition"].map(DISPOSITIONS.index)
    for name in named[order.sort_values(kind="stable").index].unique():
        yield capitalized(name), rows[named == name]


def record_dispositions(
    chapter: Chapter, site: str, rows: pd.DataFrame
) -> tuple[list[dict[str, Any]], dict[str, Result]]:
    """The lines of a table of dispositions, and the total return of each class by group."""
    lines, returned = [], {}
    fins = ["all"] if fish(rows, fin="clipped").empty else list(FINS)
    for fin in fins:
        handled = fish(rows, fin=fin)
        parts = [(capitalized(d), d, handled[handled["disposition"] == d]) for d in DISPOSITIONS]
        parts = [part for part in parts if len(part[2])] + [("Total", "return", handled)]
        for heading, quantity, part in parts:
            line: dict[str, Any] = {"fin": capitalized(fin), "disposition": heading}
            for kind in classes_in(rows):
                name = quantity.replace(" ", "_")
                line[kind] = tally(
                    chapter, fish(part, kind), name, site=site, group=group(kind, fin)
                )
                returned[group(kind, fin)] = line[kind]
            lines.append(line)
    return lines, returned


def strata(pool_sexes: bool) -> list[tuple[str, str]]:
    kinds = AGES if pool_sexes else ("males", "females", "jacks")
    return [(kind, fin) for fin in ("unclipped", "clipped") for kind in kinds]


def stratum_escapement(marks: Estimate, examined: Estimate, recaptures: Estimate) -> Estimate:
    """Chapman's estimate or, for a class that one sample missed, the fish that were handled."""
    if marks.value and examined.value:
        estimate = chapman(whole(marks), whole(examined), whole(recaptures))
        return estimate.replace(inputs=(marks, examined, recaptures))
    handled = whole(marks) + whole(examined)
    flag = "A class was seen in one sample only; its count is a minimum." if handled else ""
    return Estimate(handled, 0, method="count", flags=(flag,), inputs=(marks, examined))


def record_marked_shares(chapter: Chapter, site: str, rows: pd.DataFrame) -> list[dict[str, Any]]:
    """The marked share of each class at each place where fish were examined."""
    lines = []
    for location, found in rows.groupby("location", sort=False):
        for fin in FINS:
            line: dict[str, Any] = {"location": location or "Not given", "fin": capitalized(fin)}
            line["examined"] = whole(counted(fish(found, fin=fin)))
            for kind in ("males", "females", "adults", "jacks"):
                seen = fish(found, kind, fin)
                line[kind] = None
                if seen["count"].sum():
                    share = part_of(counted(seen[seen["recaptured"]]), counted(seen))
                    name = f"{group(kind, fin)}, {line['location'].lower()}"
                    line[kind] = chapter.record(
                        share, "marked_share", site=site, group=name, unit="proportion", rows=seen
                    )
            lines.append(line)
    return lines
