import inspect
import json

import pytest

from reportkit.chapter import figures


@pytest.fixture(autouse=True)
def figures_are_not_printed(monkeypatch):
    """Every figure is still drawn; laying it out as SVG is most of a chapter's time."""
    monkeypatch.setattr(figures, "to_svg", lambda figure: ("<svg/>", []))


@pytest.fixture
def juveniles(tmp_path, run_report):
    """Runs one chapter, with the id c, on tables given as CSV text for the site A."""

    def run(tables, notebook="smolt_production", others=(), first_season=None, **settings):
        (tmp_path / "data").mkdir(exist_ok=True)
        for name, text in tables.items():
            header, *rows = inspect.cleandoc(text).splitlines()
            if not header.startswith("site"):
                header, rows = f"site,{header}", [f"A,{row}" for row in rows]
            path = tmp_path / "data" / f"{name}.csv"
            path.write_text("\n".join([header, *rows]), encoding="utf-8")
        chapters = [{"notebook": notebook, "id": "c", **settings}, *others]
        report = {"title": "T", "season": 2024, "chapters": chapters}
        report |= {"first_season": first_season} if first_season else {}
        (tmp_path / "report.yaml").write_text(json.dumps(report, indent=1), encoding="utf-8")
        outcome = run_report(tmp_path, "c")
        by_name = {}
        for result in outcome.results.values():
            by_name.setdefault(f"{result['group']}.{result['quantity']}", result)
        outcome.of = by_name
        outcome.values = {name: result["value"] for name, result in by_name.items()}
        return outcome

    return run
