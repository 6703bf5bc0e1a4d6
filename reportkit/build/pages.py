"""Blocks for the pages that the build writes itself."""

from collections.abc import Iterable, Sequence
from typing import Any, cast

from reportkit.chapter.blocks import Block, Table, Value
from reportkit.chapter.sentences import compose, literal, value_of


def paragraph(template: str, /, **values: Any) -> Block:
    return {"type": "text", "text": compose(template, values)}


def _value(cell: Any) -> Value:
    return cast(Value, cell) if isinstance(cell, dict) else value_of(cell, in_table=True)


def table(
    name: str,
    caption: str,
    headings: Sequence[str],
    rows: Iterable[Sequence[object]],
    *,
    numeric: Sequence[int] = (),
    note: str = "",
) -> Table:
    return {
        "type": "table",
        "label": f"tbl:{name}",
        "caption": literal(caption),
        "columns": [{"text": text, "numeric": i in numeric} for i, text in enumerate(headings)],
        "rows": [[_value(cell) for cell in row] for row in rows],
        "total_rows": [],
        "note": literal(note) if note else None,
        "appendix": False,
    }
