"""Writes tables.md and settings.md from the schemas: python -m docs.reference"""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from reportkit.chapter.kind import built_in_kind, built_in_notebooks
from reportkit.records.schema import Column, table_specs
from reportkit.records.sources import DataSettings
from reportkit.start.json_schema import report_schema

GENERATED = "<!-- Written by `python -m docs.reference`. Edit the schemas, not this page. -->"
KINDS = {
    "name": "name", "word": "word", "text": "text", "count": "count", "integer": "whole number",
    "number": "number", "proportion": "proportion", "date": "date", "datetime": "date and time",
    "yesno": "yes or no",
}  # fmt: skip


def _row(*cells: str) -> str:
    escaped = (" ".join(cell.replace("|", "\\|").replace("<", "&lt;").split()) for cell in cells)
    return f"| {' | '.join(escaped)} |"


def _links(tables: tuple[str, ...]) -> str:
    return ", ".join(f"[{name}](tables.md#{name})" for name in tables)


def _column(column: Column) -> str:
    holds = ", ".join(column.choices) or KINDS[column.kind]
    need = ("yes; may be blank" if column.blank else "yes") if column.required else ""
    return _row(f"`{column.name}`", holds, need, column.help)


def tables_page() -> Iterator[str]:
    yield from ["# Tables", "", GENERATED, ""]
    yield (
        "A table is `data/<name>.csv`, `data/<name>.xlsx` or a sheet of that name in a workbook in "
        "`data/`. Extra columns are ignored. [Reading files](reading-files.md) covers other "
        "layouts. A report needs only the tables of its own chapters."
    )
    yield from ["", _row("Notebook", "Needs", "Also reads"), _row("---", "---", "---")]
    for name in built_in_notebooks():
        kind = built_in_kind(name)
        needs = "; or ".join(map(_links, kind.needs))
        yield _row(f"[{name}](settings.md#{name})", needs, _links(kind.optional))
    for name, spec in sorted(table_specs().items()):
        key = f" No two rows share {', '.join(f'`{each}`' for each in spec.key)}." * bool(spec.key)
        lasting = " Carried into the next season." * spec.lasting
        yield from ["", f"## {name}", "", spec.help + key + lasting, ""]
        yield from [_row("Column", "Holds", "Required", "Meaning"), _row(*["---"] * 4)]
        yield from map(_column, spec.columns)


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


def pages() -> dict[Path, str]:
    here = Path(__file__).parent
    return {
        here / "tables.md": "\n".join(tables_page()) + "\n",
        here / "settings.md": "\n".join(settings_page()) + "\n",
    }


if __name__ == "__main__":
    for path, text in pages().items():
        path.write_text(text, encoding="utf-8", newline="\n")
