import subprocess

import pytest

from reportkit.render.documents import write_documents
from reportkit.render.fragments import Fragments
from reportkit.render.typesetting import rehearse
from tests.render import sample


def convert(folder, sources, asked, **options):
    def upper(missing):
        asked.extend(missing)
        return [each.upper() for each in missing]

    return Fragments(folder).convert("kind", "jinja2", sources, upper, **options)


def test_only_what_is_new_is_converted(tmp_path):
    asked = []
    convert(tmp_path, ["a", "b", "a"], asked)
    assert convert(tmp_path, ["b", "c"], asked) == {"b": "B", "c": "C"}
    assert asked == ["a", "b", "c"]


@pytest.mark.parametrize(
    "damage", [lambda _: b"", lambda data: data[:-3], lambda data: data.replace(b'"A"', b'"Z"')]
)
def test_a_damaged_file_is_not_believed(tmp_path, damage):
    convert(tmp_path, ["a"], [])
    (file,) = tmp_path.iterdir()
    file.write_bytes(damage(file.read_bytes()))
    assert convert(tmp_path, ["a"], []) == {"a": "A"}


def test_a_cache_that_cannot_be_written_is_done_without(tmp_path):
    (tmp_path / "file").touch()
    assert convert(tmp_path / "file", ["a"], []) == {"a": "A"}


def test_it_does_not_grow_for_ever(tmp_path):
    for n in range(50):
        convert(tmp_path, [f"{n:01000}"], [], spare_megabytes=0.005)
    assert sum(file.stat().st_size for file in tmp_path.iterdir()) < 7000


def test_a_rebuild_starts_no_pandoc(written, tmp_path, monkeypatch):
    monkeypatch.setattr(subprocess, "run", lambda *_, **__: pytest.fail("pandoc was started"))
    contents = sample.full_report(tmp_path / "report", season=2025)
    write_documents(contents, ["html", "pdf", "docx"], tmp_path, written.parent / "cache")
    assert "through 2025" in (tmp_path / "report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("damaged", [False, True])
def test_a_rehearsal_of_the_last_pdf_leaves_nothing_in_the_next(tmp_path, damaged):
    def pdf(words):
        contents = sample.contents(tmp_path / "report", {"smolts": [sample.say(words)]})
        write_documents(contents, ["pdf"], tmp_path, tmp_path / "cache")
        return (tmp_path / "report.pdf").read_bytes()

    corrected = pdf("We caught 4,321 fish.")
    assert pdf("We caught 1,234 fish.") != corrected
    (sources,) = (tmp_path / "cache").glob("*.zip")
    if damaged:
        sources.write_bytes(sources.read_bytes()[:500])
    rehearse(tmp_path / "report", tmp_path / "cache")
    assert pdf("We caught 4,321 fish.") == corrected
