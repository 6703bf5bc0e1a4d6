"""A stock's abundance, from the trap's strata and joint draws of its share of each."""

from collections.abc import Sequence

import numpy as np

from reportkit.estimators.estimate import Estimate
from reportkit.estimators.formula import Formula, Step

_TERMS = {
    "N_s": "the stock's abundance",
    "U_h": "the abundance of all stocks in each stratum",
    "p_h": "the stock's proportion",
    "q_h": "the mean of its square over the draws",
    "G": "the variance of the sum over the draws, with stratum abundances held fixed",
}
ABUNDANCE = Formula("N_s = sum(U_h*p_h)", **_TERMS)
VARIANCE = Formula("V(N_s) = sum(V(U_h)*q_h) + G", **_TERMS)


def stratum_factors(strata: Sequence[Estimate], draws: int) -> np.ndarray:
    """By draw and stratum, a lognormal multiple with a mean of 1 and the stratum's CV."""
    spread = np.log1p(np.array([each.cv or 0 for each in strata]) ** 2)
    normal = np.random.RandomState(1).standard_normal((draws, len(strata)))
    return np.exp(np.sqrt(spread) * normal - spread / 2)


def abundance_draws(strata: Sequence[Estimate], draws: np.ndarray) -> np.ndarray:
    fish = np.array([each.value or 0 for each in strata])
    return (draws * stratum_factors(strata, len(draws))) @ fish


def stock_abundance(
    strata: Sequence[Estimate], shares: Sequence[Estimate | float], draws: np.ndarray
) -> Estimate:
    """The season's total, with errors that the strata have in common. `draws` are by stratum.

    Two strata whose shares err together have twice the standard error of one:

    >>> draws = np.array([[0.1, 0.1], [0.3, 0.3]])
    >>> stock_abundance([Estimate(100, 0), Estimate(100, 0)], [0.2, 0.2], draws)
    40 (SE 20)
    """
    total = ABUNDANCE(U_h=strata, p_h=shares)
    if total.value is None:
        return Estimate.of(total, method="mixture model")
    fixed = draws @ np.array([each.value for each in strata])
    variance = VARIANCE(U_h=strata, q_h=(draws**2).mean(axis=0), G=fixed.var())
    low, high = np.quantile(abundance_draws(strata, draws), (0.025, 0.975))
    words = "The limits hold the middle 95% of draws of both the strata and the shares."
    found = Estimate.of(total, variance, method="mixture model")
    return found.replace(
        limits=(min(low, total.value), max(high, total.value)) if found.variance else None,
        steps=(*found.steps, Step.procedure(words, draws=len(draws))),
    )
