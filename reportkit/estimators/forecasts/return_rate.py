"""A run from the mean return per spawner, smolt or pound released, age by age."""

from __future__ import annotations

from collections.abc import Container, Mapping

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
    k="a multiplier, 1 unless stated",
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


def mean_rate(history: History, age: int, broods: Container[int]) -> Estimate:
    """The plain mean of the broods' rates, so that a large brood counts no more than a small."""
    used = [brood for brood in brood_rates(history, age) if brood in broods]
    name = f"mean return rate at age {age}"
    if not used:
        return Estimate.not_estimable(f"no brood in the window has a return at age {age}")
    step = MEAN_RATE(
        R_b=[history.returns[brood, age] for brood in used],
        P_b=[history.parents[brood] for brood in used],
    )
    return Estimate.of(step, method="mean return rate", name=name)


def mean_rates(known: Known, years: int | None, odd_even: bool = False) -> dict[int, Estimate]:
    """The rate for each age. With `odd_even`, from broods of the returning brood's parity."""
    window = known.brood_window(years)
    return {
        age: mean_rate(
            known, age, window[(known.year - age - window.start) % 2 :: 2] if odd_even else window
        )
        for age in known.ages
    }


def forecast_at_age(
    known: Known, rates: Mapping[int, Estimate], multiplier: float = 1
) -> dict[int, Estimate]:
    """Each returning brood times its rate. The rates may be another stock's."""
    forecasts = {}
    for age, rate in rates.items():
        brood = known.year - age
        if brood in known.parents:
            step = AT_AGE(k=multiplier, r_a=rate, P=known.parents[brood])
            forecasts[age] = Estimate.of(step, method="return rate", name=f"forecast at age {age}")
        else:
            measure = next(iter(known.predictors), "its size")
            forecasts[age] = Estimate.not_estimable(f"brood {brood} has no value for {measure}")
    return forecasts


def all_ages(at_age: Mapping[int, Estimate], method: str = "return rate") -> Estimate:
    """The run of all ages together.

    >>> known = History.of({2003: 30, 2004: 10}, [3], None, {"smolts": {2000: 100, 2001: 100,
    ...     2002: 500}}).known(2005, lag=1)
    >>> all_ages(forecast_at_age(known, mean_rates(known, years=2))).value
    100.0
    """
    return Estimate.of(ALL_AGES(F_a=list(at_age.values())), method=method)
