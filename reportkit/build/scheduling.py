"""Which chapters run and which are reused, in an order found by watching what they use."""

import queue
import shutil
import threading
import time
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from reportkit.build.executed import CurrentRows, Executed, chapter_key, named_by
from reportkit.build.kernel_side import Order
from reportkit.build.kernels import KernelPool
from reportkit.build.output import Output
from reportkit.build.season_store import SeasonStore
from reportkit.build.storage import save_checked
from reportkit.chapter.checking import Report
from reportkit.chapter.earlier import EarlierSeasons
from reportkit.chapter.hosts import circle_problem
from reportkit.problems import BuildError, InputError, Problem
from reportkit.records.store import Records


class Schedule:
    """`done` ends with every chapter that is up to date, and `ran` with those that had to run."""

    def __init__(
        self,
        report: Report,
        output: Output,
        pool: KernelPool,
        say: Callable[[str], None],
        kept: Mapping[str, Executed] | None = None,
    ) -> None:
        self.report, self.output, self.pool, self.say = report, output, pool, say
        self.rows = {name: CurrentRows(context) for name, context in report.contexts.items()}
        self._seasons = SeasonStore.under(output.work)
        self._past = EarlierSeasons(self._seasons)
        self.done: dict[str, Executed] = {}
        self.ran: set[str] = set()
        self._plans = {plan.id: plan for plan in report.chapters}
        self._keys = {plan.id: chapter_key(report, plan) for plan in report.chapters}
        self._cache = output.chapters
        self._results = output.stage / ".results"
        self._table_caches: dict[Records, Path] = {}
        self._archive: Path | None = None
        self._helpers: list[tuple[threading.Thread, Any]] = []
        self._earlier = {
            name: (kept or {}).get(name) or Executed.load(self._cache / name)
            for name in self._plans
        }
        self._stale: dict[str, str] = {}  # why each has to run
        self._needs: dict[str, set[str]] = {name: set() for name in self._plans}
        self._waiting: list[str] = []
        self._running: set[str] = set()
        self._failures: dict[str, BaseException] = {}
        self._finished: queue.Queue[tuple[Any, Any, float]] = queue.Queue()

    def run(self, only: list[str], *, force: bool, meanwhile: Callable[[], None]) -> None:
        """`meanwhile` is called once the first chapters are under way."""
        if force:
            shutil.rmtree(self._seasons.folder, ignore_errors=True)
            self._stale = dict.fromkeys(only or self._plans, "forced")
        self._waiting = list(dict.fromkeys(only or self._plans))
        self._advance()
        meanwhile()
        while self._running:
            try:
                # Waking now and then lets Ctrl-C through on Windows.
                self._collect(*self._finished.get(timeout=0.5))
            except queue.Empty:
                continue
            self._advance()
        for thread, helper in self._helpers:
            thread.join()
            self.pool.give_back(helper.kernel, reusable=not helper.stopped)
        for folder in self._table_caches.values():
            shutil.rmtree(folder, ignore_errors=True)
        self._raise_failures()
        self._reuse_the_rest()
        for path in self._cache.glob("*"):
            if path.name not in self._plans and path.is_file():
                path.unlink()
        self.done = {name: self.done[name] for name in self._plans if name in self.done}

    def _why_stale(self, name: str) -> str:
        earlier, key = self._earlier[name], self._keys[name]
        if earlier is None:
            return "no current run to reuse"
        changed = next((part for part in key if earlier.key.get(part) != key[part]), "")
        changed = changed or earlier.changed_input(self.rows[name], self.report.folder)
        changed = changed or earlier.changed_season(self.report.contexts[name], self._past)
        changed = changed or earlier.changed_use(self.done)
        return changed and f"{changed} changed"

    def _likely_needs(self, name: str) -> set[str]:
        """Those it used last time or, failing that, any that its settings name."""
        earlier, plan = self._earlier[name], self._plans[name]
        used = {use["chapter"] for use in earlier.uses} if earlier else set(named_by(plan))
        return (used & self._plans.keys()) - {name} | self._needs[name]

    def _advance(self) -> None:
        while self._step(self._likely_needs):
            pass
        # What is left may be waiting only on a wrong guess.
        while not self._running and self._step(self._needs.__getitem__):
            pass

    def _step(self, needs_of: Callable[[str], set[str]]) -> bool:
        """Reuse or start one chapter, or queue one that another needs; False if none can be."""
        wanted = set().union(*map(needs_of, self._waiting))
        known = {*self._waiting, *self._running, *self.done, *self._failures}
        if missing := sorted(wanted - known):
            self._waiting += missing
            return True
        for name in sorted(self._waiting, key=lambda each: each not in wanted):
            if needs_of(name) <= self.done.keys():
                if name not in self._stale and self._try_reuse(name):
                    self._waiting.remove(name)
                    return True
                if len(self._running) < self.pool.size:
                    self._start(name)
                    return True
        return False

    def _try_reuse(self, name: str) -> bool:
        """Each is examined only at its turn, so a stale one runs while the others are examined."""
        if why := self._why_stale(name):
            self._stale[name] = why
            return False
        earlier = self._earlier[name]
        assert earlier is not None
        self._finish(name, earlier, "reused")
        return True

    def _reuse_the_rest(self) -> None:
        """Chapters that `--only` did not ask for stay in the report if they are current."""
        while ready := [
            name
            for name in self._plans
            if name not in (*self.done, *self._stale)
            and self._likely_needs(name) <= self.done.keys()
        ]:
            self._try_reuse(ready[0])

    def _start(self, name: str) -> None:
        from reportkit.build.running import Job, run_chapter

        context = self.report.contexts[name]
        if context.records not in self._table_caches:
            self._table_caches[context.records] = self.pool.new_folder()
        table_cache = self._table_caches[context.records]
        self.rows[name].selector.write_cache(table_cache, context.plan.tables)
        if context.earlier_seasons and not self._archive:
            self._archive = table_cache / ".archive"
            context.archive.save(self._archive)
        order = Order(
            self.report.folder,
            name,
            context.season,
            context.window,
            self.pool.new_folder(),
            self._results,
            table_cache,
            self._archive,
            self._seasons,
        )
        failed = self.output.failed / f"{name}.ipynb"
        job = Job(context, order, self.pool.take(), failed, self.report.settings.timeout)

        def work() -> None:
            began = time.perf_counter()
            try:
                outcome: object = run_chapter(job)
            except BaseException as error:
                outcome = error
            self._finished.put((job, outcome, time.perf_counter() - began))

        self._waiting.remove(name)
        self._running.add(name)
        threading.Thread(target=work, daemon=True).start()
        self._share_seasons(job)

    def _share_seasons(self, job: Any) -> None:
        """A kernel that has no chapter to run works through the earlier seasons from the last."""
        from reportkit.build.running import run_seasons

        context = job.context
        if self._waiting or len(self._running) >= self.pool.size or not context.plan.built_in:
            return
        seasons = context.earlier_seasons if job.plan.kind.needs and len(context.when) else ()
        if sum(self._past.current(context, job.plan.id, each) is None for each in seasons) > 3:
            helper = replace(job, kernel=self.pool.take())
            thread = threading.Thread(target=run_seasons, args=(helper,), daemon=True)
            self._helpers.append((thread, helper))
            thread.start()

    def _collect(self, job: Any, outcome: Any, seconds: float) -> None:
        from reportkit.build.running import NeedsChapter

        name = job.plan.id
        self._running.remove(name)
        # An agency's notebook may have changed anything at all, so its kernel serves no other.
        sound = isinstance(outcome, dict | NeedsChapter | InputError)
        self.pool.give_back(job.kernel, reusable=job.plan.built_in and sound)
        if isinstance(outcome, NeedsChapter):
            if outcome.args[0] not in self._plans:
                message = (
                    f"Chapter '{name}' uses '{outcome.args[0]}', which has no rows this season."
                )
                self._failures[name] = InputError(Problem(message, "report.yaml"))
                return
            self._needs[name].add(outcome.args[0])
            self._waiting.append(name)
            return
        try:
            if isinstance(outcome, BaseException):
                raise outcome
            executed = Executed.of(self._keys[name], outcome, self.report.folder)
            executed.check_names(name)
            changed = executed.changed_input(self.rows[name], self.report.folder)
            if changed or chapter_key(self.report, job.plan) != self._keys[name]:
                raise BuildError(f"{changed or name} was edited during the build. Build again.")
        except (InputError, BuildError) as error:
            self._failures[name] = error
            self.say(f"  {name}: failed")
            return
        executed.save(self._cache / name)
        self.ran.add(name)
        self._finish(name, executed, f"ran in {seconds:.1f} s ({self._stale[name]})")

    def _finish(self, name: str, executed: Executed, how: str) -> None:
        hidden = {"explanation": None, "rows": None}
        save_checked(self._results / name, [{**result, **hidden} for result in executed.results])
        self.done[name] = executed
        self.say(f"  [{len(self.done)}/{len(self._plans)}] {name}: {how}")

    def _raise_failures(self) -> None:
        errors = [self._failures[name] for name in self._plans if name in self._failures]
        if any(isinstance(error, BuildError) for error in errors):
            raise BuildError("\n".join(map(str, errors)))
        if errors:
            raise InputError(p for e in errors if isinstance(e, InputError) for p in e.problems)
        if self._waiting:
            raise InputError(circle_problem(sorted(self._waiting)))
