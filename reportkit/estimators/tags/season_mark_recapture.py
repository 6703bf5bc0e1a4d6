"""A season's smolts from one pooled mark-recapture, where a counted tributary joins the catch."""

from reportkit.estimators.estimate import PROPORTION, Estimate
from reportkit.estimators.formula import Formula
from reportkit.estimators.petersen import CHAPMAN_VARIANCE, few_recaptures

TAG_SHARE = Formula(
    "p = t/k", p="the tributary's share of the tags", t="its tags among those read", k="tags read"
)
TRIBUTARY_TAGS = Formula(
    "G = p*A",
    G="its tagged smolts in the catch",
    p="the tributary's share of the tags",
    A="clipped fish caught",
)
TRIBUTARY_CATCH = Formula(
    "B = round(G*S/T)",
    B="smolts from the counted tributary in the catch",
    G="its tagged smolts in the catch",
    S="smolts counted out of the tributary",
    T="those of them tagged",
)
WILD_CATCH = Formula(
    "n_2 = C - H - B",
    n_2="the wild catch",
    C="the whole catch",
    H="hatchery smolts",
    B="smolts from the counted tributary in the catch",
)
SMOLTS = Formula(
    "N_hat = (n_1+1)*(n_2+1)/(m+1)",
    N_hat="smolts, apart from the counted tributary",
    n_1="marks released",
    n_2="the wild catch",
    m="recaptures",
)


def tag_share(tags: float, tags_read: float) -> Estimate:
    return Estimate.of(TAG_SHARE(t=tags, k=tags_read), method="share", bounds=PROPORTION)


def tributary_tags(share: Estimate, clipped: float) -> Estimate:
    return Estimate.of(TRIBUTARY_TAGS(p=share, A=clipped), method="tag expansion")


def tributary_catch(tags: Estimate, smolts: float, tagged: float) -> Estimate:
    return Estimate.of(TRIBUTARY_CATCH(G=tags, S=smolts, T=tagged), method="tag expansion")


def wild_catch(catch: float, hatchery: float, tributary: Estimate | float) -> Estimate:
    return Estimate.of(WILD_CATCH(C=catch, H=hatchery, B=tributary), method="difference")


def pooled_smolts(marks: float, catch: Estimate, recaptures: float) -> Estimate:
    """Chapman's estimate without its final -1, as Seiler (1996) uses it.

    >>> round(pooled_smolts(31076, Estimate(17154), 768).value)
    693272
    """
    method = "pooled mark-recapture"
    if catch.value is not None and not 0 <= recaptures <= min(marks, catch.value):
        raise ValueError(f"{recaptures} recaptures cannot come from {marks} marks, {catch} caught")
    if not marks or catch.value == 0:
        reason = "no wild smolts were caught" if marks else "no marked fish were released"
        return Estimate.not_estimable(reason, method=method)
    numbers = {"n_1": marks, "n_2": catch, "m": recaptures}
    estimate = Estimate.of(SMOLTS(**numbers), CHAPMAN_VARIANCE(**numbers), method=method)
    return estimate.flagged(few_recaptures(recaptures))
