import json
from itertools import count

import pandas as pd
import pytest


@pytest.fixture
def survey_report(tmp_path, run_report):
    """Runs chapters on tables given as CSV text or frames. `sources` is the tables setting."""
    numbers = count()

    def run(chapters, season=2024, sources=None, report=None, **tables):
        folder = tmp_path / f"report-{next(numbers)}"
        (folder / "data").mkdir(parents=True)
        for name, table in tables.items():
            text = table.to_csv(index=False) if isinstance(table, pd.DataFrame) else table
            (folder / "data" / f"{name}.csv").write_text(text, encoding="utf-8")
        chapters = [chapters] if isinstance(chapters, dict) else chapters
        settings = {"format": 1, "title": "Test", "season": season, "chapters": chapters}
        settings |= {"tables": sources or {}, **(report or {})}
        (folder / "report.yaml").write_text(json.dumps(settings, default=str), encoding="utf-8")
        ran = run_report(folder)
        ran.by_name = {name.partition(".")[2]: result for name, result in ran.results.items()}
        return ran

    return run
