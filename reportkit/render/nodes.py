"""The document as a tree that every format is written from. A `str` in it is always plain text."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Literal

from reportkit.problems import Problem


@dataclass(frozen=True, slots=True)
class Place:
    """Where something was written, for messages."""

    file: str = ""
    line: int | None = None

    def problem(self, message: str, warning: bool = False) -> Problem:
        return Problem(message, self.file, line=self.line, warning=warning)


@dataclass(slots=True)
class Quoted:
    """A printed result. `mark` follows it where the estimate is flagged."""

    text: str
    result: str
    mark: str = ""

    @property
    def around_mark(self) -> tuple[str, str]:
        """The mark goes before any bracket: after one, it would seem to be about the CV."""
        number, opening, rest = self.text.partition(" (") if self.mark else (self.text, "", "")
        return number, opening + rest


@dataclass(slots=True)
class Styled:
    style: Literal["emphasis", "strong", "code", "struck", "raised", "lowered", "muted"]
    content: list[Inline]


@dataclass(slots=True)
class Link:
    address: str
    content: list[Inline]


@dataclass(frozen=True, slots=True)
class Math:
    tex: str
    display: bool = False


@dataclass(slots=True)
class LineBreak:
    pass


@dataclass(slots=True)
class Footnote:
    content: list[Inline]


@dataclass(slots=True)
class Reference:
    """A cross-reference or citation. It has no `anchor` if there is nothing to link to."""

    content: list[Inline] = field(default_factory=list)
    anchor: str = ""
    label: str = ""  # of a cross-reference; it gets its words and anchor once all is numbered
    authored: bool = False


Inline = str | Quoted | Styled | Link | Math | LineBreak | Footnote | Reference


@dataclass(slots=True)
class Heading:
    level: int
    content: list[Inline]
    anchor: str = ""
    number: str = ""
    place: Place = Place()
    aliases: list[str] = field(default_factory=list)  # other labels that lead here


@dataclass(slots=True)
class Paragraph:
    content: list[Inline]
    role: Literal["body", "note", "reference"] = "body"
    anchor: str = ""
    authored: bool = False
    lead: bool = False  # a finding, which opens its chapter


@dataclass(slots=True)
class Listing:
    items: list[list[Node]]
    start: int | None = None  # None for bullets


@dataclass(slots=True)
class Quotation:
    nodes: list[Node]


@dataclass(slots=True)
class Verbatim:
    text: str


@dataclass(slots=True)
class Equation:
    math: Math
    alt: str
    anchor: str = ""
    name: str = ""  # "Equation 2.1"; empty if unnumbered
    place: Place = Place()

    @property
    def number(self) -> str:
        return self.name.rpartition(" ")[2]


@dataclass(slots=True)
class Cell:
    content: list[Inline]
    number: float | None = None
    date: str = ""
    limits: tuple[float, float] | None = None


@dataclass(slots=True)
class Column:
    heading: list[Inline]
    numeric: bool = False


@dataclass(slots=True)
class Table:
    columns: list[Column]
    rows: list[list[Cell]]
    caption: list[Inline] = field(default_factory=list)
    anchor: str = ""
    name: str = ""
    total_rows: frozenset[int] = frozenset()
    notes: list[list[Inline]] = field(default_factory=list)
    appendix: bool = False
    place: Place = Place()
    dense: bool = False  # set in small type, with its rows close
    grouped: bool = False  # on paper, a first cell spans the rows that repeat it


@dataclass(frozen=True, slots=True)
class Picture:
    data: bytes
    format: Literal["svg", "png", "jpeg"]
    width: float  # natural size, in points
    height: float


@dataclass(slots=True)
class Figure:
    picture: Picture
    alt: str
    caption: list[Inline] = field(default_factory=list)
    anchor: str = ""
    name: str = ""
    share: float | None = None  # of the text's width, if the author set one
    appendix: bool = False
    place: Place = Place()


@dataclass(slots=True)
class Calculation:
    """A notebook's cell and its intermediate outputs. Only the review page shows it."""

    cell: int
    code: str
    outputs: list[dict[str, str]]  # each by media type


@dataclass(frozen=True, slots=True)
class Aside:
    """Prose that only the review page shows."""

    markdown: str


@dataclass(slots=True)
class ReviewOnly:
    """Part of a calculation that the report prints elsewhere, or not at all."""

    node: Node


Exhibit = Table | Figure | Equation
Unprinted = Calculation | Aside | ReviewOnly
Node = Heading | Paragraph | Listing | Quotation | Verbatim | Exhibit | Unprinted
UNPRINTED = (Calculation, Aside, ReviewOnly)


def plain(content: Iterable[Inline]) -> str:
    """The words alone, without styles, marks or footnotes."""
    words = []
    for item in content:
        match item:
            case str():
                words.append(item)
            case Quoted():
                words.append(item.text)
            case Styled() | Link() | Reference():
                words.append(plain(item.content))
            case Math():
                words.append(item.tex)
            case LineBreak():
                words.append(" ")
    return "".join(words)


def tidied(content: Iterable[Inline]) -> list[Inline]:
    """The content with neighboring strings joined, and no space at either end."""
    joined: list[Inline] = []
    for item in content:
        if isinstance(item, str) and joined and isinstance(joined[-1], str):
            joined[-1] += item
        else:
            joined.append(item)
    if joined and isinstance(joined[0], str):
        joined[0] = joined[0].lstrip(" ")
    if joined and isinstance(joined[-1], str):
        joined[-1] = joined[-1].rstrip(" ")
    return [item for item in joined if item != ""]


def walk(nodes: Iterable[Node]) -> Iterator[Node]:
    """Each node of the printed report, those within lists and quotations too."""
    for node in nodes:
        yield node
        if isinstance(node, Listing):
            yield from walk(inner for item in node.items for inner in item)
        elif isinstance(node, Quotation):
            yield from walk(node.nodes)


def is_authored(node: Node) -> bool:
    """Whether it comes from one of the author's files, the only places that have lines."""
    return any(
        each.authored if isinstance(each, Paragraph) else getattr(each, "place", Place()).line
        for each in walk([node])
    )


def runs_of(node: Node) -> list[list[Inline]]:
    """The node's own runs of text, which can be changed in place."""
    match node:
        case Heading() | Paragraph():
            return [node.content]
        case Figure():
            return [node.caption]
        case Table():
            cells = [cell.content for row in node.rows for cell in row]
            return [node.caption, *(each.heading for each in node.columns), *cells, *node.notes]
    return []


def inlines(content: Iterable[Inline]) -> Iterator[Inline]:
    """Each item, those within styles and footnotes too."""
    for item in content:
        yield item
        if isinstance(item, Styled | Footnote):
            yield from inlines(item.content)


def references(content: Iterable[Inline]) -> Iterator[Reference]:
    return (item for item in inlines(content) if isinstance(item, Reference))
