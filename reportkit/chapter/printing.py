"""Numbers and dates as agency reports print them."""

import datetime as dt
import math
import re
from decimal import ROUND_HALF_UP, Decimal, localcontext
from typing import Any

from reportkit.estimators.estimate import PROPORTION, Estimate

ASPECTS = ("value", "se", "cv", "ci", "low", "high", "variance", "full")
BLANK = "–"
NOT_ESTIMABLE = "not estimable"
DAY_OF_YEAR = "day of year"
# Not from the locale: a report must read the same whichever machine built it.
MONTHS = (
    "January", "February", "March", "April", "May", "June",
    "July", "August", "September", "October", "November", "December",
)  # fmt: skip


def number(value: float, spec: str = "") -> str:
    """Python's format, but rounded half up and with a true minus sign.

    With no format, a whole number or three significant figures. "day@2014" prints a day of that
    year as a date.

    >>> number(2.5, ",.0f"), number(0.04125, ".2%"), number(-1234.2), number(62, "day@2014")
    ('3', '4.13%', '−1,234', 'March 3')
    """
    if spec.startswith("day@"):
        return date(day_of_year(value, spec), "day")
    spec = re.sub("d$", ".0f", spec) or f",.{decimals(value)}f"
    if spec[-1] in "f%":
        with localcontext(rounding=ROUND_HALF_UP):
            text = format(Decimal(f"{value:.13g}"), spec)
    else:
        text = format(int(value) if spec == "," and value == int(value) else value, spec)
    return text.replace("-", "−" if re.search("[1-9]", text) else "", 1) if text[0] == "-" else text


def decimals(value: float) -> int:
    """Places for three significant figures, less any trailing zeros."""
    if value == 0 or abs(value) >= 100:
        return 0
    places = 2 - math.floor(math.log10(abs(value)))
    return len(f"{value:.{places}f}".rstrip("0").partition(".")[2])


def day_of_year(value: float, spec: str) -> dt.date:
    return dt.date(int(spec.removeprefix("day@")), 1, 1) + dt.timedelta(math.floor(value + 0.5) - 1)


def date(when: dt.date, spec: str = "", *, short: bool = False) -> str:
    """ "date" has the year, "day" has not and "time" adds the clock; strftime codes work too."""
    if "%" in spec:
        return when.strftime(spec)
    month = MONTHS[when.month - 1]
    day = f"{month[:3] if short else month} {when.day}"
    return {"day": day, "time": f"{day}, {when:%H:%M}"}.get(spec, f"{day}, {when.year}")


def format_for(unit: str, value: float | None, season: int) -> str:
    if unit == DAY_OF_YEAR:
        return f"day@{season}"
    if unit == "proportion":
        return ".2%" if value and abs(value) < 0.01 else ".1%"
    return {"fish": ",.0f", "eggs": ",.0f", "redds": ",.0f", "mm": ",.1f"}.get(unit, "")


def split_spec(spec: str) -> tuple[str, str]:
    """ "ci ,.1f" is an aspect and a format; either may be left out."""
    aspect, *rest = re.split("[ :]", spec, maxsplit=1)
    return (aspect, "".join(rest)) if aspect in ASPECTS else ("value", spec)


def estimate_format(estimate: Estimate) -> str:
    if own := getattr(estimate, "format", ""):
        return str(own)
    if estimate.bounds == PROPORTION and not getattr(estimate, "unit", ""):
        return format_for("proportion", estimate.value, 0)
    return f",.{decimals(estimate.value or 0)}f"


def aspect_of(
    estimate: Estimate, aspect: str = "value", spec: str = "", *, rounded: bool = False
) -> str:
    """One aspect of an estimate, or "" where it has none.

    `rounded` gives no more digits than the standard error supports, as prose should.

    >>> aspect_of(Estimate(497_879, 27_151**2), "full", rounded=True)
    '498,000 (95% CI 445,000–551,000; CV 5.5%)'
    """
    own = estimate_format(estimate)
    spec = own if spec in ("day", "date") and own.startswith("day@") else spec
    if estimate.value is None:
        return NOT_ESTIMABLE if aspect in ("value", "full") else ""
    if aspect == "ci":
        low, high = (aspect_of(estimate, end, spec, rounded=rounded) for end in ("low", "high"))
        if low and not high:
            return f"{low} or more"
        return low and low + (" to " if re.search("[− ]", low + high) else "–") + high
    if aspect == "full":
        interval, cv = aspect_of(estimate, "ci", spec, rounded=rounded), aspect_of(estimate, "cv")
        # A CV says little about a share or a date.
        cv = "" if (spec or own).endswith("%") else cv and f"CV {cv}"
        kind = "prediction interval" if getattr(estimate, "quantity", "") == "forecast" else "CI"
        detail = "; ".join(filter(None, [interval and f"95% {kind} {interval}", cv]))
        exact = not detail or estimate.low == estimate.high
        value = aspect_of(estimate, "value", spec, rounded=rounded)
        return value if exact else f"{value} ({detail})"
    figure: Any = getattr(estimate, aspect)
    if figure is None or (own.startswith("day@") and aspect == "cv"):
        return ""
    if aspect == "variance" or (aspect == "se" and own.startswith("day@")):
        own = ""
    spec = spec or (".1%" if aspect == "cv" else own)
    # Fisheries are planned on a forecast to the fish, so only its limits are rounded.
    of_record = aspect == "value" and getattr(estimate, "quantity", "") == "forecast"
    if rounded and aspect in ("value", "se", "low", "high") and not of_record:
        exact, (figure, spec) = figure, _to_precision(figure, spec, estimate)
        # A mean of years is a yardstick, and often of entered figures that have no SE to round by.
        # One that the agency published is quoted as it stands.
        of_years = aspect == "value" and estimate.method == "mean of earlier years"
        if of_years and figure >= 1000 and figure != float(f"{figure:.3g}"):
            figure = round(exact, 2 - math.floor(math.log10(exact)))
    return number(figure, spec)


def _to_precision(figure: float, spec: str, estimate: Estimate) -> tuple[float, str]:
    """Rounded at the second significant digit of the SE, but to two digits or more of its own."""
    fixed = re.fullmatch(r"(.*)\.(\d+)([f%])", spec)
    se = estimate.se
    if not se and estimate.low is not None and estimate.high is not None:
        se = (estimate.high - estimate.low) / (2 * 1.96)
    if not (fixed and figure and se and math.isfinite(se)):
        return figure, spec
    shift = 2 if fixed[3] == "%" else 0
    places = 1 - math.floor(math.log10(min(se, abs(figure))))
    if places - shift >= int(fixed[2]):
        return figure, spec
    step = Decimal(1).scaleb(-places)
    near = float(Decimal(f"{figure:.13g}").quantize(step, ROUND_HALF_UP))
    # Rounding must not reach or pass what is possible, such as the fish handled or 100%.
    if any(end is not None and (near - end) * (figure - end) <= 0 for end in estimate.bounds):
        return figure, spec
    return near, f"{fixed[1]}.{max(places - shift, 0)}{fixed[3]}"
