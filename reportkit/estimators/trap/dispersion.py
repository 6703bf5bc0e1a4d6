"""Variation in efficiency beyond the binomial, which the stratified variance leaves out."""

import math
from collections.abc import Sequence

import numpy as np

ONE_SIDED_5_PERCENT = 1.645


def extra_variation(marks: Sequence[float], recaptures: Sequence[float]) -> float:
    """The squared CV of efficiency from one trial to the next; 0 unless it is significant.

    It is a moment estimate from successive differences, so a slow trend, or strata that were
    chosen to fit the trials, hardly affect it.

    >>> extra_variation([1000] * 4, [100, 104, 97, 101])
    0.0
    >>> round(math.sqrt(extra_variation([1000] * 4, [50, 150, 50, 150])), 2)
    0.7
    """
    released, seen = np.asarray(marks, float), np.asarray(recaptures, float)
    shared = (seen[1:] + seen[:-1]) / (released[1:] + released[:-1])
    known = (shared > 0) & (shared < 1)
    if not (pairs := known.sum()):
        return 0.0
    binomial = (shared * (1 - shared) * (1 / released[1:] + 1 / released[:-1]))[known]
    chi_square = (np.diff(seen / released)[known] ** 2 / binomial).sum()
    # Successive differences share a trial, which raises the variance of their sum from 2 to 3
    # for each. The cube root is Wilson and Hilferty's normal approximation.
    spread = (3 * pairs - 1) / pairs**2 / 9
    if (chi_square / pairs) ** (1 / 3) < 1 - spread + ONE_SIDED_5_PERCENT * math.sqrt(spread):
        return 0.0
    return float((chi_square - pairs) / (2 * shared[known] ** 2 / binomial).sum())
