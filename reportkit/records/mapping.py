"""From an agency's own layout to a table's columns, as report.yaml describes it."""

from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np

from reportkit.problems import InputError, Problem, nearest
from reportkit.records import date_parts
from reportkit.records.dates import DateRules, is_date, week_start
from reportkit.records.findings import SHOWN, Findings
from reportkit.records.grid import Stored, distinct, objects
from reportkit.records.layout import Sheet, matching
from reportkit.records.names import header_key, is_slip, name_key, quoted
from reportkit.records.numerals import decimal_mark, is_recorded, parse_number
from reportkit.records.schema import Column, TableSpec
from reportkit.records.sources import TableSource, Weeks

NUMERIC = ("count", "integer", "number", "proportion")
DATES = ("date", "datetime")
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
    if source.unpivot:
        names += (*(source.unpivot.keep or ()), *(source.unpivot.columns or ()))
    if any(map(_is_rows_date, spec.columns)):
        names += date_parts.HEADERS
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
        headers = len(source.columns.get(column.name, ()))
        if (headers and column.name in source.constants) or (
            headers > 1 and column.kind not in NUMERIC + DATES
        ):
            message = f"tables: {spec.name}: give {column.name} one header, or one constant."
            problems.append(Problem(message, "report.yaml"))
    amounts = [column.name for column in spec.columns if column.kind in ("count", "number")]
    for name in source.sum or ():
        if name not in amounts:
            message = f"tables: {spec.name}: sum: '{name}' is not one of the table's amounts."
            problems.append(Problem(message + nearest(name, amounts), "report.yaml"))
    if problems:
        raise InputError(problems)


def column_at(sheet: Sheet, name: str, source: TableSource | None = None) -> int:
    """The column that report.yaml names, by the file's header or else by the table's."""
    at = sheet.find(name, exact=True)
    if at is None and source and name in source.columns:
        at = sheet.find(source.columns[name][0], exact=True)
    if at is None:
        hint = nearest(name, (sheet.full_names.get(text, text) for text in sheet.header if text))
        message = f"There is no column '{name}', which report.yaml names.{hint}"
        raise InputError(Problem(message, sheet.file, sheet.header_row))
    return at


def ignored(sheet: Sheet, source: TableSource) -> set[int]:
    """The columns that `ignore` names. One that this file lacks needs no ignoring."""
    found = set()
    for name in source.ignore or ():
        exact = {at for at, text in enumerate(sheet.header) if text == name}
        found |= exact or {
            at
            for at, text in enumerate(sheet.header)
            if header_key(name) in map(header_key, (text, sheet.full_names.get(text, text)))
        }
    return found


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
    sheet: Sheet,
    spec: TableSpec,
    source: TableSource,
    made: dict[str, Cells],
    dates: DateRules,
    findings: Findings,
) -> dict[str, Cells]:
    """Each of the table's columns that the file has, with codes replaced by their meanings."""
    picked = {}
    sheet = sheet.without(ignored(sheet, source))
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
        elif column.kind in NUMERIC and len(source.columns.get(column.name, ())) > 1:
            picked[column.name] = _added(sheet, column, source, findings)
        elif found := _positions(sheet, column, source, taken):
            if column.kind in DATES:
                picked[column.name] = _dated(sheet, found, column, source, dates, findings)
            else:
                text = _recode(sheet.columns[found[0]], column, source)
                picked[column.name] = Cells(sheet.header[found[0]], text)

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
            or (name in sheet.full_names and header_key(name).endswith(key))
            or header_key(name.replace("（", "(").partition("(")[0])
            in map(header_key, (column.name, *column.aliases))
        ]
        header = quoted(alike[0]) if alike else "YOUR HEADER"
        setting = setting_for(spec, f"columns: {{{column.name}: {header}}}")
        advice = f"map it under tables in report.yaml, with {setting}"
        if column.required:
            hint = nearest(column.name, alike or spare).replace("Choose from", "The file also has")
            message = f"There is no column '{column.name}'.{hint} Add or rename it, or {advice}"
            findings.problems.append(Problem(message, sheet.file, sheet.header_row))
        elif alike:
            message = (
                f"This column is not read. If it is {column.name}, rename it or {advice}; "
                f"if not, put ignore: {header} there."
            )
            findings.problems.append(
                Problem(message, sheet.file, sheet.header_row, alike[0], warning=True)
            )
    return picked


