"""Escapement from carcass tagging: the Jolly-Seber model in its POPAN form.

The likelihood is that of Schwarz et al. (1993) and Schwarz and Arnason (1996): first captures,
recaptures of each release, and the share of surviving tags seen on each occasion. Losses on
capture enter through the releases. Entries are taken as spread evenly over each interval
(Crosbie and Manly 1985).
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from reportkit.estimators.columns import by_row
from reportkit.estimators.estimate import Caution, Estimate
from reportkit.estimators.formula import Formula, Step
from reportkit.estimators.petersen import FEW_RECAPTURES
from reportkit.estimators.scoring import Vector, covariance, maximize
from reportkit.estimators.spawners.carcass_occasions import STATISTICS, Occasion, balanced

ESCAPEMENT = Formula(
    "E = B_0 + sum(B_i*g_i)",
    "[Schwarz et al. 1993](#ref-schwarz1993); [Crosbie and Manly 1985](#ref-crosbie1985)",
    E="escapement",
    B_0="carcasses present at the first survey",
    B_i="net births (carcasses that enter in an interval and last to its end)",
    g_i="gross births per net birth, ln φ/(φ − 1) for survival φ over the interval",
)
VARIANCE = Formula(
    "V(E) = D - E**2/N",
    D="the delta-method variance from the expected information, with first captures as Poisson",
    N="all net births",
)
AIC = Formula(
    "AIC = 2*K - 2*L",
    "[Burnham and Anderson 2002](#ref-burnham2002)",
    K="the number of parameters",
    L="the log-likelihood",
)

FEWEST_OCCASIONS = 3
SMALLEST = 1e-6
# A run that the surveys span leaves few carcasses to the first and last of them.
END_SHARE = 0.15
# Thin surveys at the ends of a run are usual, and matter only if they hold this much of it.
THIN_SHARE = 1 / 3


@dataclass(frozen=True)
class Model:
    """Entries always vary in time. A constant survival is a weekly rate."""

    name: str
    capture_varies: bool
    survival_varies: bool

    @property
    def notation(self) -> str:
        return f"p({'t' if self.capture_varies else '.'}) φ({'t' if self.survival_varies else '.'})"


MODELS = (
    Model("both vary", True, True),
    Model("constant capture", False, True),
    Model("constant survival", True, False),
    Model("both constant", False, False),
)


@dataclass(frozen=True)
class Fit:
    """One model's fit. If it failed, `escapement` says why and the rest is empty."""

    model: Model
    escapement: Estimate
    parameters: int = 0
    log_likelihood: float | None = None
    capture: tuple[float, ...] = ()
    survival: tuple[float, ...] = ()
    net_births: tuple[float, ...] = ()
    gross_births: tuple[float, ...] = ()

    @property
    def aic(self) -> Estimate:
        return aic(self.log_likelihood, self.parameters).replace(reason=self.escapement.reason)


@by_row
def aic(log_likelihood: float | None, parameters: int) -> Estimate:
    """Akaike's information criterion.

    >>> aic(log_likelihood=-40.0, parameters=8).value
    96.0
    """
    step = AIC(K=parameters, L=log_likelihood)
    return Estimate.of(step, method="AIC", reason="the model could not be fitted")


def why_not(occasions: Sequence[Occasion], fewest_recaptures: int = 7) -> str:
    """Why these pooled occasions cannot support a fit, or "" if they can."""
    most = max((each.later_recaptured for each in occasions), default=0)
    if not most:
        return "no tagged carcass was recaptured"
    if most < fewest_recaptures:
        return (
            f"too few tagged carcasses were recaptured (at most {most} from any release; "
            f"{fewest_recaptures} were required)"
        )
    if len(occasions) < FEWEST_OCCASIONS:
        return (
            f"the model needs {FEWEST_OCCASIONS} occasions linked by recaptures, "
            f"and there were only {len(occasions)}"
        )
    return ""


