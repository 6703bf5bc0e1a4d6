"""95% limits that keep their coverage when few fish or tags are seen."""

from math import sqrt

from reportkit.estimators.columns import by_row
from reportkit.estimators.combine import proportion
from reportkit.estimators.estimate import Z_95, Estimate
from reportkit.estimators.formula import Formula


def binomial_variance(proportion: str, trials: str, /, **meanings: str) -> Formula:
    """The variance of a proportion of independent trials, in a method's own symbols.

    >>> binomial_variance("e", "M")(e=0.2, M=100).worked
    'V(e) = 0.2 × (1 − 0.2) / 100 = 0.0016'
    """
    return Formula(f"V({proportion}) = {proportion}*(1-{proportion})/{trials}", **meanings)


def student_t(degrees_of_freedom: float, level: float = 0.95) -> float:
    """The standard errors on each side of an interval whose variance is itself estimated."""
    from scipy.special import stdtrit  # slow to import, and most chapters never need it

    return float(stdtrit(degrees_of_freedom, (1 + level) / 2))


@by_row
def sample_share(count: float, sampled: float) -> Estimate:
    """The share of a sample that is of one kind, with Wilson limits.

    >>> round(sample_share(0, 10).high, 3)
    0.278
    """
    share = proportion(count, sampled)
    return share.replace(limits=wilson_limits(count / sampled, sampled)) if sampled else share


def wilson_limits(share: float, sampled: float) -> tuple[float, float]:
    """Wilson's (1927) 95% score limits for a proportion."""
    shrinkage = Z_95**2 / sampled
    center = share + shrinkage / 2
    half_width = Z_95 * sqrt(share * (1 - share) / sampled + shrinkage / sampled / 4)
    low, high = (center - half_width) / (1 + shrinkage), (center + half_width) / (1 + shrinkage)
    return min(max(low, 0), share), max(min(high, 1), share)


def gamma_limits(value: float, variance: float, one_more: float) -> tuple[float, float]:
    """95% limits for a weighted sum of rare counts (Fay and Feuer 1997).

    `one_more` is what one more tag would have added. For a plain count these are the exact Poisson
    limits, and with no tags at all there is still an upper limit.

    >>> [round(limit, 2) for limit in gamma_limits(5, 5, 1)]
    [1.62, 11.67]
    """
    from scipy.special import gammaincinv

    def quantile(mean: float, var: float, probability: float) -> float:
        if not mean or not var:
            return mean
        return float(gammaincinv(mean**2 / var, probability)) * var / mean

    return quantile(value, variance, 0.025), quantile(
        value + one_more, variance + one_more**2, 0.975
    )
