"""Everything about a report that can be checked without running a notebook."""

import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import pandas as pd

from reportkit.chapter.context import Context
from reportkit.chapter.kind import ChapterPlan, plan_chapter
from reportkit.chapter.outline import CORRECTIONS, SUMMARY
from reportkit.chapter.wording import join
from reportkit.problems import InputError, Problem, nearest
from reportkit.records.archive import Archive
from reportkit.records.findings import Exclusion
from reportkit.records.names import name_key
from reportkit.records.schema import FILE, ROW, SEASON, TableSpec, table_specs
from reportkit.records.settings import SETTINGS_FILE, ReportSettings, settings_file
from reportkit.records.sources import DataSettings
from reportkit.records.store import Records
from reportkit.records.yaml_file import YamlFile, open_questions, read_text

MoreChecks = Callable[[Path, ReportSettings], Iterable[Problem]]
# Of the made-up rows that a new report comes with.
STARTER_SITE = "Simulated Creek"


@dataclass(frozen=True)
class Report:
    """A report whose settings and data have passed."""

    folder: Path
    settings: ReportSettings
    archive: Archive
    contexts: dict[str, Context]  # of the chapters that have records in this season
    warnings: list[Problem]

    @property
    def chapters(self) -> list[ChapterPlan]:
        return [context.plan for context in self.contexts.values()]

    @property
    def records(self) -> Records:
        """For which tables and files there are. Each context has a chapter's own rows."""
        return self.archive.records

    @property
    def exclusions(self) -> list[Exclusion]:
        seasons = dict.fromkeys(context.records for context in self.contexts.values())
        return list(dict.fromkeys(each for records in seasons for each in records.exclusions))

    def table(self, spec: TableSpec) -> pd.DataFrame | None:
        """Its rows of every season, or None where a table that nothing uses cannot be read."""
        cut = [each.window for each in self.contexts.values() if each.window.cuts]
        with suppress(InputError):
            return (self.archive.season(None, None) if cut else self.records).table(spec.name, spec)
        rows = self.archive.all_seasons(spec, cut[0]) if cut and spec.by_season else None
        if rows is not None and SEASON not in spec.columns:
            return rows.drop(columns=SEASON.name)
        return rows


def check_report(folder: Path, *more_checks: MoreChecks, season: int | None = None) -> Report:
    """Raises InputError with every problem found, warnings included, if any is an error."""
    file = settings_file(folder)
    if undecided := open_questions(folder / SETTINGS_FILE):
        raise InputError(undecided)
    problems: list[Problem] = []
    written = _report_settings(file, problems)
    settled = not problems
    entries = file.content.get("chapters") if isinstance(file.content, dict) else None
    plans = []
    for position in range(len(entries) if isinstance(entries, list) else 0):
        try:
            plans.append(plan_chapter(folder, file, position))
        except InputError as error:
            problems += error.problems
    problems += _clashing_ids(file, plans)
    if written is None:
        raise InputError(problems)
    archive, settings = Archive(folder, written), written.for_season(season or written.season)
    every_chapter = not problems
    contexts = {}
    for plan in plans:
        try:
            contexts[plan.id] = Context.of(file, archive, plan, settings.season)
        except InputError as error:
            problems += error.problems
    problems += without_records(contexts, drop=settings is not written)
    problems += _inferred_seasons(contexts)
    problems += _caught(_table_problems, list(contexts.values()))
    problems += _caught(_unused_tables, archive, plans, every_chapter)
    problems += _caught(archive.records.unread_files)
    if settled:
        problems += _caught(_starter_rows, folder, file, settings, archive.records)
    for context in contexts.values():
        problems += _caught(chapter_problems, context)
    for check in more_checks:
        problems += _caught(check, folder, settings)
    if any(not problem.warning for problem in problems):
        raise InputError(problems)
    return Report(folder, settings, archive, contexts, list(dict.fromkeys(problems)))


def season_problems(context: Context) -> list[Problem]:
    """Those of one chapter's tables and settings in one season."""
    return _caught(_table_problems, [context], False) + _caught(chapter_problems, context)


def earlier_problems(report: Report) -> list[Problem]:
    """The faults that keep an earlier season out of a series, as warnings."""
    found = []
    for context in report.contexts.values():
        for season in context.earlier_seasons if context.plan.kind.needs else ():
            try:
                earlier = context.in_season(season)
                dated = earlier.has_records and len(earlier.when)
                errors = [p for p in season_problems(earlier) if not p.warning] if dated else []
            except InputError as error:
                errors = error.problems
            found += [
                replace(p, message=f"Season {season}: {p.message}", warning=True) for p in errors
            ]
    return list(dict.fromkeys(found))


def without_records(contexts: dict[str, Context], *, drop: bool = False) -> list[Problem]:
    """The report of another season goes without the chapters that have nothing to say of it."""
    absent = [each for each in contexts.values() if each.window.cuts and not each.has_records]
    drop = drop and len(absent) < len(contexts)
    problems = []
    for context in absent:
        del contexts[context.plan.id]
        message = f"Chapter '{context.plan.id}' has no rows from {context.window}, the season "
        dates = context.when["date"].dropna()
        span = (
            f" Its rows run from {dates.min():%Y-%m-%d} to {dates.max():%Y-%m-%d}."
            if len(dates)
            else ""
        )
        message += f"{context.season}.{span} " + (
            "It is left out." if drop else "Correct season or season_start."
        )
        problems.append(
            replace(
                context.file.problem(("chapters", context.plan.position), message), warning=drop
            )
        )
    return problems


def _inferred_seasons(contexts: dict[str, Context]) -> list[Problem]:
    problems = []
    for context in contexts.values():
        report = context.archive.settings
        if context.window.inferred and context.window.cuts and not report.first_season:
            message = (
                f"The tables of '{context.plan.id}' hold several seasons, and the rows from "
                f"{context.window} are used. Set season_start to choose other days, or "
                "first_season to compare the seasons."
            )
            problems.append(
                replace(
                    context.file.problem(("chapters", context.plan.position), message), warning=True
                )
            )
    return problems


def _table_problems(contexts: list[Context], list_unused: bool = True) -> Iterator[Problem]:
    plans = [context.plan for context in contexts]
    sites = [site for plan in plans for site in plan.settings.site]
    species = [plan.settings.species for plan in plans if plan.settings.species]
    named = [c for c in ("site", "species") if all(getattr(p.settings, c) for p in plans)]
    only = named if list_unused else []
    for records in dict.fromkeys(context.records for context in contexts):
        used = {name for each in contexts if each.records is records for name in each.plan.tables}
        yield from records.review(sites, species, only, [n for n in table_specs() if n in used])


def _unused_tables(archive: Archive, plans: list[ChapterPlan], say: bool) -> Iterator[Problem]:
    """A table that no chapter reads blocks nothing, but was presumably meant to be read."""
    used = {name for plan in plans for name in plan.tables}
    for name in archive.records.names() if say else ():
        if name not in used and not archive.records.is_exported(name):
            yield Problem(f"No chapter of this report uses the table '{name}'.", warning=True)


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
    strata = None
    with suppress(InputError):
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


def chapter_problems(context: Context) -> Iterator[Problem]:
    file, plan, records, season = context.file, context.plan, context.records, context.season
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
    if not plan.kind.needs and any(v for name, v in plan.settings if name.endswith("_from")):
        tables = []  # its sites and species may be another chapter's alone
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
