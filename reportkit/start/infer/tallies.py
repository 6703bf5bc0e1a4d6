"""Sheets with a column of numbers for each species, sex or other class of fish."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from reportkit.start.infer.draft import Interview, Noted
from reportkit.start.infer.sheets import Field, Found
from reportkit.start.infer.vocabulary import COUNTING, classes_in, is_harmless


@dataclass(eq=False)
class Tally:
    """`other` has the words of its heading that are not understood."""

    column: Field
    measure: str
    classes: dict[str, str]
    other: list[str] = field(default_factory=list)
    setting: Any = None

    def __post_init__(self) -> None:
        self.setting = self.column.heading


def tallies_in(found: Found) -> list[Tally]:
    tallies = []
    for column in found.fields:
        if column.values and not column.is_numeric:
            continue
        classes, other = classes_in(column.heading)
        measure = classes.pop("measure", "")
        if column.role in ("count", "marks", "recaptures", "mortalities"):
            tallies.append(Tally(column, column.role, {}))
        elif (classes or measure) and not column.role and not is_harmless(column.heading):
            other = [word for word in other if word not in {*COUNTING, "new"}]
            if not {"length", "age", "estimated", "previous", "old", "visible"} & set(other):
                tallies.append(Tally(column, measure or "count", classes, other))
    return [each for each in tallies if each.column.values]


def unexplained(found: Found, tallies: list[Tally]) -> list[Field]:
    """Columns of whole numbers that may be fish."""
    wide = any(each.classes for each in tallies)
    parts = {*found.date(), *(each.column.heading for each in tallies)}
    spare = [
        column
        for column in found.fields
        if column.heading and not (column.role or column.heading in parts)
        if column.is_numeric and not is_harmless(column.heading) and not found.has_years_across
        if not np.nansum(column.numbers % 1) and np.nansum(column.numbers)
        if wide or not tallies or column.words & {*COUNTING, "plus", "extra", "unmeasured", "fish"}
    ]
    count = found.get("count")
    # Such as the two banks of a river, beside their total.
    parts_only = (
        count
        and len(spare) > 1
        and np.array_equal(np.nansum([f.numbers for f in spare], axis=0), count.numbers)
    )
    return [] if parts_only else spare


def without_totals(tallies: list[Tally], where: str, interview: Interview) -> list[Tally]:
    """Each fish once, though the sheet may add its columns up, or divide the fish two ways."""
    kept = []
    for measure in dict.fromkeys(each.measure for each in tallies):
        same = [each for each in tallies if each.measure == measure]
        if (settled := _if_they_add_up(same)) is not None:
            kept += settled
            continue
        named = dict.fromkeys(t.classes["species"] for t in same if "species" in t.classes)
        parts = [
            tally
            for species in named
            for tally in _once(
                [t for t in same if t.classes.get("species") == species], where, interview
            )
        ]
        rest = [each for each in same if "species" not in each.classes]
        kept += _once(rest, where, interview, parts)
    return kept


def _if_they_add_up(tallies: list[Tally]) -> list[Tally] | None:
    """A column that is the sum of all the others shows that they count different fish."""
    for whole in (each for each in tallies if not each.classes and len(tallies) > 2):
        parts = [each for each in tallies if each is not whole]
        if np.array_equal(_sum([whole]), _sum(parts)):
            apart = len({tuple(sorted(each.classes.items())) for each in parts}) == len(parts)
            return parts if apart else [whole]
    return None


def _once(
    tallies: list[Tally], where: str, interview: Interview, parts: list[Tally] | None = None
) -> list[Tally]:
    families: dict[frozenset[str], list[Tally]] = {}
    for each in sorted(
        tallies,
        key=lambda t: (bool(t.other), -len(t.classes), t.column.rank, "new" not in t.column.words),
    ):
        kinds = frozenset(each.classes)
        twin = any(each.classes == other.classes for other in families.get(kinds, []))
        families.setdefault(kinds | {each.column.heading} if twin else kinds, []).append(each)
    others = list(families.values())
    kept = parts or (others.pop(0) if others else [])
    for family in others:
        ours, theirs = _sum(kept), _sum(family)
        if np.array_equal(ours, theirs):
            continue
        first, listed = family[0], ", ".join(each.column.heading for each in kept)
        heading = ", ".join(each.column.heading for each in family)
        alike = any(first.classes == each.classes for each in kept)
        whole = len(family) == 1 and ("total" in first.column.words or not first.classes)
        if whole and not alike and (theirs >= ours).all() and (theirs > ours).mean() > 0.2:
            first.setting = interview.confirm(
                f"In {where}, {heading} is taken to include {listed}.",
                [heading, *(f"-{each.column.heading}" for each in kept)],
            )
        elif whole or alike or len(family) > 1:
            doubt = (
                f"In {where}, {listed} is read and {heading} is not, though they differ on "
                f"{(ours != theirs).sum():,} rows. To add columns, list them: [one, other]."
            )
            at = next((each for each in kept if not isinstance(each.setting, Noted)), None)
            if at:
                at.setting = interview.confirm(doubt, at.setting)
            continue
        else:
            first.setting = interview.confirm(
                f"In {where}, {heading} and {listed} are taken as different fish. If one includes "
                "the other, subtract: [whole, -part].",
                heading,
            )
        kept = [*kept, first]
    return kept


def _sum(tallies: list[Tally]) -> np.ndarray:
    return np.nansum([each.column.numbers for each in tallies], axis=0)
