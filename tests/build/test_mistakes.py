"""What people do by accident must cost them no file and give them no wrong number."""

import os
import re
import subprocess
import time
import urllib.error
import urllib.request
from contextlib import suppress

import nbformat
import psutil
import pytest

from reportkit import cli
from reportkit.build.rebuilding import check
from reportkit.problems import InputError
from reportkit.records.settings import load_settings
from reportkit.start import folders
from tests.build.reports import (
    COMMAND,
    ENVIRONMENT,
    edit,
    one_chapter_report,
    results,
    write,
)


@pytest.mark.parametrize(
    ("command", "advice"),
    [
        ("build rivr", "Did you mean 'river'?"),
        ("build", "Choose from: river."),
        ("check river/report.yaml", "only part of a report"),
        ("diff river/data --against first", "only part of a report"),
        ("publish notepad --as first", "Rename report.yaml.txt"),
        ("build river --out river/report.yaml/out", "is a file"),
        ("build river --out river/text", "a folder of its own"),
        ("explain river x --out river/photos", "a folder of its own"),
        ("new river/report.yaml/next", "is a file"),
        ("new next --out elsewhere", "only with --from"),
    ],
)
def test_a_wrong_path_is_bad_input_and_creates_nothing(tmp_path, monkeypatch, command, advice):
    for name in ("river/report.yaml", "river/data/a.csv", "river/photos/a.png"):
        write(tmp_path / name, "")
    write(tmp_path / "notepad" / "report.yaml.txt", "")
    before, said = set(tmp_path.rglob("*")), []
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(cli, "_aside", said.append)
    options = cli._parser().parse_args(command.split())
    try:
        status = options.run(options)
    except InputError as error:
        status = cli._report(error)
    assert status == 2 and advice in said[0]
    assert set(tmp_path.rglob("*")) == before


def test_the_made_up_rows_of_a_new_report_cannot_pass_as_real(tmp_path):
    folders.start_blank(tmp_path)
    edit(tmp_path / "report.yaml", "simulated: true", "simulated: no")
    with pytest.raises(InputError, match=r"sheet strata, row 2.*made up"):
        check(tmp_path)
    edit(tmp_path / "report.yaml", "simulated: no", "simulated: yes")
    (tmp_path / folders.WORKBOOK).unlink()
    year = load_settings(tmp_path).season
    header = "site,species,stratum,start,end,catch,marks,recaptures"
    write(tmp_path / "data/strata.csv", f"{header}\nA,coho,1,{year}-04-01,{year}-04-30,50,20,9\n")
    (warning,) = check(tmp_path).warnings
    assert "still says that the data are simulated" in warning.message


def test_a_plain_notebook_its_inputs_outside_and_other_peoples_files(tmp_path, build_here):
    cell = """
import matplotlib.pyplot as plt
rows = chapter.read("tallies", columns={"fish": "count"})
chapter.record(rows.fish.sum(), "passage")
plt.plot(rows.fish)
"""
    settings = "bibliography: ../own.bib\ntables: {tallies: {file: ../crews/*/tallies.csv}}\n"
    folder, out = one_chapter_report(tmp_path / "report", cell, settings=settings), tmp_path / "out"
    edit(folder / "notebooks" / "own.ipynb", '"parameters"', '"paramters"')
    write(tmp_path / "own.bib", "")
    write(tmp_path / "crews/upper/tallies.csv", "fish\n3\n")
    write(out / "results.csv", "mine")
    write(out / "failed" / "mine.ipynb", "mine")
    assert "in review.html only" in build_here(folder, out)
    executed = out / "notebooks" / "own.ipynb"
    assert "image/png" in executed.read_text("utf-8")
    assert [path.read_text("utf-8") for path in out.glob("results (*")] == ["mine"]
    assert (out / "failed" / "mine.ipynb").exists()

    write(tmp_path / "own.bib", "% Shared by the whole office.")
    assert "Up to date" not in build_here(folder, out)
    nbformat.write(nbformat.read(executed, 4), executed)  # only saved
    build_here(folder, out)
    assert len(list(executed.parent.iterdir())) == 1

    edit(executed, "plt.plot", "plt.step")
    write(tmp_path / "crews/lower/tallies.csv", "fish\n4\n")
    build_here(folder, out)
    assert results(out)["own.total.passage"]["value"] == "7"
    (kept,) = executed.parent.glob("own (edited*")
    assert "plt.step" in kept.read_text("utf-8")
    write(tmp_path / "crews/middle/tallies.csv", "fish\n5\n")
    assert "Up to date" not in build_here(folder, out)


def fetched(address):
    """Jupyter prints its address just before it listens."""
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    for _ in range(300):
        with suppress(urllib.error.URLError), direct.open(address, timeout=60) as reply:
            return reply.read().decode()
        time.sleep(0.2)
    return ""


def test_review_serves_the_chapter_to_this_machine_until_it_is_stopped(duckabush):
    folder, out = duckabush
    home = {f"JUPYTER_{name}_DIR": str(out.parent / name) for name in ("CONFIG", "DATA", "RUNTIME")}
    command = [*COMMAND, "review", str(folder), "coho", "--out", str(out), "--no-browser"]
    options = {"env": {**ENVIRONMENT, **home}, "stderr": subprocess.PIPE, "encoding": "utf-8"}
    with psutil.Popen(command, **options) as review:
        try:
            addresses = (re.search(r"(http://\S+)/lab/tree/(\S+)", line) for line in review.stderr)
            server, page = next(filter(None, addresses)).groups()
            assert server.startswith("http://127.0.0.1:") and page.startswith("coho.ipynb?token=")
            assert "chapter_id = 'coho'" in fetched(f"{server}/api/contents/{page}")
        finally:
            children = review.children(recursive=True)
            for process in [review] if os.name == "posix" else [*children, review]:
                process.terminate()
    assert not psutil.wait_procs(children, timeout=30)[1]
