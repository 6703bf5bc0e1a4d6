"""Which files and sheets hold each table."""

import glob
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from reportkit.problems import InputError, Problem, nearest
from reportkit.records.access import EXPORT, Database, is_database
from reportkit.records.dbase import read_dbase
from reportkit.records.grid import Grid
from reportkit.records.names import header_key, quoted
from reportkit.records.textfile import opening, read_text, whole_text
from reportkit.records.workbook import Workbook, is_workbook

GENETIC_SUFFIXES = (".gen", ".genepop", ".bse")
WORKBOOKS = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
SUFFIXES: tuple[str, ...] = (
    ".csv",
    ".tsv",
    ".tab",
    ".txt",
    ".rdb",
    ".dbf",
    ".mdb",
    ".accdb",
    *WORKBOOKS,
)
SUFFIXES += GENETIC_SUFFIXES


class UnavailableError(InputError):
    """A file that is locked or out of reach, and may well be readable the next time."""


@dataclass(frozen=True)
class Place:
    """A file, or one sheet of a workbook or database. `file` is the path as messages give it."""

    path: Path
    file: str
    sheet: str = ""
    book: Workbook | Database | None = field(default=None, compare=False, repr=False)

    def __str__(self) -> str:
        return f"{self.file}, sheet {self.sheet}" if self.sheet else self.file

    @property
    def setting(self) -> str:
        """How report.yaml names it."""
        return f"file: {quoted(self.file)}" + (
            f", sheet: {quoted(self.sheet)}" if self.sheet else ""
        )

    @property
    def size(self) -> int:
        """In bytes, as text."""
        with _readable(self.file):
            return self.book.size(self.sheet) if self.book else self.path.stat().st_size

    def read(self, encoding: str | None) -> Grid:
        with _readable(self.file):
            if self.book:
                return self.book.read(self.sheet)
            if self.path.suffix.lower() == ".dbf":
                return read_dbase(self.path, self.file, encoding)
            return read_text(self.path, self.file, encoding)

    def text(self, encoding: str | None) -> tuple[str, list[Problem]]:
        with _readable(self.file):
            return whole_text(self.path, self.file, encoding)

    def has_headers(self, headers: tuple[str, ...]) -> bool:
        """Whether a text file opens with a line that has all of these."""
        if self.sheet:
            return False
        with _readable(self.file):
            lines = opening(self.path).splitlines()
        wanted = set(map(header_key, headers))
        return any(wanted <= set(map(header_key, re.split("[,;\t]", line))) for line in lines[:200])


@contextmanager
def _readable(file: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        message = f"The file cannot be opened ({error.strerror}). If it is open in Excel, close it."
        raise UnavailableError(Problem(message, file)) from error


def data_files(folder: Path) -> list[Path]:
    """The files that could hold tables, without Excel's lock files and hidden ones."""
    return sorted(
        path
        for path in (folder.iterdir() if folder.is_dir() else ())
        if path.suffix.lower() in SUFFIXES
        and not path.name.startswith(("~$", "."))
        and path.is_file()
    )


def resolve(folder: Path, written: str) -> Path:
    """A path from report.yaml, which may have been written on Windows."""
    return folder / Path(written.replace("\\", "/")).expanduser()


def expand(folder: Path, pattern: str) -> list[Path]:
    """The files that a path or pattern names; the path itself if there are none."""
    path = resolve(folder, pattern)
    if path.is_file() or not re.search(r"[*?]", pattern):
        return [path]
    found = glob.glob(str(resolve(Path(), pattern)), root_dir=folder)  # noqa: PTH207
    paths = sorted(folder / name for name in found if not Path(name).name.startswith("~$"))
    return [each for each in paths if each.is_file()] or [path]


def places_in(path: Path, folder: Path) -> list[Place]:
    """The file itself, or each of its sheets."""
    # A file outside the report goes by its name: its path means nothing to the report's readers.
    file = path.relative_to(folder).as_posix() if path.is_relative_to(folder) else path.name
    if not path.is_file():
        hint = nearest(path.name, (each.name for each in data_files(path.parent)))
        raise InputError(Problem(f"There is no file {path}.{hint}", "report.yaml"))
    with _readable(file):
        if is_workbook(path) or is_database(path):
            book = Workbook(path, file) if is_workbook(path) else Database(path, file)
            return [Place(path, file, sheet, book) for sheet in book.sheets] or [Place(path, file)]
    if path.suffix.lower() in (".xlsx", ".xlsm", ".xlsb", ".ods"):
        message = "This is not a workbook, or it is damaged. Open it in Excel and save it as xlsx."
        raise InputError(Problem(message, file))
    if path.suffix.lower() in (".mdb", ".accdb"):
        raise InputError(
            Problem(f"This is not an Access database, or it is damaged. {EXPORT}", file)
        )
    return [Place(path, file)]


def sheet_named(places: list[Place], sheet: str) -> Place:
    for place in places:
        if place.sheet and header_key(place.sheet) == header_key(sheet):
            return place
    hint = nearest(sheet, (place.sheet for place in places if place.sheet))
    if isinstance(places[0].book, Database):
        message = f"There is no table '{sheet}'.{hint} Queries and linked tables are not read."
        raise InputError(Problem(f"{message} {EXPORT}", places[0].file))
    raise InputError(Problem(f"There is no sheet '{sheet}'.{hint}", places[0].file))
