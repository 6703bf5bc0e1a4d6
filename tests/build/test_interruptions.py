"""Whatever goes wrong, the last good output and the editions stay whole."""

import json
import random
import shutil
import subprocess
import time
from contextlib import suppress
from pathlib import Path

import psutil
import pytest

from reportkit.build import editions, fingerprints, publishing
from reportkit.build.output import Output
from reportkit.problems import BuildError
from tests.build.reports import COMMAND, ENVIRONMENT, edit, manifest, results, visible_files, write

STEELHEAD = "steelhead.duckabush.steelhead.total.abundance"


def start(*arguments):
    command = [*COMMAND, *map(str, arguments)]
    return psutil.Popen(command, env=ENVIRONMENT, stdout=subprocess.DEVNULL)


def correct_catch(folder, was, now):
    edit(folder / "data" / "strata.csv", f"2014-06-25,{was},", f"2014-06-25,{now},")


def assert_whole(out, catches):
    """Every file is the one that the manifest names, and the numbers are of one of `catches`."""
    assert Output(out).intact(manifest(out)["outputs"])
    value = float(results(out)[STEELHEAD]["value"])
    assert any(value == pytest.approx((catch + 17) * 4283 / 86) for catch in catches)
    assert f"{int(value + 0.5):,}" in (out / "report.html").read_text(encoding="utf-8")


@pytest.fixture
def one_chapter(duckabush):
    """Duckabush cut down to its steelhead, which is all that these tests correct."""
    folder, out = duckabush
    shutil.rmtree(folder / "text")
    chapter = {"notebook": "smolt_production", "id": "steelhead", "species": "steelhead"}
    settings = {"title": "Steelhead", "season": 2014, "chapters": [chapter]}
    write(folder / "report.yaml", json.dumps(settings))
    return folder, out


def test_a_build_killed_at_eight_moments(one_chapter, build_here):
    folder, out = one_chapter
    build_here(folder, out, ["html"])
    frozen = visible_files(publishing.publish(folder, "first", Output(out)))
    correct_catch(folder, 42, 100)
    began = time.perf_counter()
    assert start("build", folder, "--out", out, "--to", "html").wait() == 0
    duration = time.perf_counter() - began
    for moment in range(8):
        correct_catch(folder, 100 + moment, 101 + moment)
        build = start("build", folder, "--out", out, "--to", "html")
        try:
            # Closer together towards the end, where files are written.
            build.wait(duration * ((moment + 1) / 8) ** 0.5)
        except psutil.TimeoutExpired:
            kernels = build.children(recursive=True)
            build.kill()
            build.wait()
            for kernel in kernels:
                with suppress(psutil.NoSuchProcess):
                    kernel.kill()
        assert_whole(out, [100 + moment, 101 + moment])
        build_here(folder, out, ["html"])
        assert_whole(out, [101 + moment])
    assert visible_files(folder / "editions" / "first") == frozen


def test_a_damaged_cache_costs_only_time(one_chapter, build_here):
    folder, out = one_chapter
    build_here(folder, out, ["html"])
    good = visible_files(out)
    chance = random.Random(1)
    for path in filter(Path.is_file, sorted((out / fingerprints.WORK).rglob("*"))):
        content = path.read_bytes()
        path.write_bytes(chance.choice([b"", content[:-9], content.replace(b"2", b"3")]))
    build_here(folder, out, ["html"])
    assert {**visible_files(out), "manifest.json": ""} == {**good, "manifest.json": ""}
    (out / "results.csv").unlink()
    build_here(folder, out, ["html"])
    assert visible_files(out)["results.csv"] == good["results.csv"]


def test_builds_that_start_at_once(one_chapter, build_here, tmp_path):
    folder, out = one_chapter
    build_here(folder, out)
    frozen = visible_files(publishing.publish(folder, "first", Output(out)))
    correct_catch(folder, 42, 50)
    outs = [out, out, tmp_path / "elsewhere"]
    builds = [start("build", folder, "--out", each, "--to", "html") for each in outs]
    assert [build.wait() for build in builds] == [0, 0, 0]
    for each in outs:
        assert_whole(each, [50])
    assert visible_files(folder / "editions" / "first") == frozen


def test_a_document_held_open_leaves_the_last_output_unchanged(duckabush, build_here, monkeypatch):
    folder, out = duckabush
    build_here(folder, out, ["html"])
    before, replace = visible_files(out), Path.replace

    def refuse_one(source, target):
        if target == out / "results.csv":
            raise PermissionError(13, "Access is denied")
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", refuse_one)
    correct_catch(folder, 42, 50)
    with pytest.raises(BuildError, match="close it"):
        build_here(folder, out, ["html"])
    assert visible_files(out) == before


def test_an_interrupted_publication_leaves_no_edition(duckabush, monkeypatch):
    folder, out = duckabush

    def interrupt(_):
        raise KeyboardInterrupt

    monkeypatch.setattr(editions, "flush_to_disk", interrupt)
    with pytest.raises(KeyboardInterrupt):
        publishing.publish(folder, "first", Output(out))
    assert list((folder / "editions").iterdir()) == []
