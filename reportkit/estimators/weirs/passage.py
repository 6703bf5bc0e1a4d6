"""Fish that passed a weir, ladder or counter while it was not counting."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from math import exp, log1p, sqrt

import numpy as np
import pandas as pd

from reportkit.estimators.columns import by_row
from reportkit.estimators.estimate import Z_95, Estimate, Minimum
from reportkit.estimators.evidence import with_unobserved
from reportkit.estimators.formula import Formula, Step
from reportkit.estimators.small_samples import gamma_limits
from reportkit.estimators.weirs import timing_model
from reportkit.estimators.weirs.run_curve import Array, RunCurve, fit_run_curve

RUN_CURVE, INTERPOLATION, TIMING, ENTERED = "run curve", "interpolation", "timing model", "entered"
MINIMUM = "minimum count"
PERIODS = ("before", "outages", "after")
# Beyond these shares of the run, missed in all or outside the season, a count is a minimum.
MAX_MISSED, MAX_EXTRAPOLATED = 0.8, 1 / 3
# A run whose curve is still above this share of its peak at an end may not have peaked.
_NEAR_PEAK = 0.7
# From this share of the run, passage outside the season is a caution.
_NOTABLE_ENDS = 0.1

_DAYS = {"U": "missed passage", "f_t": "the share of day $t$ that was counted"}
FROM_CURVE = Formula(
    "U = sum((1-f_t)*mu_t*e_t)",
    "[Breslow and Clayton 1993](#ref-breslow1993)",
    mu_t="the run curve on that day",
    e_t="the predicted ratio of that day's passage to the curve",
    **_DAYS,
)
INTERPOLATED = Formula(
    "U = sum((1-f_t)*(a_t + w_t*(b_t-a_t)))",
    a_t="daily passage just before the outage",
    b_t="daily passage just after it",
    w_t="the share of the interval between them that had elapsed",
    **_DAYS,
)
FROM_TIMING = Formula("U = N - C", U="missed passage")
WITH_MISSED = Formula("T = C + U", T="total passage", C="the count", U="missed passage")
WITH_MISSED_VARIANCE = Formula("V(T) = V(U)")


@dataclass(frozen=True)
class Days:
    """Consecutive days, with the count on each and the share of each that was counted.

    Unless the fish are `dated`, the counts are zero and only their `total` is known. `entered` is
    the agency's own figure for a day not counted. `model_years` has, for each earlier year, the
    share of its run in each period.
    """

    dates: pd.DatetimeIndex
    counts: Array
    counted: Array
    total: float
    dated: bool = True
    entered: Array | None = None
    model_years: pd.DataFrame | None = None
    cautions: tuple[str, ...] = ()

    def period(self, name: str) -> np.ndarray:
        """Which days are before the first day counted, after the last, or between ("outages")."""
        seen = self.counted > 0
        before, after = np.cumsum(seen) == 0, np.cumsum(seen[::-1])[::-1] == 0
        return {"before": before, "after": after & ~before, "outages": ~before & ~after}[name]

    @property
    def outages(self) -> list[tuple[pd.Timestamp, pd.Timestamp]]:
        """The first and last day of each spell, within the season, that was not fully counted."""
        edges = np.flatnonzero(np.diff(np.r_[0, self.period("outages") & (self.counted < 1), 0]))
        return [(self.dates[a], self.dates[b - 1]) for a, b in edges.reshape(-1, 2)]


@dataclass(frozen=True)
class Fill:
    """Missed passage in all, by period and by day. Daily figures may cover outages alone."""

    missed: Estimate
    daily: Array
    periods: Mapping[str, Estimate] = field(default_factory=dict)


@by_row
def fill_gaps(
    days: Days,
    method: str | None = None,
    flanking_days: int = 1,
    max_missed: float = MAX_MISSED,
) -> Fill:
    """Estimate the passage on each day, or part of a day, that was not counted.

    With no `method` it is the run curve, or other years' timing if the curve would give a
    minimum or extrapolate much of the run.

    >>> counts = np.array([20.0, 60, 0, 0, 30, 10])
    >>> days = Days(pd.date_range("2024-11-01", periods=6), counts, np.sign(counts), 120)
    >>> fill_gaps(days, "interpolation").daily.round().tolist()
    [0.0, 0.0, 50.0, 40.0, 0.0, 0.0]
    """
    nothing = np.zeros(len(days.dates))
    if method == TIMING and days.model_years is not None:
        fill = _from_timing(days, days.model_years)
    elif (days.counted == 1).all():
        fill = Fill(Estimate(0, 0, method="count"), nothing)
    elif not days.dated:
        fill = _unfilled(days, "the fish were not recorded by day")
    elif method == ENTERED:
        fill = _as_entered(days)
    else:
        fill = _from_counts(days, method == INTERPOLATION, flanking_days)
    missed = fill.missed.value
    # A day counted in part, as at a tower, has been sampled and not missed.
    if missed and missed - fill.daily[days.counted > 0].sum() > max_missed * (missed + days.total):
        fill = _unfilled(days, f"more than {max_missed:.0%} of the run may have been missed")
    if not method and days.model_years is not None:
        ends = fill.daily[~days.period("outages")].sum()
        if fill.missed.value is None or ends > _NOTABLE_ENDS * (days.total + fill.missed.value):
            return fill_gaps(days, TIMING, max_missed=max_missed)
    return replace(fill, missed=fill.missed.with_caution(*days.cautions))


@by_row
def missed_passage(fill: Fill) -> Estimate:
    """The sum of the days filled, with its interval; not estimable if too much was missed."""
    return fill.missed


@by_row
def count_plus_missed(count: Estimate, missed: Estimate) -> Estimate:
    """A count and the passage missed. Where that is not estimable, the count is a minimum.

    >>> count_plus_missed(Estimate(900, 0), Estimate(100, 400))
    1,000 (SE 20)
    """
    fish = count.value or 0
    if missed.value is None:
        step = Step.procedure("Nothing was added for the days not counted.", fish)
        least = Estimate(fish, method=MINIMUM, steps=(step,), inputs=(count,), bounds=(fish, None))
        return least.with_caution(Minimum(f"The count is a minimum, because {missed.reason}."))
    if not missed.value and not missed.high:
        return count.replace(steps=(), inputs=(count,)).flagged(*missed.flags)
    total = Estimate.of(
        WITH_MISSED(C=count, U=missed),
        WITH_MISSED_VARIANCE(U=missed),
        method=f"count and {missed.method}",
        limits=shifted_limits(missed, fish),
        bounds=(fish, None),
        flags=missed.flags,
    )
    share = missed.value / total.value if total.value else 0
    return with_unobserved(total, {"estimated for days that were not counted": share})


def shifted_limits(estimate: Estimate, fish: float) -> tuple[float, float | None] | None:
    """An estimate's own limits, if it has any, with a known number of fish added."""
    if not estimate.limits:
        return None
    low, high = estimate.limits
    return low + fish, None if high is None else high + fish


