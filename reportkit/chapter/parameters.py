"""A notebook's parameters, which override report.yaml and are checked like it."""

import ast
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from reportkit.chapter.by_year import shifted
from reportkit.chapter.kind import ChapterPlan, code_cells
from reportkit.chapter.sections import tags_of
from reportkit.problems import InputError, Problem
from reportkit.records.settings import ReportSettings
from reportkit.records.yaml_file import YamlFile

_PLACE = ("report", "chapter_id")


def declared(plan: ChapterPlan) -> dict[str, str]:
    """Each name in the notebook's parameters cell, with the comment that gives its meaning."""
    for cell in code_cells(plan.notebook):
        if "parameters" in tags_of(cell):
            lines = cell["source"].splitlines()
            return {
                name: lines[node.end_lineno - 1].encode()[node.end_col_offset :].decode().strip()
                for name, node in assignments(cell["source"]).items()
            }
    return {}


def values_of(plan: ChapterPlan, season: int) -> dict[str, Any]:
    """What each parameter is for this chapter, as it would be typed."""
    settings = plan.settings.model_dump(mode="json")
    brief = plan.settings.model_dump(mode="json", exclude_defaults=True)
    return {"season": season, **settings, **brief, **plan.extras}


def with_parameters(
    file: YamlFile, plan: ChapterPlan, variables: Mapping[str, Any]
) -> tuple[ChapterPlan, int]:
    """The chapter and its season. Of the notebook's `variables`, None leaves a setting as it is."""
    model, own = plan.kind.settings, declared(plan)
    known = {"season", *model.model_fields, *model.renamed(), *plan.asked}
    # An agency's own notebook may keep constants of its own among its parameters.
    names = [name for name in own if name in known or plan.built_in]
    names += [name for name in _just_assigned(variables) if name not in own]
    given = {n: variables[n] for n in names if n not in _PLACE and variables.get(n) is not None}
    try:
        asked = {**file.content, "season": _typed(given.pop("season", plan.written_for))}
        season = file.validate(ReportSettings, {**asked, "first_season": None}).season
        # A build fills the cell with report.yaml's own values, and those override nothing.
        same = [values_of(plan.for_season(file, each), each) for each in {season, plan.written_for}]
        given = {n: _typed(v) for n, v in given.items() if all(v != each.get(n) for each in same)}
        written = shifted(model.in_todays_names(given), plan.written_for - season)
        plan = replace(plan, entry=model.in_todays_names(plan.entry) | written)
        return plan.for_season(file, season), season
    except InputError as error:
        raise InputError(Problem(p.message, "parameters") for p in error.problems) from None
    except ValueError as error:
        raise InputError(Problem(str(error), "parameters")) from None


def _typed(value: Any) -> Any:
    """As report.yaml would give it. papermill reads site 8.3 as a number, but it is a name."""
    if isinstance(value, Mapping):
        return {str(name): _typed(each) for name, each in value.items()}
    if isinstance(value, list | tuple):
        return [_typed(each) for each in value]
    return None if value is None else str(value)


def _just_assigned(variables: Mapping[str, Any]) -> list[str]:
    """The names in the cell that ran last, if that is papermill's or another list of values."""
    history = variables.get("In") or []
    source = history[-2] if len(history) > 1 else ""
    listed = source.startswith("# Parameters") or "chapter_id" in assignments(source)
    return list(assignments(source)) if listed else []


def assignments(source: str) -> dict[str, Any]:
    try:
        statements = ast.parse(source).body
    except SyntaxError:
        return {}
    return {
        node.targets[0].id: node
        for node in statements
        if isinstance(node, ast.Assign) and isinstance(node.targets[0], ast.Name)
    }
