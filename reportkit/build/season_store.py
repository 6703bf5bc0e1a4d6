"""Where a build keeps the earlier seasons' results."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from reportkit.build import fingerprints as prints
from reportkit.build.storage import load_checked, save_checked


@dataclass(frozen=True)
class SeasonStore:
    folder: Path
    tools: str  # the code and libraries, without which nothing here can be reused

    @classmethod
    def under(cls, work: Path) -> "SeasonStore":
        return cls(work / "seasons", prints.digest([prints.code_digest(), prints.versions()]))

    def get(self, name: str) -> Any:
        saved = load_checked(self.folder / name)
        return saved["run"] if saved and saved["tools"] == self.tools else None

    def put(self, name: str, content: Any) -> None:
        save_checked(self.folder / name, {"tools": self.tools, "run": content})
