"""Rebuilding a report each time that one of its files is saved."""

import shutil
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from reportkit.build import fingerprints as prints
from reportkit.build.building import build
from reportkit.build.kernels import KernelPool
from reportkit.build.output import Output
from reportkit.build.request import Request
from reportkit.build.state import LastBuild
from reportkit.build.storage import load_checked
from reportkit.preview.page import State, moved_results
from reportkit.preview.server import PAGES, Server
from reportkit.problems import BuildError, InputError

_POLL_SECONDS = 0.05


def preview(folder: Path, beside: Output, server: Server, say: Callable[[str], None]) -> None:
    """Runs until stopped. It builds in a folder of its own, so the finished PDF stays as it is."""
    output = Output(beside.work / "preview")
    with output.locked(say), KernelPool() as pool:
        for cache in ("chapters", "seasons"):
            if (beside.work / cache).is_dir():
                shutil.copytree(beside.work / cache, output.work / cache, dirs_exist_ok=True)
        watched = _Watched(folder)
        while True:
            watched.look()
            server.show(_rebuilt(Request(folder, output, ["html"], whole=True), pool, server.state))
            state = server.state
            say("\n".join(state.errors) or f"Rebuilt in {state.seconds:.1f} s.")
            pool.warm(1)
            last = LastBuild.load(output)
            watched.wait(list(last.snapshot.outside) if last else [])


def _rebuilt(request: Request, pool: KernelPool, was: State) -> State:
    began, output = time.perf_counter(), request.output
    said: list[str] = []
    try:
        build(request, pool, said.append)
        pages = {name: (output.folder / name).read_text("utf-8") for name in PAGES}
    except InputError as error:
        return was.failed([str(problem) for problem in error.problems if not problem.warning])
    except (BuildError, OSError) as error:
        return was.failed([str(error)])
    results: dict[str, Any] = load_checked(output.results)["results"]
    lines = (line for each in said for line in each.splitlines())
    warnings = [line.removeprefix("Warning: ") for line in lines if line.startswith("Warning: ")]
    moved = moved_results(was.results, results) if was.pages else []
    return State(was.version + 1, pages, results, moved, warnings, [], time.perf_counter() - began)


class _Watched:
    """The size and time of each file. Polling works alike on every system and network drive."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._outside: list[str] = []
        self._seen: dict[Path, tuple[int, int]] = {}

    def look(self) -> bool:
        """Whether anything has changed since the last look."""
        was, self._seen = self._seen, {}
        outside = [self._folder / name for name in self._outside]
        editions = self._folder.glob(f"{prints.EDITIONS}/*/{prints.EDITION_FILE}")
        for path in [*prints.report_files(self._folder), *editions, *outside]:
            try:
                status = path.stat()
            except OSError:
                continue
            self._seen[path] = status.st_mtime_ns, status.st_size
        return self._seen != was

    def wait(self, outside: list[str]) -> None:
        """Until a file has changed and is still again, since a workbook is saved in steps."""
        # A failed build names no outside files, and may be waiting on a correction to one.
        self._outside = outside or self._outside or _mapped(self._folder)
        while not self.look():
            time.sleep(_POLL_SECONDS)
        time.sleep(_POLL_SECONDS)
        while self.look():
            time.sleep(_POLL_SECONDS)


def _mapped(folder: Path) -> list[str]:
    from reportkit.records.settings import load_settings
    from reportkit.records.store import Records

    try:
        settings = load_settings(folder)
        files = Records(folder, settings, settings.season).files()
    except (InputError, OSError):
        return []
    return [prints.shown(path, folder) for path in files]
