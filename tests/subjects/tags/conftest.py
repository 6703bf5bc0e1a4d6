import json

import pytest


@pytest.fixture
def run(tmp_path, run_report):
    """Runs one chapter, with the id x, on tables given as text."""

    def chapter(entry, season=2024, top="", **tables):
        (tmp_path / "data").mkdir(exist_ok=True)
        for name, rows in tables.items():
            (tmp_path / "data" / f"{name}.csv").write_text(rows, encoding="utf-8")
        settings = (
            f"title: Test\nseason: {season}\n{top}\nchapters:\n- {{id: x, notebook: {entry}}}\n"
        )
        (tmp_path / "report.yaml").write_text(settings, encoding="utf-8")
        finished = run_report(tmp_path, "x")
        json.dumps(finished.blocks, allow_nan=False)
        ledgers = [block for block in finished.blocks if block["type"] == "ledger"]
        finished.warnings = " ".join(each for block in ledgers for each in block["warnings"])
        finished.series = [row for block in ledgers for row in block["series"]]
        finished.result = lambda name: finished.results[f"x.{name}"]
        finished.value = lambda name: finished.result(name)["value"]
        finished.cautions = lambda name: " ".join(finished.result(name)["cautions"])
        return finished

    return chapter
