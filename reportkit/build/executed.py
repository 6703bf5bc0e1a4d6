"""An executed chapter, what it depended on, and whether any of that has changed."""

import json
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from reportkit.build import fingerprints as prints
from reportkit.build.kernel_side import FILES_MIME
from reportkit.build.storage import load_checked, save_checked
from reportkit.chapter.blocks import MIME, Block, Read, ResultRecord, Use
from reportkit.chapter.checking import Report
from reportkit.chapter.context import Context
from reportkit.chapter.earlier import EarlierSeasons
from reportkit.chapter.hosts import results_in
from reportkit.chapter.kind import ChapterPlan
from reportkit.chapter.results import matching, results_digest
from reportkit.chapter.rows import Selector, rows_digest
from reportkit.chapter.sections import cells_left_out
from reportkit.chapter.wording import plural
from reportkit.problems import BuildError
from reportkit.records.settings import ChapterSettings


def chapter_key(report: Report, plan: ChapterPlan) -> dict[str, str]:
    """What is known to matter before the chapter runs, by the name that progress gives it."""
    cells = json.loads(plan.notebook.read_bytes())["cells"]
    settings = report.settings
    shared: list[object] = [
        settings.season,
        settings.first_season,
        report.contexts[plan.id].window.year,
        settings.simulated,
        plan.settings.cv_target or settings.cv_target,
    ]
    # A setting that names a chapter means something else once that chapter is gone.
    shared.append(prints.digest(sorted(set(named_by(plan)) & set(settings.chapter_ids))))
    return {
        "reportkit": prints.code_digest(),
        # An agency's own notebook may import anything.
        "a dependency": prints.digest(prints.versions(everything=not plan.built_in)),
        "its notebook": prints.cells_digest(cells),
        "its settings": prints.digest([plan.settings.model_dump(mode="json"), plan.extras, shared]),
    }


def named_by(plan: ChapterPlan) -> Iterator[str]:
    """The words among a chapter's settings that could be the id of another."""

    def words(setting: Any) -> Iterator[str]:
        if isinstance(setting, str):
            yield setting.partition(".")[0]
        elif isinstance(setting, dict | list | tuple):
            for each in setting.values() if isinstance(setting, dict) else setting:
                yield from words(each)

    own = plan.settings.model_dump(exclude=set(ChapterSettings.model_fields), exclude_defaults=True)
    return words([own, plan.extras])


