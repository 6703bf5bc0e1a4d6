"""Several methods' forecasts combined, each weighted by its past skill and nothing else."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from statistics import fmean

from reportkit.estimators.estimate import Estimate
from reportkit.estimators.forecasts.history import ByYear
from reportkit.estimators.forecasts.skill import FEWEST_ERRORS
from reportkit.estimators.formula import Formula

WEIGHT_YEARS = 10

WEIGHT = Formula(
    "u_m = 1/mean(e_y**2)**2",
    u_m="the weight of method m, before the weights are scaled to sum to 1",
    e_y="its log error in each of the last ten runs known",
)
ENSEMBLE = Formula(
    "F = exp(sum(w_m*ln(F_m)))",
    F="the ensemble forecast",
    w_m="the scaled weight of method m",
    F_m="its forecast",
)


def skill_weights(errors: Mapping[str, ByYear], known_years: Sequence[int]) -> dict[str, float]:
    """Weights that sum to 1, from each method's log errors by year.

    >>> skill_weights({"a": {1: 1, 2: 1, 3: -1}, "b": {1: 2, 2: 0, 3: 2 ** 0.5}}, [1, 2, 3])["a"]
    0.8
    """
    raw = {}
    for name, by_year in errors.items():
        past = [by_year[year] for year in known_years[-WEIGHT_YEARS:] if year in by_year]
        if len(past) >= FEWEST_ERRORS:
            # A method that has never missed would divide by zero; it takes all the weight.
            flawless = fmean(map(abs, past)) < 1e-9
            raw[name] = WEIGHT(e_y=[1e-9] if flawless else past).value or 0.0
    raw = raw or dict.fromkeys(errors, 1.0)
    return {name: weight / sum(raw.values()) for name, weight in raw.items()}


def ensemble(forecasts: Mapping[str, Estimate], weights: Mapping[str, float]) -> Estimate:
    if not weights:
        return Estimate.not_estimable("no method gives a forecast to combine")
    members = [forecasts[name].replace(name=name, flags=()) for name in weights]
    return Estimate.of(ENSEMBLE(w_m=list(weights.values()), F_m=members), method="ensemble")
