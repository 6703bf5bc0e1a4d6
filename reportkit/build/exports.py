"""What every build writes: results.csv, the executed notebooks and tables asked for as files."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from reportkit.build.executed import Executed
from reportkit.build.fingerprints import cells_digest
from reportkit.build.storage import write_csv
from reportkit.chapter.blocks import MIME, Table, Value
from reportkit.chapter.checking import Report
from reportkit.chapter.jupyter_view import mime_bundle, number_blocks
from reportkit.chapter.outline import Numbering, outline
from reportkit.chapter.results_table import COLUMNS, result_row
from reportkit.chapter.sections import tags_of
from reportkit.problems import BuildError


def write_exports(report: Report, chapters: Mapping[str, Executed], stage: Path) -> None:
    simulated = report.settings.simulated
    rows = [result_row(r, simulated=simulated) for run in chapters.values() for r in run.results]
    write_csv(stage / "results.csv", [COLUMNS, *rows])
    numbering = Numbering(outline(report.folder, report.settings))
    gone = {}
    for name, run in chapters.items():
        gone[name] = number_blocks(run.notebook["cells"], run.placed, name, numbering)
        for at, block in run.placed:
            if block["type"] == "table" and "file" in block and at not in gone[name]:
                _write_table(block, stage / block["file"], simulated)
    for name, run in chapters.items():
        cells = [
            _shown(cell, name, report, numbering, at in gone[name])
            for at, cell in enumerate(run.notebook["cells"])
        ]
        metadata = {**run.notebook["metadata"], "reportkit": {"cells": cells_digest(cells)}}
        notebook = json.dumps({**run.notebook, "cells": cells, "metadata": metadata}) + "\n"
        (stage / "notebooks" / f"{name}.ipynb").write_text(notebook, encoding="utf-8")


def _shown(
    cell: dict[str, Any], name: str, report: Report, numbering: Numbering, left_out: bool
) -> dict[str, Any]:
    """A reused chapter may since have been renumbered, or its report moved."""
    if "injected-parameters" in tags_of(cell):
        label = "# Simulated data\n" if report.settings.simulated else ""
        return {**cell, "source": f"{label}report = {str(report.folder)!r}\nchapter_id = {name!r}"}
    if "outputs" not in cell:
        return cell
    outputs = [
        {**output, "data": mime_bundle(output["data"][MIME], numbering.names, left_out=left_out)}
        if MIME in output.get("data", {})
        else output
        for output in cell["outputs"]
    ]
    return {**cell, "outputs": outputs}


def _write_table(table: Table, path: Path, simulated: bool) -> None:
    def cell(value: Value) -> str | float:
        return value.get("number", value.get("date", value["text"]))

    if path.exists():
        raise BuildError(f"Two outputs are named {path.name}. Give {table['label']} another file.")
    heading, label = (["Data"], ["simulated"]) if simulated else ([], [])
    rows = [[*map(cell, row), *label] for row in table["rows"]]
    write_csv(path, [[*(column["text"] for column in table["columns"]), *heading], *rows])
