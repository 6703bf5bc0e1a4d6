"""Each age of a run from the return of the same brood at a younger age."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from reportkit.estimators.columns import by_row
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.forecasts.history import Known
from reportkit.estimators.forecasts.return_rate import all_ages, forecast_at_age, mean_rates
from reportkit.estimators.forecasts.run_regression import Fit, fit_line
from reportkit.estimators.formula import Formula, Step

METHOD = "sibling regression"
MEAN_YEARS = 3

SIBLING_LINE = Formula(
    "F_a = max(0, c_a + b_a*X)",
    "[Peterman 1982](#ref-peterman1982)",
    F_a="the forecast at age a",
    c_a="the intercept",
    b_a="the slope",
    X="the return of the same brood at a younger age",
)
MEAN_AT_AGE = Formula(
    "F_a = mean(R_y)", F_a="the forecast at age a", R_y="the return at that age in recent year y"
)


@dataclass(frozen=True)
class Siblings:
    """The returning brood's oldest reported age, and earlier broods' returns at both ages."""

    age: int
    returned: float
    broods: list[int]
    younger: list[float]
    older: list[float]


def siblings_of(known: Known, age: int) -> Siblings | None:
    cells, brood = {**known.other_ages, **known.returns}, known.year - age
    younger = max((each for each in range(age) if (brood, each) in cells), default=None)
    if younger is None:
        return None
    broods = [b for b, at in known.returns if at == age and (b, younger) in cells]
    pairs = [cells[b, younger] for b in broods], [cells[b, age] for b in broods]
    return Siblings(younger, cells[brood, younger], broods, *pairs)


@by_row
def from_siblings(fit: Fit, siblings: float) -> Estimate:
    """The return at one age, from a line fitted to earlier broods.

    >>> round(from_siblings(fit_line([1, 2, 3, 4, 5], [12, 22, 32, 42, 52]), 7).value)
    72
    """
    if isinstance(fit, Estimate):
        return fit
    assert fit.intercept is not None
    (slope,) = fit.slopes.values()
    step = SIBLING_LINE(c_a=fit.intercept.value, b_a=slope.value, X=siblings)
    fitting = Step.procedure("Ordinary least squares.", broods=fit.n, R_squared=fit.r_squared)
    return Estimate.of(step, steps=[fitting], method=METHOD)


def recent_returns(known: Known, age: int, years: int | None) -> list[float]:
    return [fish for (_, at), fish in known.returns.items() if at == age][-(years or MEAN_YEARS) :]


@by_row
def mean_at_age(returns: Sequence[float]) -> Estimate:
    """The mean of recent returns at an age that has no sibling regression.

    >>> mean_at_age([290, 461, 221]).value
    324.0
    """
    if not returns:
        return Estimate.not_estimable("an age has no earlier returns")
    return Estimate.of(MEAN_AT_AGE(R_y=returns), method="recent mean")


def without_siblings(known: Known, years: int | None = None) -> dict[int, Estimate]:
    """Each age by its mean return rate if broods were measured, else by its recent mean."""
    if known.predictors:
        return forecast_at_age(known, mean_rates(known, None))
    return {age: mean_at_age(recent_returns(known, age, years)) for age in known.ages}


def sibling_ages(known: Known, years: int | None = None) -> dict[int, Estimate]:
    at_age = without_siblings(known, years)
    for age in known.ages:
        if pairs := siblings_of(known, age):
            regressed = from_siblings(fit_line(pairs.younger, pairs.older), pairs.returned)
            if regressed.value is not None:
                at_age[age] = regressed
    return at_age


@by_row
def sibling_total(at_age: Sequence[Estimate]) -> Estimate:
    """The sum of the ages, provided that at least one came from a sibling regression.

    >>> sibling_total([Estimate(10), Estimate(30, method=METHOD)]).value
    40.0
    """
    if all(each.method != METHOD for each in at_age):
        return Estimate.not_estimable(
            "no returning brood has a reported sibling return and five earlier broods to fit"
        )
    return all_ages(at_age, METHOD)


def sibling_regression(known: Known, years: int | None = None) -> Estimate:
    return sibling_total(list(sibling_ages(known, years).values()))
