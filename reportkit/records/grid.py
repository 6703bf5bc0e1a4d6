"""A file's cells as text, before any meaning is given to them."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from reportkit.problems import InputError, Problem

MAX_ROWS = 2_000_000
MAX_CELLS = 40_000_000
MAX_TEXT_BYTES = 300_000_000
MAX_UNZIPPED_BYTES = 600_000_000


class Stored(str):
    """A number that a workbook held as a number, so that its decimal mark is not in doubt."""

    __slots__ = ()


@dataclass(frozen=True)
class Grid:
    """Row i of `cells` is row i + 1 of the spreadsheet. Cells are trimmed; an empty one is ""."""

    file: str
    cells: np.ndarray
    # Only for text files: the separator, and how many cells each line had.
    separator: str = ""
    widths: np.ndarray | None = None
    warnings: list[Problem] = field(default_factory=list)


def too_large(file: str, what: str, limit: str) -> InputError:
    return InputError(
        Problem(
            f"The file is too large: it has {what}, and the limit is {limit}. Export only this "
            "season's rows, and only the columns in use.",
            file,
        )
    )


def check_size(file: str, rows: int, columns: int) -> None:
    if rows > MAX_ROWS:
        raise too_large(file, f"at least {rows:,} rows", f"{MAX_ROWS:,}")
    if rows * columns > MAX_CELLS:
        raise too_large(file, f"{rows:,} rows of {columns:,} columns", f"{MAX_CELLS:,} cells")


def objects(values: Iterable[object]) -> np.ndarray:
    return np.fromiter(values, dtype=object)


def distinct(cells: np.ndarray) -> tuple[np.ndarray, list[str]]:
    """Each cell's place in the list of distinct cells, and that list.

    A long column has few distinct values, so everything slow is done on the list.
    """
    listed = cells.tolist()
    places = {text: place for place, text in enumerate(dict.fromkeys(listed))}
    return np.fromiter(map(places.__getitem__, listed), np.intp, len(listed)), list(places)
