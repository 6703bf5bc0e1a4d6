"""An agency's own notebooks: dependencies, isolation and failures."""

import json
import re

import pytest

from reportkit.problems import BuildError, InputError
from tests.build.reports import (
    counts_report,
    edit,
    manifest,
    one_chapter_report,
    ran,
    reportkit,
    results,
    visible_files,
    write,
    write_notebook,
)


def test_a_chapter_reruns_when_a_result_that_it_uses_moves_and_only_then(tmp_path, build_here):
    folder, out = counts_report(tmp_path / "report {x} é"), tmp_path / "out {y}"
    tallies = folder / "data" / "tallies.csv"
    build_here(folder, out, ["html"])
    assert results(out)["total.total.passage"]["value"] == "70"
    assert results(out)["total.total.passage"]["flag"] == "Simulated data."
    assert (out / "lower.csv").read_text("utf-8") == "Day,Fish,Data\n2024-03-01,5,simulated\n"

    edit(tallies, "Lower,2024-03-01", "Lower,2024-03-09")
    build_here(folder, out, ["html"])
    assert ran(out) == {"lower"}

    edit(tallies, "site,day,fish\n", "site,day,fish\nLower,2024-03-10,5000\n")
    build_here(folder, out, ["html"], only=["upper"])
    assert manifest(out)["omitted"] == ["total", "lower"]
    assert list(results(out)) == ["upper.upper.total.passage"]

    build_here(folder, out, ["html"])
    assert ran(out) == {"lower", "total"}
    assert "10,070" in (out / "report.html").read_text(encoding="utf-8")

    told = reportkit("explain", folder, "total.total.passage", "--out", out).stdout
    assert "N = 2 × (10 + 20) = 60" in told
    assert "data/tallies.csv, rows 3–4" in told  # one lower than when that chapter ran
    assert re.search(r"row +site +day +fish\n +3 +Upper +\S+ +10\n +4 +Upper +\S+ +20\n", told)
    refused = reportkit("explain", folder, "total.passage", "--out", out, expect=2)
    assert "one of these?\n  total.total.passage\n" in refused.stderr


def test_files_and_modules_that_a_notebook_opens_are_followed(tmp_path, build_here):
    cell = """
import factors
count = int((chapter.folder.parent / "count.txt").read_text())
chapter.record(count * factors.EXPANSION, "passage")
"""
    folder, out = one_chapter_report(tmp_path / "report", cell), tmp_path / "out"
    for count, expansion, expected in ((2, 3, "6"), (4, 3, "12"), (4, 5, "20")):
        write(tmp_path / "count.txt", str(count))
        write(folder / "notebooks" / "factors.py", f"EXPANSION = {expansion}")
        build_here(folder, out)
        assert results(out)["own.total.passage"]["value"] == expected
    write(folder / "notes.txt", "Not read.")
    build_here(folder, out)
    assert ran(out) == set()


def test_no_state_leaks_from_one_chapter_to_the_next(duckabush, build_here):
    folder, out = duckabush
    before = visible_files(out)
    meddle = """
import builtins, os, matplotlib, pandas
from reportkit.chapter import figures, printing
leak = builtins.leak = os.environ["LEAK"] = "yes"
matplotlib.rcParams["font.size"] = figures.STYLE["font.size"] = 30
pandas.set_option("display.max_rows", 2)
open("leak.txt", "w").close()
os.chdir(chapter.folder)
chapter.record(1, "done")
printing.number = lambda *_: "leak"
"""
    inspect = """
import builtins, os, matplotlib, pandas
chapter.use("meddle.total.done")
assert "leak" not in {*globals(), *dir(builtins)} and "LEAK" not in os.environ
assert "strata" not in globals()
assert matplotlib.rcParams["font.size"] == 10 and pandas.get_option("display.max_rows") == 60
assert os.listdir() == []
"""
    write_notebook(folder / "notebooks" / "meddle.ipynb", meddle)
    write_notebook(folder / "notebooks" / "inspect.ipynb", inspect)
    with (folder / "report.yaml").open("a", encoding="utf-8") as settings:
        settings.write("  - notebook: meddle\n  - notebook: inspect\n")
    build_here(folder, out, only=["meddle", "inspect"])
    build_here(folder, out, only=["pink", "coho"], force=True)
    for name in ("pink", "coho"):
        notebook = (out / "notebooks" / f"{name}.ipynb").read_text(encoding="utf-8")
        assert "leak" not in notebook.replace(str(folder), "")
    assert before.keys() < visible_files(out).keys()


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        ("1 / 0", "ZeroDivisionError"),
        ("import sys; sys.exit()", "sys.exit()"),
        ("%autoreload 2", "UsageError"),
        ("!exit 3", "non-zero exit status 3"),
        ("lines = !exit 3", "non-zero exit status 3"),
        ("import os; os._exit(0)", "kernel died"),
        ("import time; time.sleep(60)", "still running after 3 s"),
    ],
)
def test_a_failing_chapter_is_named_with_its_cell_and_kept(duckabush, build_here, cell, cause):
    folder, out = duckabush
    before = visible_files(out)
    write_notebook(folder / "notebooks" / "own.ipynb", cell, "print('never')")
    edit(folder / "report.yaml", "chapters:\n", "timeout: 3\nchapters:\n  - notebook: own\n")
    with pytest.raises(BuildError) as raised:
        build_here(folder, out)
    assert f"'own' failed in cell 4 of own.ipynb, which begins: {cell}" in str(raised.value)
    assert cause in str(raised.value)
    sources = [c["source"] for c in json.loads((out / "failed/own.ipynb").read_bytes())["cells"]]
    assert "failed" in sources[sources.index(cell) - 1]
    assert visible_files(out) == before


def test_a_figure_that_pyplot_drew_elsewhere_is_refused(tmp_path, build_here):
    cell = (
        'import matplotlib.pyplot as plt\nwith chapter.figure("a", "A.", "A."):\n    plt.bar(1, 1)'
    )
    with pytest.raises(BuildError, match="Figure 'a' of chapter 'own' is empty"):
        build_here(one_chapter_report(tmp_path / "river", cell), tmp_path / "out")


def test_chapters_that_use_each_other_are_refused(tmp_path, build_here):
    cell = 'chapter.results_of(chapter.setting("after"))'
    settings = "  after: other\n- {notebook: own, id: other, after: own}\n"
    with pytest.raises(InputError, match="in a circle: other, own"):
        build_here(one_chapter_report(tmp_path / "r", cell, settings=settings), tmp_path / "out")


def test_kernels_listen_on_this_machine_only(tmp_path, build_here):
    cell = """
import psutil
listening = [c.laddr.ip for c in psutil.Process().net_connections() if c.status == "LISTEN"]
chapter.record(len(set(listening) - {"127.0.0.1"}), "open_addresses")
"""
    build_here(one_chapter_report(tmp_path / "report", cell), tmp_path / "out")
    assert results(tmp_path / "out")["own.total.open_addresses"]["value"] == "0"
