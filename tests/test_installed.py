"""The manual's own steps, against the wheel and away from the checkout."""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest
from pypdf import PdfReader

from tests.build.reports import results

ROOT = Path(__file__).parent.parent


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """The command, from an environment that has the wheel and borrows our dependencies."""
    home = tmp_path_factory.mktemp("installed")
    hatch = [sys.executable, "-m", "hatchling", "build", "--target=wheel", f"--directory={home}"]
    subprocess.run(hatch, cwd=ROOT, check=True, capture_output=True)
    venv.create(home / "env", symlinks=os.name != "nt")
    paths = sysconfig.get_paths("venv", vars={"base": home / "env", "platbase": home / "env"})
    python = shutil.which("python", path=paths["scripts"])
    pip = [sys.executable, "-m", "pip", "--python", python, "install", "--no-deps", "--no-index"]
    clean = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    subprocess.run([*pip, *home.glob("*.whl")], check=True, capture_output=True, env=clean)
    Path(paths["purelib"], "borrowed.pth").write_text(sysconfig.get_path("purelib"), "utf-8")
    command = shutil.which("reportkit", path=paths["scripts"])

    def run(line, cwd):
        arguments = [command, *shlex.split(line)[1:]]
        done = subprocess.run(arguments, cwd=cwd, env=clean, capture_output=True, encoding="utf-8")
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    return run


def fenced(page):
    return re.findall(r"(?ms)^```(\w+)\n(.*?)^```", (ROOT / "docs" / page).read_text("utf-8"))


def test_the_tutorial(installed, tmp_path):
    here = tmp_path / "Rivière {2025} à l'été"
    here.mkdir()
    report, said = here / "my-river", ""
    shutil.copy(ROOT / "docs/tutorial/crew.xlsx", here)
    # The block marked sh is the preview, which runs until it is stopped.
    for language, text in fenced("tutorial.md"):
        if language == "text":
            assert set(text.splitlines()) <= set(said.splitlines())
        elif language == "markdown":
            (report / "text/discussion.md").write_text(text, encoding="utf-8")
        elif language == "console":
            said += "".join(installed(line, here) for line in text.splitlines())
    total = results(here / "output/my-river")["coho.simulated_creek.coho.total.abundance"]
    assert float(total["low"]) < 12_000 < float(total["high"])
    pages = " ".join(p.extract_text() for p in PdfReader(here / "output/my-river/report.pdf").pages)
    assert f"estimate of {float(total['value']):,.0f}" in " ".join(pages.split())
    assert "crew.xlsx, sheet Fish, rows" in said
    assert "No input row, setting or result has changed" in said
    assert "season: 2026" in (here / "my-river-2026/report.yaml").read_text(encoding="utf-8")


def test_the_chapter_in_the_manual(installed, tmp_path):
    installed("reportkit new river", tmp_path)
    blocks = fenced("writing-a-chapter.md")
    cells = [{"cell_type": "markdown", "metadata": {}, "source": "# Lamprey"}] + [
        {
            "cell_type": "code",
            "metadata": {},
            "source": text,
            "outputs": [],
            "execution_count": None,
        }
        for language, text in blocks
        if language == "python"
    ]
    cells[1]["metadata"]["tags"] = ["parameters"]
    notebook = {"cells": cells, "metadata": {}, "nbformat": 4, "nbformat_minor": 4}
    installed("reportkit new river --notebook smolt_production", tmp_path)
    (tmp_path / "river/notebooks/lamprey.ipynb").write_text(json.dumps(notebook), "utf-8")
    (tmp_path / "river/data/lamprey_plots.csv").write_text("plot,larvae\nA,1\nB,3\nC,8\n", "utf-8")
    with (tmp_path / "river/report.yaml").open("a", encoding="utf-8") as settings:
        settings.write(dict(blocks)["yaml"])
    installed("reportkit build river --to html", tmp_path)
    found = results(tmp_path / "output/river")
    larvae = found["lamprey.lamprey.total.abundance"]
    assert float(larvae["value"]) == 1600
    assert float(larvae["se"]) == pytest.approx(400 * (13 / 3) ** 0.5)
    assert "coho.simulated_creek.coho.total.abundance" in found
    assert "lamprey larvae" in (tmp_path / "output/river/report.html").read_text("utf-8")
