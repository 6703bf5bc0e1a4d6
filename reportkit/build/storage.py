"""Files that are written whole or not at all, and caches that notice damage."""

import contextlib
import csv
import hashlib
import io
import json
import os
import time
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

# Of a folder; a file's path may be 12 longer.
LONGEST_WINDOWS_PATH = 248
_RETRY_SECONDS = (0.02, 0.05, 0.1, 0.2, 0.4, 0.8)


def rename(source: Path, target: Path) -> None:
    """On Windows a virus scanner, indexer or sync client holds each new file for a moment."""
    for seconds in _RETRY_SECONDS:
        with contextlib.suppress(PermissionError):
            source.replace(target)
            return
        time.sleep(seconds)
    source.replace(target)


def any_length(path: Path) -> Path:
    """The form in which Windows takes a path of any length."""
    full = os.path.abspath(path)  # noqa: PTH100 (resolve() would follow links)
    if os.name != "nt" or full.startswith("\\\\?\\"):
        return path
    return Path("\\\\?\\" + ("UNC" + full[1:] if full.startswith("\\\\") else full))


def write_whole(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.{os.getpid()}.partial")
    partial.write_bytes(content)
    rename(partial, path)


def json_bytes(content: object) -> bytes:
    return (json.dumps(content, indent=1, ensure_ascii=False) + "\n").encode()


def save_checked(path: Path, content: object) -> None:
    body = json.dumps(content).encode()
    write_whole(path, hashlib.sha256(body).hexdigest().encode() + b"\n" + body)


def load_checked(path: Path) -> Any:
    """What was saved, or None if the file is missing or damaged."""
    try:
        checksum, _, body = path.read_bytes().partition(b"\n")
    except OSError:
        return None
    return json.loads(body) if checksum == hashlib.sha256(body).hexdigest().encode() else None


def flush_to_disk(path: Path) -> None:
    with path.open("r+b") as file:
        os.fsync(file.fileno())


def write_csv(path: Path, rows: Iterable[Sequence[str | float | None]]) -> None:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe.

    Excel reads UTF-8 only after a byte-order mark, so a file that is not all ASCII has one.
    """
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([_cell(c) for c in row] for row in rows)
    path.write_bytes(text.getvalue().encode("utf-8" if text.getvalue().isascii() else "utf-8-sig"))


def _cell(cell: str | float | None) -> str:
    if isinstance(cell, str):
        return f"'{cell}" if cell.startswith(("=", "+", "-", "@", "\t", "\r")) else cell
    return "" if cell is None else repr(float(cell) + 0.0).removesuffix(".0")
