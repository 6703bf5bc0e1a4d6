"""Ricker and Beverton-Holt curves, fitted with errors that are normal on the log scale."""

from __future__ import annotations

from dataclasses import dataclass
from math import exp, log, sqrt
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from reportkit.estimators.columns import by_row
from reportkit.estimators.combine import Quantity
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.formula import Formula, Step
from reportkit.estimators.regression import CannotFitError, least_squares
from reportkit.estimators.small_samples import student_t

Curve = Literal["beverton-holt", "ricker"]
NAMES = {"beverton-holt": "Beverton–Holt", "ricker": "Ricker"}
FEWEST_BROODS = 5
NO_DENSITY_DEPENDENCE = "recruits per spawner do not fall as spawners increase"

MEANINGS = {
    "R": "recruits",
    "S": "spawners",
    "a": "productivity, or recruits per spawner when spawners are few",
    "b": "the strength of density dependence",
}
CURVES = {
    "beverton-holt": Formula(
        "R = a*S/(1 + b*S)", "[Beverton and Holt 1957](#ref-beverton1957)", **MEANINGS
    ),
    "ricker": Formula("R = a*S*exp(-b*S)", "[Ricker 1954](#ref-ricker1954)", **MEANINGS),
}
CAPACITY = {
    "beverton-holt": Formula("K = a/b", K="capacity", **MEANINGS),
    "ricker": Formula("K = a/(b*exp(1))", K="capacity", **MEANINGS),
}
_FROM_CAPACITY = {
    "beverton-holt": Formula("b = a/K", K="capacity", **MEANINGS),
    "ricker": Formula("b = a/(K*exp(1))", K="capacity", **MEANINGS),
}


@by_row
def chosen_curve(
    curve: Curve, productivity: float, capacity: float, spawners: Quantity
) -> Estimate:
    """Recruits on the curve that has this productivity and peaks, or levels off, at this capacity.

    >>> round(chosen_curve("beverton-holt", 220, 500_000, 2080).value)
    238931
    """
    crowding = _FROM_CAPACITY[curve](a=productivity, K=capacity)
    step = CURVES[curve](a=productivity, b=crowding.value, S=spawners)
    return Estimate.of(step, steps=[crowding], method=NAMES[curve])


@dataclass(frozen=True)
class SpawnerRecruit:
    """`covariance` is of ln(a) and b. `sigma` is the residual SD of ln(recruits)."""

    curve: Curve
    a: float
    b: float
    covariance: tuple[tuple[float, ...], ...]
    sigma: float
    n: int
    spawners: tuple[float, ...]
    log_rates: tuple[float, ...]  # ln(recruits per spawner)

    @property
    def residuals(self) -> NDArray[np.float64]:
        log_a = log_productivities(self.curve, [self.b], self.spawners, self.log_rates)[0]
        return log_a - log(self.a)

    @property
    def aicc(self) -> float:
        """For comparing curves fitted to the same broods; lower is better."""
        squares = max(self.sigma**2 * (self.n - 2), 1e-300)
        return self.n * log(squares / self.n) + 6 + 24 / (self.n - 4)

    @property
    def productivity(self) -> Estimate:
        return self._logged(self.fitting(self.a), (1, 0))

    @property
    def capacity(self) -> Estimate:
        if self.b <= 0:
            return Estimate.not_estimable(NO_DENSITY_DEPENDENCE)
        beyond = self.b * max(self.spawners) < 1
        return self._logged(CAPACITY[self.curve](a=self.a, b=self.b), (1, -1 / self.b)).flagged(
            "The capacity lies beyond the observed range of spawners." if beyond else ""
        )

    def predict(self, spawners: float) -> Estimate:
        """Median recruits, with a 95% prediction interval."""
        step = CURVES[self.curve](a=self.a, b=self.b, S=spawners)
        return self._logged(step, (1, _gradient(self.curve, self.b, spawners)), self.sigma**2)

    def fitting(self, value: float | None = None) -> Step:
        words = f"{NAMES[self.curve]} curve, by least squares on the log of recruits."
        return Step.procedure(words, value, broods=self.n, residual_SD=self.sigma)

    def _logged(self, step: Step, gradient: tuple[float, float], noise: float = 0) -> Estimate:
        """Limits by the delta method on the log scale, where they cannot go below zero."""
        se = sqrt(max(np.array(gradient) @ np.array(self.covariance) @ gradient, 0) + noise)
        half_width = student_t(self.n - 2) * se
        details: dict[str, Any] = {
            "method": NAMES[self.curve],
            "steps": [self.fitting()] if step.formula else [],
        }
        if step.value is None or half_width > log(1000):
            return Estimate.of(step, flags=["The data do not give a useful interval."], **details)
        limits = (step.value * exp(-half_width), step.value * exp(half_width))
        return Estimate.of(step, limits=limits, **details)


