"""Headers that take two rows: groups above their subheadings, or words stacked to save width."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

UNIT = re.compile(
    r"|-+|[(\[].*[)\]]|#|%|n|no\.?|number|count|fish|[mck]?m|k?g|cfs|h|hrs?|hours|days|weeks"
    r"|text|date|[ymdhs]+(?:[-/:. ][ymdhs]+)+",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Header:
    """Each column's shortest name that is its own, and its name with its group's before it."""

    names: list[str]
    full_names: list[str]
    first_row: int
    last_row: int


def header_at(cells: np.ndarray, top: int, is_wanted: Callable[[str], bool]) -> Header:
    """Row `top`, joined with the row below or above it if that is part of the header."""
    row = [str(text) for text in cells[top]]

    def gains(header: Header) -> bool:
        return any(is_wanted(name) and name not in row for name in header.full_names)

    if top + 1 < len(cells) and any(below := [str(text) for text in cells[top + 1]]):
        joined = _joined(row, below, top + 1)
        if below != row and (gains(joined) or _has_subheadings(row, below, is_wanted)):
            return joined
    if top and any(above := [str(text) for text in cells[top - 1]]) and above != row:
        joined = _joined(above, row, top, units=False)
        # A title, or a line such as "Site: | Alder", is not a row of groups.
        labels = [text for text in above if text]
        title = (len(labels) == 1 and above[0]) or any(text.endswith(":") for text in labels)
        repeats = len(set(filter(None, row))) < len(list(filter(None, row)))
        merged = any(a and a == b for a, b in zip(above, row, strict=True))
        if gains(joined) or (not title and (repeats or merged)):
            return joined
    return Header(row, row, top, top)


def _has_subheadings(upper: list[str], lower: list[str], is_wanted: Callable[[str], bool]) -> bool:
    """Whether the lower row is filled only under groups, where a row of data has more."""
    if not any(b and a in ("", b) for a, b in zip(upper, lower, strict=True)):
        return False
    alone = [
        lower[at]
        for at, name in enumerate(upper)
        if is_wanted(name) and not _spans(upper, lower, at)
        if lower[at] != name
    ]
    merged = any(a and a == b for a, b in zip(upper, lower, strict=True))
    return (merged or bool(alone)) and all(map(UNIT.fullmatch, alone))


def _spans(upper: Sequence[str], lower: Sequence[str], at: int) -> bool:
    if at + 1 == len(upper) or lower[at] in ("", upper[at]):
        return False
    alike = lower[at].isdigit() == lower[at + 1].isdigit()
    return upper[at + 1] in ("", upper[at]) and bool(lower[at + 1]) and alike


def _joined(upper: list[str], lower: list[str], last_row: int, units: bool = True) -> Header:
    short, full, group = [], [], ""
    for at, (above, below) in enumerate(zip(upper, lower, strict=True)):
        alone = below in ("", above)
        unit = units and above not in ("", group) and bool(UNIT.fullmatch(below))
        unit = unit and not _spans(upper, lower, at)
        short.append(above if alone or unit else below)
        full.append(above if alone else f"{above or group} {below}".strip())
        group = "" if alone or unit else above or group
    uses = Counter(short)
    names = [name if uses[name] == 1 else whole for name, whole in zip(short, full, strict=True)]
    return Header(names, full, last_row - 1, last_row)
