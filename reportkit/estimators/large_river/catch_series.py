"""A catch per hour for every day and time of day, from part-time fishing (Dolphin 2005)."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import permutations

import numpy as np
from numpy.typing import ArrayLike, NDArray

from reportkit.estimators.formula import Formula
from reportkit.estimators.regression import CannotFitError, least_squares

# How each rate came about, from the best supported to the least.
RULES = MEASURED, PREDICTED, INTERPOLATED, HELD, BORROWED, UNRELEASED = (
    "measured",
    "predicted",
    "interpolated",
    "held",
    "borrowed",
    "before release",
)

PREDICTION = Formula(
    "c_k = b_jk*c_j",
    "[Dolphin 2005](#ref-dolphin2005)",
    c_k="catch per hour at a time of day that was not fished",
    b_jk="the slope fitted between the two times of day",
    c_j="catch per hour measured on the same date",
)


@dataclass(frozen=True)
class Relation:
    """Catch per hour at one time of day as a multiple of that at another."""

    source: str
    target: str
    slope: float
    r_squared: float
    se: float | None = None
    pairs: int = 0


@dataclass(frozen=True, eq=False)
class CatchSeries:
    """A row for each day and a column for each time of day. An empty cell is NaN, its rule ""."""

    times: tuple[str, ...]
    rates: NDArray[np.float64]
    rules: NDArray[np.object_]

    @classmethod
    def measured(cls, rates: Mapping[str, ArrayLike]) -> CatchSeries:
        """From each time of day's catch per hour on consecutive days, NaN where not fished."""
        table = np.column_stack([np.asarray(each, dtype=float) for each in rates.values()])
        if (table < 0).any() or np.isinf(table).any():
            raise ValueError("a catch per hour must be a finite number, 0 or more")
        return cls(tuple(rates), table, np.where(np.isnan(table), "", MEASURED).astype(object))

    def samples(self, time: str) -> NDArray[np.float64]:
        column = self.times.index(time)
        return np.where(self.rules[:, column] == MEASURED, self.rates[:, column], np.nan)


def fit_relations(series: CatchSeries, least_pairs: int = 5) -> list[Relation]:
    """Regress each time of day on each other, through the origin; the strongest comes first.

    A pair is a date on which both were fished and either caught fish. The line has no intercept
    so that an empty river is not predicted to hold fish.
    """
    relations = []
    for source, target in permutations(series.times, 2):
        x, y = series.samples(source), series.samples(target)
        paired = x + y > 0
        if paired.sum() < least_pairs:
            continue
        try:
            fit = least_squares(y[paired], {source: x[paired]}, intercept=False)
        except CannotFitError:
            continue
        slope = fit.slopes[source]
        if fit.r_squared > 1e-12:
            relations.append(Relation(source, target, slope.value, fit.r_squared, slope.se, fit.n))
    # Rounded, so that the two directions of one pair keep their order on every machine.
    return sorted(relations, key=lambda relation: -round(relation.r_squared, 10))


def predict(series: CatchSeries, relations: Iterable[Relation]) -> CatchSeries:
    """Fill each empty cell from the same date's sample that has the strongest relation to it."""
    rates, rules = series.rates.copy(), series.rules.copy()
    for relation in sorted(relations, key=lambda relation: -relation.r_squared):
        column = series.times.index(relation.target)
        predicted = relation.slope * series.samples(relation.source)
        cells = np.isnan(rates[:, column]) & ~np.isnan(predicted)
        rates[cells, column], rules[cells, column] = predicted[cells], PREDICTED
    return CatchSeries(series.times, rates, rules)


def interpolate(
    series: CatchSeries, release_days: Sequence[int] = (), *, hatchery: bool = False
) -> CatchSeries:
    """Fill what is left along straight lines within each time of day, never across a release.

    Releases cut the season into segments, each opening on a release day. Beyond a segment's
    first and last value those values are held. A segment with no value borrows the one before
    it, since the crew fishes for the pulse that follows a release. With `hatchery`, there are no
    fish before the first release.

    >>> series = CatchSeries.measured({"day": [4, np.nan, 2, np.nan, np.nan, 20]})
    >>> interpolate(series, release_days=[4]).rates[:, 0].tolist()
    [4.0, 3.0, 2.0, 2.0, 20.0, 20.0]
    """
    rates, rules = series.rates.copy(), series.rules.copy()
    days = np.arange(len(rates))
    segments = np.searchsorted(sorted(set(release_days)), days, side="right")
    for column, time in enumerate(series.times):
        rate, rule = rates[:, column], rules[:, column]
        known = days[~np.isnan(rate)]
        if not len(known):
            raise ValueError(f"the trap never fished at {time}, so that time has no catch per hour")
        for segment in np.unique(segments):
            empty = days[(segments == segment) & np.isnan(rate)]
            anchors = known[segments[known] == segment]
            if hatchery and segment == 0:
                rate[empty], rule[empty] = 0, UNRELEASED
            elif len(anchors):
                rate[empty] = np.interp(empty, anchors, rate[anchors])
                between = (empty > anchors[0]) & (empty < anchors[-1])
                rule[empty] = np.where(between, INTERPOLATED, HELD)
            else:
                earlier = known[known < empty[0]]
                rate[empty], rule[empty] = rate[earlier[-1] if len(earlier) else known[0]], BORROWED
    return CatchSeries(series.times, rates, rules)