def _unfilled(days: Days, reason: str) -> Fill:
    return Fill(Estimate.not_estimable(reason), np.zeros(len(days.dates)))


def _filled(days: Days, daily: Array, missed: Estimate) -> Fill:
    periods = {}
    for name in PERIODS:
        if fish := float(daily[days.period(name)].sum()):
            step = Step.procedure("The estimates for these days were added up.", fish)
            periods[name] = Estimate(fish, method=missed.method, steps=(step,))
    return Fill(missed, daily, periods)


def _from_counts(days: Days, interpolate: bool, flanking_days: int) -> Fill:
    if not days.counted.any():
        return _unfilled(days, "no day was counted")
    inside = days.period("outages")
    span = _run_span(days)
    # Counting that stopped before the run came looks like a small run that was over.
    unseen = max(
        days.period("before")[: span.start or 0].sum(),
        days.period("after")[span.stop or len(inside) :].sum(),
    )
    if unseen > len(inside) / 2:
        return _unfilled(days, "counting covered less than half of the days of the run")
    counts, counted = days.counts[span], days.counted[span]
    daily = np.zeros(len(days.dates))
    if (counted == 1).all():
        return Fill(Estimate(0, 0, method="count"), daily)
    curve = fit_run_curve(counts, counted)
    if curve and curve.missed.sum() < 0.5 and curve.variance < 0.5:
        return Fill(Estimate(0, 0, method="count"), daily)
    if curve and (reason := _open_end(curve, counts, inside[span])):
        return _unfilled(days, reason)
    if interpolate:
        step, daily = _interpolated(days, flanking_days)
        missed = Estimate.of(step, method=INTERPOLATION)
        if curve:
            # Its error is the curve's, and its distance from the curve's prediction.
            best = curve.missed.sum()
            low, high = _limits(best, curve.variance)
            missed = missed.replace(
                variance=curve.variance + (daily.sum() - best) ** 2,
                limits=(min(low, daily.sum()), max(high, daily.sum())),
            )
        if curve and curve.missed[~inside[span]].sum() > _NOTABLE_ENDS / 2 * (
            days.total + daily.sum()
        ):
            missed = missed.with_caution(
                "Fish that passed before counting began or after it ended are not included."
            )
        return _filled(days, daily, missed)
    if curve is None:
        return _unfilled(days, "too few days had fish to estimate the passage that was missed")
    daily[span] = curve.missed
    gaps = (counted < 1) & (curve.expected > 0)
    expected, uncounted = curve.expected[gaps], 1 - counted[gaps]
    step = FROM_CURVE(
        f_t=counted[gaps], mu_t=expected, e_t=curve.missed[gaps] / (uncounted * expected)
    )
    error = Step.procedure(
        "The variance is that of the prediction: of the curve, and of the days about it.",
        curve.variance,
        days_counted=int((counted > 0).sum()),
    )
    limits = _limits(daily.sum(), curve.variance)
    missed = Estimate.of(step, error, method=RUN_CURVE, limits=limits)
    if daily[~inside].sum() >= _NOTABLE_ENDS * (days.total + daily.sum()):
        missed = missed.with_caution(
            "Counting began late or ended early, and the part of the run extrapolated beyond it "
            "is poorly known."
        )
    return _filled(days, daily, missed)


