"""How forecasts are named and quoted."""

from reportkit.chapter.results import Result
from reportkit.chapter.sentences import Phrase, phrase
from reportkit.chapter.wording import capitalized, join, species_name
from reportkit.estimators.estimate import Estimate
from reportkit.subjects.forecasts.settings import ForecastSettings

INTERVAL = "95% prediction interval"
FISH = ",.0f"
RATE = ",.5f"


def run_name(settings: ForecastSettings) -> str:
    return f"{settings.origin} {species_name(settings.species)}".strip()


def forecast_label(settings: ForecastSettings, detail: str = "") -> str:
    within = "; ".join(filter(None, [settings.counted_as, detail]))
    return capitalized(f"{run_name(settings)} forecast" + (within and f" ({within})"))


def cautioned(estimate: Estimate) -> Estimate:
    """The estimate, flagged if a result that went into it is, so that a total cannot hide one."""

    def flagged_sites(each: Estimate) -> list[str]:
        if isinstance(each, Result):
            return [each.site] if each.flags else []
        return [site for part in each.inputs for site in flagged_sites(part)]

    sites = dict.fromkeys(flagged_sites(estimate))
    if estimate.flags or not sites or estimate.value is None:
        return estimate
    return estimate.flagged(f"Rests on a flagged estimate for {join(sites)}.")


def quoted(forecast: Estimate) -> Phrase:
    """The words that follow "the forecast is"."""
    if forecast.value is None:
        return phrase("{f}, because {reason}", f=forecast, reason=forecast.reason)
    if forecast.low is None:
        return phrase("{f}", f=forecast)
    return phrase("{f} (95% prediction interval {f:ci})", f=forecast)


def headline(settings: ForecastSettings, season: int, site: str, forecast: Estimate) -> Phrase:
    return phrase(
        "The {season} forecast of {name} for {site}{basis} is {forecast}.",
        season=season,
        name=run_name(settings),
        site=site,
        basis=phrase(", counted as {what},", what=settings.counted_as)
        if settings.counted_as
        else "",
        forecast=quoted(forecast),
    )
