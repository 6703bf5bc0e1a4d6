"""The assembled report, with everything numbered and every reference resolved."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from reportkit.render.contents import Contents
from reportkit.render.fragments import Fragments
from reportkit.render.house import House, Templates
from reportkit.render.nodes import Figure, Heading, Math, Node, Picture, Place, Table, plain, walk

# Not after an abbreviation such as "Mt.", "Cr." or "et al."
SENTENCE_END = re.compile(r"(?:(?<=[a-z]{3})|(?<=[A-Z]{3})|(?<=\w\w\d)|(?<=[)%]))\. (?=[A-Z0-9])")
_MOST_CONTENTS, _MOST_EXHIBITS = 42, 45


@dataclass(eq=False)
class Part:
    """A chapter, an appendix or a section such as the summary."""

    heading: Heading
    nodes: list[Node]
    id: str = ""
    kind: str = "section"  # or chapter, appendix, summary, corrections, references
    number: str = ""
    supporting: list[Node] = field(default_factory=list)  # moved to the appendix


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
    names: dict[str, str]  # by label, such as "Table 2.1"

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

    @property
    def contents_depth(self) -> int:
        """On paper, the contents list sections only while they fit on a page."""
        return 2 if len(self.headings()) <= _MOST_CONTENTS else 1

    def contents_entries(self) -> list[Entry]:
        depth = self.contents_depth
        return [entry for entry in self.headings() if entry.level <= depth]

    def listed(self, kind: type[Table] | type[Figure]) -> list[Entry]:
        """In the PDF, a list of more than a page leaves out the appendices' exhibits."""
        entries = self.exhibits(kind)
        body = (node for part in self.parts if part.kind != "appendix" for node in part.nodes)
        kept = {node.anchor for node in walk(body) if isinstance(node, Table | Figure)}
        return [each for each in entries if len(entries) <= _MOST_EXHIBITS or each.anchor in kept]

    def exhibits(self, kind: type[Table] | type[Figure]) -> list[Entry]:
        return [
            Entry(
                node.anchor,
                node.name,
                SENTENCE_END.split(plain(node.caption))[0].removesuffix("."),
            )
            for node in self.nodes()
            if isinstance(node, Table | Figure) and isinstance(node, kind) and node.name
        ]
