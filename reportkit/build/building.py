"""Bringing one report's output up to date. The path with nothing to do imports nothing heavy."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from reportkit.build.kernels import KernelPool
from reportkit.build.output import DOCUMENTS, Output
from reportkit.build.state import LastBuild, Snapshot
from reportkit.problems import InputError, Problem
from reportkit.records.places import check_can_be_folder, check_report_folder

DEFAULT_FORMATS = ("html", "pdf")
_REPORTS_OWN = ("data", "text", "notebooks", "templates", "editions")


@dataclass(frozen=True)
class Request:
    """`formats` None keeps those that the output has, and adds `at_least`."""

    folder: Path
    output: Output
    formats: Sequence[str] | None = None
    at_least: Sequence[str] = DEFAULT_FORMATS
    only: list[str] = field(default_factory=list)
    force: bool = False
    whole: bool = False  # the caller goes on to read the cache, so that must be sound too
    season: int | None = None  # where it is not report.yaml's

    def wanted(self) -> list[str]:
        asked = [*self.output.formats(), *self.at_least] if self.formats is None else self.formats
        return [name for name in DOCUMENTS if name in asked]


def check_places(request: Request) -> None:
    """Refuse before anything is created."""
    folder, out = request.folder, request.output.folder
    check_report_folder(folder)
    check_can_be_folder(out)
    sources = any((out / name).exists() for name in ("report.yaml", "params", "edition.json"))
    # A folder of output is not searched for changes, so it must hold none of the report's own.
    if out.is_relative_to(folder) and not sources:
        in_use = not request.output.work.exists() and any(out.glob("[!.]*"))
        sources = (
            in_use
            or out in (folder / name for name in _REPORTS_OWN)
            or out.parent == folder / "editions"
        )
    if sources or any((each / "edition.json").exists() for each in out.parents):
        raise InputError(Problem(f"Output cannot go in {out}. Give --out a folder of its own."))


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
    # Kernels import their libraries while this process imports its own.
    if last is None or request.force or last.snapshot.tools != now.tools:
        listed = re.findall(
            rb"(?m)^[^#\n]*\bnotebook\b", (request.folder / "report.yaml").read_bytes()
        )
        pool.warm(len(request.only or listed))
    elif not now.calculates_as(last.snapshot):
        pool.warm(1)
    from reportkit.build.rebuilding import rebuild

    return rebuild(request, formats, last, now, pool, say)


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
