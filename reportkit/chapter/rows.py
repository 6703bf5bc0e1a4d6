"""The rows that a chapter reads: selected, in an order of their own, and fingerprinted."""

import hashlib
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd

from reportkit.chapter.blocks import Read
from reportkit.problems import InputError, Problem, nearest
from reportkit.records.archive import Archive
from reportkit.records.names import name_key
from reportkit.records.schema import FILE, ROW, Column, TableSpec, table_specs
from reportkit.records.store import Records
from reportkit.records.windows import Window

ROW_ID = "row_id"
# Among the conditions of a read, asks for the rows that were left out in reading the table.
EXCLUDED = "excluded rows"
# Each table is sorted once, however many chapters and checks select from it.
_sorted: WeakKeyDictionary[Records, dict[str, pd.DataFrame | None]] = WeakKeyDictionary()


def spec_of(table: str, columns: list[dict[str, Any]] | None) -> TableSpec:
    if columns is not None:
        own = tuple(Column(**{**column, **_tuples(column)}) for column in columns)
        return TableSpec(table, "", own, own=True)
    if table not in table_specs():
        raise InputError(
            Problem(
                f"There is no built-in table '{table}'.{nearest(table, table_specs())} "
                "To read a table of your own, give chapter.read its columns."
            )
        )
    return table_specs()[table]


def _tuples(column: dict[str, Any]) -> dict[str, Any]:
    return {name: tuple(value) for name, value in column.items() if isinstance(value, list)}


class Selector:
    """Sorts rows by their content, so that reordering a file can change no result.

    `table_cache` is a folder in which another Selector has put the checked built-in tables.
    """

    def __init__(self, records: Records, table_cache: Path | None = None) -> None:
        self.records, self._table_cache = records, table_cache
        self._sorted: dict[str, pd.DataFrame | None] = _sorted.setdefault(records, {})
        self._all_seasons: Callable[[TableSpec], pd.DataFrame | None] = self._read

    @classmethod
    def of(
        cls, archive: Archive, records: Records, window: Window, table_cache: Path | None = None
    ) -> "Selector":
        """One that can also give the rows of the seasons around `window`."""
        selector = cls(records, table_cache)
        selector._all_seasons = lambda spec: archive.all_seasons(spec, window)
        return selector

    def select(
        self, spec: TableSpec, where: Mapping[str, list[str]], all_seasons: bool = False
    ) -> pd.DataFrame | None:
        """None when there is no such row."""
        rows = self._whole(spec, all_seasons and spec.by_season, EXCLUDED in where)
        if rows is None:
            return None
        for column in spec.columns:
            if column.name in where:
                wanted = {name_key(name) for name in where[column.name]}
                # A row that leaves its site or species blank applies to all.
                if column.name in ("site", "species"):
                    wanted.add("")
                kept = [v for v in rows[column.name].unique() if name_key(_text(v)) in wanted]
                rows = rows[rows[column.name].isin(kept)]
        return rows.reset_index(drop=True) if len(rows) else None

    def _read(self, spec: TableSpec) -> pd.DataFrame | None:
        return self.records.table(spec.name, spec) if self.records.has(spec.name) else None

    def _whole(
        self, spec: TableSpec, all_seasons: bool = False, excluded: bool = False
    ) -> pd.DataFrame | None:
        built_in = spec is table_specs().get(spec.name)
        key = repr((spec.name, built_in or spec.columns, all_seasons, excluded))
        if key not in self._sorted:
            name = f"{spec.name}.excluded" if excluded else spec.name
            cached = self._table_cache / name if self._table_cache else None
            if cached and built_in and not all_seasons and cached.exists():
                self._sorted[key] = pd.read_pickle(cached)
            else:
                rows = self._all_seasons(spec) if all_seasons else self._read(spec)
                rows = self.records.excluded(spec) if excluded and rows is not None else rows
                self._sorted[key] = None if rows is None else _in_order(rows, spec)
        return self._sorted[key]

    def write_cache(self, folder: Path, names: Iterable[str]) -> None:
        """`folder` must be private to this build, since pickles are trusted."""
        folder.mkdir(exist_ok=True)
        for name in names:
            if not (folder / name).exists():
                left_out = self._whole(table_specs()[name], excluded=True)
                pd.to_pickle(left_out, folder / f"{name}.excluded")
                pd.to_pickle(self._whole(table_specs()[name]), folder / f"{name}.partial")
                (folder / f"{name}.partial").replace(folder / name)

    def again(self, read: Read) -> pd.DataFrame | None:
        spec = spec_of(read["table"], read["columns"])
        return self.select(spec, read["where"], read.get("all_seasons", False))


def _text(value: Any) -> str:
    return str(int(value)) if isinstance(value, float) and value.is_integer() else str(value)


def natural_key(text: str) -> tuple[list[tuple[int, str]], str]:
    """Sorts "week 9" before "week 10"."""
    # Only the start, since a genotype has thousands of characters.
    pieces = re.findall(r"[0-9]+|[^0-9]+", text[:80].casefold())
    return [(0, p.zfill(20)) if p[0] in "0123456789" else (1, p) for p in pieces], text


def _in_order(rows: pd.DataFrame, spec: TableSpec) -> pd.DataFrame:
    ranks = []
    for name in dict.fromkeys([*spec.key, *(column.name for column in spec.columns)]):
        is_text = pd.api.types.is_string_dtype(rows[name])
        codes, values = pd.factorize(rows[name], sort=not is_text, use_na_sentinel=False)
        if is_text:
            order = sorted(range(len(values)), key=lambda i, v=list(values): natural_key(str(v[i])))  # type: ignore[misc]
            codes = np.argsort(order)[codes]
        if len(values) > 1:
            ranks.append(codes)
    return rows.iloc[np.lexsort(ranks[::-1])] if ranks else rows


def rows_digest(rows: pd.DataFrame | None) -> str | None:
    if rows is None:
        return None
    hashes = pd.util.hash_pandas_object(rows.drop(columns=[FILE, ROW]), index=False)
    return hashlib.sha256(hashes.to_numpy().tobytes()).hexdigest()


def row_ids(rows: Any) -> Iterator[np.ndarray]:
    """The ids in a frame, a row, or any nesting of them."""
    if isinstance(rows, pd.Series) and rows.name == ROW_ID:
        yield rows.explode().dropna().to_numpy(dtype="int64")
    elif isinstance(rows, pd.DataFrame | pd.Series | Mapping) and ROW_ID in rows:
        yield from row_ids(rows[ROW_ID])
    elif hasattr(rows, ROW_ID):
        yield from row_ids(rows.row_id)
    elif isinstance(rows, np.ndarray) and rows.dtype.kind in "iu":
        yield rows
    elif isinstance(rows, int | float | np.number):
        yield np.array([] if np.isnan(rows) else [rows], dtype="int64")
    elif isinstance(rows, Iterable) and not isinstance(rows, str | pd.DataFrame | Mapping):
        for each in rows:
            yield from row_ids(each)
    elif rows is not None:
        raise TypeError("rows must come from chapter.read, and keep their row_id column")


def runs(numbers: Iterable[np.ndarray]) -> list[list[int]]:
    """First and last of each run of consecutive numbers."""
    # Much faster than np.unique on half a million rows.
    ordered = np.flatnonzero(np.bincount(np.concatenate([np.array([], "int64"), *numbers])))
    if not len(ordered):
        return []
    breaks = np.flatnonzero(np.diff(ordered) > 1)
    firsts, lasts = ordered[np.r_[0, breaks + 1]], ordered[np.r_[breaks, len(ordered) - 1]]
    return np.column_stack([firsts, lasts]).tolist()
