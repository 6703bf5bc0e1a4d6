"""The order of a report's parts, and the numbers of its tables, figures and equations."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from string import ascii_uppercase
from typing import TYPE_CHECKING, Literal

from reportkit.chapter.wording import slug
from reportkit.problems import InputError, Problem, nearest

if TYPE_CHECKING:
    from reportkit.records.settings import ReportSettings

# These files of text/ are set into pages that the report makes itself.
SUMMARY, CORRECTIONS = "summary", "corrections"
_EXHIBITS = {"tbl": "Table", "fig": "Figure", "eq": "Equation"}
_OPENING = ("introduction", "study_area", "field_methods", "methods")
_PROSE = (".md", ".txt", ".markdown", ".rmd", ".qmd", ".docx", ".doc", ".rtf", ".odt")
# What Windows, macOS and sync tools add to the name of a copy; OneDrive adds the computer's name.
_COPY = r"(?: ?\(.*\)|[ _-]+(?i:copy|old|backup|conflict).*| \d+|-[A-Z][A-Z\d-]{2,}|\.sync-.*)"
_CLOSING = ("acknowledgements", "acknowledgments")


@dataclass(frozen=True)
class Part:
    """`text` is the author's file: the whole of a section or appendix, or what a chapter gains."""

    id: str
    kind: Literal["section", "chapter", "appendix"]
    number: str
    text: Path | None


def _files(folder: Path) -> dict[str, Path]:
    paths = sorted((folder / "text").glob("*.md"))
    # Some systems would match .MD too, and a report must be the same on all of them.
    return {p.stem: p for p in paths if p.suffix == ".md" and not p.name.startswith((".", "~"))}


def left_out(folder: Path, settings: ReportSettings) -> list[str]:
    """The chapters and files of text/ that are not printed."""
    names = dict.fromkeys([*settings.chapter_ids, *_files(folder)])
    return [name for name in names if f"sec:{name}" in settings.leave_out]


def outline(folder: Path, settings: ReportSettings) -> list[Part]:
    """Numbered sections and chapters, then the author's lettered appendices."""
    files, chapters, order = _files(folder), settings.chapter_ids, settings.sections
    free = [name for name in files if name not in (*chapters, SUMMARY, CORRECTIONS)]
    listed = [*order.before, *order.after, *order.appendices]
    if wrong := [name for name in listed if name not in free or listed.count(name) > 1]:
        raise InputError(_misplaced(name, free) for name in wrong)
    rest = [name for name in free if name not in listed]
    opening = [name for usual in _OPENING for name in rest if slug(name) == usual]
    late = [name for name in opening if name.endswith("methods")]
    before = [name for name in opening if name not in late] + order.before + late
    rest = sorted(set(rest) - set(before), key=lambda n: (n in _CLOSING, n != "discussion", n))
    body, appendices = [*before, *chapters, *order.after, *rest], list(order.appendices)
    for label, where in settings.move.items():
        _move(label.removeprefix("sec:"), where.split(), body, appendices, free)
    gone = left_out(folder, settings)
    body, appendices = ([n for n in names if n not in gone] for names in (body, appendices))
    return [
        Part(name, "chapter" if name in chapters else "section", str(number), files.get(name))
        for number, name in enumerate(body, start=1)
    ] + [
        Part(name, "appendix", letter, files[name])
        for letter, name in zip(ascii_uppercase, appendices, strict=False)
    ]


def _move(
    name: str, where: list[str], body: list[str], appendices: list[str], free: list[str]
) -> None:
    """Move a whole part. The renderer moves anything smaller, and refuses what neither can."""
    if where == ["appendix"] and name in free and name in body:
        body.remove(name)
        appendices.append(name)
    for names in (body, appendices) if len(where) == 2 else ():
        if name in names and (other := where[1].removeprefix("sec:")) in names and other != name:
            names.remove(name)
            names.insert(names.index(other) + (where[0] == "after"), name)


def doubtful_files(folder: Path, settings: ReportSettings) -> Iterator[Problem]:
    """A warning for each file of text/ that is probably not printed as its author meant."""
    files, order = _files(folder), settings.sections
    special = {n.casefold(): n for n in (SUMMARY, CORRECTIONS, *_OPENING, *settings.chapter_ids)}
    meant = {*special.values(), *order.before, *order.after, *order.appendices}
    for path in sorted((folder / "text").glob("[!.~]*")):
        name, message = path.name.partition(".")[0], ""
        original = next((n for n in files if re.fullmatch(re.escape(n) + _COPY, path.stem)), "")
        if path not in files.values():
            if path.suffix.lower() in _PROSE:
                message = f"This file is not printed. Save it as plain text named {name}.md."
        elif path.stem in meant:
            continue
        elif (proper := special.get(name.casefold(), name)) != name and proper not in _OPENING:
            message = f"This is printed as a section of its own. Did you mean {proper}.md?"
        elif original:
            message = (
                f"This looks like a copy of {original}.md, and both are printed. Remove it, or "
                "list it under sections in report.yaml."
            )
        if message:
            yield Problem(message, f"text/{path.name}", warning=True)


def _misplaced(name: str, free: list[str]) -> Problem:
    if name in free:
        return Problem(f"'sections' lists '{name}' twice. Remove one.", "report.yaml")
    message = f"'sections' lists '{name}', but there is no section text/{name}.md."
    return Problem(message + nearest(name, free), "report.yaml")


class Numbering:
    """Names exhibits as they are met: Table 2.1, or Table A.1 among the supporting tables."""

    def __init__(self, parts: list[Part], given: dict[str, str] | None = None) -> None:
        """With numbers `given` by a build, anything new has none, since it would take another's."""
        self._given = given or {}
        self._numbers = {part.id: part.number for part in parts}
        self._counts: Counter[tuple[str, str]] = Counter()
        # The appendix of supporting tables follows the author's own.
        self.supporting = ascii_uppercase[sum(part.kind == "appendix" for part in parts)]
        kinds = {"appendix": "Appendix", "chapter": "Chapter", "section": "Chapter"}
        self.names = {f"sec:{part.id}": f"{kinds[part.kind]} {part.number}" for part in parts}
        self.names |= self._given

    def add(self, label: str, part_id: str, *, appendix: bool = False) -> str:
        """The name of `label`, such as "tbl:pink.strata". An unnumbered part uses its initial."""
        if label not in self.names and not self._given:
            exhibit = _EXHIBITS[label.partition(":")[0]]
            part = self._numbers.get(part_id, part_id[0].upper())
            part = self.supporting if appendix else part
            self._counts[exhibit, part] += 1
            self.names[label] = f"{exhibit} {part}.{self._counts[exhibit, part]}"
        return self.names.get(label, "")
