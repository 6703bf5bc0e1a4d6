"""The base of every group of settings."""

import re
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any, ClassVar, Literal, get_args, get_origin

from pydantic import BaseModel, ConfigDict, TypeAdapter, model_validator


def opposite(given: Any) -> bool:
    """For a former setting that meant the reverse of today's."""
    return not TypeAdapter(bool).validate_python(given)


class StrictModel(BaseModel):
    """Refuses unknown keys, so that a misspelled setting is never ignored.

    `formerly` maps a setting's name in an earlier release to today's, or to that and `opposite`.
    The old name can still be written and read.
    """

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)
    formerly: ClassVar[dict[str, str | tuple[str, Callable[[Any], Any]]]] = {}

    @classmethod
    def renamed(cls) -> dict[str, tuple[str, Callable[[Any], Any]]]:
        """`formerly`, with those of the classes that this one extends."""
        return {
            old: (new, lambda same: same) if isinstance(new, str) else new
            for each in reversed(cls.__mro__)
            for old, new in vars(each).get("formerly", {}).items()
        }

    @classmethod
    def in_todays_names(cls, entry: dict[str, Any]) -> dict[str, Any]:
        entry = dict(entry)
        for old, (new, convert) in cls.renamed().items():
            if old in entry:
                if new in entry:
                    raise ValueError(f"'{old}' is the old name of '{new}'. Remove one.")
                entry[new] = convert(entry.pop(old))
        return entry

    @model_validator(mode="before")
    @classmethod
    def _any_spelling(cls, entry: Any) -> Any:
        """Old names, and choices in any case with a space, hyphen or underscore."""
        if not isinstance(entry, dict):
            return entry
        entry = cls.in_todays_names(entry)
        for name, given in entry.items():
            if isinstance(given, str) and name in cls.model_fields:
                choices = _choices(cls.model_fields[name].annotation)
                entry[name] = next((c for c in choices if _key(c) == _key(given)), given)
        return entry

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            if name in self.renamed():
                new, convert = self.renamed()[name]
                return convert(getattr(self, new))
            return super().__getattr__(name)


def _choices(annotation: Any) -> Iterator[str]:
    for argument in get_args(annotation):
        if get_origin(annotation) is Literal and isinstance(argument, str):
            yield argument
        elif get_origin(argument) is Literal:
            yield from _choices(argument)


def _key(choice: str) -> str:
    return re.sub(r"[\s_-]+", " ", choice).lower()
