"""Adults from smolts and marine survival, and the step back to an earlier age."""

from __future__ import annotations

from collections.abc import Sequence
from math import exp, hypot, log
from statistics import NormalDist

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
    "c = 1 + round(1000*mean(l_y + n_y))/1000",
    c="recruits per adult",
    l_y="deaths in fisheries that are not landed, per fish caught or escaping, in year y",
    n_y="natural deaths after recruitment, on the same basis",
)
SHORTFALL = Formula(
    "z = 1.96*ln(T/F)/abs(ln(L/F))",
    z="the threshold's distance from the forecast",
    T="the threshold",
    F="the forecast",
    L="its 95% limit on the threshold's side",
)
RECRUITS = Formula("D = c*F", D="recruits", c="recruits per adult", F="the forecast of adults")


def adults(smolts: Estimate, survival: Estimate, counted: bool = False) -> Estimate:
    """The product. It has an interval only if both terms do, since either can be the larger doubt.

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


def survival_on_line(
    intercept: float, slope: float, jacks: Estimate | float, tagged: Estimate | float
) -> Estimate:
    """Survival from a line that was fitted elsewhere."""
    step = JACK_SURVIVAL(a=intercept, b=slope, J=jacks, T=tagged)
    if step.value is not None and not 0 < step.value <= 1:
        return Estimate.not_estimable("the line gives a survival that is not between 0 and 1")
    return Estimate.of(step, method="jack regression", bounds=PROPORTION)


def recruits_per_adult(non_landed: Sequence[float], natural: Sequence[float]) -> Estimate:
    """To three places, as fishery models take it."""
    return Estimate.of(STEP_BACK(l_y=non_landed, n_y=natural), method="mean mortality")


def recruits(forecast: Estimate, per_adult: Estimate | float) -> Estimate:
    scaled = Estimate.of(RECRUITS(c=per_adult, F=forecast), method="adults × recruits per adult")
    if not (forecast.limits and forecast.value and scaled.value):
        return scaled
    return scaled.replace(limits=tuple(x * scaled.value / forecast.value for x in forecast.limits))
