"""Running Typst. It imports nothing heavy, so that it can start before the rest of a build."""

import itertools
import tempfile
from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any
from zipfile import ZipFile

import typst

MAIN, _SOURCES = "report.typ", "pdf-sources.zip"
_reports_set = itertools.count()


@cache
def bundled_fonts() -> typst.Fonts:
    return _fonts()


def fonts_of(report: Path) -> typst.Fonts:
    """The fonts that are always there, and any of the report's own, which may change."""
    own = report / "templates" / "fonts"
    return _fonts(own) if own.is_dir() else bundled_fonts()


def _fonts(*own: Path) -> typst.Fonts:
    matplotlib = find_spec("matplotlib")
    origins = [matplotlib.origin] if matplotlib and matplotlib.origin else []
    folders = [Path(origin).parent / "mpl-data/fonts/ttf" for origin in origins]
    return typst.Fonts(include_system_fonts=False, font_paths=[*folders, *own])


def compiled(files: Mapping[str, bytes], fonts: typst.Fonts, **options: Any) -> Any:
    """The document `MAIN` of `files`."""
    with tempfile.TemporaryDirectory() as folder:
        for name, content in files.items():
            Path(folder, name).parent.mkdir(parents=True, exist_ok=True)
            Path(folder, name).write_bytes(content)
        return _compiled_in(Path(folder), fonts, **options)


def report_pdf(files: Mapping[str, bytes], fonts: typst.Fonts, kept_in: Path) -> bytes:
    """The PDF. Its sources are kept for the next build's rehearsal."""
    pdf: bytes = compiled(files, fonts, pdf_standards="ua-1")
    with suppress(OSError):
        kept_in.mkdir(parents=True, exist_ok=True)
        with ZipFile(kept_in / _SOURCES, "w") as archive:
            for name, content in files.items():
                archive.writestr(name, content)
    return pdf


def rehearse(report: Path, kept_in: Path | None) -> None:
    """Set the last PDF again while the build calculates: Typst then redoes only what differs."""
    fonts = fonts_of(report)
    # It keeps another report's layout, 40 MB and more, until ten other documents have been set.
    for _ in range(11 if next(_reports_set) else 0):
        typst.compile(b"", font_paths=fonts)
    if kept_in:
        # The result is not used, so missing or damaged sources cost only time.
        with (
            suppress(Exception),
            ZipFile(kept_in / _SOURCES) as archive,
            tempfile.TemporaryDirectory() as folder,
        ):
            archive.extractall(folder)
            _compiled_in(Path(folder), fonts, pdf_standards="ua-1")


def _compiled_in(folder: Path, fonts: typst.Fonts, **options: Any) -> Any:
    return typst.compile(folder / MAIN, root=folder, font_paths=fonts, **options)
