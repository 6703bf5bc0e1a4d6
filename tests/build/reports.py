"""A small simulated report with notebooks of its own, and a way to run the command."""

import csv
import html
import json
import os
import re
import subprocess
import sys
from pathlib import Path

import nbformat

from reportkit.build.fingerprints import WORK, digests, files_under
from reportkit.resources import PACKAGE

ENVIRONMENT = {**os.environ, "PYTHONPATH": str(PACKAGE.parent)}
COMMAND = [sys.executable, "-m", "reportkit"]

OPENING = """
from reportkit import Estimate, Formula, open_chapter
chapter = open_chapter(report, chapter_id)
"""
COUNTS = """
rows = chapter.read("tallies", columns={"site": "name", "day": "date", "fish": "count"})
EXPANDED = Formula("N = k*sum(n)", N="passage", k="expansion", n="fish counted")
step = EXPANDED(k=chapter.setting("expansion", 2.0), n=rows.fish)
passage = chapter.record(Estimate.of(step), "passage", site=rows.site[0], rows=rows, headline=True)
chapter.say("{passage} fish passed (@tbl:days).", passage=passage)
chapter.table("days", rows, "Fish counted.", [("day", "Day"), ("fish", "Fish")], file=chapter.id)
"""
TOTAL = """
from reportkit.estimators.combine import total
parts = [part for name in ("upper", "lower") for part in chapter.results_of(name)]
chapter.record(total(parts), "passage", headline=True)
"""
SETTINGS = """\
title: Simulated counts
season: 2024
simulated: true
chapters:
  - notebook: total
  - notebook: counts
    id: upper
    site: Upper
  - notebook: counts
    id: lower
    site: Lower
"""
TALLIES = "site,day,fish\nUpper,2024-03-01,10\nUpper,2024-03-02,20\nLower,2024-03-01,5\n"


def write_notebook(path, *cells, kernel="python3"):
    parameters = nbformat.v4.new_code_cell('report = ""\nchapter_id = ""')
    parameters.metadata["tags"] = ["parameters"]
    code = [nbformat.v4.new_code_cell(cell.strip()) for cell in (OPENING, *cells)]
    notebook = nbformat.v4.new_notebook(
        cells=[nbformat.v4.new_markdown_cell(f"# {path.stem.title()}"), parameters, *code],
        metadata={"kernelspec": {"name": kernel, "display_name": kernel, "language": "python"}},
    )
    path.parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(notebook, path)


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    write(path, text.replace(old, new, 1))


def counts_report(folder):
    write(folder / "report.yaml", SETTINGS)
    write(folder / "data" / "tallies.csv", TALLIES)
    write(folder / "text" / "summary.md", "In all, {{ total.total.passage }} fish passed.")
    write_notebook(folder / "notebooks" / "counts.ipynb", COUNTS, kernel="a-colleagues-kernel")
    write_notebook(folder / "notebooks" / "total.ipynb", TOTAL)
    return folder


def one_chapter_report(folder, *cells, settings=""):
    write(folder / "report.yaml", f"title: T\nseason: 2024\nchapters:\n- notebook: own\n{settings}")
    write_notebook(folder / "notebooks" / "own.ipynb", *cells)
    return folder


def reportkit(*arguments, expect=0, cwd=None, environment=None):
    done = subprocess.run(
        [*COMMAND, *map(str, arguments)],
        capture_output=True,
        encoding="utf-8",
        cwd=cwd,
        env={**ENVIRONMENT, **(environment or {})},
        timeout=500,
    )
    assert done.returncode == expect, done.stdout + done.stderr
    assert "Traceback" not in done.stderr
    return done


def results(out):
    with (Path(out) / "results.csv").open(encoding="utf-8-sig", newline="") as file:
        return {row["id"]: row for row in csv.DictReader(file)}


def manifest(out):
    return json.loads((Path(out) / "manifest.json").read_bytes())


def ran(out):
    return {chapter["id"] for chapter in manifest(out)["chapters"] if chapter["status"] == "ran"}


def words(path):
    page = re.sub(r"(?s)<(style|script|svg).*?</\1>", "", path.read_text(encoding="utf-8"))
    return " ".join(html.unescape(re.sub("<[^>]+>", " ", page)).split())


def visible_files(folder):
    return digests(files_under(folder, skip=[folder / WORK, folder / "failed"]), folder)
