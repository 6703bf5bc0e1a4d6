"""Adults from smolts and marine survival, and the step back to an earlier age."""

from __future__ import annotations

from collections.abc import Sequence
from math import exp, floor, hypot, log
from statistics import NormalDist

from reportkit.estimators.columns import by_row
from reportkit.estimators.estimate import PROPORTION, Estimate
from reportkit.estimators.formula import Formula, Step

ADULTS = Formula("F = N*s", F="the forecast of adults", N="smolts", s="marine survival")
JACK_SURVIVAL = Formula(
    "s = a + b*J/T",
    s="marine survival",
    a="the intercept",
    b="the slope",
    J="tagged jacks",
    T="tagged smolts",
)
STEP_BACK = Formula(
    "c = 1 + mean(l_y + n_y)",
    c="recruits per adult",
    l_y="non-landed fishing mortality per fish caught or escaping in year y",
    n_y="natural mortality after recruitment, on the same basis",
)
SHORTFALL = Formula(
    "z = 1.96*ln(T/F)/abs(ln(L/F))",
    z="the threshold's distance from the forecast",
    T="the threshold",
    F="the forecast",
    L="its 95% limit on the threshold's side",
)
RECRUITS = Formula("D = c*F", D="recruits", c="recruits per adult", F="the forecast of adults")


@by_row
def adults(smolts: Estimate, survival: Estimate, counted: bool = False) -> Estimate:
    """Smolts times marine survival, with an interval only if both terms have one.

    The two intervals are combined on the log scale, each side by squaring and adding. Smolts that
    were `counted` at a trap need no interval of their own.

    >>> adults(Estimate(727000), Estimate(0.1)).value
    72700.0
    """
    forecast = Estimate.of(ADULTS(N=smolts, s=survival), method="smolts × marine survival")
    uncertain = [survival] if counted and smolts.low is None else [smolts, survival]
    terms = [(each.value, each.low, each.high) for each in uncertain]
    known = [(v, low, high) for v, low, high in terms if v and low is not None and high]
    if not forecast.value or len(known) < len(terms):
        return forecast
    down = hypot(*(log(v / low) if low > 0 else float("inf") for v, low, _ in known))
    up = hypot(*(log(high / v) for v, _, high in known))
    return forecast.replace(limits=(forecast.value * exp(-down), forecast.value * exp(up)))


@by_row
def chance_below(forecast: Estimate, threshold: float) -> Estimate:
    """The chance of a run below the threshold: 2.5% at the lower limit, half at the forecast.

    >>> round(chance_below(Estimate(900, limits=(400, 1500)), 400).value, 3)
    0.025
    """
    if forecast.value is None:
        return Estimate.not_estimable(forecast.reason)
    limit = forecast.low if threshold < forecast.value else forecast.high
    if limit is None or limit == forecast.value:
        return Estimate.not_estimable("the forecast has no interval")
    # An interval that was cut off at zero cannot show how thin its lower tail is.
    if limit == 0:
        return Estimate.not_estimable("the forecast's interval reaches zero")
    distance = SHORTFALL(T=threshold, F=forecast, L=limit)
    chance = NormalDist().cdf(distance.value or 0)
    area = Step.procedure("The area of the normal distribution below z.", chance)
    return Estimate.of(area, steps=[distance], method="prediction interval", bounds=PROPORTION)


@by_row
def survival_on_line(
    intercept: float, slope: float, jacks: Estimate | float, tagged: Estimate | float
) -> Estimate:
    """Survival from a line that was fitted elsewhere.

    >>> round(survival_on_line(0.01, 30, jacks=10, tagged=10000).value, 3)
    0.04
    """
    step = JACK_SURVIVAL(a=intercept, b=slope, J=jacks, T=tagged)
    if step.value is not None and not 0 < step.value <= 1:
        return Estimate.not_estimable("the line gives a survival that is not between 0 and 1")
    return Estimate.of(step, method="jack regression", bounds=PROPORTION)


@by_row
def recruits_per_adult(non_landed: Sequence[float], natural: Sequence[float]) -> Estimate:
    """One plus the mean mortality after recruitment, to the three places that fishery models take.

    >>> recruits_per_adult([0.1, 0.12], [0.23, 0.2252]).value
    1.338
    """
    step = STEP_BACK(l_y=non_landed, n_y=natural)
    # Half up, as a spreadsheet rounds.
    value = floor(round(1000 * (step.value or 0), 9) + 0.5) / 1000
    rounding = Step.procedure("Rounded to three decimal places.", value)
    return Estimate.of(rounding, steps=[step], method="mean mortality")


@by_row
def recruits(forecast: Estimate, per_adult: Estimate | float) -> Estimate:
    """Adults converted to recruits at an earlier age.

    >>> recruits(Estimate(1000), per_adult=1.3).value
    1300.0
    """
    scaled = Estimate.of(RECRUITS(c=per_adult, F=forecast), method="adults × recruits per adult")
    if not (forecast.limits and forecast.value and scaled.value):
        return scaled
    factor = scaled.value / forecast.value
    return scaled.replace(limits=tuple(limit and limit * factor for limit in forecast.limits))
