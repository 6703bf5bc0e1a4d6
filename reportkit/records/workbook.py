"""Sheets of Excel and OpenDocument workbooks."""

import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime, time, timedelta
from functools import lru_cache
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


def sheet_names(path: Path, file: str) -> list[str]:
    with _opened(path, file):
        # The archive's index is read where there is one: opening the workbook reads all its text.
        if parts := _sheet_parts(path):
            return list(parts)
        with path.open("rb") as stream:
            return list(CalamineWorkbook.from_filelike(stream).sheet_names)


def read_sheet(path: Path, file: str, sheet: str) -> Grid:
    """Every cell of a sheet, with dates in ISO form and errors as Excel shows them."""
    label = f"{file}, sheet {sheet}"
    with _opened(path, file):
        part = _sheet_parts(path).get(sheet)
        faults = _faulty_cells(path, part, label) if part else {}
        with path.open("rb") as stream:
            found = CalamineWorkbook.from_filelike(stream).get_sheet_by_name(sheet)
        top, left = found.start or (0, 0)
        bottom, right = found.end or (-1, -1)
        height = max([bottom, *(row for row, _ in faults)]) + 1
        width = max([right, *(column for _, column in faults)]) + 1
        check_size(label, height, width)
        cells = np.full((height, width), "", dtype=object)
        if found.start:
            # The rows begin at the top of the sheet, but the columns at the first one in use.
            for at, row in enumerate(found.iter_rows()):
                if at >= top:
                    cells[at, left : left + len(row)] = objects(map(_text, row))
        for (first, column), (last, _) in found.merged_cell_ranges or ():
            # A site or date merged down its rows belongs to each. A count must not be repeated.
            if first < height and column < width and not isinstance(cells[first, column], Stored):
                cells[first : last + 1, column] = cells[first, column]
        for place, text in faults.items():
            cells[place] = text
    return Grid(label, cells)


@contextmanager
def _opened(path: Path, file: str) -> Iterator[None]:
    try:
        size = path.stat().st_size
        if zipfile.is_zipfile(path):
            with zipfile.ZipFile(path) as archive:
                size = sum(part.file_size for part in archive.infolist())
        if size > MAX_UNZIPPED_BYTES:
            limit = f"{MAX_UNZIPPED_BYTES / 1e6:,.0f} MB"
            raise too_large(file, f"{size / 1e6:,.0f} MB when unpacked", limit)
        yield
    except _DAMAGED as error:
        raise InputError(
            Problem(
                "The workbook cannot be read: it is damaged or has a password. Open it in Excel "
                "and save it again as xlsx, with no password.",
                file,
            )
        ) from error


def _sheet_parts(path: Path) -> dict[str, str]:
    """Where each worksheet of an xlsx file lies in its archive; nothing for other workbooks."""
    if not zipfile.is_zipfile(path):
        return {}
    with zipfile.ZipFile(path) as archive:
        if not {"xl/workbook.xml", "xl/_rels/workbook.xml.rels"} <= set(archive.namelist()):
            return {}
        links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    targets = {
        link.get("Id"): str(PurePosixPath("/xl", link.get("Target", "")))[1:]
        for link in links
        if link.get("Type", "").endswith("/worksheet")
    }
    return {
        sheet.get("name", ""): targets[value]
        for sheet in book.iterfind(".//{*}sheet")
        for key, value in sheet.items()
        if key.endswith("}id") and value in targets
    }


def _faulty_cells(path: Path, part: str, label: str) -> dict[tuple[int, int], str]:
    """Errors such as #DIV/0!, and formulas never calculated, which calamine gives as blanks."""
    faults = {}
    with zipfile.ZipFile(path) as archive, archive.open(part) as stream:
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
    check_size(label, row + 1, column + 1)


def _place(cell: re.Match[bytes]) -> tuple[int, int]:
    column = 0
    for letter in cell[1]:
        column = column * 26 + letter - ord("A") + 1
    return int(cell[2]) - 1, column - 1


@lru_cache(maxsize=50_000, typed=True)
def _text(value: object) -> str:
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
