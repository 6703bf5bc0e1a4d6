"""Sentences: markdown written by a notebook's author, with data set into it as plain text."""

import datetime as dt
import inspect
import math
import re
import string
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Any

from reportkit.chapter import printing
from reportkit.chapter.blocks import Text, Value
from reportkit.chapter.wording import separators
from reportkit.estimators.estimate import Estimate

PLACEHOLDER = re.compile(r"⟦(\d+)⟧")
_MATH_OR_CODE = r"(?<!\\)\$\$.+?\$\$|(?<!\\)\$(?=\S)[^$]*?(?<=\S)\$(?!\d)|`[^`]+`"
_FIELD = re.compile(
    rf"(?s:{_MATH_OR_CODE})|\{{\{{|\}}\}}|\{{(?P<name>[^\W\d][\w.\[\]]*)(?::(?P<spec>[^{{}}]*))?\}}"
)
_REFERENCE = re.compile(
    rf"(?s:{_MATH_OR_CODE})|(?<![\w\\])@(?P<kind>tbl|fig|eq|sec):(?P<name>\w+(?:[-.]\w+)*)"
)
# Numbers that name something take no thousands separator.
_LABELLING = re.compile(r"year|season|brood|^(first|last|start|end)$")


@dataclass(frozen=True)
class Reference:
    """Prints as the number of a table, figure or equation."""

    label: str


@dataclass(frozen=True)
class Phrase:
    """Part of a sentence, which can be set into another."""

    template: str
    values: Mapping[str, Any]

    def __bool__(self) -> bool:
        return bool(self.template)


def phrase(template: str, /, **values: Any) -> Phrase:
    """Part of a sentence with its own values, to be set into another."""
    return Phrase(template, values)


def is_missing(item: Any) -> bool:
    if isinstance(item, Real):
        return not math.isfinite(item)
    return item is None or type(item).__name__ in ("NaTType", "NAType")


def value_of(item: Any, spec: str = "", name: str = "", *, in_table: bool = False) -> Value:
    """One thing as text. `name` is that of its field or column."""
    if is_missing(item):
        return {"text": printing.BLANK if in_table else "not available"}
    if isinstance(item, Reference):
        return {"text": item.label, "ref": item.label}
    if isinstance(item, Phrase):
        return {"text": plain(compose(item.template, item.values))}
    if isinstance(item, Estimate):
        return _estimate_value(item, spec, in_table)
    if type(item).__name__ == "datetime64":
        item = item.astype("datetime64[s]").item()
    if isinstance(item, dt.date):
        text = printing.date(item, spec, short=in_table)
        return {"text": text} if spec == "time" else {"text": text, "date": f"{item:%Y-%m-%d}"}
    if type(item).__name__ == "bool":
        return {"text": "yes" if item else "no"}
    if isinstance(item, Real):
        figure = float(item)
        aspect, spec = printing.split_spec(spec)
        if aspect not in ("value", "full"):
            return value_of(None, in_table=in_table)
        if not spec and _LABELLING.search(name) and figure.is_integer() and figure < 2200:
            spec = "d"
        return {"text": printing.number(figure, spec), "number": figure}
    return {"text": str(item)}


def _estimate_value(estimate: Estimate, spec: str, in_table: bool) -> Value:
    aspect, spec = printing.split_spec(spec)
    text = printing.aspect_of(estimate, aspect, spec, rounded=not in_table)
    value: Value = {"text": text} if text else value_of(None, in_table=in_table)
    if result_id := getattr(estimate, "id", ""):
        value["result"] = result_id
    if estimate.cautions and aspect in ("value", "full"):
        value["flagged"] = True
    own = printing.estimate_format(estimate)
    if aspect == "ci" and text and not own.startswith("day@"):
        value["limits"] = [limit for limit in (estimate.low, estimate.high) if limit is not None]
    if text and (figure := getattr(estimate, aspect, None)) is not None:
        if own.startswith("day@") and aspect in ("value", "low", "high"):
            value["date"] = printing.day_of_year(figure, own).isoformat()
        else:
            value["number"] = figure
    return value


def compose(template: str, values: Mapping[str, Any], chapter_id: str = "") -> Text:
    """Fill `{name}` and `{name:format}`. Braces inside `$…$` are TeX, and are left alone."""
    filled: list[Value] = []
    markdown = _fill(inspect.cleandoc(template), values, filled)
    return with_references(markdown, chapter_id, filled)


def _fill(template: str, values: Mapping[str, Any], filled: list[Value]) -> str:
    def place(item: Any, spec: str, name: str) -> str:
        if isinstance(item, Phrase):
            return _fill(item.template, item.values, filled)
        if isinstance(item, Iterable) and not isinstance(item, str):
            items = list(item)
            pairs = zip(separators(len(items)), items, strict=True)
            return "".join(before + place(each, spec, name) for before, each in pairs)
        value = value_of(item, spec, name)
        if not value["text"]:
            return ""
        filled.append(value)
        return f"⟦{len(filled) - 1}⟧"

    def replace(found: re.Match[str]) -> str:
        name = found["name"]
        if name is None:
            return found[0][0] if found[0] in ("{{", "}}") else found[0]
        if re.split(r"[.\[]", name)[0] not in values:
            raise KeyError(f"the sentence has {{{name}}}, but no value of that name was given")
        item, _ = string.Formatter().get_field(name, (), values)
        return place(item, found["spec"] or "", name)

    return _FIELD.sub(replace, template)


def with_references(markdown: str, chapter_id: str = "", values: Iterable[Value] = ()) -> Text:
    """Turn `@tbl:name` into a value. A name without a dot belongs to `chapter_id`."""
    filled = list(values)

    def replace(found: re.Match[str]) -> str:
        kind, name = found["kind"], found["name"]
        if kind is None:
            return found[0]
        local = chapter_id and kind != "sec" and "." not in name
        label = f"{kind}:{chapter_id}.{name}" if local else f"{kind}:{name}"
        filled.append({"text": f"@{kind}:{name}", "ref": label})
        return f"⟦{len(filled) - 1}⟧"

    return {"markdown": _REFERENCE.sub(replace, markdown), "values": filled}


def plain(text: Text) -> str:
    """The markdown with its values in place, unescaped: for alt text, not for a document."""
    return PLACEHOLDER.sub(lambda found: text["values"][int(found[1])]["text"], text["markdown"])


def literal(text: str) -> Text:
    """Plain text where a Text is wanted."""
    return {"markdown": "⟦0⟧", "values": [{"text": text}]}
