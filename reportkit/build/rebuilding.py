"""A build with work to do: check, run what is stale, render, and put the files in place."""

import math
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from reportkit.build import fingerprints as prints
from reportkit.build.corrections import corrections_page
from reportkit.build.data_notes import data_notes
from reportkit.build.exports import write_exports
from reportkit.build.following import check_editions
from reportkit.build.kernels import KernelPool
from reportkit.build.output import DOCUMENTS
from reportkit.build.request import Request
from reportkit.build.scheduling import Schedule
from reportkit.build.sources import Sources
from reportkit.build.state import LastBuild, Snapshot
from reportkit.build.storage import save_checked
from reportkit.chapter.checking import Report, check_report
from reportkit.chapter.wording import join
from reportkit.problems import InputError, Problem, nearest
from reportkit.render import documents
from reportkit.render.contents import Contents, ExecutedChapter


def check(folder: Path, season: int | None = None, cache: Path | None = None) -> Report:
    check_prose = partial(documents.check_prose, cache=cache)
    return check_report(folder, check_prose, check_editions, season=season)


def rebuild(
    request: Request,
    formats: list[str],
    last: LastBuild | None,
    before: Snapshot,
    pool: KernelPool,
    say: Callable[[str], None],
    rehearsal: Future[None],
) -> str:
    began, output = time.time(), request.output
    report = check(request.folder, request.season, output.fragments)
    for name in request.only:
        if name not in (known := list(report.contexts)):
            raise InputError(
                Problem(f"--only: there is no chapter '{name}'.{nearest(name, known)}")
            )
    stage = output.begin()
    # From here on the cache may run ahead of the output, should this build fail.
    LastBuild.forget(output)
    schedule = Schedule(report, output, pool, say)
    warming = threading.Thread(target=documents.warm_up, args=(formats,), daemon=True)
    schedule.run(request.only, force=request.force, meanwhile=warming.start)
    warming.join()

    notes = notes_of(report, schedule)
    contents = with_sources(contents_of(report, schedule, notes), schedule)
    names: dict[str, str] = {}
    rehearsal.result()
    warnings = documents.write_documents(contents, formats, stage, output.fragments, names)
    notes += [f"Warning: {problem}" for problem in warnings]
    write_exports(report, schedule.done, stage, names)

    read = [
        *report.records.files(),
        *(plan.notebook for plan in report.chapters if not plan.built_in),
    ]
    read += [report.folder / name for run in schedule.done.values() for name in run.files]
    if report.settings.bibliography:
        read.append(report.folder / report.settings.bibliography.replace("\\", "/"))
    outside = _outside(report.folder, read, report.records.patterns(), before)
    after = Snapshot.take(report.folder, outside, request.season)
    manifest = _manifest(report, schedule, contents, _as_found(report.folder, before, after, began))
    # Documents that were not asked for this time may stay if nothing at all has changed.
    same = last and last.snapshot == after and last.manifest["omitted"] == contents.omitted
    keep = [
        name
        for files in DOCUMENTS.values()
        for name in files
        if last and same and output.intact({name: last.manifest["outputs"].get(name, "")})
    ]
    done = output.commit(manifest, [name for name in keep if name in output.manifest()["outputs"]])
    kept: dict[str, Any] = {"results": contents.results, "sources": contents.sources}
    kept |= {"input_rows": contents.input_rows, "extracts": contents.extracts}
    save_checked(output.results, {**kept, "simulated": report.settings.simulated})
    if after.files == before.files and not any(
        _touched(report.folder / n, began) for n in after.outside
    ):
        LastBuild(after, manifest, notes).save(output)
    written = [name for each in formats for name in DOCUMENTS[each]]
    say("\n".join([*notes, *done, f"Wrote {join([*written, 'results.csv'])} in {output.folder}"]))
    return report.settings.title


