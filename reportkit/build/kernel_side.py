"""What runs inside a build's kernel, around the notebook."""

from __future__ import annotations

import gc
import os
import pickle
import subprocess
import sys
import sysconfig
from dataclasses import dataclass
from importlib.util import source_from_cache
from pathlib import Path
from typing import Any

from reportkit.build.fingerprints import file_digest
from reportkit.build.season_store import SeasonStore
from reportkit.build.storage import load_checked
from reportkit.chapter.blocks import MIME, Block, ResultRecord
from reportkit.chapter.context import Context
from reportkit.chapter.earlier import EarlierSeasons
from reportkit.chapter.hosts import Host, set_host
from reportkit.chapter.kind import plan_chapter
from reportkit.records.archive import Archive
from reportkit.records.settings import load_settings, settings_file
from reportkit.records.windows import Window
from reportkit.resources import PACKAGE

FILES_MIME = "application/vnd.reportkit.files+json"
_READERS = tuple(str(PACKAGE / part) + os.sep for part in ("records", "chapter"))


class NotYetBuilt(BaseException):
    """Stops a chapter until one that it uses has run. `except Exception` does not catch it."""

    def _render_traceback_(self) -> list[str]:
        return []


@dataclass(frozen=True)
class Order:
    """What a kernel needs to know of the chapter that it is about to run."""

    folder: Path
    chapter_id: str
    season: int
    window: Window
    scratch: Path  # the chapter's own working directory
    results: Path  # where finished chapters' results are
    table_cache: Path  # where this season's checked tables are
    archive: Path | None  # where every season's typed rows are, if earlier ones are wanted
    seasons: SeasonStore

    def context(self) -> Context:
        file, archive = settings_file(self.folder), Archive(self.folder, load_settings(self.folder))
        if self.archive:
            archive.load(self.archive)
        plan = plan_chapter(self.folder, file, archive.settings.chapter_ids.index(self.chapter_id))
        return Context(file, archive, plan.for_season(file, self.season), self.season, self.window)


class BuildHost(Host):
    """Blocks go out bare; the build adds their Jupyter view once all numbers are known."""

    def __init__(self, order: Order, watcher: FileWatcher | None) -> None:
        super().__init__()
        self.results, self.table_cache, self.watcher = order.results, order.table_cache, watcher
        self.earlier = EarlierSeasons(order.seasons)
        self.loaded: dict[str, list[ResultRecord]] = {}

    def show(self, block: Block) -> None:
        _publish({MIME: block})

    def end_cell(self, *_: object) -> None:
        super().end_cell()
        if self.watcher and self.watcher.unreported:
            _publish({FILES_MIME: self.watcher.unreported})
            self.watcher.unreported = {}

    def results_of(self, folder: Path, chapter_id: str, season: int) -> list[ResultRecord]:
        if chapter_id not in self.loaded:
            records = load_checked(self.results / chapter_id)
            if records is None:
                raise NotYetBuilt(chapter_id)
            self.loaded[chapter_id] = records
        return self.loaded[chapter_id]


def _publish(bundle: dict[str, Any]) -> None:
    sys.modules["IPython"].get_ipython().display_pub.publish(bundle)


class FileWatcher:
    """Notes the files that an agency's notebook opens, imports or lists by itself."""

    def __init__(self, folder: Path, scratch: Path) -> None:
        import matplotlib

        self.folder, self.scratch = str(folder) + os.sep, str(scratch)
        system = [sys.prefix, sys.base_prefix, *sysconfig.get_paths().values(), PACKAGE]
        system += [matplotlib.get_cachedir(), "/dev", "/etc", "/proc", "/sys", "/usr"]
        self.system = tuple(str(path) + os.sep for path in system)
        self.seen: set[str] = set()
        self.unreported: dict[str, str | None] = {}

    def __call__(self, event: str, arguments: tuple[Any, ...]) -> None:
        if event not in ("open", "os.scandir", "os.listdir", "sqlite3.connect"):
            return
        if not isinstance(arguments[0], str | os.PathLike):
            return
        path = os.path.abspath(arguments[0])  # noqa: PTH100 (resolve() would be audited too)
        if path.endswith(".pyc") and "__pycache__" in path:
            path = source_from_cache(path)
        foreign = path.startswith(self.system) or "-packages" + os.sep in path
        foreign = foreign and not path.startswith(self.folder)
        if path in self.seen or foreign or path.startswith(self.scratch):
            return
        if self._for_reportkit_or_import(listing=event.startswith("os.")):
            return
        self.seen.add(path)
        if event != "open" or not arguments[2] & (os.O_WRONLY | os.O_RDWR):
            self.unreported[path] = file_digest(Path(path))

    @staticmethod
    def _for_reportkit_or_import(*, listing: bool) -> bool:
        """Tables are followed row by row, and folders on the import path do not matter."""
        frame: Any = sys._getframe(2)
        while frame:
            name = frame.f_code.co_filename
            if name.startswith(_READERS) or (listing and "importlib" in name):
                return True
            frame = frame.f_back
        return False


def begin(pickled_order: bytes) -> None:
    """Ready the kernel for one chapter."""
    import matplotlib

    shell = sys.modules["IPython"].get_ipython()
    for name in set(shell.user_ns) - set(shell.user_ns_hidden):
        del shell.user_ns[name]
    shell.displayhook.flush()
    shell.execution_count = 1
    order: Order = pickle.loads(pickled_order)
    context = order.context()
    os.chdir(order.scratch)
    matplotlib.rcdefaults()
    watcher = None
    if not context.plan.built_in:
        # As in JupyterLab, modules beside the notebook can be imported.
        sys.path.insert(0, str(context.plan.notebook.parent))
        # And plain pyplot figures show below their cell.
        matplotlib.rcParams["backend"] = "module://matplotlib_inline.backend_inline"
        sys.dont_write_bytecode = True
        sys.addaudithook(watcher := FileWatcher(order.folder, order.scratch.parent))
        _fail_with_the_shell(shell)
    host = BuildHost(order, watcher)
    host.context = context
    set_host(host, shell)


def calculate_seasons(pickled_order: bytes) -> None:
    order: Order = pickle.loads(pickled_order)
    context, earlier = order.context(), EarlierSeasons(order.seasons)
    for season in reversed(context.earlier_seasons):
        earlier.run(context, order.chapter_id, season)


def _fail_with_the_shell(shell: Any) -> None:
    """IPython only notes that a line such as `!Rscript fit.R` failed, and goes on."""
    from IPython.utils import process
    from IPython.utils.text import LSString, SList

    def system(command: str) -> None:
        if status := process.system(shell.var_expand(command, depth=1)):
            raise subprocess.CalledProcessError(status, command)

    def getoutput(command: str, split: bool = True, depth: int = 0) -> Any:
        out, errors, status = process.get_output_error_code(shell.var_expand(command, depth + 1))
        if status:
            raise subprocess.CalledProcessError(status, command, out, errors)
        return SList((out + errors).splitlines()) if split else LSString(out + errors)

    shell.system, shell.getoutput = system, getoutput


def main() -> None:
    gc.disable()
    # No one debugs or completes code in a build, and these are slow to import.
    sys.modules.update(dict.fromkeys(["debugpy", "jedi"]))  # type: ignore[arg-type]
    from ipykernel.kernelapp import IPKernelApp

    import reportkit.chapter.figures
    import reportkit.chapter.opening  # noqa: F401

    app = IPKernelApp.instance()
    app.initialize()
    gc.freeze()
    gc.set_threshold(50_000)
    gc.enable()
    app.start()
