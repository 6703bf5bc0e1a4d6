"""From a result's row ids to today's files and row numbers.

Chapters keep no row numbers, so a row inserted elsewhere in a file reruns nothing and yet every
explanation points at the right place.
"""

from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from reportkit.build.executed import CurrentRows, Executed
from reportkit.chapter.context import Context
from reportkit.chapter.rows import runs
from reportkit.records.schema import FILE, ROW

_MOST_RUNS = 25


def row_numbers(numbers: Iterable[np.ndarray]) -> str:
    """Such as "rows 2–24, 30"."""
    spans = runs(numbers)
    listed = [str(a) if a == b else f"{a}–{b}" for a, b in spans[:_MOST_RUNS]]
    if rest := spans[_MOST_RUNS:]:
        listed.append(f"and {sum(b - a + 1 for a, b in rest):,} more up to row {rest[-1][1]}")
    return ("row " if len(spans) == 1 and spans[0][0] == spans[0][1] else "rows ") + ", ".join(
        listed
    )


def sources_of(chapter: Executed, rows: CurrentRows) -> dict[str, list[str]]:
    """By result id, a line for each file that the result was calculated from."""
    tables = []
    for read in chapter.reads:
        if read["first_row_id"] is not None and (frame := rows.of(read)) is not None:
            files, names = frame[FILE].factorize()
            tables.append((read["first_row_id"], files, list(names), frame[ROW].to_numpy()))
    known: dict[str, list[str]] = {}
    sources = {}
    for result in chapter.results:
        key = str(result["rows"])
        if key not in known:
            ids = np.concatenate([np.arange(a, b + 1) for a, b in [[0, -1], *result["rows"]]])
            by_file = defaultdict(list)
            for first, files, names, numbers in tables:
                at = ids[(ids >= first) & (ids < first + len(numbers))] - first
                for file in np.flatnonzero(np.bincount(files[at])):
                    by_file[names[file]].append(numbers[at[files[at] == file]])
            known[key] = [f"{name}, {row_numbers(by_file[name])}" for name in sorted(by_file)]
        sources[result["id"]] = known[key]
        if "earlier" in result:
            sources[result["id"]] = _of_season(rows.context, result["earlier"][1], result["site"])
    return sources


def _of_season(context: Context, season: int, site: str) -> list[str]:
    plan = context.plan
    when = context.archive.when(plan.tables, [site] if site else [], plan.settings.species)
    rows = when[context.in_season(season).window.holds(when)]
    return [
        f"{file}, {row_numbers([numbers.to_numpy()])}" for file, numbers in rows.groupby(FILE)[ROW]
    ]
