"""The covariance of strata that share efficiency trials, an outage or a sample.

The agency method adds up variances as if strata were independent. These terms say how much that
leaves out.
"""

from collections.abc import Hashable, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from reportkit.estimators.estimate import Estimate
from reportkit.estimators.formula import Formula

Matrix = NDArray[np.float64]

SHARED_TRIALS = Formula(
    "C_ij = u_i*u_j*(M+1)*(M-m)/((m+1)**2*(m+2))",
    C_ij="the covariance of two strata that share their trials",
    u_i="the catch of one",
    u_j="the catch of the other",
)
WITH_COVARIANCE = Formula(
    "W = V(N) + C",
    W="the variance with covariance",
    N="the estimate from independent strata",
    C="the sum of covariances over all ordered pairs of strata",
)


def expansion_se(marks: float, recaptures: float) -> float:
    """The standard error of (M+1)/(m+1), the number of migrants that one caught fish stands for."""
    return float(np.sqrt(SHARED_TRIALS(u_i=1, u_j=1, M=marks, m=recaptures).value or 0.0))


def shared_errors(strata: Sequence[Mapping[Hashable, float]]) -> Matrix:
    """Covariances, from the standard error that each stratum takes from each independent source.

    The diagonal is zero, since a stratum's own variance is counted already.

    >>> shared_errors([{"trial 1": 2.0}, {"trial 1": 3.0}]).tolist()
    [[0.0, 6.0], [6.0, 0.0]]
    """
    sources = {source: None for stratum in strata for source in stratum}
    loadings = np.array([[stratum.get(source, 0.0) for source in sources] for stratum in strata])
    covariance = loadings @ loadings.T
    np.fill_diagonal(covariance, 0)
    return covariance


def product_covariance(
    migrants: Sequence[float], of_migrants: Matrix, shares: Sequence[float], of_shares: Matrix
) -> Matrix:
    """Covariances of migrants x share, by the same unbiased rule as the product's variance."""
    return (
        np.outer(shares, shares) * of_migrants
        + np.outer(migrants, migrants) * of_shares
        - of_migrants * of_shares
    )


def with_covariance(total: Estimate, covariance: Matrix) -> Estimate:
    """The same total, with the covariances added to its variance."""
    step = WITH_COVARIANCE(N=total, C=covariance.sum())
    method = f"{total.method}, with covariance"
    return Estimate(total.value, step.value, method=method, reason=total.reason, steps=(step,))
