from datetime import date, timedelta
from itertools import pairwise

import pytest

from reportkit.estimators.weeks import numbered_week, statistical_week, weeks_between


@pytest.mark.parametrize(
    "second", [date(2021, 1, 4), date(2022, 1, 3), date(2023, 1, 2), date(2024, 1, 8)]
)
def test_week_two_starts_on_the_monday_after_new_years_day(second):
    assert statistical_week(date(second.year, 1, 1)).number == 1
    assert statistical_week(second - timedelta(days=1)).number == 1
    assert statistical_week(second).number == 2


def test_weinheimer_2015_appendix_a():
    assert (numbered_week(2014, 1).end, numbered_week(2014, 26).start) == (
        date(2014, 1, 5),
        date(2014, 6, 23),
    )


def test_the_start_day_is_a_setting():
    # Kinsel et al. (2009), Appendix C-1: week 14 of 2008 starts on Tuesday 1 April.
    assert numbered_week(2008, 14, "tuesday").start == date(2008, 4, 1)


@pytest.mark.parametrize("starts_on", ["monday", "thursday", "sunday"])
def test_weeks_cover_every_day_once_and_in_order(starts_on):
    weeks = weeks_between(date(1999, 12, 1), date(2030, 1, 1), starts_on)
    assert weeks == sorted(weeks)
    assert all((b.start - a.end).days == 1 for a, b in pairwise(weeks))
    assert all(
        week.start.year == week.end.year and (week.end - week.start).days < 7 for week in weeks
    )
