"""What is wrong with a user's input, where, and what to do about it."""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches


@dataclass(frozen=True)
class Problem:
    """One fault. The message says what is wrong and what to do.

    `file` is relative to the report folder. Tables have a `row`, as a spreadsheet numbers it;
    settings and prose have a `line`. A warning is reported but does not stop the build.
    """

    message: str
    file: str = ""
    row: int | None = None
    column: str = ""
    line: int | None = None
    warning: bool = False

    def __str__(self) -> str:
        place = [
            self.file,
            f"line {self.line}" if self.line else "",
            f"row {self.row}" if self.row else "",
            f"column {self.column}" if self.column else "",
        ]
        where = ", ".join(filter(None, place))
        return f"{where}: {self.message}" if where else self.message


class InputError(Exception):
    """Bad settings, data or prose. The command prints every problem and exits with status 2."""

    def __init__(self, problems: Problem | Iterable[Problem]) -> None:
        self.problems = list(
            dict.fromkeys([problems] if isinstance(problems, Problem) else problems)
        )
        super().__init__("\n".join(map(str, self.problems)))

    def _render_traceback_(self) -> list[str]:
        # IPython shows this in place of a traceback.
        return [str(problem) for problem in self.problems]


class BuildError(Exception):
    """A failure that is not bad input. The command prints it and exits with status 1."""


def nearest(name: str, known: Iterable[str]) -> str:
    """A sentence, led by a space, that offers the closest known name or lists a few."""
    names = {str(each).casefold(): str(each) for each in known}
    if close := get_close_matches(name.casefold(), names, n=1, cutoff=0.6):
        return f" Did you mean '{names[close[0]]}'?"
    return f" Choose from: {', '.join(sorted(names.values()))}." if 0 < len(names) <= 20 else ""
