"""Ricker and Beverton-Holt curves, fitted with errors that are normal on the log scale."""

from __future__ import annotations

from dataclasses import dataclass
from math import exp, log, sqrt
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from reportkit.estimators.estimate import Estimate
from reportkit.estimators.formula import Formula, Step
from reportkit.estimators.regression import CannotFitError, least_squares
from reportkit.estimators.small_samples import student_t

Curve = Literal["beverton-holt", "ricker"]
NAMES = {"beverton-holt": "Beverton–Holt", "ricker": "Ricker"}
FEWEST_BROODS = 5

_MEANINGS = {
    "R": "recruits",
    "S": "spawners",
    "a": "productivity, or recruits per spawner when spawners are few",
    "b": "the strength of density dependence",
}
CURVES = {
    "beverton-holt": Formula("R = a*S/(1 + b*S)", **_MEANINGS),
    "ricker": Formula("R = a*S*exp(-b*S)", **_MEANINGS),
}
CAPACITY = {
    "beverton-holt": Formula("K = a/b", K="capacity", **_MEANINGS),
    "ricker": Formula("K = a/(b*exp(1))", K="capacity", **_MEANINGS),
}
_FROM_CAPACITY = {
    "beverton-holt": Formula("b = a/K", K="capacity", **_MEANINGS),
    "ricker": Formula("b = a/(K*exp(1))", K="capacity", **_MEANINGS),
}


def chosen_curve(curve: Curve, productivity: float, capacity: float, spawners: float) -> Estimate:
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
    spawner_range: tuple[float, float]

    @property
    def aicc(self) -> float:
        """For comparing curves fitted to the same broods; lower is better."""
        squares = max(self.sigma**2 * (self.n - 2), 1e-300)
        return self.n * log(squares / self.n) + 6 + 24 / (self.n - 4)

    @property
    def productivity(self) -> Estimate:
        return self._logged(self._fitting(self.a), (1, 0))

    @property
    def capacity(self) -> Estimate:
        if self.b <= 0:
            return Estimate.not_estimable("recruits per spawner do not fall as spawners increase")
        beyond = self.b * self.spawner_range[1] < 1
        return self._logged(CAPACITY[self.curve](a=self.a, b=self.b), (1, -1 / self.b)).flagged(
            "Spawners have never been many enough to approach this capacity." if beyond else ""
        )

    def predict(self, spawners: float) -> Estimate:
        """Median recruits, with a 95% prediction interval."""
        step = CURVES[self.curve](a=self.a, b=self.b, S=spawners)
        outside = not self.spawner_range[0] <= spawners <= self.spawner_range[1]
        return self._logged(step, (1, _by_b(self.curve, self.b, spawners)), self.sigma**2).flagged(
            "The spawners are outside the range that was fitted." if outside else ""
        )

    def _fitting(self, value: float | None = None) -> Step:
        words = f"{NAMES[self.curve]} curve, by least squares on the log of recruits."
        return Step.procedure(words, value, broods=self.n, residual_SD=self.sigma)

    def _logged(self, step: Step, gradient: tuple[float, float], noise: float = 0) -> Estimate:
        """Limits by the delta method on the log scale, where they cannot go below zero."""
        se = sqrt(max(np.array(gradient) @ np.array(self.covariance) @ gradient, 0) + noise)
        reach = student_t(self.n - 2) * se
        details: dict[str, Any] = {
            "method": NAMES[self.curve],
            "steps": [self._fitting()] if step.formula else [],
        }
        if step.value is None or reach > log(1000):
            return Estimate.of(step, flags=["The data put no useful limits on it."], **details)
        limits = (step.value * exp(-reach), step.value * exp(reach))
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
        uncrowded = rates + b * parents
    else:
        b = _beverton_holt_b(parents, rates)
        uncrowded = rates + np.log1p(b * parents)
    sigma = float(np.std(uncrowded, ddof=2))
    slopes = np.array([_by_b(curve, b, each) for each in parents])
    centre, spread = slopes.mean(), np.sum((slopes - slopes.mean()) ** 2)
    inverse = np.array([[spread / len(parents) + centre**2, -centre], [-centre, 1]]) / spread
    covariance = tuple(map(tuple, (sigma**2 * inverse).tolist()))
    extent = (float(parents.min()), float(parents.max()))
    return SpawnerRecruit(curve, exp(uncrowded.mean()), b, covariance, sigma, len(parents), extent)


def _by_b(curve: Curve, b: float, spawners: float) -> float:
    """The derivative of ln(recruits) with respect to b."""
    return -spawners if curve == "ricker" else -spawners / (1 + b * spawners)


def _beverton_holt_b(spawners: NDArray[np.float64], rates: NDArray[np.float64]) -> float:
    from scipy.optimize import minimize_scalar

    def misfit(log_b: float) -> float:
        return float(np.var(rates + np.log1p(exp(log_b) * spawners)))

    grid = np.linspace(log(1e-4 / spawners.max()), log(1e4 / spawners.min()), 200)
    best = int(np.argmin(np.var(rates + np.log1p(np.outer(np.exp(grid), spawners)), axis=1)))
    if best == 0:
        return 0.0
    if best == len(grid) - 1:
        raise CannotFitError("recruits do not increase with spawners, so productivity is unbounded")
    bounds = (grid[best - 1], grid[best + 1])
    return exp(minimize_scalar(misfit, bounds=bounds, options={"xatol": 1e-9}).x)
