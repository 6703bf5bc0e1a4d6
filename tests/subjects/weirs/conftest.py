import json

import pytest


@pytest.fixture
def run(tmp_path, run_report, monkeypatch):
    """Runs one chapter, with the id x, on tables given as CSV text."""
    # Figures are drawn but not laid out, which is most of their cost. The examples do that.
    monkeypatch.setattr("reportkit.chapter.figures.to_svg", lambda _: ("<svg/>", []))

    def chapter(entry, season=2024, settings="", **tables):
        (tmp_path / "data").mkdir(exist_ok=True)
        for name, rows in tables.items():
            (tmp_path / "data" / f"{name}.csv").write_text(rows, encoding="utf-8")
        settings += f"title: Test\nseason: {season}\nchapters:\n- {{id: x, notebook: {entry}}}\n"
        (tmp_path / "report.yaml").write_text(settings, encoding="utf-8")
        finished = run_report(tmp_path)
        json.dumps(finished.blocks, allow_nan=False)
        return finished

    return chapter
