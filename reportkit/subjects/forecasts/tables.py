"""Lookups between a notebook's tables, as a spreadsheet has them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from reportkit.chapter.rows import row_ids
from reportkit.chapter.sentences import is_missing
from reportkit.estimators.columns import by_row
from reportkit.estimators.estimate import Estimate
from reportkit.records.names import name_key

Row = dict[str, Any]


def frame(rows: Iterable[Mapping[str, Any]], columns: str) -> pd.DataFrame:
    """A table that has these columns, named with spaces between, even if it has no rows."""
    rows, names = list(rows), columns.split()
    extra = [key for key in dict.fromkeys(key for row in rows for key in row) if key not in names]
    return pd.DataFrame(rows, columns=[*names, *extra])


def rows_of(table: pd.DataFrame) -> list[Row]:
    return table.to_dict("records")


def ids(*rows: Any) -> np.ndarray:
    return np.concatenate([np.array([], "int64"), *row_ids(rows)])


def rows_for(table: pd.DataFrame, rows: pd.DataFrame, on: str | list[str]) -> pd.DataFrame:
    """For each row of `table`, the `rows` that match it: every cell is a list of their values."""
    keys = [on] if isinstance(on, str) else on
    positions: dict[Any, list[int]] = {}
    for at, key in enumerate(zip(*(rows[each] for each in keys), strict=True)):
        positions.setdefault(key, []).append(at)
    found = [positions.get(key, []) for key in zip(*(table[each] for each in keys), strict=True)]
    columns = {name: column.tolist() for name, column in rows.items()}
    lists = {name: [[cells[i] for i in at] for at in found] for name, cells in columns.items()}
    return pd.DataFrame({n: pd.Series(v, table.index, dtype=object) for n, v in lists.items()})


def look_up(table: pd.DataFrame, rows: pd.DataFrame, on: str | list[str]) -> pd.DataFrame:
    """For each row of `table`, the first of `rows` that matches it."""
    return rows_for(table, rows, on).map(lambda cells: cells[0] if cells else None)


@by_row
def first_known(preferred: Any, otherwise: Any) -> Any:
    """The first value, unless it is blank or not estimable; then the second."""
    unknown = preferred.value is None if isinstance(preferred, Estimate) else is_missing(preferred)
    return otherwise if unknown and not is_missing(otherwise) else preferred


def value_of(item: Any) -> float | None:
    return item.value if isinstance(item, Estimate) else None if is_missing(item) else float(item)


def over(top: Any, bottom: Any) -> float | None:
    """A plain ratio for a table, or None."""
    above, below = value_of(top), value_of(bottom)
    return above / below if above is not None and below else None


def named(rows: pd.DataFrame, column: str, *names: str) -> pd.DataFrame:
    """The rows that have one of these names, however it is spelled."""
    keys = set(map(name_key, names))
    return rows[rows[column].isin([n for n in rows[column].unique() if name_key(n) in keys])]


def by_brood(measures: pd.DataFrame, measure: str) -> dict[int, float]:
    rows = named(measures, "measure", measure)
    return dict(zip(map(int, rows["brood_year"]), map(float, rows["value"]), strict=True))


def by_year(rows: pd.DataFrame, column: str = "run") -> dict[int, float]:
    """Each year's fish, with its parts added together."""
    totals: dict[int, float] = {}
    for year, fish in zip(rows["year"], rows[column], strict=True):
        totals[int(year)] = totals.get(int(year), 0) + float(fish)
    return totals


def parts_of(table: pd.DataFrame) -> pd.DataFrame:
    """The index streams, sub-basins or earlier broods behind each row, as a table of their own."""
    rows = [
        {"entry": row["entry"], "site": row["site"], **part}
        for row in rows_of(table)
        for part in row["parts"]
    ]
    return frame(
        rows,
        "entry site stream brood_year x y fitted smolts capacity trapped_area area assumed_density",
    ).astype({"fitted": bool})


def in_order(tables: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """Tables that were split from one, put together again in its order."""
    columns = list(dict.fromkeys(name for table in tables for name in table))
    index = [label for table in tables for label in table.index]
    rows = [row for table in tables for row in rows_of(table)]
    return pd.DataFrame(rows, index, columns).sort_index()
