"""What a command asks of a build."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from reportkit.build.output import DOCUMENTS, Output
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
