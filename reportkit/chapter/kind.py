"""Which notebook a chapter runs, and which settings and tables that notebook takes."""

from __future__ import annotations

import importlib
import json
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from reportkit.chapter.by_year import entry_for
from reportkit.problems import InputError, Problem, nearest
from reportkit.records.schema import table_specs
from reportkit.records.settings import ChapterSettings
from reportkit.resources import NOTEBOOKS, PACKAGE

if TYPE_CHECKING:
    from reportkit.records.store import Records
    from reportkit.records.yaml_file import YamlFile


@dataclass(frozen=True)
class Kind:
    """`needs` lists sets of tables, any one of which is enough.

    `next_season` turns a chapter's results and season into (table, row) pairs for next season's
    report. Without it, the main abundances and escapements go to `history` and `spawners`.

    In records of several seasons, each starts on `season_start` (month-day). One that crosses New
    Year is named for the year in which it starts, as a return is, or ends, as an outmigration is.
    """

    help: str
    settings: type[ChapterSettings] = ChapterSettings
    needs: tuple[tuple[str, ...], ...] = ()
    optional: tuple[str, ...] = ()
    check: Callable[[Any, Records, int], Iterable[Problem]] | None = None
    next_season: Callable[[Any, int], Iterable[tuple[str, dict[str, Any]]]] | None = None
    season_start: str = "01-01"
    season_named_for: Literal["start", "end"] = "end"

    @property
    def tables(self) -> list[str]:
        return list(dict.fromkeys([*(n for names in self.needs for n in names), *self.optional]))


@dataclass(frozen=True)
class ChapterPlan:
    """One checked entry of `chapters`. `extras` are settings of an agency's own notebook."""

    settings: ChapterSettings
    extras: dict[str, Any]
    notebook: Path
    kind: Kind
    position: int
    old: bool = False  # written in the form of 0.2.0, so it may use columns by their former names
    asked: tuple[str, ...] = ()  # the settings that an agency's own notebook asks for
    tables: tuple[str, ...] = ()  # the built-in ones that it may read
    entry: dict[str, Any] = field(default_factory=dict)  # as written, for the season `written_for`
    written_for: int = 0

    def for_season(self, file: YamlFile, season: int) -> ChapterPlan:
        """This chapter with its settings for that year, checked."""
        model, asked = self.kind.settings, self.asked
        entry = entry_for(self.entry, model, season, self.written_for or season)
        extras = {name: value for name, value in entry.items() if name in asked}
        shared = {n: v for n, v in entry.items() if n not in asked or n in model.model_fields}
        settings = file.validate(model, shared, ("chapters", self.position), also=asked)
        return replace(self, settings=settings, extras=extras)

    @property
    def id(self) -> str:
        return self.settings.id

    @property
    def built_in(self) -> bool:
        return self.notebook.parent == NOTEBOOKS


def built_in_notebooks() -> list[str]:
    return sorted(path.stem for path in NOTEBOOKS.glob("*.ipynb"))


def built_in_kind(name: str) -> Kind:
    """Found by name, so that this layer need not know the subjects."""
    (path,) = (PACKAGE / "subjects").glob(f"*/kinds/{name}.py")
    return importlib.import_module(
        f"reportkit.subjects.{path.parent.parent.name}.kinds.{name}"
    ).KIND


def code_cells(notebook: Path) -> list[dict[str, Any]]:
    try:
        cells = json.loads(notebook.read_bytes())["cells"]
        return [{**c, "source": "".join(c["source"])} for c in cells if c["cell_type"] == "code"]
    except (ValueError, KeyError, TypeError):
        message = "This is not a Jupyter notebook. Open it in JupyterLab and save it again."
        raise InputError(Problem(message, notebook.name)) from None


def plan_chapter(folder: Path, file: YamlFile, position: int) -> ChapterPlan:
    where = ("chapters", position)
    entry = file.content["chapters"][position]
    if not isinstance(entry, dict) or not isinstance(entry.get("notebook"), str):
        raise InputError(file.problem(where, "Start each chapter with '- notebook: NAME'."))
    name = entry["notebook"].removesuffix(".ipynb")
    candidates = [place / f"{name}.ipynb" for place in (folder / "notebooks", folder, NOTEBOOKS)]
    notebook = next((path for path in candidates if path.is_file()), None)
    if notebook is None:
        known = [*built_in_notebooks(), *(p.stem for p in folder.glob("notebooks/*.ipynb"))]
        message = f"There is no notebook '{name}'.{nearest(name, known)}"
        raise InputError(file.problem((*where, "notebook"), message))
    own = notebook.parent != NOTEBOOKS
    code = "\n".join(cell["source"] for cell in code_cells(notebook)) if own else ""
    kind, asked = _own_kind(code) if own else (built_in_kind(notebook.stem), [])
    named = [table for table in table_specs() if re.search(rf"""\(\s*["']{table}["']""", code)]
    written = str(file.content.get("season"))
    season = int(written) if written.isdecimal() else 0
    return ChapterPlan(
        ChapterSettings.model_construct(notebook=name),
        {},
        notebook,
        kind,
        position,
        old=own and "parameters=" not in code,
        asked=tuple(asked),
        tables=tuple(dict.fromkeys([*kind.tables, *named])),
        entry=entry,
        written_for=season,
    ).for_season(file, season)


def _own_kind(code: str) -> tuple[Kind, list[str]]:
    """A copy of a built-in notebook keeps its kind. Both are read from the notebook's code."""
    asked = re.findall(r"""\.setting\(\s*["']([^"']+)["']""", code)
    copied = re.search(r"""open_chapter\([^)]*notebook=["'](\w+)["']""", code)
    if copied and copied[1] in built_in_notebooks():
        return built_in_kind(copied[1]), asked
    return Kind("An agency's own chapter."), asked
