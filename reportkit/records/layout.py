"""Finding the table in a grid: its header, and which rows are data."""

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from reportkit.problems import InputError, Problem
from reportkit.records.findings import SHOWN, Findings
from reportkit.records.grid import Grid
from reportkit.records.headers import UNIT, header_at
from reportkit.records.names import header_key

# Bracketed words that do not change what a column means. (cm) after a length would.
_HARMLESS = re.compile(
    r"\s*[(\[（](?:#|n|no\.?|number|count|fish|cfs|mm|optional|required|y/n|yes/no|local|24 ?h\w*"
    r"|[pmce][sd]t|[ymdhs]+(?:[-/:. ][ymdhs]+)+)[)\]）]$",
    re.IGNORECASE,
)
_RDB_WIDTH = re.compile(r"\d*[sdn]|", re.IGNORECASE)
_REMARK = re.compile(r"[#*†]|(notes?|sources?|comments?)\b|end of|\(?\d+ (rows|records)", re.I)


@dataclass(frozen=True)
class Sheet:
    """A file's columns under their own headers, and the spreadsheet's number for each row."""

    file: str
    header: list[str]
    columns: list[np.ndarray]
    rows: np.ndarray
    header_row: int = 1
    separator: str = ""
    # Under a header of two rows, each column's name with its group's before it.
    full_names: dict[str, str] = field(default_factory=dict)

    def find(self, name: str, exact: bool = False) -> int | None:
        """Which column has this header, in any case and spacing; if `exact`, as written first."""
        tests: tuple[Callable[[str], bool], ...] = (
            # Case alone may tell two columns apart, as it does R and r in Jolly-Seber notation.
            lambda text: exact and text == name,
            lambda text: bool(text) and (header_key(text) or text) == (header_key(name) or name),
            lambda text: bool(text) and _bare(text) == (header_key(name) or None),
            lambda text: (
                text in self.full_names
                and header_key(name)
                in (header_key(self.full_names[text]), _bare(self.full_names[text]))
            ),
        )
        for test in tests:
            found = [at for at, text in enumerate(self.header) if test(text)]
            if any(
                not np.array_equal(self.columns[at], self.columns[found[0]]) for at in found[1:]
            ):
                message = f"Two columns are headed '{name}'. Rename or delete one."
                raise InputError(Problem(message, self.file, self.header_row))
            if found:
                return found[0]
        return None

    def only(self, kept: np.ndarray) -> Self:
        if kept.dtype == bool and kept.all():
            return self
        return replace(self, columns=[cells[kept] for cells in self.columns], rows=self.rows[kept])

    def without(self, positions: Collection[int]) -> Self:
        kept = [at for at in range(len(self.header)) if at not in positions]
        header, columns = [self.header[at] for at in kept], [self.columns[at] for at in kept]
        return replace(self, header=header, columns=columns)

    def with_column(self, name: str, cells: np.ndarray) -> Self:
        return replace(self, header=[*self.header, name], columns=[*self.columns, cells])


def matching(cells: np.ndarray, test: Callable[[str], object]) -> np.ndarray:
    """Which cells pass the test."""
    listed = cells.tolist()
    passing = set(filter(test, set(listed)))
    if not passing:
        return np.zeros(len(listed), dtype=bool)
    return np.fromiter(map(passing.__contains__, listed), bool, len(listed))


def find_table(grid: Grid, wanted: Collection[str], findings: Findings) -> Sheet:
    """The rows below the header, which is the row that holds most of the wanted names."""
    filled = grid.cells != ""
    counts = filled.sum(axis=1)
    used = np.flatnonzero(counts)
    if not len(used):
        return Sheet(grid.file, [], [], used)
    keys = {header_key(name) for name in wanted} - {""}

    def score(at: int) -> tuple[int, bool]:
        names = {key for text in grid.cells[at] if text for key in (header_key(text), _bare(text))}
        return len(names & keys), counts[at] > 1 and not grid.cells[at, 0].startswith("# ")

    top = max(used[:200], key=score)
    found = header_at(
        grid.cells, int(top), lambda text: bool({header_key(text), _bare(text)} & keys)
    )
    header = list(found.names)
    header[0] = header[0].removeprefix("# ") if header_key(header[0]) in keys else header[0]
    below = used[used > found.last_row]
    if len(below) and _is_units(grid.cells[below[0]]):
        below = below[1:]
    first = grid.cells[below, filled[below].argmax(axis=1)]

    lead = int(filled[top].argmax())
    again = np.zeros(0, dtype=int)
    for row in grid.cells[found.first_row : found.last_row + 1]:
        alike = below[first == next(filter(None, row))]
        again = np.union1d(again, alike[(grid.cells[alike] == row).all(axis=1)])
    findings.exclude(grid.file, again + 1, "The header, repeated.")
    remark = matching(first, lambda text: re.match(r"#(\s|$)", text)) & filled[below, 0]
    if counts[top] > 2:
        lone = counts[below] == 1
        # A sentence alone on a row under the table is a footnote. Among the data it is an error.
        foot = np.logical_and.accumulate(lone[::-1])[::-1] & (filled[below, : lead + 1].any(axis=1))
        remark[lone] |= matching(first[lone], _REMARK.match)
        remark[foot] |= matching(first[foot], lambda text: len(text.split()) > 3)
    findings.exclude(grid.file, below[remark] + 1, "A remark, not a row of data.")
    below = np.setdiff1d(below[~remark], again, assume_unique=True)

    if grid.widths is not None:
        long = below[
            filled[below, grid.widths[found.first_row : found.last_row + 1].max() :].any(axis=1)
        ]
        message = (
            "The row has more cells than the header, so its values may be in the wrong columns. "
            f"Put quotation marks around any value that holds '{grid.separator}'."
        )
        findings.add((Problem(message, grid.file, int(at) + 1) for at in long[:SHOWN]), len(long))
    columns = [grid.cells[below, at] for at in range(len(header))]
    two_rows = found.last_row > found.first_row
    full = dict(zip(found.names, found.full_names, strict=True)) if two_rows else {}
    return Sheet(grid.file, header, columns, below + 1, int(top) + 1, grid.separator, full)


def _bare(text: str) -> str:
    return header_key(_HARMLESS.sub("", text))


def _is_units(row: np.ndarray) -> bool:
    return all(map(UNIT.fullmatch, row)) or all(map(_RDB_WIDTH.fullmatch, row))
