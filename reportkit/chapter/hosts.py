"""Where a chapter's blocks go, and where it gets other chapters' results.

A notebook cannot tell whether JupyterLab, a build or another notebook is running it.
"""

import contextlib
import io
import sys
from functools import lru_cache
from pathlib import Path
from typing import Any

from reportkit.chapter.blocks import WRITE, Block, ResultRecord
from reportkit.chapter.context import Context
from reportkit.chapter.display import show_tables_plainly
from reportkit.chapter.kind import code_cells, plan_chapter
from reportkit.chapter.parameters import declared, values_of
from reportkit.chapter.sections import tags_of
from reportkit.problems import InputError, Problem
from reportkit.records.archive import Archive
from reportkit.records.settings import load_settings, settings_file


class Host:
    """Collects blocks in a list. Other chapters are calculated afresh, in this process."""

    context: Context | None = None  # the chapter and season, where the host chose them
    table_cache: Path | None = None  # of tables that are already read
    earlier: Any = None  # the EarlierSeasons that serves this chapter
    quiet = False  # only the results' numbers are wanted

    def __init__(self, finished: dict[str, list[Block]] | None = None) -> None:
        self.blocks: list[Block] = []
        self.built_numbers: dict[str, str] = {}
        self.finished = {} if finished is None else finished
        self.chapter: Any = None

    def open(self, chapter: Any) -> None:
        self.chapter = chapter

    def show(self, block: Block) -> None:
        self.blocks.append(block)

    def end_cell(self, *_: object) -> None:
        if self.chapter and (ledger := self.chapter._close_ledger()):
            self.show(ledger)

    def results_of(self, folder: Path, chapter_id: str, season: int) -> list[ResultRecord]:
        archive = self.chapter._context.archive
        return results_in(calculate(folder, chapter_id, self.finished, season, archive))

    def run_cells(self, first: int, last: int) -> None:
        """Only a notebook opened by hand has steps that a build set aside."""


_hosts: list[Host] = []
_calculating: list[tuple[str, int]] = []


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


def calculate(
    folder: Path,
    chapter_id: str,
    finished: dict[str, list[Block]],
    season: int | None = None,
    archive: Archive | None = None,
) -> list[Block]:
    """Run a chapter's code in this process, unless `finished` has it, and return its blocks."""
    if chapter_id not in finished:
        archive, file = archive or Archive(folder, load_settings(folder)), settings_file(folder)
        plan = plan_chapter(folder, file, archive.settings.chapter_ids.index(chapter_id))
        host = Host(finished)
        host.context = Context.of(file, archive, plan, season or archive.settings.season)
        run_notebook(host, plan.notebook, chapter_id, host.context.season)
        finished[chapter_id] = host.blocks
    return finished[chapter_id]


def run_notebook(host: Host, notebook: Path, chapter_id: str, season: int) -> None:
    if (chapter_id, season) in _calculating:
        raise InputError(circle_problem([*(name for name, _ in _calculating), chapter_id]))
    assert host.context
    plan = host.context.plan
    values = values_of(plan, season)
    parameters = {name: values[name] for name in declared(plan) if name in values and not plan.old}
    parameters |= {"report": str(host.context.folder), "chapter_id": chapter_id}
    namespace: dict[str, Any] = {"display": lambda *_, **__: None, **parameters}
    _hosts.append(host)
    _calculating.append((chapter_id, season))
    try:
        for number, cell in enumerate(code_cells(notebook), start=1):
            if host.quiet and WRITE in tags_of(cell):
                continue
            with contextlib.redirect_stdout(io.StringIO()):
                exec(_compiled(cell["source"], f"{notebook.name}, code cell {number}"), namespace)
            if "parameters" in tags_of(cell):
                namespace.update(parameters)
            host.end_cell()
    finally:
        _hosts.pop()
        _calculating.pop()


@lru_cache(maxsize=1024)
def _compiled(source: str, name: str) -> Any:
    # IPython's own syntax, such as %matplotlib, only concerns display.
    try:
        return compile(source, name, "exec")
    except SyntaxError:
        lines = [line for line in source.splitlines() if not line.startswith(("%", "!"))]
        return compile("\n".join(lines), name, "exec")


def circle_problem(chapter_ids: list[str]) -> Problem:
    return Problem(
        f"These chapters use each other's results in a circle: {', '.join(chapter_ids)}. "
        "Break the circle.",
        "report.yaml",
    )
