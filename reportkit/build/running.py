"""Running one chapter's notebook with papermill, on a kernel that is already warm."""

import asyncio
import contextlib
import contextvars
import json
import logging
import pickle
import queue
import re
import shutil
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

# jsonschema spends seconds building a grammar from this, for a format that notebooks never use.
sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]

import nbformat
import papermill
from jupyter_core.utils import ensure_event_loop, run_sync
from nbclient.exceptions import CellTimeoutError, DeadKernelError
from papermill.clientwrap import PapermillNotebookClient
from papermill.engines import Engine, papermill_engines

from reportkit.build.executed_copy import parameters_of
from reportkit.build.kernel_side import Order
from reportkit.build.kernels import Kernel
from reportkit.build.output import FAILED_MARKER
from reportkit.build.storage import json_bytes, write_whole
from reportkit.chapter.context import Context
from reportkit.chapter.kind import ChapterPlan
from reportkit.chapter.sections import tags_of
from reportkit.problems import BuildError, InputError, Problem

Notebook = dict[str, Any]
KERNELSPEC = {"name": "python3", "display_name": "Python 3", "language": "python"}
_START_SECONDS = 180
_ONLY_PARAMETERS = r"(?:(?:report *=.*|chapter_id *=.*|#.*|)\n){2,}"

logging.getLogger("papermill").addHandler(logging.NullHandler())


class NeedsChapter(Exception):
    """The chapter asked for results of `args[0]`, which has yet to run."""


@dataclass
class Job:
    context: Context
    order: Order
    kernel: Kernel
    failed: Path  # where to keep the notebook if it fails
    timeout: int
    notebook: Any = None  # as far as it has run
    stopped: str = ""  # why, if the kernel hung or died
    refused: tuple[int, str] | None = (
        None  # the first cell whose reply was an error, and what it was
    )

    @property
    def plan(self) -> ChapterPlan:
        return self.context.plan


class WarmEngine(Engine):
    """papermill's own client, but keeping one connection to the kernel for every chapter."""

    @classmethod
    def execute_managed_notebook(cls, nb_man: Any, kernel_name: str, **options: Any) -> None:
        job: Job = options["job"]
        job.notebook = nb_man.nb
        client = PapermillNotebookClient(
            nb_man,
            km=job.kernel.manager,
            timeout=job.timeout,
            record_timing=False,
            force_raise_errors=True,
            log=logging.getLogger("papermill"),
        )
        client.kc = job.kernel.client

        def note_failure(cell: Any, cell_index: int, execute_reply: Any) -> None:
            # A misspelled magic stops its cell, but leaves no error among the outputs.
            reply = execute_reply["content"]
            if reply["status"] != "ok" and not job.refused:
                job.refused = cell_index, f"{reply.get('ename')}: {reply.get('evalue')}"

        client.on_cell_executed = note_failure
        try:
            client.execute()
        except CellTimeoutError:
            job.stopped = f"it was still running after {job.timeout} s (the 'timeout' setting)"
        except DeadKernelError:
            job.stopped = "its kernel died, or was told to exit"


papermill_engines.register("reportkit", WarmEngine)


def run_chapter(job: Job) -> Notebook:
    """The executed notebook. Raises InputError, BuildError or NeedsChapter."""
    return _with_selector_loop(_run, job)


def run_seasons(job: Job) -> None:
    """Put the chapter's earlier seasons in the store. Its own kernel makes up for any failure."""
    try:
        _with_selector_loop(run_sync(_call), job, "calculate_seasons")
    except BuildError as error:
        job.stopped = str(error)


def _with_selector_loop(work: Callable[..., Any], *arguments: Any) -> Any:
    # Windows' default loop cannot wait on a kernel's sockets. Jupyter adopts a running one.
    context = contextvars.copy_context()
    with contextlib.closing(asyncio.SelectorEventLoop()) as loop:
        loop.call_soon(ensure_event_loop, context=context)
        loop.call_soon(loop.stop)
        loop.run_forever()
        return context.run(work, *arguments)


def _run(job: Job) -> Notebook:
    source = _load(job.plan)
    job.order.scratch.mkdir()
    run_sync(_call)(job, "begin")
    try:
        papermill.execute_notebook(
            source,
            None,
            parameters=parameters_of(job.context),
            engine_name="reportkit",
            kernel_name=KERNELSPEC["name"],
            progress_bar=False,
            request_save_on_cell_execute=False,
            job=job,
        )
    except papermill.PapermillExecutionError:
        pass  # found again below, with the sys.exit() and hangs that papermill lets by
    finally:
        shutil.rmtree(job.order.scratch, ignore_errors=True)
    notebook: Notebook = json.loads(json.dumps({**job.notebook, "metadata": source.metadata}))
    _raise_failure(job, notebook)
    for number, cell in enumerate(notebook["cells"]):
        cell["metadata"].pop("papermill", None)
        cell["id"] = f"cell-{number}"
    return notebook


