"""What every build writes: results.csv, series.csv, the executed notebooks and other tables."""

import json
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from reportkit.build.executed import Executed
from reportkit.build.executed_copy import reviewers_cells
from reportkit.build.fingerprints import cells_digest
from reportkit.build.storage import write_csv
from reportkit.chapter.blocks import Export, Table, Value
from reportkit.chapter.checking import Report
from reportkit.chapter.results_table import COLUMNS, SERIES, flag_of, result_row
from reportkit.chapter.sections import cells_left_out
from reportkit.problems import BuildError


def write_exports(
    report: Report, chapters: Mapping[str, Executed], stage: Path, names: Mapping[str, str]
) -> None:
    """`names` are the report's numbers for its tables, figures and equations."""
    simulated = report.settings.simulated
    rows = [result_row(r, simulated=simulated) for run in chapters.values() for r in run.results]
    write_csv(stage / "results.csv", [COLUMNS, *rows])
    write_csv(stage / "series.csv", [SERIES, *_series(report, chapters)])
    for name, run in chapters.items():
        leaving = [at for at, block in run.placed if block["type"] == "left_out"]
        gone = cells_left_out(run.notebook["cells"], leaving)
        for at, block in run.placed:
            if block["type"] == "table" and "file" in block and at not in gone:
                _write_table(block, stage / block["file"], simulated)
            for export in block.get("exports", ()) if block["type"] == "ledger" else ():
                _write_table(export, stage / export["file"], simulated)
        cells = reviewers_cells(run.notebook["cells"], report.contexts[name], names)
        metadata = {**run.notebook["metadata"], "reportkit": {"cells": cells_digest(cells)}}
        notebook = json.dumps({**run.notebook, "cells": cells, "metadata": metadata}) + "\n"
        (stage / "notebooks" / f"{name}.ipynb").write_text(notebook, encoding="utf-8")


def _series(report: Report, chapters: Mapping[str, Executed]) -> Iterator[list[Any]]:
    """Each principal result in each year; only this one, where a chapter compares no years."""
    for name, run in chapters.items():
        year, rows = report.contexts[name].window.year, run.series
        followed = {tuple(row[key] for key in SERIES[1:5]) for row in rows}
        rows += [
            {
                **result,
                "year": year,
                "source": "entered" if result["method"] == "carried" else "calculated",
            }
            for result in run.results
            if result["headline"] and tuple(result[key] for key in SERIES[1:5]) not in followed  # type: ignore[literal-required]
        ]
        for row in rows:
            row = {
                **row,
                "chapter": name,
                "flag": flag_of(row, simulated=report.settings.simulated),
            }
            yield [row[key] for key in SERIES]


def _write_table(table: Table | Export, path: Path, simulated: bool) -> None:
    def cell(value: Value) -> str | float:
        return value.get("number", value.get("date", value["text"]))

    if path.exists():
        raise BuildError(f"Two outputs are named {path.name}. Give one of them another name.")
    heading, label = (["Data"], ["simulated"]) if simulated else ([], [])
    rows = [[*map(cell, row), *label] for row in table["rows"]]
    write_csv(path, [[*(column["text"] for column in table["columns"]), *heading], *rows])
