"""Dates and times as people and spreadsheets write them."""

import calendar
import re
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

_MONTH_NAMES = (
    "january february march april may june july august september october november december"
)
_MONTHS = {
    spelling: number
    for number, name in enumerate(_MONTH_NAMES.split(), 1)
    for spelling in (name, name[:3], name[:4])
}
ISO = re.compile(
    r"(?:1[89]|2[01])\d\d-\d\d-\d\d(?:[ T](?:[01]\d|2[0-3]):\d\d(?::\d\d)?)?", re.ASCII
)
_CLOCK = (
    r"(?P<hour>\d{1,2})(?:[:h.](?P<minute>\d\d)(?:[:.](?P<second>\d\d)(?:[.,](?P<part>\d+))?)?)?"
    r" ?(?:(?P<half>[ap])\.? ?(?:m\.?)?)?"
)
_ZONE = r" ?(?P<zone>z|utc|gmt|(?:utc|gmt)?[+-]\d\d(?::?\d\d)?|(?:[pmce]|ak)[sd]t)?"
_TIME = re.compile(_CLOCK + _ZONE, re.ASCII)
_MILITARY = re.compile(
    r"(?P<hour>\d{1,2})(?P<minute>\d\d)(?P<second>\d\d)?(?: ?h(?:rs?)?)?" + _ZONE, re.ASCII
)
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
_GAP = r"(?:[-/.,] ?| )"
_NAMED_GAP = r"(?:[-/.,] ?| of | )?"
_DAY = r"(?P<day>\d{1,2})(?:st|nd|rd|th)?"
_NAME = r"(?P<month>[a-z]{3,9})"
_YEAR = r"(?P<year>\d{4}|\d\d)(?![\d:])"
_REST = r"(?:(?:t|,? at |,? |:|_)(?P<time>\d.*))?"
_DATES = [
    re.compile(form + _REST, re.ASCII)
    for form in (
        rf"(?P<year>\d{{4}}){_GAP}(?P<month>\d{{1,2}}|[a-z]{{3,9}}){_GAP}(?P<day>\d{{1,2}})",
        r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)",
        r"(?P<a>\d{1,2})(?P<gap>[-/. ]) ?(?P<b>\d{1,2})(?P=gap) ?(?P<c>\d{4}|\d{1,2})",
        rf"{_DAY}{_NAMED_GAP}{_NAME}(?:\.?{_NAMED_GAP}{_YEAR})?",
        rf"{_NAME}\.?{_NAMED_GAP}{_DAY}(?:{_GAP}{_YEAR})?",
        r"(?P<a>\d{1,2})[-/](?P<b>\d{1,2})",
    )
]
_STAMP = re.compile(r"(\d+[-/.]\d+[-/.]\d+)[ T](\d\d?:\d\d.*)", re.ASCII)
_OFFSET = re.compile(r":\d\d(?:\.\d+)? ?[+-](?!00:?00)\d\d(?::?\d\d)?$")
_SERIAL = re.compile(r"(?P<days>\d{5}(?:[.,]\d+)?)(?: (?P<time>.+))?", re.ASCII)
_EXCEL_ZERO = datetime(1899, 12, 30)
_ORDERS = {"month-first": "cab", "day-first": "cba", "year-first": "abc"}
_ZONE_HOURS = {"e": -5, "c": -6, "m": -7, "p": -8, "ak": -9}


@dataclass(frozen=True)
class DateRules:
    """What settles a date that is open to doubt."""

    season: int
    order: str | None = None
    season_start: date | None = None
    time_zone: str | None = None


def date_order(texts: Iterable[str], season: int) -> str | None:
    """month-first or day-first, whichever alone can read more of the dates; or None."""
    votes = {"month-first": 0, "day-first": 0}
    short = []
    for text in {day_and_clock(text)[0] for text in texts if not ISO.match(text)}:
        if (parts := _parts(_plain(text))) and parts.get("a"):
            first, second = int(parts["a"]), int(parts["b"])
            votes["day-first"] += first > 12 >= second
            votes["month-first"] += second > 12 >= first
            short.append(len(parts.get("c") or "") in (1, 2) and abs(first - season % 100) <= 1)
    # 24/03/07, 24/03/08 in the 2024 season may well have the year first.
    if votes["month-first"] == votes["day-first"] or (all(short) and not votes["month-first"]):
        return None
    return max(votes, key=votes.__getitem__)


