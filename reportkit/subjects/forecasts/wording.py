"""How runs, years and forecasts are named."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from reportkit.chapter.sentences import Phrase, phrase
from reportkit.chapter.wording import capitalized, join, species_name
from reportkit.estimators.estimate import Estimate

INTERVAL = "95% prediction interval"
FISH = ",.0f"
RATE = ",.5f"


def spans(years: Iterable[int]) -> str:
    """spans([1999, 2000, 2001, 2005]) is "1999–2001 and 2005"."""
    listed = set(map(int, years))
    firsts = sorted(year for year in listed if year - 1 not in listed)
    lasts = sorted(year for year in listed if year + 1 not in listed)
    return join(a if a == b else f"{a}–{b}" for a, b in zip(firsts, lasts, strict=True))


def run_name(settings: Any, ages: Iterable[int] = ()) -> str:
    """`ages` are named where the forecast is of only some of a run's ages."""
    at_age = join(f"age-{age}" for age in ages)
    return " ".join(filter(None, [at_age, settings.origin, species_name(settings.species)]))


def forecast_label(name: str, *details: str) -> str:
    within = "; ".join(filter(None, details))
    return capitalized(f"{name} forecast" + (within and f" ({within})"))


def quoted(forecast: Estimate) -> Phrase:
    """The words that follow "the forecast is"."""
    if forecast.value is None:
        return phrase("{f}, because {reason}", f=forecast, reason=forecast.reason)
    if forecast.low is None:
        return phrase("{f}", f=forecast)
    return phrase("{f} (95% prediction interval {f:ci})", f=forecast)


def headline(settings: Any, season: int, site: str, forecast: Estimate, name: str = "") -> Phrase:
    return phrase(
        "{the} {season} forecast of {name} for {site}{basis} is {forecast}.",
        the="The" if settings.headline else "By this method, the",
        season=season,
        name=name or run_name(settings),
        site=site,
        basis=settings.counted_as and f" ({settings.counted_as})",
        forecast=quoted(forecast),
    )


def compared(value: float, other: float) -> Phrase:
    """Such as "12% above"; `other` is above zero."""
    change = value / other - 1
    if abs(change) < 0.005:
        return phrase("about equal to")
    if change >= 1:
        return phrase("{times:,.1f} times", times=value / other)
    return phrase("{size:.0%} above" if change > 0 else "{size:.0%} below", size=abs(change))


def sentences(*parts: Phrase | None) -> Phrase:
    """One paragraph of those that are not empty."""
    given = {f"s{at}": part for at, part in enumerate(parts) if part}
    return phrase(" ".join(f"{{{key}}}" for key in given), **given)
