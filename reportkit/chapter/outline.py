"""The order of a report's parts, and the numbers of its tables, figures and equations."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from string import ascii_uppercase
from typing import TYPE_CHECKING, Literal

from reportkit.problems import InputError, Problem, nearest

if TYPE_CHECKING:
    from reportkit.records.settings import ReportSettings

# These files of text/ are set into pages that the report makes itself.
SUMMARY, CORRECTIONS = "summary", "corrections"
_EXHIBITS = {"tbl": "Table", "fig": "Figure", "eq": "Equation"}
_CLOSING = ("acknowledgements", "acknowledgments")


@dataclass(frozen=True)
class Part:
    """`text` is the author's file: the whole of a section or appendix, or a chapter's close."""

    id: str
    kind: Literal["section", "chapter", "appendix"]
    number: str
    text: Path | None


def outline(folder: Path, settings: ReportSettings) -> list[Part]:
    """Numbered sections and chapters, then the author's lettered appendices."""
    files = {path.stem: path for path in sorted((folder / "text").glob("*.md"))}
    files = {name: path for name, path in files.items() if not name.startswith((".", "~"))}
    chapters, order = settings.chapter_ids, settings.sections
    free = [name for name in files if name not in (*chapters, SUMMARY, CORRECTIONS)]
    listed = [*order.before, *order.after, *order.appendices]
    if wrong := [name for name in listed if name not in free or listed.count(name) > 1]:
        raise InputError(_misplaced(name, free) for name in wrong)
    rest = [name for name in free if name not in listed]
    before = [name for name in rest if name == "introduction"] + order.before
    rest = sorted(set(rest) - set(before), key=lambda n: (n in _CLOSING, n != "discussion", n))
    return [
        Part(name, "chapter" if name in chapters else "section", str(number), files.get(name))
        for number, name in enumerate([*before, *chapters, *order.after, *rest], start=1)
    ] + [
        Part(name, "appendix", letter, files[name])
        for letter, name in zip(ascii_uppercase, order.appendices, strict=False)
    ]


def _misplaced(name: str, free: list[str]) -> Problem:
    if name in free:
        return Problem(f"'sections' lists '{name}' twice. Remove one.", "report.yaml")
    message = f"'sections' lists '{name}', but there is no section text/{name}.md."
    return Problem(message + nearest(name, free), "report.yaml")


class Numbering:
    """Names exhibits as they are met: Table 2.1, or Table A2.1 among the supporting tables.

    Numbers restart in each part, so a notebook run alone agrees with the report.
    """

    def __init__(self, parts: list[Part]) -> None:
        self._numbers = {part.id: part.number for part in parts}
        self._counts: Counter[tuple[str, str]] = Counter()
        # The appendix of supporting tables follows the author's own.
        self.supporting = ascii_uppercase[sum(part.kind == "appendix" for part in parts)]
        self.names = {f"sec:{part.id}": f"{part.kind.title()} {part.number}" for part in parts}

    def add(self, label: str, part_id: str, *, appendix: bool = False) -> str:
        """The name of `label`, such as "tbl:pink.strata". An unnumbered part uses its initial."""
        if label not in self.names:
            exhibit = _EXHIBITS[label.partition(":")[0]]
            part = self._numbers.get(part_id, part_id[0].upper())
            part = self.supporting + part if appendix else part
            self._counts[exhibit, part] += 1
            self.names[label] = f"{exhibit} {part}.{self._counts[exhibit, part]}"
        return self.names[label]
