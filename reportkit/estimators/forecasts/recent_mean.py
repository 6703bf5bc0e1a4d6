"""A run from the mean of recent runs, with or without a correction for that mean's past misses."""

from __future__ import annotations

from collections.abc import Iterable

from reportkit.estimators.estimate import Estimate
from reportkit.estimators.forecasts.history import Known
from reportkit.estimators.formula import Formula

MEAN_RUN = Formula("M = mean(R_y)", M="the recent mean", R_y="the run in year y")
ADJUSTMENT = Formula(
    "k = sum(R_y)/sum(M_y)",
    k="the ratio of actual to forecast runs",
    R_y="the run in year y",
    M_y="the recent mean as it stood before year y",
)
ADJUSTED_MEAN = Formula(
    "F = k*M", F="the forecast", k="the ratio of actual to forecast runs", M="the recent mean"
)


def mean_run(known: Known, years: Iterable[int]) -> Estimate:
    runs = [known.runs[year] for year in years if year in known.runs]
    if not runs:
        return Estimate.not_estimable("no run is recorded for the years to be averaged")
    return Estimate.of(MEAN_RUN(R_y=runs), method="recent mean", name="recent mean")


def recent_mean(known: Known, years: int | None) -> Estimate:
    window = known.window(years)
    return mean_run(known, (year for year in known.runs if year in window))


def past_ratio(known: Known, years: int | None) -> Estimate:
    """Actual runs over what the recent mean would have forecast for them, within the window."""
    lag, window = known.year - known.latest, known.window(years)
    means = {y: recent_mean(known.known(y, lag), years).value for y in known.runs if y in window}
    used = {year: mean for year, mean in means.items() if mean is not None}
    if not used:
        return Estimate.not_estimable("no earlier forecast can be set against its run")
    step = ADJUSTMENT(R_y=[known.runs[year] for year in used], M_y=list(used.values()))
    return Estimate.of(step, method="ratio", name="ratio of actual to forecast")


def adjusted_mean(mean: Estimate, ratio: Estimate | float) -> Estimate:
    """The mean, scaled by how far it has lately fallen short or overshot.

    >>> adjusted_mean(Estimate(2000), 1.5).value
    3000.0
    """
    return Estimate.of(ADJUSTED_MEAN(k=ratio, M=mean), method="adjusted recent mean")
