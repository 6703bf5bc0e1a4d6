"""From a column's text to typed values."""

import re
import unicodedata
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

import numpy as np
import pandas as pd

from reportkit.problems import Problem, nearest
from reportkit.records.dates import (
    ISO,
    DateRules,
    date_order,
    day_and_clock,
    has_offset,
    parse_datetime,
)
from reportkit.records.findings import SHOWN, Findings
from reportkit.records.grid import distinct, objects
from reportkit.records.layout import Sheet
from reportkit.records.mapping import DATES, NO, YES, Cells, value_key
from reportkit.records.names import name_key, tidy, word
from reportkit.records.numerals import decimal_mark, is_recorded, parse_number
from reportkit.records.schema import FILE, ROW, Column, TableSpec
from reportkit.records.sources import TableSource
from reportkit.records.workbook import UNCALCULATED

TEXT = ("name", "word", "text")
WHOLE = ("count", "integer")
_MANY = 5_000
_EXCEL_ERROR = re.compile(r"#(DIV/0!|VALUE!|REF!|NAME\?|NUM!|NULL!|SPILL!|CALC!|#{2,})")


@dataclass(frozen=True)
class Rules:
    """How one file writes its numbers and dates."""

    dates: DateRules
    mark: str | None = None
    separator: str = ","
    scale: float = 1.0


def convert(
    sheet: Sheet,
    spec: TableSpec,
    picked: dict[str, Cells],
    source: TableSource,
    dates: DateRules,
    findings: Findings,
) -> pd.DataFrame:
    """Every column of the table. A cell that cannot be read is reported, and left missing."""
    coded = {name: _distinct(cells) for name, cells in picked.items()}

    def texts(*kinds: str) -> list[tuple[str, bool]]:
        return [
            (text, column.kind in WHOLE)
            for column in spec.columns
            if column.kind in kinds and column.name in coded
            for text in coded[column.name][1]
        ]

    stamps = [text for text, _ in texts(*DATES)]
    rules = Rules(
        replace(dates, order=dates.order or date_order(stamps, dates.season)),
        source.decimal_mark or decimal_mark(texts(*WHOLE, "number", "proportion"), sheet.separator),
        sheet.separator,
    )
    if not dates.time_zone and (zoned := next(filter(has_offset, stamps), None)):
        message = (
            f"Times such as '{zoned}' are taken as the clock time written, without the offset. "
            "If that is not the time at the site, set time_zone in report.yaml."
        )
        mixed = any(text.endswith(("Z", "+00:00")) for text in stamps)
        findings.problems.append(Problem(message, sheet.file, warning=not mixed))

    frame: dict[str, Any] = {}
    for column in spec.columns:
        if column.name not in coded:
            frame[column.name] = _array([_absent(column)], column, np.zeros(len(sheet.rows), int))
            continue
        places, written, clocks = coded[column.name]
        header = findings.headers[sheet.file, column.name] = picked[column.name].header
        many = column.kind == "datetime" and len(written) > _MANY and not dates.time_zone
        if many and (moments := _many_moments(written, clocks, rules.dates)) is not None:
            frame[column.name] = moments[places]
            continue
        parse = _parser(column, replace(rules, scale=source.scale.get(column.name, 1.0)))
        values, faults = [], {}
        for place, (text, clock) in enumerate(zip(written, clocks, strict=True)):
            try:
                values.append(parse(text, clock))
            except ValueError as error:
                values.append(_absent(column))
                faults[place] = f"{error} It is not used." if column.lenient else str(error)
        if column.name == "stratum":
            # A numbered stratum that passed through a column of decimals.
            values = [re.sub(r"^(\d+)[.,]0$", r"\1", value) for value in values]
        if faults:
            bad = np.flatnonzero(np.isin(places, list(faults)))
            # When one setting or constant would settle them all, one example is enough.
            alike = picked[column.name].constant or all(
                " could be " in text for text in faults.values()
            )
            findings.add(
                (
                    Problem(
                        faults[places[at]],
                        sheet.file,
                        int(sheet.rows[at]),
                        header,
                        warning=column.lenient,
                    )
                    for at in bad[: 1 if alike else SHOWN]
                ),
                1 if alike else len(bad),
            )
        if picked[column.name].clock is not None and any(map(is_recorded, clocks)):
            untimed = [
                is_recorded(a) and not is_recorded(b) for a, b in zip(written, clocks, strict=True)
            ]
            rows = sheet.rows[np.array(untimed, dtype=bool)[places]]
            message = "There is a date but no time, so midnight is used. Enter the time if known."
            findings.add(
                (Problem(message, sheet.file, int(n), header, warning=True) for n in rows[:SHOWN]),
                len(rows),
            )
        frame[column.name] = _array(values, column, places)
    frame[FILE] = pd.array([sheet.file], dtype="str").take(np.zeros(len(sheet.rows), int))
    frame[ROW] = sheet.rows.astype("int64")
    return pd.DataFrame(frame, copy=False)


def empty_table(spec: TableSpec) -> pd.DataFrame:
    """The table's columns, typed, with no rows."""
    sheet = Sheet("", [], [], np.zeros(0, int))
    return convert(sheet, spec, {}, TableSource(), DateRules(0), Findings(spec.name))


