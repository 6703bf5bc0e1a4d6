"""Conversions remembered from one build to the next."""

import contextlib
import hashlib
import json
import time
import uuid
from collections.abc import Callable, Iterable
from importlib.metadata import version
from pathlib import Path

# Raise this whenever a conversion of ours changes what it gives.
_REVISION = 1
_ABANDONED_SECONDS = 3600


def digest(data: str | bytes) -> str:
    return hashlib.sha256(data.encode() if isinstance(data, str) else data).hexdigest()


class Fragments:
    """One checksummed file for each kind of conversion. With no folder, nothing is kept."""

    def __init__(self, folder: Path | None) -> None:
        self._folder = folder

    def convert(
        self,
        kind: str,
        tool: str,
        sources: Iterable[str],
        convert: Callable[[list[str]], list[str]],
        spare_megabytes: float = 2,
    ) -> dict[str, str]:
        """Each source's conversion. `convert` is called at most once, with those not yet known.

        `tool` is the distribution that converts: a new version of it forgets the old results.
        Fragments not asked for are kept, the latest first, while they fit in `spare_megabytes`.
        """
        keys = {source: digest(source) for source in sources}
        if not keys:
            return {}
        stamp = f"{tool} {version(tool)} {_REVISION}"
        known = self._read(kind, stamp)
        if missing := [source for source, key in keys.items() if key not in known]:
            known.update(zip(map(keys.__getitem__, missing), convert(missing), strict=True))
            self._write(kind, stamp, _pruned(known, keys.values(), spare_megabytes * 1e6))
        return {source: known[key] for source, key in keys.items()}

    def _read(self, kind: str, stamp: str) -> dict[str, str]:
        if self._folder is None:
            return {}
        try:
            checksum, _, body = (self._folder / f"{kind}.fragments").read_bytes().partition(b"\n")
        except OSError:
            return {}
        return json.loads(body) if checksum == digest(stamp.encode() + body).encode() else {}

    def _write(self, kind: str, stamp: str, fragments: dict[str, str]) -> None:
        if self._folder is None:
            return
        body = json.dumps(fragments).encode()
        draft = self._folder / f"{uuid.uuid4().hex}.draft"
        # A cache that cannot be written only makes the next build slower.
        with contextlib.suppress(OSError):
            self._folder.mkdir(parents=True, exist_ok=True)
            draft.write_bytes(digest(stamp.encode() + body).encode() + b"\n" + body)
            draft.replace(self._folder / f"{kind}.fragments")
            for left in self._folder.glob("*.draft"):
                if time.time() - left.stat().st_mtime > _ABANDONED_SECONDS:
                    left.unlink()


def _pruned(known: dict[str, str], used: Iterable[str], room: float) -> dict[str, str]:
    kept = {key: known[key] for key in used}
    for key, fragment in known.items():
        if key not in kept and (room := room - len(key) - len(fragment)) >= 0:
            kept[key] = fragment
    return kept
