"""Publishing an output that is up to date, and comparing it with an edition."""

from pathlib import Path
from typing import Any

from reportkit.build import corrections, editions
from reportkit.build.changes import compare
from reportkit.build.content import content_of
from reportkit.build.executed import Executed
from reportkit.build.following import followed
from reportkit.build.output import Output
from reportkit.chapter.checking import Report, check_report
from reportkit.problems import BuildError


def _as_built(folder: Path, output: Output) -> tuple[Report, dict[str, Any]]:
    report = check_report(folder)
    runs = {name: Executed.load(output.chapters / name) for name in report.settings.chapter_ids}
    if None in runs.values():
        raise BuildError("The report was edited during the build. Try again.")
    return report, content_of(report, {name: run for name, run in runs.items() if run})


def publish(folder: Path, name: str, output: Output) -> Path:
    report, content = _as_built(folder, output)
    follows = followed(report, content)
    return editions.freeze(folder, name, output, content, follows[0].name if follows else "")


def differences(folder: Path, edition: editions.Edition, output: Output) -> str:
    _, content = _as_built(folder, output)
    return corrections.as_text(edition, compare(edition.content(), content))
