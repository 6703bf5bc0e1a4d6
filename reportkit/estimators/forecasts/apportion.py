"""One forecast shared among units, and the parts put together again."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from reportkit.estimators.columns import by_row
from reportkit.estimators.combine import Quantity
from reportkit.estimators.estimate import PROPORTION, Estimate
from reportkit.estimators.formula import Formula

MEAN_SHARE = Formula(
    "p_u = mean(x_y/X_y)",
    p_u="the share of unit u",
    x_y="the unit's fish in year y",
    X_y="the fish of all the units that year",
)
UNIT_FORECAST = Formula(
    "F_u = sum(p_u*F_a)",
    F_u="the forecast for unit u",
    p_u="its share of each age",
    F_a="the forecast at that age",
)
SUM = Formula("F = sum(F_u)", F="the total forecast", F_u="the forecast for each unit")
RESCALED = Formula(
    "G_a = F_a*G/F",
    G_a="the adopted forecast at age a",
    F_a="the agreed method's forecast at that age",
    G="the adopted total",
    F="the agreed method's total",
)
MODEL_INPUT = Formula("I = k*F", I="the model input", k="the conversion factor", F="the forecast")
MARKED = Formula("M = sum(m*F)", M="marked fish", m="the proportion marked", F="the forecast")


@by_row
def mean_share(amounts: Sequence[Quantity], totals: Sequence[Quantity]) -> Estimate:
    """A unit's mean share of all units' fish over some years.

    >>> mean_share(amounts=[1, 30], totals=[4, 40]).value
    0.5
    """
    step = MEAN_SHARE(x_y=amounts, X_y=totals)
    return Estimate.of(step, method="share", bounds=PROPORTION, name="share")


@by_row
def unit_forecast(shares: Sequence[Estimate], parts: Sequence[Estimate]) -> Estimate:
    """A unit's forecast from its share of each age, or of the whole run.

    >>> unit_forecast([Estimate(0.5), Estimate(0.1)], [Estimate(100), Estimate(300)]).value
    80.0
    """
    return Estimate.of(UNIT_FORECAST(p_u=shares, F_a=parts), method="apportioned")


@by_row
def total_forecast(forecasts: Sequence[Estimate], method: str = "sum") -> Estimate:
    """The sum of forecasts, without an interval.

    >>> total_forecast([Estimate(100), Estimate(300)]).value
    400.0
    """
    return Estimate.of(SUM(F_u=forecasts), method=method)


@by_row
def rescaled(part: Estimate, whole: Estimate, adopted: Estimate) -> Estimate:
    """One age of the agreed method's forecast, scaled to the total of the method adopted.

    >>> rescaled(Estimate(30), whole=Estimate(100), adopted=Estimate(200)).value
    60.0
    """
    return Estimate.of(RESCALED(F_a=part, G=adopted, F=whole))


@by_row
def model_input(forecast: Estimate, factor: float) -> Estimate:
    """A forecast converted to what a fishery model starts from.

    >>> model_input(Estimate(1000), 0.924).value
    924.0
    """
    return Estimate.of(MODEL_INPUT(k=factor, F=forecast), method="fixed factor")


@by_row
def marked_fish(forecasts: Any, marked_shares: Any) -> Estimate | None:
    """The marked fish in one forecast or several; None if no proportion marked is known.

    >>> marked_fish([Estimate(100), Estimate(300)], [1, 0.5]).value
    250.0
    """
    if isinstance(forecasts, Estimate):
        forecasts, marked_shares = [forecasts], [marked_shares]
    pairs = [pair for pair in zip(marked_shares, forecasts, strict=True) if pair[0] >= 0]
    if not pairs:
        return None
    shares, counted = zip(*pairs, strict=True)
    return Estimate.of(MARKED(m=shares, F=counted), method="mark rate").with_caution(
        "Marked fish exclude units with no mark rate." if len(pairs) < len(forecasts) else ""
    )


@by_row
def added(parts: Sequence[Estimate], **details: Any) -> Estimate:
    """A sum whose limits are the sums of the parts' limits.

    That is exact for shares of one forecast, and too wide for parts that err independently.

    >>> added([Estimate(10, limits=(5, 20)), Estimate(30, limits=(20, 40))]).limits
    (25.0, 60.0)
    """
    counted = [part for part in parts if part.value != 0]
    limits = [
        (part.low, part.high) for part in counted if part.low is not None and part.high is not None
    ]
    if counted and len(limits) == len(counted):
        details["limits"] = tuple(map(sum, zip(*limits, strict=True)))
    return Estimate.of(SUM(F_u=parts), **{"method": "sum", **details})
