"""What reading turned up: errors, warnings, and rows that were left out or changed."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from itertools import groupby

from reportkit.problems import InputError, Problem

SHOWN = 8


@dataclass(frozen=True)
class Exclusion:
    """Rows of a file that were left out, or changed, as it was read. `reason` is a sentence.

    `removed` has the rows themselves, if they were left out and their fish with them.
    """

    table: str
    file: str
    rows: tuple[int, ...]
    reason: str
    removed: object = field(default=None, compare=False, repr=False)

    @property
    def spans(self) -> str:
        """The first few rows, such as '2–5, 9 and 120 more'."""
        runs = [
            [row for _, row in run]
            for _, run in groupby(enumerate(self.rows), lambda pair: pair[1] - pair[0])
        ]
        shown = ", ".join(f"{r[0]}–{r[-1]}" if len(r) > 1 else str(r[0]) for r in runs[:SHOWN])
        more = sum(map(len, runs[SHOWN:]))
        return f"{shown} and {more:,} more" if more else shown


@dataclass
class Findings:
    """Gathered while one table is read."""

    table: str
    problems: list[Problem] = field(default_factory=list)
    exclusions: list[Exclusion] = field(default_factory=list)
    # The file's own header for each of the table's columns, by file and column.
    headers: dict[tuple[str, str], str] = field(default_factory=dict)

    def exclude(self, file: str, rows: Iterable[int], reason: str, removed: object = None) -> None:
        if numbers := tuple(sorted(set(map(int, rows)))):
            self.exclusions.append(Exclusion(self.table, file, numbers, reason, removed))

    def add(self, problems: Iterable[Problem], total: int | None = None) -> None:
        """The first few of one kind, and a count of the rest. `total` counts any not given.

        A warning that is the same for every row is said once.
        """
        listed = [
            replace(p, column=self.headers.get((p.file, p.column), p.column)) for p in problems
        ]
        total = total or len(listed)
        kinds = {replace(problem, row=None) for problem in listed}
        if total > 1 and len(kinds) == 1 and listed[0].warning:
            others = "1 more row" if total == 2 else f"{total - 1:,} more rows"
            message = f"Here and on {others}: {listed[0].message}"
            self.problems.append(replace(listed[0], message=message))
            return
        self.problems += listed[:SHOWN]
        if (more := total - SHOWN) > 0:
            last = listed[SHOWN - 1]
            message = f"{more:,} more {'row is' if more == 1 else 'rows are'} like row {last.row}."
            self.problems.append(Problem(message, last.file, None, last.column, None, last.warning))

    def stop_on_errors(self) -> None:
        if errors := [problem for problem in self.problems if not problem.warning]:
            raise InputError(errors)