def parse_datetime(text: str, rules: DateRules, clock: str = "") -> datetime:
    """Clock time to the second. Raises ValueError with a sentence for the user.

    `clock` is a time of day from a column of its own; it replaces any time in the text.
    """
    day, time = _split(text, rules)
    since_midnight, offset = _time_of_day(clock, alone=True) if clock else time
    moment = day + since_midnight
    if offset is not None and rules.time_zone:
        moment = (moment - offset).replace(tzinfo=UTC).astimezone(ZoneInfo(rules.time_zone))
    return moment.replace(tzinfo=None)


def day_and_clock(text: str) -> tuple[str, str]:
    """A numeric date and the time after it, apart; any other text whole."""
    found = _STAMP.fullmatch(text)
    return (found[1], found[2]) if found else (text, "")


def has_offset(text: str) -> bool:
    """Whether the text names an offset from universal time other than zero."""
    return ("+" in text or "-" in text[-6:]) and bool(_OFFSET.search(text))


def is_date(text: str) -> bool:
    plain = _plain(text)
    return bool(_parts(plain) or _SERIAL.fullmatch(plain))


def lacks_year(text: str) -> bool:
    """Whether the text is a month and a day alone, such as 6/14 or 14-Jun."""
    parts = None if ISO.match(text) else _parts(_plain(text))
    return bool(parts and not parts.get("year") and not parts.get("c"))


def without_year(text: str) -> str:
    """The month and day of a date that has its year, such as 14 june; any other text as it is."""
    if ISO.fullmatch(text) and 1 <= int(text[5:7]) <= 12:
        return f"{int(text[8:10])} {_MONTH_NAMES.split()[int(text[5:7]) - 1]}"
    numeric = re.fullmatch(r"(\d\d?)[-/.](\d\d?)[-/.]\d{4}", text)
    return f"{numeric[1]}/{numeric[2]}" if numeric else text


def month_and_day(text: str, order: str | None) -> tuple[int, int]:
    """Those of a date that has no year; (0, 0) for any other text."""
    if lacks_year(text):
        with suppress(ValueError):
            day, _ = _split(text, DateRules(2000, order, date(2000, 1, 1)))
            return day.month, day.day
    return 0, 0


def week_start(week: int, year: int, numbering: str) -> date:
    """The first day of a numbered week, or of the next year if the year has no such week."""
    first, next_year = date(year, 1, 1), date(year + 1, 1, 1)
    if numbering == "iso":
        return date.fromisocalendar(year, 1, 1) + timedelta(weeks=week - 1)
    origin = first - timedelta(first.weekday() if numbering == "statistical" else 0)
    return min(max(origin + timedelta(weeks=week - 1), first), next_year)


def _plain(text: str) -> str:
    plain = " ".join(unicodedata.normalize("NFKC", text).lower().split())
    return _WEEKDAY.sub("", re.sub("[\u2010-\u2015\u2212]", "-", plain))


def _parts(plain: str) -> dict[str, str] | None:
    return next((found.groupdict() for form in _DATES if (found := form.fullmatch(plain))), None)


def _split(text: str, rules: DateRules) -> tuple[datetime, tuple[timedelta, timedelta | None]]:
    if ISO.fullmatch(text):
        try:
            moment = datetime.fromisoformat(text)
        except ValueError:
            pass
        else:
            midnight = datetime(moment.year, moment.month, moment.day)
            return midnight, (moment - midnight, None)
    plain = _plain(text)
    if serial := _SERIAL.fullmatch(plain):
        days, decimals = int(serial["days"][:5]), serial["days"][6:]
        if days < 73_051:
            time = _time_of_day(serial["time"]) if serial["time"] else (_of_day(decimals), None)
            return _EXCEL_ZERO + timedelta(days), time
    parts = _parts(plain)
    if not parts:
        raise ValueError(
            f"'{text}' is not a date. Write it like {rules.season}-03-27 or, with a time, "
            f"{rules.season}-03-27 08:30."
        )
    time = _time_of_day(parts["time"]) if parts["time"] else (timedelta(), None)
    if "a" not in parts:
        return _day(text, parts["year"], parts["month"], parts["day"], rules), time
    return _ordered_day(text, parts, rules), time


