"""Production from catch per hour and a constant catch efficiency (Dolphin 2005).

The efficiency is the share of passing fish that the trap catches while it fishes: either the
year's own (YCCE) or the average over the years (ACCE).
"""

from collections.abc import Sequence

from reportkit.estimators.columns import by_row
from reportkit.estimators.combine import Quantity
from reportkit.estimators.estimate import PROPORTION, Estimate
from reportkit.estimators.formula import Formula, Step
from reportkit.estimators.regression import least_squares
from reportkit.estimators.small_samples import student_t

SHARE_FISHED = Formula(
    "f_y = F/T",
    f_y="the proportion of time fished while marked fish were passing",
    F="hours fished from the date of the first recapture to that of the last",
    T="all hours of those dates",
)
YEAR_EFFICIENCY = Formula(
    "e_y = r_y/f_y",
    "[Dolphin 2005](#ref-dolphin2005)",
    e_y="the year's catch efficiency",
    r_y="the year's recapture rate",
    f_y="the proportion of time fished while marked fish were passing",
)
YEAR_EFFICIENCY_VARIANCE = Formula("V(e_y) = V(r_y)/f_y**2")
AVERAGE_EFFICIENCY = Formula(
    "e = sum(f_y*r_y)/sum(f_y**2)",
    e="the average catch efficiency",
    r_y="the year's recapture rate",
    f_y="the proportion of time fished while marked fish were passing",
)
PRODUCTION = Formula(
    "P = sum(c_k*h_k/e_k)",
    "[Dolphin 2005](#ref-dolphin2005)",
    P="fish passing the trap in a day",
    c_k="catch per hour at each time of day",
    h_k="its length in hours",
    e_k="its catch efficiency",
)
SEASON_PRODUCTION = Formula(
    "P = sum(C_k/e_k)",
    P="fish passing the trap in the season",
    C_k="catch per hour times hours, summed over the season at each time of day",
    e_k="its catch efficiency",
)
AT_AVERAGE_EFFICIENCY = Formula(
    "P = P_y*e_y/e",
    P="production at the average efficiency",
    P_y="production at the year's own efficiency",
    e_y="the year's catch efficiency",
    e="the average catch efficiency",
)
ALL_FISH = Formula(
    "P = P_m + P_u",
    P="all fish",
    P_m="estimated passage of marked fish",
    P_u="that of unmarked fish",
)
TO_RELEASE = Formula(
    "q = P_m/n_1",
    q="the ratio of estimated to released marked fish",
    P_m="estimated passage of marked fish",
    n_1="marked fish released",
)
SCALED_WILD = Formula(
    "W = P_u*n_1/P_m - (H-n_1)",
    W="wild fish, scaled to the release",
    P_u="that of unmarked fish",
    P_m="estimated passage of marked fish",
    n_1="marked fish released",
    H="hatchery fish released, marked or not",
)


def share_fished(hours_fished: float, hours: float) -> Estimate:
    return Estimate.of(SHARE_FISHED(F=hours_fished, T=hours), method="hours fished over all hours")


@by_row
def year_efficiency(recapture_rate: Quantity, share_fished: Quantity) -> Estimate:
    """The year-specific catch efficiency (YCCE), with the variance of the recaptures alone.

    >>> year_efficiency(0.005, 0.25).value
    0.02
    """
    numbers = {"r_y": recapture_rate, "f_y": share_fished}
    step = YEAR_EFFICIENCY(**numbers)
    return _efficiency(
        Estimate.of(step, YEAR_EFFICIENCY_VARIANCE(**numbers), method="YCCE", bounds=PROPORTION)
    )


