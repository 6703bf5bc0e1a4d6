"""The preview, in Chromium."""

import re
import subprocess
import urllib.error
import urllib.request

import pytest

from tests.build.reports import COMMAND, ENVIRONMENT, counts_report, edit, write
from tests.render.browser import CHROMIUM, DESKTOP

FILLER = "\n\n".join(f"## Part {n}\n\n" + "Words. " * 300 for n in range(8))


@pytest.fixture
def served(tmp_path):
    folder = counts_report(tmp_path / "river")
    edit(folder / "report.yaml", "  - notebook: total\n", "")
    write(folder / "text" / "summary.md", "Counts.")
    write(folder / "text" / "discussion.md", FILLER)
    command = [*COMMAND, "preview", folder, "--out", tmp_path / "out", "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, env=ENVIRONMENT, text=True) as process:
        try:
            yield folder, re.search(r"http://\S+", process.stdout.readline())[0]
        finally:
            process.terminate()


def status(address, **headers):
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    try:
        return direct.open(urllib.request.Request(address, headers=headers), timeout=60).status
    except urllib.error.HTTPError as error:
        return error.code


@pytest.mark.skipif(not CHROMIUM, reason="there is no Chromium")
def test_a_saved_file_shows_on_the_page_where_the_reader_was(served):
    from playwright.sync_api import expect, sync_playwright

    folder, address = served
    home = address.rpartition("/")[0]
    assert address.startswith("http://127.0.0.1:") and status(address) == 200
    refused = [
        f"{home}/report.yaml",
        f"{home}/../data/tallies.csv",
        home.rpartition("/")[0] + "/report.html",
    ]
    assert [status(each) for each in refused] + [status(address, Host="example.test")] == [404] * 4
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=CHROMIUM).new_page(viewport=DESKTOP)
        page.goto(address)
        panel, heading = page.locator("#preview"), page.get_by_role("heading", name="Part 5")
        expect(panel).to_contain_text("Up to date", timeout=120_000)
        heading.evaluate("each => each.scrollIntoView({behavior: 'instant'})")
        top = heading.bounding_box()["y"]

        edit(folder / "text" / "discussion.md", "Words. ", "Newly added words. " * 200)
        expect(page.locator("main")).to_contain_text("Newly added", timeout=120_000)
        assert heading.bounding_box()["y"] == pytest.approx(top, abs=2)

        edit(folder / "data" / "tallies.csv", "03-02,20", "03-02,<b>twenty</b>")
        expect(panel).to_contain_text("data/tallies.csv, row 3", timeout=120_000)
        expect(panel).to_contain_text("<b>twenty</b>")
        expect(page.locator("main")).to_contain_text("60 fish passed")

        edit(folder / "data" / "tallies.csv", "<b>twenty</b>", "25")
        expect(panel).to_contain_text("Passage, Upper: 60 → 70", timeout=120_000)
        expect(page.locator("main")).to_contain_text("70 fish passed")
        assert heading.bounding_box()["y"] == pytest.approx(top, abs=2)
