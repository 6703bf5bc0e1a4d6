import subprocess

import pytest

from reportkit.render.documents import write_documents
from reportkit.render.fragments import Fragments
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
