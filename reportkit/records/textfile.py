"""CSV, TSV and other delimited text, in whatever encoding it was saved."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import chain, islice
from pathlib import Path
from typing import TextIO

import numpy as np
import pandas as pd

from reportkit.problems import InputError, Problem
from reportkit.records.grid import MAX_TEXT_BYTES, Grid, check_size, objects, too_large

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# What text in another code page looks like when it is read as Western.
_GARBLED = re.compile(
    r"[À-ÿ]{4}|[a-z][À-ÖØ-ÞŒŠŽŸ]|[\ufffdƒ†‡ˆ‰˜¤¦¨¬¯¸ÐÞðþ]|[‚„‹›£¥¢§¶¹³ª¼½¾][a-zÀ-ÿ]"
    r"|[a-zÀ-ÿ][‚„‹¡¿£¥¢§¶•«“][a-zÀ-ÿ]|[^\x00-\x7f\xa0]{5}"
)
_SAVE_AS = "Save it as CSV UTF-8, or set encoding in report.yaml"
_SPACE = " \t\r\n\x0b\x0c\xa0\u2007\u202f\u3000\u200b\ufeff\x1a\x00"
_CHUNK = 5_000
_LONG_BYTES = 1_000_000


def read_text(path: Path, file: str, encoding: str | None) -> Grid:
    """Every cell of a delimited file. `encoding` applies where the file is not Unicode."""
    size = path.stat().st_size
    if size > MAX_TEXT_BYTES:
        raise too_large(file, f"{size / 1e6:,.0f} MB", f"{MAX_TEXT_BYTES / 1e6:,.0f} MB")
    data = path.read_bytes()
    lines = data.count(b"\n")
    check_size(file, (lines or data.count(b"\r")) - 1, 1)
    encoding, warnings = choose_encoding(data, file, encoding)
    with io.TextIOWrapper(io.BytesIO(data), encoding, newline="") as stream:
        separator = _separator(stream.read(65_536))
        stream.seek(0)
        found = None
        if size > _LONG_BYTES and b"\0" not in data and data.count(b"\r") in (0, lines):
            found = _long_cells(stream, separator, file, lines)
            stream.seek(0)
        cells, widths = found or _cells(_rows(stream, separator, file), separator, file)
    return Grid(file, cells, separator, widths, warnings)


def whole_text(path: Path, file: str, encoding: str | None) -> tuple[str, list[Problem]]:
    """A file that is not delimited, and any warning about its encoding."""
    if (size := path.stat().st_size) > MAX_TEXT_BYTES:
        raise too_large(file, f"{size / 1e6:,.0f} MB", f"{MAX_TEXT_BYTES / 1e6:,.0f} MB")
    data = path.read_bytes()
    encoding, warnings = choose_encoding(data, file, encoding)
    return data.decode(encoding, "replace"), warnings


def opening(path: Path) -> str:
    """The first few lines, roughly decoded: enough to recognize a kind of file."""
    with path.open("rb") as stream:
        data = stream.read(16_384)
    return data.decode(_marked_encoding(data) or "utf-8", "replace")


def _marked_encoding(data: bytes) -> str | None:
    for mark, name in _MARKS:
        if data.startswith(mark):
            return name
    head = data[:400]
    even, odd = head[::2].count(0), head[1::2].count(0)
    # UTF-16 has its zeros on one side of each pair; a binary file has them on both.
    if even + odd > len(head) / 4 and min(even, odd) < max(even, odd) / 8:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def choose_encoding(data: bytes, file: str, given: str | None) -> tuple[str, list[Problem]]:
    """Unicode if the bytes are that, else the given encoding, else Western with a warning."""
    marked = _marked_encoding(data)
    if not (marked or "").startswith(("utf-16", "utf-32")) and b"\0" in data.rstrip(b"\0")[:4096]:
        raise InputError(Problem("This is not a text file. Save it as CSV or xlsx.", file))
    try:
        if marked or not data.isascii():
            data.decode(marked or "utf-8")
        return marked or "utf-8", []
    except UnicodeDecodeError as error:
        row = data.count(b"\n", 0, error.start) + 1
    if marked:
        message = f"The file is damaged or mixes encodings: it starts as {marked} but this row is "
        raise InputError(Problem(message + "not. Save it again as CSV UTF-8.", file, row))
    if given:
        try:
            data.decode(given)
        except UnicodeError:
            message = f"The file is not in the encoding {given}. {_SAVE_AS}."
            raise InputError(Problem(message, file, row)) from None
        return given, []
    text = data.decode("cp1252", "replace")
    garbled = _GARBLED.search(text) or re.search("[ÂÃ][\x80-\xbf]", text)
    found = garbled or re.search(r"[^\x00-\x7f]", text)
    at = found.start() if found else 0
    row = text.count("\n", 0, at) + 1
    example = (
        re.split(r"[,;\t\n\r]", text[max(at - 20, 0) : at])[-1]
        + re.split(r"[,;\t\n\r]", text[at : at + 20])[0]
    )
    if garbled:
        message = f"The file's encoding is neither UTF-8 nor Western Windows: '{example}'. "
        raise InputError(Problem(f"{message}{_SAVE_AS}{_guess(data)}.", file, row))
    message = (
        f"The file is not UTF-8, so it was read as Western Windows text, giving '{example}'. "
        "Set encoding: cp1252 in report.yaml if that is right, or else name its code page there."
    )
    return "cp1252", [Problem(message, file, row, warning=True)]


def _guess(data: bytes) -> str:
    from charset_normalizer import from_bytes

    lines = (line for line in data[:1_000_000].splitlines() if not line.isascii())
    best = from_bytes(b"\n".join(islice(lines, 200))).best()
    return f" (it may be {best.encoding})" if best else " (such as cp1250 or mac-roman)"


def _separator(sample: str) -> str:
    if hint := re.match(r'"?sep=(.)"?[,;]*[\r\n]', sample, re.IGNORECASE):
        return hint[1]
    lines = [line for line in sample.splitlines()[:300] if not line.startswith("#")]
    lines = lines or sample.splitlines()

    def score(separator: str) -> int:
        rows = csv.reader(lines, delimiter=separator, skipinitialspace=True)
        widths = Counter(len(row) for row in rows if len(row) > 1)
        return sum(widths.values()) * 1000 + max((n * w for w, n in widths.items()), default=0)

    scores = {separator: score(separator) for separator in "\t;,|"}
    return max(scores, key=scores.__getitem__) if any(scores.values()) else ","


def _rows(stream: TextIO, separator: str, file: str) -> Iterator[list[str]]:
    reader = csv.reader(stream, delimiter=separator, skipinitialspace=True)
    count = 0
    try:
        for count, row in enumerate(reader, 1):  # noqa: B007
            yield row
    except csv.Error:
        raise _unclosed(file, count + 1) from None


def _unclosed(file: str, row: int) -> InputError:
    message = 'A quotation mark (") opens a cell here and does not close it, which hides the rows'
    return InputError(Problem(message + " below. Remove it or close it.", file, row))


def _cells(rows: Iterator[list[str]], separator: str, file: str) -> tuple[np.ndarray, np.ndarray]:
    blocks: list[np.ndarray] = []
    widths: list[int] = []
    width = 0
    while chunk := list(islice(rows, _CHUNK)):
        lengths = list(map(len, chunk))
        width = max(width, *lengths)
        check_size(file, len(widths) + len(chunk) - 1, width)
        if min(lengths) < width:
            chunk = [row + [""] * (width - len(row)) for row in chunk]
        flat = list(chain.from_iterable(chunk))
        # Sharing one string among equal cells keeps a long file small in memory.
        trimmed = {text: text.strip(_SPACE) for text in set(flat)}
        hiding = [
            flat.index(text)
            for text in trimmed
            if ("\n" in text or "\r" in text) and _holds_rows(text, separator, lengths)
        ]
        if hiding:
            raise _unclosed(file, len(widths) + min(hiding) // width + 1)
        blocks.append(objects(map(trimmed.__getitem__, flat)).reshape(len(chunk), width))
        widths += lengths
    cells = np.full((len(widths), width), "", dtype=object)
    for start in range(0, len(widths), _CHUNK):
        block = blocks.pop(0)
        cells[start : start + _CHUNK, : block.shape[1]] = block
    return cells, np.array(widths, dtype=int)


def _long_cells(
    stream: TextIO, separator: str, file: str, lines: int
) -> tuple[np.ndarray, np.ndarray] | None:
    """What `_cells` gives, several times faster; or None if the file is in any way irregular."""
    lengths = list(map(len, islice(_rows(stream, separator, file), _CHUNK)))
    width = max(lengths)
    check_size(file, lines - 1, width)
    stream.seek(0)
    try:
        frame = pd.read_csv(
            stream,
            sep=separator,
            names=range(width),
            dtype=object,
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=True,
        )
    except ValueError:
        return None
    if len(frame) < len(lengths):
        return None
    cells = np.empty(frame.shape, dtype=object, order="F")
    for at in range(width):
        places, texts = pd.factorize(frame.pop(at).to_numpy())
        if any("\n" in text for text in texts):
            return None
        cells[:, at] = objects(text.strip(_SPACE) for text in texts)[places]
    return cells, np.pad(lengths, (0, len(cells) - len(lengths)), constant_values=width)


def _holds_rows(cell: str, separator: str, lengths: list[int]) -> bool:
    """Whether a cell of several lines is rows swallowed by a stray quote, and not a long note."""
    usual = Counter(lengths).most_common(1)[0][0]
    return any(
        len(re.findall(re.escape(separator) + "(?! [a-z])", line)) >= max(usual - 1, 2)
        for line in cell.splitlines()[1:]
    )
