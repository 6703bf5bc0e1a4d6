"""Which of a notebook's cells the report leaves out, so that Jupyter can number as it does."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from reportkit.chapter.blocks import NOTEBOOK_ONLY

_HEADING_OR_FENCE = re.compile(r"^(?:(#{1,6})[ \t]+\S.*|(```|~~~)(?s:.*?)^\2)", re.MULTILINE)


def heading_ranks(markdown: str) -> dict[int, int]:
    """By the position at which each heading starts."""
    return {at.start(): len(at[1]) for at in _HEADING_OR_FENCE.finditer(markdown) if at[1]}


def sections_around(ranks: Sequence[int], positions: Iterable[int]) -> set[int]:
    """Every position in the sections, with their subsections, that hold `positions`.

    `ranks` has the rank of each heading, and 0 for anything else.
    """
    starts = [at for at, rank in enumerate(ranks) if rank]
    covered: set[int] = set()
    for at in positions:
        start = max((each for each in starts if each < at), default=0)
        ends = (each for each in starts if each > at and ranks[each] <= (ranks[start] or 6))
        covered.update(range(start, next(ends, len(ranks))))
    return covered


def cells_left_out(
    cells: Sequence[Mapping[str, Any]], leaving: Iterable[int], *, markdown: bool = False
) -> set[int]:
    """The code cells, and any `markdown`, that go when those at `leaving` call `leave_out`."""
    pieces = []
    for at, cell in enumerate(cells):
        prose = cell["cell_type"] == "markdown" and NOTEBOOK_ONLY not in tags_of(cell)
        ranks = {0: 0} | (heading_ranks("".join(cell["source"])) if prose else {})
        pieces += [(at, rank) for rank in ranks.values()]
    order = [rank for _, rank in pieces]
    if 1 in order:  # the title heads no section
        order[order.index(1)] = 0
    asked = [pieces.index((at, 0)) for at in leaving if (at, 0) in pieces]
    gone = sections_around(order, asked)
    staying = {at for place, (at, _) in enumerate(pieces) if place not in gone}
    return {
        at
        for at, cell in enumerate(cells)
        if at not in staying and (markdown or cell["cell_type"] == "code")
    }


def tags_of(cell: Mapping[str, Any]) -> list[str]:
    return list(cell["metadata"].get("tags") or [])
