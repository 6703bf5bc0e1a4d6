"""Sheets of Excel and OpenDocument workbooks."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime, time, timedelta
from functools import cached_property, lru_cache
from pathlib import Path, PurePosixPath
from xml.etree import ElementTree

import numpy as np
from python_calamine import CalamineError, CalamineWorkbook

from reportkit.problems import InputError, Problem
from reportkit.records.grid import (
    MAX_CELLS,
    MAX_UNZIPPED_BYTES,
    Grid,
    Stored,
    check_size,
    objects,
    too_large,
)
from reportkit.records.names import tidy

_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?r="([A-Z]+)(\d+)"')
_ERROR = re.compile(rb'<(?:\w+:)?c ([^>]*?t="e"[^>]*)>.{0,2000}?<(?:\w+:)?v>([^<]*)<', re.DOTALL)
_UNCALCULATED = re.compile(rb"(?:</f>|<f [^>]*/>)(?:<v ?/>|<v></v>)?</c>")
UNCALCULATED = "=formula"
_DAMAGED = (
    CalamineError,
    zipfile.BadZipFile,
    zlib.error,
    ElementTree.ParseError,
    KeyError,
    EOFError,
    OverflowError,
    ValueError,
)


def is_workbook(path: Path) -> bool:
    """By content, since files are often saved under the wrong extension."""
    with path.open("rb") as stream:
        return stream.read(4) in (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


class Workbook:
    """One workbook, held in memory so that the file stays free for Excel to save."""

    def __init__(self, path: Path, file: str) -> None:
        self.file = file
        self._check_bytes(path.stat().st_size, "")
        self._data = path.read_bytes()
        self._archive: zipfile.ZipFile | None = None
        self._parts: dict[str, str] = {}
        with self._intact():
            if self._data.startswith(b"PK"):
                self._archive = zipfile.ZipFile(io.BytesIO(self._data))
                unpacked = sum(part.file_size for part in self._archive.infolist())
                self._check_bytes(unpacked, " when unpacked")
                self._parts = _sheet_parts(self._archive)
            # The archive's index is used if there is one: opening a workbook reads all its text.
            self.sheets = list(self._parts or self._opened.sheet_names)

    def size(self, sheet: str) -> int:
        """About how many bytes the sheet would take as CSV."""
        if self._archive and sheet in self._parts:
            with self._intact():
                return self._archive.getinfo(self._parts[sheet]).file_size // 5
        return 0

    def read(self, sheet: str) -> Grid:
        """Every cell of a sheet, with dates in ISO form and errors as Excel shows them."""
        label = f"{self.file}, sheet {sheet}"
        faults = {}
        with self._intact():
            if self._archive and sheet in self._parts:
                faults = _faulty_cells(self._archive, self._parts[sheet], label)
            found = self._opened.get_sheet_by_name(sheet)
            top, left = found.start or (0, 0)
            bottom, right = found.end or (-1, -1)
            height = max([bottom, *(row for row, _ in faults)]) + 1
            width = max([right, *(column for _, column in faults)]) + 1
            check_size(label, height - 1, width)
            cells = np.full((height, width), "", dtype=object)
            # The rows begin at the top of the sheet, but the columns at the first one in use.
            for at, row in enumerate(found.iter_rows() if found.start else ()):
                if at >= top:
                    cells[at, left : left + len(row)] = objects(map(cell_text, row))
        for (first, column), (last, _) in found.merged_cell_ranges or ():
            # A site or date merged down its rows belongs to each. A count must not be repeated.
            if first < height and column < width and not isinstance(cells[first, column], Stored):
                cells[first : last + 1, column] = cells[first, column]
        for place, text in faults.items():
            cells[place] = text
        return Grid(label, cells)

    @cached_property
    def _opened(self) -> CalamineWorkbook:
        return CalamineWorkbook.from_filelike(io.BytesIO(self._data))

    def _check_bytes(self, size: int, state: str) -> None:
        if size > MAX_UNZIPPED_BYTES:
            limit = f"{MAX_UNZIPPED_BYTES / 1e6:,.0f} MB"
            raise too_large(self.file, f"{size / 1e6:,.0f} MB{state}", limit)

    @contextmanager
    def _intact(self) -> Iterator[None]:
        try:
            yield
        except _DAMAGED as error:
            message = (
                "The workbook cannot be read: it is damaged or has a password. Open it in Excel "
                "and save it again as xlsx, with no password."
            )
            raise InputError(Problem(message, self.file)) from error


def _sheet_parts(archive: zipfile.ZipFile) -> dict[str, str]:
    """Where each worksheet of an xlsx file lies in its archive; nothing for other workbooks."""
    if not {"xl/workbook.xml", "xl/_rels/workbook.xml.rels"} <= set(archive.namelist()):
        return {}
    targets = {
        link.get("Id"): str(PurePosixPath("/xl", link.get("Target", "")))[1:]
        for link in ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        if link.get("Type", "").endswith("/worksheet")
    }
    return {
        sheet.get("name", ""): targets[value]
        for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
        for key, value in sheet.items()
        if key.endswith("}id") and value in targets
    }


def _faulty_cells(archive: zipfile.ZipFile, part: str, label: str) -> dict[tuple[int, int], str]:
    """Errors such as #DIV/0!, and formulas never calculated, which calamine gives as blanks."""
    faults = {}
    with archive.open(part) as stream:
        rest = b""
        while block := stream.read(4_000_000):
            xml = rest + block
            if not rest:
                _check_span(xml, label, whole=len(xml) == archive.getinfo(part).file_size)
            for error in _ERROR.finditer(xml) if b't="e"' in xml else ():
                if cell := _CELL.match(error[0]):
                    faults[_place(cell)] = error[2].decode("utf-8", "replace")
            for end in _UNCALCULATED.finditer(xml) if b"<f" in xml else ():
                tag = xml[max(xml.rfind(b"<c ", 0, end.start()), 0) : end.start()]
                if (cell := _CELL.match(tag)) and b't="str"' not in tag:
                    faults[_place(cell)] = UNCALCULATED
            rest = xml[-3000:]
    return faults


def _check_span(xml: bytes, label: str, whole: bool) -> None:
    """Refuse a sheet that is too large to hold, as one stray cell in a far corner makes it."""
    stated = re.search(rb'dimension ref="\w+:([A-Z]+)(\d+)"', xml[:4000])
    row, column = _place(stated) if stated else (0, 0)
    if whole and (not stated or (row + 1) * (column + 1) > MAX_CELLS):
        # The stated span also counts cells that are only formatted.
        filled = [_place(cell) for cell in re.finditer(_CELL.pattern + rb"[^>]*(?<!/)>", xml)]
        row, column = map(max, zip((0, 0), (0, 0), *filled, strict=True))
    check_size(label, row, column + 1)


def _place(cell: re.Match[bytes]) -> tuple[int, int]:
    column = 0
    for letter in cell[1]:
        column = column * 26 + letter - ord("A") + 1
    return int(cell[2]) - 1, column - 1


@lru_cache(maxsize=50_000, typed=True)
def cell_text(value: object) -> str:
    """A typed value as the text that the rest of the reader takes."""
    if isinstance(value, str):
        return value.strip() if tidy(value) else ""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        # Excel shows 15 digits; the rest is the noise of its arithmetic.
        return Stored(f"{value:.15g}")
    if isinstance(value, datetime):
        return (value + timedelta(milliseconds=500)).isoformat(" ", "seconds")
    if isinstance(value, time):
        value = datetime.combine(date.min, value) - datetime.min
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return str(value)
