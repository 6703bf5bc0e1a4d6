"""A chapter's blocks as the document's nodes."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from reportkit.chapter.blocks import Text, Value
from reportkit.render import nodes
from reportkit.render.mentions import Mentions
from reportkit.render.nodes import Inline, Node, Place
from reportkit.render.pictures import drawing
from reportkit.render.prose import Prose


class Blocks:
    """Reads the pieces that the exporter gives, or bare blocks."""

    def __init__(self, mentions: Mentions, chapter: str, words: dict[str, str]) -> None:
        self._mentions, self._chapter, self._words = mentions, chapter, words
        self._place = Place()
        self.summary: list[Node] = []

    def read(self, pieces: Iterable[Mapping[str, Any]]) -> list[Node]:
        return [node for piece in pieces for node in self._piece(piece)]

    def _piece(self, piece: Mapping[str, Any]) -> Iterator[Node]:
        cell = f", cell {piece['cell']}" if "cell" in piece else ""
        place = self._place = Place(f"chapter {self._chapter}{cell}")
        match piece["type"]:
            case "markdown":
                yield from self._prose().read(piece["source"], piece.get("attachments"))
            case "aside":
                yield nodes.Aside(piece["source"])
            case "code":
                yield nodes.Calculation(piece["cell"], piece["source"], piece["outputs"])
            case "text":
                for node in self._prose(piece["text"]["values"]).read(piece["text"]["markdown"]):
                    if isinstance(node, nodes.Paragraph):
                        node.lead = piece.get("lead", False)
                    yield node
            case "summary":
                self.summary += self._prose(piece["text"]["values"]).read(piece["text"]["markdown"])
            case "equation":
                math = self._mentions.formula(piece["tex"], place, display=True)
                yield nodes.Equation(math, piece["alt"], piece["label"], place=place)
            case "figure":
                yield nodes.Figure(
                    drawing(piece["svg"].encode()),
                    piece["alt"],
                    self._phrase(piece["caption"]),
                    piece["label"],
                    appendix=piece["appendix"],
                    place=place,
                )
            case "table":
                yield self._table(piece)

    def _prose(self, values: Iterable[Value] = ()) -> Prose:
        return Prose(self._mentions, self._place.file, self._chapter, list(values))

    def _phrase(self, text: Text) -> list[Inline]:
        return self._prose(text["values"]).phrase(text["markdown"])

    def _table(self, block: Mapping[str, Any]) -> nodes.Table:
        columns = [nodes.Column(_words(each["text"]), each["numeric"]) for each in block["columns"]]
        rows = [[self._cell(value) for value in row] for row in block["rows"]]
        notes = [self._phrase(block["note"])] if block["note"] else []
        if not columns:
            columns, rows = [nodes.Column([self._words["empty_table"]])], []
        return nodes.Table(
            columns,
            rows,
            self._phrase(block["caption"]),
            block["label"],
            total_rows=frozenset(block["total_rows"]),
            notes=notes,
            appendix=block["appendix"],
            place=self._place,
        )

    def _cell(self, value: Value) -> nodes.Cell:
        content = self._mentions.value(value, self._chapter, self._place)
        cell = nodes.Cell([content] if content else [], value.get("number"), value.get("date", ""))
        if limits := value.get("limits"):
            cell.limits = limits[0], limits[1]
        return cell


def _words(text: str) -> list[Inline]:
    return [text] if text else []
