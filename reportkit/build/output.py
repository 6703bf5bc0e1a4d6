"""An output folder: one build at a time, and new files put in place only when all are ready."""

import contextlib
import json
import os
import shutil
import time
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

from reportkit.build.fingerprints import WORK, cells_digest, digests, file_digest, files_under
from reportkit.build.storage import flush_to_disk, json_bytes, load_checked, rename, write_whole
from reportkit.problems import BuildError

MANIFEST = "manifest.json"
FAILED_MARKER = "papermill-error-cell-tag"
DOCUMENTS = {
    "html": ("report.html", "review.html"),
    "pdf": ("report.pdf",),
    "docx": ("report.docx",),
    "xlsx": ("tables.xlsx",),
}


class Output:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.work = folder / WORK
        self.stage = self.work / "stage"
        self.chapters = self.work / "chapters"
        self.results = self.work / "results"
        self.fragments = self.work / "fragments"
        self.failed = folder / "failed"
        self._previous = self.work / "previous"

    @contextlib.contextmanager
    def locked(self, say: Callable[[str], None]) -> Iterator[None]:
        """The lock is the operating system's, so a killed build never leaves it held."""
        from filelock import FileLock, Timeout

        _make_folder(self.work)
        lock = FileLock(self.work / "lock")
        try:
            lock.acquire(blocking=False)
        except Timeout:
            say(f"Waiting for another build of {self.folder} to finish")
            lock.acquire()
        try:
            yield
        finally:
            _remove(self.stage)
            lock.release()

    def manifest(self) -> dict[str, Any]:
        """That of the last good build, or an empty one."""
        try:
            manifest = json.loads((self.folder / MANIFEST).read_bytes())
            return manifest if isinstance(manifest["outputs"], dict) else {"outputs": {}}
        except (OSError, ValueError, KeyError, TypeError):
            return {"outputs": {}}

    def formats(self) -> list[str]:
        """Those that the last build left here."""
        outputs = self.manifest()["outputs"]
        return [name for name, files in DOCUMENTS.items() if files[0] in outputs]

    def intact(self, outputs: dict[str, str]) -> bool:
        return all(file_digest(self.folder / name) == was for name, was in outputs.items())

    def cache_is_sound(self, chapter_ids: Iterable[str]) -> bool:
        return all(map(load_checked, [self.results, *(self.chapters / n for n in chapter_ids)]))

    def begin(self) -> Path:
        """An empty folder for the new files."""
        for leftover in (self.stage, self._previous):
            _remove(leftover)
        (self.stage / "notebooks").mkdir(parents=True)
        return self.stage

    def update_manifest(self, manifest: dict[str, Any]) -> None:
        write_whole(self.folder / MANIFEST, json_bytes(manifest))

    def commit(self, manifest: dict[str, Any], keep: Iterable[str] = ()) -> list[str]:
        """Put the staged files in place, with the manifest last, and say what else was done.

        Files of the last build that are neither staged nor in `keep` are out of date, and go.
        """
        before = self.manifest()["outputs"]
        staged = digests(files_under(self.stage), self.stage)
        manifest["outputs"] = dict(sorted({**{n: before[n] for n in keep}, **staged}.items()))
        (self.stage / MANIFEST).write_bytes(json_bytes(manifest))
        outdated = [n for n in before if n not in manifest["outputs"] and self._is_ours(n)]
        changed = [n for n, new in staged.items() if file_digest(self.folder / n) != new]
        notes = [self._rescue(name) for name in changed + outdated if self._edited(name, before)]
        if not before and (self.folder / MANIFEST).is_file():
            notes.append(self._rescue(MANIFEST))
        self._replace([*changed, *outdated, MANIFEST])
        for notebook in self.failed.glob("*.ipynb"):
            if FAILED_MARKER.encode() in notebook.read_bytes():
                notebook.unlink()
        with contextlib.suppress(OSError):
            self.failed.rmdir()
        return notes + [f"Removed {n}, which was out of date" for n in outdated if "/" not in n]

    def _is_ours(self, name: str) -> bool:
        path = self.folder / name
        return path.parent in (self.folder, self.folder / "notebooks") and path.is_file()

    def _edited(self, name: str, before: dict[str, str]) -> bool:
        """Whether this is someone's work: a document they changed, or a file we never wrote."""
        path = self.folder / name
        if not path.is_file() or file_digest(path) == before.get(name):
            return False
        if name.endswith(".ipynb"):
            try:
                notebook = json.loads(path.read_bytes())
                return bool(
                    notebook["metadata"]["reportkit"]["cells"] != cells_digest(notebook["cells"])
                )
            except (ValueError, KeyError, TypeError):
                return name not in before
        return name not in before or name.endswith((".docx", ".xlsx", ".pdf"))

    def _rescue(self, name: str) -> str:
        """Someone's tracked changes, comments or cells must outlive the next build."""
        path = self.folder / name
        saved = time.strftime("%Y-%m-%d %H%M%S", time.localtime(path.stat().st_mtime))
        copy = path.with_stem(f"{path.stem} (edited {saved})")
        shutil.copy2(path, copy)
        return f"{name} was not as the last build left it, so it is kept as {copy.name}"

    def _replace(self, names: list[str]) -> None:
        """All the slow work comes first, so that the switch itself is only a few renames."""
        for name in names:
            for root in (self.folder, self._previous):
                (root / name).parent.mkdir(parents=True, exist_ok=True)
            if (self.stage / name).exists():
                flush_to_disk(self.stage / name)
            if (self.folder / name).is_file():
                _link_or_copy(self.folder / name, self._previous / name)
        done: list[str] = []
        try:
            for name in names:
                done.append(name)
                self._take(self.stage, name)
        except BaseException as error:
            for name in done:
                with contextlib.suppress(OSError):
                    self._take(self._previous, name)
            if isinstance(error, OSError):
                raise BuildError(
                    f"Could not replace {self.folder / done[-1]} ({error.strerror}). If it is open "
                    "in another program, close it and build again. The last output is unchanged."
                ) from None
            raise
        finally:
            _remove(self._previous)

    def _take(self, source: Path, name: str) -> None:
        if (source / name).exists():
            rename(source / name, self.folder / name)
        else:
            (self.folder / name).unlink(missing_ok=True)


def _link_or_copy(source: Path, target: Path) -> None:
    try:
        os.link(source, target)
    except OSError:
        shutil.copy2(source, target)


def _make_folder(path: Path) -> None:
    if path.is_file():
        path.unlink()
    path.mkdir(parents=True, exist_ok=True)


def _remove(path: Path) -> None:
    if path.is_file():
        path.unlink()
    shutil.rmtree(path, ignore_errors=True)
