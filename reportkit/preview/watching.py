"""Rebuilding a report each time that one of its files is saved."""

import shutil
import time
from collections.abc import Callable
from pathlib import Path

from reportkit.build import fingerprints as prints
from reportkit.build.kernels import KernelPool
from reportkit.build.output import Output
from reportkit.preview.draft import Draft
from reportkit.preview.page import State, moved_results
from reportkit.preview.server import Server
from reportkit.problems import BuildError, InputError
from reportkit.records.settings import load_settings
from reportkit.records.store import Records

_POLL_SECONDS = 0.03
Seen = dict[Path, tuple[int, int]]


def preview(folder: Path, beside: Output, server: Server, say: Callable[[str], None]) -> None:
    """Runs until stopped. It works in a folder of its own, so the finished PDF stays as it is."""
    output = Output(beside.work / "preview")
    with output.locked(say), KernelPool() as pool:
        pool.warm(1)
        for cache in ("chapters", "seasons", "fragments"):
            if (beside.work / cache).is_dir():
                shutil.copytree(beside.work / cache, output.work / cache, dirs_exist_ok=True)
        draft, prose_only = Draft(folder, output, pool), False
        seen = _look(folder, _mapped(folder))
        while True:
            server.show(state := _rebuilt(draft, server.state, prose_only))
            say("\n".join(state.errors) or f"Rebuilt in {state.seconds:.1f} s.")
            pool.warm(1)
            # A failed build may be waiting on a correction to a file outside the folder.
            outside = [*draft.files, *(_mapped(folder) if state.errors else [])]
            was = {**_look(folder, outside), **seen}
            seen = _after_a_save(folder, [*outside, *was], was)
            changed = {path for path, _ in seen.items() ^ was.items()}
            prose_only = all(
                path.is_relative_to(folder / "text") and path not in draft.files for path in changed
            )


def _rebuilt(draft: Draft, was: State, prose_only: bool) -> State:
    began = time.perf_counter()
    try:
        pages, contents, warnings = draft.update(prose_only=prose_only)
    except InputError as error:
        return was.failed([str(problem) for problem in error.problems if not problem.warning])
    except (BuildError, OSError) as error:
        return was.failed([str(error)])
    moved = moved_results(was.results, contents.results) if was.pages else []
    seconds = time.perf_counter() - began
    return State(was.version + 1, pages, contents.results, moved, warnings, [], seconds)


def _look(folder: Path, others: list[Path]) -> Seen:
    """The time and size of each file. Polling works alike on every system and network drive."""
    seen = {}
    editions = folder.glob(f"{prints.EDITIONS}/*/{prints.EDITION_FILE}")
    for path in {*prints.report_files(folder), *editions, *others}:
        try:
            status = path.stat()
        except OSError:
            continue
        seen[path] = status.st_mtime_ns, status.st_size
    return seen


def _after_a_save(folder: Path, others: list[Path], was: Seen) -> Seen:
    """Waits until a file has changed and is still again, since a workbook is saved in steps."""
    last = was
    while (now := _look(folder, others)) == was or now != last:
        last = now
        time.sleep(_POLL_SECONDS)
    return now


def _mapped(folder: Path) -> list[Path]:
    try:
        settings = load_settings(folder)
        return Records(folder, settings, settings.season).files()
    except (InputError, OSError):
        return []
