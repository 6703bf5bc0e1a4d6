"""A run from the mean return per spawner, smolt or pound released, age by age."""

from __future__ import annotations

from collections.abc import Container, Mapping, Sequence

from reportkit.estimators.columns import by_row
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.forecasts.history import History, Known
from reportkit.estimators.formula import Formula

MEAN_RATE = Formula(
    "r_a = mean(R_b/P_b)",
    r_a="the mean return rate at age a",
    R_b="the return at that age from brood b",
    P_b="the size of brood b",
)
AT_AGE = Formula(
    "F_a = k*r_a*P",
    F_a="the forecast at age a",
    k="the adjustment to a surrogate rate, and otherwise 1",
    r_a="the mean return rate at age a",
    P="the size of the brood that returns at that age",
)
ALL_AGES = Formula("F = sum(F_a)", F="the forecast", F_a="the forecast at age a")


def brood_rates(history: History, age: int) -> dict[int, float]:
    """The return at one age per unit of each brood. A brood of size zero has no rate."""
    parents = history.parents
    return {
        brood: returned / parents[brood]
        for (brood, at), returned in history.returns.items()
        if at == age and parents.get(brood)
    }


@by_row
def mean_return_rate(returns: Sequence[float], sizes: Sequence[float], age: int) -> Estimate:
    """The unweighted mean of the broods' return rates at one age.

    >>> mean_return_rate(returns=[10, 300], sizes=[100, 1000], age=3).value
    0.2
    """
    if not returns:
        return Estimate.not_estimable(f"none of the broods averaged has a return at age {age}")
    name = f"mean return rate at age {age}"
    return Estimate.of(MEAN_RATE(R_b=returns, P_b=sizes), method="mean return rate", name=name)


def mean_rate(history: History, age: int, broods: Container[int]) -> Estimate:
    used = [brood for brood in brood_rates(history, age) if brood in broods]
    returns = [history.returns[brood, age] for brood in used]
    return mean_return_rate(returns, [history.parents[brood] for brood in used], age)


def averaged_broods(known: Known, age: int, years: int | None, odd_even: bool) -> range:
    """With `odd_even`, only the broods of the returning brood's parity."""
    window = known.brood_window(years)
    return window[(known.year - age - window.start) % 2 :: 2] if odd_even else window


def mean_rates(known: Known, years: int | None, odd_even: bool = False) -> dict[int, Estimate]:
    return {
        age: mean_rate(known, age, averaged_broods(known, age, years, odd_even))
        for age in known.ages
    }


@by_row
def return_at_age(rate: Estimate, size: Estimate | float, multiplier: float = 1) -> Estimate:
    """The returning brood's size times the mean return rate.

    >>> return_at_age(Estimate(0.2), size=500).value
    100.0
    """
    return Estimate.of(AT_AGE(k=multiplier, r_a=rate, P=size), method="return rate")


def returning_size(known: Known, age: int) -> Estimate | float:
    return known.measured(next(iter(known.predictors)), known.year - age)


def forecast_at_age(
    known: Known, rates: Mapping[int, Estimate], multiplier: float = 1
) -> dict[int, Estimate]:
    """The rates may be another stock's."""
    return {
        age: return_at_age(rate, returning_size(known, age), multiplier)
        for age, rate in rates.items()
    }


@by_row
def all_ages(
    at_age: Mapping[int, Estimate] | Sequence[Estimate], method: str = "return rate"
) -> Estimate:
    """The run of all ages together.

    >>> all_ages([Estimate(30), Estimate(70)]).value
    100.0
    """
    parts = at_age.values() if isinstance(at_age, Mapping) else at_age
    return Estimate.of(ALL_AGES(F_a=list(parts)), method=method)
