"""Settings that carry their reasons and open questions, and their text as YAML."""

import json
import os
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from reportkit.records.yaml_file import UNDECIDED

Prompt = Callable[[str], str]


@dataclass(eq=False)
class Noted:
    """A value and its comment. One that is used twice is written once, so one edit settles it."""

    value: Any
    note: str
    open: bool = False


def plain(value: Any) -> Any:
    """The settings without their comments."""
    if isinstance(value, Noted):
        return plain(value.value)
    if isinstance(value, dict):
        return {name: plain(each) for name, each in value.items()}
    if isinstance(value, list):
        return [plain(each) for each in value]
    return str(value) if isinstance(value, Path) else value


@dataclass
class Interview:
    """Puts questions at the terminal. With no `prompt`, or no answer, they stay open."""

    prompt: Prompt | None = None
    _asked: dict[str, Noted] = field(default_factory=dict)

    def ask(self, question: str, proposal: Any = None, choices: Sequence[str] = ()) -> Noted:
        """A question that the value itself answers."""
        if choices:
            question += f" Choose from: {', '.join(choices)}."
        while question not in self._asked:
            offer = "" if proposal is None else f" [{proposal}]"
            answer = self._answer(f"{question}{offer} ")
            if answer is None or (not answer and proposal is None):
                self._asked[question] = Noted(proposal, question, open=True)
            elif not (answer and choices) or answer in choices:
                self._asked[question] = Noted(answer or proposal, f"You were asked: {question}")
        return self._asked[question]

    def confirm(self, statement: str, value: Any) -> Noted:
        """A reading that stands only if the user agrees to it."""
        if statement not in self._asked:
            answer = self._answer(f"{statement}\nKeep it as it is? (y/n) ") or ""
            self._asked[statement] = Noted(value, statement, not answer.lower().startswith("y"))
        first = self._asked[statement]
        return first if first.value == value else Noted(value, "")

    def _answer(self, text: str) -> str | None:
        try:
            return self.prompt(text).strip() if self.prompt else None
        except EOFError:
            self.prompt = None
            return None


def notes_in(value: Any) -> Iterator[Noted]:
    if isinstance(value, Noted):
        yield value
        yield from notes_in(value.value)
    elif isinstance(value, dict | list):
        for each in value.values() if isinstance(value, dict) else value:
            yield from notes_in(each)


def as_yaml(settings: dict[str, Any], folder: Path) -> str:
    """Files are named from `folder`."""
    every = list(notes_in(settings))
    shared = [each for each in dict.fromkeys(every) if every.count(each) > 1]
    written: set[Noted] = set()

    def inline(value: Any) -> str:
        if isinstance(value, dict):
            return "{" + ", ".join(f"{inline(k)}: {inline(v)}" for k, v in value.items()) + "}"
        if isinstance(value, list):
            return "[" + ", ".join(map(inline, value)) + "]"
        if value is None:
            return UNDECIDED
        text = path_from(folder, value) if isinstance(value, Path) else str(value)
        bare = re.fullmatch(r"[\w./][\w./ ()-]*(?<! )", text) and text.lower() != "null"
        return text if bare else json.dumps(text, ensure_ascii=False)

    def entry(lead: str, value: Any, indent: str) -> Iterator[str]:
        comment = ""
        if isinstance(value, Noted):
            anchor = f"same{shared.index(value) + 1}" if value in shared else ""
            if value in written:
                yield f"{lead} *{anchor}"
                return
            written.add(value)
            mark = f"{UNDECIDED} " if value.open and value.value is not None else ""
            comment = f"  # {mark}{' '.join(value.note.split())}" if value.note else ""
            lead, value = f"{lead} &{anchor}" if anchor else lead, value.value
        nested = isinstance(value, dict | list) and not comment
        if not nested or not (any(notes_in(value)) or len(lead + inline(value)) > 90):
            yield (
                f"{lead} {inline(plain(value) if comment and any(notes_in(value)) else value)}"
                + (comment)
            )
        elif isinstance(value, list):
            yield lead
            for each in value:
                yield from entry(f"{indent}  -", each, indent + "  ")
        else:
            lines = list(block(value, indent + "  "))
            yield from (
                [f"{lead} {lines[0].lstrip()}", *lines[1:]]
                if lead[-1] == "-"
                else [
                    lead,
                    *lines,
                ]
            )

    def block(values: dict[str, Any], indent: str) -> Iterator[str]:
        for name, value in values.items():
            if not indent and name in ("source", "tables", "chapters"):
                yield ""
            yield from entry(f"{indent}{inline(name)}:", value, indent)

    return "\n".join(block(settings, "")) + "\n"


def path_from(folder: Path, path: Path) -> str:
    """Relative where the two are near, so that they can be moved together."""
    try:
        relative = Path(os.path.relpath(path, folder))
    except ValueError:  # another drive
        return path.as_posix()
    return (relative if relative.parts.count("..") <= 2 else path).as_posix()
