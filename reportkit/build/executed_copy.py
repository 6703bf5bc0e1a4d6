"""The executed notebook that a reviewer opens: this season's values, and the steps that applied."""

import pprint
import re
from collections.abc import Iterator
from itertools import groupby
from typing import Any

from reportkit.chapter.blocks import MIME, RECORD, WRITE
from reportkit.chapter.context import Context
from reportkit.chapter.jupyter_view import Names, mime_bundle
from reportkit.chapter.parameters import declared, values_of
from reportkit.chapter.sections import cells_left_out, heading_ranks, tags_of

Cell = dict[str, Any]
INJECTED = "injected-parameters"
_OPENING = re.compile(r"^(\w+) = (?:\w+\.)?open_chapter\(", re.MULTILINE)
_FOLDED = {"jupyter": {"source_hidden": True}}


def parameters_of(context: Context) -> dict[str, Any]:
    """What a build injects: the report, the chapter and each setting that the notebook lists."""
    plan = context.plan
    values = {} if plan.old else values_of(plan, context.season)
    listed = {name: values[name] for name in declared(plan) if name in values}
    return {"report": str(context.folder), "chapter_id": plan.id, **listed}


def reviewers_cells(cells: list[Cell], context: Context, names: Names) -> list[Cell]:
    """A reused chapter may since have been renumbered, or its report moved."""
    injected = [cell for cell in cells if INJECTED in tags_of(cell)]
    cells = [cell for cell in cells if INJECTED not in tags_of(cell)]
    leaving = [at for at, cell in enumerate(cells) if "left_out" in _block_types(cell)]
    gone = cells_left_out(cells, leaving, markdown=True)
    for at, cell in enumerate(cells[:-1]):
        if cell["cell_type"] == "markdown" and at not in gone and at + 1 in gone:
            # Its last heading may be that of the step which goes.
            starts, opens = [*heading_ranks(cell["source"])], heading_ranks(cells[at + 1]["source"])
            if starts[1:] and not (opens and cells[at + 1]["cell_type"] == "markdown"):
                cells[at] = {**cell, "source": cell["source"][: starts[-1]].rstrip()}
    if context.plan.built_in:
        gone |= {at for at, cell in enumerate(cells) if _has_no_rows(cell)}
    kept: list[Cell] = []
    for left_out, run in groupby(enumerate(cells), lambda pair: pair[0] in gone):
        positions, group = zip(*run, strict=True)
        if left_out:
            kept += _set_aside(group, positions[0] + 1, positions[-1] + 1)
        else:
            kept += [_shown(cell, names) for cell in group]
    return _with_values(_with_numbers(kept, names), injected, context)


def _with_numbers(cells: list[Cell], names: Names) -> list[Cell]:
    """Numbers depend on what earlier chapters print, so a copy run by hand must be told them."""
    outputs = (output.get("data", {}) for cell in cells for output in cell.get("outputs", ()))
    labels = [data[MIME]["label"] for data in outputs if "label" in data.get(MIME, ())]
    numbers = pprint.pformat({label: names.get(label, "") for label in labels}, sort_dicts=False)
    for at, cell in enumerate(cells if labels else ()):
        if cell["cell_type"] == "code" and (opened := _OPENING.search(cell["source"])):
            source = f"# The report's numbers for its exhibits\n{opened[1]}.use_numbers({numbers})"
            added = {"id": "report-numbers"} if "id" in cell else {}
            added_cell = {**cell, **added, "source": source, "outputs": [], "metadata": _FOLDED}
            return [*cells[: at + 1], added_cell, *cells[at + 1 :]]
    return cells


def _block_types(cell: Cell) -> Iterator[str]:
    outputs = (output.get("data", {}) for output in cell.get("outputs", ()))
    return (data[MIME]["type"] for data in outputs if MIME in data)


def _has_no_rows(cell: Cell) -> bool:
    """Whether all that the cell shows is an empty table."""
    shown = [
        o
        for o in cell.get("outputs", ())
        if o.get("data", {}).get(MIME, {}).get("type") != "ledger"
    ]
    empty = [o for o in shown if "data" in o and not any(o["data"].values())]
    return bool(shown) and empty == shown and not _OPENING.search(cell["source"])


def _shown(cell: Cell, names: Names) -> Cell:
    if "outputs" not in cell:
        return cell
    outputs = [
        {**output, "data": mime_bundle(output["data"][MIME], names)}
        if MIME in output.get("data", {})
        else output
        for output in cell["outputs"]
    ]
    folded = _FOLDED if {RECORD, WRITE} & set(tags_of(cell)) else {}
    return {**cell, "outputs": outputs, "metadata": {**cell["metadata"], **folded}}


def _set_aside(cells: tuple[Cell, ...], first: int, last: int) -> list[Cell]:
    """One folded line in place of steps that did not apply, since later cells need their names."""
    code = [cell for cell in cells if cell["cell_type"] == "code"]
    if not code:
        return []
    prose = [cell["source"] for cell in cells if cell["cell_type"] == "markdown"]
    titles = [
        text[at:].partition("\n")[0].strip("# ") for text in prose for at in heading_ranks(text)
    ]
    ledgers = [
        output
        for cell in code
        for output in cell["outputs"]
        if output.get("data", {}).get(MIME, {}).get("type") == "ledger"
    ]
    label = ": ".join(filter(None, ["Not needed this season", "; ".join(titles)]))
    source = f"# {label}\nchapter.run_cells({first}, {last})"
    return [{**code[0], "source": source, "outputs": ledgers, "metadata": _FOLDED}]


def _with_values(cells: list[Cell], injected: list[Cell], context: Context) -> list[Cell]:
    """One cell of parameters, so that papermill's own cannot undo an edit to the other."""
    meanings, lines = declared(context.plan), []
    values = parameters_of(context)
    for name, value in values.items():
        value = int(value) if isinstance(value, float) and value.is_integer() else value
        typed = pprint.pformat(value, width=90, sort_dicts=False) if value else repr(value)
        lines.append(f"{name} = {typed}  {meanings.get(name, '')}".rstrip())
    label = ["# Simulated data"] if context.report.simulated else []
    filled = [{**cell, "source": "\n".join([*label, *lines])} for cell in injected[:1]]
    at = next((at for at, cell in enumerate(cells) if "parameters" in tags_of(cell)), None)
    if at is None:
        return [*filled, *cells]
    if meanings.keys() - values.keys():  # it has constants of its own
        return [*cells[: at + 1], *filled, *cells[at + 1 :]]
    filled = [{**cell, "metadata": {"tags": ["parameters", INJECTED]}} for cell in filled]
    return [*cells[:at], *filled, *cells[at + 1 :]]
