"""How a notebook finds its report and its entry there."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.context import Context
from reportkit.chapter.hosts import current_host
from reportkit.chapter.jupyter_host import JupyterHost
from reportkit.chapter.kind import plan_chapter
from reportkit.chapter.parameters import with_parameters
from reportkit.problems import InputError, Problem, nearest
from reportkit.records.archive import Archive
from reportkit.records.settings import SETTINGS_FILE, ReportSettings, settings_file
from reportkit.resources import EXAMPLES, reports_in


def open_chapter(
    report: str | Path = "",
    chapter_id: str = "",
    *,
    notebook: str = "",
    parameters: Mapping[str, Any] | None = None,
) -> Chapter:
    """The chapter `chapter_id` of the report in the folder `report`.

    Left blank, as in a notebook opened by hand, they are the report that the notebook is in, or
    else an example, and the first chapter there that runs `notebook`. With `parameters=globals()`,
    the values of the parameters cell, and any that papermill adds, override report.yaml.
    """
    host = current_host(JupyterHost)
    # Whatever the notebook's own cells say: one that lost its tag must not read another report.
    if host.context:
        return Chapter(host.context, host)
    here = [each for each in (Path.cwd(), Path.cwd().parent) if (each / SETTINGS_FILE).is_file()]
    known: list[str] = []
    for folder in [Path(report).resolve()] if report else here[:1] or reports_in(EXAMPLES):
        file = settings_file(folder)
        settings = file.validate(ReportSettings, file.content)
        known += settings.chapter_ids
        for position, entry in enumerate(settings.chapters):
            runs = Path(str(entry.get("notebook"))).name.removesuffix(".ipynb")
            if settings.chapter_ids[position] == chapter_id if chapter_id else runs == notebook:
                plan, season = plan_chapter(folder, file, position), settings.season
                if parameters is not None:
                    plan, season = with_parameters(file, plan, parameters)
                return Chapter(Context.of(file, Archive(folder, settings), plan, season), host)
    wanted = chapter_id or notebook
    message = f"No chapter is '{wanted}'.{nearest(wanted, known)} Add it under 'chapters', or set "
    raise InputError(Problem(message + "chapter_id in the notebook's first cell.", SETTINGS_FILE))