def notes_of(report: Report, schedule: Schedule) -> list[str]:
    notes = [f"Warning: {problem}" for problem in report.warnings]
    notes += [f"Note: {name}: {note}" for name, run in schedule.done.items() for note in run.notes]
    for name, run in schedule.done.items():
        plan = report.contexts[name].plan
        if plan.old and plan.kind.needs:
            notes.append(
                f"Warning: {name}: {plan.notebook.name} was copied from release 0.2.0, and lacks "
                "the corrections made to that notebook since. See Upgrading in the manual."
            )
        elif unused := run.unused_settings(plan):
            notes.append(f"Warning: {name}: no step that applied this season used {join(unused)}.")
    if report.settings is not report.archive.settings and any(report.folder.glob("text/*.md")):
        year = report.archive.settings.season
        notes.append(
            f"Warning: the prose in text/ was written for {year}. Read it for this season."
        )
    return notes


def contents_of(report: Report, schedule: Schedule, notes: list[str]) -> Contents:
    settings = report.settings
    titles = {name: each.plan.settings.title for name, each in report.contexts.items()}
    for name, entry in zip(settings.chapter_ids, settings.chapters, strict=True):
        titles[name] = (
            entry["title"] if isinstance(entry.get("title"), str) else titles.get(name, "")
        )
    chapters = [
        ExecutedChapter(plan.id, titles.get(plan.id) or run.title or plan.id, run.notebook)
        for plan in report.chapters
        if (run := schedule.done.get(plan.id))
    ]
    omitted = [name for name in settings.chapter_ids if name not in schedule.done]
    if omitted:
        notes.append(f"Note: this report is partial. Left out as not current: {join(omitted)}.")
    runs = schedule.done.values()
    results = {result["id"]: result for run in runs for result in run.results}
    return Contents(
        report.folder,
        report.settings,
        chapters,
        results,
        corrections=corrections_page(report, schedule.done, notes),
        data_notes=data_notes(report, schedule.done),
        omitted=omitted,
    )


def with_sources(contents: Contents, schedule: Schedule) -> Contents:
    sources = Sources()
    for chapter, run in schedule.done.items():
        sources.add(run, schedule.rows[chapter])
    return replace(
        contents, sources=sources.lines, input_rows=sources.input_rows, extracts=sources.extracts
    )


def _outside(folder: Path, read: list[Path], patterns: list[Path], snapshot: Snapshot) -> list[str]:
    """Inputs that a walk of the report's folder misses, and the places where more may appear."""
    missed = [path for path in read if prints.shown(path, folder) not in snapshot.files]
    beside = [path.parent for path in missed if not path.resolve().is_relative_to(folder)]
    return sorted({prints.shown(path, folder) for path in missed + beside + patterns})


def _touched(path: Path, since: float, until: float = math.inf) -> bool:
    return path.is_file() and since <= max(path.stat().st_mtime, path.stat().st_ctime) <= until


def _as_found(folder: Path, before: Snapshot, after: Snapshot, began: float) -> Snapshot:
    """The files as the build found them, so that `publish` refuses any that were saved meanwhile.

    An outside file that this build was the first to read has no earlier digest, only its time.
    """
    now = time.time()
    outside = {
        name: before.outside.get(name, None if _touched(folder / name, began, now) else sha)
        for name, sha in after.outside.items()
    }
    return replace(after, files=before.files, outside=outside)


def _manifest(
    report: Report, schedule: Schedule, contents: Contents, snapshot: Snapshot
) -> dict[str, Any]:
    outside = {n: sha for n, sha in snapshot.outside.items() if (report.folder / n).is_file()}
    return {
        "format": 1,
        "title": report.settings.title,
        "season": report.settings.season,
        "simulated": report.settings.simulated,
        "versions": prints.versions(),
        "inputs": snapshot.files | outside,
        "chapters": [
            {"id": name, "status": "ran" if name in schedule.ran else "reused"}
            for name in schedule.done
        ],
        "omitted": contents.omitted,
    }
