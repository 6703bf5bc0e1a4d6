"""The count of printed figures that docs/agreement.md gives, from the rows that the tests hold.

A row's `basis` says how we come by the figure: `calculated`, an `input` given back, `solved` (it
rests on an input that was worked back from the printed answer) or `untested`.
"""

import csv
from collections import Counter
from pathlib import Path

HERE = Path(__file__).parent
REPORTS = {
    "Duckabush": "duckabush-2014",
    "Intensively Monitored Watersheds": "imw-2008",
    "Hood Canal": "hood-canal-forecast-2014",
    "Wild coho": "wild-coho-1996",
    "Nooksack": "nooksack-2005",
    "All": "",
}
CLASSES = ("agrees", "differs", "input", "solved", "untested")


def classes(report):
    counts = Counter()
    for path in HERE.glob(f"{report}*.csv"):
        with path.open(encoding="utf-8") as file:
            for row in csv.DictReader(file):
                outcome = "agrees" if row["verdict"] == "match" else "differs"
                counts[outcome if row["basis"] == "calculated" else row["basis"]] += 1
    return counts


def test_every_figure_has_a_class():
    assert set(classes("")) == set(CLASSES)


def test_the_manual_gives_the_counts():
    page = (HERE.parents[1] / "docs" / "agreement.md").read_text(encoding="utf-8")
    for name, report in REPORTS.items():
        counts = classes(report)
        assert f"| {name} | {' | '.join(f'{counts[each]:,}' for each in CLASSES)} |" in page
