"""The assembled report, with everything numbered and every reference resolved."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from reportkit.render.contents import Contents
from reportkit.render.fragments import Fragments
from reportkit.render.house import House, Templates
from reportkit.render.nodes import Figure, Heading, Math, Node, Picture, Place, Table, plain, walk

# Not after an abbreviation such as "Mt.", "Cr." or "et al."
_SENTENCE_END = re.compile(r"(?:(?<=[a-z]{3})|(?<=\w\w\d)|(?<=[)%]))\. (?=[A-Z0-9])")


@dataclass
class Part:
    """A chapter, an appendix or a section such as the summary. It starts a new page."""

    heading: Heading
    nodes: list[Node]


@dataclass(frozen=True)
class Entry:
    """A line of the contents, or of the list of tables or figures."""

    anchor: str
    number: str
    text: str
    level: int = 1


@dataclass(frozen=True)
class Document:
    house: House
    parts: list[Part]
    formulas: dict[Math, Place]
    contents: Contents
    templates: Templates
    words: dict[str, str]
    fragments: Fragments

    def nodes(self) -> Iterator[Node]:
        return walk(node for part in self.parts for node in (part.heading, *part.nodes))

    def pictures(self) -> list[tuple[Picture, Place]]:
        logo = [(self.house.logo, Place("report.yaml"))] if self.house.logo else []
        return logo + [
            (node.picture, node.place) for node in self.nodes() if isinstance(node, Figure)
        ]

    def headings(self) -> list[Entry]:
        return [
            Entry(node.anchor, node.number, plain(node.content), node.level)
            for node in self.nodes()
            if isinstance(node, Heading) and node.level <= 2
        ]

    def exhibits(self, kind: type[Table] | type[Figure]) -> list[Entry]:
        return [
            Entry(
                node.anchor,
                node.name,
                _SENTENCE_END.split(plain(node.caption))[0].removesuffix("."),
            )
            for node in self.nodes()
            if isinstance(node, Table | Figure) and isinstance(node, kind) and node.name
        ]
