"""Least-squares lines through earlier broods, and the forecasts read from them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from reportkit.estimators.columns import by_row
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.forecasts.history import Known
from reportkit.estimators.forecasts.skill import NO_FISH
from reportkit.estimators.formula import Formula, Step
from reportkit.estimators.regression import CannotFitError, Regression, least_squares

LINE = Formula(
    "F = a + sum(b_j*x_j)",
    F="the prediction",
    a="the intercept",
    b_j="the slope of predictor j",
    x_j="its value for the returning brood",
)
SPARE_YEARS = 3  # beyond one for each coefficient

Fit = Regression | Estimate  # the second is not estimable, and says why there is no fit


@by_row
def fit_line(x: Sequence[Any] | Mapping[str, Any], y: Sequence[float], curved: bool = False) -> Fit:
    """Ordinary least squares on one predictor or several named ones; a parabola if `curved`.

    >>> round(fit_line([1, 2, 3, 4, 5], [3, 5, 7, 9, 11]).slopes["x"].value, 6)
    2.0
    >>> fit_line([1, 2], [3, 5])
    not estimable: the regression needs 5 broods and has 2
    """
    if len(x) and not isinstance(x, Mapping) and isinstance(x[0], Mapping):
        x = {name: [each[name] for each in x] for name in x[0]}
    predictors = x if isinstance(x, Mapping) else powers(np.asarray(x, float), curved)
    if len(y) < (needed := len(predictors) + 1 + SPARE_YEARS):
        return Estimate.not_estimable(f"the regression needs {needed} broods and has {len(y)}")
    try:
        return least_squares(y, predictors)
    except CannotFitError as reason:
        return Estimate.not_estimable(str(reason))


def powers(x: Any, curved: bool) -> dict[str, Any]:
    return {"x": x, "x squared": x**2} if curved else {"x": x}


def on_line(fit: Regression, at: Mapping[str, Any]) -> Step:
    return LINE(
        a=fit.intercept.value if fit.intercept else 0,
        b_j=[slope.value for slope in fit.slopes.values()],
        x_j=[at[name] for name in fit.slopes],
    )


@by_row
def run_on_line(fit: Fit, at: Mapping[str, Estimate | float]) -> Estimate:
    """The run that a fitted line gives at the returning brood's value of each predictor.

    >>> round(run_on_line(fit_line([1, 2, 3, 4, 5], [3, 5, 7, 9, 11]), {"x": 10}).value)
    21
    """
    for each in (*at.values(), fit):
        if isinstance(each, Estimate) and each.value is None:
            return each
    assert isinstance(fit, Regression)
    step = on_line(fit, at)
    if not step.value or step.value < 0:
        return Estimate.not_estimable(NO_FISH)
    fitting = Step.procedure("Ordinary least squares.", years=fit.n, R_squared=fit.r_squared)
    return Estimate.of(step, steps=[fitting], method="regression")


def fitted_years(known: Known, years: int | None = None) -> list[int]:
    """Return years in the window that have a run and every predictor."""
    (age,) = known.ages
    window = known.window(years)
    return [
        year
        for year in known.runs
        if year in window and all(year - age in series for series in known.predictors.values())
    ]


def fitted_data(known: Known, years: int | None) -> tuple[dict[str, list[float]], list[float]]:
    (age,), used = known.ages, fitted_years(known, years)
    x = {name: [each[year - age] for year in used] for name, each in known.predictors.items()}
    return x, [known.runs[year] for year in used]


def returning_values(known: Known) -> dict[str, Estimate | float]:
    return {name: known.measured(name, known.year - known.ages[0]) for name in known.predictors}


def fit_runs(known: Known, years: int | None = None) -> Fit:
    return fit_line(*fitted_data(known, years))


def regression_forecast(known: Known, years: int | None = None) -> Estimate:
    return run_on_line(fit_runs(known, years), returning_values(known))
