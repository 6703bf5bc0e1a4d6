"""A YAML file whose values stay text until a model types them, and whose faults have a line."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from pathlib import Path
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError
from ruamel.yaml import YAML, MappingNode, SequenceNode, YAMLError

from reportkit.problems import InputError, Problem, nearest

Model = TypeVar("Model", bound=BaseModel)
Where = tuple[str | int, ...]

# Marks a line whose question `reportkit new` left open.
UNDECIDED = "???"
_OPEN = re.compile(r"[^#]*?[:-] (?:&\w+ )?\?\?\?(?:\s+#(.*)|\s*)|\s*[^#\s].*?# \?\?\? (.*)")

_ADVICE = {
    "int_parsing": "must be a whole number",
    "float_parsing": "must be a number",
    "bool_parsing": "must be yes or no",
    "string_type": "must be text; put it in quotes if it holds a colon or brackets",
    "list_type": "must be a list, such as [a, b]",
    "tuple_type": "must be a list, such as [a, b]",
    "dict_type": "must be lines of 'name: value'",
    "model_type": "must be lines of 'name: value'",
    "date_from_datetime_parsing": "must be a date, written as year-month-day",
}


def read_text(path: Path) -> str:
    """Settings or prose, however the editor saved them."""
    content = path.read_bytes()
    try:
        text = content.decode("utf-8-sig")
    except UnicodeDecodeError as error:
        wide = content[:2] in (b"\xff\xfe", b"\xfe\xff") or b"\0" in content
        if not wide and not content.decode("utf-8", errors="ignore").isascii():
            message = (
                "This file is UTF-8, but a character on this line is not. Type the line's quotes, "
                "dashes and accented letters again, and save the file as UTF-8."
            )
            name = f"text/{path.name}" if path.parent.name == "text" else path.name
            line = error.object.count(b"\n", 0, error.start) + 1
            raise InputError(Problem(message, name, line=line)) from error
        text = content.decode("utf-16" if wide else "cp1252", errors="replace")
    return re.sub(r"\r\n?", "\n", text)


@lru_cache(maxsize=4)
def _composed(text: str) -> Any:
    """Every chapter reads the settings several times."""
    return YAML(typ="safe", pure=True).compose(text)


def open_questions(path: Path) -> list[Problem]:
    """A marked line has no value yet, or a proposed one that no one has agreed to."""
    problems = []
    for line, text in enumerate(read_text(path).splitlines(), start=1):
        if UNDECIDED in text and (found := _OPEN.fullmatch(text)):
            advice = (
                f"Correct the line if it is wrong, and then delete the {UNDECIDED}."
                if found[2]
                else f"Put the answer in place of {UNDECIDED}."
            )
            message = f"Not settled: {(found[1] or found[2] or '').strip()} {advice}"
            problems.append(Problem(" ".join(message.split()), path.name, line=line))
    return problems


class YamlFile:
    """`content` holds only dicts, lists and strings, so site `03` and stream `NO` survive."""

    def __init__(self, path: Path) -> None:
        self.name = path.name
        self._lines: dict[Where, int] = {}
        try:
            root = _composed(read_text(path))
            self.content: Any = self._plain(root, ()) if root else {}
        except YAMLError as error:
            mark = getattr(error, "problem_mark", None)
            message = (
                f"This is not valid YAML: {getattr(error, 'problem', error)}. Indent with spaces, "
                "and put single quotes around text that holds a colon, # or backslash."
            )
            raise InputError(Problem(message, self.name, line=mark and mark.line + 1)) from None
        except RecursionError:
            raise InputError(Problem("An alias refers to itself.", self.name)) from None

    def _plain(self, node: Any, where: Where) -> Any:
        self._lines.setdefault(where, node.start_mark.line + 1)
        if isinstance(node, SequenceNode):
            return [self._plain(item, (*where, i)) for i, item in enumerate(node.value)]
        if not isinstance(node, MappingNode):
            return None if node.tag.endswith(":null") else node.value
        merged: dict[str, Any] = {}
        own: dict[str, Any] = {}
        for key, value in node.value:
            name, line = str(key.value), key.start_mark.line + 1
            if name in own:
                message = f"'{name}' is set twice. Remove one."
                raise InputError(Problem(message, self.name, line=line))
            if name == "<<" and isinstance(value, MappingNode):
                merged = self._plain(value, where)
            else:
                self._lines[(*where, name)] = line
                own[name] = self._plain(value, (*where, name))
        return merged | own

    def problem(self, where: Sequence[str | int], message: str) -> Problem:
        """A problem on the line of a setting or, if it is not there, of what should hold it."""
        found: Where = ()
        for step in where:
            if (*found, step) in self._lines:
                found = (*found, step)
        return Problem(message, self.name, line=self._lines.get(found))

    def validate(
        self, model: type[Model], content: Any, where: Where = (), also: Sequence[str] = ()
    ) -> Model:
        """`also` names settings that are taken elsewhere, to offer for a misspelt one."""
        if isinstance(content, dict):
            # A setting left empty takes its default.
            content = {name: value for name, value in content.items() if value is not None}
        try:
            return model.model_validate(content)
        except ValidationError as error:
            raise InputError(
                self.problem((*where, *fault["loc"]), _explained(model, fault, also))
                for fault in error.errors()
            ) from None


def _explained(model: type[BaseModel], fault: Any, also: Sequence[str]) -> str:
    names = [step for step in fault["loc"] if isinstance(step, str) and "[" not in step]
    name, given = names[-1] if names else "this entry", fault["input"]
    if fault["type"] == "extra_forbidden":
        known = [*_settings_under(model, names[:-1]), *also]
        return f"There is no setting '{name}'.{nearest(name, known)}"
    if fault["type"] == "missing":
        return f"The setting '{name}' is missing. Add it."
    if fault["type"] == "value_error":
        return str(fault["ctx"]["error"])
    advice = _ADVICE.get(fault["type"]) or fault["msg"].replace("Input should", "must")
    return f"'{name}' {advice}" + (f", not '{given}'." if isinstance(given, str) else ".")


def _settings_under(model: type[BaseModel], path: Sequence[str]) -> list[str]:
    for step in path:
        if step in model.model_fields:
            model = next(_models_in(model.model_fields[step].annotation), model)
    return [each.alias or name for name, each in model.model_fields.items()]


def _models_in(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from _models_in(argument)