@by_row
def fit(occasions: Sequence[Occasion], model: Model, fewest_recaptures: int = 7) -> Fit:
    """Fit one Jolly-Seber model by maximum likelihood, to occasions that have been pooled.

    Mill Creek Chinook in 2008, which Kinsel et al. (2009) put at 206:

    >>> rows = [(10, 0, 10, 5, 0), (28, 4, 24, 18, 1), (75, 17, 58, 32, 2), (58, 30, 25, 9, 4),
    ...         (29, 11, 18, 7, 2), (17, 9, 8, 0, 0)]
    >>> weekly = [Occasion((week,), week, *row) for week, row in enumerate(rows)]
    >>> round(fit(weekly, MODELS[3]).escapement.value)
    206
    """
    method = f"Jolly-Seber, {model.name}"
    if reason := why_not(occasions, fewest_recaptures):
        return Fit(model, Estimate.not_estimable(reason, method=method))
    likelihood = _Likelihood(occasions, model)
    # Sparse data can give the likelihood a second peak.
    searches = [
        maximize(likelihood, likelihood.start(p), likelihood.low, likelihood.high)
        for p in (0.3, 0.8)
    ]
    maximum = max(searches, key=lambda search: search.log_likelihood + 1e-6 * search.converged)
    at = maximum.parameters
    free = (at > likelihood.low) & (at < likelihood.high)
    covariances = covariance(likelihood.expected_information(at)[np.ix_(free, free)])
    if not maximum.converged or covariances is None or (at[: likelihood.rates] <= SMALLEST).any():
        return Fit(model, Estimate.not_estimable("the fit did not converge", method=method))

    (capture, _), (survival, d_survival), (births, d_births) = likelihood.unpack(at)
    lost = 1 - survival
    # The series takes over where the ratio is 0/0, at a survival of 1.
    exact = np.where(lost > 1e-5, lost, 0.5)
    gross = np.where(lost > 1e-5, -np.log1p(-exact) / exact, 1 + lost / 2)
    d_gross = np.where(lost > 1e-5, (gross - 1 / survival) / exact, -0.5)
    gradient = (np.r_[1, gross] @ d_births + (births[1:] * d_gross) @ d_survival)[free]
    value = ESCAPEMENT(B_0=births[0], B_i=births[1:], g_i=gross)
    variance = VARIANCE(D=gradient @ covariances @ gradient, E=value.value, N=births.sum())
    log_likelihood = maximum.log_likelihood + likelihood.constant
    step = Step.procedure(
        f"Fit {model.notation} to {len(occasions)} occasions by maximum likelihood.",
        log_likelihood=log_likelihood,
        parameters=len(at),
        capture_probability=list(capture),
        survival=list(survival),
    )
    entered = births * np.r_[1, gross]
    escapement = Estimate.of(
        value,
        variance,
        steps=[step],
        method=method,
        bounds=(float(likelihood.u.sum()), None),
        flags=_flags(occasions, entered, free[: likelihood.rates].any()),
    )
    if not balanced(occasions):
        escapement = escapement.with_caution(
            "The recaptures did not add up from survey to survey, so the counts may hold an error."
        )
    if not free[: likelihood.rates].any():
        escapement = escapement.replace(variance=None)
    by_occasion = (tuple(each) for each in (capture, survival, births, entered))
    return Fit(model, escapement, len(at), log_likelihood, *by_occasion)


def best(fits: Sequence[Fit]) -> Fit:
    """The fit with the lowest AIC, or the first if none succeeded."""
    return min(fits, key=lambda each: math.inf if each.aic.value is None else each.aic.value)


def _flags(occasions: Sequence[Occasion], entered: Vector, any_rate_free: bool) -> list[str]:
    first, last = entered[[0, -1]] / entered.sum()
    cautions = []
    if first > END_SHARE:
        cautions.append(
            f"Of the carcasses, {first:.0%} were already present on the first survey, so the "
            "estimate may omit fish that died earlier."
        )
    if last > END_SHARE:
        cautions.append(
            f"Of the carcasses, {last:.0%} entered just before the last survey, so the estimate "
            "may omit fish that died later."
        )
    few = [each.marked_captured < FEW_RECAPTURES for each in occasions[1:]]
    if (thin := entered[1:][few].sum() / entered.sum()) > THIN_SHARE:
        cautions.append(
            f"Surveys with fewer than {FEW_RECAPTURES} recaptures gave {thin:.0%} of the "
            "estimate, which may therefore be biased."
        )
    notes = [] if any_rate_free else ["Every tag was recovered at once, so there is no variance."]
    return [*map(Caution, cautions), *notes]


