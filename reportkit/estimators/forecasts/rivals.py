"""Simple methods that an agreed forecast should be able to beat."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from math import exp, log
from statistics import fmean

import numpy as np

from reportkit.estimators.estimate import Estimate
from reportkit.estimators.forecasts.drifting import DRIFTS, predict_drifting
from reportkit.estimators.forecasts.history import ByYear, History, Known
from reportkit.estimators.forecasts.recent_mean import mean_run
from reportkit.estimators.forecasts.return_rate import brood_rates
from reportkit.estimators.forecasts.run_regression import SPARE_YEARS
from reportkit.estimators.forecasts.siblings import sibling_regression
from reportkit.estimators.forecasts.skill import IMPOSSIBLE
from reportkit.estimators.formula import Step
from reportkit.estimators.regression import CannotFitError

Method = Callable[[Known], Estimate]


def rivals_for(history: History) -> dict[str, Method]:
    """The rivals that this kind of record allows, by name."""
    methods: dict[str, Method] = {
        "last year": partial(last_runs, count=1),
        "3-year mean": partial(last_runs, count=3),
        "5-year mean": partial(last_runs, count=5),
        "drifting rate": drifting_rate,
    }
    if history.predictors:
        methods["log regression"] = partial(log_regression, drifts=(0.0,))
        methods["drifting regression"] = log_regression
    if len(history.ages) > 1 or any(
        age < max(history.ages, default=0) for _, age in history.other_ages
    ):
        methods["sibling regression"] = sibling_regression
    for name in history.indicators:
        methods[f"drifting regression with {name}"] = partial(log_regression, indicator=name)
    return methods


def last_runs(known: Known, count: int) -> Estimate:
    """The mean of the newest runs on record, whatever gaps there are."""
    return mean_run(list(known.runs.values())[-count:])


def drifting_rate(known: Known) -> Estimate:
    """The run per unit of the first predictor as a random walk; the run itself if there is none."""
    per = _by_return_year(known)[0] if known.predictors else None
    return _on_log_scale(known, [], per, DRIFTS)


def log_regression(
    known: Known, drifts: tuple[float, ...] = DRIFTS, indicator: str | None = None
) -> Estimate:
    """The log of the run on the predictors: their logs if always positive, else as they are."""
    columns = []
    for series in _by_return_year(known):
        used = {y: series[y] for y in (*known.runs, known.year) if y in series}
        positive = all(value > 0 for value in used.values())
        columns.append({y: log(value) for y, value in used.items()} if positive else used)
    if indicator:
        age = min(known.ages)
        columns.append({brood + age: x for brood, x in known.indicators[indicator].items()})
    return _on_log_scale(known, columns, None, drifts)


def _by_return_year(known: Known) -> list[ByYear]:
    """Each predictor lined up with the run it feeds; several ages are weighted by mean rate."""
    if not known.predictors:
        return []
    if len(known.ages) == 1:
        return [
            {brood + known.ages[0]: value for brood, value in series.items()}
            for series in known.predictors.values()
        ]
    rates = {age: brood_rates(known, age) for age in known.ages}
    if not all(rates.values()):
        return [{}]
    weights = {age: fmean(each.values()) for age, each in rates.items()}
    parents = known.parents
    return [
        {
            year: sum(weight * parents[year - age] for age, weight in weights.items())
            for year in (*known.runs, known.year)
            if all(year - age in parents for age in weights)
        }
    ]


def _on_log_scale(
    known: Known, columns: Sequence[ByYear], per: ByYear | None, drifts: tuple[float, ...]
) -> Estimate:
    def complete(year: int) -> bool:
        return all(year in each for each in columns) and (per is None or per.get(year, 0) > 0)

    def offset(year: int) -> float:
        return 0.0 if per is None else log(per[year])

    if not complete(known.year):
        return Estimate.not_estimable("a returning brood has no usable value for a predictor")
    years = [year for year, run in known.runs.items() if run > 0 and complete(year)]
    if len(years) < (needed := len(columns) + 1 + SPARE_YEARS):
        return Estimate.not_estimable(f"the fit needs {needed} years and has {len(years)}")
    try:
        fit = predict_drifting(
            years,
            [log(known.runs[year]) - offset(year) for year in years],
            np.array([[each[year] for each in columns] for year in years]),
            [each[known.year] for each in columns],
            drifts,
        )
        value = exp(fit.prediction + offset(known.year))
    except CannotFitError as reason:
        return Estimate.not_estimable(str(reason))
    except OverflowError:
        return Estimate.not_estimable(IMPOSSIBLE)
    words = "Least squares on the log of the run, with an intercept that drifts as stated."
    return Estimate.of(Step.procedure(words, value, years=len(years), drift_to_noise=fit.drift))
