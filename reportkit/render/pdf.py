"""report.pdf, as PDF/UA-1, and PNG copies of drawings, both by Typst."""

import base64
import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any, TypeVar

import typst

from reportkit.problems import BuildError, InputError, Problem
from reportkit.render.document import Document
from reportkit.render.mathematics import typeset
from reportkit.render.nodes import Math, Picture
from reportkit.render.typesetting import MAIN, bundled_fonts, compiled, fonts_of, report_pdf
from reportkit.render.typst_source import TypstSource, literal

Item = TypeVar("Item")

# Typst and matplotlib carry these, so the PDF is the same on every computer.
_FAMILIES = [
    "Libertinus Serif",
    "DejaVu Serif",
    "DejaVu Sans",
    "STIXGeneral",
    "New Computer Modern Math",
]
_PIXELS_PER_INCH = 220
_DATA_CELL = re.compile(
    rb"(?P<start><</Type/StructElem/S/T)D(?P<between>/P \d+ 0 R/A\[?<</O/Table)"
    rb"/Headers\[\(U\d+x(?P<column>\d+)y\d+\)(?P<span>[^\]]*)\]"
)


class _Typesetter:
    def __init__(self, document: Document) -> None:
        self.fonts = fonts_of(document.contents.folder)
        own = set(self.fonts.families()) - set(bundled_fonts().families())
        self.families = _FAMILIES + sorted(own)
        self._assets = document.templates.own

    def _files(self, source: str, pictures: dict[str, Picture]) -> dict[str, bytes]:
        files = {name: picture.data for name, picture in pictures.items()}
        for name in re.findall(r'"(templates/[^"\\]+)"', source):  # such as a cover photo
            if self._assets and ".." not in name and (self._assets.parent / name).is_file():
                files[name] = (self._assets.parent / name).read_bytes()
        return {**files, MAIN: source.encode()}

    def compile(self, source: str, pictures: dict[str, Picture], **options: Any) -> Any:
        return compiled(self._files(source, pictures), self.fonts, **options)

    def report(self, source: str, pictures: dict[str, Picture], cache: Path) -> bytes:
        return _with_row_headers(report_pdf(self._files(source, pictures), self.fonts, cache))

    def refuses(self, body: str, pictures: dict[str, Picture] | None = None) -> bool:
        setup = '#set document(title: "Trial")\n'
        setup += f"#set text(font: {literal(self.families)}, fallback: false)\n"
        try:
            self.compile(setup + body, pictures or {}, pdf_standards="ua-1")
        except typst.TypstError:
            return True
        return False


def _with_row_headers(pdf: bytes) -> bytes:
    """Tag the first cell of each row as its header, which Typst's stable functions cannot.

    Each cell's list of headers names only its column, and would override the scope, so it goes.
    Every tag keeps its length, and so the file's index stays true.
    """

    def retagged(cell: re.Match[bytes]) -> bytes:
        first = cell["column"] == b"0" and not cell["span"]
        tag = (b"H" if first else b"D") + cell["between"] + (b"/Scope/Row" if first else b"")
        return (cell["start"] + tag).ljust(len(cell[0]))

    return _DATA_CELL.sub(retagged, pdf)


class Pdf:
    """Made in two steps, because `write` leaves the interpreter free for the other formats."""

    def __init__(self, document: Document) -> None:
        self._document, self._typesetter = document, _Typesetter(document)
        self._formulas = typeset(document.formulas, "typst", document.fragments)
        self._source = TypstSource(document, self._formulas, self._typesetter.families)

    def write(self, path: Path, cache: Path) -> list[Problem]:
        document, typesetter, source = self._document, self._typesetter, self._source
        try:
            path.write_bytes(typesetter.report(source.main, source.pictures, cache))
            return []
        except typst.TypstError:
            # Rare, so nothing is spent on looking for the cause until now.
            problems = _drop_formulas(typesetter, document, self._formulas)
        source = TypstSource(document, self._formulas, typesetter.families)
        main, unprintable = _replace_characters(typesetter, source.main)
        try:
            path.write_bytes(typesetter.report(main, source.pictures, cache))
        except typst.TypstError as error:
            raise _blame(error, typesetter, document) from error
        return problems + unprintable


