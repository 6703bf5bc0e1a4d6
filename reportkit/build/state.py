"""Knowing from file digests alone that a build has nothing to do."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from reportkit.build import fingerprints as prints
from reportkit.build.output import Output
from reportkit.build.storage import load_checked, save_checked

_PRESENTATION = ("text/", "templates/", f"{prints.EDITIONS}/")


@dataclass(frozen=True)
class Snapshot:
    """Digests of what a build depends on. `outside` are files beyond the report's folder."""

    tools: str
    files: dict[str, str | None]
    outside: dict[str, str | None]

    @classmethod
    def take(cls, folder: Path, outside: list[str], season: int | None = None) -> "Snapshot":
        tools = [prints.code_digest(), prints.bundled_digest(), prints.versions(everything=True)]
        editions = sorted(folder.glob(f"{prints.EDITIONS}/*/{prints.EDITION_FILE}"))
        return cls(
            prints.digest([*tools, folder, season]),
            prints.digests([*prints.report_files(folder), *editions], folder),
            prints.digests((folder / name for name in outside), folder),
        )

    def calculates_as(self, other: "Snapshot") -> bool:
        """Whether the two differ only in files that no built-in chapter reads."""
        changed = {name for name, _ in self.files.items() ^ other.files.items()}
        same = (self.tools, self.outside) == (other.tools, other.outside)
        return same and all(name.startswith(_PRESENTATION) for name in changed)


@dataclass(frozen=True)
class LastBuild:
    snapshot: Snapshot
    manifest: dict[str, Any]
    notes: list[str]

    @classmethod
    def load(cls, output: Output) -> "LastBuild | None":
        saved = load_checked(output.work / "last-build")
        try:
            return cls(Snapshot(**saved["snapshot"]), saved["manifest"], saved["notes"])
        except (TypeError, KeyError):
            return None

    @staticmethod
    def forget(output: Output) -> None:
        (output.work / "last-build").unlink(missing_ok=True)

    def save(self, output: Output) -> None:
        save_checked(output.work / "last-build", {**vars(self), "snapshot": vars(self.snapshot)})
