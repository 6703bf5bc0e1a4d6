"""dBase tables (.dbf), such as the attributes of a shapefile."""

import codecs
import re
import struct
from datetime import datetime, timedelta
from itertools import pairwise
from pathlib import Path

import numpy as np

from reportkit.problems import InputError, Problem
from reportkit.records.grid import MAX_TEXT_BYTES, Grid, Stored, check_size, objects, too_large
from reportkit.records.textfile import choose_encoding

# By the header's language byte. 0x57 means the writer's own code page, and so tells nothing.
_CODE_PAGES = {0x01: "cp437", 0x02: "cp850", 0x03: "cp1252", 0x64: "cp852", 0xC8: "cp1250"}
_JULIAN_DAY_OF_2000 = 2_451_545
# Memo fields and pictures are kept in a second file, and are read as blank.
_ELSEWHERE = "MGP0"
_KNOWN = "CNFDLIYTB" + _ELSEWHERE


def read_dbase(path: Path, file: str, encoding: str | None) -> Grid:
    """The field names as row 1, then each record. A deleted record is an empty row."""
    if (size := path.stat().st_size) > MAX_TEXT_BYTES:
        raise too_large(file, f"{size / 1e6:,.0f} MB", f"{MAX_TEXT_BYTES / 1e6:,.0f} MB")
    data = path.read_bytes()
    count, start, length = struct.unpack_from("<IHH", data.ljust(12), 4)
    fields = []
    for at in range(32, min(start, len(data)) - 31, 32):
        if data[at] == 0x0D:
            break
        fields.append((data[at : at + 11].partition(b"\0")[0], chr(data[at + 11]), data[at + 16]))
    if (
        not fields
        or any(kind not in _KNOWN for _, kind, _ in fields)
        or 1 + sum(width for *_, width in fields) != length
        or start + count * length > len(data)
    ):
        raise _unreadable(file)
    check_size(file, count, len(fields))
    records = [data[at : at + length] for at in range(start, start + count * length, length)]
    edges = np.cumsum([1, *(width for *_, width in fields)]).tolist()
    rows = [[r[a:b] for a, b in pairwise(edges)] if r[:1] != b"*" else [] for r in records]
    texts = [[name for name, *_ in fields]]
    texts += [[c for c, field in zip(r, fields, strict=False) if field[1] == "C"] for r in rows]
    lines = b"\n".join(b"\t".join(cell.strip(b" \0") for cell in row) for row in texts)
    stated = _stated_encoding(path) or _CODE_PAGES.get(data[29])
    encoding, warnings = choose_encoding(lines, file, encoding or stated)
    cells = np.full((count + 1, len(fields)), "", dtype=object)
    cells[0] = objects(name.decode(encoding).strip() for name in texts[0])
    try:
        for at, row in enumerate(rows, 1):
            if row:
                cells[at] = objects(
                    _text(c, f[1], encoding) for c, f in zip(row, fields, strict=True)
                )
    except (ValueError, OverflowError, struct.error) as error:
        raise _unreadable(file) from error
    return Grid(file, cells, warnings=warnings)


def _unreadable(file: str) -> InputError:
    message = "This dBase table is incomplete or of a kind that is not read. Export it as CSV."
    return InputError(Problem(message, file))


def _stated_encoding(path: Path) -> str | None:
    """A shapefile names its code page in a file beside the table."""
    try:
        name = path.with_suffix(".cpg").read_text("ascii").split()[-1]
        return codecs.lookup(f"cp{name}" if name.isdigit() else name).name
    except (OSError, ValueError, LookupError):
        return None


def _text(cell: bytes, kind: str, encoding: str) -> str:
    if kind in _ELSEWHERE:
        return ""
    if kind in "IYB":
        (number,) = struct.unpack({"I": "<i", "Y": "<q", "B": "<d"}[kind], cell)
        return Stored(f"{number / (10_000 if kind == 'Y' else 1):.15g}")
    if kind == "T":
        day, milliseconds = struct.unpack("<ii", cell)
        if not cell.strip(b" \0"):
            return ""
        since = timedelta(day - _JULIAN_DAY_OF_2000, round(milliseconds / 1000))
        return str(datetime(2000, 1, 1) + since)
    text = cell.strip(b" \0").decode(encoding).strip()
    if kind == "L":
        return "" if text in "?" else str(text in "TtYy").upper()
    if kind == "D":
        return re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3", text) if text.strip("0") else ""
    if kind == "C":
        return text
    # GIS programs fill an empty number with asterisks.
    return Stored(f"{float(text.replace(',', '.')):.15g}") if text.strip("*.") else ""
