"""A chapter in a notebook that someone has opened by hand, or given to papermill."""

import json
import sys
from dataclasses import dataclass
from typing import Any

from reportkit.chapter.blocks import Block
from reportkit.chapter.checking import season_problems, without_records
from reportkit.chapter.hosts import Host
from reportkit.chapter.jupyter_view import mime_bundle, number_blocks
from reportkit.chapter.outline import Numbering, outline
from reportkit.problems import InputError


@dataclass
class _Shown:
    block: Block
    handle: Any
    bundle: dict[str, object]


class JupyterHost(Host):
    """Shows blocks as a cell's output, and redraws them as the chapter's numbering settles."""

    def __init__(self) -> None:
        super().__init__()
        self.cells: list[dict[str, Any]] = []
        self.position = 0  # of the last cell that ran
        self.fresh: list[_Shown] = []
        self.shown: dict[int, list[_Shown]] = {}
        self.set_aside: set[int] = set()

    def open(self, chapter: Any) -> None:
        super().open(chapter)
        self.finished.clear()
        # A build checks before it runs anything; a notebook opened by hand has had no check.
        context = chapter._context
        problems = without_records({chapter.id: context}) or season_problems(context)
        if not all(problem.warning for problem in problems):
            raise InputError(problems)
        self.parts = outline(chapter.folder, chapter._report)
        self.built_numbers = {}
        self.numbering = Numbering(self.parts)
        self.cells = json.loads(chapter._plan.notebook.read_bytes())["cells"]
        self.position, self.fresh, self.shown = 0, [], {}
        if chapter._report.simulated:
            print("Simulated data: no number in this notebook describes a real river.")
        chapter._asked.clear()

    def show(self, block: Block) -> None:
        from IPython.display import display

        bundle = mime_bundle(block, self.numbering.names)
        self.fresh.append(_Shown(block, display(bundle, raw=True, display_id=True), bundle))

    def run_cells(self, first: int, last: int) -> None:
        variables = sys.modules["IPython"].get_ipython().user_ns
        for at in range(first - 1, last):
            if self.cells[at]["cell_type"] == "code":
                exec("".join(self.cells[at]["source"]), variables)
                self._place(at, set_aside=True)

    def end_cell(self, *ran: Any) -> None:
        source = ran[0].info.raw_cell.strip() if ran and ran[0] else None
        same = [at for at, c in enumerate(self.cells) if "".join(c["source"]).strip() == source]
        self._place(next((at for at in same if at > self.position), same[-1]) if same else None)

    def _place(self, position: int | None, *, set_aside: bool = False) -> None:
        super().end_cell()
        if not self.chapter:
            return
        if position is not None:
            self.position, self.shown[position] = position, []
        if set_aside:
            self.set_aside.add(self.position)
        # A cell that the reviewer added or edited counts as part of the one before.
        self.shown.setdefault(self.position, []).extend(self.fresh)
        self.fresh = []
        placed = [(at, each) for at in sorted(self.shown) for each in self.shown[at]]
        self.numbering = Numbering(self.parts, self.built_numbers)
        blocks = [(at, each.block) for at, each in placed]
        gone = number_blocks(self.cells, blocks, self.chapter.id, self.numbering)
        for at, each in placed:
            told = each.block["type"] == "left_out" and at not in self.set_aside
            bundle = mime_bundle(each.block, self.numbering.names, left_out=at in gone and not told)
            if bundle != each.bundle:
                each.bundle = bundle
                each.handle.update(bundle, raw=True)