def _ordered_day(text: str, parts: dict[str, str], rules: DateRules) -> datetime:
    orders = [rules.order] if rules.order else ["month-first", "day-first"]
    if not rules.order and abs(int(parts["a"]) - rules.season % 100) <= 1:
        orders.append("year-first")
    found: dict[datetime, str] = {}
    for order in orders:
        year, month, day = (parts.get(part) for part in _ORDERS[order])
        try:
            found.setdefault(_day(text, year, month or "0", day or "0", rules), order)
        except ValueError:
            if not parts.get("c") and not rules.season_start:
                raise
    if len(found) == 1:
        return next(iter(found))
    if found:
        choices = " or ".join(
            f"{day.day} {day:%B %Y} (date_order: {order})" for day, order in found.items()
        )
        raise ValueError(f"'{text}' could be {choices}. Set date_order in report.yaml.")
    if rules.order:
        raise ValueError(
            f"'{text}' is not a {rules.order} date, as this file's dates are taken to be. "
            "Correct it, or set date_order in report.yaml."
        )
    raise ValueError(f"'{text}' is not a day of the calendar. Correct it.")


def _day(text: str, year: str | None, month: str, day: str, rules: DateRules) -> datetime:
    number = int(month) if month.isdigit() else _MONTHS.get(month, 0)
    if year:
        full = int(year)
        if len(year) == 2:
            full += 2000 if 2000 + full <= rules.season + 20 else 1900
    elif not number:
        full = 0
    elif start := rules.season_start:
        full = start.year + ((number, int(day)) < (start.month, start.day))
    else:
        raise ValueError(
            f"'{text}' has no year. Add it or a column year, or set season_start in report.yaml."
        )
    if not (
        1800 <= full < 2200
        and 1 <= number <= 12
        and 1 <= int(day) <= calendar.monthrange(full, number)[1]
    ):
        raise ValueError(f"'{text}' is not a day of the calendar. Correct it.")
    return datetime(full, number, int(day))


def _of_day(decimals: str) -> timedelta:
    """The time in a serial's decimals: a whole minute, if they are too few to tell it from one."""
    seconds = float(f"0.{decimals}") * 86_400
    minute = round(seconds / 60) * 60
    close = abs(seconds - minute) <= 43_200 * 0.1 ** len(decimals) * 1.001
    return timedelta(seconds=minute if close else round(seconds))


def _time_of_day(text: str, alone: bool = False) -> tuple[timedelta, timedelta | None]:
    """The time since midnight, and the offset from universal time if the text gives one."""
    plain = {"noon": "12:00"}.get(_plain(text), _plain(text))
    if alone:
        if re.fullmatch(r"0(?:[.,](?:\d|\d{3,}|[1-9]\d))?", plain, re.ASCII):
            return _of_day(plain[2:]), None
        # Access gives a time of day the date 30 December 1899.
        if ":" in plain and (parts := _parts(plain)) and parts["time"]:
            plain = parts["time"]
    found = _MILITARY.fullmatch(plain) if len(plain) != 5 or " " in plain else None
    found = found or _TIME.fullmatch(plain)
    clock = found.groupdict() if found else {}
    # 8.25 could be a quarter past, or 25 past.
    decimal = re.fullmatch(r"\d+\.\d+", plain) and not plain.endswith(".00")
    if (clock.get("minute") or clock.get("half")) and not decimal:
        hour, minute, second = (int(clock[part] or 0) for part in ("hour", "minute", "second"))
        if half := clock.get("half"):
            hour = hour % 12 + 12 * (half == "p") if 1 <= hour <= 12 else 99
        if minute < 60 and second < 60 and (hour, minute, second) <= (24, 0, 0):
            second += (clock.get("part") or "0") >= "5"
            return timedelta(hours=hour, minutes=minute, seconds=second), _offset(clock["zone"])
    raise ValueError(f"'{text}' is not a time of day. Write it like 08:30 or 8:30 PM.")


def _offset(zone: str | None) -> timedelta | None:
    if not zone:
        return None
    if zone[:-2] in _ZONE_HOURS:
        return timedelta(hours=_ZONE_HOURS[zone[:-2]] + zone.endswith("dt"))
    digits = re.sub(r"\D", "", zone).ljust(4, "0")
    return timedelta(hours=int(digits[:2]), minutes=int(digits[2:])) * (-1 if "-" in zone else 1)
