"""Petersen's estimate with hatchery releases as the marks (ACRM, in Dolphin 2005)."""

from collections.abc import Sequence

import numpy as np

from reportkit.estimators.columns import by_row
from reportkit.estimators.combine import Quantity
from reportkit.estimators.estimate import PROPORTION, Estimate
from reportkit.estimators.formula import Formula, Step
from reportkit.estimators.petersen import chapman
from reportkit.estimators.petersen import petersen as plain_ratio
from reportkit.estimators.small_samples import binomial_variance, student_t

# Dolphin (2005) uses normal limits only within these.
NORMAL_LEAST_RECAPTURES = 50
NORMAL_MOST_RATE = 0.1
FEWEST_DATES = 3

WITH_ALLOCATION = Formula(
    "V_all = V_0 + V(m)*(N_hat/m)**2",
    V_all="the variance with that of the recaptures allocated from unchecked fish",
    V_0="the variance without it",
)
WILD = Formula(
    "W_hat = N_hat - H",
    W_hat="wild fish that passed the trap",
    N_hat="hatchery and wild fish",
    H="hatchery fish released, marked or not",
)
WILD_VARIANCE = Formula("V(W_hat) = V(N_hat)")
DEPARTURE = Formula(
    "d_t = c_t - m_t*n_2/m",
    d_t="the departure of the catch on date t from the season's marked proportion",
    c_t="its catch",
    m_t="its marked catch",
)
BETWEEN_DATES = Formula(
    "V(N_hat) = (n_1/m)**2*sum((d_t - d_s)**2)/2",
    d_t="the departure of the catch on date t from the season's marked proportion",
    d_s="that of the date before",
)
RECAPTURE_RATE = Formula(
    "r = m/n_1", r="the recapture rate", m="marked fish caught", n_1="marked fish released"
)
RECAPTURE_RATE_VARIANCE = binomial_variance("r", "n_1")
BAD_CLIPS = Formula("B = b*C", B="bad clips", b="the proportion of bad clips", C="fish clipped")
GOOD_MARKS = Formula(
    "n_1 = R - b*K",
    n_1="recognizable marks",
    R="fish released as marked",
    b="the proportion of bad clips",
    K="fish identifiable only by their clip",
)
MORTALITY_BIAS = Formula(
    "y = M/(1-M)",
    y="the relative bias",
    M="the proportion of hatchery fish that died above the trap",
)
AFTER_DEATHS = Formula(
    "N_M = N_hat*(1-M)",
    N_M="the estimate adjusted for that mortality",
    N_hat="the unadjusted estimate",
    M="the proportion of hatchery fish that died above the trap",
)
AFTER_DEATHS_VARIANCE = Formula("V(N_M) = V(N_hat)*(1-M)**2")


@by_row
def petersen(
    marks: Quantity, catch: Quantity, recaptures: Quantity, estimator: str = "petersen"
) -> Estimate:
    """All fish passing the trap, with Seber's variance. `catch` includes the recaptures.

    The Nooksack River's Chinook in 2005 (Dolphin 2005, Table II):

    >>> total = petersen(marks=764_000, catch=4505, recaptures=3715)
    >>> round(total.value), round(total.low), round(total.high)
    (926466, 914025, 938906)
    """
    total = (chapman if estimator == "chapman" else plain_ratio)(marks, catch, recaptures)
    n_1, m = ((e.value or 0) if isinstance(e, Estimate) else e for e in (marks, recaptures))
    if total.value is None:
        return total if m or not n_1 else total.replace(reason="no marked fish were caught")
    if m < NORMAL_LEAST_RECAPTURES or m >= NORMAL_MOST_RATE * n_1:
        total = total.flagged(
            f"The limits are approximate: they need at least {NORMAL_LEAST_RECAPTURES} "
            f"recaptures, and a recapture rate under {NORMAL_MOST_RATE:.0%}."
        )
    return _with_allocation(total, recaptures)


def _with_allocation(total: Estimate, recaptures: Quantity) -> Estimate:
    """Recaptures have a variance of their own where some of the catch was not checked for marks."""
    if not (isinstance(recaptures, Estimate) and recaptures.variance and recaptures.value):
        return total
    step = WITH_ALLOCATION(V_0=total.variance, N_hat=total.value, m=recaptures)
    return total.replace(variance=step.value, steps=(*total.steps, step))


