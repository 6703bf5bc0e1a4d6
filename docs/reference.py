"""Writes tables.md, settings.md and api.md from the code: python -m docs.reference"""

import inspect
import pkgutil
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from typing import Any

from reportkit import Estimate, Formula, subjects
from reportkit.chapter.chapter import Chapter
from reportkit.chapter.kind import built_in_kind, built_in_notebooks
from reportkit.records.schema import SEASON, Column, table_specs
from reportkit.records.sources import DataSettings
from reportkit.start.json_schema import report_schema

GENERATED = "<!-- Written by `python -m docs.reference`. Edit the code, not this page. -->"
KINDS = {
    "name": "name", "word": "word", "text": "text", "count": "count", "integer": "whole number",
    "number": "number", "proportion": "proportion", "date": "date", "datetime": "date and time",
    "yesno": "yes or no",
}  # fmt: skip
_PARTS = {
    False: ("Field tables", "What a crew or a lab records."),
    True: (
        "Tables for published summaries",
        "Figures that were already calculated: earlier years, other analyses, or the totals of a "
        "report whose records are not at hand. A program that has its records needs few of these.",
    ),
}


def _row(*cells: str) -> str:
    escaped = (" ".join(cell.replace("|", "\\|").replace("<", "&lt;").split()) for cell in cells)
    return f"| {' | '.join(escaped)} |"


def _links(tables: tuple[str, ...]) -> str:
    return ", ".join(f"[{name}](tables.md#{name})" for name in tables)


def _column(column: Column) -> str:
    holds = ", ".join(column.choices) or KINDS[column.kind]
    need = ("yes; may be blank" if column.blank else "yes") if column.required else ""
    formerly = f" Formerly `{'`, `'.join(column.formerly)}`." if column.formerly else ""
    return _row(f"`{column.name}`", holds, need, column.help + formerly)


def tables_page() -> Iterator[str]:
    yield from ["# Tables", "", GENERATED, ""]
    yield (
        "A table is `data/<name>.csv`, `data/<name>.xlsx` or a sheet of that name in a workbook in "
        "`data/`. Extra columns are ignored. [Reading files](reading-files.md) covers other "
        "layouts. A report needs only the tables of its own chapters. Where rows need no date, a "
        "column `season` or `year` can say [which season](years.md) each is of."
    )
    yield from ["", _row("Notebook", "Needs", "Also reads"), _row("---", "---", "---")]
    for name in built_in_notebooks():
        kind = built_in_kind(name)
        needs = "; or ".join(map(_links, kind.needs))
        yield _row(f"[{name}](settings.md#{name})", needs, _links(kind.optional))
    for summary, (title, opening) in _PARTS.items():
        yield from ["", f"## {title}", "", opening]
        for name, spec in sorted(table_specs().items()):
            if spec.summary == summary:
                key = ", ".join(f"`{each}`" for each in spec.key)
                about = [spec.help, key and f"No two rows share {key}."]
                about += ["Its rows are kept for the next season."] if spec.lasting else []
                yield from ["", f"### {name}", "", " ".join(filter(None, about)), ""]
                yield from [_row("Column", "Holds", "Required", "Meaning"), _row(*["---"] * 4)]
                yield from (_column(each) for each in spec.columns if each is not SEASON)


def _values(node: dict[str, Any], groups: list[str]) -> str:
    if "$ref" in node:
        name = node["$ref"].rpartition("/")[2]
        if name not in groups:
            groups.append(name)
        return f"[{name}](#{name.lower()})"
    if options := node.get("anyOf") or node.get("oneOf"):
        either = " or ".join(dict.fromkeys(filter(None, (_values(o, groups) for o in options))))
        return either.replace("text or number or `yes`, `no`", "value")
    if choices := node.get("enum") or ("const" in node and [node["const"]]):
        return ", ".join(f"`{each}`" for each in choices if not isinstance(each, bool))
    kind = node.get("type")
    if kind == "array":
        return f"list of {_values(node.get('items') or node['prefixItems'][0], groups)}"
    if kind == "object":
        inner = node.get("additionalProperties")
        return f"name: {_values(inner, groups)}" if isinstance(inner, dict) else "settings"
    named = {"integer": "whole number", "number": "number", "null": ""}
    return named.get(str(kind), node.get("format", "text"))


