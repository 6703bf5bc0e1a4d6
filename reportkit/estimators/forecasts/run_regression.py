"""A run from a straight-line regression on measures of the same brood, such as its jacks."""

from __future__ import annotations

from collections.abc import Mapping

from reportkit.estimators.estimate import Estimate
from reportkit.estimators.forecasts.history import Known
from reportkit.estimators.formula import Formula, Step
from reportkit.estimators.regression import CannotFitError, Regression, least_squares

LINE = Formula(
    "F = a + sum(b_j*x_j)",
    F="the forecast",
    a="the intercept",
    b_j="the slope of predictor j",
    x_j="its value for the returning brood",
)
SPARE_YEARS = 3  # beyond one for each coefficient


def fitted_years(known: Known, years: int | None = None) -> list[int]:
    """Return years in the window that have a run and every predictor."""
    (age,) = known.ages
    window = known.window(years)
    return [
        year
        for year in known.runs
        if year in window and all(year - age in series for series in known.predictors.values())
    ]


def fit_runs(known: Known, years: int | None = None) -> Regression:
    """Raises `CannotFitError` if the years are too few."""
    (age,) = known.ages
    used = fitted_years(known, years)
    if len(used) < (needed := len(known.predictors) + 1 + SPARE_YEARS):
        raise CannotFitError(f"the regression needs {needed} years and has {len(used)}")
    return least_squares(
        [known.runs[year] for year in used],
        {name: [each[year - age] for year in used] for name, each in known.predictors.items()},
    )


def on_line(fit: Regression, at: Mapping[str, float]) -> Step:
    return LINE(
        a=fit.intercept.value if fit.intercept else 0,
        b_j=[slope.value for slope in fit.slopes.values()],
        x_j=[at[name] for name in fit.slopes],
    )


def regression_forecast(known: Known, years: int | None = None) -> Estimate:
    (age,) = known.ages
    brood = known.year - age
    for name, series in known.predictors.items():
        if brood not in series:
            return Estimate.not_estimable(f"brood {brood} has no value for {name}")
    try:
        fit = fit_runs(known, years)
    except CannotFitError as reason:
        return Estimate.not_estimable(str(reason))
    step = on_line(fit, {name: series[brood] for name, series in known.predictors.items()})
    if not step.value or step.value < 0:
        return Estimate.not_estimable("the fitted line gives no fish at this brood's values")
    used, flags = fitted_years(known, years), []
    for name, series in known.predictors.items():
        seen = [series[year - age] for year in used]
        if not min(seen) <= series[brood] <= max(seen):
            flags.append(f"This brood's value for {name} is outside the range that was fitted.")
    fitting = Step.procedure("Ordinary least squares.", years=fit.n, R_squared=fit.r_squared)
    return Estimate.of(step, steps=[fitting], method="regression", flags=flags)