def with_limits_between_dates(
    total: Estimate, marks: Quantity, catch: Sequence[float], recaptures: Sequence[float]
) -> Estimate:
    """The same total, with limits that allow for which hours happened to be fished.

    The counts are for consecutive dates, zero where none was fished. The variance is a ratio
    estimator's, from successive differences so that the runs' slow rise and fall do not count as
    error. It is never less than `total`'s own.
    """
    method = f"{total.method}, variance between dates"
    n_2, m = sum(catch), sum(recaptures)
    if total.value is None or np.count_nonzero(recaptures) < FEWEST_DATES:
        few = f"marked fish were caught on fewer than {FEWEST_DATES} dates"
        return Estimate.not_estimable(total.reason or few, method=method)
    days = [DEPARTURE(c_t=c, m_t=r, n_2=n_2, m=m) for c, r in zip(catch, recaptures, strict=True)]
    d = [day.value for day in days]
    step = BETWEEN_DATES(n_1=marks, m=m, d_t=d[1:], d_s=d[:-1])
    largest = max(days, key=lambda day: abs(day.value or 0))
    same = Step.procedure("The estimate is unchanged.", total.value)
    if not step.value or step.value <= (total.variance or 0):
        return total.replace(method=method, steps=(same, largest, step), inputs=(total,), flags=())
    # Satterthwaite's rule: a variance that a few dates dominate is itself uncertain.
    squares = np.diff(np.array(d, float)) ** 2
    freedom = float(squares.sum() ** 2 / (squares**2).sum())
    t = student_t(freedom)
    value, half_width = total.value or 0.0, t * step.value**0.5
    widened = Step.procedure("Student's t for the 95% limits.", t, degrees_of_freedom=freedom)
    return Estimate(
        total.value,
        step.value,
        method=method,
        limits=(max(value - half_width, total.bounds[0] or 0), value + half_width),
        bounds=total.bounds,
        steps=(same, largest, step, widened),
        inputs=(total,),
    )


@by_row
def wild_production(total: Estimate, hatchery: Quantity) -> Estimate:
    """What is left of the total when the whole hatchery release is taken from it.

    >>> wild_production(Estimate(1500, 100), hatchery=1000)
    500 (SE 10)
    """
    step = WILD(N_hat=total, H=hatchery)
    if step.value is not None and step.value < 0:
        return Estimate.not_estimable(
            "the estimate of all fish is less than the hatchery release",
            method=total.method,
            inputs=step.inputs,
        )
    wild = Estimate.of(step, WILD_VARIANCE(N_hat=total), method=total.method, flags=total.flags)
    if total.value is None or wild.value is None:
        return wild
    released = total.value - wild.value
    limits = total.limits and tuple(x and max(x - released, 0) for x in total.limits)
    return wild.replace(limits=limits, bounds=(max((total.bounds[0] or 0) - released, 0), None))


@by_row
def recapture_rate(marks: Quantity, recaptures: Quantity) -> Estimate:
    """The proportion of the marked fish released that the trap caught.

    >>> recapture_rate(marks=10_000, recaptures=50).value
    0.005
    """
    step = RECAPTURE_RATE(m=recaptures, n_1=marks)
    variance = RECAPTURE_RATE_VARIANCE(r=step.value, n_1=marks)
    return Estimate.of(step, variance, method="recaptures over marks", bounds=PROPORTION)


@by_row
def good_marks(marks: Quantity, clip_only: float, bad_share: float) -> Estimate:
    """Marks less the bad clips that leave a fish with nothing to be known by.

    >>> good_marks(marks=1000, clip_only=400, bad_share=0.05).value
    980.0
    """
    _check_share(bad_share)
    return Estimate.of(GOOD_MARKS(R=marks, b=bad_share, K=clip_only), method="less bad clips")


@by_row
def mortality_bias(mortality: float) -> Estimate:
    """The share by which the total, hatchery and wild estimates are all too high.

    >>> mortality_bias(0.2).value
    0.25
    """
    _check_share(mortality)
    return Estimate.of(MORTALITY_BIAS(M=mortality), method="exact")


@by_row
def after_deaths(estimate: Estimate, mortality: float) -> Estimate:
    """The total or wild estimate, had this share of hatchery fish died above the trap.

    >>> after_deaths(Estimate(1000, 100), mortality=0.2)
    800 (SE 8)
    """
    _check_share(mortality)
    numbers = {"N_hat": estimate, "M": mortality}
    return Estimate.of(
        AFTER_DEATHS(**numbers), AFTER_DEATHS_VARIANCE(**numbers), method=estimate.method
    )


def _check_share(share: float) -> None:
    if not 0 <= share < 1:
        raise ValueError(f"a share must be at least 0 and less than 1, not {share}")
