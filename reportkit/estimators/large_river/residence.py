"""How long overlapping groups of hatchery fish stay above the trap (Dolphin 2005).

Marks do not tell the groups apart, so each day's migrants are shared among them in proportion to
the fish that each has upstream.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reportkit.estimators.columns import by_row
from reportkit.estimators.combine import Quantity
from reportkit.estimators.estimate import PROPORTION, Estimate
from reportkit.estimators.formula import Formula

SCALE = Formula(
    "k = min(1, R_all/sum(P_t))",
    k="the scaling factor",
    R_all="all marked fish released",
    P_t="the estimated passage of marked fish on each day",
)
OUTMIGRANTS = Formula(
    "O_g = P*U_g/U",
    "[Dolphin 2005](#ref-dolphin2005)",
    O_g="the group's outmigrants that day",
    P="the day's scaled passage of marked fish",
    U_g="the group's fish upstream at the start of the day",
    U="those of all groups",
)
DEATHS = Formula("D_g = d*U_g", D_g="the group's deaths that day", d="daily mortality")
MEAN_RESIDENCE = Formula(
    "T = sum(t*(D_t + O_t))/R",
    T="a group's mean residence in days",
    t="days since its release",
    D_t="its deaths on that day",
    O_t="its outmigrants on that day",
    R="the fish released",
)
SURVIVAL = Formula(
    "S = sum(O_t)/R",
    S="its survival to the trap",
    O_t="its migrants each day",
    R="the fish released",
)

# Rounding error, as a share of all fish released.
_SLACK = 1e-9


class NoFishUpstreamError(ValueError):
    """On `day` more fish pass the trap than can be above it."""

    def __init__(self, day: int, passing: float, upstream: float) -> None:
        super().__init__(
            f"on day {day}, {passing:,.0f} marked fish pass the trap but {upstream:,.0f} "
            "are upstream"
        )
        self.day, self.passing, self.upstream = day, passing, upstream


@dataclass(frozen=True, eq=False)
class ResidenceModel:
    """The account of every fish. Each array has a row for each day and a column for each group."""

    releases: Mapping[int, float]
    scale: float
    mortality: float
    start: NDArray[np.float64]
    deaths: NDArray[np.float64]
    outmigrants: NDArray[np.float64]
    end: NDArray[np.float64]

    def mean_residence(self, release_day: int) -> Estimate:
        return mean_residence(**self._group(release_day))

    def survival(self, release_day: int) -> Estimate:
        group = self._group(release_day)
        return survival_to_trap(group["outmigrants"], group["released"])

    def _group(self, release_day: int) -> dict[str, Any]:
        column = list(self.releases).index(release_day)
        return {
            "deaths": self.deaths[release_day:, column],
            "outmigrants": self.outmigrants[release_day:, column],
            "released": self.releases[release_day],
        }


def production_scale(released: float, passage: Sequence[float]) -> Estimate:
    """The factor that brings daily passage down to the release, or 1 if it is no more than that.

    >>> production_scale(released=1500, passage=[400, 600, 600, 400]).value
    0.75
    """
    if not sum(passage):
        reason = "the daily passage of marked fish could not be estimated"
        return Estimate.not_estimable(reason, method="residence model")
    return Estimate.of(SCALE(R_all=released, P_t=passage), method="residence model")


@by_row
def mean_residence(
    deaths: Sequence[float], outmigrants: Sequence[float], released: Quantity
) -> Estimate:
    """A group's mean days above the trap, from its deaths and outmigrants on days 0, 1, 2, ...

    Fish that die count too, up to the day of their death.

    >>> mean_residence(deaths=[0, 10, 0], outmigrants=[0, 40, 50], released=100).value
    1.5
    """
    step = MEAN_RESIDENCE(t=range(len(deaths)), D_t=deaths, O_t=outmigrants, R=released)
    return Estimate.of(step, method="residence model")


@by_row
def survival_to_trap(outmigrants: Sequence[float], released: Quantity) -> Estimate:
    """The proportion of a group that passed the trap.

    >>> survival_to_trap(outmigrants=[0, 40, 50], released=100).value
    0.9
    """
    step = SURVIVAL(O_t=outmigrants, R=released)
    return Estimate.of(step, method="residence model", bounds=PROPORTION)


def residence_model(
    releases: Mapping[int, float], production: Sequence[float], mortality: float | None = None
) -> ResidenceModel:
    """Fit the model to fish released by day, and marked fish passing on days 0, 1, 2 and so on.

    Production that exceeds the release is scaled down to it, and no fish die. Otherwise one daily
    mortality is found, unless it is given, that leaves no fish after the last day of production.

    >>> model = residence_model({0: 1000, 2: 500}, [0, 400, 600, 600, 400])
    >>> model.scale, model.mean_residence(0).value, model.mean_residence(2).value
    (0.75, 2.3125, 0.875)
    """
    passing = np.asarray(production, dtype=float)
    if not releases or min(releases) < 0 or not all(0 < n < math.inf for n in releases.values()):
        raise ValueError("give at least one release, each of some fish, on day 0 or later")
    if not np.isfinite(passing).all() or (passing < 0).any() or not passing.any():
        raise ValueError("daily production must be 0 or more, and some marked fish must pass")
    passing = np.trim_zeros(passing, "b")
    if max(releases) >= len(passing):
        raise ValueError(
            f"the release on day {max(releases)} comes after the last marked fish passed, "
            f"on day {len(passing) - 1}"
        )
    releases = dict(sorted(releases.items()))
    entering = np.zeros((len(passing), len(releases)))
    entering[list(releases), range(len(releases))] = list(releases.values())

    released = float(entering.sum())
    scale = production_scale(released, passing.tolist()).value or 1.0
    passing = passing * scale
    if mortality is None:
        mortality = _solve_mortality(entering.sum(1).tolist(), passing.tolist())

    start, deaths, outmigrants, end = (np.zeros_like(entering) for _ in range(4))
    upstream = np.zeros(len(releases))
    for day, wanted in enumerate(passing):
        start[day] = upstream + entering[day]
        deaths[day] = start[day] * mortality
        alive = start[day] - deaths[day]
        spare = alive.sum() - wanted
        if spare < -_SLACK * released:
            raise NoFishUpstreamError(day, wanted, alive.sum())
        if wanted and spare <= _SLACK * released:
            outmigrants[day] = alive
        elif wanted:
            # All groups lose the same share, so none can run out before the others.
            outmigrants[day] = wanted * start[day] / start[day].sum()
        end[day] = upstream = alive - outmigrants[day]
    return ResidenceModel(releases, scale, mortality, start, deaths, outmigrants, end)


def _solve_mortality(entering: list[float], passing: list[float]) -> float:
    """By bisection. A shortfall is carried as a debt, so the remainder falls as deaths rise."""
    low, high = 0.0, 1.0
    for _ in range(60):
        mortality, upstream = (low + high) / 2, 0.0
        for added, gone in zip(entering, passing, strict=True):
            upstream += added
            upstream -= max(upstream, 0) * mortality + gone
        low, high = (mortality, high) if upstream > 0 else (low, mortality)
    return low if low > 1e-12 else 0.0
