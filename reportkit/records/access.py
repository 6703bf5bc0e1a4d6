"""Tables of an Access database, read with no driver."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path

import numpy as np

from reportkit.problems import InputError, Problem
from reportkit.records.grid import MAX_UNZIPPED_BYTES, Grid, check_size, objects
from reportkit.records.workbook import cell_text

EXPORT = (
    "In Access, select the table or query, choose External Data, Export, Excel, and put the "
    "workbook in data/."
)
_TIME_ALONE = date(1899, 12, 30)


def is_database(path: Path) -> bool:
    with path.open("rb") as stream:
        return stream.read(19)[4:] in (b"Standard Jet DB", b"Standard ACE DB")


class Database:
    """One database, held in memory so that the file is never locked or changed."""

    def __init__(self, path: Path, file: str) -> None:
        from pyopenvba import AccessDatabase

        self.file = file
        if path.stat().st_size > MAX_UNZIPPED_BYTES:
            raise InputError(Problem(f"The database is too large to read. {EXPORT}", file))
        data = path.read_bytes()
        with self._intact():
            self._opened = AccessDatabase(data)
            self.sheets = list(self._opened.table_names())

    def size(self, sheet: str) -> int:
        """About how many bytes the table would take as CSV."""
        with self._intact():
            table = self._opened.table(sheet)
            return 8 * table.row_count * len(table.columns)

    def read(self, sheet: str) -> Grid:
        """The field names as row 1, then each record in the order stored."""
        label = f"{self.file}, sheet {sheet}"
        with self._intact():
            table = self._opened.table(sheet)
            names = table.column_names
            check_size(label, table.row_count, len(names))
            rows = [objects(_text(row[name]) for name in names) for row in table.rows()]
        if len(rows) != table.row_count:
            message = (
                f"The table should have {table.row_count:,} records, but {len(rows):,} were "
                f"found. Run Compact and Repair, or export it. {EXPORT}"
            )
            raise InputError(Problem(message, label))
        return Grid(label, np.vstack([objects(names), *rows]))

    @contextmanager
    def _intact(self) -> Iterator[None]:
        try:
            yield
        except InputError:
            raise
        except Exception as error:  # The library has no one error for a damaged file.
            message = "The database is from Access 97, has a password, or is damaged."
            raise InputError(Problem(f"{message} {EXPORT}", self.file)) from error


def _text(value: object) -> str:
    if value is None or isinstance(value, bytes | bytearray):
        return ""
    if isinstance(value, datetime) and value.date() == _TIME_ALONE:
        value = value.time()
    elif isinstance(value, Decimal):
        value = float(value)
    elif isinstance(value, float) and abs(value) < 1e6 and float(np.float32(value)) == value:
        # A Single holds 0.1 as 0.10000000149.
        value = float(str(np.float32(value)))
    return cell_text(value)
