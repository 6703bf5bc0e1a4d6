"""The reportkit command. Each subcommand imports what it needs, so that start-up stays quick."""

import argparse
import contextlib
import gc
import io
import os
import signal
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from reportkit import __version__
from reportkit.build.building import build
from reportkit.build.kernels import KernelPool
from reportkit.build.output import DOCUMENTS, Output
from reportkit.build.request import Request, check_places
from reportkit.build.storage import LONGEST_WINDOWS_PATH
from reportkit.problems import BuildError, InputError, Problem, nearest
from reportkit.records.places import check_report_folder
from reportkit.resources import reports_in

FAILED, BAD_INPUT = 1, 2


def _formats(text: str) -> list[str]:
    names = [name.strip().lower() for name in text.split(",")]
    if names != ["none"] and not set(names) <= DOCUMENTS.keys():
        raise argparse.ArgumentTypeError(f"give any of {','.join(DOCUMENTS)}, or none")
    return names


def _year(text: str) -> int:
    if not (text.isdecimal() and 1800 <= int(text) <= 2200):
        raise argparse.ArgumentTypeError("give a year, such as 2018")
    return int(text)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "reportkit",
        description="Annual reports for salmon monitoring programs.",
        epilog="Building a report runs its notebooks, so build only folders that you trust.",
    )
    parser.add_argument("--version", action="version", version=f"reportkit {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)

    def command(run: Any, purpose: str, *, report: bool = True, out: bool = True) -> Any:
        added = commands.add_parser(run.__name__.strip("_"), help=purpose, description=purpose)
        added.set_defaults(run=run)
        if report:
            added.add_argument("report", metavar="REPORT", type=Path, help="the report's folder")
        if out:
            added.add_argument("--out", metavar="DIR", type=Path, help="default: output/<name>")
        return added.add_argument

    add = command(_new, "Start a report folder.", report=False, out=False)
    add("folder", metavar="DIR", type=Path)
    add(
        "--data",
        metavar="PATH",
        type=Path,
        nargs="+",
        action="extend",
        help="your own files or folders, from which report.yaml is written",
    )
    add("--season", metavar="YEAR", type=_year, help="with --data; default: the latest")
    add(
        "--chapters",
        metavar="NOTEBOOK",
        nargs="+",
        action="extend",
        default=[],
        help="default: all that the data support, or else smolt_production",
    )
    add("--example", metavar="NAME", help="copy an example")
    add("--from", dest="previous", metavar="REPORT", type=Path, help="start the next season")
    add("--notebook", metavar="NAME", help="copy a built-in notebook into a report, to adapt")
    add("--out", metavar="DIR", type=Path, help="with --from: where that report's output is")
    command(_check, "Find problems in settings, data and prose.", out=False)
    add = command(_build, "Run what is stale and write the documents.", report=False)
    add("reports", metavar="REPORT", type=Path, nargs="*", help="default: all under params/")
    add(
        "--to",
        metavar="FORMATS",
        type=_formats,
        help="html,pdf,docx,xlsx or none; default: html,pdf and any built",
    )
    add("--only", metavar="CHAPTER", action="append", default=[], help="run no other chapter")
    add("--force", action="store_true", help="reuse nothing")
    add("--season", metavar="YEAR", type=_year, help="another season of the same records")
    add = command(_preview, "Show the report in a browser, and rebuild it on every save.")
    add("--no-browser", action="store_true", help="only print the address")
    add("--port", type=int, default=0, help="default: any that is free")
    add = command(_explain, "Show how a result was calculated.")
    add("result", metavar="RESULT_ID", help="an id from results.csv")
    add = command(_review, "Open the executed notebooks in JupyterLab.")
    add("chapter", metavar="CHAPTER", nargs="?")
    add("--no-browser", action="store_true", help="only print the address")
    add = command(_publish, "Freeze the report as an edition.")
    add("--as", dest="edition", metavar="EDITION", required=True)
    add = command(_diff, "List what changed since an edition.")
    add("--against", dest="edition", metavar="EDITION", required=True)
    return parser


def _say(line: str) -> None:
    print(line, flush=True)


def _aside(line: str) -> None:
    print(line, file=sys.stderr, flush=True)


def _only_news(lines: str) -> None:
    for line in lines.splitlines():
        if not (line.endswith(": reused") or line.startswith(("Note: ", "Up to date: "))):
            _aside(line)


def _output_of(report: Path, out: Path | None, season: int | None = None) -> Output:
    name = report.resolve().name + (f"-{season}" if season else "")
    return Output((out or Path("output") / name).resolve())


@contextlib.contextmanager
def _up_to_date(report: Path, out: Path | None, at_least: Sequence[str] = ()) -> Iterator[Output]:
    """Build, and hold the output still. Progress stays out of the command's own answer."""
    request = Request(report.resolve(), _output_of(report, out), at_least=at_least, whole=True)
    check_places(request)
    with request.output.locked(_aside):
        with KernelPool() as pool:
            build(request, pool, _aside if at_least else _only_news)
        yield request.output


def _build(options: argparse.Namespace) -> int:
    named = options.reports or reports_in(Path("params")) or [Path()]
    reports = list(dict.fromkeys(path.resolve() for path in named))
    if len({path.name.casefold() for path in reports}) < len(reports):
        raise InputError(Problem("Two of these folders have one name. Build them one at a time."))
    several = len(reports) > 1
    root = (options.out or Path("output")).resolve()
    built: list[tuple[str, Path]] = []
    failures = []
    with KernelPool() as pool:
        for folder in reports:
            name = _output_of(folder, None, options.season).folder.name
            output = _output_of(folder, root / name if several else options.out, options.season)
            request = Request(
                folder,
                output,
                options.to,
                only=options.only,
                force=options.force,
                season=options.season,
            )
            _say(f"Building {folder.name}")
            try:
                check_places(request)
                with output.locked(_say):
                    title = build(request, pool, _say)
                    label = " (simulated data)" if output.manifest()["simulated"] else ""
                    built.append((title + label, output.folder))
            except (InputError, BuildError) as error:
                failures.append(_report(error))
    if several and built:
        from reportkit.render.index import write_index

        write_index(root / "index.html", built)
        _say(f"Wrote {root / 'index.html'}")
    return min(failures, default=0)


def _preview(options: argparse.Namespace) -> int:
    import webbrowser

    from reportkit.preview.server import Server
    from reportkit.preview.watching import preview

    folder, output = options.report.resolve(), _output_of(options.report, options.out)
    check_places(Request(folder, output))
    with Server(options.port) as server, contextlib.suppress(KeyboardInterrupt):
        _say(f"The preview is at {server.address}\nCtrl-C stops it.")
        if not options.no_browser:
            webbrowser.open(server.address)
        preview(folder, output, server, _say)
    return 0


def _check(options: argparse.Namespace) -> int:
    from reportkit.build.rebuilding import check
    from reportkit.chapter.checking import earlier_problems
    from reportkit.records.schema import table_specs

    report = check(options.report.resolve())
    for name in report.records.names():
        if (rows := report.table(table_specs()[name])) is not None:
            _say(f"  {name}: {len(rows):,} rows")
    for each in report.exclusions:
        _say(f"Left out or changed: {each.file}, {len(each.rows):,} rows: {each.reason}")
    for warning in [*report.warnings, *earlier_problems(report)]:
        _say(f"Warning: {warning}")
    _say(f"{report.folder.name}: no errors.")
    return 0


def _explain(options: argparse.Namespace) -> int:
    from reportkit.build.explaining import explanation
    from reportkit.build.storage import load_checked

    with _up_to_date(options.report, options.out) as output:
        kept = load_checked(output.results)
    if kept["simulated"]:
        _say("Simulated data.")
    if earlier := kept["results"].get(options.result, {}).get("earlier"):
        # Only the numbers of earlier seasons are kept, so their working is made when asked for.
        options.result, season = earlier
        output = Output(output.work / f"season-{season}")
        only = [options.result.partition(".")[0]]
        request = Request(options.report.resolve(), output, [], (), only, whole=True, season=season)
        with output.locked(_aside), KernelPool() as pool:
            build(request, pool, lambda _: None)
            kept = load_checked(output.results)
        _say(f"Season {season}.")
    _say(explanation(options.result, kept))
    return 0


def _review(options: argparse.Namespace) -> int:
    from reportkit.build.reviewing import open_in_jupyterlab

    with _up_to_date(options.report, options.out) as output:
        chapters = [each["id"] for each in output.manifest()["chapters"]]
    if options.chapter and options.chapter not in chapters:
        advice = nearest(options.chapter, chapters)
        raise InputError(Problem(f"There is no chapter '{options.chapter}'.{advice}"))
    _say("Starting JupyterLab. Edits there do not change the report. Ctrl-C stops it.")
    notebooks = output.folder / "notebooks"
    failed = open_in_jupyterlab(notebooks, options.chapter, browser=not options.no_browser)
    return FAILED if failed else 0


def _publish(options: argparse.Namespace) -> int:
    from reportkit.build.editions import check_new_name

    folder = options.report.resolve()
    check_report_folder(folder)
    check_new_name(folder, options.edition)
    with _up_to_date(folder, options.out, list(DOCUMENTS)) as output:
        from reportkit.build.publishing import publish

        _say(f"Published {publish(folder, options.edition, output)}")
    return 0


def _diff(options: argparse.Namespace) -> int:
    from reportkit.build.editions import find_edition

    folder = options.report.resolve()
    check_report_folder(folder)
    edition = find_edition(folder, options.edition)
    with _up_to_date(folder, options.out) as output:
        from reportkit.build.publishing import differences

        _say(differences(folder, edition, output))
    return 0


def _new(options: argparse.Namespace) -> int:
    from reportkit.start import folders

    folder = options.folder.resolve()
    copies = (options.example, options.previous, options.notebook)
    if sum(map(bool, (options.data, *copies))) > 1:
        raise InputError(Problem("Give only one of --data, --example, --from and --notebook."))
    if options.chapters and any(copies):
        raise InputError(Problem("--chapters goes alone, or with --data."))
    if options.season and not options.data:
        raise InputError(Problem("--season goes only with --data."))
    if options.out and not options.previous:
        raise InputError(Problem("--out goes only with --from, to say where its output is."))
    if options.notebook:
        _say(folders.copy_notebook(folder, options.notebook))
        return 0
    folders.check_free(folder, options.data or ())
    notebooks, ready = folders.notebooks_named(options.chapters), True
    if options.data:
        from reportkit.start.infer.report import start_from_data

        prompt = input if sys.stdin and sys.stdin.isatty() and sys.stdout.isatty() else None
        said, ready = start_from_data(folder, options.data, options.season, notebooks, prompt)
        _say(said)
    elif options.previous:
        from reportkit.start.next_season import next_season

        with _up_to_date(options.previous, options.out) as output:
            _say(next_season(folder, options.previous.resolve(), output))
    elif options.example:
        folders.copy_example(folder, options.example)
    else:
        _say(folders.start_blank(folder, notebooks))
    then = "Build it with: reportkit build" if ready else "Settle the above, then: reportkit check"
    _say(f'Made {folder}. {then} "{options.folder}"')
    return 0


def _report(error: InputError | BuildError) -> int:
    if isinstance(error, BuildError):
        _aside(f"Error: {error}")
        return FAILED
    for problem in sorted(error.problems, key=lambda each: not each.warning):
        _aside(f"{'Warning' if problem.warning else 'Error'}: {problem}")
    return BAD_INPUT


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A pipe on Windows would otherwise be in a code page that lacks Σ and ʔ.
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    options = _parser().parse_args(arguments)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    # Importing large libraries makes many objects and no garbage.
    gc.set_threshold(100_000)
    try:
        return int(options.run(options))
    except (InputError, BuildError) as error:
        return _report(error)
    except KeyboardInterrupt:
        _aside("Stopped. The last good output is unchanged.")
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as error:
        _aside(f"Error: {error.filename or 'a file'}: {error.strerror or error}.")
        if os.name == "nt" and len(str(error.filename)) >= LONGEST_WINDOWS_PATH:
            _aside("That path is too long for Windows. Move the report, or give a shorter --out.")
    finally:
        # Spares the interpreter a last search for garbage, which takes a noticeable time.
        gc.freeze()
    return FAILED
