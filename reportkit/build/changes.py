"""What differs between two states of a report: rows, settings and results."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import combinations
from typing import Any

from reportkit.chapter.printing import number

Content = Mapping[str, Any]
Row = tuple[str, ...]

# Smaller differences are the arithmetic of another machine or library version.
_NOISE = 1e-9
# Beyond this many unmatched rows, looking for pairs that differ in two cells is not worth its time.
_MOST_PAIRED = 2000


@dataclass(frozen=True)
class RowChange:
    table: str
    place: str
    which: str  # the cells that tell which row it is
    was: str  # "" for an added row
    now: str  # "" for a removed one


@dataclass(frozen=True)
class SettingChange:
    name: str
    was: str
    now: str


@dataclass(frozen=True)
class ResultChange:
    id: str
    was: Mapping[str, Any] | None
    now: Mapping[str, Any] | None

    @property
    def either(self) -> Mapping[str, Any]:
        return self.now or self.was or {}

    def printed(self, aspect: str) -> tuple[str, str]:
        was, now = (side["printed"][aspect] if side else "" for side in (self.was, self.now))
        return was, now

    @property
    def percent(self) -> str:
        was, now = (side["value"] if side else None for side in (self.was, self.now))
        if not was or now is None or self.either["unit"] == "day of year":
            return ""
        change = (now - was) / abs(was)
        if abs(change) < 5e-5:
            return "0%" if _same(was, now) else "under 0.01%"
        return number(change, "+,.2%")

    @property
    def in_print(self) -> str:
        """What a reader would see change, or ""."""
        if not (self.was and self.now):
            return "new" if self.now else "withdrawn"
        for aspect, seen in (("value", "figure"), ("ci", "interval"), ("cv", "CV")):
            if len(set(self.printed(aspect))) > 1:
                return f"{seen} changes"
        return "flag changes" if self.was["flags"] != self.now["flags"] else ""


@dataclass(frozen=True)
class Changes:
    rows: list[RowChange]
    settings: list[SettingChange]
    results: list[ResultChange]

    def __bool__(self) -> bool:
        return bool(self.rows or self.settings or self.results)


def compare(was: Content, now: Content) -> Changes:
    rows = [
        change
        for name in sorted({*was["tables"], *now["tables"]})
        for change in _row_changes(name, was["tables"].get(name), now["tables"].get(name))
    ]
    settings = [
        SettingChange(name, old or "not set", new or "not set")
        for name, old, new in _pairs(was["settings"], now["settings"])
        if old != new and not name.startswith("corrections.")
    ] + [
        SettingChange(name, "as published" if old else "not used", "edited" if new else "not used")
        for name, old, new in _pairs(was["files"], now["files"])
        if old != new
    ]
    results = [
        ResultChange(name, old, new)
        for name, old, new in _pairs(was["results"], now["results"])
        if _moved(old, new)
    ]
    if results and was["version"] != now["version"]:
        settings.append(SettingChange("version of reportkit", was["version"], now["version"]))
    return Changes(rows, settings, sorted(results, key=lambda each: not each.either["headline"]))


def _pairs(was: Mapping[str, Any], now: Mapping[str, Any]) -> Iterator[tuple[str, Any, Any]]:
    return ((name, was.get(name), now.get(name)) for name in {**now, **was})


def _same(was: float | None, now: float | None) -> bool:
    if was is None or now is None:
        return was is now
    return math.isclose(was, now, rel_tol=_NOISE, abs_tol=1e-12)


def _moved(was: Any, now: Any) -> bool:
    if was is None or now is None or was["flags"] != now["flags"]:
        return True
    return not all(_same(was[name], now[name]) for name in ("value", "se", "low", "high"))


def _row_changes(table: str, was: Any, now: Any) -> Iterator[RowChange]:
    either = now or was
    # A later reportkit may know more columns than an edition has.
    columns = [name for name in either["cells"] if name in (was or now)["cells"]]
    old, new = (
        list(zip(*(side["cells"][name] for name in columns), strict=True)) if side else []
        for side in (was, now)
    )
    removed, added = list(range(len(old))), list(range(len(new)))

    def match(on: list[int]) -> list[tuple[int, int]]:
        """Pair off the remaining rows that agree in the columns `on`."""
        free = defaultdict(list)
        for at in reversed(removed):
            free[old[at] if on is every else tuple(old[at][i] for i in on)].append(at)
        keys = ((at, new[at] if on is every else tuple(new[at][i] for i in on)) for at in added)
        pairs = [(free[key].pop(), at) for at, key in keys if free.get(key)]
        for remaining, side in ((removed, 0), (added, 1)):
            remaining[:] = sorted(set(remaining) - {pair[side] for pair in pairs})
        return pairs

    def cells(row: Row, positions: list[int]) -> str:
        return ", ".join(f"{columns[i]} {row[i] or 'blank'}" for i in positions)

    def filled(row: Row, positions: list[int]) -> list[int]:
        return [i for i in positions if row[i]]

    every = list(range(len(columns)))
    key = [columns.index(name) for name in either["key"] if name in columns]
    match(every)
    edited = match(key) if key else []
    for count in (1, 2):
        if 2 * count < len(columns) and (count == 1 or len(removed) < _MOST_PAIRED):
            for differing in combinations(every, count):
                if removed and added:
                    edited += match([i for i in every if i not in differing])
    for before, at in sorted(edited, key=lambda pair: pair[1]):
        differ = [i for i in every if old[before][i] != new[at][i]]
        which = cells(new[at], filled(new[at], [i for i in key or every[:5] if i not in differ]))
        was_now = cells(old[before], differ), cells(new[at], differ)
        yield RowChange(table, _place(now, at), which, *was_now)
    for at in added:
        yield RowChange(table, _place(now, at), "added", "", cells(new[at], filled(new[at], every)))
    for at in removed:
        gone = cells(old[at], filled(old[at], every))
        yield RowChange(table, f"{_place(was, at)} of the edition", "removed", gone, "")


def _place(table: Any, position: int) -> str:
    return f"{table['files'][position]}, row {table['rows'][position]}"
