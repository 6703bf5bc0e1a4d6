"""A report kept in memory between saves, so that each one costs only what it changed."""

import threading
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from pathlib import Path

from reportkit.build.following import check_editions
from reportkit.build.kernels import KernelPool
from reportkit.build.output import Output
from reportkit.build.rebuilding import contents_of, notes_of, with_sources
from reportkit.build.scheduling import Schedule
from reportkit.chapter.checking import check_report
from reportkit.problems import InputError
from reportkit.render.assembly import assemble
from reportkit.render.contents import Contents
from reportkit.render.fragments import Fragments
from reportkit.render.html import report_page
from reportkit.render.review import review_page


class Draft:
    """It writes no document and no export: the pages are all that a preview shows."""

    def __init__(self, folder: Path, output: Output, pool: KernelPool) -> None:
        self._folder, self._output, self._pool = folder, output, pool
        self._fragments = Fragments(output.fragments)
        self._busy = threading.Lock()
        self._schedule: Schedule | None = None
        self._contents: Contents | None = None
        self._notes: list[str] = []
        self.files: list[Path] = []  # that the data were read from, wherever they are

    def update(
        self, *, prose_only: bool
    ) -> tuple[dict[str, Callable[[], str]], Contents, list[str]]:
        """The pages, their contents and the warnings. Raises InputError or BuildError."""
        with self._busy:
            if not (prose_only and self._contents):
                self._calculate()
            contents, schedule = self._contents, self._schedule
            assert contents and schedule
            document, problems = assemble(contents, self._fragments)
            if not all(problem.warning for problem in problems):
                raise InputError(problems)
            page = report_page(document)

        @cache
        def review() -> str:
            with self._busy:
                return review_page(replace(document, contents=with_sources(contents, schedule)))

        noted = [n.removeprefix("Warning: ") for n in self._notes if n.startswith("Warning: ")]
        pages: dict[str, Callable[[], str]] = {"report.html": lambda: page, "review.html": review}
        return pages, contents, list(dict.fromkeys([*noted, *map(str, problems)]))

    def _calculate(self) -> None:
        self._contents = None
        report = check_report(self._folder, check_editions)
        self._output.begin()
        kept = self._schedule.done if self._schedule else {}
        schedule = Schedule(report, self._output, self._pool, lambda _: None, kept)
        schedule.run([], force=False, meanwhile=lambda: None)
        self._schedule, self._notes = schedule, notes_of(report, schedule)
        self._contents = contents_of(report, schedule, self._notes)
        opened = [self._folder / name for run in schedule.done.values() for name in run.files]
        self.files = [*report.records.files(), *opened]
