"""A basin's smolts, worked back from the share of its returning wild adults that carry a tag."""

from reportkit.estimators.columns import by_row
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.formula import Formula
from reportkit.estimators.petersen import petersen

TAG_GROUP = Formula(
    "n_1 = T*s*r",
    n_1="the number of smolts that left with a tag",
    T="the number tagged",
    s="their survival of tagging",
    r="tag retention",
)
WILD_ADULTS = Formula(
    "n_2 = A - H",
    n_2="the number of wild adults examined",
    A="the number of all adults examined",
    H="the number of hatchery origin",
)


@by_row
def tag_group(tagged: float, survival: float, retention: float) -> Estimate:
    """Smolts that left with a tag: those tagged, less tagging mortality and tag loss.

    >>> round(tag_group(tagged=47711, survival=0.84, retention=0.96).value)
    38474
    """
    return Estimate.of(TAG_GROUP(T=tagged, s=survival, r=retention), name="tag group")


@by_row
def wild_adults(adults: float, hatchery: float) -> Estimate:
    """Adults examined, less those of hatchery origin.

    >>> wild_adults(adults=10115, hatchery=3669)
    6,446
    """
    return Estimate.of(WILD_ADULTS(A=adults, H=hatchery), name="wild adults")


@by_row
def back_calculated(group: Estimate, wild: Estimate, tags: float) -> Estimate:
    """Smolts by Petersen's estimate, from the tags among wild adults.

    >>> group, wild = tag_group(47711, 0.84, 0.96), wild_adults(10115, 3669)
    >>> round(back_calculated(group, wild, 104).value)
    2384657
    """
    smolts = petersen(group, wild, tags, method="back-calculation from tags")
    return smolts if tags else smolts.replace(reason="no wild tags were found")
