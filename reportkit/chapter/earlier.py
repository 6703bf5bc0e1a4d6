"""Earlier seasons, each calculated by the chapter's notebook and kept until its inputs change."""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Protocol

from reportkit.chapter.blocks import ResultRecord
from reportkit.chapter.checking import season_problems
from reportkit.chapter.context import Context
from reportkit.chapter.hosts import Host, results_in, run_notebook
from reportkit.chapter.kind import plan_chapter
from reportkit.chapter.results import results_digest
from reportkit.problems import BuildError, InputError, Problem


class Store(Protocol):
    def get(self, name: str) -> Any: ...
    def put(self, name: str, content: Any) -> None: ...


@dataclass(frozen=True)
class SeasonRun:
    """`fault` says why there are no results; a season with no records has neither."""

    year: int
    results: list[ResultRecord] = field(default_factory=list)
    fault: str = ""
    settings: str = ""
    tables: dict[str, str] = field(default_factory=dict)  # "name" or, of all seasons, "name*"
    uses: Sequence[Sequence[Any]] = ()  # chapter, season and digest
    digest: str = ""


class _QuietHost(Host):
    quiet = True

    def results_of(self, folder: Path, chapter_id: str, season: int) -> list[ResultRecord]:
        assert self.context
        run = self.earlier.run(self.context, chapter_id, season)
        if run.fault:
            raise InputError(Problem(run.fault))
        return run.results


class EarlierSeasons:
    def __init__(self, store: Store | None = None) -> None:
        self._store = store
        self._runs: dict[tuple[str, int], SeasonRun] = {}
        self._contexts: dict[str, Context] = {}

    def run(self, asking: Context, chapter_id: str, season: int) -> SeasonRun:
        """A chapter's results in a season. A fault there never reaches the one that asks."""
        if (found := self.current(asking, chapter_id, season)) is None:
            found = self._runs[chapter_id, season] = self._calculate(asking, chapter_id, season)
            # What an agency's own notebook opens by itself is not followed here.
            if self._store and self._home(asking, chapter_id).plan.built_in:
                self._store.put(f"{chapter_id}.{season}", vars(found))
        return found

    def current(self, asking: Context, chapter_id: str, season: int) -> SeasonRun | None:
        """The run that is kept, if nothing that it depended on has changed."""
        if (chapter_id, season) in self._runs:
            return self._runs[chapter_id, season]
        kept = self._store and self._store.get(f"{chapter_id}.{season}")
        if not kept or chapter_id not in asking.archive.settings.chapter_ids:
            return None
        run = SeasonRun(**kept)
        try:
            context = self._home(asking, chapter_id).in_season(season)
        except InputError:
            return None
        if run.settings != _settings_digest(context) or run.tables != _digests(
            context, [*run.tables]
        ):
            return None
        for other, when, digest in run.uses:
            if getattr(self.current(asking, other, when), "digest", None) != digest:
                return None
        self._runs[chapter_id, season] = run
        return run

    def context_of(self, asking: Context, chapter_id: str) -> Context:
        """That chapter in the season of the one that asks."""
        return self._home(asking, chapter_id).in_season(asking.season)

    def _home(self, asking: Context, chapter_id: str) -> Context:
        if chapter_id == asking.plan.id:
            self._contexts.setdefault(chapter_id, asking)
        if chapter_id not in self._contexts:
            position = asking.archive.settings.chapter_ids.index(chapter_id)
            plan = plan_chapter(asking.folder, asking.file, position)
            self._contexts[chapter_id] = Context.of(
                asking.file, asking.archive, plan, asking.season
            )
        return self._contexts[chapter_id]

    def _calculate(self, asking: Context, chapter_id: str, season: int) -> SeasonRun:
        home, host, fault = self._home(asking, chapter_id), _QuietHost(), ""
        context, host.earlier = home, self
        try:
            host.context = context = home.in_season(season)
            if context.has_records:
                if errors := [p for p in season_problems(context) if not p.warning]:
                    raise InputError(errors)
                run_notebook(host, context.plan.notebook, chapter_id, season)
        except InputError as error:
            fault = error.problems[0].message
        except BuildError as error:
            fault = str(error)
        except Exception as error:
            fault = f"The calculation failed ({type(error).__name__}: {error})."
        host.end_cell()
        ledgers = [block for block in host.blocks if block["type"] == "ledger"]
        reads = [read for ledger in ledgers for read in ledger["reads"]]
        tables = {read["table"] + ("*" if read.get("all_seasons") else "") for read in reads}
        used = {(use["chapter"], season) for ledger in ledgers for use in ledger["uses"]}
        used |= {(use["chapter"], use["season"]) for ledger in ledgers for use in ledger["earlier"]}
        # A chapter that failed while it was being used never reached the ledger.
        used |= {
            key
            for key, run in self._runs.items()
            if fault and run.fault == fault and key[1] == season
        }
        results = [] if fault else results_in(host.blocks)
        checked = context.plan.tables if fault or not results else sum(context.plan.kind.needs, ())
        return SeasonRun(
            context.window.year + season - context.season,
            results,
            fault,
            _settings_digest(context),
            _digests(context, sorted({*tables, *checked})),
            [(*key, self._runs[key].digest) for key in sorted(used) if key in self._runs],
            results_digest(results) + fault,
        )


def _digests(context: Context, tables: list[str]) -> dict[str, str]:
    digest = context.archive.digest
    return {n: digest(n.rstrip("*"), None if n.endswith("*") else context.window) for n in tables}


def _settings_digest(context: Context) -> str:
    plan, report = context.plan, context.archive.settings
    reading = report.model_dump(mode="json", include=report.of_calculation())
    given = [plan.settings.model_dump(mode="json"), plan.extras, reading, repr(context.window)]
    return hashlib.sha256(json.dumps(given).encode() + plan.notebook.read_bytes()).hexdigest()
