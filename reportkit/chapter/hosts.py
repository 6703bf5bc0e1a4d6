"""Where a chapter's blocks go, and where it gets other chapters' results.

A notebook cannot tell whether JupyterLab, a build or another notebook is running it.
"""

from __future__ import annotations

import contextlib
import io
import json
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from reportkit.chapter.blocks import Block, ResultRecord
from reportkit.chapter.checking import chapter_problems
from reportkit.chapter.jupyter_view import mime_bundle, number_blocks
from reportkit.chapter.kind import code_cells, plan_chapter
from reportkit.chapter.outline import Numbering, outline
from reportkit.problems import InputError, Problem
from reportkit.records.settings import load_settings, settings_file

if TYPE_CHECKING:
    from reportkit.chapter.chapter import Chapter


class Host:
    """Collects blocks in a list. Other chapters are calculated afresh, in this process."""

    shelf: Path | None = None  # of tables that are already read
    running: tuple[Path, str] | None = None  # the report and chapter, where the host chose them

    def __init__(self, finished: dict[str, list[Block]] | None = None) -> None:
        self.blocks: list[Block] = []
        self.finished = {} if finished is None else finished
        self.chapter: Chapter | None = None

    def open(self, chapter: Chapter) -> None:
        self.chapter = chapter

    def show(self, block: Block) -> None:
        self.blocks.append(block)

    def end_cell(self, *_: object) -> None:
        if self.chapter and (ledger := self.chapter._close_ledger()):
            self.show(ledger)

    def results_of(self, folder: Path, chapter_id: str) -> list[ResultRecord]:
        return results_in(calculate(folder, chapter_id, self.finished))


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

    def open(self, chapter: Chapter) -> None:
        super().open(chapter)
        self.finished.clear()
        # A build checks before it runs anything; a notebook opened by hand has had no check.
        file, records = settings_file(chapter.folder), chapter._selector.records
        problems = list(chapter_problems(file, chapter._plan, records, chapter.season))
        if not all(problem.warning for problem in problems):
            raise InputError(problems)
        self.parts = outline(chapter.folder, chapter._report)
        self.numbering = Numbering(self.parts)
        self.cells = json.loads(chapter._plan.notebook.read_bytes())["cells"]
        self.position, self.fresh, self.shown = 0, [], {}
        if chapter._report.simulated:
            print("Simulated data: no number in this notebook describes a real river.")

    def show(self, block: Block) -> None:
        from IPython.display import display

        bundle = mime_bundle(block, self.numbering.names)
        self.fresh.append(_Shown(block, display(bundle, raw=True, display_id=True), bundle))

    def end_cell(self, *ran: Any) -> None:
        super().end_cell()
        if not self.chapter:
            return
        source = ran[0].info.raw_cell.strip() if ran and ran[0] else None
        same = [at for at, c in enumerate(self.cells) if "".join(c["source"]).strip() == source]
        if same:
            self.position = next((at for at in same if at > self.position), same[-1])
            self.shown[self.position] = []
        # A cell that the reviewer added or edited counts as part of the one before.
        self.shown.setdefault(self.position, []).extend(self.fresh)
        self.fresh = []
        placed = [(at, each) for at in sorted(self.shown) for each in self.shown[at]]
        self.numbering = Numbering(self.parts)
        blocks = [(at, each.block) for at, each in placed]
        gone = number_blocks(self.cells, blocks, self.chapter.id, self.numbering)
        for at, each in placed:
            bundle = mime_bundle(each.block, self.numbering.names, left_out=at in gone)
            if bundle != each.bundle:
                each.bundle = bundle
                each.handle.update(bundle, raw=True)


_hosts: list[Host] = []
_calculating: list[str] = []


def current_host() -> Host:
    if not _hosts:
        shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
        set_host(JupyterHost() if shell else Host(), shell)
    return _hosts[-1]


def set_host(host: Host, shell: Any) -> None:
    """Make `host` the one that serves this kernel's cells."""
    if shell:
        if _hosts:
            shell.events.unregister("post_run_cell", _hosts[0].end_cell)
        shell.events.register("post_run_cell", host.end_cell)
    _hosts[:] = [host]


def results_in(blocks: list[Block]) -> list[ResultRecord]:
    return [result for block in blocks if block["type"] == "ledger" for result in block["results"]]


def calculate(folder: Path, chapter_id: str, finished: dict[str, list[Block]]) -> list[Block]:
    """Run a chapter's code in this process, unless `finished` has it, and return its blocks."""
    if chapter_id in finished:
        return finished[chapter_id]
    if chapter_id in _calculating:
        raise InputError(circle_problem([*_calculating, chapter_id]))
    position = load_settings(folder).chapter_ids.index(chapter_id)
    notebook = plan_chapter(folder, settings_file(folder), position).notebook
    host = Host(finished)
    host.running = folder, chapter_id
    parameters = {"report": str(folder), "chapter_id": chapter_id}
    namespace: dict[str, Any] = {"display": lambda *_, **__: None, **parameters}
    _hosts.append(host)
    _calculating.append(chapter_id)
    try:
        for number, cell in enumerate(code_cells(notebook), start=1):
            with contextlib.redirect_stdout(io.StringIO()):
                exec(_compiled(cell["source"], f"{notebook.name}, code cell {number}"), namespace)
            if "parameters" in cell["metadata"].get("tags", []):
                namespace.update(parameters)
            host.end_cell()
    finally:
        _hosts.pop()
        _calculating.pop()
    finished[chapter_id] = host.blocks
    return host.blocks


def _compiled(source: str, name: str) -> Any:
    # IPython's own syntax, such as %matplotlib, only concerns display.
    lines = [line for line in source.splitlines() if not line.startswith(("%", "!"))]
    return compile("\n".join(lines), name, "exec")


def circle_problem(chapter_ids: list[str]) -> Problem:
    return Problem(
        f"These chapters use each other's results in a circle: {', '.join(chapter_ids)}. "
        "Break the circle.",
        "report.yaml",
    )
