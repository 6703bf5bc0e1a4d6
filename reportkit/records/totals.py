"""Rows that add up other rows, which must not be counted again."""

import re

import numpy as np

from reportkit.records.layout import Sheet, matching
from reportkit.records.mapping import NUMERIC, Cells
from reportkit.records.numerals import readings
from reportkit.records.schema import TableSpec

_SUMMARY = r"(?:(?:grand|sub|season|overall)[ -]?)?(?:totals?|sum)"
_EXACT = re.compile(rf"{_SUMMARY} ?[:=]?", re.IGNORECASE)
_PHRASE = re.compile(rf"(?:.+ )?{_SUMMARY}:?|{_SUMMARY}:? .+|(?:mean|average|avg):?", re.IGNORECASE)


def total_rows(sheet: Sheet, spec: TableSpec, picked: dict[str, Cells]) -> np.ndarray:
    """Which rows are totals.

    The word alone is not enough, since "total" may be a group or stand in a note. It has to be
    where a site, species, stratum or date belongs, or on a row that lacks something required.
    """
    found = np.zeros(len(sheet.rows), dtype=bool)
    labeled, lacking, unnamed = found.copy(), found.copy(), ~found
    columns = [column for column in spec.columns if column.name in picked]
    for column in columns:
        cells = picked[column.name].text
        if column.required and not column.blank:
            lacking |= cells == ""
        if column.kind not in NUMERIC and not picked[column.name].constant:
            unnamed &= cells == ""
        if column.kind in NUMERIC:
            found |= matching(cells, _EXACT.fullmatch)
            continue
        if column.kind == "text" and column.name != "stratum":
            continue
        phrase = matching(cells, _PHRASE.fullmatch)
        labeled |= phrase
        if column.kind in ("date", "datetime"):
            found |= phrase
        elif column.name in ("site", "species", "stratum", "trap", "stock"):
            found[phrase] |= matching(
                cells[phrase], lambda text: _EXACT.fullmatch(text.split()[-1])
            )
    for cells in sheet.columns:
        labeled[lacking] |= matching(cells[lacking], _EXACT.fullmatch)
    found |= labeled & lacking

    # The last row may be a total with no label, or with one in a column that the table allows.
    if len(found) > 2 and not found[-1]:
        first = next(filter(None, (cells[-1] for cells in sheet.columns)), "")
        if (unnamed[-1] and lacking[-1]) or _EXACT.fullmatch(first):
            numbers = [picked[each.name].text[~found] for each in columns if each.kind in NUMERIC]
            found[-1] = any(map(_ends_with_sum, numbers))
    return found


def _ends_with_sum(cells: np.ndarray) -> bool:
    *above, last = (next(iter(readings(text).values()), 0.0) for text in cells)
    return last > 0 and len(above) > 1 and bool(np.isclose(sum(above), last))
