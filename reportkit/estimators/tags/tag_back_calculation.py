"""A basin's smolts, worked back from the share of its returning wild adults that carry a tag."""

from reportkit.estimators.columns import by_row
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.formula import Formula
from reportkit.estimators.petersen import CHAPMAN_VARIANCE, few_recaptures

TAG_GROUP = Formula(
    "n_1 = T*s*r",
    n_1="smolts that left with a tag",
    T="smolts tagged",
    s="their survival of tagging",
    r="tag retention",
)
WILD_ADULTS = Formula(
    "n_2 = A - H", n_2="wild adults examined", A="all adults examined", H="hatchery adults"
)
SMOLTS = Formula(
    "N_hat = n_1*n_2/m",
    "[Seber 1973](#ref-seber1973)",
    N_hat="smolts",
    n_1="smolts that left with a tag",
    n_2="wild adults examined",
    m="wild tags found",
)


@by_row
def tag_group(tagged: float, survival: float, retention: float) -> Estimate:
    """Smolts that left with a tag: those tagged, less tagging mortality and tag loss."""
    return Estimate.of(TAG_GROUP(T=tagged, s=survival, r=retention), name="tag group")


@by_row
def wild_adults(adults: float, hatchery: float) -> Estimate:
    """Adults examined, less those of hatchery origin."""
    return Estimate.of(WILD_ADULTS(A=adults, H=hatchery), name="wild adults")


@by_row
def back_calculated(group: Estimate, wild: Estimate, tags: float) -> Estimate:
    """Petersen's estimate with Seber's (1973) variance.

    >>> group, wild = tag_group(47711, 0.84, 0.96), wild_adults(10115, 3669)
    >>> round(back_calculated(group, wild, 104).value)
    2384657
    """
    if not 0 <= tags <= min(group.value or 0, wild.value or 0):
        raise ValueError(f"{tags} tags cannot come from {group} tagged and {wild} examined")
    method = "back-calculation from tags"
    if not tags:
        return Estimate.not_estimable("no wild tags were found", method=method)
    numbers = {"n_1": group, "n_2": wild, "m": tags}
    return Estimate.of(SMOLTS(**numbers), CHAPMAN_VARIANCE(**numbers), method=method).flagged(
        few_recaptures(tags, "tag")
    )
