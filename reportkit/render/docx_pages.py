"""The pages on which Word will probably put each heading and exhibit.

Only Word knows its own page breaks. These fill the contents until it updates them, which it does
not do in Protected View or a preview. Heights are in points, from templates/word/styles.xml.
"""

from collections.abc import Iterator
from itertools import pairwise

from reportkit.render import nodes
from reportkit.render.document import Document, Part
from reportkit.render.house import MARGIN
from reportkit.render.pictures import printed_size
from reportkit.render.table_layout import UNBROKEN_ROWS, lay_out

_LINE = 1.15  # of the type size
_CHARACTER = 0.40  # the mean width of one in prose, in ems
_HEADINGS = {1: 62.0, 2: 36.0}

# A height that cannot be broken, and whether it stays on the page of the next.
Slice = tuple[float, bool]


def starting_a_page(document: Document) -> list[Part]:
    """The summary has a page to itself. Other parts run on."""
    pairs = pairwise(document.parts)
    return [part for before, part in pairs if "summary" in (before.kind, part.kind)]


def estimated_pages(document: Document) -> dict[str, int]:
    """By anchor."""
    house, fresh = document.house, starting_a_page(document)
    pages: dict[str, int] = {}
    page, used, held, turned = 1, 0.0, 0.0, False
    waiting: list[str] = []
    for part in document.parts:
        for node in nodes.walk([part.heading, *part.nodes]):
            if isinstance(node, nodes.UNPRINTED):
                continue
            sideways = isinstance(node, nodes.Table) and lay_out(node, *house.text_widths).sideways
            if sideways != turned or (node is part.heading and part in fresh):
                page, used, turned = page + 1, 0.0, sideways
            room = house.page_size[0 if sideways else 1] - 2 * MARGIN
            waiting.append(getattr(node, "anchor", ""))
            for height, kept in _slices(node, document):
                held += height
                if not kept:
                    if used and used + held > room:
                        page, used = page + 1, 0.0
                    pages.update(dict.fromkeys(waiting, page))
                    used, held, waiting = used + held, 0.0, []
    return pages | dict.fromkeys(waiting, page)


def _lines(content: list[nodes.Inline], size: float, width: float) -> int:
    return int(len(nodes.plain(content)) * size * _CHARACTER // width) + 1


def _slices(node: nodes.Node, document: Document) -> Iterator[Slice]:
    width = document.house.text_widths[0]
    match node:
        case nodes.Heading():
            yield _HEADINGS.get(node.level, 26.0), True
        case nodes.Paragraph():
            yield from [(11 * _LINE * 1.13, False)] * _lines(node.content, 11, width)
            yield 7, False
        case nodes.Equation():
            tex = node.math.tex
            yield 10 + sum(27 if "frac" in line else 16 for line in tex.split(r"\\")), False
        case nodes.Figure():
            caption = 10 * _LINE * _lines(node.caption, 10, width)
            yield printed_size(node, width)[1] + caption + 15, False
        case nodes.Table():
            layout = lay_out(node, *document.house.text_widths)
            line, short = layout.size * _LINE, len(node.rows) <= UNBROKEN_ROWS
            yield 10 * _LINE * _lines(node.caption, 10, width) + 15 + 1.5 * line + 5, True
            yield from ((layout.lines(row) * line + 3.5, short) for row in node.rows)
            yield 11 + 9 * _LINE * sum(_lines(n, 9, width) for n in node.notes or [[]]), False
