"""Making and reading the small tables of a trap chapter, without pandas' cost for each row."""

from collections.abc import Iterable, Mapping
from types import SimpleNamespace
from typing import Any

import numpy as np
import pandas as pd

from reportkit.chapter.rows import row_ids

Row = SimpleNamespace


def table(rows: Iterable[Mapping[str, Any] | Row], columns: str) -> pd.DataFrame:
    """`columns` are separated by spaces, and are there even when no row is."""
    cells = [vars(row) if isinstance(row, Row) else row for row in rows]
    names = columns.split()
    if not cells:
        return pd.DataFrame(np.empty((0, len(names)), object), columns=names)
    return pd.DataFrame({name: [row.get(name) for row in cells] for name in names})


def rows_of(frame: pd.DataFrame, site: str | None = None) -> list[Row]:
    """The rows, or those of one site, with their columns as attributes."""
    names = frame.columns.tolist()
    rows = (Row(**dict(zip(names, cells, strict=True))) for cells in frame.to_numpy(object))
    return [row for row in rows if site is None or row.site == site]


def set_column(frame: pd.DataFrame, name: str, cells: Iterable[Any]) -> None:
    frame[name] = pd.Series(list(cells), frame.index, dtype=object)


def input_rows(*rows: Any) -> np.ndarray:
    """The row ids of any rows that were read, as one cell of a `row_id` column."""
    return np.concatenate([np.array([], "int64"), *row_ids(rows)])
