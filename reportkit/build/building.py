"""Bringing one report's output up to date. The path with nothing to do imports nothing heavy."""

import re
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from reportkit.build.kernels import KernelPool
from reportkit.build.output import DOCUMENTS
from reportkit.build.request import Request
from reportkit.build.state import LastBuild, Snapshot


def build(request: Request, pool: KernelPool, say: Callable[[str], None]) -> str:
    """Returns the report's title. The caller holds the output's lock."""
    output, formats = request.output, request.wanted()
    last = LastBuild.load(output)
    now = Snapshot.take(request.folder, list(last.snapshot.outside) if last else [], request.season)
    if last and last.snapshot == now and _satisfies(last, request, formats):
        chapters = [{"id": each["id"], "status": "reused"} for each in last.manifest["chapters"]]
        output.update_manifest({**last.manifest, "chapters": chapters})
        for number, chapter in enumerate(chapters, start=1):
            say(f"  [{number}/{len(chapters)}] {chapter['id']}: reused")
        say("\n".join([*last.notes, f"Up to date: {output.folder}"]))
        return str(last.manifest["title"])
    with ThreadPoolExecutor(1) as beside:
        rehearsal = beside.submit(_rehearse, request, formats)
        _warm(pool, request, last, now)
        from reportkit.build.rebuilding import rebuild

        return rebuild(request, formats, last, now, pool, say, rehearsal)


def _rehearse(request: Request, formats: list[str]) -> None:
    if "pdf" in formats:
        from reportkit.render.typesetting import rehearse

        rehearse(request.folder, None if request.force else request.output.fragments)


def _warm(pool: KernelPool, request: Request, last: LastBuild | None, now: Snapshot) -> None:
    # Kernels import their libraries while this process imports its own.
    if last is None or request.force or last.snapshot.tools != now.tools:
        listed = re.findall(
            rb"(?m)^[^#\n]*?\b(?:notebook|first_season)\b",
            (request.folder / "report.yaml").read_bytes(),
        )
        pool.warm(len(request.only or listed))
    elif not now.calculates_as(last.snapshot):
        pool.warm(1)


def _satisfies(last: LastBuild, request: Request, formats: list[str]) -> bool:
    outputs = last.manifest["outputs"]
    built = {each["id"] for each in last.manifest["chapters"]}
    return (
        not request.force
        and (set(request.only) <= built if request.only else not last.manifest["omitted"])
        and all(DOCUMENTS[name][0] in outputs for name in formats)
        and request.output.intact(outputs)
        and (not request.whole or request.output.cache_is_sound(built))
    )
