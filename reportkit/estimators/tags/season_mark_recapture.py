"""A season's smolts from one pooled mark-recapture, where a counted tributary joins the catch."""

from reportkit.estimators.columns import by_row
from reportkit.estimators.combine import Quantity, total
from reportkit.estimators.estimate import PROPORTION, Estimate
from reportkit.estimators.formula import Formula
from reportkit.estimators.petersen import chapman_ricker

TAG_SHARE = Formula(
    "p = t/k",
    p="the tributary's proportion of the tags",
    t="the number of its tags among those read",
    k="the number read",
)
TRIBUTARY_TAGS = Formula(
    "G = p*A",
    G="the catch of its tagged smolts",
    p="the tributary's proportion of the tags",
    A="the catch of clipped fish",
)
TRIBUTARY_CATCH = Formula(
    "B = round(G*S/T)",
    B="the catch of tributary smolts",
    G="the catch of its tagged smolts",
    S="the number of smolts counted out of the tributary",
    T="the number of them tagged",
)
WILD_CATCH = Formula(
    "n_2 = C - H - B",
    n_2="the wild catch",
    C="the total catch",
    H="the hatchery catch",
    B="the catch of smolts from a counted tributary, if any",
)


@by_row
def tag_share(tags: float, tags_read: float) -> Estimate:
    """The proportion of the tags read that were the tributary's.

    >>> tag_share(tags=92, tags_read=368)
    0.25
    """
    return Estimate.of(TAG_SHARE(t=tags, k=tags_read), method="share", bounds=PROPORTION)


@by_row
def tributary_tags(share: Estimate, clipped: float) -> Estimate:
    """The tributary's tagged smolts among the clipped fish caught.

    >>> tributary_tags(Estimate(0.25), clipped=1400)
    350
    """
    return Estimate.of(TRIBUTARY_TAGS(p=share, A=clipped), method="tag expansion")


@by_row
def tributary_catch(tags: Estimate, smolts: float, tagged: float) -> Estimate:
    """The tributary's smolts in the catch, tagged or not.

    >>> tributary_catch(Estimate(335), smolts=33388, tagged=21060)
    531
    """
    return Estimate.of(TRIBUTARY_CATCH(G=tags, S=smolts, T=tagged), method="tag expansion")


@by_row
def wild_catch(catch: float, hatchery: float, tributary: Quantity) -> Estimate:
    """The catch, less hatchery smolts and those of a counted tributary.

    >>> wild_catch(catch=27764, hatchery=10079, tributary=531)
    17,154
    """
    return Estimate.of(WILD_CATCH(C=catch, H=hatchery, B=tributary), method="difference")


@by_row
def pooled_smolts(marks: float, catch: Estimate, recaptures: float) -> Estimate:
    """A season's smolts by Ricker's form of Chapman's estimate, as Seiler (1996) uses it.

    >>> round(pooled_smolts(31076, Estimate(17154), 768).value)
    693272
    """
    if catch.value is None:
        return Estimate.not_estimable(catch.reason, inputs=(catch,))
    return chapman_ricker(marks, catch, recaptures, method="pooled mark-recapture")


@by_row
def with_tributary(smolts: Estimate, counted: float) -> Estimate:
    """The estimate plus the smolts counted out of a tributary, which add no variance.

    >>> with_tributary(Estimate(900, 100), counted=50)
    950 (SE 10)
    """
    return total([smolts, counted], method=smolts.method, flags=smolts.flags) if counted else smolts
