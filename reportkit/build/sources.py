"""From a result's row ids to today's files and row numbers.

Chapters keep no row numbers, so a row inserted elsewhere in a file reruns nothing and yet every
explanation points at the right place.
"""

from collections import defaultdict
from collections.abc import Iterable

import numpy as np
import pandas as pd

from reportkit.build.content import cell_text
from reportkit.build.executed import CurrentRows, Executed
from reportkit.chapter.blocks import Extract
from reportkit.chapter.context import Context
from reportkit.chapter.rows import runs
from reportkit.records.schema import FILE, ROW

_MOST_RUNS = 25
_MOST_SHOWN = 20


def row_numbers(numbers: Iterable[np.ndarray]) -> str:
    """Such as "rows 2–24, 30"."""
    spans = runs(numbers)
    listed = [str(a) if a == b else f"{a}–{b}" for a, b in spans[:_MOST_RUNS]]
    if rest := spans[_MOST_RUNS:]:
        listed.append(f"and {sum(b - a + 1 for a, b in rest):,} more up to row {rest[-1][1]}")
    return ("row " if len(spans) == 1 and spans[0][0] == spans[0][1] else "rows ") + ", ".join(
        listed
    )


class _Table:
    """The rows that one read gave, with the id of the first."""

    def __init__(self, first: int, frame: pd.DataFrame) -> None:
        self.first, self.numbers = first, frame[ROW].to_numpy()
        self.files, self.names = frame[FILE].factorize()
        self._columns = {n: column.array for n, column in frame.items() if n not in (FILE, ROW)}
        self._lines: dict[int, list[str]] = {}

    def extract(self, file: str, at: np.ndarray) -> Extract:
        lines = [self._line(each) for each in at[:_MOST_SHOWN].tolist()]
        columns = zip(["row", *map(str, self._columns)], *lines, strict=True)
        heading, *rows = map(list, zip(*(c for c in columns if any(c[1:])), strict=True))
        source = f"{file}, {row_numbers([self.numbers[at]])}"
        return {"source": source, "columns": heading, "rows": rows, "more": len(at) - len(rows)}

    def _line(self, at: int) -> list[str]:
        if at not in self._lines:
            cells = (cell_text(column[at]) for column in self._columns.values())
            self._lines[at] = [str(self.numbers[at]), *cells]
        return self._lines[at]


class Sources:
    """By result id: a line for each file that it came from, and the keys of its `extracts`."""

    def __init__(self) -> None:
        self.lines: dict[str, list[str]] = {}
        self.input_rows: dict[str, list[str]] = {}
        self.extracts: dict[str, Extract] = {}
        self._keys: dict[str, str] = {}

    def add(self, chapter: Executed, rows: CurrentRows) -> None:
        tables = [
            _Table(read["first_row_id"], frame)
            for read in chapter.reads
            if read["first_row_id"] is not None and (frame := rows.of(read)) is not None
        ]
        known: dict[str, tuple[list[str], list[str]]] = {}
        for result in chapter.results:
            id_, key = result["id"], str(result["rows"])
            if key not in known:
                known[key] = self._trace(result["rows"], tables)
            self.lines[id_], self.input_rows[id_] = known[key]
            if "earlier" in result:
                self.lines[id_] = _of_season(rows.context, result["earlier"][1], result["site"])

    def _trace(self, spans: list[list[int]], tables: list[_Table]) -> tuple[list[str], list[str]]:
        ids = np.concatenate([np.arange(a, b + 1) for a, b in [[0, -1], *spans]])
        by_file, keys = defaultdict(list), []
        for table in tables:
            at = ids[(ids >= table.first) & (ids < table.first + len(table.numbers))] - table.first
            for file in np.flatnonzero(np.bincount(table.files[at])):
                own = at[table.files[at] == file]
                by_file[table.names[file]].append(table.numbers[own])
                extract = table.extract(table.names[file], own)
                keys.append(self._keys.setdefault(str(extract), str(len(self._keys) + 1)))
                self.extracts[keys[-1]] = extract
        lines = [f"{name}, {row_numbers(by_file[name])}" for name in sorted(by_file)]
        return lines, list(dict.fromkeys(keys))


def _of_season(context: Context, season: int, site: str) -> list[str]:
    plan = context.plan
    when = context.archive.when(plan.tables, [site] if site else [], plan.settings.species)
    rows = when[context.in_season(season).window.holds(when)]
    return [
        f"{file}, {row_numbers([numbers.to_numpy()])}" for file, numbers in rows.groupby(FILE)[ROW]
    ]
