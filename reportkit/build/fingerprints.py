"""Digests of files, code and installed versions. Nothing here imports a heavy library."""

import glob
import hashlib
import json
import os
import re
import sys
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path
from typing import Any

from reportkit import __version__
from reportkit.resources import NOTEBOOKS, PACKAGE, TEMPLATES

# Marks an output folder, and holds its cache.
WORK = ".reportkit"
EDITIONS, EDITION_FILE = "editions", "edition.json"

# The dependencies of pyproject.toml, which a checkout that is not installed has no metadata for.
DEPENDENCIES = (
    "astral", "charset-normalizer", "cycler", "filelock", "ipykernel", "ipython", "jinja2",
    "jupyter", "jupyter-client", "jupyter-core", "jupyterlab", "markdown-it-py", "markupsafe",
    "matplotlib", "mdit-py-plugins", "nbclient", "nbconvert", "nbformat", "numpy", "pandas",
    "papermill", "pillow", "pydantic", "pygments", "pyopenvba", "pypandoc-binary",
    "python-calamine", "ruamel-yaml", "scipy", "threadpoolctl", "typst", "xlsxwriter",
)  # fmt: skip


def digest(content: object) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True, default=str).encode()).hexdigest()


def cells_digest(cells: Iterable[Any]) -> str:
    """Of what an author can type into a notebook; running or saving it changes none of that."""
    return digest(
        [
            [c["cell_type"], "".join(c["source"]), c["metadata"].get("tags") or []]
            + ([c["attachments"]] if c.get("attachments") else [])
            for c in cells
        ]
    )


def file_digest(path: Path) -> str | None:
    """Of a file's bytes, or the names that a folder or pattern has; None if it cannot be read."""
    try:
        if re.search(r"[*?]", str(path)) and not path.exists():
            return digest(sorted(glob.glob(str(path).replace("[", "[[]"))))  # noqa: PTH207
        if path.is_dir():
            return digest(sorted(each.name for each in path.iterdir()))
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return None


def digests(paths: Iterable[Path], base: Path) -> dict[str, str | None]:
    return {shown(path, base): file_digest(path) for path in paths}


def shown(path: Path, base: Path) -> str:
    """The path from `base`, or in full if it is on another drive."""
    try:
        return Path(os.path.relpath(path, base)).as_posix()
    except ValueError:
        return path.as_posix()


def files_under(folder: Path, skip: Iterable[Path] = ()) -> Iterator[Path]:
    """Leaves out hidden and temporary files, built output and Python environments."""
    skipped = set(skip)
    seen = set()
    for parent, folders, files in os.walk(folder, followlinks=True):
        here, real = Path(parent), os.path.realpath(parent)
        foreign = here != folder and (WORK in folders or "pyvenv.cfg" in files)
        if here in skipped or foreign or real in seen:
            folders.clear()
            continue
        seen.add(real)
        folders[:] = sorted(name for name in folders if not name.startswith((".", "__pycache__")))
        yield from (here / name for name in sorted(files) if not name.startswith((".", "~$")))


def report_files(folder: Path) -> list[Path]:
    """What the author keeps in a report's folder, apart from its editions."""
    return list(files_under(folder, skip=[folder / EDITIONS, folder / "output"]))


@cache
def code_digest() -> str:
    code = (path for path in files_under(PACKAGE, [PACKAGE / "_bundled"]) if path.suffix == ".py")
    return digest(digests(code, PACKAGE))


@cache
def bundled_digest() -> str:
    return digest([digests(files_under(each), each) for each in (NOTEBOOKS, TEMPLATES)])


def _normal(name: str) -> str:
    return re.sub(r"[-_.]+", "-", name).lower()


@cache
def installed() -> dict[str, tuple[str, list[str]]]:
    """Version and requirements of each package. importlib.metadata takes ten times as long."""
    found: dict[str, tuple[str, list[str]]] = {}
    for entry in filter(None, sys.path):
        for metadata in Path(entry).glob("*.dist-info/METADATA"):
            head = metadata.read_bytes().replace(b"\r", b"").partition(b"\n\n")[0].decode("latin-1")
            version = re.search(r"\nVersion: *(\S+)", head)
            needs = re.findall(r"\nRequires-Dist: *([\w.-]+)(?!.*extra *==)", head)
            name = _normal(metadata.parent.name.partition("-")[0])
            found.setdefault(name, (version[1] if version else "", needs))
    return found


@cache
def versions(*, everything: bool = False) -> dict[str, str]:
    """Of Python, reportkit and all it depends on; or of everything that is installed."""
    packages = installed()
    waiting, found = list(packages if everything else DEPENDENCIES), {}
    while waiting:
        name = _normal(waiting.pop())
        if name in packages and name not in found:
            found[name], needs = packages[name]
            waiting += needs
    return dict(
        sorted({**found, "python": sys.version.split()[0], "reportkit": __version__}.items())
    )
