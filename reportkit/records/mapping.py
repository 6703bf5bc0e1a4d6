"""From an agency's own layout to a table's columns, as report.yaml describes it."""

from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np

from reportkit.problems import InputError, Problem, nearest
from reportkit.records.dates import is_date, week_start
from reportkit.records.findings import Findings
from reportkit.records.grid import distinct, objects
from reportkit.records.layout import Sheet, matching
from reportkit.records.names import header_key, is_slip, name_key
from reportkit.records.schema import Column, TableSpec
from reportkit.records.sources import TableSource, Weeks

YES = ("yes", "y", "true", "t", "1", "-1", "x")
NO = ("no", "n", "false", "f", "0")


@dataclass(frozen=True)
class Cells:
    """One column's text. `clock` holds times of day that came in a column of their own."""

    header: str
    text: np.ndarray
    clock: np.ndarray | None = None
    constant: bool = False

    def only(self, kept: np.ndarray) -> "Cells":
        clock = None if self.clock is None else self.clock[kept]
        return Cells(self.header, self.text[kept], clock, self.constant)


def value_key(text: str) -> str:
    """The form by which a cell is compared with a value in report.yaml: 1.0 is 1, TRUE is yes."""
    key = name_key(text)
    whole, point, decimals = key.partition(".")
    if point and whole.lstrip("-").isdigit() and not decimals.strip("0"):
        return whole
    return {"true": "yes", "false": "no"}.get(key, key).removesuffix("-00:00:00")


def among(cells: np.ndarray, values: tuple[str, ...]) -> np.ndarray:
    keys = set(map(value_key, values))
    return matching(cells, lambda text: value_key(text) in keys)


def headers_wanted(spec: TableSpec, source: TableSource) -> list[str]:
    """The headers by which the header row is known."""
    names = [
        name
        for column in spec.columns
        for name in source.columns.get(column.name, (column.name, *column.aliases))
    ]
    names += source.join.by if source.join else ()
    names += source.unpivot.keep if source.unpivot else ()
    return [*names, *source.keep, *([source.weeks.column] if source.weeks else [])]


def check_names(spec: TableSpec, source: TableSource) -> None:
    names = [column.name for column in spec.columns]
    problems = [
        Problem(
            f"tables: {spec.name}: {setting}: the table has no column '{name}'."
            f"{nearest(name, names)} The table's column goes before the colon.",
            "report.yaml",
        )
        for setting in ("columns", "constants", "values", "scale")
        for name in getattr(source, setting)
        if name not in names
    ]
    for column in spec.columns:
        most = 2 if column.kind in ("date", "datetime") else 1
        if (
            len(source.columns.get(column.name, ())) + most * (column.name in source.constants)
            > most
        ):
            message = f"tables: {spec.name}: give {column.name} one header, or one constant."
            problems.append(Problem(message, "report.yaml"))
    if problems:
        raise InputError(problems)


def column_at(sheet: Sheet, name: str, source: TableSource | None = None) -> int:
    """The column that report.yaml names, by the file's header or else by the table's."""
    at = sheet.find(name, exact=True)
    if at is None and source and name in source.columns:
        at = sheet.find(source.columns[name][0], exact=True)
    if at is None:
        hint = nearest(name, filter(None, sheet.header))
        message = f"There is no column '{name}', which report.yaml names.{hint}"
        raise InputError(Problem(message, sheet.file, sheet.header_row))
    return at


def week_dates(sheet: Sheet, weeks: Weeks, season: int, start: date | None) -> dict[str, Cells]:
    """Each row's first and last day. A week before the season's start is the next year's."""
    at = column_at(sheet, weeks.column)
    places, texts = distinct(sheet.columns[at])

    def span(text: str) -> tuple[str, str]:
        key = value_key(text)
        if not (key.isascii() and key.isdigit() and 1 <= int(key) <= 54):
            return (f"week {text}",) * 2 if text else ("", "")
        year = start.year if start else season
        year += bool(start and week_start(int(key) + 1, year, weeks.numbering) <= start)
        first, following = (week_start(int(key) + n, year, weeks.numbering) for n in (0, 1))
        return str(first), str(following - timedelta(1))

    first, last = (objects(span(text)[side] for text in texts)[places] for side in (0, 1))
    name = sheet.header[at]
    return {"start": Cells(name, first), "end": Cells(name, last), "date": Cells(name, first)}


