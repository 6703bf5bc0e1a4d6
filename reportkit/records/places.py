"""Checks of the folders that a user names. Nothing here imports a heavy library."""

from pathlib import Path

from reportkit.problems import InputError, Problem, nearest
from reportkit.resources import reports_in

SETTINGS_FILE = "report.yaml"
_START = " To start a report, use 'reportkit new'."


def check_report_folder(folder: Path) -> None:
    if (folder / SETTINGS_FILE).is_file():
        return
    above = next((each for each in folder.parents[:2] if (each / SETTINGS_FILE).is_file()), None)
    # Windows hides the .txt that Notepad adds.
    misnamed = sorted([*folder.glob("[Rr]eport.y*ml*")] if folder.is_dir() else [])
    if not folder.exists():
        advice = nearest(folder.name, (each.name for each in reports_in(folder.parent)))
        message = f"There is no folder {folder}.{advice or _START}"
    elif misnamed:
        message = f"{folder} has no {SETTINGS_FILE}. Rename {misnamed[0].name} to that."
    elif above:
        message = f"{folder} is only part of a report. Name its folder: {above}"
    else:
        advice = nearest("", (each.name for each in reports_in(folder)))
        message = f"{folder} has no {SETTINGS_FILE}. Name a report's folder.{advice or _START}"
    raise InputError(Problem(message))


def check_can_be_folder(path: Path) -> None:
    if file := next(filter(Path.is_file, (path, *path.parents)), None):
        raise InputError(Problem(f"{file} is a file. Name a folder."))
