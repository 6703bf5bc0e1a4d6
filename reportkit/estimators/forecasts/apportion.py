"""One forecast shared among units, and the parts put together again."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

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


def mean_shares(amounts: Mapping[str, Sequence[float]]) -> dict[str, Estimate]:
    """Each unit's mean share over the same years.

    >>> mean_shares({"north": [1, 30], "south": [3, 10]})["north"].value
    0.5
    """
    totals = [sum(year) for year in zip(*amounts.values(), strict=True)]
    return {
        unit: Estimate.of(
            MEAN_SHARE(x_y=each, X_y=totals), method="share", bounds=PROPORTION, name="share"
        )
        for unit, each in amounts.items()
    }


def unit_forecast(shares: Sequence[Estimate], parts: Sequence[Estimate]) -> Estimate:
    """A unit's forecast from its share of each part (each age, or the whole run)."""
    return Estimate.of(UNIT_FORECAST(p_u=shares, F_a=parts), method="apportioned")


def added(parts: Sequence[Estimate], **details: Any) -> Estimate:
    """A sum whose limits are the sums of the parts' limits.

    That is exact for shares of one forecast, and too wide for parts that err independently.
    """
    counted = [part for part in parts if part.value != 0]
    limits = [
        (part.low, part.high) for part in counted if part.low is not None and part.high is not None
    ]
    if counted and len(limits) == len(counted):
        details["limits"] = tuple(map(sum, zip(*limits, strict=True)))
    return Estimate.of(SUM(F_u=parts), **{"method": "sum", **details})
