"""Statistical weeks: 1 January is in week 1, and week 2 starts on the next Monday.

They are not ISO weeks. No week crosses New Year, so the first and last of a year are often short.
"""

from dataclasses import dataclass
from datetime import date, timedelta
from typing import Literal, get_args

Weekday = Literal["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"]


@dataclass(frozen=True, order=True)
class Week:
    """Weeks sort in order of time. `start` and `end` are their first and last days."""

    year: int
    number: int
    start: date
    end: date


def numbered_week(year: int, number: int, starts_on: Weekday = "monday") -> Week:
    """The week of that number.

    >>> numbered_week(2021, 2).start
    datetime.date(2021, 1, 4)
    """
    first_day = _week_one_start(year, starts_on) + timedelta(weeks=number - 1)
    start, end = (
        max(first_day, date(year, 1, 1)),
        min(first_day + timedelta(days=6), date(year, 12, 31)),
    )
    if start > end:
        raise ValueError(f"{year} has no statistical week {number}")
    return Week(year, number, start, end)


def statistical_week(day: date, starts_on: Weekday = "monday") -> Week:
    """The week that holds a date, or a date and time.

    >>> statistical_week(date(2022, 1, 3)).number
    2
    """
    elapsed = day.toordinal() - _week_one_start(day.year, starts_on).toordinal()
    return numbered_week(day.year, elapsed // 7 + 1, starts_on)


def weeks_between(first: date, last: date, starts_on: Weekday = "monday") -> list[Week]:
    """Every week from the one that holds `first` to the one that holds `last`."""
    weeks = [statistical_week(first, starts_on)]
    while weeks[-1].end.toordinal() < last.toordinal():
        weeks.append(statistical_week(weeks[-1].end + timedelta(days=1), starts_on))
    return weeks


def _week_one_start(year: int, starts_on: Weekday) -> date:
    new_year = date(year, 1, 1)
    return new_year - timedelta(days=(new_year.weekday() - get_args(Weekday).index(starts_on)) % 7)
