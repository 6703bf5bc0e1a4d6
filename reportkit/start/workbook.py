"""The data workbook: a sheet for each table in use, with help and drop-down lists."""

import datetime as dt
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import xlsxwriter
from xlsxwriter.utility import xl_col_to_name

from reportkit.chapter.kind import built_in_kind, built_in_notebooks
from reportkit.chapter.sentences import is_missing
from reportkit.records.names import PACIFIC_SALMON
from reportkit.records.schema import Column, TableSpec, table_specs

Rows = Sequence[Mapping[str, Any]]

_COLOR = "#17475e"
_LAST_ROW = 1_048_575
_SUGGESTED = {"species": (*PACIFIC_SALMON, "steelhead", "cutthroat")}
# Text format keeps site 03 and tag code 063469 from turning into numbers.
_FORMATS = {
    "name": "@", "word": "@", "text": "@", "date": "yyyy-mm-dd", "datetime": "yyyy-mm-dd hh:mm",
}  # fmt: skip
_ADVICE = (
    "Fill in the sheets that you have records for. Colored tabs are for field records, and the "
    "rest for published or summarized figures.",
    "Dark headings are required and pale ones optional. Click a heading to see what it holds.",
    "A blank is not a zero: type 0 where none were counted. Extra columns are ignored.",
)


def write_workbook(path: Path, tables: Sequence[str], rows: Mapping[str, Rows], note: str) -> None:
    """A sheet for each of `tables` and `rows`: field records first, with colored tabs."""
    specs = table_specs()
    readers = {name: built_in_kind(name).tables for name in built_in_notebooks()}
    order = sorted(dict.fromkeys([*tables, *rows]), key=lambda name: specs[name].summary)
    options = {"strings_to_formulas": False, "strings_to_urls": False}
    with xlsxwriter.Workbook(path, options) as book:
        index = book.add_worksheet("Read me")
        bold, wrapped = book.add_format({"bold": True}), book.add_format({"text_wrap": True})
        index.set_column(0, 0, 24)
        index.set_column(1, 2, 70, wrapped)
        for line, text in enumerate([note, *_ADVICE]):
            index.write_string(line, 0, text, book.add_format({"bold": line == 0}))
        index.write_row(5, 0, ["Sheet", "What it holds", "Notebooks that read it"], bold)
        lists: list[Sequence[str]] = []
        for line, name in enumerate(order, start=6):
            index.write_url(line, 0, f"internal:'{name}'!A1", string=name)
            used_by = ", ".join(notebook for notebook in readers if name in readers[notebook])
            index.write_row(line, 1, [specs[name].help, used_by])
            sheet = _table_sheet(book, specs[name], rows.get(name, []), lists)
            if not specs[name].summary:
                sheet.set_tab_color(_COLOR)
        hidden = book.add_worksheet("Lists")
        for position, choices in enumerate(lists):
            hidden.write_column(0, position, choices)
        hidden.hide()


def _table_sheet(book: Any, spec: TableSpec, rows: Rows, lists: list[Sequence[str]]) -> Any:
    sheet = book.add_worksheet(spec.name)
    sheet.freeze_panes(1, 0)
    for at, column in enumerate(spec.columns):
        style = book.add_format({"num_format": _FORMATS.get(column.kind, "General")})
        sheet.set_column(at, at, max(len(column.name) + 4, 17), style)
        colors = (_COLOR, "white") if column.required else ("#dce7ec", "black")
        heading = {"bold": True, "bg_color": colors[0], "font_color": colors[1]}
        sheet.write_string(0, at, column.name, book.add_format(heading))
        # Excel's limits for a prompt are 32 and 255 characters.
        prompt = {
            "input_title": column.name[:32],
            "input_message": column.help[:255] or column.kind,
        }
        sheet.data_validation(0, at, 0, at, {"validate": "any", **prompt})
        if rule := _rule(column, lists):
            sheet.data_validation(1, at, _LAST_ROW, at, rule)
        for line, row in enumerate(rows, start=1):
            value = row.get(column.name)
            if isinstance(value, bool):
                value = "yes" if value else "no"
            if not is_missing(value) and value != "":
                sheet.write(line, at, value, style)
    return sheet


def _rule(column: Column, lists: list[Sequence[str]]) -> dict[str, Any] | None:
    """Rules warn and do not forbid: the reader accepts more spellings than a list can hold."""
    choices = ("yes", "no") if column.kind == "yesno" else column.choices
    if offered := choices or _SUGGESTED.get(column.name):
        if offered not in lists:
            lists.append(offered)
        letter = xl_col_to_name(lists.index(offered))
        source = f"=Lists!${letter}$1:${letter}${len(offered)}"
        rule = {"validate": "list", "source": source, "show_error": bool(choices)}
    elif column.kind == "count":
        rule = {"validate": "integer", "criteria": ">=", "value": 0}
        rule["error_message"] = "A count is a whole number, 0 or more."
    elif column.kind in ("date", "datetime"):
        rule = {"validate": "date", "criteria": ">", "value": dt.date(1900, 3, 1)}
        rule["error_message"] = "Excel did not take this as a date. Try 2024-03-15."
    else:
        return None
    return {**rule, "error_type": "warning"}
