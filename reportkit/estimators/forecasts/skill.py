"""A method's past errors, and the intervals, chances and scores that follow from them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from math import exp, log, sqrt
from statistics import fmean, median

from reportkit.estimators.estimate import PROPORTION, Estimate
from reportkit.estimators.forecasts.history import ByYear
from reportkit.estimators.formula import Formula, Step
from reportkit.estimators.small_samples import student_t

INTERVAL_YEARS = 15
FEWEST_ERRORS = 3

LOG_ERROR = Formula(
    "e_y = ln(F_y/R_y)", e_y="the log error", F_y="the hindcast for year y", R_y="the run that came"
)
SPREAD = Formula("s = sqrt(mean(e_y**2))", s="the typical log error", e_y="the log error")
LOWER = Formula(
    "L = F/exp(t*s)",
    L="the lower limit",
    F="the forecast",
    t="Student's t for 95%, with a degree of freedom for each error",
    s="the typical log error",
)
UPPER = Formula("U = F*exp(t*s)", **{**LOWER.meanings, "U": "the upper limit"})
SHORTFALL = Formula(
    "z = ln(T/F)/s",
    z="the threshold's distance from the forecast",
    T="the threshold",
    F="the forecast",
    s="the typical log error",
)


def log_errors(forecasts: Mapping[int, Estimate], runs: ByYear) -> dict[int, float]:
    """ln(forecast/run) by year. A year in which either is zero or missing has none."""
    return {
        year: log(forecast.value / runs[year])
        for year, forecast in sorted(forecasts.items())
        if forecast.value and runs.get(year)
    }


@dataclass(frozen=True)
class PastErrors:
    """What an interval rests on: how many log errors there are, and their root mean square."""

    count: int
    spread: Estimate

    @classmethod
    def of(cls, errors: ByYear, latest: int) -> PastErrors:
        """From the newest errors, when `latest` is the newest run known."""
        known = [error for year, error in errors.items() if year <= latest][-INTERVAL_YEARS:]
        if len(known) < FEWEST_ERRORS:
            reason = f"the method has fewer than {FEWEST_ERRORS} hindcasts"
            return cls(len(known), Estimate.not_estimable(reason))
        return cls(len(known), Estimate.of(SPREAD(e_y=known), method="past log errors"))


def with_interval(forecast: Estimate, errors: PastErrors) -> Estimate:
    """The forecast with a 95% prediction interval, if there are errors enough to give one."""
    if not forecast.value or errors.spread.value is None:
        return forecast
    numbers = {"F": forecast.value, "t": student_t(errors.count), "s": errors.spread}
    low, high = LOWER(**numbers), UPPER(**numbers)
    return forecast.replace(limits=(low.value, high.value), steps=(*forecast.steps, low, high))


def chance_below(forecast: Estimate, threshold: float, errors: PastErrors) -> Estimate:
    """The chance that the run falls short, on the same terms as the interval.

    >>> chance_below(Estimate(500), 500, PastErrors(10, Estimate(0.3))).value
    0.5
    """
    from scipy.special import stdtr

    distance = SHORTFALL(T=threshold, F=forecast, s=errors.spread)
    if distance.value is None:
        return Estimate.not_estimable(distance.reason)
    chance = float(stdtr(errors.count, distance.value))
    words = "The area of Student's t distribution below z."
    return Estimate.of(
        Step.procedure(words, chance, degrees_of_freedom=errors.count),
        steps=[distance],
        method="past log errors",
        bounds=PROPORTION,
    )


@dataclass(frozen=True)
class Scores:
    """`mape` and `bias` are fractions; a positive bias means that forecasts ran high."""

    years: tuple[int, ...]
    mape: float
    mean_absolute_log_error: float
    median_log_error: float
    rmse: float
    intervals: int
    covered: int

    @property
    def bias(self) -> float:
        return exp(self.median_log_error) - 1


def score(forecasts: Mapping[int, Estimate], runs: ByYear, years: Iterable[int]) -> Scores | None:
    """How the hindcasts did in those of `years` that have both a hindcast and a run."""
    made = {year: forecasts[year] for year in years if year in forecasts}
    errors = log_errors(made, runs)
    if not errors:
        return None
    misses = [exp(error) - 1 for error in errors.values()]
    limits = [(bounds, runs[year]) for year in errors if (bounds := made[year].limits)]
    return Scores(
        years=tuple(errors),
        mape=fmean(map(abs, misses)),
        mean_absolute_log_error=fmean(map(abs, errors.values())),
        median_log_error=median(errors.values()),
        rmse=sqrt(fmean((miss * runs[y]) ** 2 for y, miss in zip(errors, misses, strict=True))),
        intervals=len(limits),
        covered=sum(low <= run <= high for (low, high), run in limits),
    )