@dataclass(frozen=True)
class Executed:
    key: dict[str, str]
    notebook: dict[str, Any]
    files: dict[str, str | None]  # that the notebook opened by itself, from the report's folder

    @classmethod
    def of(cls, key: dict[str, str], notebook: dict[str, Any], folder: Path) -> "Executed":
        files: dict[str, str | None] = {}
        for cell in notebook["cells"]:
            for output in [o for o in cell.get("outputs", []) if FILES_MIME in o.get("data", {})]:
                cell["outputs"].remove(output)
                opened = output["data"][FILES_MIME]
                files |= {prints.shown(Path(path), folder): opened[path] for path in opened}
        return cls(key, notebook, files)

    @classmethod
    def load(cls, path: Path) -> "Executed | None":
        saved = load_checked(path)
        # Another version of reportkit may have kept other things; it would rerun in any case.
        current = saved and saved.get("key", {}).get("reportkit") == prints.code_digest()
        return cls(**saved) if current else None

    def save(self, path: Path) -> None:
        save_checked(path, {"key": self.key, "notebook": self.notebook, "files": self.files})

    @cached_property
    def placed(self) -> list[tuple[int, Block]]:
        """Each block, after the position of its cell."""
        return [
            (at, output["data"][MIME])
            for at, cell in enumerate(self.notebook["cells"])
            for output in cell.get("outputs", [])
            if MIME in output.get("data", {})
        ]

    @cached_property
    def blocks(self) -> list[Block]:
        return [block for _, block in self.placed]

    @cached_property
    def results(self) -> list[ResultRecord]:
        return results_in(self.blocks)

    def _noted(self, name: str) -> list[Any]:
        ledgers: list[Any] = [block for block in self.blocks if block["type"] == "ledger"]
        return [item for ledger in ledgers for item in ledger[name]]

    @property
    def reads(self) -> list[Read]:
        return self._noted("reads")

    @property
    def uses(self) -> list[Use]:
        return self._noted("uses")

    @property
    def series(self) -> list[dict[str, Any]]:
        return self._noted("series")

    def unused_settings(self, plan: ChapterPlan) -> list[str]:
        """Those that differ from their default, and that no step which applied read."""
        gone = cells_left_out(
            self.notebook["cells"], [at for at, b in self.placed if b["type"] == "left_out"]
        )
        read = {
            n
            for at, b in self.placed
            if b["type"] == "ledger" and at not in gone
            for n in b["settings"]
        }
        given = plan.settings.model_dump(
            exclude_defaults=True, exclude=set(ChapterSettings.model_fields)
        )
        return [name for name in given if name not in read]

    @property
    def notes(self) -> list[str]:
        """What the build should say about this chapter."""
        left_out = [b for b in self.blocks if b["type"] == "left_out" and not b.get("quiet")]
        reasons = list(dict.fromkeys(block["reason"].rstrip(".") for block in left_out))
        sections = plural(len(reasons), "a section is", "sections are")
        notes = [f"{sections} left out: {'; '.join(reasons)}."] if reasons else []
        outputs = [o for cell in self.notebook["cells"] for o in cell.get("outputs", [])]
        if not self.blocks or any("image/png" in each.get("data", {}) for each in outputs):
            notes.append(
                "what its cells print or plot is in review.html only. To put it in the report, "
                "use chapter.say, chapter.table and chapter.figure."
            )
        return list(dict.fromkeys(notes + self._noted("warnings")))

    @property
    def title(self) -> str:
        chosen = [b["title"] for b in self.blocks if b["type"] == "ledger" and b["title"]]
        headings = [
            line[2:].strip()
            for cell in self.notebook["cells"]
            if cell["cell_type"] == "markdown"
            for line in cell["source"].splitlines()
            if line.startswith("# ")
        ]
        return [*chosen[-1:], *headings, ""][0]

    def check_names(self, chapter_id: str) -> None:
        names = [result["id"] for result in self.results]
        names += [str(block.get("label")) for block in self.blocks if "label" in block]
        if repeated := [name for name, count in Counter(names).items() if count > 1]:
            raise BuildError(
                f"Chapter '{chapter_id}' gives one name to two things: {', '.join(repeated[:5])}. "
                "Each result needs its own site, species, group or quantity, and each table, "
                "figure and equation its own name."
            )

    def changed_input(self, rows: "CurrentRows", folder: Path) -> str:
        """The first table or file that is not as this run found it, or ""."""
        for read in self.reads:
            if rows.digest(read) != read["digest"]:
                return read["table"]
        changed = (n for n, was in self.files.items() if prints.file_digest(folder / n) != was)
        return next(changed, "")

    def changed_season(self, context: Context, earlier: EarlierSeasons) -> str:
        for use in self._noted("earlier"):
            run = earlier.current(context, use["chapter"], use["season"])
            if run is None or run.digest != use["digest"]:
                return f"season {use['season']}"
        return ""

    def changed_use(self, others: Mapping[str, "Executed"]) -> str:
        for use in self.uses:
            other = others.get(use["chapter"])
            if not other or results_digest(matching(other.results, use["where"])) != use["digest"]:
                return f"results of {use['chapter']}"
        return ""


class CurrentRows:
    """The rows that a chapter's reads give today."""

    def __init__(self, context: Context) -> None:
        self.context = context
        self.selector = Selector.of(context.archive, context.records, context.window)
        self._rows: dict[str, pd.DataFrame | None] = {}

    def of(self, read: Read) -> pd.DataFrame | None:
        key = json.dumps(
            [read["table"], read["where"], read["columns"], "all_seasons" in read], sort_keys=True
        )
        if key not in self._rows:
            self._rows[key] = self.selector.again(read)
        return self._rows[key]

    def digest(self, read: Read) -> str | None:
        rows = self.of(read)
        return "present" if rows is not None and read["first_row_id"] is None else rows_digest(rows)
