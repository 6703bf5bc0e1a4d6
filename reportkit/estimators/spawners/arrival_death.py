"""The arrival and death model of Hilborn et al. (1999), for live fish and for visible redds.

Arrivals follow a normal curve, and every fish (or redd) stays the same number of days. The model
is fitted by maximum likelihood, with normal errors of one variance, to counts of those present
and to a running total of those dead or of those arrived.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from reportkit.estimators.estimate import UNBOUNDED, Z_95, Estimate
from reportkit.estimators.formula import Step
from reportkit.estimators.scoring import Maximum, Vector, covariance, maximize
from reportkit.estimators.small_samples import student_t
from reportkit.estimators.spawners.area_under_curve import variance_from_limits

METHOD = "arrival and death model"
CURVES = r"A_t = E\,\Phi\left(\frac{t-m}{\sigma}\right), \quad D_t = A_{t-s}, \quad N_t = A_t - D_t"
CURVES_IN_WORDS = (
    "Arrivals to day t are E times the normal distribution function of t minus m over sigma. "
    "Deaths are the arrivals s days earlier, and the live fish are arrivals less deaths."
)
UNKNOWN_RESIDENCE_ERROR = "The confidence interval omits the unknown error in residence time."
CHI_SQUARE_95 = 3.841459
SHORTEST_DAYS, LONGEST_DAYS = 0.1, 365.0
FEWEST_COUNTS = 4


@dataclass(frozen=True)
class Counts:
    """One stream's series. `totals` are the dead to date, or with `of_arrivals` the arrived.

    `outside_cv` is error that the residuals cannot show, as when one estimate scales every total.
    """

    days: Sequence[float]
    present: Sequence[float]
    total_days: Sequence[float] = ()
    totals: Sequence[float] = ()
    of_arrivals: bool = False
    outside_cv: float = 0.0


@dataclass(frozen=True)
class Run:
    """A fitted run. If the fit failed, every estimate says why."""

    size: Estimate
    mean_day: Estimate
    spread_days: Estimate
    residence: Estimate

    def curves(self, days: Vector) -> tuple[Vector, Vector]:
        """The number arrived, and the number gone, by each day."""
        fitted = (self.size, self.mean_day, self.spread_days, self.residence)
        size, mean, spread, stay = np.array([each.value for each in fitted], float)
        arrived, gone = (size * _normal((days - lag - mean) / spread)[0] for lag in (0, stay))
        return arrived, gone


def fit(streams: Sequence[Counts], *, widen: bool = False) -> list[Run]:
    """Fit one or more streams that share a residence time, which gets profile-likelihood limits.

    With `widen` the limits allow for few surveys (Student's t in place of the normal), and for
    each stream's `outside_cv`.
    """
    if any(len(each.totals) < 2 or not any(each.totals) for each in streams):
        return [failed("residence time cannot be step from live counts alone")] * len(streams)
    return _fit(streams, None, widen)


def fit_with_residence(stream: Counts, residence: Estimate, *, widen: bool = False) -> Run:
    """Fit one stream whose residence time is known. Its error is added to that of the run size."""
    if residence.value is None:
        return failed(residence.reason)
    return _fit([stream], residence, widen)[0]


def cv_of_mean(days_seen: Sequence[float]) -> float:
    """The `outside_cv` of a mean life: lives differ, and the model takes them as equal."""
    if len(days_seen) < 2 or not any(days_seen):
        return 0.0
    return float(np.std(days_seen, ddof=1) / np.mean(days_seen) / math.sqrt(len(days_seen)))


def failed(reason: str) -> Run:
    return Run(*[Estimate.not_estimable(reason, method=METHOD)] * 4)


def _fit(streams: Sequence[Counts], known: Estimate | None, widen: bool) -> list[Run]:
    if any(
        len(each.days) < FEWEST_COUNTS or np.count_nonzero(each.present) < 2 for each in streams
    ):
        reason = f"the curve needs {FEWEST_COUNTS} surveys, at least 2 of them with a count above 0"
        return [failed(reason)] * len(streams)
    curves = _Likelihood(streams)
    fixed = {0: known.value} if known and known.value else {}
    maximum = curves.maximize_with(curves.start(fixed.get(0)), fixed)
    at, free = maximum.parameters, np.arange(len(fixed), len(maximum.parameters))
    residual_df = curves.size - len(free)
    covariances = covariance(curves(at)[2][np.ix_(free, free)])
    on_bound = ((at <= curves.low) | (at >= curves.high))[free].any()
    if not maximum.converged or covariances is None or on_bound:
        return [failed("the fit did not converge")] * len(streams)
    variances = np.zeros(len(at))
    variances[free] = np.diag(covariances) * curves.size / residual_df

    cutoff = CHI_SQUARE_95
    shared_cv = max(each.outside_cv for each in streams) if widen else 0.0
    if widen:
        cutoff = curves.size * math.log1p(student_t(residual_df) ** 2 / residual_df)
    step = Step.procedure(
        "Fit the normal arrival curve by maximum likelihood.",
        tex=CURVES,
        observations=curves.size,
        streams=len(streams),
        residual_standard_deviation=math.sqrt(curves.squares(at) / curves.size),
    )

    def profiled(index: int, extra_cv: float) -> Estimate:
        value = at[index]
        ends = curves.profile_limits(maximum, index, math.sqrt(variances[index]), cutoff, fixed)
        if ends is None:
            return Estimate.not_estimable("the counts put no limit on the estimate", method=METHOD)
        low, high = (
            value * math.exp(side * math.hypot(math.log(end / value), Z_95 * extra_cv))
            for side, end in zip((-1, 1), ends, strict=True)
        )
        limits = Step.procedure(
            "Take the limits from the profile likelihood, widened by any outside error.",
            value,
            profile_limits=ends,
            outside_cv=extra_cv,
        )
        return Estimate(
            value,
            variance_from_limits(low, high),
            limits=(low, high),
            method=METHOD,
            steps=(step, limits),
            inputs=(known,) if known else (),
        )

    def plain(index: int) -> Estimate:
        return Estimate(at[index], variances[index], method=METHOD, steps=(step,), bounds=UNBOUNDED)

    residence = known or profiled(0, shared_cv)
    runs = []
    for first, stream in zip(range(1, len(at), 3), streams, strict=True):
        outside_cv = (known.cv or 0.0) if known else 0.0
        outside_cv = math.hypot(outside_cv, stream.outside_cv * widen)
        size = profiled(first, outside_cv)
        if known and known.cv is None:
            size = size.with_caution(UNKNOWN_RESIDENCE_ERROR)
        reason = residence.reason or size.reason
        run = Run(size, plain(first + 1), plain(first + 2).replace(bounds=(0.0, None)), residence)
        runs.append(failed(reason) if reason else run)
    return runs


class _Likelihood:
    """The likelihood. Parameters are residence time, then size, mean and spread of each stream."""

    def __init__(self, streams: Sequence[Counts]) -> None:
        self.streams = streams
        rows = [
            (day, count, arrivals, deaths, 1 + 3 * number)
            for number, each in enumerate(streams)
            for days, counts, arrivals, deaths in (
                (each.days, each.present, 1, -1),
                (each.total_days, each.totals, each.of_arrivals, not each.of_arrivals),
            )
            for day, count in zip(days, counts, strict=True)
        ]
        self.day, self.seen, self.arrivals, self.deaths, first = np.array(rows, float).T
        self.first, self.size = first.astype(int), len(rows)
        self.low = np.r_[SHORTEST_DAYS, np.tile([1e-3, -np.inf, 0.5], len(streams))]
        self.high = np.r_[LONGEST_DAYS, np.tile([np.inf, np.inf, LONGEST_DAYS], len(streams))]
        self.high[1::3] = [1000 * max(*each.present, *each.totals) for each in streams]
        # Keeps the logarithm finite when the curve passes through every count.
        self.least = 1e-12 * float(self.seen @ self.seen)

    def start(self, residence: float | None) -> Vector:
        areas = [np.trapezoid(each.present, each.days) for each in self.streams]
        days = residence or sum(areas) / sum(max(each.totals) for each in self.streams)
        start = [days]
        for area, each in zip(areas, self.streams, strict=True):
            middle = np.average(each.days, weights=each.present)
            spread = np.average((np.array(each.days) - middle) ** 2, weights=each.present)
            start += [area / days, middle - days / 2, math.sqrt(max(spread - days**2 / 12, 4))]
        return np.array(start)

    def residuals(self, at: Vector) -> tuple[Vector, Vector]:
        size, mean, spread = at[self.first], at[self.first + 1], at[self.first + 2]
        z_in, z_out = (self.day - mean) / spread, (self.day - at[0] - mean) / spread
        (arrived, arriving), (died, dying) = _normal(z_in), _normal(z_out)
        share = self.arrivals * arrived + self.deaths * died
        coming, going = (
            self.arrivals * arriving * size / spread,
            self.deaths * dying * size / spread,
        )
        jacobian, row = np.zeros((self.size, len(at))), np.arange(self.size)
        jacobian[:, 0] = -going
        jacobian[row, self.first] = share
        jacobian[row, self.first + 1] = -coming - going
        jacobian[row, self.first + 2] = -coming * z_in - going * z_out
        return self.seen - size * share, jacobian

    def squares(self, at: Vector) -> float:
        return float((self.residuals(at)[0] ** 2).sum())

    def __call__(self, at: Vector) -> tuple[float, Vector, Vector]:
        residuals, jacobian = self.residuals(at)
        variance = (residuals @ residuals + self.least) / self.size
        log_likelihood = -self.size / 2 * math.log(variance)
        return log_likelihood, residuals @ jacobian / variance, jacobian.T @ jacobian / variance

    def maximize_with(self, start: Vector, fixed: dict[int, float]) -> Maximum:
        low, high = self.low.copy(), self.high.copy()
        low[list(fixed)] = high[list(fixed)] = list(fixed.values())
        return maximize(self, start, low, high)

    def profile_limits(
        self, maximum: Maximum, index: int, se: float, cutoff: float, fixed: dict[int, float]
    ) -> list[float] | None:
        def excess(value: float) -> float:
            drop = (
                maximum.log_likelihood
                - self.maximize_with(maximum.parameters, fixed | {index: value}).log_likelihood
            )
            return math.sqrt(max(2 * drop, 0)) - math.sqrt(cutoff)

        center = maximum.parameters[index]
        ends = [
            _root(excess, center, -math.sqrt(cutoff), Z_95 * se, bound)
            for bound in (self.low[index], self.high[index])
        ]
        return None if None in ends else [end for end in ends if end is not None]


def _root(
    excess: Callable[[float], float], inner: float, below: float, step_size: float, bound: float
) -> float | None:
    """Where a nearly straight function first reaches 0 on the way from `inner` to `bound`."""
    while True:
        outer = (
            inner + math.copysign(step_size, bound - inner)
            if step_size < abs(bound - inner)
            else bound
        )
        if (above := excess(outer)) > 0:
            break
        if outer == bound:
            return None
        inner, below, step_size = outer, above, 2 * step_size
    for _ in range(60):
        guess = inner + (outer - inner) * below / (below - above)
        if abs(miss := excess(guess)) < 1e-4:
            break
        if miss > 0:
            outer, above = guess, miss
        else:
            inner, below = guess, miss
    return guess


def _normal(z: Vector) -> tuple[Vector, Vector]:
    from scipy.special import ndtr

    return ndtr(z), np.exp(-(z**2) / 2) / math.sqrt(2 * math.pi)