def _load(plan: ChapterPlan) -> Any:
    try:
        notebook = nbformat.v4.upgrade(nbformat.reads(plan.notebook.read_text("utf-8-sig"), 4))
    except (ValueError, nbformat.ValidationError) as error:
        message = f"Jupyter cannot read this notebook: {str(error).splitlines()[0]}"
        raise InputError(Problem(message, plan.notebook.name)) from None
    # Without the tag, papermill's values would come first and these blanks would undo them.
    if not any("parameters" in tags_of(cell) for cell in notebook.cells):
        for cell in notebook.cells:
            if cell.cell_type == "code" and re.fullmatch(
                _ONLY_PARAMETERS, cell.source.strip() + "\n"
            ):
                cell.metadata["tags"] = [*tags_of(cell), "parameters"]
                break
    # Whichever kernel a colleague saved it under, it runs on this interpreter.
    notebook.metadata = nbformat.from_dict(
        {"kernelspec": KERNELSPEC, "language_info": {"name": "python"}}
    )
    return notebook


async def _connect(kernel: Kernel) -> None:
    """Wait for its first output. Jupyter's wait_for_ready would then idle for another 0.2 s."""
    kernel.client = kernel.manager.client()
    client = kernel.client
    client.start_channels(hb=False, stdin=False, control=False)
    client.allow_stdin = False
    deadline = time.monotonic() + _START_SECONDS
    while await client.is_alive() and time.monotonic() < deadline:
        client.kernel_info()
        with contextlib.suppress(queue.Empty):
            await client.get_iopub_msg(timeout=0.2)
            return
    raise TimeoutError


async def _call(job: Job, function: str) -> None:
    kernel, order = job.kernel, pickle.dumps(job.order)
    try:
        if kernel.client is None:
            await _connect(kernel)
        code = f"__import__('reportkit.build.kernel_side').build.kernel_side.{function}({order!r})"
        reply = await kernel.client.execute(code, silent=True, reply=True, timeout=_START_SECONDS)
    except (RuntimeError, TimeoutError):
        reason = kernel.log.read_text("utf-8", "replace").strip()[-600:]
        raise BuildError(f"A Jupyter kernel did not start. {reason}") from None
    if reply["content"].get("ename") == "InputError":
        raise BuildError("report.yaml was edited during the build. Build again.")
    if reply["content"]["status"] != "ok":
        raise BuildError(f"A Jupyter kernel did not start: {reply['content'].get('evalue')}")


def _raise_failure(job: Job, notebook: Notebook) -> None:
    cells = [cell for cell in notebook["cells"] if not _is_marker(cell)]
    code = [cell for cell in cells if cell["cell_type"] == "code"]
    errors = [(c, o) for c in code for o in c["outputs"] if o["output_type"] == "error"]
    if errors:
        cell, error = errors[0]
        if error["ename"] == "NotYetBuilt":
            raise NeedsChapter(error["evalue"])
        if error["ename"] == "InputError":
            raise InputError(Problem(line) for line in error["evalue"].splitlines())
        if error["ename"] == "BuildError":
            raise BuildError(error["evalue"])
        exited = error["ename"] == "SystemExit"
        cause = "it called sys.exit()" if exited else f"{error['ename']}: {error['evalue']}"
        if error["ename"] == "FileNotFoundError":
            cause += ". A build runs in an empty folder, so start paths from chapter.folder."
    elif job.stopped:
        started = [c for c in code if c["metadata"]["papermill"]["start_time"]]
        cell, cause = started[-1], job.stopped
    elif job.refused:
        cell, cause = cells[job.refused[0]], job.refused[1]
    elif skipped := [c for c in code if c["source"].strip() and not c["execution_count"]]:
        cell, cause = skipped[0], "it did not run"
    else:
        return
    authored = [c for c in cells if "injected-parameters" not in tags_of(c)]
    number = next((i for i, each in enumerate(authored, start=1) if each is cell), 0)
    marker = {"cell_type": "markdown", "id": "failed", "metadata": {"tags": [FAILED_MARKER]}}
    cells.insert(cells.index(cell), {**marker, "source": "**The build failed in the next cell.**"})
    write_whole(job.failed, json_bytes({**notebook, "cells": cells}))
    first_line = cell["source"].strip().partition("\n")[0]
    raise BuildError(
        f"Chapter '{job.plan.id}' failed in cell {number} of {job.plan.notebook.name}, which "
        f"begins: {first_line}\n  {re.sub(_COLOR_CODES, '', cause)[:1000]}\n"
        f"  The notebook is kept, marked at that cell: {job.failed}"
    )


_COLOR_CODES = r"\x1b\[[0-9;]*m"


def _is_marker(cell: dict[str, Any]) -> bool:
    return FAILED_MARKER in tags_of(cell)
