"""From what was counted in index reaches to the whole of the spawning habitat."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from reportkit.estimators.columns import by_row
from reportkit.estimators.estimate import Z_95, Estimate
from reportkit.estimators.formula import Formula
from reportkit.estimators.small_samples import student_t

BY_LENGTH = Formula(
    "k = L/sum(l_i)",
    "[Cochran 1977](#ref-cochran1977)",
    k="the expansion factor",
    L="the length of spawning habitat",
    l_i="the length of each surveyed reach",
)
# The ratio estimator's variance, where that of a reach's count is in proportion to its length.
BY_LENGTH_VARIANCE = Formula(
    "V(k) = k*(k - 1)*sum(l_i*(d_i/d - 1)**2)/((n - 1)*sum(l_i))",
    d_i="the density in each surveyed reach",
    d="that in all of them",
    n="their number",
)
BY_SPECIES = Formula(
    "k = 1 + c/x",
    k="the expansion factor",
    c="the unidentified fish assigned to the species",
    x="those identified as it",
)
BY_SPECIES_VARIANCE = Formula("V(k) = V(c)/x**2")
EXPANDED = Formula("T = k*Y", T="the expanded total", k="the expansion factor", Y="the unexpanded")
EXPANDED_VARIANCE = Formula("V(T) = V(Y)*k**2 + V(k)*Y**2")


@by_row
def expansion_factor(
    counts: Sequence[float],
    lengths: Sequence[float],
    total_length: float,
    stated: Estimate | None = None,
) -> Estimate:
    """The factor that was `stated`, or else the whole length over the length surveyed.

    The variance is from the differences in density among the surveyed reaches, so one reach gives
    none. The limits are Student's.

    >>> expansion_factor(counts=[30, 10], lengths=[1, 1], total_length=6)
    3 (SE 1.22474)
    """
    if isinstance(stated, Estimate):
        return stated
    factor = BY_LENGTH(L=total_length, l_i=lengths)
    details: dict[str, Any] = {"method": "expansion by length", "bounds": (1.0, None)}
    if len(counts) < 2 or not sum(counts) or factor.value is None:
        return Estimate.of(factor, **details)
    variance = BY_LENGTH_VARIANCE(
        k=factor.value,
        l_i=lengths,
        d_i=np.divide(counts, lengths),
        d=sum(counts) / sum(lengths),
        n=len(counts),
    )
    if not variance.value or variance.value < 1e-12:
        # Densities that happen to be equal do not make the factor exact.
        return Estimate.of(factor, **details)
    half_width = student_t(len(counts) - 1) * math.sqrt(variance.value)
    limits = (max(factor.value - half_width, 1.0), factor.value + half_width)
    return Estimate.of(factor, variance, limits=limits, **details)


@by_row
def species_factor(assigned: Estimate, of_species: float) -> Estimate:
    """The factor that adds a species' share of the fish that were not identified.

    >>> species_factor(Estimate(10, 4), of_species=40)
    1.25 (SE 0.05)
    """
    numbers = {"c": assigned, "x": of_species}
    return Estimate.of(BY_SPECIES(**numbers), BY_SPECIES_VARIANCE(**numbers), bounds=(1.0, None))


@by_row
def expand(estimate: Estimate, factor: Estimate | float) -> Estimate:
    """An estimate times its expansion factor. With no factor it is as it was.

    Where only one of the two has a known error, the interval has that error alone.

    >>> expand(Estimate(100, 0), Estimate(3, 0.25))
    300 (SE 50)
    """
    if not isinstance(factor, Estimate) or estimate.value is None:
        return estimate
    parts = {"Y": estimate, "k": factor}
    known = {name: each.value if each.se is None else each for name, each in parts.items()}
    variance = EXPANDED_VARIANCE(**known) if estimate.value and (estimate.se or factor.se) else None
    least = estimate.bounds[0] if estimate.se else estimate.value
    details: dict[str, Any] = {
        "method": estimate.method,
        "bounds": (least, None),
        "flags": estimate.flags,
    }
    return with_limits_of(
        Estimate.of(EXPANDED(**parts), variance, **details), *filter(_has_limits, parts.values())
    )


def with_limits_of(product: Estimate, *factors: Estimate) -> Estimate:
    """Give a product the skewed limits of its factors. Errors add on the log scale."""
    skewed = [each for each in factors if _has_limits(each)]
    if not (skewed and product.value and product.cv):
        return product
    rest = Z_95 * math.sqrt(max(product.cv**2 - sum((each.cv or 0) ** 2 for each in skewed), 0))
    ratios = np.array([(each.low, each.high, each.value) for each in skewed], float)
    down, up = np.sqrt((np.log(ratios[:, :2] / ratios[:, 2:]) ** 2).sum(axis=0) + rest**2)
    return product.replace(limits=(product.value * math.exp(-down), product.value * math.exp(up)))


def _has_limits(estimate: Estimate) -> bool:
    return bool(estimate.limits and estimate.low and estimate.value)
