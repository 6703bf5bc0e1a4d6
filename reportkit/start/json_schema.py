"""The JSON Schema of report.yaml, from which editors offer completion."""

from functools import cache
from typing import Any

from pydantic.json_schema import models_json_schema

from reportkit.chapter.kind import built_in_kind, built_in_notebooks
from reportkit.records.settings import ChapterSettings, ReportSettings

SCHEMA_FILE = "report.schema.json"


@cache
def report_schema() -> dict[str, Any]:
    kinds = {name: built_in_kind(name) for name in built_in_notebooks()}
    models: list[Any] = [ReportSettings, ChapterSettings, *(k.settings for k in kinds.values())]
    refs, schema = models_json_schema([(model, "validation") for model in dict.fromkeys(models)])
    definitions = _as_yaml_is_written(schema["$defs"])
    for model in dict.fromkeys(models):
        own = definitions[refs[model, "validation"]["$ref"].rpartition("/")[2]]["properties"]
        if issubclass(model, ChapterSettings):
            own |= {name: _or_by_year(each) for name, each in own.items() if name != "notebook"}
        for old, (new, _) in model.renamed().items():
            own[old] = {"deprecated": True, "description": f"Now called {new}."}
    start = definitions["ReportSettings"]["properties"]["season_start"]
    start["anyOf"].append({"type": "string", "pattern": r"^\d\d?-\d\d?$"})
    report, common = definitions.pop("ReportSettings"), definitions["ChapterSettings"]
    # An agency's own notebook may have any name and any settings.
    notebook = {**common["properties"]["notebook"], "examples": list(kinds)}
    report["properties"]["chapters"]["items"] = {
        "type": "object",
        "required": ["notebook"],
        "properties": {**common["properties"], "notebook": notebook},
        "allOf": [
            {
                "if": {"properties": {"notebook": {"const": name}}, "required": ["notebook"]},
                "then": {**refs[kind.settings, "validation"], "description": kind.help},
            }
            for name, kind in kinds.items()
        ],
    }
    dialect = "https://json-schema.org/draft/2020-12/schema"
    return {"$schema": dialect, **report, "title": "report.yaml", "$defs": definitions}


def _or_by_year(setting: dict[str, Any]) -> dict[str, Any]:
    about: dict[str, Any] = {
        name: setting[name] for name in ("description", "default") if name in setting
    }
    years = {"pattern": r"^(\d{4}(\s*[-–]\s*\d{4})?|default)$"}
    return {**about, "anyOf": [setting, {"type": "object", "propertyNames": years}]}


def _as_yaml_is_written(node: Any) -> Any:
    """An editor sees site 8.3 as a number and `yes` as text; reportkit takes either."""
    if isinstance(node, list):
        return [_as_yaml_is_written(each) for each in node]
    if not isinstance(node, dict):
        return node
    node = {name: _as_yaml_is_written(value) for name, value in node.items()}
    if node.get("type") == "string" and not node.keys() & {"enum", "const"}:
        node["type"] = ["string", "number"]
    elif node.get("type") == "boolean":
        del node["type"]
        node["enum"] = [True, False, "yes", "no"]
    return node