def _refused(items: Sequence[Item], refuses: Callable[[Sequence[Item]], bool]) -> list[Item]:
    """The items at fault, found by halving."""
    if not items or not refuses(items):
        return []
    half = len(items) // 2
    return (
        _refused(items[:half], refuses) + _refused(items[half:], refuses) if half else list(items)
    )


def _drop_formulas(
    typesetter: _Typesetter, document: Document, formulas: dict[Math, str]
) -> list[Problem]:
    def refuses(some: Sequence[Math]) -> bool:
        equations = (
            f'#math.equation(alt: "trial", $ {formulas[math]} $.body)\n\n' for math in some
        )
        return typesetter.refuses("".join(equations))

    faulty = _refused([math for math, source in formulas.items() if source], refuses)
    formulas.update(dict.fromkeys(faulty, ""))
    return [
        document.formulas[math].problem(
            f"The PDF cannot typeset ${math.tex}$, and prints it as typed.", warning=True
        )
        for math in faulty
    ]


def _replace_characters(typesetter: _Typesetter, source: str) -> tuple[str, list[Problem]]:
    unusual = sorted(set(re.findall(r"[^\n -~]", source)))
    missing = _refused(
        unusual, lambda some: typesetter.refuses(f"#{literal(' a'.join(['', *some]))}")
    )
    codes = {character: f"[U+{ord(character):04X}]" for character in missing}
    problems = [
        Problem(
            f"No font has the character {character} ({unicodedata.name(character, 'unnamed')}), so "
            f"the PDF prints {code} in its place. Put a font that has it in templates/fonts/.",
            warning=True,
        )
        for character, code in codes.items()
    ]
    return source.translate(str.maketrans(codes)), problems


def _blame(error: typst.TypstError, typesetter: _Typesetter, document: Document) -> Exception:
    for picture, place in document.pictures():
        if picture.format == "svg" and typesetter.refuses(
            '#image("a.svg", alt: "trial")', {"a.svg": picture}
        ):
            return InputError(
                place.problem(f"The PDF cannot use this SVG ({error.message}). Save it as PNG.")
            )
    message = " ".join([f"Typst could not make the PDF: {error.message}.", *error.hints])
    if own := document.templates.overrides("*.typ"):
        quoted = re.search(r"^\s*\d+ │ (.*)", error.diagnostic, re.MULTILINE)
        return InputError(
            document.templates.locate(own, quoted[1].strip() if quoted else "").problem(message)
        )
    return BuildError(message)


def rasterized(drawings: Iterable[Picture], document: Document) -> dict[Picture, bytes]:
    """A PNG of each SVG."""
    typesetter = _Typesetter(document)
    sources = {picture: picture.data.decode("latin-1") for picture in drawings}
    by_source = {source: picture for picture, source in sources.items()}

    def convert(missing: list[str]) -> list[str]:
        pictures = {f"{at}.svg": by_source[source] for at, source in enumerate(missing)}
        pages = "".join(
            f'#page(width: auto, height: auto, margin: 0pt, image("{name}", '
            f"width: {min(max(picture.width, 200), 500):.1f}pt))\n"
            for name, picture in pictures.items()
        )
        try:
            images = typesetter.compile(pages, pictures, format="png", ppi=_PIXELS_PER_INCH)
        except typst.TypstError as error:
            raise _blame(error, typesetter, document) from error
        return [
            base64.b64encode(image).decode() for image in (images if len(missing) > 1 else [images])
        ]

    converted = document.fragments.convert("drawings", "typst", sources.values(), convert)
    return {picture: base64.b64decode(converted[source]) for picture, source in sources.items()}
