"""When dawn, day, dusk and night begin at a site, in clock time."""

from datetime import date, datetime, timedelta, timezone
from zoneinfo import ZoneInfo

from astral import Observer, sun

TIMES_OF_DAY = ("dawn", "day", "dusk", "night")


def day_parts(
    day: date, latitude: float, longitude: float, time_zone: str, twilight_hours: float
) -> tuple[datetime, datetime, datetime, datetime]:
    """The starts of dawn, day, dusk and night. Night lasts until the next date's dawn.

    Dawn and dusk are `twilight_hours` long, centered on sunrise and sunset. Where a day or night is
    too short for that, they meet in its middle. Raises ValueError if the sun does not rise or set.
    """
    observer, zone = Observer(latitude, longitude), ZoneInfo(time_zone)
    # By the sun's own time a sunset never slips into the next date, as it can by the clock.
    solar = timezone(timedelta(minutes=round(longitude * 4)))
    one_day, half = timedelta(days=1), timedelta(hours=twilight_hours / 2)
    try:
        rise, next_rise = (sun.sunrise(observer, each, solar) for each in (day, day + one_day))
        last_set, sunset = (sun.sunset(observer, each, solar) for each in (day - one_day, day))
    except ValueError:
        raise ValueError(f"the sun does not both rise and set around {day:%Y-%m-%d}") from None
    inward = min(half, (sunset - rise) / 2)
    dawn, daylight, dusk, night = (
        moment.astimezone(zone).replace(tzinfo=None, microsecond=0)
        for moment in (
            rise - min(half, (rise - last_set) / 2),
            rise + inward,
            sunset - inward,
            sunset + min(half, (next_rise - sunset) / 2),
        )
    )
    return dawn, daylight, dusk, night
