"""Divide migrants among stocks or size classes by the shares found in samples.

Weinheimer (2015), equations 7 to 9. The variance of the product is Goodman's (1960) unbiased
estimator, which subtracts its last term.
"""

from collections.abc import Sequence

from reportkit.estimators.columns import by_row
from reportkit.estimators.combine import scaled, summed_limits
from reportkit.estimators.estimate import PROPORTION, Estimate
from reportkit.estimators.formula import Formula

_SAMPLE = {
    "p": "the group's share of a sample",
    "x": "the fish assigned to it",
    "n": "the fish assigned to any group",
    "a": "the chance that a fish of the group is assigned correctly",
}
SHARE = Formula("p = x/n", **_SAMPLE)
SHARE_VARIANCE = Formula("V(p) = p*(1-p)/(n-1)", **_SAMPLE)
ASSIGNED_SHARE_VARIANCE = Formula("V(p) = p*(1-p)/(n-1) + a*(1-a)/n", **_SAMPLE)
# One fish says nothing of the spread, so it is given the largest that a share can have.
LONE_FISH_VARIANCE = Formula("V(p) = 0.25 + a*(1-a)", **_SAMPLE)

_BLEND = {
    "p": "the group's share of a stratum",
    "p_i": "its share of each sample",
    "w_i": "the part of the stratum's migration that the sample stands for",
}
BLENDED_SHARE = Formula("p = sum(w_i*p_i)", **_BLEND)
BLENDED_SHARE_VARIANCE = Formula("V(p) = sum(w_i**2*V(p_i))", **_BLEND)

_GROUP = {"U_g": "the group's migrants in a stratum", "U": "all its migrants", "p": _BLEND["p"]}
GROUP = Formula("U_g = U*p", **_GROUP)
GROUP_VARIANCE = Formula(
    "V(U_g) = V(U)*p**2 + V(p)*U**2 - V(U)*V(p)", "[Goodman 1960](#ref-goodman1960)", **_GROUP
)
SPARSE_GROUP_VARIANCE = Formula("V(U_g) = V(U)*p**2 + V(p)*U**2", **_GROUP)

_SEASON = {
    "P": "the group's share of the season",
    "U_h": "each stratum's migrants",
    "p_h": _BLEND["p"],
}
SEASON_SHARE = Formula("P = sum(U_h*p_h)/sum(U_h)", **_SEASON)
SEASON_SHARE_VARIANCE = Formula(
    "V(P) = sum(U_h**2*V(p_h) + (p_h - P)**2*V(U_h))/sum(U_h)**2", **_SEASON
)


@by_row
def sample_share(count: float, assigned: float, accuracy: float = 1.0) -> Estimate:
    """A group's share of a sample. An `accuracy` below 1 adds the error of assigning fish.

    Fall chum in week 15 of Weinheimer (2015), Appendix B2:

    >>> round(sample_share(count=11, assigned=39, accuracy=0.95).variance, 5)
    0.00655
    """
    if not 0 <= count <= assigned or not 0 < accuracy <= 1:
        raise ValueError(f"{count} of {assigned} fish at an accuracy of {accuracy} is impossible")
    share = SHARE(x=count, n=assigned)
    variance = SHARE_VARIANCE if accuracy == 1 else ASSIGNED_SHARE_VARIANCE
    if assigned <= 1:
        variance = LONE_FISH_VARIANCE
    return Estimate.of(
        share,
        variance(p=share.value, n=assigned, a=accuracy),
        method="sample proportion",
        bounds=PROPORTION,
    )


def blended_share(shares: Sequence[Estimate], weights: Sequence[float]) -> Estimate:
    """The share over a stratum that spans several samples. The weights add up to 1."""
    if len(shares) == 1:
        return shares[0]
    numbers = {"p_i": shares, "w_i": weights}
    return Estimate.of(
        BLENDED_SHARE(**numbers),
        BLENDED_SHARE_VARIANCE(**numbers),
        method="weighted by migration",
        bounds=PROPORTION,
        name="Share of the stratum",
    )


@by_row
def group_abundance(abundance: Estimate, share: Estimate | float) -> Estimate:
    """A group's migrants in one stratum.

    Where the data are so sparse that the unbiased variance is negative, its last term is dropped.

    >>> group_abundance(Estimate(1000, 100), Estimate(0.5, 0))
    500 (SE 5)
    """
    if not isinstance(share, Estimate) and share == 1:
        return abundance
    numbers = {"U": abundance, "p": share}
    variance = GROUP_VARIANCE(**numbers)
    if variance.value is not None and variance.value < 0:
        variance = SPARSE_GROUP_VARIANCE(**numbers)
    limits: tuple[float, float | None] | None = None
    if abundance.value and abundance.limits and abundance.high is None:
        least = share.low if isinstance(share, Estimate) else share
        limits = ((abundance.low or 0) * (least or 0), None)
    elif abundance.value and abundance.method == "smoothed" and isinstance(share, Estimate):
        # The model's limits are skewed, and a part's must not contradict them.
        part = scaled(abundance, share.value or 0)
        limits = summed_limits(part, [part, scaled(share, abundance.value)])
    return Estimate.of(GROUP(**numbers), variance, method=abundance.method, limits=limits)


@by_row
def season_share(abundances: Sequence[Estimate], shares: Sequence[Estimate]) -> Estimate:
    """A group's share of the whole run, with its variance by the delta method.

    >>> season_share([Estimate(300, 0), Estimate(100, 0)], [Estimate(0, 0), Estimate(1, 0)]).value
    0.25
    """
    share = SEASON_SHARE(U_h=abundances, p_h=shares)
    variance = SEASON_SHARE_VARIANCE(P=share.value, U_h=abundances, p_h=shares)
    return Estimate.of(share, variance, method="weighted by migration", bounds=PROPORTION)
