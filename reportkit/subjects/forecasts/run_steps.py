"""Steps of the run forecast notebook that arrange results and hold no method of their own."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.results import Result
from reportkit.chapter.sentences import Phrase, phrase
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.forecasts.apportion import added
from reportkit.estimators.forecasts.skill import PastErrors
from reportkit.estimators.formula import Formula, Step
from reportkit.estimators.regression import Regression
from reportkit.subjects.forecasts.fits import fit_figure
from reportkit.subjects.forecasts.stocks import Stock, spans
from reportkit.subjects.forecasts.wording import FISH, INTERVAL, cautioned, forecast_label, run_name

FEW_HINDCASTS = 8

RESCALED = Formula(
    "G_a = F_a*G/F",
    G_a="the chosen method's forecast at age a",
    F_a="the agreed method's",
    G="the chosen method's forecast",
    F="the agreed method's forecast",
)


def window_words(stock: Stock) -> Phrase:
    """The years that the agreed method draws on, and the newest run that it could have known."""
    known, years = stock.known, stock.settings.years
    if not years:
        excepting = " that is not excluded" * bool(stock.settings.exclude)
        used = phrase("every year on record" + excepting)
    elif stock.settings.method == "return rate":
        used = phrase("the broods of {span}", span=spans(known.brood_window(years)))
    else:
        used = phrase("the runs of {span}", span=spans(known.window(years)))
    return phrase(
        "It uses {used}; runs are taken as reported up to {year}.", used=used, year=known.latest
    )


def record_forecast(chapter: Chapter, forecast: Estimate, site: str, **details: Any) -> Result:
    group = details.get("group", "")
    details.setdefault("label", forecast_label(chapter.settings, group))
    if forecast.value is None and details.get("headline"):
        chapter.warn(f"There is no forecast for {site}, because {forecast.reason}.")
    return chapter.record(cautioned(forecast), "forecast", site=site, **details)


def record_errors(chapter: Chapter, site: str, errors: PastErrors, rows: Any) -> PastErrors:
    """Record what a site's interval rests on, so that other chapters can use it too."""
    if errors.spread.value is None:
        return errors
    counted = Step.procedure("The newest years that have both a hindcast and a run.", errors.count)
    about: dict[str, Any] = {"site": site, "rows": rows}
    label = "Hindcasts behind the interval"
    chapter.record(Estimate.of(counted), "hindcasts", unit="years", label=label, **about)
    label = "Typical log error"
    spread = chapter.record(errors.spread, "log_error", unit="", label=label, format=".2f", **about)
    return PastErrors(errors.count, spread)


def interval_flag(errors: PastErrors) -> str:
    if errors.spread.value is None:
        return f"There is no interval, because {errors.spread.reason}."
    few = errors.count < FEW_HINDCASTS
    return f"The interval rests on only {errors.count} hindcasts." if few else ""


def at_chosen_level(
    at_age: Mapping[int, Estimate], agreed: Estimate, chosen: Estimate
) -> dict[int, Estimate]:
    """The agreed method's ages, scaled so that they sum to the chosen method's forecast."""
    if chosen is agreed:
        return dict(at_age)
    return {age: Estimate.of(RESCALED(F_a=f, G=chosen, F=agreed)) for age, f in at_age.items()}


def forecast_table(
    chapter: Chapter,
    forecasts: Mapping[str, Estimate],
    at_age: Mapping[str, Mapping[int, Estimate]],
    total: Estimate,
    note: str,
) -> None:
    ages = list(next(iter(at_age.values()), {}))
    rows: list[dict[Any, Any]] = [
        {"site": site, "forecast": forecast, **at_age.get(site, {})}
        for site, forecast in forecasts.items()
    ]
    summed = {age: added([each[age] for each in at_age.values()]) for age in ages}
    rows.append({"site": "Total", "forecast": total, **summed})
    chapter.table(
        "forecast",
        rows,
        "The {season} forecast of {name}.",
        [
            ("site", "Site"),
            *((age, f"Age {age}", FISH) for age in ages),
            ("forecast", "Forecast"),
            ("forecast", INTERVAL, "ci"),
        ],
        total=True,
        note=note,
        season=chapter.season,
        name=run_name(chapter.settings),
    )


def regression_figure(chapter: Chapter, stock: Stock, fit: Regression, forecast: Estimate) -> None:
    """A plot of the line, where there is one predictor to plot it against."""
    known = stock.known
    if len(known.predictors) > 1:
        return
    (age,), (name,) = known.ages, known.predictors
    points = {
        year - age: (known.parents[year - age], run)
        for year, run in known.runs.items()
        if year - age in known.parents and year in known.window(stock.settings.years)
    }
    kept, now = stock.method.kept(known).runs, known.parents.get(known.year - age)
    fit_figure(
        chapter,
        "regression",
        stock.site,
        (name, chapter.settings.counted_as or "run"),
        points,
        {"Regression": lambda x: Estimate(fit.predict({name: x}).value)},
        None if now is None else (now, forecast),
        excluded=[brood for brood in points if brood + age not in kept],
    )
