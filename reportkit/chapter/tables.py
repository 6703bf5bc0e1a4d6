"""A frame of numbers, dates, text and estimates as the rows of a printed table."""

from collections.abc import Iterable, Mapping, Sequence
from numbers import Real
from statistics import median
from typing import Any, TypeAlias

import pandas as pd

from reportkit.chapter import printing
from reportkit.chapter.blocks import Heading, Value
from reportkit.chapter.rows import ROW_ID
from reportkit.chapter.sentences import is_missing, value_of
from reportkit.chapter.wording import capitalized
from reportkit.estimators.estimate import Estimate

Rows: TypeAlias = pd.DataFrame | Iterable[Mapping[Any, Any]]
# Each column is its key, then optionally its heading and its format.
Columns = Sequence[str | Sequence[Any]]


def tabulate(data: Rows, columns: Columns | None) -> tuple[list[Heading], list[list[Value]]]:
    """A key that a row lacks gives an empty cell; a missing value gives a dash."""
    rows = data.to_dict("records") if isinstance(data, pd.DataFrame) else list(data)
    keys = list(dict.fromkeys(key for row in rows for key in row))
    headings: list[Heading] = []
    cells: list[list[Value]] = []
    for column in columns or [(key,) for key in keys if key != ROW_ID]:
        given: list[Any] = [column] if isinstance(column, str) else list(column)
        key, heading, spec = [*given, None, None][:3]
        if rows and key not in keys:
            raise KeyError(f"the table has no column {key!r}; it has {keys}")
        items = [row.get(key, "") for row in rows]
        spec = spec or common_format(items)
        cells.append([value_of(item, spec, str(key), in_table=True) for item in items])
        title = capitalized(str(key).replace("_", " ")) if heading is None else str(heading)
        # Plain numbers in the first column, such as years, name their rows.
        numeric = any(_is_amount(item) or (bool(headings) and _is_number(item)) for item in items)
        headings.append({"text": title, "numeric": numeric})
    return headings, [list(row) for row in zip(*cells, strict=True)]


def _is_amount(item: Any) -> bool:
    return isinstance(item, Estimate) and not printing.estimate_format(item).startswith("day@")


def _is_number(item: Any) -> bool:
    return isinstance(item, Real) and not isinstance(item, bool) and not is_missing(item)


def common_format(items: list[Any]) -> str:
    """The same number of places all down a column of plain fractions."""
    fractions = [float(item) for item in items if _is_number(item) and item != int(item)]
    if not fractions or any(isinstance(item, Estimate) for item in items):
        return ""
    typical = median(abs(value) for value in fractions)
    places = min(printing.decimals(typical * 1.0101), max(map(printing.decimals, fractions)))
    return f",.{places}f"
