"""Editions: a report's inputs, settings, results and documents, frozen. See docs/corrections.md."""

import contextlib
import datetime as dt
import gzip
import hashlib
import json
import re
import secrets
import shutil
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from reportkit.build import fingerprints as prints
from reportkit.build.fingerprints import EDITION_FILE, EDITIONS
from reportkit.build.output import MANIFEST, Output
from reportkit.build.storage import any_length, flush_to_disk, json_bytes, rename
from reportkit.problems import BuildError, InputError, Problem, nearest

FORMAT = 1
CONTENT = "content.json.gz"
_RESERVED_ON_WINDOWS = r"(?i)(con|prn|aux|nul|com\d|lpt\d)(\..*)?"


@dataclass(frozen=True)
class Edition:
    folder: Path
    about: dict[str, Any]

    @property
    def name(self) -> str:
        return self.folder.name

    @property
    def published(self) -> dt.datetime:
        return dt.datetime.fromisoformat(self.about["published"])

    def content(self) -> dict[str, Any]:
        """Settings, rows and results, in the form that `changes.content_of` gives."""
        path = self.folder / CONTENT
        packed = path.read_bytes() if path.is_file() else b""
        if hashlib.sha256(packed).hexdigest() != self.about["files"].get(CONTENT):
            raise InputError(_damaged(path))
        return dict(json.loads(gzip.decompress(packed)))


def _damaged(path: Path) -> Problem:
    message = "This file is missing, or is not as it was published. Restore it from a backup."
    return Problem(message, "/".join(path.parts[-3:]))


def _open(folder: Path) -> Edition:
    try:
        about = json.loads((folder / EDITION_FILE).read_bytes())
        if about["format"] > FORMAT:
            message = f"This edition has format {about['format']}. Upgrade reportkit to open it."
            raise InputError(Problem(message, f"{EDITIONS}/{folder.name}"))
        edition = Edition(folder, about)
        _ = edition.published, about["number"] + 1, about["files"].keys(), about["follows"]
    except PermissionError as error:
        raise InputError(_unreadable(error, folder.parent.parent)) from None
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        raise InputError(_damaged(folder / EDITION_FILE)) from None
    return edition


def _folders(report: Path) -> dict[str, Path]:
    home, found = report / EDITIONS, {}
    try:
        for folder in sorted(home.iterdir()) if home.is_dir() else ():
            # One that has lost either file is a damaged edition, and not just some folder.
            listed = folder.is_dir() and not folder.name.startswith(".")
            if listed and {EDITION_FILE, CONTENT} & {path.name for path in folder.iterdir()}:
                found[folder.name] = folder
    except OSError as error:
        raise InputError(_unreadable(error, report)) from None
    return found


def _unreadable(error: OSError, report: Path) -> Problem:
    message = (
        f"This cannot be read ({error.strerror}), so corrections cannot be accounted for. Ask "
        "whoever published the edition to let you read it."
    )
    return Problem(message, prints.shown(Path(error.filename), report))


def editions_of(report: Path) -> list[Edition]:
    """Oldest first."""
    editions = map(_open, _folders(report).values())
    return sorted(editions, key=lambda each: (each.about["number"], each.published))


def find_edition(report: Path, name: str) -> Edition:
    known = _folders(report)
    if name not in known:
        advice = nearest(name, known) if known else " Make one with 'reportkit publish'."
        raise InputError(Problem(f"There is no edition '{name}'.{advice}"))
    return _open(known[name])


def check_new_name(report: Path, name: str) -> None:
    if not re.fullmatch(r"\w([\w .-]{0,60}\w)?", name) or re.fullmatch(_RESERVED_ON_WINDOWS, name):
        message = f"'{name}' cannot name an edition. Use letters, digits, spaces, '.', '-' and '_'."
        raise InputError(Problem(message))
    if any(path.name.casefold() == name.casefold() for path in report.glob(f"{EDITIONS}/*")):
        message = f"Edition '{name}' exists, and is never overwritten. Choose another name."
        raise InputError(Problem(message))


def freeze(
    report: Path, name: str, output: Output, content: Mapping[str, Any], follows: str
) -> Path:
    """Gather the edition in a hidden folder, which then takes its name in one step."""
    manifest = output.manifest()
    (report / EDITIONS).mkdir(exist_ok=True)
    with _hidden_folder(any_length(report / EDITIONS)) as partial:
        places = {path: _place_of(path) for path in manifest["inputs"] if _is_input(path)}
        for path, place in places.items():
            _copy(report / path, partial / place, manifest["inputs"][path])
        for path, sha in manifest["outputs"].items():
            _copy(output.folder / path, partial / path, sha)
        shutil.copyfile(output.folder / MANIFEST, partial / MANIFEST)
        (partial / CONTENT).write_bytes(gzip.compress(json.dumps(content).encode(), 6, mtime=0))
        about = {
            "format": FORMAT,
            "name": name,
            "season": manifest["season"],
            "number": 1 + max((each.about["number"] for each in editions_of(report)), default=0),
            "published": dt.datetime.now().astimezone().isoformat(timespec="seconds"),
            "follows": follows,
            "versions": manifest["versions"],
            "inputs": places,
            "files": prints.digests(prints.files_under(partial), partial),
        }
        (partial / EDITION_FILE).write_bytes(json_bytes(about))
        # Git would otherwise change line endings on Windows, and with them the checksums.
        (partial / ".gitattributes").write_bytes(b"* -text\n")
        for file in prints.files_under(partial):
            flush_to_disk(file)
        check_new_name(report, name)
        rename(partial, partial.with_name(name))
    return report / EDITIONS / name


@contextlib.contextmanager
def _hidden_folder(parent: Path) -> Iterator[Path]:
    """Not a temporary one: on Windows that is its owner's alone, and the edition would be too."""
    folder = parent / f".partial-{secrets.token_hex(3)}"
    folder.mkdir()
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def _is_input(path: str) -> bool:
    return not path.startswith(f"{EDITIONS}/")


def _place_of(path: str) -> str:
    if path.startswith("../") or Path(path).is_absolute():
        return f"outside/{prints.digest(path.rpartition('/')[0])[:8]}/{Path(path).name}"
    return f"inputs/{path}"


def _copy(source: Path, target: Path, expected: str) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(source, target)
    if prints.file_digest(target) != expected:
        raise BuildError(f"{source} was edited while it was being published. Publish again.")
