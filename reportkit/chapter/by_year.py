"""A chapter's settings for one year, where they differ by year or are dates."""

import re
from typing import Any, get_origin

from pydantic import BaseModel

_ISO_DAY = re.compile(r"(\d{4})-(\d\d)-(\d\d)")
_YEARS = re.compile(r"(\d{4})(?:\s*[-–]\s*(\d{4}))?|default")


def entry_for(
    entry: dict[str, Any], model: type[BaseModel], season: int, written_for: int
) -> dict[str, Any]:
    """A setting given by year takes that year's value. Any other date moves with the season."""
    return {
        name: _of_year(given, season)
        if _is_by_year(given, model, name)
        else shifted(given, season - written_for)
        for name, given in entry.items()
    }


def _is_by_year(given: Any, model: type[BaseModel], name: str) -> bool:
    if not (isinstance(given, dict) and given and all(_YEARS.fullmatch(str(k)) for k in given)):
        return False
    field = model.model_fields.get(name)
    if "default" in given or (field and all(isinstance(each, dict) for each in given.values())):
        return True
    return bool(
        field
        and get_origin(field.annotation) is not dict
        and "dict[int" not in str(field.annotation)
    )


def _of_year(given: dict[str, Any], season: int) -> Any:
    """One year comes before a span of years, and that before the default."""
    spans = [
        (int(found[2] or found[1]) - int(found[1]), key)
        for key in given
        if (found := _YEARS.fullmatch(str(key)))
        and found[1]
        and int(found[1]) <= season <= int(found[2] or found[1])
    ]
    return given[min(spans)[1]] if spans else given.get("default")


def shifted(given: Any, years: int) -> Any:
    if years and isinstance(given, dict):
        return {name: shifted(each, years) for name, each in given.items()}
    if years and isinstance(given, list):
        return [shifted(each, years) for each in given]
    if years and isinstance(given, str) and (day := _ISO_DAY.fullmatch(given)):
        return f"{int(day[1]) + years}-{day[2]}-{'28' if given.endswith('02-29') else day[3]}"
    return given
