"""The mean length of a season's migrants, from samples that are not in proportion to the catch."""

from collections.abc import Sequence

from reportkit.estimators.estimate import Estimate
from reportkit.estimators.formula import Formula

_MEANINGS = {
    "L": "the season's mean length",
    "S": "the season's standard deviation",
    "w_i": "each sampled week's share of the catch in those weeks",
    "L_i": "the week's mean length",
    "s_i": "the week's standard deviation",
    "n_i": "the fish measured in the week",
}
MEAN_LENGTH = Formula("L = sum(w_i*L_i)", **_MEANINGS)
MEAN_LENGTH_VARIANCE = Formula("V(L) = sum(w_i**2*s_i**2/n_i)", **_MEANINGS)
# The second term is the spread between weeks, which a mean of weekly deviations leaves out.
LENGTH_SD = Formula("S = sqrt(sum(w_i*(s_i**2 + (L_i - L)**2)))", **_MEANINGS)


def season_length(
    means: Sequence[float], sds: Sequence[float], measured: Sequence[float], caught: Sequence[float]
) -> tuple[Estimate, Estimate]:
    """The mean and the standard deviation, with each sampled week weighted by its catch.

    >>> [each.value for each in season_length([40, 50], [0, 0], [5, 5], caught=[900, 100])]
    [41.0, 3.0]
    """
    method = "weighted by catch"
    if not (total := sum(caught)) > 0:
        unknown = Estimate.not_estimable("no week has both lengths and a catch", method=method)
        return unknown, unknown
    numbers = {"w_i": [c / total for c in caught], "L_i": means, "s_i": sds, "n_i": measured}
    variance = MEAN_LENGTH_VARIANCE(**numbers) if max(measured) > 1 else None
    mean = Estimate.of(MEAN_LENGTH(**numbers), variance, method=method)
    return mean, Estimate.of(LENGTH_SD(L=mean, **numbers), method=method)
