"""The nbconvert exporter: an executed notebook as the pieces of a chapter."""

import json
from collections.abc import Iterator
from typing import Any

from nbconvert.exporters import Exporter

from reportkit.chapter.blocks import MIME, NOTEBOOK_ONLY, RECORD, WRITE
from reportkit.chapter.sections import heading_ranks, sections_around, tags_of
from reportkit.chapter.wording import slug

Piece = dict[str, Any]

_PARAMETERS = {"parameters", "injected-parameters"}
_SHOWN = ("text/plain", "text/html", "text/markdown", "text/latex", "image/png", "image/svg+xml")


class ChapterExporter(Exporter):
    """Exports a list of pieces, each with its `cell` number and a `type`: that of a block, or
    "markdown", "aside" (prose for reviewers only) or "code".

    The notebook's own title and the sections that it left out are dropped.
    """

    export_from_notebook = "reportkit chapter"
    output_mimetype = "application/json"

    def __init__(self, **options: Any) -> None:
        # The stock preprocessors are all switched off, but each is slow to set up.
        super().__init__(default_preprocessors=[], **options)

    def from_notebook_node(  # type: ignore[override]
        self, nb: Any, resources: dict[str, Any] | None = None, **options: Any
    ) -> tuple[list[Piece], dict[str, Any]]:
        if self.preprocessors:  # only they need the notebook copied and validated
            nb, resources = super().from_notebook_node(nb, resources, **options)
        return _without_left_out(_without_title(list(_pieces(nb["cells"])))), resources or {}


def export(notebook: dict[str, Any]) -> list[Piece]:
    return ChapterExporter().from_notebook_node(notebook)[0]


def _pieces(cells: list[dict[str, Any]]) -> Iterator[Piece]:
    number = 0
    for cell in cells:
        tags = set(tags_of(cell))
        # Numbered as in the notebook that the author edits, where papermill has added no cell.
        number += "injected-parameters" not in tags
        if cell["cell_type"] == "markdown" and NOTEBOOK_ONLY in tags:
            yield {"type": "aside", "cell": number, "source": cell["source"]}
        elif cell["cell_type"] == "markdown":
            pasted = {"attachments": cell["attachments"]} if cell.get("attachments") else {}
            yield from (piece | pasted for piece in _sections(cell["source"], number))
        elif cell["cell_type"] == "code" and cell["source"].strip() and not tags & _PARAMETERS:
            yield from _code(cell, number)


def _sections(source: str, number: int) -> Iterator[Piece]:
    """A markdown cell, cut at each heading so that a section can be dropped."""
    ranks = {0: 0} | heading_ranks(source)
    for (start, rank), end in zip(ranks.items(), [*list(ranks)[1:], None], strict=True):
        yield {"type": "markdown", "cell": number, "source": source[start:end], "rank": rank}


def _code(cell: dict[str, Any], number: int) -> Iterator[Piece]:
    blocks, intermediates = [], []
    for output in cell.get("outputs", ()):
        data = output.get("data") or {"text/plain": output.get("text", "")}
        if MIME in data:
            block = json.loads(data[MIME]) if isinstance(data[MIME], str) else data[MIME]
            if block["type"] != "ledger":
                blocks.append({**block, "cell": number})
        elif shown := {kind: "".join(data[kind]) for kind in _SHOWN if data.get(kind)}:
            intermediates.append(shown)
    if intermediates or not {RECORD, WRITE} & set(tags_of(cell)):
        yield {"type": "code", "cell": number, "source": cell["source"], "outputs": intermediates}
    yield from blocks


def _without_title(pieces: list[Piece]) -> list[Piece]:
    for piece in pieces:
        if piece.get("rank") == 1:
            piece.update(source=piece["source"].partition("\n")[2], rank=0)
            break
    return pieces


def _without_left_out(pieces: list[Piece]) -> list[Piece]:
    leaving = [at for at, piece in enumerate(pieces) if piece["type"] == "left_out"]
    dropped = sections_around([piece.get("rank", 0) for piece in pieces], leaving)
    return [piece for at, piece in enumerate(pieces) if at not in dropped]


def possible_labels(notebook: dict[str, Any], chapter: str) -> set[str]:
    """Those of its sections and exhibits, whether or not they applied this season."""
    labels = set()
    for piece in _pieces(notebook["cells"]):
        if piece.get("rank"):
            name = slug(piece["source"].partition("\n")[0]).replace("_", "-")
            labels.add(f"sec:{chapter}.{name}")
        labels.add(piece.get("label", ""))
    return labels
