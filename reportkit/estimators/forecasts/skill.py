"""A method's past errors, and the intervals, probabilities and scores that follow from them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from math import exp, inf, isfinite, isnan, log, nan, sqrt
from statistics import fmean, median

from reportkit.estimators.columns import by_row
from reportkit.estimators.estimate import PROPORTION, UNBOUNDED, Estimate
from reportkit.estimators.forecasts.history import ByYear
from reportkit.estimators.formula import Formula, Step
from reportkit.estimators.small_samples import student_t

INTERVAL_YEARS = 15
FEWEST_ERRORS = 3
# What a miss counts as where it has no logarithm, because the run or the hindcast was zero.
TENFOLD = log(10)

# Reasons for which a method that had its data gave no forecast. They count against it.
NO_FISH = "the fitted line gives no fish at this brood's values"
IMPOSSIBLE = "the fit gives an impossible value"

LOG_ERROR = Formula(
    "e_y = ln(F_y/R_y)", e_y="the log error", F_y="the hindcast for year y", R_y="the observed run"
)
SPREAD = Formula(
    "s = sqrt(mean(e_y**2))",
    s="the root mean square log error",
    e_y="the natural log of the hindcast over the observed run in year y",
)
LOWER = Formula(
    "L = F/exp(t*s)",
    L="the lower limit",
    U="the upper limit",
    F="the forecast",
    t="Student's t for 95% coverage, with a degree of freedom for each error",
    s="the root mean square log error",
)
UPPER = Formula("U = F*exp(t*s)", **LOWER.meanings)
SHORTFALL = Formula(
    "z = ln(T/F)/s",
    z="the standardized threshold",
    T="the threshold",
    F="the forecast",
    s="the root mean square log error",
)
WITH_ZEROS = Formula(
    "P = p_0 + (1 - p_0)*Q",
    P="the probability of a run below the threshold",
    p_0="the proportion of recent runs that were zero",
    Q="that probability for a run above zero",
)
ERROR = Formula("E = F/R - 1", E="the forecast error", F="the forecast", R="the observed run")
MAPE = Formula(
    "MAPE = mean(abs(E_y))",
    MAPE="the mean absolute percentage error",
    E_y="the hindcast over the observed run in year y, less 1",
)


def _fish(hindcast: Estimate) -> float | None:
    return 0.0 if hindcast.reason in (NO_FISH, IMPOSSIBLE) else hindcast.value


@by_row
def log_error(hindcast: Estimate, run: float) -> float:
    """ln(hindcast/run): infinite for a run of zero, and a tenfold miss for a failed hindcast.

    It is NaN if the method lacked the data for a hindcast.

    >>> round(log_error(Estimate(200), 100), 3), round(log_error(Estimate(0), 100), 3)
    (0.693, -2.303)
    """
    fish = _fish(hindcast)
    if fish is None:
        return nan
    if not run:
        return inf
    return log(fish / run) if fish else -TENFOLD


def log_errors(forecasts: Mapping[int, Estimate], runs: ByYear) -> dict[int, float]:
    """By year, for the years that have both a hindcast and a run."""
    errors = {y: log_error(each, runs[y]) for y, each in sorted(forecasts.items()) if y in runs}
    return {year: error for year, error in errors.items() if not isnan(error)}


def penalized(error: float) -> float:
    """The log error as it is scored."""
    return error if isfinite(error) else TENFOLD


@dataclass(frozen=True)
class PastErrors:
    """The basis of an interval: `count` log errors, their root mean square, and the zero runs."""

    count: int
    spread: Estimate
    zeros: int = 0

    @classmethod
    def of(cls, errors: ByYear, latest: int) -> PastErrors:
        """From the newest errors, when `latest` is the newest run known."""
        return past_errors([error for year, error in errors.items() if year <= latest])

    @property
    def zero_share(self) -> float:
        return self.zeros / (self.count + self.zeros) if self.zeros else 0.0


@by_row
def past_errors(log_errors: Iterable[float]) -> PastErrors:
    """The root mean square of the last 15 log errors, and the number of zero runs among them.

    >>> past_errors([0.3, -0.3, inf, 0.3])
    PastErrors(count=3, spread=0.3, zeros=1)
    """
    recent = [error for error in log_errors if not isnan(error)][-INTERVAL_YEARS:]
    finite = list(filter(isfinite, recent))
    spread = Estimate.not_estimable(
        f"fewer than {FEWEST_ERRORS} past runs above zero could be hindcast"
    )
    if len(finite) >= FEWEST_ERRORS:
        spread = Estimate.of(SPREAD(e_y=finite), method="past log errors")
    return PastErrors(len(finite), spread, len(recent) - len(finite))


@by_row
def with_interval(forecast: Estimate, errors: PastErrors) -> Estimate:
    """The forecast with a 95% prediction interval from its method's past errors.

    The run is zero as often as it has lately been, and otherwise has Student's t distribution
    about the forecast on the log scale.

    >>> round(with_interval(Estimate(1000), past_errors([0.1] * 10)).high)
    1250
    """
    if not forecast.value or errors.spread.value is None:
        return forecast
    # One zero in 15 years fills the lower tail, and leaves fewer runs to make up the upper one.
    level = 1 - 0.05 / (1 - errors.zero_share)
    numbers = {"F": forecast.value, "t": student_t(errors.count, level), "s": errors.spread}
    low, high = LOWER(**numbers), UPPER(**numbers)
    if errors.zeros:
        words = "The lower limit is zero, because recent runs have been."
        low = Step.procedure(words, 0.0, zero_runs=errors.zeros)
    return forecast.replace(limits=(low.value, high.value), steps=(*forecast.steps, low, high))


@by_row
def chance_below(forecast: Estimate, threshold: float, errors: PastErrors) -> Estimate:
    """The probability that the run falls below a threshold, on the same terms as the interval.

    >>> chance_below(Estimate(500), 500, PastErrors(10, Estimate(0.3))).value
    0.5
    """
    from scipy.special import stdtr

    if errors.spread.value == 0 and forecast.value:
        steps, chance = [], float(forecast.value < threshold)
    else:
        distance = SHORTFALL(T=threshold, F=forecast, s=errors.spread)
        if distance.value is None:
            return Estimate.not_estimable(distance.reason)
        steps, chance = [distance], float(stdtr(errors.count, distance.value))
    words = "The area of Student's t distribution below z."
    steps.append(Step.procedure(words, chance, degrees_of_freedom=errors.count))
    if errors.zeros:
        steps.append(WITH_ZEROS(p_0=errors.zero_share, Q=chance))
    return Estimate.of(steps[-1], steps=steps[:-1], method="past log errors", bounds=PROPORTION)


@by_row
def forecast_error(forecast: Estimate, run: Estimate | float) -> Estimate:
    """The forecast's error as a proportion of the observed run.

    >>> forecast_error(Estimate(150), 100).value
    0.5
    """
    return Estimate.of(ERROR(F=forecast, R=run), bounds=UNBOUNDED, method="ratio")


@by_row
def mape(hindcasts: Iterable[Estimate], runs: Iterable[float]) -> Estimate:
    """The mean absolute percentage error of hindcasts, as a proportion.

    A failed hindcast is an error of 100%. Fish forecast for a run of zero count as the method's
    worst error, and as 100% at least.

    >>> round(mape([Estimate(150), Estimate(0), Estimate(30)], [100, 100, 0]).value, 3)
    0.833
    """
    given = zip(map(_fish, hindcasts), runs, strict=True)
    pairs = [(fish, run) for fish, run in given if fish is not None]
    if not pairs:
        return Estimate.not_estimable("no year could be hindcast")
    worst = max([1.0, *(fish / run - 1 for fish, run in pairs if run)])
    errors = [fish / run - 1 if run else worst if fish else 0.0 for fish, run in pairs]
    return Estimate.of(MAPE(E_y=errors), method="hindcast")


@dataclass(frozen=True)
class Scores:
    """`mape` and `bias` are fractions; a positive bias means that forecasts ran high.

    `failures` counts the years with a failed hindcast, or with fish forecast for a run of zero.
    """

    years: tuple[int, ...]
    mape: float
    mean_absolute_log_error: float
    median_log_error: float
    rmse: float
    intervals: int
    covered: int
    failures: int

    @property
    def bias(self) -> float:
        return exp(self.median_log_error) - 1


def scored_errors(forecasts: Mapping[int, Estimate], runs: ByYear) -> dict[int, float]:
    """Log errors for ranking methods. To forecast no fish when none came is no error."""
    return {
        year: penalized(error) if runs[year] or _fish(forecasts[year]) else 0.0
        for year, error in log_errors(forecasts, runs).items()
    }


def score(forecasts: Mapping[int, Estimate], runs: ByYear, years: Iterable[int]) -> Scores | None:
    """How the hindcasts did in those of `years` that have both a hindcast and a run."""
    errors = scored_errors({year: forecasts[year] for year in years if year in forecasts}, runs)
    if not errors:
        return None
    made, observed = [forecasts[year] for year in errors], [runs[year] for year in errors]
    pairs = [(_fish(each) or 0.0, run) for each, run in zip(made, observed, strict=True)]
    limits = [(each.limits, run) for each, run in zip(made, observed, strict=True) if each.limits]
    return Scores(
        years=tuple(errors),
        mape=mape(made, observed).value or 0.0,
        mean_absolute_log_error=fmean(map(abs, errors.values())),
        median_log_error=median(errors.values()),
        rmse=sqrt(fmean((fish - run) ** 2 for fish, run in pairs)),
        intervals=len(limits),
        covered=sum(low <= run <= (high or inf) for (low, high), run in limits),
        failures=sum(bool(fish) != bool(run) for fish, run in pairs),
    )
