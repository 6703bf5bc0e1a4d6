"""Which weaknesses of a tag or mark estimate could change a decision."""

from reportkit.chapter.wording import capitalized, plural
from reportkit.estimators.columns import by_row
from reportkit.estimators.combine import Quantity
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.petersen import FEW_RECAPTURES
from reportkit.estimators.tags.limits import number_of

# An interval whose upper limit is this many times its lower says little.
WIDE = 4


@by_row
def with_few_recaptures(
    estimate: Estimate, recaptures: Quantity, where: str, what: str = "mark"
) -> Estimate:
    """Add a caution if there were fewer than seven recaptures. `where` completes "recovered …"."""
    count = round(number_of(recaptures))
    if estimate.value is None or number_of(recaptures) >= FEW_RECAPTURES:
        return estimate
    found = f"only {count} {plural(count, f'{what} was', f'{what}s were')}"
    if not count:
        found = f"no {what}s were"
    recovered = f"recovered {where}".strip()
    effect = "may be biased" if count else "is unreliable"
    return estimate.with_caution(f"{capitalized(found)} {recovered}, so the estimate {effect}.")


@by_row
def with_wide_interval(estimate: Estimate, what: str) -> Estimate:
    """Add a caution if the interval spans more than a factor of four. `what` is the estimate."""
    if estimate.high is None or estimate.high <= WIDE * (estimate.low or 0):
        return estimate
    return estimate.with_caution(
        f"{capitalized(what)} was imprecise, with confidence limits more than fourfold apart."
    )