def _run_span(days: Days) -> slice:
    """The days from a week of counting before the first fish to a week after the last."""
    seen, fish = np.flatnonzero(days.counted > 0), np.flatnonzero(days.counts > 0)
    if not len(fish):
        return slice(None)
    earlier, later = seen[seen < fish[0]], seen[seen > fish[-1]]
    return slice(earlier[-7] if earlier[6:].size else 0, later[6] + 1 if later[6:].size else None)


def _open_end(curve: RunCurve, counts: Array, inside: np.ndarray) -> str:
    """Why the curve cannot be extended beyond the season, or "" if it can."""
    season, run = curve.expected[inside], counts.sum() + curve.missed.sum()
    if not inside[0] and season[0] > _NEAR_PEAK * season.max():
        return "the run was already at its height when counting began"
    if not inside[-1] and season[-1] > _NEAR_PEAK * season.max():
        return "the run had not declined when counting ended"
    if curve.missed[~inside].sum() > MAX_EXTRAPOLATED * run:
        return "more than a third of the run may have passed outside the season of counting"
    return ""


def _limits(missed: float, variance: float) -> tuple[float, float]:
    """A few days can bring almost no fish, or a pulse: gamma below, and lognormal above."""
    if missed < 1:
        return 0.0, missed + Z_95 * sqrt(variance)
    cv = sqrt(variance) / missed
    spread = min(cv, 1.12 * sqrt(log1p(cv**2)), 1.5)
    return gamma_limits(missed, variance, 0)[0], missed * exp(Z_95 * spread)


def _interpolated(days: Days, flanking_days: int) -> tuple[Step, Array]:
    """A straight line between the mean daily passage on the days either side of each outage."""
    # Where no day was counted in full, as at a tower, each day's own rate stands for it.
    anchors = np.flatnonzero(days.counted == 1 if (days.counted == 1).any() else days.counted > 0)
    rates = days.counts[anchors] / days.counted[anchors]
    gaps = np.flatnonzero(days.period("outages") & (days.counted < 1))
    before, after, elapsed = np.zeros((3, len(gaps)))
    for at, day in enumerate(gaps):
        left = max(int(np.searchsorted(anchors, day, "right")), 1)
        right = min(int(np.searchsorted(anchors, day)), len(anchors) - 1)
        before[at] = rates[max(left - flanking_days, 0) : left].mean()
        after[at] = rates[right : right + flanking_days].mean()
        width = anchors[right] - anchors[left - 1]
        elapsed[at] = (day - anchors[left - 1]) / width if width else 0
    daily = np.zeros(len(days.dates))
    before, after = np.maximum(before, 0), np.maximum(after, 0)
    daily[gaps] = (1 - days.counted[gaps]) * (before + elapsed * (after - before))
    return INTERPOLATED(f_t=days.counted[gaps], a_t=before, b_t=after, w_t=elapsed), daily


def _as_entered(days: Days) -> Fill:
    entered = np.full(len(days.dates), np.nan) if days.entered is None else days.entered
    lacking = np.isnan(entered) & (days.counted == 0) & days.period("outages")
    if np.isnan(entered).all() or lacking[_run_span(days)].any():
        return _unfilled(days, "some days were neither counted nor estimated")
    daily = np.nan_to_num(entered)
    return _filled(days, daily, Estimate.entered(daily.sum(), method="entered estimates"))


def _from_timing(days: Days, shares: pd.DataFrame) -> Fill:
    count = Estimate(days.total, 0, method="count", name="Fish counted")
    fished = timing_model.model_share(list(shares["fished"]))
    run = timing_model.weir_production(count, fished)
    if run.value is None:
        return _unfilled(days, run.reason)
    periods = {
        name: timing_model.missed_smolts(
            count, timing_model.model_share(list(shares[name])), fished
        )
        for name in PERIODS
        if shares[name].any()
    }
    missed = Estimate(
        run.value - days.total,
        run.variance,
        method=TIMING,
        limits=shifted_limits(run, -days.total),
        steps=(*run.steps, *fished.steps, FROM_TIMING(N=run.value, C=days.total)),
        flags=fished.flags,
    )
    # The model gives each period's total; the neighboring days say how to spread the outages'.
    daily = np.zeros(len(days.dates))
    if "outages" in periods:
        daily = _interpolated(days, 2)[1] + 1e-9 * (1 - days.counted) * days.period("outages")
        daily *= (periods["outages"].value or 0) / daily.sum()
    return Fill(missed, daily, periods)
