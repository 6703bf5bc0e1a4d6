import json
import random
import re
import shutil

import pytest

from reportkit.build import editions, publishing, rebuilding
from reportkit.build.changes import compare
from reportkit.build.following import check_editions
from reportkit.build.output import Output
from reportkit.build.rebuilding import check
from reportkit.problems import BuildError, InputError
from reportkit.records.settings import load_settings
from tests.build.reports import edit, reportkit, visible_files, words, write
from tests.build.test_staleness import SUMMER, rewrite


def test_a_correction_from_publishing_to_the_corrections_page(duckabush, build_here):
    folder, out = duckabush
    reportkit("publish", folder, "--as", "first", "--out", out)
    first = folder / "editions" / "first"
    frozen = visible_files(first)
    documents = {"report.html", "review.html", "report.pdf", "report.docx", "tables.xlsx"}
    assert {"inputs/data/strata.csv", "inputs/report.yaml", "results.csv"} | documents < {*frozen}
    assert "never overwritten" in reportkit("publish", folder, "--as", "FIRST", expect=2).stderr

    rewrite(folder / "data" / "strata.csv", lambda _, rows: random.Random(1).shuffle(rows))
    build_here(folder, out, ["html"])
    edition = editions.find_edition(folder, "first")
    assert "No input row" in publishing.differences(folder, edition, Output(out))
    assert "follows the edition" not in words(out / "report.html")

    edit(folder / "data" / "genetics.csv", "2014-03-17,fall,1\n", "2014-03-17,fall,9\n")
    reason = "The lab re-read 8 <b>fish</b> at $5 and $10."
    edit(folder / "report.yaml", "chapters:", f"corrections:\n  reason: {reason}\nchapters:")
    edit(folder / "report.yaml", "species: pink", "species: pink\n    cv_target: 0.9")
    told = reportkit("diff", folder, "--against", "first", "--out", out).stdout
    assert re.search(r"data/genetics.csv, row \d+ \(.*2014-03-17.*\): count 1 -> count 9", told)
    assert "chapters.pink.cv_target: not set -> 0.9" in told
    # 9,881 × 211/51 × (39/40 − 39/48) = 6,643 fish move from summer to fall.
    assert re.search(rf"{SUMMER} +480,202 +473,559 +−1.38% +figure changes", told)
    assert "steelhead" not in told
    for expected in ("follows the edition “first”", reason, "count 9", "480,202 473,559"):
        assert expected in words(out / "report.html")

    publishing.publish(folder, "second", Output(out))
    build_here(folder, out, ["html"])
    assert "follows the edition “first”" in words(out / "report.html")
    assert visible_files(first) == frozen


def test_the_corrections_page_through_a_renaming_and_a_lost_edition(
    duckabush, build_here, monkeypatch
):
    monkeypatch.setattr("reportkit.build.corrections._MOST_ON_PAGE", 3)
    folder, out = duckabush
    first = publishing.publish(folder, "first", Output(out))
    edit(folder / "report.yaml", "id: pink", "id: humpy")
    for text in (folder / "text").glob("*.md"):
        write(text, re.sub(r"(\{\{ *|@\w+:)pink\b", r"\1humpy", text.read_text("utf-8")))
    edit(folder / "data" / "strata.csv", "2014-02-16,5677,", "2014-02-16,5777,")
    build_here(folder, out, ["html"])
    page = words(out / "report.html").partition("This report follows")[2]
    assert "id of a chapter pink humpy" in page and "withdrawn" not in page
    # 100 more fish, at 106/16 each. The many lesser results wait in the appendix.
    assert (
        page.index("497,879 498,541") < page.index("Table S.1.") < page.index("Other results that")
    )

    publishing.publish(folder, "second", Output(out))
    shutil.rmtree(first)
    assert "corrects 'first', which is gone" in build_here(folder, out)
    (folder / "editions" / "second" / "edition.json").unlink()
    with pytest.raises(InputError, match="Restore it"):
        check(folder)


def test_last_years_editions_are_not_corrected_by_a_copy_of_its_folder(duckabush):
    folder, out = duckabush
    publishing.publish(folder, "first", Output(out))
    edit(folder / "report.yaml", "season: 2014", "season: 2015\ncorrections: {reason: A slip.}")
    (warning,) = check_editions(folder, load_settings(folder))
    assert "no edition of 2015" in warning.message


@pytest.mark.parametrize("place", ["inside", "outside", "outside, read before"])
def test_a_file_saved_during_the_build_is_not_published(duckabush, build_here, monkeypatch, place):
    folder, out = duckabush
    strata, write_exports = folder / "data" / "strata.csv", rebuilding.write_exports
    if place != "inside":
        (folder.parent / "field").mkdir()
        strata = strata.rename(folder.parent / "field" / "strata.csv")
        mapped = "\ntables: {strata: {file: ../field/strata.csv}}\nchapters:"
        edit(folder / "report.yaml", "\nchapters:", mapped)
    if place == "outside, read before":
        build_here(folder, out)
    write(folder / "text" / "acknowledgements.md", "# Thanks\n\nTo the crew.")

    def save_meanwhile(*arguments):
        edit(strata, ",16104,", ",16000,")
        write_exports(*arguments)

    monkeypatch.setattr(rebuilding, "write_exports", save_meanwhile)
    build_here(folder, out)
    with pytest.raises(BuildError, match=r"strata\.csv was edited"):
        publishing.publish(folder, "first", Output(out))
    assert editions.editions_of(folder) == []
    monkeypatch.undo()
    build_here(folder, out)
    assert publishing.publish(folder, "first", Output(out)).is_dir()


def test_an_edition_that_is_damaged_or_from_the_future_is_refused(duckabush):
    folder, out = duckabush
    edition = publishing.publish(folder, "first", Output(out))
    (edition / "content.json.gz").write_bytes(b"")
    with pytest.raises(InputError, match="not as it was published"):
        editions.find_edition(folder, "first").content()
    (edition / "edition.json").write_text(json.dumps({"format": 2}), encoding="utf-8")
    with pytest.raises(InputError, match="Upgrade"):
        editions.find_edition(folder, "first")


@pytest.mark.parametrize("name", ["", "..", "a/b", "a\\b", "CON", "draft."])
def test_names_that_cannot_be_a_folder_everywhere_are_refused(tmp_path, name):
    with pytest.raises(InputError, match="cannot name an edition"):
        editions.check_new_name(tmp_path, name)


def content(rows):
    cells = dict(zip(["site", "day", "fish"], map(list, zip(*rows, strict=True)), strict=True))
    table = {"key": [], "cells": cells, "files": ["t.csv"] * len(rows), "rows": range(2, 99)}
    return {"version": "1", "settings": {}, "files": {}, "results": {}, "tables": {"t": table}}


def test_rows_are_told_apart_as_edited_added_or_removed():
    was = [("A", "1", "5"), ("A", "1", "5"), ("A", "2", "6"), ("B", "3", "7")]
    now = [("C", "9", "1"), ("B", "3", "8"), ("A", "2", "6"), ("A", "1", "5")]
    assert [(c.place, c.which, c.was, c.now) for c in compare(content(was), content(now)).rows] == [
        ("t.csv, row 3", "site B, day 3", "fish 7", "fish 8"),
        ("t.csv, row 2", "added", "", "site C, day 9, fish 1"),
        ("t.csv, row 3 of the edition", "removed", "site A, day 1, fish 5", ""),
    ]