def fit_curve(curve: Curve, spawners: ArrayLike, recruits: ArrayLike) -> SpawnerRecruit:
    """Raises `CannotFitError` if the broods are too few or do not determine the curve.

    >>> spawners = np.array([100, 200, 400, 800, 1600])
    >>> fit = fit_curve("beverton-holt", spawners, 50 * spawners / (1 + spawners / 400))
    >>> round(fit.a), round(fit.capacity.value, -1)
    (50, 20000.0)
    """
    parents, young = np.asarray(spawners, dtype=float), np.asarray(recruits, dtype=float)
    if (parents <= 0).any() or (young <= 0).any():
        raise ValueError("spawners and recruits must be above zero")
    if len(parents) < FEWEST_BROODS:
        raise CannotFitError(f"the curve needs {FEWEST_BROODS} broods and has {len(parents)}")
    if np.ptp(parents) == 0:
        raise CannotFitError("the number of spawners never varies")
    rates = np.log(young / parents)
    if curve == "ricker":
        b = -least_squares(rates, {"spawners": parents}).slopes["spawners"].value
    else:
        b = _beverton_holt_b(parents, rates)
    log_a = log_productivities(curve, [b], parents, rates)[0]
    sigma = float(np.std(log_a, ddof=2))
    slopes = np.array([_gradient(curve, b, each) for each in parents])
    center, spread = slopes.mean(), np.sum((slopes - slopes.mean()) ** 2)
    inverse = np.array([[spread / len(parents) + center**2, -center], [-center, 1]]) / spread
    covariance = tuple(map(tuple, (sigma**2 * inverse).tolist()))
    data = tuple(parents.tolist()), tuple(rates.tolist())
    return SpawnerRecruit(curve, exp(log_a.mean()), b, covariance, sigma, len(parents), *data)


CurveFit = SpawnerRecruit | Estimate  # the second is not estimable, and says why there is no fit


@by_row
def fit_spawner_recruit(curve: Curve, spawners: ArrayLike, recruits: ArrayLike) -> CurveFit:
    """A Ricker or Beverton-Holt curve by least squares on log recruits, or why none fits.

    >>> fit_spawner_recruit("ricker", [100, 200], [300, 500])
    not estimable: the curve needs 5 broods and has 2
    """
    try:
        return fit_curve(curve, spawners, recruits)
    except CannotFitError as reason:
        return Estimate.not_estimable(str(reason))


@by_row
def on_curve(fit: CurveFit, spawners: Quantity) -> Estimate:
    """The median recruits from these spawners, with a 95% prediction interval.

    >>> spawners = np.array([100, 200, 400, 800, 1600])
    >>> round(on_curve(fit_curve("ricker", spawners, 3 * spawners), 500).value)
    1500
    """
    value = spawners.value if isinstance(spawners, Estimate) else spawners
    if value is None:
        return Estimate.not_estimable(getattr(spawners, "reason", ""))
    return fit if isinstance(fit, Estimate) else fit.predict(value)


@by_row
def productivity(fit: CurveFit) -> Estimate:
    """A curve's recruits per spawner when spawners are few.

    >>> spawners = np.array([100, 200, 400, 800, 1600])
    >>> round(productivity(fit_curve("ricker", spawners, 3 * spawners)).value)
    3
    """
    return fit if isinstance(fit, Estimate) else fit.productivity


@by_row
def capacity(fit: CurveFit) -> Estimate:
    """The recruits at which a curve peaks or levels off.

    >>> spawners = np.array([100, 200, 400, 800, 1600])
    >>> fit = fit_curve("beverton-holt", spawners, 4 * spawners / (1 + spawners / 500))
    >>> round(capacity(fit).value)
    2000
    """
    return fit if isinstance(fit, Estimate) else fit.capacity


def log_productivities(
    curve: Curve, b: ArrayLike, spawners: ArrayLike, log_rates: ArrayLike
) -> NDArray[np.float64]:
    """The ln(a) that each brood implies, with a row for each value of b."""
    crowding = np.outer(np.asarray(b), np.asarray(spawners))
    return np.asarray(log_rates) + (crowding if curve == "ricker" else np.log1p(crowding))


def _gradient(curve: Curve, b: float, spawners: float) -> float:
    """The derivative of ln(recruits) with respect to b."""
    return -spawners if curve == "ricker" else -spawners / (1 + b * spawners)


def _beverton_holt_b(spawners: NDArray[np.float64], rates: NDArray[np.float64]) -> float:
    from scipy.optimize import minimize_scalar

    def mean_square(log_b: float) -> float:
        return float(np.var(rates + np.log1p(exp(log_b) * spawners)))

    grid = np.linspace(log(1e-4 / spawners.max()), log(1e4 / spawners.min()), 200)
    best = int(np.argmin(np.var(rates + np.log1p(np.outer(np.exp(grid), spawners)), axis=1)))
    if best == 0:
        return 0.0
    if best == len(grid) - 1:
        raise CannotFitError("recruits do not increase with spawners, so productivity is unbounded")
    bounds = (grid[best - 1], grid[best + 1])
    return exp(minimize_scalar(mean_square, bounds=bounds, options={"xatol": 1e-9}).x)
