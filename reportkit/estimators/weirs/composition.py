"""The sex, age or origin of a run, from the fish of it that were examined."""

from math import hypot

from reportkit.estimators.columns import by_row
from reportkit.estimators.estimate import PROPORTION, Z_95, Estimate
from reportkit.estimators.evidence import allocate
from reportkit.estimators.formula import Formula
from reportkit.estimators.small_samples import wilson_limits

CLASS_TOTAL = Formula(
    "N_c = k + u*x/n",
    N_c="the fish of a class",
    k="those known to be of it",
    u="fish of unknown class",
    x="examined fish of the class",
    n="all fish examined",
)
CLASS_TOTAL_VARIANCE = Formula(
    "V(N_c) = V(c) + (x/n)**2*V(u)", c="the product $u x/n$ for a fixed $u$"
)
CLASS_SHARE = Formula("s = N_c/N", s="the class's share", N_c="its fish", N="all fish")
CLASS_SHARE_VARIANCE = Formula("V(s) = (V(c) + (x/n - s)**2*V(u))/N**2")
METHOD = "fish examined"


@by_row
def class_total(
    whole: Estimate,
    of_class: float,
    examined: float,
    known: float | None = None,
    identified: float | None = None,
) -> Estimate:
    """The fish of one class: those examined, and their share of the rest of the `whole`.

    Where some examined fish are not part of the whole, as fish removed are not spawners,
    `identified` is the number that are, and `known` is how many of these are of the class.

    >>> fish = class_total(Estimate(400, 0), of_class=50, examined=100)
    >>> round(fish.value), round(fish.se)
    (200, 17)
    """
    known = of_class if known is None else known
    identified = examined if identified is None else identified
    if whole.value is None:
        return Estimate.not_estimable(whole.reason, inputs=(whole,))
    if identified > whole.value:
        # Fish that fell back unexamined leave fewer than were identified on the way up.
        known, identified = known * whole.value / identified, whole.value
    rest = whole.value - identified
    if rest < 1e-9 and not (whole.variance and examined):
        variance = None if whole.variance is None else 0
        method = whole.method if variance is None else "count"
        return Estimate(known, variance, method=method, inputs=(whole,), bounds=(known, None))
    if not examined:
        return Estimate.not_estimable("no fish were examined", inputs=(whole,))
    unknown = Estimate(rest, whole.variance, name="Fish of unknown class", inputs=(whole,))
    allocated = allocate(rest, of_class, examined, name="Unknown fish assigned to the class")
    numbers = {"k": known, "u": unknown, "x": of_class, "n": examined, "c": allocated}
    most = None if whole.high is None else whole.high - identified + known
    total = Estimate.of(
        CLASS_TOTAL(**numbers),
        CLASS_TOTAL_VARIANCE(**numbers),
        method=METHOD if whole.variance is not None else whole.method,
        bounds=(known, most),
    )
    if not whole.limits or whole.limits[1] is None or total.value is None:
        return total
    # The whole's limits are skewed, so each side is combined with the sampling error on its own.
    below, above = (
        hypot(of_class / examined * (limit - whole.value), Z_95 * (allocated.se or 0))
        for limit in (whole.limits[0], whole.limits[1])
    )
    return total.replace(limits=(total.value - below, total.value + above))


@by_row
def class_share(
    whole: Estimate,
    of_class: float,
    examined: float,
    known: float | None = None,
    identified: float | None = None,
) -> Estimate:
    """That class's share of the whole, with Wilson limits on the effective sample size.

    >>> round(class_share(Estimate(400, 0), of_class=50, examined=100).low, 2)
    0.42
    """
    part = class_total(whole, of_class, examined, known, identified)
    if whole.value == 0:
        return Estimate.not_estimable("there were no fish")
    # A share of a minimum describes the fish that were counted, and is not itself a minimum.
    step = CLASS_SHARE(N_c=part if whole.variance is not None else part.value, N=whole.value)
    if step.value is None:
        return Estimate.not_estimable(part.reason)
    rest = max((whole.value or 0) - (examined if identified is None else identified), 0)
    if rest < 1e-9 and not whole.variance:
        return Estimate(step.value, 0, method="share", steps=(step,), bounds=PROPORTION)
    variance = CLASS_SHARE_VARIANCE(
        c=allocate(rest, of_class, examined, name="Unknown fish assigned to the class"),
        u=Estimate(rest, whole.variance or 0, name="Fish of unknown class"),
        x=of_class,
        n=examined,
        s=step.value,
        N=whole.value,
    )
    share = Estimate.of(step, variance, method=METHOD, bounds=PROPORTION)
    return with_wilson_limits(share, examined * (whole.value or 0) / max(rest, 1))


def with_wilson_limits(share: Estimate, sample: float) -> Estimate:
    """Limits on the effective sample size, or on `sample` for a share of 0 or 1."""
    if share.value is None or not share.variance:
        return share
    value = min(max(share.value, 0), 1)
    size = value * (1 - value) / share.variance or sample
    return share.replace(limits=wilson_limits(value, size)) if size else share


HATCHERY_SHARE = Formula(
    "h = 1 - a*b",
    h="the hatchery-origin share of spawners",
    a="their unclipped share",
    b="the natural-origin share of unclipped fish",
)
HATCHERY_SHARE_VARIANCE = Formula("V(h) = b**2*V(a) + a**2*V(b)")


@by_row
def hatchery_share(unclipped: Estimate, natural: Estimate) -> Estimate:
    """The hatchery-origin share of spawners: clipped fish, and unclipped ones from hatcheries.

    >>> round(hatchery_share(Estimate(0.8, 0), Estimate(0.9, 0)).value, 2)
    0.28
    """
    numbers = {"a": unclipped, "b": natural}
    step, variance = HATCHERY_SHARE(**numbers), HATCHERY_SHARE_VARIANCE(**numbers)
    share = Estimate.of(step, variance, method=METHOD, bounds=PROPORTION)
    if unclipped.limits and unclipped.limits[1] is not None and natural.value == 1:
        return share.replace(limits=(1 - unclipped.limits[1], 1 - unclipped.limits[0]))
    return with_wilson_limits(share, 0)