class _Likelihood:
    """The likelihood of one model. Each `d_x` holds the derivatives of x by the parameters."""

    def __init__(self, occasions: Sequence[Occasion], model: Model) -> None:
        self.model, k = model, len(occasions)
        self.weeks = np.diff([each.time_weeks for each in occasions])
        captured, m, released, r, z = (
            np.array([getattr(each, name) for each in occasions], float) for name in STATISTICS
        )
        self.u = captured - m
        if (self.weeks <= 0).any() or min(self.u.min(), (released - r).min()) < 0:
            raise ValueError("occasions must be in order, with no more recaptures than carcasses")
        self.released = released
        # Both sets of binomial trials, end to end.
        self.hits, self.misses = np.r_[r, m], np.r_[released - r, z]
        self.captures = k - 2 if model.capture_varies else 1
        self.rates = self.captures + (k - 1 if model.survival_varies else 1)
        self.low = np.r_[np.full(self.rates, SMALLEST), np.zeros(k)]
        self.high = np.r_[np.ones(self.rates), np.full(k, np.inf)]
        self.unit = np.eye(self.rates + k)
        # At the maximum, Poisson first captures differ from multinomial ones by a constant.
        seen = self.u.sum()
        self.constant = (
            _ln_factorials([seen, *(self.hits + self.misses)])
            - _ln_factorials([*self.u, *self.hits, *self.misses])
            + seen * (1 - math.log(seen))
        )

    def start(self, capture: float) -> Vector:
        survivals = np.full(self.rates - self.captures, 0.6)
        return np.r_[np.full(self.captures, capture), survivals, (self.u + 1) / capture]

    def unpack(self, at: Vector) -> list[tuple[Vector, Vector]]:
        """Capture, survival and net births by occasion, each with its derivatives."""
        k, split = len(self.u), [self.captures, self.rates]
        (p, phi, births), (d_p, d_phi, d_births) = np.split(at, split), np.split(self.unit, split)
        if self.model.capture_varies:
            # The first and last cannot be step from entries, and are held at 1.
            none = np.zeros((1, len(at)))
            p, d_p = np.concatenate([[1.0], p, [1.0]]), np.concatenate([none, d_p, none])
        else:
            p, d_p = p.repeat(k), d_p.repeat(k, axis=0)
        if not self.model.survival_varies:
            d_phi = np.outer(self.weeks * phi ** (self.weeks - 1), d_phi)
            phi = phi**self.weeks
        return [(p, d_p), (phi, d_phi), (births, d_births)]

    def expectations(self, at: Vector) -> tuple[Vector, Vector, Vector, Vector]:
        """Expected first captures, and the probabilities λ and τ of the binomial trials."""
        (p, d_p), (phi, d_phi), (births, d_births) = self.unpack(at)
        k, q = len(p), 1 - p
        unmarked, d_unmarked = births.copy(), d_births.copy()
        again, d_again = np.zeros(k), np.zeros((k, len(at)))
        for i in range(k - 1):
            unmarked[i + 1] += unmarked[i] * q[i] * phi[i]
            d_unmarked[i + 1] += q[i] * phi[i] * d_unmarked[i] + unmarked[i] * (
                q[i] * d_phi[i] - phi[i] * d_p[i]
            )
        for i in range(k - 1, 0, -1):
            found = p[i] + q[i] * again[i]
            again[i - 1] = phi[i - 1] * found
            d_again[i - 1] = found * d_phi[i - 1] + phi[i - 1] * (
                (1 - again[i]) * d_p[i] + q[i] * d_again[i]
            )
        ever = p + q * again
        d_now = (again[:, None] * d_p - (p * q)[:, None] * d_again) / ever[:, None] ** 2
        d_first = p[:, None] * d_unmarked + unmarked[:, None] * d_p
        probability = np.concatenate([again, p / ever])
        return unmarked * p, d_first, probability, np.concatenate([d_again, d_now])

    def __call__(self, at: Vector) -> tuple[float, Vector, Vector]:
        first, d_first, probability, d_probability = self.expectations(at)
        counts = np.concatenate([self.u, self.hits, self.misses])
        seen = counts > 0
        counts, expected = counts[seen], np.concatenate([first, probability, 1 - probability])[seen]
        if (expected <= 0).any():
            return -math.inf, np.zeros_like(at), self.unit
        d_log = np.concatenate([d_first, d_probability, -d_probability])[seen] / expected[:, None]
        return (
            float(counts @ np.log(expected) - first.sum()),
            counts @ d_log - d_first.sum(axis=0),
            (d_log.T * counts) @ d_log,
        )

    def expected_information(self, at: Vector) -> Vector:
        first, d_first, probability, d_probability = self.expectations(at)
        again, now = np.split(probability, 2)
        at_large = np.zeros_like(now)
        for i in range(len(now) - 1):
            at_large[i + 1] = at_large[i] * (1 - now[i]) + self.released[i] * again[i]
        trials = np.r_[np.ones_like(first), self.released, at_large]
        variance = np.r_[first, probability * (1 - probability)]
        weights = np.divide(trials, variance, out=np.zeros_like(variance), where=variance > 1e-12)
        jacobian = np.concatenate([d_first, d_probability])
        return (jacobian.T * weights) @ jacobian


def _ln_factorials(counts: Sequence[float]) -> float:
    return sum(math.lgamma(count + 1) for count in counts)
