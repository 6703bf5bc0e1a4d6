from datetime import date, datetime, timedelta

import pytest

from reportkit.estimators.large_river.times_of_day import day_parts

HOUR = timedelta(hours=1)


def test_the_solstice_day_has_the_length_that_geometry_gives():
    # cos H = (sin -0.833° - sin 48.84° sin 23.44°) / (cos 48.84° cos 23.44°): 16.18 hours,
    # about a noon of 12:00 + 1 h summer time + 10.4 min of longitude + 1.8 min equation of time.
    dawn, day, dusk, night = day_parts(date(2005, 6, 21), 48.84, -122.6, "America/Los_Angeles", 2)
    assert (day - dawn, night - dusk) == (2 * HOUR, 2 * HOUR)
    assert (dusk - dawn) / HOUR == pytest.approx(16.18, abs=0.03)
    assert abs(day + (dusk - day) / 2 - datetime(2005, 6, 21, 13, 12)) < timedelta(minutes=1)


def test_dawn_moves_with_the_clocks():
    before, after = (
        day_parts(date(2024, 3, day), 48, -122, "America/Los_Angeles", 2)[0] for day in (9, 10)
    )
    assert (after - before) / HOUR == pytest.approx(25, abs=0.05)


def test_a_northern_summer_has_sunset_after_midnight_and_no_night():
    today, tomorrow = (
        day_parts(date(2024, 6, day), 64.8, -147.7, "America/Anchorage", 3) for day in (20, 21)
    )
    assert list(today) == sorted(today)
    assert today[3].day == 21
    assert abs(tomorrow[0] - today[3]) <= timedelta(seconds=1)


def test_the_midnight_sun_is_refused():
    with pytest.raises(ValueError, match="does not both rise and set"):
        day_parts(date(2024, 6, 21), 70, -150, "America/Anchorage", 2)
