"""Reading and editing forecast reports in tests."""

import csv
from pathlib import Path

from reportkit.chapter.results import result_id

PUBLISHED = Path(__file__).parents[2] / "published"


class Printed:
    """Looks numbers up in what a report's chapters recorded and printed."""

    def __init__(self, run):
        self.run = run
        self.tables = {b["label"]: b for b in run.blocks if b["type"] == "table"}

    def result(self, chapter, site, species, quantity="forecast", group="total", aspect="value"):
        return self.run.results[result_id(chapter, site, species, group, quantity)][aspect]

    def rows(self, table):
        block = self.tables[f"tbl:{table}"]
        headings = [column["text"] for column in block["columns"]]
        return [dict(zip(headings, row, strict=True)) for row in block["rows"]]

    def cell(self, table, column, *leading):
        """The number in `column` of the one row whose first cells read `leading`."""
        (row,) = [
            row
            for row in self.rows(table)
            if tuple(cell["text"] for cell in row.values())[: len(leading)] == leading
        ]
        return row[column].get("number")


def published_misses(report, find):
    """Every row of a published file that `find` does not reproduce. No row can be skipped."""
    with (PUBLISHED / f"{report}-forecasts.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    missed = {}
    for row in rows:
        key = tuple(row[name] for name in ("table", "site", "group", "quantity"))
        found = find(*key, row["species"].replace("_", " "))
        if found is not None and row["quantity"].endswith("_pct"):
            found *= 100
        target = float(row["published" if row["verdict"] == "match" else "recomputed"])
        # The last term is for a value that lies exactly half a printed digit away.
        if found is None or abs(found - target) > float(row["tolerance"]) + 1e-9:
            missed[key] = (found, target)
    return missed


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new, 1), encoding="utf-8")


def append(path, *lines):
    with path.open("a", encoding="utf-8") as file:
        file.writelines(f"{line}\n" for line in lines)


def write_report(folder, season, chapters, **tables):
    """Each table is its lines; each chapter is the inside of a YAML mapping."""
    (folder / "data").mkdir(exist_ok=True)
    for name, lines in tables.items():
        (folder / "data" / f"{name}.csv").write_text("\n".join(lines), encoding="utf-8")
    lines = ["title: T", f"season: {season}", "chapters:", *(f"  - {{{c}}}" for c in chapters)]
    (folder / "report.yaml").write_text("\n".join(lines), encoding="utf-8")
    return folder
