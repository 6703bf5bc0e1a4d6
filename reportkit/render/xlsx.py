"""tables.xlsx: a sheet for each table, with numbers as numbers, and a sheet of every result."""

import datetime as dt
import math
import re
from pathlib import Path
from typing import Any

import xlsxwriter
from xlsxwriter.worksheet import Worksheet

from reportkit.chapter.results_table import COLUMNS, result_row
from reportkit.render.document import Document
from reportkit.render.nodes import Cell, Column, Quoted, Table, plain

_PRINTED_NUMBER = re.compile(r"[-+−]?[\d,]*\d(?P<places>\.\d+)?(?P<percent>%?)")
_NARROWEST, _WIDEST = 9, 60


def write_xlsx(document: Document, path: Path) -> None:
    tables = [node for node in document.nodes() if isinstance(node, Table)]
    unnumbered = iter(range(1, len(tables) + 1))
    sheets = {table.name or f"Unnumbered {next(unnumbered)}": table for table in tables}
    # Opened here, so that a full disk or a locked file is an ordinary OSError.
    with path.open("wb") as file, xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        workbook = _Workbook(book, document)
        workbook.add_contents(sheets)
        workbook.add_results()
        for name, table in sheets.items():
            workbook.add_table(name, table)


class _Workbook:
    def __init__(self, book: xlsxwriter.Workbook, document: Document) -> None:
        self._book, self._house, self._words = book, document.house, document.words
        self._results = document.contents.results
        self._formats: dict[str, Any] = {}
        house = document.house
        # A fixed date, so that the same report gives the same file.
        created = dt.datetime(2000, 1, 1)
        book.set_properties(
            {"title": house.title, "author": ", ".join(house.authors), "created": created}
        )

    def _format(self, **look: Any) -> Any:
        if (key := repr(look)) not in self._formats:
            self._formats[key] = self._book.add_format(look)
        return self._formats[key]

    def _text(self, sheet: Worksheet, row: int, column: int, text: str, **look: Any) -> None:
        if text.startswith(("=", "+", "-", "@")):
            look["quote_prefix"] = True  # still text after someone edits the cell
        if text.startswith("<r>") and text.endswith("</r>"):
            # XlsxWriter would take this for its own markup.
            sheet.write_rich_string(
                row, column, text[0], self._format(), text[1:], self._format(**look)
            )
        elif text:
            sheet.write_string(row, column, text, self._format(**look))
        else:
            sheet.write_blank(row, column, None, self._format(**look))

    def _sheet(self, name: str) -> Worksheet:
        sheet = self._book.add_worksheet(name)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.set_header("&L&A&R" + " · ".join(self._house.marks).replace("&", "&&"))
        return sheet

    def _titled_sheet(self, name: str, title: str) -> Worksheet:
        sheet = self._sheet(name)
        sheet.hide_gridlines(2)
        self._text(sheet, 0, 0, title, bold=True, font_color=self._house.ink, font_size=12)
        self._text(sheet, 1, 0, " · ".join(self._house.marks), bold=True, font_color="#9a3412")
        return sheet

    def _headings(self, sheet: Worksheet, row: int, columns: list[Column]) -> None:
        look = {"bold": True, "font_color": "white", "bg_color": self._house.ink, "text_wrap": True}
        for at, column in enumerate(columns):
            self._text(
                sheet,
                row,
                at,
                plain(column.heading),
                **_aligned(column, at),
                **look,
            )
        sheet.freeze_panes(row + 1, 0)
        sheet.repeat_rows(row)

    def add_contents(self, tables: dict[str, Table]) -> None:
        sheet = self._titled_sheet("Contents", self._house.title)
        self._headings(sheet, 2, [Column(["Sheet"]), Column(["What it holds"])])
        captions = {
            "Results": "Every result, unrounded. Proportions are fractions; limits are 95%."
        }
        captions |= {name: plain(table.caption) for name, table in tables.items()}
        link = self._format(font_color=self._house.ink, underline=1)
        for row, (name, caption) in enumerate(captions.items(), 3):
            sheet.write_url(row, 0, f"internal:'{name}'!A1", link, name)
            self._text(sheet, row, 1, caption, indent=1)
        self._text(
            sheet,
            len(captions) + 4,
            1,
            self._house.notice,
            text_wrap=True,
            italic=True,
            valign="top",
        )
        sheet.set_row(len(captions) + 4, 15 * (1 + len(self._house.notice) // 100))
        sheet.set_column(0, 0, 15)
        sheet.set_column(1, 1, 120)

    def add_results(self) -> None:
        """The header is in the first row, as in results.csv; a flag says if data are simulated."""
        sheet = self._sheet("Results")
        self._headings(sheet, 0, [Column([name]) for name in COLUMNS])
        rows = [
            result_row(each, simulated=self._house.simulated) for each in self._results.values()
        ]
        for row, cells in enumerate(rows, 1):
            for at, cell in enumerate(cells):
                if isinstance(cell, str):
                    self._text(sheet, row, at, cell)
                elif cell is not None:
                    sheet.write_number(row, at, cell)
        for at, column in enumerate(zip(COLUMNS, *rows, strict=True)):
            _fit(sheet, at, [len(cell) if isinstance(cell, str) else 11 for cell in column])
        sheet.autofilter(0, 0, len(rows), len(COLUMNS) - 1)

    def add_table(self, name: str, table: Table) -> None:
        sheet = self._titled_sheet(
            name, ". ".join(filter(None, [table.name, plain(table.caption)]))
        )
        columns = [each for at in range(len(table.columns)) for each in self._split(table, at)]
        cautions = [self._cautions(row) for row in table.rows]
        if any(cautions):
            columns.append(
                (Column([f"† {self._words['cautions']}"]), [Cell([text]) for text in cautions])
            )
        self._headings(sheet, 2, [column for column, _ in columns])
        for at, (column, cells) in enumerate(columns):
            for row, cell in enumerate(cells):
                look: dict[str, Any] = {"bold": True, "top": 1} if row in table.total_rows else {}
                self._cell(sheet, row + 3, at, cell, **_aligned(column, at), **look)
            _fit(
                sheet, at, [len(plain(column.heading)) + 1, *(len(plain(c.content)) for c in cells)]
            )
        for row, note in enumerate(table.notes, len(table.rows) + 4):
            self._text(sheet, row, 0, plain(note), italic=True)

    def _cell(self, sheet: Worksheet, row: int, column: int, cell: Cell, **look: Any) -> None:
        text = plain(cell.content)
        if cell.date >= "1900-03":  # Excel has no earlier dates
            shown = "mmm d, yyyy" if cell.date[:4] in text else "mmm d"
            day = dt.datetime.fromisoformat(cell.date)
            sheet.write_datetime(row, column, day, self._format(num_format=shown, **look))
        elif cell.number is not None and math.isfinite(cell.number):
            sheet.write_number(
                row, column, cell.number, self._format(num_format=_number_format(text), **look)
            )
        else:
            self._text(sheet, row, column, text, **look)

    def _quoted(self, cell: Cell) -> list[Quoted]:
        return [each for each in cell.content if isinstance(each, Quoted) and each.result]

    def _cautions(self, row: list[Cell]) -> str:
        results = [self._results[each.result] for cell in row for each in self._quoted(cell)]
        reasons = [f"Not estimable: {each['reason']}" for each in results if each["value"] is None]
        return " ".join(
            dict.fromkeys([*reasons, *(flag for each in results for flag in each["flags"])])
        )

    def _split(self, table: Table, at: int) -> list[tuple[Column, list[Cell]]]:
        """A column with its cells; or two, of numbers, if it holds intervals."""
        column, cells = table.columns[at], [row[at] for row in table.rows]
        limits = [self._limits(cell) for cell in cells]
        if not any(limits):
            return [(column, cells)]
        return [
            (
                Column([*column.heading, f", {side}"], numeric=True),
                [pair[end] if pair else cell for pair, cell in zip(limits, cells, strict=True)],
            )
            for end, side in enumerate(("low", "high"))
        ]

    def _limits(self, cell: Cell) -> list[Cell]:
        printed = re.split("–| to ", plain(cell.content))
        if len(printed) != 2 or not all(map(_PRINTED_NUMBER.fullmatch, printed)):
            return []
        numbers: tuple[float | None, float | None] | None = cell.limits
        for quoted in self._quoted(cell):
            result = self._results[quoted.result]
            numbers = numbers or (result["low"], result["high"])
        return (
            [Cell([text], number) for text, number in zip(printed, numbers, strict=True)]
            if numbers
            else []
        )


def _number_format(printed: str) -> str:
    """Excel's format for a number that the report prints so."""
    if not (found := _PRINTED_NUMBER.match(printed)) or "e" in printed:
        return "General"
    places = re.sub(r"\d", "0", found["places"] or "")
    return ("#,##0" if "," in found[0] else "0") + places + found["percent"]


def _aligned(column: Column, at: int) -> dict[str, Any]:
    return {"align": "right"} if column.numeric else {"align": "left", "indent": int(at > 0)}


def _fit(sheet: Worksheet, column: int, lengths: list[int]) -> None:
    sheet.set_column(column, column, min(max(_NARROWEST, *lengths) + 2, _WIDEST))
