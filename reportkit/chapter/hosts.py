"""Where a chapter's blocks go, and where it gets other chapters' results.

A notebook cannot tell whether JupyterLab, a build or another notebook is running it.
"""

from __future__ import annotations

import contextlib
import io
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

from reportkit.chapter.blocks import Block, ResultRecord
from reportkit.chapter.display import show_tables_plainly
from reportkit.chapter.kind import code_cells, plan_chapter
from reportkit.chapter.sections import tags_of
from reportkit.problems import InputError, Problem
from reportkit.records.settings import load_settings, settings_file

if TYPE_CHECKING:
    from reportkit.chapter.chapter import Chapter


class Host:
    """Collects blocks in a list. Other chapters are calculated afresh, in this process."""

    table_cache: Path | None = None  # of tables that are already read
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


_hosts: list[Host] = []
_calculating: list[str] = []


def current_host(in_jupyter: type[Host]) -> Host:
    """The one that was set; or else a new one, of the class `in_jupyter` if this is a kernel."""
    if not _hosts:
        shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
        set_host(in_jupyter() if shell else Host(), shell)
    return _hosts[-1]


def set_host(host: Host, shell: Any) -> None:
    """Make `host` the one that serves this kernel's cells."""
    if shell:
        if _hosts:
            shell.events.unregister("post_run_cell", _hosts[0].end_cell)
        shell.events.register("post_run_cell", host.end_cell)
        show_tables_plainly(shell)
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
            if "parameters" in tags_of(cell):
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
