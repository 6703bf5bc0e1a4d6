"""Dates whose year, month, day and time of day are in separate columns."""

import calendar
import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cache

import numpy as np

from reportkit.problems import InputError, Problem
from reportkit.records.dates import DateRules, date_order, is_date, lacks_year, month_and_day
from reportkit.records.findings import SHOWN, Findings
from reportkit.records.grid import distinct, objects
from reportkit.records.layout import Sheet, matching
from reportkit.records.names import header_key

YEAR = ("year", "yr", "yyyy", "yy", "calendar year")
MONTH = ("month", "mo", "mon", "mm")
DAY = ("day", "dd", "day of month")
DAY_OF_YEAR = ("day of year", "doy", "yday", "jday", "julian day", "julian date", "julian")
HEADERS = ("year", "month", "day", *DAY_OF_YEAR)
_A_YEAR = re.compile(r"(?:1[89]|2[01])\d\d(?:\.0+)?", re.ASCII)
_WHOLE = re.compile(r"(\d{1,4})(?:\.0+)?", re.ASCII)


@dataclass(frozen=True)
class DateParts:
    """Which of a sheet's columns holds each part. `day` may hold a whole date."""

    day: int
    month: int | None = None
    year: int | None = None
    clock: int | None = None
    day_of_year: bool = False

    @property
    def columns(self) -> list[int]:
        return [at for at in (self.year, self.month, self.day, self.clock) if at is not None]


def find_columns(sheet: Sheet) -> list[int]:
    """The columns that make a date, in a file that has no column of dates."""
    month, day = _first(sheet, MONTH), _first(sheet, DAY)
    if month is not None and day is not None:
        return [month, day]
    if day is not None and _mostly(sheet.columns[day], is_date):
        return [day]
    ordinal = _first(sheet, DAY_OF_YEAR)
    return [] if ordinal is None else [ordinal]


def identify(sheet: Sheet, given: list[int]) -> DateParts:
    """Tell the parts by their headers or values, and otherwise as year, month, day, time."""
    rest = list(given)

    def take(names: tuple[str, ...]) -> int | None:
        found = [at for at in rest if _is_headed(sheet, at, names)] if len(rest) > 1 else []
        return rest.pop(rest.index(found[0])) if found else None

    year = take(YEAR)
    if year is None and len(rest) > 1 and _mostly(sheet.columns[rest[0]], _A_YEAR.fullmatch):
        year = rest.pop(0)
    month = take(MONTH)
    whole_dates = _mostly(sheet.columns[rest[0]], is_date)
    ordinal = _is_headed(sheet, rest[0], DAY_OF_YEAR)
    if month is None and len(rest) > 1 and not whole_dates and not ordinal:
        first, second = (sheet.columns[at] for at in rest[:2])
        if _mostly(first, lambda text: text.isalpha() or 0 < _whole(text) <= 12) and _mostly(
            second, lambda text: 0 < _whole(text) <= 31
        ):
            month = rest.pop(0)
    if len(rest) > 2:
        listed = ", ".join(sheet.header[at] for at in given)
        message = (
            f"The columns {listed} do not make a date. In report.yaml, list them as "
            "[year, month, day], [year, day of the year] or [date], and any time of day last."
        )
        raise InputError(Problem(message, sheet.file, sheet.header_row))
    # Beside a year, a bare number is a day of the year, unless the file also has months.
    ordinal |= year is not None and _first(sheet, MONTH) is None
    ordinal &= month is None and not whole_dates
    if year is None and (month is not None or ordinal or _any_yearless(sheet.columns[rest[0]])):
        year = _first(sheet, YEAR)
    return DateParts(rest[0], month, year, rest[1] if len(rest) > 1 else None, ordinal)


def join_parts(
    sheet: Sheet, parts: DateParts, days: np.ndarray, rules: DateRules, findings: Findings
) -> np.ndarray:
    """Each row's date as one text. One that cannot be completed is left for `convert` to refuse."""
    if parts.month is not None:
        days = _pairwise(_month_day, sheet.columns[parts.month], days)
    if parts.year is None:
        if parts.day_of_year:
            return _days_in_season(sheet, parts, days, rules)
        return days
    years = _calendar_years(sheet, parts, days, rules, findings)
    undated = np.flatnonzero(
        ~matching(years, _A_YEAR.fullmatch)
        & matching(days, _WHOLE.fullmatch if parts.day_of_year else lacks_year)
    )
    message = "'{}' is not a year, and the date has none. Write it like " + f"{rules.season}."
    header = sheet.header[parts.year]
    findings.add(
        (
            Problem(message.format(years[at]), sheet.file, int(sheet.rows[at]), header)
            for at in undated[:SHOWN]
        ),
        len(undated),
    )
    years[undated] = "2000"  # They are refused already; a leap year adds no second fault.
    return _pairwise(_ordinal_date if parts.day_of_year else _with_year, years, days)


def check_years_agree(sheet: Sheet, parts: DateParts, findings: Findings) -> None:
    """Excel gives 6/14 the year in which the file was opened, whatever the next column says."""
    at = _first(sheet, YEAR) if parts.year is None else parts.year
    if at is None:
        return

    def differs(year: str, day: str) -> bool:
        own = re.search(r"\b(?:19|20)\d\d\b", day.partition(" ")[0])
        return bool(own and _A_YEAR.fullmatch(year) and abs(int(own[0]) - _whole(year)) > 1)

    days = sheet.columns[parts.day]
    if len(rows := np.flatnonzero(_pairwise(differs, sheet.columns[at], days).astype(bool))):
        message = (
            f"'{days[rows[0]]}' is not in {sheet.columns[at][rows[0]]}, the row's "
            f"{sheet.header[at]} (rows like it: {len(rows):,}). Excel adds the present year to a "
            "date that has none. Correct the date or the year."
        )
        where = sheet.file, int(sheet.rows[rows[0]]), sheet.header[parts.day]
        findings.problems.append(Problem(message, *where, warning=parts.year is None))


