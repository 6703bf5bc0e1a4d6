"""An escapement divided by the sex of the carcasses sampled."""

from reportkit.estimators.columns import by_row
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.formula import Formula
from reportkit.estimators.small_samples import sample_share

OF_SEX = Formula(
    "E_s = E*p",
    "[Goodman 1960](#ref-goodman1960)",
    E_s="the escapement of one sex",
    E="the whole escapement",
    p="that sex's proportion of the carcasses",
)
OF_SEX_VARIANCE = Formula("V(E_s) = V(E)*p**2 + V(p)*E**2 - V(E)*V(p)")
ADULTS = Formula(
    "A = E*(1 - c/H)",
    A="adult escapement",
    E="the Jolly-Seber estimate",
    c="the unsexed carcasses assigned to jacks",
    H="the carcasses on which the estimate rests",
)
ADULTS_VARIANCE = Formula("V(A) = V(E)*(1 - c/H)**2 + V(c)*E**2/H**2")


@by_row
def escapement_of_sex(
    escapement: Estimate, of_sex: float, sexed: float, whole_site: bool = True
) -> Estimate:
    """The escapement times one sex's proportion of the carcasses whose sex was known.

    The carcasses are a lower limit, unless they came from more than this escapement covers.

    >>> escapement_of_sex(Estimate(200, 0), of_sex=25, sexed=101)
    49.505 (SE 8.63148)
    """
    share = sample_share(of_sex, sexed).named("Proportion of the carcasses")
    numbers = {"E": escapement, "p": share}
    found = Estimate.of(
        OF_SEX(**numbers),
        OF_SEX_VARIANCE(**numbers),
        method="product",
        bounds=(float(of_sex) if whole_site else 0.0, escapement.high),
    )
    least, most = escapement.low, escapement.high
    if share.limits and least and most and of_sex in (0, sexed):
        # A sample of one sex has no binomial variance, but does not prove the other absent.
        low, high = share.limits
        return found.replace(limits=(least * low, high and most * high))
    return found


@by_row
def without_jacks(escapement: Estimate, jacks: Estimate | float, handled: float) -> Estimate:
    """Remove the jacks among carcasses of unknown sex. With none, the estimate is as it was.

    >>> without_jacks(Estimate(1000, 0), jacks=Estimate(40, 16), handled=400)
    900 (SE 10)
    """
    if not (isinstance(jacks, Estimate) and jacks.value and escapement.value):
        return escapement
    numbers = {"E": escapement, "c": jacks, "H": handled}
    return Estimate.of(
        ADULTS(**numbers),
        ADULTS_VARIANCE(**numbers),
        method=escapement.method,
        bounds=(handled - (jacks.high or jacks.value), None),
        flags=escapement.flags,
    )
