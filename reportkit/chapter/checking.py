"""Everything about a report that can be checked without running a notebook."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from reportkit.chapter.kind import ChapterPlan, plan_chapter
from reportkit.chapter.outline import CORRECTIONS, SUMMARY
from reportkit.chapter.wording import join
from reportkit.problems import InputError, Problem, nearest
from reportkit.records.names import name_key
from reportkit.records.schema import FILE, ROW
from reportkit.records.settings import SETTINGS_FILE, ReportSettings, settings_file
from reportkit.records.sources import DataSettings
from reportkit.records.store import Records
from reportkit.records.yaml_file import YamlFile, read_text

MoreChecks = Callable[[Path, ReportSettings], Iterable[Problem]]
# Of the made-up rows that a new report comes with.
STARTER_SITE = "Simulated Creek"


@dataclass(frozen=True)
class Report:
    """A report whose settings and data have passed."""

    folder: Path
    settings: ReportSettings
    chapters: list[ChapterPlan]
    records: Records
    warnings: list[Problem]


def check_report(folder: Path, *more_checks: MoreChecks) -> Report:
    """Raises InputError with every problem found, warnings included, if any is an error."""
    file = settings_file(folder)
    problems: list[Problem] = []
    settings = _report_settings(file, problems)
    settled = not problems
    entries = file.content.get("chapters") if isinstance(file.content, dict) else None
    plans = []
    for position in range(len(entries) if isinstance(entries, list) else 0):
        try:
            plans.append(plan_chapter(folder, file, position))
        except InputError as error:
            problems += error.problems
    problems += _clashing_ids(file, plans)
    if settings is None:
        raise InputError(problems)
    records = Records(folder, settings, settings.season)
    sites = [site for plan in plans for site in plan.settings.site]
    species = [plan.settings.species for plan in plans if plan.settings.species]
    named_by_all = [c for c in ("site", "species") if all(getattr(p.settings, c) for p in plans)]
    problems += _caught(records.review, sites, species, named_by_all)
    if settled:
        problems += _caught(_starter_rows, folder, file, settings, records)
    for plan in plans:
        problems += _caught(chapter_problems, file, plan, records, settings.season)
    for check in more_checks:
        problems += _caught(check, folder, settings)
    if any(not problem.warning for problem in problems):
        raise InputError(problems)
    return Report(folder, settings, plans, records, list(dict.fromkeys(problems)))


def _caught(check: Callable[..., Iterable[Problem]], *arguments: object) -> list[Problem]:
    found: list[Problem] = []
    try:
        found.extend(check(*arguments))
    except InputError as error:
        found += error.problems
    return found


def _report_settings(file: YamlFile, problems: list[Problem]) -> ReportSettings | None:
    """The settings or, so that the data can still be checked, those of them that are sound."""
    try:
        return file.validate(ReportSettings, file.content)
    except InputError as error:
        problems += error.problems
    if not isinstance(file.content, dict):
        return None
    needed = {"season", "chapters", *DataSettings.model_fields}
    sound = {name: value for name, value in file.content.items() if name in needed}
    # A misspelt 'season' still tells the year, without which dates cannot be checked.
    years = [v for v in file.content.values() if isinstance(v, str) and re.fullmatch(r"\d{4}", v)]
    try:
        return file.validate(ReportSettings, {"season": [*years, None][0], **sound, "title": "?"})
    except InputError:
        return None


def _starter_rows(
    folder: Path, file: YamlFile, settings: ReportSettings, records: Records
) -> Iterator[Problem]:
    """Made-up rows must never pass as real, nor real ones stay labelled as made up."""
    strata = records.table("strata") if records.has("strata") else None
    made_up: Any = [] if strata is None else strata[strata["site"] == STARTER_SITE]
    if len(made_up) and not settings.simulated:
        message = (
            f"The rows of {STARTER_SITE} are made up. Delete them, or put 'simulated: true' "
            "back in report.yaml."
        )
        yield Problem(message, made_up[FILE].iloc[0], int(made_up[ROW].iloc[0]), "site")
    elif (
        settings.simulated
        and not len(made_up)
        and "Delete the next line once you" in read_text(folder / SETTINGS_FILE)
    ):
        message = (
            "The made-up rows are gone, but every page still says that the data are simulated. "
            "Delete this line if they are real, or else the comment above it."
        )
        yield replace(file.problem(("simulated",), message), warning=True)


def _clashing_ids(file: YamlFile, plans: list[ChapterPlan]) -> Iterator[Problem]:
    # Ids name files, and Windows and macOS ignore case.
    taken = {SUMMARY, CORRECTIONS}
    for plan in plans:
        if plan.id.casefold() in taken:
            message = f"The id '{plan.id}' is taken. Give this chapter another with 'id:'."
            yield file.problem(("chapters", plan.position, "id"), message)
        taken.add(plan.id.casefold())


def chapter_problems(
    file: YamlFile, plan: ChapterPlan, records: Records, season: int
) -> Iterator[Problem]:
    where = ("chapters", plan.position)
    complete = [names for names in plan.kind.needs if all(map(records.has, names))]
    if plan.kind.needs and not complete:
        routes = ", or else ".join(join(f"'{n}'" for n in names) for names in plan.kind.needs)
        yield file.problem(
            where,
            f"Chapter '{plan.id}' needs rows in {routes}. A table is data/<name>.csv, "
            "data/<name>.xlsx or a sheet of that name in a workbook in data/.",
        )
        return
    tables = [records.table(name) for name in plan.kind.tables if records.has(name)]
    unknown = False
    for column, names in (("site", plan.settings.site), ("species", [plan.settings.species])):
        known = {name for rows in tables if column in rows for name in rows[column].unique()} - {""}
        for name in filter(None, names if known else []):
            if name_key(name) not in map(name_key, known):
                unknown = True
                message = f"The tables of chapter '{plan.id}' have no {column} '{name}'."
                yield file.problem((*where, column), message + nearest(name, known))
    if plan.kind.check and not unknown:
        for problem in plan.kind.check(plan.settings, records, season):
            if problem.file in ("", SETTINGS_FILE) and not problem.line:
                # A kind knows the setting, which it gives as the column, but not its line.
                line = file.problem((*where, problem.column), "").line
                problem = replace(problem, file=SETTINGS_FILE, line=line, column="")
            yield problem
