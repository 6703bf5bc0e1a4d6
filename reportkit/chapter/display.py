"""A notebook's intermediate tables, shown as a spreadsheet would show them."""

from html import escape
from typing import Any

import pandas as pd

from reportkit.chapter import printing
from reportkit.chapter.rows import ROW_ID
from reportkit.chapter.sentences import is_missing, value_of
from reportkit.chapter.tables import common_format
from reportkit.estimators.estimate import Estimate

# A longer table shows its head and tail.
MOST_ROWS, HEAD, TAIL = 60, 15, 5


def show_tables_plainly(shell: Any) -> None:
    formatters = shell.display_formatter.formatters
    for kind in (pd.DataFrame, pd.Series):
        formatters["text/html"].for_type(kind, as_html)
        formatters["text/plain"].for_type(kind, lambda table, out, _: out.text(as_text(table)))


def as_html(table: pd.DataFrame | pd.Series) -> str:
    def line(tag: str, cells: list[str]) -> str:
        return "".join(f"<{tag}>{escape(cell, False)}</{tag}>" for cell in cells)

    head, *body = _lines(table)
    rows = "".join(f"<tr>{line('td', cells)}</tr>" for cells in body)
    # The class keeps MathJax from reading a name's dollar signs as mathematics.
    table = '<table class="mathjax_ignore tex2jax_ignore" style="white-space: nowrap">'
    return f"{table}<thead><tr>{line('th', head)}</tr></thead><tbody>{rows}</tbody></table>" * bool(
        body
    )


def as_text(table: pd.DataFrame | pd.Series) -> str:
    lines = _lines(table)
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    rows = ("  ".join(map(str.rjust, cells, widths)) for cells in lines)
    return "\n".join(rows) if lines[1:] else ""


def _lines(table: pd.DataFrame | pd.Series) -> list[list[str]]:
    """The headings, then each row. Empty columns and those of working objects are passed over."""
    frame = table.to_frame(table.name or "value") if isinstance(table, pd.Series) else table
    if any(frame.index.names) or not pd.api.types.is_integer_dtype(frame.index):
        frame = frame.reset_index(allow_duplicates=True)
    hidden = len(frame) - HEAD - TAIL if len(frame) > MOST_ROWS else 0
    if hidden > 0:
        frame = pd.concat([frame.head(HEAD), frame.tail(TAIL)])
    columns = []
    for name, column in frame.items():
        items = column.tolist()
        if name != ROW_ID and any(map(_is_shown, items)):
            name = " ".join(map(str, name)).strip() if isinstance(name, tuple) else str(name)
            columns += _columns(name, items)
    lines = [list(cells) for cells in zip(*columns, strict=True)] or [[]]
    if hidden > 0 and columns:
        lines.insert(-TAIL, [f"… {hidden:,} more rows", *[""] * (len(columns) - 1)])
    return lines


def _is_shown(item: Any) -> bool:
    plain = pd.api.types.is_scalar(item) or isinstance(item, Estimate)
    return plain and not is_missing(item) and not (isinstance(item, str) and not item)


def _columns(name: str, items: list[Any]) -> list[list[str]]:
    """A column of estimates is followed by one of their standard errors, if they have any."""
    items = [item if _is_shown(item) else "" for item in items]
    spec = common_format(items)
    if any(isinstance(item, pd.Timestamp) and item != item.normalize() for item in items):
        spec = "%Y-%m-%d %H:%M"
    estimates = [item for item in items if isinstance(item, Estimate)]
    if estimates and all(each.bounds[1] != 1 for each in estimates):
        plain = not any(getattr(each, "format", "") for each in estimates)
        spec = common_format([each.value for each in estimates]) if plain else ""
    columns = [[name, *(value_of(item, spec, name, in_table=True)["text"] for item in items)]]
    if any(each.se for each in estimates):
        errors = (
            printing.aspect_of(i, "se", spec) if isinstance(i, Estimate) else "" for i in items
        )
        columns.append([f"SE of {name}", *errors])
    return columns
