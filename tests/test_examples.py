"""Every example, built by the command to every format."""

import json
import re
import subprocess
import sys
from collections import Counter

import pytest

from reportkit.build.output import DOCUMENTS
from reportkit.chapter.blocks import MIME
from reportkit.chapter.hosts import results_in
from reportkit.records.settings import load_settings
from reportkit.resources import EXAMPLES, reports_in
from tests.build.reports import ENVIRONMENT, ran, reportkit, results, words

pytestmark = pytest.mark.xdist_group("examples")
NAMES = [folder.name for folder in reports_in(EXAMPLES)]


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    out = tmp_path_factory.mktemp("examples")
    done = reportkit("build", "--out", out, "--to", ",".join(DOCUMENTS), cwd=EXAMPLES.parent)
    assert "Warning" not in done.stdout
    return out


@pytest.mark.parametrize("name", NAMES)
def test_an_example_is_complete_and_clean(built, name):
    settings, out = load_settings(EXAMPLES / name), built / name
    assert ran(out) == set(settings.chapter_ids)
    assert all((out / file).stat().st_size for files in DOCUMENTS.values() for file in files)
    assert f"{name}/report.html" in (built / "index.html").read_text(encoding="utf-8")
    assert (
        f"{settings.title} (simulated data)" in words(built / "index.html")
    ) == settings.simulated
    text = words(out / "report.html")
    assert not re.findall(r"\b(?:nan|NaN|NaT|inf|(?<!\. )None)\b|⟦|@(?:tbl|fig|eq):", text)
    assert (
        ("Simulated data" in text) if settings.simulated else ("recomputation" in settings.notice)
    )
    rows = results(out).values()
    assert all(row["value"] or "Not estimable: " in row["flag"] for row in rows)
    counts = [row for row in rows if row["unit"] == "fish" and row["low"]]
    assert all(float(row["low"]) >= 0 for row in counts if float(row["value"]) >= 0)
    keys = ("chapter", "site", "species", "group", "quantity")
    assert max(Counter(tuple(row[key] for key in keys) for row in rows).values()) == 1


def test_papermill_alone_repeats_a_notebook_with_the_reports_numbers_and_prose(built, tmp_path):
    executed, again = built / "duckabush-2014/notebooks/chum_genetics.ipynb", tmp_path / "a.ipynb"
    command = [sys.executable, "-m", "papermill", executed, again]
    subprocess.run(command, check=True, capture_output=True, env=ENVIRONMENT, cwd=tmp_path)
    html = built / "duckabush-2014/report.html"
    page = words(html)
    numbered = set(re.findall(r"<span>\((3\.\d+)\)", html.read_text(encoding="utf-8")))
    recorded = []
    for path in (executed, again):
        cells = json.loads(path.read_bytes())["cells"]
        shown = [
            o["data"] for c in cells for o in c.get("outputs", []) if MIME in o.get("data", {})
        ]
        recorded.append({r["id"]: r["value"] for r in results_in([data[MIME] for data in shown])})
        shown = [data for data in shown if "text/markdown" in data]
        tables = ["".join(d["text/markdown"]) for d in shown if d[MIME]["type"] == "table"]
        prose = "".join("".join(d["text/markdown"]) for d in shown if d[MIME]["type"] == "text")
        assert "Table 3.2" in prose and not re.search("tbl:|fig:|eq:|⟦", prose)
        # Equations of sections that the report leaves out take no number in Jupyter either.
        equations = "".join("".join(d["text/markdown"]) for d in shown if "tex" in d[MIME])
        assert set(re.findall(r"\((3\.\d+)\)", equations)) == numbered != set()
        for caption in (table.partition("\n")[0].replace("**", "") for table in tables):
            assert caption in page or not caption.startswith("Table")  # one row is a sentence
    assert recorded[0] == recorded[1]
