"""Simulated report folders that earlier releases stored. Each edition's documents are left out."""

import shutil
from pathlib import Path

import pytest

from reportkit import __version__
from reportkit.build import editions, publishing
from reportkit.build.output import Output
from tests.build.reports import results, words

RELEASES = sorted((Path(__file__).parent / "released").glob("[0-9]*"))


@pytest.mark.parametrize("stored", RELEASES, ids=lambda path: path.name)
def test_an_edition_opens_and_the_upgrade_is_named_as_the_cause(stored, build_here, tmp_path):
    folder, out = shutil.copytree(stored, tmp_path / "report"), tmp_path / "out"
    build_here(folder, out, ["html"])
    edition = editions.find_edition(folder, "first")
    published, now = edition.content()["results"], results(out)
    assert published.keys() <= now.keys()
    agency = "smolt_production.demo_river.coho.stratified.abundance"
    for aspect in ("value", "se"):
        assert float(now[agency][aspect]) == pytest.approx(published[agency][aspect], rel=1e-9)

    told = publishing.differences(folder, edition, Output(out))
    assert f"version of reportkit: {stored.name} -> {__version__}" in told
    assert "Input rows" not in told
    assert f"version of reportkit {stored.name} {__version__}" in words(out / "report.html")
