import csv
import random
import re
import shutil
import tomllib

import pytest

from reportkit.build import fingerprints
from reportkit.problems import InputError
from reportkit.resources import PACKAGE
from tests.build.reports import edit, manifest, ran, results, visible_files, write

EVERY = {"chum_genetics", "chinook_life_history", "pink", "coho", "steelhead"}
SUMMER = "chum_genetics.duckabush.chum.summer.abundance"


def rewrite(path, change):
    with path.open(encoding="utf-8", newline="") as file:
        header, *rows = csv.reader(file)
    change(header, rows)
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([header, *rows])


def test_one_genetics_count_reruns_one_chapter_and_the_summary_follows(duckabush, build_here):
    folder, out = duckabush
    edit(folder / "data" / "genetics.csv", "2014-03-17,fall,1\n", "2014-03-17,fall,9\n")
    build_here(folder, out, ["html"])
    assert ran(out) == {"chum_genetics"}
    # Week 12 had 9,881 × 211/51 migrants, and its summer share falls from 39/40 to 39/48.
    expected = 480_202 - 9881 * 211 / 51 * (39 / 40 - 39 / 48)
    value = float(results(out)[SUMMER]["value"])
    assert value == pytest.approx(expected, abs=0.5)
    page = (out / "report.html").read_text(encoding="utf-8")
    assert f"{value:,.0f}" in page
    assert page.count("480,202") == 1  # the published figure, which the discussion quotes


def test_prose_style_and_row_order_run_nothing(duckabush, build_here):
    folder, out = duckabush
    before = (out / "results.csv").read_bytes()
    write(folder / "text" / "discussion.md", "# Discussion\n\nA new thought.")
    edit(folder / "report.yaml", "chapters:", "draft: true\nchapters:")
    for table in (folder / "data").glob("*.csv"):
        rewrite(table, lambda _, rows: random.Random(1).shuffle(rows))
    build_here(folder, out, ["html"])
    assert ran(out) == set()
    assert "A new thought." in (out / "report.html").read_text(encoding="utf-8")
    assert (out / "results.csv").read_bytes() == before
    assert "Up to date" in build_here(folder, out, ["html"])


def test_a_setting_or_a_notebook_reruns_the_chapters_that_have_it(duckabush, build_here):
    folder, out = duckabush
    edit(folder / "report.yaml", "species: pink", "species: pink\n    estimator: chapman")
    build_here(folder, out)
    assert ran(out) == {"pink"}
    (folder / "notebooks").mkdir()
    copy = shutil.copy(PACKAGE.parent / "notebooks/chum_genetics.ipynb", folder / "notebooks")
    edit(folder / copy, "Methods", "Our methods")
    build_here(folder, out)
    assert ran(out) == {"chum_genetics"}


@pytest.mark.parametrize("what", ["code", "dependency"])
def test_new_code_or_a_new_dependency_reruns_everything(duckabush, build_here, monkeypatch, what):
    folder, out = duckabush
    build_here(folder, out)
    if what == "code":
        monkeypatch.setattr(fingerprints, "code_digest", lambda: "another")
    else:
        upgraded = {**fingerprints.versions(), "scipy": "99"}
        monkeypatch.setattr(fingerprints, "versions", lambda **_: upgraded)
    build_here(folder, out)
    assert ran(out) == EVERY


def test_the_versions_followed_are_those_of_every_dependency():
    project = tomllib.loads((PACKAGE.parent / "pyproject.toml").read_text(encoding="utf-8"))
    names = [re.split("[<>=]", each)[0] for each in project["project"]["dependencies"]]
    assert {name.lower().replace(".", "-") for name in names} == set(fingerprints.DEPENDENCIES)
    assert {*fingerprints.DEPENDENCIES, "python-dateutil"} <= fingerprints.versions().keys()


def test_incremental_builds_equal_a_forced_one_over_random_edits(duckabush, build_here, tmp_path):
    folder, out = duckabush
    chance = random.Random(2014)
    columns = {
        "strata": "catch", "genetics": "count", "ages": "count",
        "spawners": "escapement", "history": "abundance",
    }  # fmt: skip

    def change(header, rows):
        row, at = chance.choice(rows), header.index(columns[table])
        row[at] = str(int(row[at]) + chance.randint(1, 30))
        chance.shuffle(rows)
        if table in ("ages", "history"):
            rows.pop()

    tables = chance.sample(sorted(columns), 5)
    for edited in (tables[:3], tables[3:]):
        for table in edited:
            rewrite(folder / "data" / f"{table}.csv", change)
            build_here(folder, out)
            assert ran(out) < EVERY
        build_here(folder, tmp_path / "forced", force=True)
        assert ran(tmp_path / "forced") == EVERY
        assert (out / "results.csv").read_bytes() == (tmp_path / "forced/results.csv").read_bytes()


def test_only_leaves_stale_chapters_out_and_says_so(duckabush, build_here):
    folder, out = duckabush
    edit(folder / "data" / "strata.csv", ",16104,", ",16000,")
    edit(folder / "data" / "genetics.csv", "2014-03-17,fall,1\n", "2014-03-17,fall,9\n")
    assert "partial" in build_here(folder, out, ["html"], only=["pink"])
    assert (ran(out), manifest(out)["omitted"]) == ({"pink"}, ["chum_genetics"])
    assert SUMMER not in results(out)
    assert not (out / "notebooks" / "chum_genetics.ipynb").exists()
    page = (out / "report.html").read_text(encoding="utf-8")
    assert page.count("480,202") == 1  # the published figure, which the discussion quotes


def test_a_document_that_was_not_rebuilt_does_not_outlive_its_numbers(duckabush, build_here):
    folder, out = duckabush
    build_here(folder, out, ["xlsx"])
    build_here(folder, out, ["html"])
    assert "tables.xlsx" in manifest(out)["outputs"]
    (out / "tables.xlsx").write_bytes(b"an editor's changes")
    edit(folder / "data" / "strata.csv", ",16104,", ",16000,")
    build_here(folder, out, ["html"])
    assert [path.read_bytes() for path in out.glob("tables (edited *")] == [b"an editor's changes"]
    assert not (out / "tables.xlsx").exists()


@pytest.mark.parametrize("prose", ["See @tbl:pink.nothing.", "There were {{ pink.nothing }}."])
def test_a_broken_reference_or_name_stops_the_build(duckabush, build_here, prose):
    folder, out = duckabush
    before = visible_files(out)
    write(folder / "text" / "discussion.md", f"# Discussion\n\n{prose}")
    with pytest.raises(InputError, match=r"text/discussion.md, line 3"):
        build_here(folder, out)
    assert visible_files(out) == before
