"""Ordinary least squares with one or several predictors."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from math import sqrt

import numpy as np
from numpy.typing import ArrayLike

from reportkit.estimators.small_samples import student_t


class CannotFitError(ValueError):
    """The data do not determine the fit. The message can be printed as the reason."""


@dataclass(frozen=True)
class Coefficient:
    """`p_value` is two-sided, and None where the fit is exact."""

    value: float
    se: float
    p_value: float | None


@dataclass(frozen=True)
class Prediction:
    """`variance`, `low` and `high` are for one new observation; `mean_variance` is for the line."""

    value: float
    mean_variance: float
    variance: float
    low: float
    high: float


@dataclass(frozen=True)
class Regression:
    """A fitted line. `covariance` has the intercept first, if there is one, then the slopes.

    `p_value` is of the F test of all slopes together, and None where the fit is exact.
    """

    intercept: Coefficient | None
    slopes: Mapping[str, Coefficient]
    covariance: tuple[tuple[float, ...], ...]
    n: int
    degrees_of_freedom: int
    residual_se: float
    r_squared: float
    adjusted_r_squared: float
    p_value: float | None
    fitted: tuple[float, ...]
    residuals: tuple[float, ...]

    @property
    def multiple_r(self) -> float:
        return sqrt(self.r_squared)

    def predict(self, at: Mapping[str, float], level: float = 0.95) -> Prediction:
        """The prediction at one value of each predictor, with Student's t limits."""
        point = [float(at[name]) for name in self.slopes]
        coefficients = [slope.value for slope in self.slopes.values()]
        if self.intercept is not None:
            point.insert(0, 1.0)
            coefficients.insert(0, self.intercept.value)
        value = float(np.dot(point, coefficients))
        mean_variance = max(float(np.array(point) @ np.array(self.covariance) @ point), 0.0)
        variance = mean_variance + self.residual_se**2
        half_width = student_t(self.degrees_of_freedom, level) * sqrt(variance)
        return Prediction(value, mean_variance, variance, value - half_width, value + half_width)


def least_squares(
    response: ArrayLike, predictors: Mapping[str, ArrayLike], *, intercept: bool = True
) -> Regression:
    """Fit y = a + b1 x1 + b2 x2 + ... by minimizing the sum of squared residuals.

    Without an intercept, R-squared is measured about zero. Raises `CannotFitError` if there are
    too few observations, or if a predictor is constant or repeats the others.

    The first of Anscombe's (1973) four sets:

    >>> x = [10, 8, 13, 9, 11, 14, 6, 4, 12, 7, 5]
    >>> y = [8.04, 6.95, 7.58, 8.81, 8.33, 9.96, 7.24, 4.26, 10.84, 4.82, 5.68]
    >>> fit = least_squares(y, {"x": x})
    >>> round(fit.intercept.value, 2), round(fit.slopes["x"].value, 2), round(fit.r_squared, 3)
    (3.0, 0.5, 0.667)
    """
    from scipy.special import fdtrc, stdtr

    observed = np.asarray(response, dtype=float)
    columns = [np.asarray(values, dtype=float) for values in predictors.values()]
    if not columns or observed.ndim != 1 or any(each.shape != observed.shape for each in columns):
        raise ValueError("give at least one predictor, with one value for each observation")
    design = np.column_stack([np.ones(len(observed)), *columns] if intercept else columns)
    if not (np.isfinite(design).all() and np.isfinite(observed).all()):
        raise ValueError("observations and predictors must be finite numbers")
    n, terms = design.shape
    if n <= terms:
        raise CannotFitError(f"the regression needs at least {terms + 1} observations and has {n}")

    # Scaled columns keep the rank test fair between predictors of very different size.
    lengths = np.linalg.norm(design, axis=0)
    left, singular, right = np.linalg.svd(design / np.where(lengths, lengths, 1), False)
    if singular[-1] <= singular[0] * 1e-10:
        raise CannotFitError("a predictor does not vary, or repeats the other predictors")
    inverse = right.T / singular / lengths[:, None]
    values = inverse @ (left.T @ observed)

    fitted = design @ values
    residuals = observed - fitted
    residual_df = n - terms
    residual_ss = float(residuals @ residuals)
    if residual_ss <= 1e-26 * float(observed @ observed):
        residual_ss = 0.0
    total_ss = float(np.sum((observed - (observed.mean() if intercept else 0)) ** 2))
    r_squared = max(1 - residual_ss / total_ss, 0.0) if total_ss else 0.0
    mean_square = residual_ss / residual_df
    covariance = mean_square * inverse @ inverse.T
    coefficients = [
        Coefficient(
            float(b), float(se), float(2 * stdtr(residual_df, -abs(b / se))) if se else None
        )
        for b, se in zip(values, np.sqrt(np.diag(covariance)), strict=True)
    ]
    regression_mean_square = total_ss * r_squared / len(columns)
    return Regression(
        intercept=coefficients[0] if intercept else None,
        slopes=dict(zip(predictors, coefficients[int(intercept) :], strict=True)),
        covariance=tuple(map(tuple, covariance.tolist())),
        n=n,
        degrees_of_freedom=residual_df,
        residual_se=sqrt(mean_square),
        r_squared=r_squared,
        adjusted_r_squared=1 - (1 - r_squared) * (n - int(intercept)) / residual_df,
        p_value=float(fdtrc(len(columns), residual_df, regression_mean_square / mean_square))
        if mean_square
        else None,
        fitted=tuple(fitted.tolist()),
        residuals=tuple(residuals.tolist()),
    )