@by_row
def average_efficiency(
    recapture_rates: Sequence[Quantity], shares_fished: Sequence[Quantity]
) -> Estimate:
    """The average catch efficiency (ACCE): the slope of recapture rate on the time fished.

    The line passes through the origin, and the limits use Student's t.

    >>> round(average_efficiency([0.004, 0.006], [0.2, 0.3]).value, 3)
    0.02
    """
    if len(recapture_rates) < 2:
        reason = "it needs the share of time fished in at least two seasons"
        return Estimate.not_estimable(reason, method="ACCE")
    step = AVERAGE_EFFICIENCY(r_y=recapture_rates, f_y=shares_fished)
    if step.value is None:
        return Estimate.of(step, method="ACCE")
    fit = least_squares(step.numbers["r_y"], {"share": step.numbers["f_y"]}, intercept=False)
    se = fit.slopes["share"].se
    half_width = student_t(fit.degrees_of_freedom) * se
    spread = Step.procedure(
        "The standard error is that of a least-squares slope through the origin.",
        se,
        seasons=fit.n,
        R_squared=fit.r_squared,
    )
    limits = (max(step.value - half_width, 0), min(step.value + half_width, 1))
    return _efficiency(
        Estimate(step.value, se**2, method="ACCE", limits=limits, steps=(step, spread))
    )


def production(
    rates: Sequence[float], hours: Sequence[float], efficiencies: Sequence[Quantity], method: str
) -> Estimate:
    """One day's fish, from a rate, hours and an efficiency for each time of day.

    >>> production([4, 8], [16, 8], [0.025, 0.025], "YCCE").value
    5120.0
    """
    return Estimate.of(PRODUCTION(c_k=rates, h_k=hours, e_k=efficiencies), method=method)


def season_production(
    full_time_catch: Sequence[float], efficiencies: Sequence[Quantity], method: str
) -> Estimate:
    """The sum of daily production, from what the trap would have caught had it never stopped."""
    return Estimate.of(SEASON_PRODUCTION(C_k=full_time_catch, e_k=efficiencies), method=method)


def at_average_efficiency(produced: Estimate, year: Quantity, average: Quantity) -> Estimate:
    """A YCCE total restated as ACCE. It holds only where one efficiency serves day and night."""
    step = AT_AVERAGE_EFFICIENCY(P_y=produced, e_y=year, e=average)
    return Estimate.of(step, method="ACCE, from the YCCE total")


@by_row
def all_fish(marked: Estimate, unmarked: Estimate, method: str = "sum") -> Estimate:
    """Marked and unmarked fish together.

    >>> all_fish(Estimate(1200), Estimate(600)).value
    1800.0
    """
    return Estimate.of(ALL_FISH(P_m=marked, P_u=unmarked), method=method)


@by_row
def ratio_to_release(marked: Estimate, marks: Quantity) -> Estimate:
    """Estimated marked fish as a multiple of the number known to have been released.

    >>> ratio_to_release(Estimate(1200), marks=1000).value
    1.2
    """
    return Estimate.of(TO_RELEASE(P_m=marked, n_1=marks), method="ratio")


@by_row
def scaled_wild(
    unmarked: Estimate, marked: Estimate, marks: Quantity, hatchery: Quantity
) -> Estimate:
    """Wild fish, if the series errs by the same factor for unmarked as for marked fish.

    >>> scaled_wild(Estimate(600), Estimate(1200), marks=1000, hatchery=1100).value
    400.0
    """
    step = SCALED_WILD(P_u=unmarked, P_m=marked, n_1=marks, H=hatchery)
    method = "scaled to the release"
    if step.value is not None and step.value < 0:
        reason = "the scaled unmarked fish are fewer than the unmarked hatchery fish released"
        return Estimate.not_estimable(reason, method=method, inputs=step.inputs)
    return Estimate.of(step, method=method)


def _efficiency(estimate: Estimate) -> Estimate:
    if estimate.value == 0:
        return estimate.replace(value=None, reason="no marked fish were caught")
    if estimate.value is not None and estimate.value > 1:
        return estimate.replace(
            value=None, reason="the recapture rate exceeds the share of time fished"
        )
    return estimate