def _calendar_years(
    sheet: Sheet, parts: DateParts, days: np.ndarray, rules: DateRules, findings: Findings
) -> np.ndarray:
    """The year of each date. A column of years may name a season that runs past New Year."""
    assert parts.year is not None
    places, texts = distinct(sheet.columns[parts.year])
    years = objects(_full_year(text, rules.season) for text in texts)[places]
    places, texts = distinct(days)
    order = rules.order or date_order(texts, rules.season)
    when = np.array([_place_in_year(text, parts.day_of_year, order) for text in texts])[places]
    dated = (when > 0) & matching(years, _A_YEAR.fullmatch)
    if not any(_passes_new_year(when[dated & (years == year)]) for year in set(years[dated])):
        return years
    header = sheet.header[parts.year]
    if not (start := rules.season_start):
        message = (
            f"The dates run past New Year while {header} stays the same. If it names the season, "
            "set season_start in report.yaml; if it is the calendar year, sort the rows by date."
        )
        raise InputError(Problem(message, sheet.file, None, header))
    later = when[dated] < start.month * 100 + start.day
    years[dated] = objects(map(str, years[dated].astype(int) + start.year - rules.season + later))
    reason = f"Their {header} was taken to name a season that starts on {start.day} {start:%B}."
    findings.exclude(sheet.file, sheet.rows[dated], reason)
    return years


def _passes_new_year(when: np.ndarray) -> bool:
    """Whether dates (as 1231) that are mostly in order start late in a year and go on to spring."""
    steps = np.diff(when)
    wraps = (when[:-1] >= 901) & (when[1:] < 501)
    return bool(when[0] >= 701 and wraps.any() and (steps > 0).sum() >= (steps < 0).sum())


def _place_in_year(text: str, ordinal: bool, order: str | None) -> int:
    if ordinal:
        text, order = _ordinal_date("2001", text)[5:], "month-first"
    month, day = month_and_day(text, order)
    return month * 100 + day


def _days_in_season(
    sheet: Sheet, parts: DateParts, days: np.ndarray, rules: DateRules
) -> np.ndarray:
    if not (start := rules.season_start):
        message = "These days have no year. Add a column year, or set season_start in report.yaml."
        raise InputError(Problem(message, sheet.file, None, sheet.header[parts.day]))
    first = start.timetuple().tm_yday
    places, texts = distinct(days)
    return objects(_ordinal_date(str(start.year + (_whole(t) < first)), t) for t in texts)[places]


def _ordinal_date(year: str, day: str) -> str:
    if not _WHOLE.fullmatch(day):
        return day
    if not 1 <= _whole(day) <= 365 + calendar.isleap(int(year)):
        return f"day {day} of {year}"
    return str(date(int(year), 1, 1) + timedelta(_whole(day) - 1))


def _month_day(month: str, day: str) -> str:
    """With the month by name, so that the order is never in doubt."""
    if 1 <= _whole(month) <= 12:
        month = "JanFebMarAprMayJunJulAugSepOctNovDec"[3 * _whole(month) - 3 :][:3]
    elif month == day and not _whole(day):
        return day  # Both blank, or both NA.
    elif not month.rstrip(".").isalpha():
        return f"day {day or 'blank'} of month {month or 'blank'}"
    return f"{_whole(day) or day} {month}"


def _with_year(year: str, day: str) -> str:
    if not lacks_year(day):
        return day
    numeric = re.fullmatch(r"(\d+([-/])\d+)(.*)", day)
    if numeric:
        return f"{numeric[1]}{numeric[2]}{year}{numeric[3]}"
    named = re.fullmatch(r"(.*?)((?:,? at)?,? \d+:\d\d.*)?", day, re.DOTALL)
    return f"{named[1]} {year}{named[2] or ''}" if named else day


def _full_year(text: str, season: int) -> str:
    if re.fullmatch(r"\d\d?", text, re.ASCII):
        return str(int(text) + (2000 if 2000 + int(text) <= season + 20 else 1900))
    return text[:4] if _A_YEAR.fullmatch(text) else text


def _whole(text: str) -> int:
    found = _WHOLE.fullmatch(text)
    return int(found[1]) if found else 0


def _first(sheet: Sheet, names: tuple[str, ...]) -> int | None:
    return next((at for at in map(sheet.find, names) if at is not None), None)


def _is_headed(sheet: Sheet, at: int, names: tuple[str, ...]) -> bool:
    return header_key(sheet.header[at]) in map(header_key, names)


def _sample(cells: np.ndarray) -> set[str]:
    return set(cells[:: len(cells) // 200 + 1].tolist()) - {"", "NA"}


def _any_yearless(cells: np.ndarray) -> bool:
    return any(map(lacks_year, _sample(cells)))


def _mostly(cells: np.ndarray, test: Callable[[str], object]) -> bool:
    texts = _sample(cells)
    return 2 * sum(bool(test(text)) for text in texts) >= max(len(texts), 1)


def _pairwise(join: Callable[[str, str], object], one: np.ndarray, other: np.ndarray) -> np.ndarray:
    return objects(map(cache(join), one, other))
