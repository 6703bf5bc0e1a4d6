"""Builds against the stock loop, both measured in one run.

    python -m tests.benchmarks.build_speed [EXAMPLE] [--repeats N] [--many]

The stock loop runs, for each chapter, the papermill command and then the nbconvert command to
HTML. Memory is the peak sum, over a build and its kernels, of resident set sizes.
"""

import argparse
import compileall
import csv
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
import urllib.request
from contextlib import suppress
from pathlib import Path

import psutil

from reportkit.chapter.checking import check_report
from reportkit.resources import EXAMPLES, PACKAGE
from tests.build.reports import COMMAND, ENVIRONMENT, ran

# The table and column in which to correct a count, for each example.
CORRECTIONS = {
    "imw-2008": ("carcass_ages", "count"),
    "duckabush-2014": ("genetics", "count"),
}


def timed(*command, watch=False):
    """Seconds and peak megabytes."""
    began, peak = time.perf_counter(), 0
    with tempfile.TemporaryFile() as log:
        process = subprocess.Popen(list(map(str, command)), env=ENVIRONMENT, stdout=log, stderr=log)
        while watch and process.poll() is None:
            with suppress(psutil.Error):
                parent = psutil.Process(process.pid)
                family = [parent, *parent.children(recursive=True)]
                peak = max(peak, sum(each.memory_info().rss for each in family))
            time.sleep(0.05)
        if process.wait():
            log.seek(0)
            sys.exit(log.read().decode())
    return time.perf_counter() - began, peak / 1e6


def processor_seconds():
    """Of the commands that have ended. Windows and macOS give 0."""
    times = psutil.Process().cpu_times()
    return times.children_user + times.children_system


def stock_loop(plan, folder, scratch):
    executed = scratch / f"{plan.id}.ipynb"
    parameters = ["-r", "report", folder, "-r", "chapter_id", plan.id]
    running, _ = timed(sys.executable, "-m", "papermill", plan.notebook, executed, *parameters)
    converting, _ = timed(sys.executable, "-m", "nbconvert", "--to", "html", executed)
    return running + converting


def correct(folder):
    table, column = CORRECTIONS[folder.name]
    path = folder / "data" / f"{table}.csv"
    with path.open(encoding="utf-8", newline="") as file:
        header, *rows = csv.reader(file)
    at = header.index(column)
    rows[0][at] = str(int(rows[0][at]) + 1)
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([header, *rows])


def against_the_stock_loop(name, repeats, scratch):
    folder, out = Path(shutil.copytree(EXAMPLES / name, scratch / name)), scratch / "out"
    build = [*COMMAND, "build", folder, "--out", out, "--to", "html,pdf"]
    plans = {plan.id: plan for plan in check_report(folder).chapters}

    def median(prepare):
        return statistics.median((prepare(), timed(*build)[0])[1] for _ in range(repeats))

    _, memory = timed(*build, watch=True)
    stock = {chapter: stock_loop(plan, folder, scratch) for chapter, plan in plans.items()}
    cold, whole = median(lambda: shutil.rmtree(out)), sum(stock.values())
    print(f"{name}: {len(plans)} chapters, {psutil.cpu_count()} cores, median of {repeats}")
    print(f"  cold build     {cold:5.2f} s; stock {whole:.1f} s; {whole / cold:.1f} times faster")
    print(f"  peak memory    {memory:.0f} MB")
    if name in CORRECTIONS:
        turns = []
        for _ in range(repeats):  # in turn, because a shared machine's speed drifts
            correct(folder)
            used = processor_seconds()
            seconds, _ = timed(*build)
            used = processor_seconds() - used
            (chapter,) = ran(out)
            turns.append((seconds, used, stock_loop(plans[chapter], folder, scratch)))
        corrected, used, one = map(statistics.median, zip(*turns, strict=True))
        idle = median(lambda: None)
        print(f"  one correction {corrected:5.2f} s; stock {one:.2f} s for {chapter}")
        print(f"  its processor time {used:.2f} s")
        print(f"  no change      {idle:5.2f} s; {idle / one:.1%} of that")
        for what, seconds in in_preview(folder, out, repeats).items():
            print(f"  preview, {what:10} {seconds:5.2f} s; {seconds / one:.0%} of that")


def in_preview(folder, out, repeats):
    """Seconds from saving a file to holding the new page."""

    def reword(folder):
        with (folder / "text" / "introduction.md").open("a", encoding="utf-8") as file:
            file.write("\nAnother sentence.\n")

    command = [*COMMAND, "preview", folder, "--out", out, "--no-browser"]
    fetch = urllib.request.build_opener(urllib.request.ProxyHandler({})).open
    with subprocess.Popen(command, stdout=subprocess.PIPE, env=ENVIRONMENT, text=True) as process:
        address = process.stdout.readline().split()[-1]

        def shown_after(save):
            time.sleep(2)
            began = time.perf_counter()
            save(folder)
            while not process.stdout.readline().startswith("Rebuilt"):
                assert process.poll() is None
            fetch(address).read()
            return time.perf_counter() - began

        shown_after(lambda _: None)
        saves = {"correction": correct, "prose": reword}
        times = {
            n: statistics.median(shown_after(s) for _ in range(repeats)) for n, s in saves.items()
        }
        process.terminate()
    return times


def many_reports(scratch):
    # Three both before and after, because a shared machine's speed drifts.
    for batch, count in enumerate((3, 30, 3)):
        home = scratch / str(batch)
        folders = [
            shutil.copytree(EXAMPLES / "duckabush-2014", home / f"r{n}") for n in range(count)
        ]
        for number, folder in enumerate(folders):
            # No two alike, so that no library's own cache flatters the larger batch.
            for path in [folder / "report.yaml", *folder.glob("data/*"), *folder.glob("text/*")]:
                text = path.read_text(encoding="utf-8").replace("Duckabush", f"Copy{number}")
                path.write_text(text.replace("duckabush", f"copy{number}"), encoding="utf-8")
        seconds, memory = timed(*COMMAND, "build", *folders, "--out", home / "out", watch=True)
        print(f"{count} reports: {seconds / count:.2f} s each, peak {memory:.0f} MB")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("example", nargs="?", default="imw-2008")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--many", action="store_true", help="3 and 30 reports in one command")
    options = parser.parse_args()
    compileall.compile_dir(PACKAGE, quiet=2)  # as in an installed package; both sides gain
    with tempfile.TemporaryDirectory() as temporary:
        if options.many:
            many_reports(Path(temporary))
        else:
            against_the_stock_loop(options.example, options.repeats, Path(temporary))
