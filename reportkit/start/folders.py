"""New report folders. Nothing that exists is ever overwritten."""

import contextlib
import datetime as dt
import shutil
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

import jinja2

from reportkit.build.fingerprints import report_files
from reportkit.build.storage import json_bytes
from reportkit.chapter.checking import STARTER_SITE
from reportkit.chapter.kind import Kind, built_in_kind, built_in_notebooks
from reportkit.problems import InputError, Problem, nearest
from reportkit.records.places import SETTINGS_FILE, check_can_be_folder, check_report_folder
from reportkit.resources import EXAMPLES, NOTEBOOKS, TEMPLATES, reports_in
from reportkit.start.json_schema import SCHEMA_FILE, report_schema
from reportkit.start.workbook import write_workbook

WORKBOOK = "data/data.xlsx"
_SCHEMA_LINE = f"# yaml-language-server: $schema={SCHEMA_FILE}\n"
# Made-up catch, marks and recaptures for six fortnights, so that a new report builds at once.
_STARTER_STRATA = (
    (140, 100, 17), (520, 200, 41), (1310, 300, 57), (1080, 300, 66), (390, 200, 38), (90, 80, 14),
)  # fmt: skip


def check_free(folder: Path, data: Sequence[Path] = ()) -> None:
    """A report may be started around the `data` that it is to read."""
    check_can_be_folder(folder)
    around = any(path.resolve().is_relative_to(folder) for path in data)
    if around and not any((folder / name).exists() for name in (SETTINGS_FILE, SCHEMA_FILE)):
        return
    names = [path.name for path in folder.iterdir()] if folder.is_dir() else []
    if any(not name.startswith(".") for name in names):
        raise InputError(Problem(f"{folder} exists and is not empty. Name a new folder."))


@contextlib.contextmanager
def making(folder: Path, data: Sequence[Path] = ()) -> Iterator[Path]:
    """A scratch folder to fill, so that a failure leaves no half-made report."""
    with tempfile.TemporaryDirectory(prefix="reportkit-") as scratch:
        draft = Path(scratch)
        (draft / "data").mkdir()
        yield draft
        (draft / SCHEMA_FILE).write_bytes(json_bytes(report_schema()))
        settings = (draft / SETTINGS_FILE).read_bytes()
        if b"yaml-language-server" not in settings:
            (draft / SETTINGS_FILE).write_bytes(_SCHEMA_LINE.encode() + settings)
        check_free(folder, data)
        copy_files(report_files(draft), draft, folder)


def copy_files(files: list[Path], source: Path, target: Path) -> None:
    """Contents only: an installed example may be read-only."""
    for file in files:
        copy = target / file.relative_to(source)
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(file, copy)


def notebooks_named(given: Sequence[str]) -> list[str]:
    names = [name.strip() for each in given for name in each.split(",") if name.strip()]
    for name in names:
        if name not in built_in_notebooks():
            advice = nearest(name, built_in_notebooks())
            advice = advice or f" Choose from: {', '.join(built_in_notebooks())}."
            raise InputError(Problem(f"There is no built-in notebook '{name}'.{advice}"))
    return list(dict.fromkeys(names))


def start_blank(folder: Path, notebooks: Sequence[str] = ()) -> str:
    """With no `notebooks` named, a juvenile trap's report that has simulated rows."""
    season = dt.date.today().year
    starts = [dt.date(season, 4, 1) + dt.timedelta(weeks=2 * i) for i in range(6)]
    strata = [
        {"site": STARTER_SITE, "species": "coho", "stratum": str(number)}
        | {"start": start, "end": start + dt.timedelta(days=13)}
        | dict(zip(("catch", "marks", "recaptures"), counts, strict=True))
        for number, (start, counts) in enumerate(zip(starts, _STARTER_STRATA, strict=True), start=1)
    ]
    kinds = {name: built_in_kind(name) for name in built_in_notebooks()}
    starter = TEMPLATES / "starter"
    with making(folder) as draft:
        copy_files(report_files(starter), starter, draft)
        template = jinja2.Template((draft / SETTINGS_FILE).read_text(encoding="utf-8"))
        asked = {name: _settings_to_give(kinds[name]) for name in notebooks}
        settings = template.render(season=season, kinds=kinds, asked=asked) + "\n"
        (draft / SETTINGS_FILE).write_text(settings, encoding="utf-8")
        if notebooks:
            sheets = [table for name in notebooks for table in kinds[name].tables]
            write_workbook(draft / WORKBOOK, sheets, {}, f"For {', '.join(notebooks)}.")
            return f"Put your records in {WORKBOOK}, and edit report.yaml, before you build."
        note = "The rows in the strata sheet are simulated. Replace or delete them."
        write_workbook(draft / WORKBOOK, kinds["smolt_production"].tables, {"strata": strata}, note)
    return f"Put your records in {WORKBOOK}, in place of its simulated rows, and edit report.yaml."


def _settings_to_give(kind: Kind) -> dict[str, str]:
    """Those with no default, and the species, with what each means."""
    return {
        name: setting.description or ""
        for name, setting in kind.settings.model_fields.items()
        if (setting.is_required() and name != "notebook") or (name == "species" and setting.default)
    }


def copy_example(folder: Path, name: str) -> None:
    examples = {path.name: path for path in reports_in(EXAMPLES)}
    if name not in examples:
        message = f"There is no example '{name}'. Choose from: {', '.join(examples)}."
        raise InputError(Problem(message))
    with making(folder) as draft:
        copy_files(report_files(examples[name]), examples[name], draft)


def copy_notebook(folder: Path, name: str) -> str:
    target = folder / "notebooks" / f"{name}.ipynb"
    if notebooks_named([name]) != [name]:
        raise InputError(Problem("Give --notebook the name of one notebook."))
    check_report_folder(folder)
    if target.exists():
        raise InputError(Problem(f"{target} exists, and is not overwritten. Rename it first."))
    copy_files([NOTEBOOKS / target.name], NOTEBOOKS, target.parent)
    return f"Made {target}. Chapters with 'notebook: {name}' now run this copy."
