import json
import shutil
from pathlib import Path
from unittest import mock

import pytest
from filelock import FileLock

from reportkit.chapter.checking import check_report
from reportkit.chapter.hosts import calculate, results_in
from reportkit.chapter.sentences import plain
from reportkit.resources import EXAMPLES

pytest_plugins = ["tests.build.fixtures"]

ROOT = Path(__file__).resolve().parent.parent


class Run:
    """What a report's chapters recorded and wrote."""

    def __init__(self, chapters):
        self.chapters = chapters
        self.blocks = [block for blocks in chapters.values() for block in blocks]
        self.results = {}
        for result in results_in(self.blocks):
            assert result["id"] not in self.results, f"{result['id']} is recorded twice"
            self.results[result["id"]] = result
        prose = [block for block in self.blocks if block["type"] in ("text", "summary")]
        self.text = "\n\n".join(plain(block["text"]) for block in prose)


def _run_report(folder, only=None, *, drawn=True):
    """Laying figures out is half the time of a chapter, so a test may do without it."""
    if not drawn:
        with mock.patch("reportkit.chapter.figures.to_svg", return_value=("<svg/>", [])):
            return _run_report(folder, only)
    report = check_report(Path(folder))
    wanted = [only] if isinstance(only, str) else only or report.settings.chapter_ids
    finished = {}
    return Run({name: calculate(report.folder, name, finished) for name in wanted})


@pytest.fixture(scope="session")
def run_report():
    """Checks a report folder and runs its chapters in this process, without kernels."""
    return _run_report


@pytest.fixture(scope="session")
def shared_tmp(tmp_path_factory):
    """A folder that all workers of one test run share."""
    base = tmp_path_factory.getbasetemp()
    return base.parent if base.name.startswith("popen-") else base


@pytest.fixture(scope="session")
def example(shared_tmp):
    runs = {}

    def run(name):
        saved = shared_tmp / f"{name}.json"
        if name not in runs:
            with FileLock(saved.with_suffix(".lock")):
                if not saved.exists():
                    chapters = _run_report(EXAMPLES / name, drawn=False).chapters
                    saved.write_text(json.dumps(chapters, allow_nan=False), encoding="utf-8")
            runs[name] = Run(json.loads(saved.read_text(encoding="utf-8")))
        return runs[name]

    return run


@pytest.fixture
def copy_example(tmp_path):
    return lambda name: Path(shutil.copytree(EXAMPLES / name, tmp_path / name))


@pytest.fixture(scope="session")
def field_data():
    folder = ROOT.parent / "shared" / "field-data"
    if not folder.is_dir():
        pytest.skip("the field data, which are not ours to distribute, are not beside the project")
    return folder
