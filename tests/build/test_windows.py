"""What Windows does differently, imitated here."""

import asyncio
from pathlib import Path

import pytest

from reportkit.build import editions, storage
from reportkit.problems import InputError
from tests.build.reports import one_chapter_report


def test_a_file_that_a_scanner_holds_for_a_moment_is_still_replaced(tmp_path, monkeypatch):
    refusals, replace = [PermissionError(), PermissionError()], Path.replace

    def held(source, target):
        if refusals:
            raise refusals.pop()
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", held)
    storage.write_whole(tmp_path / "a", b"new")
    assert (tmp_path / "a").read_bytes() == b"new" and not refusals


def test_excel_is_told_when_a_csv_file_is_not_ascii(tmp_path):
    storage.write_csv(tmp_path / "plain.csv", [["id", "Mill"]])
    storage.write_csv(tmp_path / "named.csv", [["id", "Rivière"]])
    assert (tmp_path / "plain.csv").read_bytes() == b"id,Mill\n"
    assert (tmp_path / "named.csv").read_bytes() == "\ufeffid,Rivière\n".encode()


def test_an_edition_that_cannot_be_read_is_not_passed_over(tmp_path, monkeypatch):
    locked, listing = tmp_path / "editions" / "first", Path.iterdir
    locked.mkdir(parents=True)

    def private(folder):
        if folder == locked:
            raise PermissionError(13, "Permission denied", str(folder))
        return listing(folder)

    monkeypatch.setattr(Path, "iterdir", private)
    with pytest.raises(InputError, match="editions/first: This cannot be read"):
        editions.editions_of(tmp_path)


def test_the_default_event_loop_is_not_asked_to_watch_sockets(tmp_path, build_here, monkeypatch):
    class Proactor(asyncio.SelectorEventLoop):
        def add_reader(self, *_):
            raise NotImplementedError

    monkeypatch.setattr(asyncio, "new_event_loop", Proactor)
    folder = one_chapter_report(tmp_path / "river", 'chapter.record(3, "count")')
    assert "own: ran" in build_here(folder, tmp_path / "out")
