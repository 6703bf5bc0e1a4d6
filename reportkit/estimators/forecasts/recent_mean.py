"""A run from the mean of recent runs, with or without a correction for that mean's past misses."""

from __future__ import annotations

from collections.abc import Sequence

from reportkit.estimators.columns import by_row
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.forecasts.history import Known
from reportkit.estimators.formula import Formula

MEAN_RUN = Formula("M = mean(R_y)", M="the recent mean", R_y="the run in year y")
ADJUSTMENT = Formula(
    "k = sum(R_y)/sum(M_y)",
    k="the ratio of observed to forecast runs",
    R_y="the run in year y",
    M_y="the recent mean as it stood before year y",
)
ADJUSTED_MEAN = Formula(
    "F = k*M", F="the forecast", k="the ratio of observed to forecast runs", M="the recent mean"
)


@by_row
def mean_run(runs: Sequence[float]) -> Estimate:
    """The mean of recent runs.

    >>> mean_run([1100, 900, 1000]).value
    1000.0
    """
    if not runs:
        return Estimate.not_estimable("no run is recorded for the years to be averaged")
    return Estimate.of(MEAN_RUN(R_y=runs), method="recent mean", name="recent mean")


def recent_mean(known: Known, years: int | None) -> Estimate:
    window = known.window(years)
    return mean_run([run for year, run in known.runs.items() if year in window])


def earlier_means(known: Known, years: int | None) -> dict[int, float]:
    """What the recent mean would have forecast for each run in the window."""
    lag, window = known.year - known.latest, known.window(years)
    means = {y: recent_mean(known.known(y, lag), years).value for y in known.runs if y in window}
    return {year: mean for year, mean in means.items() if mean is not None}


@by_row
def ratio_to_forecasts(runs: Sequence[float], forecasts: Sequence[float]) -> Estimate:
    """Observed runs over the forecasts that the recent mean gave for them.

    >>> ratio_to_forecasts(runs=[300, 400], forecasts=[150, 250]).value
    1.75
    """
    if not runs:
        return Estimate.not_estimable("no earlier forecast can be compared with its run")
    step = ADJUSTMENT(R_y=runs, M_y=forecasts)
    return Estimate.of(step, method="ratio", name="ratio of observed to forecast")


def past_ratio(known: Known, years: int | None) -> Estimate:
    means = earlier_means(known, years)
    return ratio_to_forecasts([known.runs[year] for year in means], list(means.values()))


@by_row
def adjusted_mean(mean: Estimate, ratio: Estimate | float) -> Estimate:
    """The mean, scaled by how far it has lately fallen short or overshot.

    >>> adjusted_mean(Estimate(2000), 1.5).value
    3000.0
    """
    return Estimate.of(ADJUSTED_MEAN(k=ratio, M=mean), method="adjusted recent mean")
