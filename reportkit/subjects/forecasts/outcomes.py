"""A forecast against what matters: its thresholds beforehand, and the run afterwards."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from math import log

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.results import Result
from reportkit.chapter.sentences import phrase
from reportkit.estimators.estimate import UNBOUNDED, Estimate
from reportkit.estimators.formula import Formula, Step
from reportkit.records.names import name_key
from reportkit.subjects.forecasts.stocks import by_year, named
from reportkit.subjects.forecasts.wording import FISH, INTERVAL

ERROR = Formula("E = F/R - 1", E="the forecast's error", F="the forecast", R="the actual run")
WHOLE = Formula("R = sum(R_u)", R="the actual run", R_u="the run of each part")


def threshold_table(
    chapter: Chapter,
    forecasts: Mapping[str, Result],
    chance_below: Callable[[str, float], Estimate],
    summarize: bool = True,
) -> None:
    """Record and print the chance that each run falls below each of its thresholds.

    `chance_below` takes the site and the threshold.
    """
    sites = {name_key(site): site for site in forecasts}
    rows = []
    for given, thresholds in chapter.settings.thresholds.items():
        if (site := sites.get(name_key(given))) is None:
            continue
        forecast = forecasts[site]
        for name, level in thresholds.items():
            chance = chapter.record(
                chance_below(site, level),
                "chance_below",
                site=site,
                group=name,
                unit="proportion",
                label=f"Chance of a run below the {name} threshold",
                format=".0%",
            )
            above = None if forecast.value is None else forecast.value > level
            rows.append(
                {"site": site, "forecast": forecast, "name": name, "level": level}
                | {"above": above, "chance": chance}
            )
    if not rows:
        return
    short = [
        phrase("the {name} threshold for {site}", **row) for row in rows if row["above"] is False
    ]
    if short:
        verdict = phrase("The forecast does not exceed {short}.", short=short)
    elif all(row["above"] for row in rows):
        verdict = phrase("Every forecast that has a threshold exceeds it.")
    else:
        verdict = phrase("Not every threshold has a forecast to set against it.")
    chapter.say(
        "{verdict} A forecast above a threshold can still leave a real chance of a run below it "
        "(@tbl:thresholds).",
        verdict=verdict,
    )
    if short and summarize:
        chapter.summarize(verdict)
    chapter.table(
        "thresholds",
        rows,
        "The {season} forecasts against their thresholds.",
        [
            ("site", "Site"),
            ("forecast", "Forecast"),
            ("name", "Threshold"),
            ("level", "Fish", FISH),
            ("above", "Forecast is above"),
            ("chance", "Chance of a run below"),
        ],
        note="Chances have the same basis as the intervals. None is exactly 0% or 100%.",
        season=chapter.season,
    )


def actual_runs(
    chapter: Chapter, sites: list[str], others: Mapping[str, Estimate] | None = None
) -> dict[str, Estimate]:
    """The season's runs, for those of `sites` that have one in the runs table or in `others`."""
    rows = chapter.read("runs", site=None, year=chapter.season, optional=True)
    found = {}
    for site in sites:
        entered = named(rows, "site", site)
        run: Estimate | None = (others or {}).get(site)
        if len(entered):
            fish = by_year(entered)[chapter.season]
            run = Estimate.of(Step.procedure("The run as entered.", fish), method="entered")
        if run is not None:
            label = "Actual run"
            found[site] = chapter.record(run, "run", site=site, label=label, rows=entered)
    return dict(found)


def with_total(
    chapter: Chapter, actual: Mapping[str, Estimate], total: str, parts: list[str]
) -> dict[str, Estimate]:
    """Add the run of a total that has none of its own, once all its parts are in."""
    if total in actual or not parts or any(part not in actual for part in parts):
        return dict(actual)
    whole = Estimate.of(WHOLE(R_u=[actual[part] for part in parts]), method="sum")
    return {**actual, total: chapter.record(whole, "run", site=total, label="Actual run")}


def postseason_table(
    chapter: Chapter, forecasts: Mapping[str, Estimate], actual: Mapping[str, Estimate]
) -> None:
    """Forecast against actual. The section is left out until a run is entered."""
    rows = []
    for site, forecast in forecasts.items():
        if site not in actual:
            continue
        run = actual[site].value
        error = Estimate.of(ERROR(F=forecast, R=actual[site]), bounds=UNBOUNDED, method="ratio")
        low, high = forecast.low, forecast.high
        rows.append(
            {
                "site": site,
                "forecast": forecast,
                "actual": actual[site],
                "error": chapter.record(
                    error, "forecast_error", site=site, unit="proportion", format="+,.0%"
                ),
                "log": log(forecast.value / run) if forecast.value and run else None,
                "inside": None if low is None or not high or run is None else low <= run <= high,
            }
        )
    if not rows:
        chapter.leave_out(f"no run is entered for {chapter.season} yet")
        return
    chapter.say(
        "@tbl:postseason sets the runs entered for {season} against their forecasts, which make no "
        "use of them.",
        season=chapter.season,
    )
    chapter.table(
        "postseason",
        rows,
        "Forecast and actual runs in {season}.",
        [
            ("site", "Site"),
            ("forecast", "Forecast"),
            ("forecast", INTERVAL, "ci"),
            ("actual", "Actual"),
            ("error", "Error"),
            ("log", "Log error", "+.2f"),
            ("inside", "Within the interval"),
        ],
        note="A positive error means that the forecast was too high.",
        season=chapter.season,
    )