def pick_columns(
    sheet: Sheet, spec: TableSpec, source: TableSource, made: dict[str, Cells], findings: Findings
) -> dict[str, Cells]:
    """Each of the table's columns that the file has, with codes replaced by their meanings."""
    picked = {}
    # A header that is mapped to one column is not also taken for another of the same name.
    taken = {sheet.find(name, exact=True) for names in source.columns.values() for name in names}
    for column in spec.columns:
        if column.name in source.constants:
            text = np.full(len(sheet.rows), source.constants[column.name].strip(), dtype=object)
            picked[column.name] = Cells(
                f"{column.name} (a constant in report.yaml)", text, constant=True
            )
        elif column.name in made and column.name not in source.columns:
            picked[column.name] = made[column.name]
        elif found := _positions(sheet, column, source, taken):
            text, *clock = (_recode(sheet.columns[at], column, source) for at in found)
            header = " and ".join(sheet.header[at] for at in found)
            picked[column.name] = Cells(header, text, clock[0] if clock else None)

    used = {header_key(name) for cells in picked.values() for name in cells.header.split(" and ")}
    used |= {header_key(column.name) for column in spec.columns}
    spare = [name for name in sheet.header if name and header_key(name) not in used]
    absent = [column for column in spec.columns if column.name not in picked]
    for column in absent:
        key = header_key(column.name)
        alike = [
            name
            for name in spare
            if (len(key) > 3 and is_slip(header_key(name), key))
            or header_key(name.replace("（", "(").partition("(")[0])
            in map(header_key, (column.name, *column.aliases))
        ]
        advice = f"map it in report.yaml (tables: {spec.name}: columns: {column.name}: ...)."
        if column.required:
            hint = nearest(column.name, alike or spare).replace("Choose from", "The file also has")
            message = f"There is no column '{column.name}'.{hint} Add or rename it, or {advice}"
            findings.problems.append(Problem(message, sheet.file, sheet.header_row))
        elif alike:
            message = f"This column is ignored. If it is {column.name}, rename it or {advice}"
            findings.problems.append(
                Problem(message, sheet.file, sheet.header_row, alike[0], warning=True)
            )
    return picked


def _positions(
    sheet: Sheet, column: Column, source: TableSource, taken: set[int | None]
) -> list[int]:
    if column.name in source.columns:
        return [column_at(sheet, name) for name in source.columns[column.name]]

    def first(*names: str) -> int | None:
        found = (sheet.find(name) for name in names)
        return next((at for at in found if at is not None and at not in taken), None)

    own = first(column.name, *column.aliases)
    if column.kind in ("date", "datetime"):
        stem = "" if column.name == "time" else column.name
        day = first(f"{stem} date", f"date {stem}", column.name)
        clock = first(f"{stem} time", f"time {stem}") if column.kind == "datetime" else None
        if clock is not None and is_date(next(filter(None, sheet.columns[clock]), "")):
            sample = next(filter(None, sheet.columns[clock]))
            # A whole date under "time" needs no other column, unless it is Access's stand-in.
            if "1899" not in sample and "1900" not in sample:
                return [clock if own is None else own]
        if day is not None and clock is not None and day != clock:
            return [day, clock]
        own = day if own is None else own
    return [] if own is None else [own]


def _recode(cells: np.ndarray, column: Column, source: TableSource) -> np.ndarray:
    given = source.values.get(column.name, {})
    if not given and not source.missing:
        return cells
    meanings = dict.fromkeys(map(value_key, source.missing or ()), "")
    meanings |= {value_key(code): meaning for code, meaning in given.items()}
    places, texts = distinct(cells)
    return objects(
        meanings.get(value_key(text), given.get("*", text) if text else text) for text in texts
    )[places]
