"""What differs between two states of a report: rows, settings and results."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import combinations
from typing import Any

from reportkit.chapter.printing import DAY_OF_YEAR, number
from reportkit.records.loci import GENOTYPE, changed_loci
from reportkit.records.schema import table_specs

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
    def values(self) -> tuple[float | None, float | None]:
        was, now = (side["value"] if side else None for side in (self.was, self.now))
        return was, now

    @property
    def relative(self) -> float | None:
        was, now = self.values
        if not was or now is None or self.either["unit"] == DAY_OF_YEAR:
            return None
        return (now - was) / abs(was)

    @property
    def percent(self) -> str:
        if (change := self.relative) is None:
            return ""
        if abs(change) < 5e-5:
            return "0%" if _same(*self.values) else "under 0.01%"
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
    was, chapter_changes = _with_todays_chapters(was, now)
    gone_or_new = tuple(
        f"chapters.{name}." for name in _chapters(was).keys() ^ _chapters(now).keys()
    )
    rows = [
        change
        for name in sorted({*was["tables"], *now["tables"]})
        for change in _row_changes(name, was["tables"].get(name), now["tables"].get(name))
    ]
    settings = (
        chapter_changes
        + [
            SettingChange(name, old or "not set", new or "not set")
            for name, old, new in _pairs(was["settings"], now["settings"])
            if old != new and not name.startswith(("corrections.", *gone_or_new))
        ]
        + [
            SettingChange(
                name, "as published" if old else "not used", "edited" if new else "not used"
            )
            for name, old, new in _pairs(was["files"], now["files"])
            if old != new
        ]
    )
    results = [
        ResultChange(name, old, new)
        for name, old, new in _pairs(was["results"], now["results"])
        if _moved(old, new)
    ]
    if results and was["version"] != now["version"]:
        settings.append(SettingChange("version of reportkit", was["version"], now["version"]))
    return Changes(rows, settings, sorted(results, key=lambda each: not each.either["headline"]))


def _chapters(content: Content) -> dict[str, tuple[str, ...]]:
    """By id, what each chapter is about."""
    settings = content["settings"]
    found = (re.fullmatch(r"chapters\.([^.]+)\.notebook", name) for name in settings)
    return {
        each[1]: tuple(
            settings.get(f"chapters.{each[1]}.{n}", "") for n in ("notebook", "species", "site")
        )
        for each in found
        if each
    }


def _with_todays_chapters(was: Content, now: Content) -> tuple[Content, list[SettingChange]]:
    """`was` under today's ids, so that renaming a chapter withdraws none of its results."""
    old, new = _chapters(was), _chapters(now)
    added = [name for name in new if name not in old]
    changes = []
    for name in (name for name in old if name not in new):
        twin = next((each for each in added if new[each] == old[name]), None)
        if twin is None:
            changes.append(SettingChange(f"chapter {name}", "included", "removed"))
            continue
        added.remove(twin)
        changes.append(SettingChange("id of a chapter", name, twin))
        settings = _renamed(was["settings"], f"chapters.{name}.", f"chapters.{twin}.")
        settings[f"chapters.{twin}.id"] = now["settings"].get(f"chapters.{twin}.id")
        was = {
            **was,
            "settings": settings,
            "results": _renamed(was["results"], f"{name}.", f"{twin}."),
        }
    return was, changes + [SettingChange(f"chapter {name}", "absent", "added") for name in added]


def _renamed(entries: Mapping[str, Any], old: str, new: str) -> dict[str, Any]:
    return {new + n[len(old) :] if n.startswith(old) else n: each for n, each in entries.items()}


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
    if was and table in table_specs():
        renamed = table_specs()[table].renamed
        was = {**was, "cells": {renamed.get(name, name): c for name, c in was["cells"].items()}}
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

    def cells(row: Row, positions: list[int], other: Row | None = None) -> str:
        shown = [
            changed_loci(row[i], other[i] if other else "") if columns[i] == GENOTYPE else row[i]
            for i in positions
        ]
        return ", ".join(
            f"{columns[i]} {t or 'blank'}" for i, t in zip(positions, shown, strict=True)
        )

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
        was_now = cells(old[before], differ, new[at]), cells(new[at], differ, old[before])
        if was_now[0] != was_now[1]:  # else its loci were only put in another order
            yield RowChange(table, _place(now, at), which, *was_now)
    for at in added:
        yield RowChange(table, _place(now, at), "added", "", cells(new[at], filled(new[at], every)))
    for at in removed:
        gone = cells(old[at], filled(old[at], every))
        yield RowChange(table, f"{_place(was, at)} of the edition", "removed", gone, "")


def _place(table: Any, position: int) -> str:
    return f"{table['files'][position]}, row {table['rows'][position]}"