def _settings(model: dict[str, Any], groups: list[str], skip: Any = ()) -> Iterator[str]:
    own = {name: node for name, node in model["properties"].items() if name not in skip}
    if own:
        yield from ["", _row("Setting", "Values", "Default", "Meaning"), _row(*["---"] * 4)]
    for name, node in own.items():
        default = node.get("default")
        if isinstance(default, bool):
            default = "yes" if default else "no"
        shown = "" if default in (None, "", []) or isinstance(default, dict) else f"`{default}`"
        shown = "required" if name in model.get("required", ()) else shown.replace("'", "")
        yield _row(f"`{name}`", _values(node, groups), shown, node.get("description", ""))


def settings_page() -> Iterator[str]:
    schema = report_schema()
    models, groups = schema["$defs"], []
    yield from ["# Settings", "", GENERATED, "", "## The report", ""]
    yield "These stand at the top level of `report.yaml`. An unknown setting is refused."
    yield from _settings(schema, groups, DataSettings.model_fields)
    yield from ["", "## Reading the data", "", "These too are at the top level."]
    yield from _settings(schema, groups, schema["properties"].keys() - DataSettings.model_fields)
    yield from ["", "## Every chapter", *_settings(models["ChapterSettings"], groups)]
    for rule in schema["properties"]["chapters"]["items"]["allOf"]:
        name, model = rule["if"]["properties"]["notebook"]["const"], rule["then"]
        yield from ["", f"## {name}", "", model["description"]]
        common = models["ChapterSettings"]["properties"]
        yield from _settings(models[model["$ref"].rpartition("/")[2]], groups, common)
    yield from ["", "## Groups of settings"]
    for name in groups:
        yield from ["", f"### {name}", "", " ".join(models[name].get("description", "").split())]
        yield from _settings(models[name], groups)


def public_names() -> dict[str, dict[str, Any]]:
    """All that is promised to notebooks, by where it is found."""
    packages = [each.name for each in pkgutil.iter_modules(subjects.__path__)]
    modules = ["reportkit", *(f"reportkit.subjects.{n}" for n in packages if n != "common")]
    found = {m.__name__: {n: getattr(m, n) for n in m.__all__} for m in map(import_module, modules)}
    for name, kind in (("chapter", Chapter), ("Estimate", Estimate)):
        members = inspect.getmembers(kind, lambda m: callable(m) or isinstance(m, property))
        found[name] = {n: m for n, m in members if n[0] != "_" and getattr(m, "__name__", n) == n}
    return found


def _call(name: str, thing: Any) -> str:
    if not inspect.isroutine(thing):
        return name
    parameters = inspect.signature(thing).parameters.values()
    stars = {inspect.Parameter.VAR_POSITIONAL: "*", inspect.Parameter.VAR_KEYWORD: "**"}
    listed = (
        stars.get(p.kind, "") + p.name + ("" if p.default is p.empty else "=")
        for p in parameters
        if p.name != "self"
    )
    return f"{name}({', '.join(listed)})"


def meaning_of(thing: Any) -> str:
    if isinstance(thing, Formula):
        return f"The formula {thing.text}."
    if isinstance(thing, str):
        return "Text for `chapter.equation`."
    documented = callable(thing) or isinstance(thing, property)
    return (inspect.getdoc(thing) or "").partition("\n\n")[0] if documented else ""


def api_page() -> Iterator[str]:
    yield from ["# The API", "", GENERATED, ""]
    yield (
        "These names keep working in later releases; the rest of the package is internal. An "
        "estimator takes one row's numbers or whole columns. `=` marks an argument that can be "
        "left out, and `trap.stratum_abundance?` in JupyterLab shows the full description. "
        "[Writing a chapter](writing-a-chapter.md) shows them in use."
    )
    for place, names in public_names().items():
        about = import_module(place).__doc__ if "." in place else ""
        yield from ["", f"## {place.rpartition('.')[2]}", ""]
        if about:
            yield from [f"{about} `from reportkit.subjects import {place.rpartition('.')[2]}`", ""]
        yield from [_row("Name", "Meaning"), _row("---", "---")]
        yield from (_row(f"`{_call(n, thing)}`", meaning_of(thing)) for n, thing in names.items())


def pages() -> dict[Path, str]:
    here = Path(__file__).parent
    return {
        here / "tables.md": "\n".join(tables_page()) + "\n",
        here / "api.md": "\n".join(api_page()) + "\n",
        here / "settings.md": "\n".join(settings_page()) + "\n",
    }


if __name__ == "__main__":
    for path, text in pages().items():
        path.write_text(text, encoding="utf-8", newline="\n")