def setting_for(spec: TableSpec, setting: str) -> str:
    """A table's setting, written so that it can be pasted under `tables` in report.yaml."""
    return f"{spec.name}: {{{setting}}}"


def _is_rows_date(column: Column) -> bool:
    return column.kind in DATES and column.name in ("date", "time")


def _dated(
    sheet: Sheet,
    found: list[int],
    column: Column,
    source: TableSource,
    dates: DateRules,
    findings: Findings,
) -> Cells:
    parts = date_parts.identify(sheet, found)
    if column.name == "date" or parts.year is not None:
        date_parts.check_years_agree(sheet, parts, findings)
    days = _recode(sheet.columns[parts.day], column, source)
    text = date_parts.join_parts(sheet, parts, days, dates, findings)
    clock = None if parts.clock is None else _recode(sheet.columns[parts.clock], column, source)
    return Cells(" and ".join(sheet.header[at] for at in parts.columns), text, clock)


def _added(sheet: Sheet, column: Column, source: TableSource, findings: Findings) -> Cells:
    """The sum of several columns. It is blank where all are, and refused where only some are."""
    names = source.columns[column.name]
    signs = [-1 if name.startswith("-") and name not in sheet.header else 1 for name in names]
    found = [
        column_at(sheet, name[1:].strip() if sign < 0 else name)
        for name, sign in zip(names, signs, strict=True)
    ]
    if len(set(found)) < len(found):
        message = f"tables: {findings.table}: columns: {column.name}: a header is listed twice."
        raise InputError(Problem(message, "report.yaml"))
    terms = [_recode(sheet.columns[at], column, source) for at in found]
    whole = column.kind in ("count", "integer")
    texts = [(text, whole) for cells in terms for text in set(cells)]
    mark = source.decimal_mark or decimal_mark(texts, sheet.separator)
    blank = ~np.logical_or.reduce([matching(cells, is_recorded) for cells in terms])
    total = np.zeros(len(sheet.rows))
    for at, sign, cells in zip(found, signs, terms, strict=True):
        places, written = distinct(cells)
        values, faults = np.zeros(len(written)), {}
        for place, text in enumerate(written):
            try:
                values[place] = parse_number(text, mark, sheet.separator, whole)
            except ValueError as error:
                faults[place] = str(error)
            if not is_recorded(text):
                faults[place] = (
                    f"The cell is {text or 'blank'}, so the sum is not known. Enter the number "
                    f"or, if this means none, put values: {{{column.name}: {{{quoted(text)}: "
                    f"0}}}} under {findings.table} in report.yaml."
                )
            elif values[place] < 0 and column.kind == "count":
                faults[place] = f"'{text}' is below 0, the least that it can be. Correct it."
        bad = np.flatnonzero(np.isin(places, list(faults)) & ~blank)
        findings.add(
            (
                Problem(faults[places[row]], sheet.file, int(sheet.rows[row]), sheet.header[at])
                for row in bad[:SHOWN]
            ),
            len(bad),
        )
        total += sign * values[places]
    sums = objects(Stored(f"{round(value, 9):.15g}") for value in total)
    sums[blank] = ""
    return Cells(" and ".join(sheet.header[at] for at in found), sums)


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
        if _is_rows_date(column) and day in (None, clock):
            apart = date_parts.find_columns(sheet)
            if apart and not taken.intersection(apart):
                return apart if clock is None else [*apart, clock]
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
