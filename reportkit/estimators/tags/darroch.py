"""Darroch's (1961) stratified estimate, by maximum likelihood (Plante et al. 1998)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from reportkit.estimators.columns import by_row
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.formula import Formula, Step
from reportkit.estimators.petersen import FEW_RECAPTURES
from reportkit.estimators.tags.limits import lognormal_limits
from reportkit.estimators.tags.strata import SIGNIFICANCE, Matrix

METHOD = "Darroch"
DARROCH = Formula(
    "N_hat = sum(n_i/p_i)",
    "[Darroch 1961](#ref-darroch1961); [Plante et al. 1998](#ref-plante1998)",
    N_hat="abundance",
    n_i="the number of fish marked in a release stratum",
    p_i="the maximum likelihood estimate of the probability of being marked in it",
)
# A fitted count, or odds, below this is on the boundary.
_ZERO = 1e-4


@dataclass(frozen=True, eq=False)
class Fit:
    """`odds` are the unmarked fish for each mark in a release stratum. `fit` is a P-value."""

    odds: np.ndarray
    variance: float
    fit: float | None

    @property
    def on_boundary(self) -> bool:
        return bool((self.odds < _ZERO).any())


def _fit(matrix: Matrix) -> Fit | str:
    """The fit, or why there is none.

    Recaptures m_ij are Poisson with means t_ij, and unmarked fish u_j with means sum(b_i*t_ij).
    """
    from scipy.optimize import minimize
    from scipy.special import chdtrc, xlogy

    seen = matrix.recaptures.sum(axis=1) > 0
    if not seen.any():
        return "no marked fish were recaptured"
    m, u, marks = matrix.recaptures[seen], matrix.unmarked, matrix.marks[seen]
    rows, columns = m.shape
    if rows > columns:
        return "there were more release strata than recovery strata"
    if np.linalg.matrix_rank(m) < rows:
        return "the release strata were recovered too much alike to be told apart"

    # Square roots put the parameters on one scale, and let them reach zero.
    scale = np.sqrt(max(u.sum(), 1) / m.sum() / m.sum(axis=1))

    def unpack(x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return (x[:rows] * scale) ** 2, x[rows:].reshape(m.shape) ** 2

    def half_deviance(x: np.ndarray) -> tuple[float, np.ndarray]:
        odds, means = unpack(x)
        means = np.maximum(means, 1e-300)
        expected = np.maximum(odds @ means, 1e-300)
        value = np.sum(means - m + xlogy(m, m / means)) + np.sum(
            expected - u + xlogy(u, u / expected)
        )
        excess = 1 - u / expected
        gradient = np.r_[
            means @ excess * scale**2, (1 - m / means + np.outer(odds, excess)).ravel()
        ]
        return float(value), 2 * x * gradient

    start = np.sqrt(np.r_[m.sum(axis=1), m.ravel() + 0.1])
    best = minimize(half_deviance, start, jac=True, method="BFGS", options={"gtol": 1e-7})
    if not np.abs(best.jac).max() < 1e-3:
        return "the stratified model did not converge"
    odds, means = unpack(best.x)
    freedom = columns - rows
    variance = _variance(m, u, marks, odds, means)
    if not variance >= 0:
        return "the release strata were recovered too much alike to be told apart"
    # Nothing shows how many fish a stratum with no recaptures had, beyond its marks.
    every = np.zeros(len(seen))
    every[seen] = odds
    return Fit(every, variance, float(chdtrc(freedom, 2 * max(best.fun, 0))) if freedom else None)


def _variance(
    m: np.ndarray, u: np.ndarray, marks: np.ndarray, odds: np.ndarray, means: np.ndarray
) -> float:
    """By the delta method from the observed information, with boundary values held fixed."""
    rows, unseen = len(odds), marks - m.sum(axis=1)
    expected = np.maximum(odds @ means, 1e-12)
    # The derivatives of each expected count of unmarked fish, by the odds and then the means.
    slopes = np.hstack([means.T, np.kron(odds, np.eye(len(u)))])
    information = slopes.T * (u / expected**2) @ slopes
    information[rows:, rows:] += np.diag((m / np.maximum(means, 1e-12) ** 2).ravel())
    cross = np.kron(np.eye(rows), 1 - u / expected)
    information[:rows, rows:] += cross
    information[rows:, :rows] += cross.T
    gradient = np.r_[means.sum(axis=1) + unseen, np.repeat(1 + odds, len(u))]
    free = np.r_[odds, means.ravel()] > _ZERO
    try:
        fitted = gradient[free] @ np.linalg.solve(information[np.ix_(free, free)], gradient[free])
    except np.linalg.LinAlgError:
        return np.nan
    # The Poisson model lets the population itself vary, which is no error of the estimate.
    return float(fitted + unseen @ (1 + odds) ** 2 - marks @ (1 + odds) + 1e-6)


@by_row
def darroch(matrix: Matrix) -> Estimate:
    """Abundance at marking where the chances of capture differ among strata, with lognormal limits.

    With no movement between strata it is the sum of their Petersen estimates:

    >>> round(darroch(Matrix.of([100, 200], [[10, 0], [0, 50]], [90, 150])).value)
    1800
    """
    fit = _fit(matrix)
    if isinstance(fit, str):
        return Estimate.not_estimable(fit, method=METHOD)
    step = DARROCH(n_i=matrix.marks, p_i=1 / (1 + fit.odds))
    words = "The variance is from the observed information, and the limits are lognormal."
    details = Step.procedure(words, fit.variance, goodness_of_fit_P=fit.fit)
    estimate = Estimate(
        step.value,
        fit.variance,
        method=METHOD,
        limits=lognormal_limits(step.value or 0, fit.variance, matrix.handled),
        bounds=(matrix.handled, None),
        steps=(step, details),
    )
    weak = matrix.recaptures.sum(axis=1) < FEW_RECAPTURES
    fish = matrix.marks * (1 + fit.odds)
    cautions = {
        "The stratified model assigned no unmarked fish to a release stratum, so the estimate "
        "may be unstable.": fit.on_boundary,
        "The stratified model fit the unmarked catch poorly, so its confidence interval may be "
        "too narrow.": fit.fit is not None and fit.fit < SIGNIFICANCE / 5,
        "Release strata with fewer than seven recaptures supplied over a tenth of the stratified "
        "estimate, which may be biased.": fish[weak].sum() > fish.sum() / 10,
    }
    return estimate.with_caution(*(words for words, applies in cautions.items() if applies))


@by_row
def pool_strata(
    matrix: Matrix,
    releases: Sequence[Sequence[str]] | None = None,
    recoveries: Sequence[Sequence[str]] | None = None,
) -> Matrix:
    """The matrix with the listed strata pooled or, if none are listed, with neighbors pooled.

    Strata with fewer than seven recaptures join a neighbor. Then the two neighboring release strata
    that were recovered most alike are joined, until the model has a fit within its bounds.

    >>> pool_strata(Matrix.of([50, 90, 90], [[2, 0], [20, 5], [4, 20]], [300, 200])).releases
    (('1', '2'), ('3',))
    """
    if releases is not None or recoveries is not None:
        return matrix.pooled(releases or (), recoveries or ())
    while (at := _thin_pair(matrix.recaptures.sum(axis=1))) is not None:
        matrix = matrix.pooled(releases=[matrix.releases[at] + matrix.releases[at + 1]])
    while (at := _thin_pair(matrix.recaptures.sum(axis=0))) is not None:
        matrix = matrix.pooled(recoveries=[matrix.recoveries[at] + matrix.recoveries[at + 1]])
    while len(matrix.marks) > 1 and (isinstance(fit := _fit(matrix), str) or fit.on_boundary):
        at = _most_alike(matrix.recaptures)
        matrix = matrix.pooled(releases=[matrix.releases[at] + matrix.releases[at + 1]])
    return matrix


def _thin_pair(recaptures: np.ndarray) -> int | None:
    """Where the thinnest stratum and its thinner neighbor start, if it has too few recaptures."""
    if len(recaptures) < 2 or recaptures.min() >= FEW_RECAPTURES:
        return None
    at = int(recaptures.argmin())
    padded = np.r_[np.inf, recaptures, np.inf]
    return at - 1 if padded[at] <= padded[at + 2] else at


def _most_alike(recaptures: np.ndarray) -> int:
    """The first of the neighboring rows with the least chi-square between them."""
    first, second = recaptures[:-1], recaptures[1:]
    a, b = first.sum(axis=1, keepdims=True), second.sum(axis=1, keepdims=True)
    terms = (first * b - second * a) ** 2 / np.maximum(a * b * (first + second), 1e-12)
    return int(terms.sum(axis=1).argmin())