def _distinct(cells: Cells) -> tuple[np.ndarray, list[str], list[str]]:
    places, texts = distinct(cells.text)
    if cells.clock is None:
        return places, texts, [""] * len(texts)
    times, clocks = distinct(cells.clock)
    pairs, places = np.unique(places * len(clocks) + times, return_inverse=True)
    return (
        places,
        [texts[n // len(clocks)] for n in pairs],
        [clocks[n % len(clocks)] for n in pairs],
    )


def _many_moments(texts: list[str], clocks: list[str], rules: DateRules) -> np.ndarray | None:
    """Parse each day and each time of day once; None if any cell needs a closer look."""
    if not any(clocks):
        local = [text.removesuffix("Z") for text in texts]
        if all(map(ISO.fullmatch, local)):
            with suppress(ValueError):
                return np.array(local, dtype="datetime64[us]")
        texts, clocks = map(list, zip(*map(day_and_clock, texts), strict=True))
    elif not all(clocks):
        return None
    (day_of, days), (time_of, times) = distinct(objects(texts)), distinct(objects(clocks))
    try:
        starts = pd.DatetimeIndex([parse_datetime(day, rules) for day in days])
        offsets = pd.DatetimeIndex([parse_datetime("1970-01-01", rules, time) for time in times])
    except ValueError:
        return None
    if any(times) and not starts.is_normalized:
        return None
    since_midnight = offsets.to_numpy() - np.datetime64("1970-01-01")
    return (starts.to_numpy()[day_of] + since_midnight[time_of]).astype("datetime64[us]")


def _absent(column: Column) -> Any:
    if column.default is not None:
        return column.default
    return "" if column.kind in TEXT else False if column.kind == "yesno" else None


def _array(values: list[Any], column: Column, places: np.ndarray) -> Any:
    if column.kind in TEXT:
        return pd.array(objects(values), dtype="str").take(places)
    if column.kind in DATES:
        return pd.DatetimeIndex(values, dtype="datetime64[us]").to_numpy()[places]
    if column.kind == "yesno":
        return np.array(values, dtype=bool)[places]
    numbers = np.array(values, dtype=float)[places]
    filled = (column.required and not column.blank) or column.default is not None
    return np.nan_to_num(numbers).astype("int64") if column.kind in WHOLE and filled else numbers


def _parser(column: Column, rules: Rules) -> Callable[[str, str], Any]:
    meanings = {name_key(choice): choice for choice in column.choices}
    meanings |= {name_key(spelling): value for spelling, value in column.synonyms}

    def parse(text: str, clock: str) -> Any:
        if text == UNCALCULATED:
            raise ValueError("The formula has no saved result. Open the file in Excel and save it.")
        if column.name != "note" and text[:1] == "#" and _EXCEL_ERROR.fullmatch(text):
            raise ValueError(f"The cell holds the spreadsheet error {text}. Correct it.")
        if meanings and (key := value_key(text)) in meanings:
            if column.kind in TEXT:
                return meanings[key]
            text = meanings[key]
        # NA may be a mark or a code, so in free text it stays as it is.
        if not text or ((column.kind not in TEXT or column.choices) and not is_recorded(text)):
            if column.blank or not column.required:
                return _absent(column)
            if column.kind == "yesno" and not text:
                return _absent(column)
            found = (
                f"The cell is '{text}', which means not recorded" if text else "The cell is blank"
            )
            if column.kind == "count":
                raise ValueError(f"{found}, and that is not zero. Enter the count, or 0 for none.")
            raise ValueError(f"{found}. Enter the {column.name.replace('_', ' ')}.")
        if column.kind in TEXT:
            return _text(text, column)
        if column.kind in DATES:
            moment = parse_datetime(text, rules.dates, clock if is_recorded(clock) else "")
            return moment if column.kind == "datetime" else datetime(*moment.timetuple()[:3])
        if column.kind == "yesno":
            if (key := value_key(text)) not in YES + NO:
                raise ValueError(
                    f"'{text}' is neither yes nor no. Correct it, or map it by values."
                )
            return key in YES
        return _number(text, column, rules)

    return parse


def _text(text: str, column: Column) -> str:
    if column.choices:
        message = f"'{text}' is not a known {column.name}.{nearest(text, column.choices)}"
        if not column.required and re.search(r"\d{3}", text):
            # A number among words is more likely another column of the same name than a slip.
            message += f" Here {column.name} means: {column.help} If yours holds something else, "
            message += "name it after ignore: under this table in report.yaml's tables."
        raise ValueError(message)
    if column.kind == "text":
        return unicodedata.normalize("NFC", text).replace("\r\n", "\n").replace("\xa0", " ")
    return word(text) if column.kind == "word" else tidy(text)


def _number(text: str, column: Column, rules: Rules) -> float:
    digits, scale = text, rules.scale
    if column.kind == "proportion" and text.endswith("%"):
        digits, scale = text[:-1].rstrip(), 0.01
    elif "_" in column.name and text.lower().endswith(unit := column.name.rpartition("_")[2]):
        digits, scale = text[: -len(unit)].rstrip() or text, 1.0
    value = parse_number(digits, rules.mark, rules.separator, column.kind in WHOLE)
    if scale != 1:
        value = float(f"{value * scale:.15g}")
    if column.kind in WHOLE and not value.is_integer():
        grouped = re.fullmatch(r"\d{1,3}[.,]\d{3}", text)
        advice = " If it marks thousands, set decimal_mark in report.yaml." if grouped else ""
        raise ValueError(f"'{text}' is not a whole number.{advice or ' Correct it.'}")
    if column.kind in WHOLE and abs(value) > 1e12:
        raise ValueError(f"'{text}' is too large. Correct it.")
    if column.kind == "proportion" and not 0 <= value <= 1:
        raise ValueError(
            f"'{text}' is not a proportion. Write it from 0 to 1, or with a percent sign, or "
            "give the column a scale of 0.01 in report.yaml."
        )
    least = 0 if column.minimum is None and column.kind == "count" else column.minimum
    if least is not None and value < least:
        raise ValueError(f"'{text}' is below {least:g}, the least that it can be. Correct it.")
    if column.maximum is not None and value > column.maximum:
        raise ValueError(f"'{text}' is above {column.maximum:g}, the most it can be. Correct it.")
    return value
