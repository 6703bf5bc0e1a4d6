"""A release-by-recovery matrix, laid out as it is printed, as a row for each of its cells."""

import re
from collections.abc import Iterable

import numpy as np

from reportkit.problems import InputError, Problem
from reportkit.records.grid import Grid, objects
from reportkit.records.layout import Sheet, matching
from reportkit.records.names import header_key

UNMARKED, NOT_RECOVERED, MARKS = "unmarked", "not recovered", "marks"
# What else the last row, and the columns that are not recovery strata, may be called.
ROW_NAMES = {UNMARKED: UNMARKED, "untagged": UNMARKED}
COLUMN_NAMES = {
    **dict.fromkeys((NOT_RECOVERED, "not seen", "never seen"), NOT_RECOVERED),
    **dict.fromkeys((MARKS, "marked", "tagged", "tags", "released"), MARKS),
}
# Columns that say whose matrix a row is in, and so are not recovery strata.
_KEPT = ("site", "species", "group", "class", "sex", "season", "year")
_TOTALS = ("total", "totals", "sum")
_NUMBER = re.compile(r"\d[\d.,]*(?:[eE]\+?\d+)?")
_LABELS = (*ROW_NAMES, "release", "recovery", "count", "site", "species")


def without_header(grid: Grid) -> Sheet | None:
    """A grid of numbers alone, as SPAS takes it, with its strata numbered; None for any other.

    Its last column is the marks never seen again, and its last row the unmarked fish.
    """
    filled = grid.cells != ""
    if matching(grid.cells.ravel(), lambda text: header_key(text) in _LABELS).any():
        return None
    numbers = matching(grid.cells.ravel(), _NUMBER.fullmatch).reshape(filled.shape).sum(axis=1)
    # Titles above the matrix, and remarks below it, have at most one number.
    body = np.flatnonzero(numbers > 1)
    if len(body) < 2:
        return None
    rows = np.array([at for at in range(body[0], body[-1] + 1) if filled[at].any()])
    cells = grid.cells[rows][:, filled[rows].any(axis=0)]
    if re.search("[1-9]", cells[-1, -1]):
        message = (
            "In a matrix with no header, the last row is the unmarked fish and the last column "
            "the marks not recovered, so the last cell must be 0. Add what is missing."
        )
        raise InputError(Problem(message, grid.file, int(rows[-1]) + 1))
    releases = objects([*map(str, range(1, len(rows))), UNMARKED])
    header = ["release", *map(str, range(1, cells.shape[1])), NOT_RECOVERED]
    return Sheet(grid.file, header, [releases, *cells.T], rows + 1, 1, grid.separator)


def as_rows(sheet: Sheet) -> Sheet:
    """A column for each recovery stratum, stacked. Totals go; a blank recapture cell is 0."""
    if sheet.find("count") is not None or sheet.find("recovery") is not None:
        return sheet
    kept = [at for at, name in enumerate(sheet.header) if header_key(name) in _KEPT]
    others = [
        at for at in range(len(sheet.header)) if at not in kept and (sheet.columns[at] != "").any()
    ]
    if len(others) < 2:
        return sheet
    first, *spread = others
    spread = [at for at in spread if header_key(sheet.header[at]) not in (*_TOTALS, "note")]
    sheet = sheet.only(~matching(sheet.columns[first], lambda text: header_key(text) in _TOTALS))
    down, across = np.arange(len(sheet.rows)), np.arange(len(spread))
    counts = np.concatenate([objects(()), *(sheet.columns[at] for at in spread)])
    release = np.tile(sheet.columns[first], len(spread))
    recovery = np.repeat(objects(sheet.header[at] for at in spread), len(down))
    # In the margins a blank is a count that is missing.
    margin = _named(release, ROW_NAMES) != _named(recovery, COLUMN_NAMES)
    columns = {
        "release": release,
        "recovery": recovery,
        "count": np.where((counts == "") & ~margin, objects(["0"]), counts),
        "release_order": np.tile(objects(map(str, down)), len(spread)),
        "recovery_order": np.repeat(objects(map(str, across)), len(down)),
    }
    long = sheet.without(set(range(len(sheet.header))) - set(kept)).only(np.tile(down, len(spread)))
    for name, cells in columns.items():
        long = long.with_column(name, cells)
    return long


def _named(cells: np.ndarray, names: Iterable[str]) -> np.ndarray:
    keys = set(map(header_key, names))
    return matching(cells, lambda text: header_key(text) in keys)
