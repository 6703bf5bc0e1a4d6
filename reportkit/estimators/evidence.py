"""What every method does about fish that were not examined, and days that were not observed."""

from collections.abc import Mapping
from typing import Any

from reportkit.estimators.columns import by_row
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.formula import Formula, Step

# An estimate of which this much was not observed carries a caution.
LARGE_SHARE = 0.25

ALLOCATED = Formula(
    "c = u*x/n",
    c="the unexamined fish assigned to a class",
    u="the number not examined",
    x="examined fish of that class",
    n="the number examined",
)
# Chance in the sample's share, then in the unexamined fish themselves. The half fish keeps a
# sample that is all of one class from claiming certainty.
ALLOCATED_VARIANCE = Formula("V(c) = u*(u+n)/n * (x+0.5)*(n-x+0.5)/(n+1)**2")


@by_row
def allocate(unexamined: float, of_class: float, examined: float, **details: Any) -> Estimate:
    """How many of the unexamined fish are of a class, from its share of those examined.

    >>> allocate(unexamined=900, of_class=30, examined=100).value
    270.0
    """
    if not 0 <= of_class <= examined:
        raise ValueError(f"{of_class} fish cannot be among {examined} examined")
    details = {"method": "allocation", "bounds": (0.0, float(unexamined)), **details}
    if not unexamined:
        return Estimate(0, 0, **details)
    if not examined:
        return Estimate.not_estimable("no fish were examined", **details)
    numbers = {"u": unexamined, "x": of_class, "n": examined}
    return Estimate.of(ALLOCATED(**numbers), ALLOCATED_VARIANCE(**numbers), **details)


@by_row
def with_unobserved(estimate: Estimate, shares: Mapping[str, float]) -> Estimate:
    """Note the shares of an estimate that were filled, borrowed or extrapolated.

    Each key completes "…% of the estimate was", and no fish is under two keys. The chapter
    records their sum beside the estimate, and a large sum is a caution.

    >>> with_unobserved(Estimate(100, 25), {"estimated for outages": 0.3}).cautions
    ('Of the estimate, 30% was estimated for outages.',)
    """
    shares = {how: float(share) for how, share in shares.items() if share > 0}
    told = [f"{share:.0%} was {how}" for how, share in shares.items() if share >= 0.005]
    listed = " and ".join(filter(None, [", ".join(told[:-1]), *told[-1:]]))
    words = f"Of the estimate, {listed}." if told else "Under 1% of the estimate was not observed."
    whole = min(1.0, sum(shares.values()))
    share = Estimate(whole, method="share", steps=(Step.procedure(words, whole),))
    return estimate.replace(unobserved=share).with_caution(words if whole >= LARGE_SHARE else "")
