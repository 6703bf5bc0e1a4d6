"""A co-manager's forecast from regional rates, and the weighted mean of several forecasts."""

from collections.abc import Sequence

from reportkit.estimators.columns import by_row
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.formula import Formula

REGIONAL = Formula(
    "G_a = E*r*p_a",
    G_a="the regional forecast at age a",
    E="the region's spawners in the parent brood",
    r="recruits per spawner",
    p_a="the share of a brood that returns at that age",
)
LOCAL = Formula(
    "F_a = G_a*S/E",
    F_a="the stock's forecast at age a",
    G_a="the regional forecast at age a",
    S="the stock's spawners in the parent brood",
    E="the region's spawners in the parent brood",
)
JOINT = Formula(
    "F = sum(w_i*F_i)", F="the joint forecast", w_i="the weight of forecaster i", F_i="its forecast"
)


@by_row
def regional_forecast(spawners: float, recruits_per_spawner: float, age_share: float) -> Estimate:
    """A region's return at one age, from its parent spawners.

    >>> regional_forecast(1000, recruits_per_spawner=3, age_share=0.5).value
    1500.0
    """
    step = REGIONAL(E=spawners, r=recruits_per_spawner, p_a=age_share)
    return Estimate.of(step, method="regional recruits per spawner", name="regional forecast")


@by_row
def local_forecast(
    regional: Estimate, spawners: float | None, regional_spawners: float
) -> Estimate:
    """A stock's part of a regional forecast, in proportion to its parent spawners.

    >>> local_forecast(Estimate(1500), spawners=100, regional_spawners=1000).value
    150.0
    """
    step = LOCAL(G_a=regional, S=spawners, E=regional_spawners)
    return Estimate.of(step, method="share of a regional forecast")


@by_row
def joint(forecasts: Sequence[Estimate | float], weights: Sequence[float]) -> Estimate:
    """The weighted mean of several forecasts. The weights are scaled to sum to 1.

    >>> joint([100, 200], [0.5, 0.5]).value
    150.0
    """
    scaled = [weight / sum(weights) for weight in weights]
    return Estimate.of(JOINT(w_i=scaled, F_i=forecasts), method="joint")
