"""Ways to put a number on a basin's smolts, most of them for basins that have no trap."""

from __future__ import annotations

from collections.abc import Sequence
from math import inf

from reportkit.estimators.columns import by_row
from reportkit.estimators.combine import Quantity
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.forecasts.run_regression import Fit, on_line, powers
from reportkit.estimators.forecasts.skill import IMPOSSIBLE
from reportkit.estimators.formula import Formula, Step

POOLED_RATIO = Formula(
    "q = sum(N_i)/sum(K_i)",
    q="the ratio of actual to projected smolts",
    N_i="smolts trapped in index stream i",
    K_i="its projected capacity",
)
FROM_CAPACITY = Formula(
    "N = q*K", N="smolts", q="the ratio of actual to projected smolts", K="projected capacity"
)
YEAR_EFFECT = Formula(
    "y = N_r/M_r",
    y="this year relative to the average",
    N_r="this year's smolts in the reference river",
    M_r="their average",
)
FROM_INDEX = Formula(
    "N = y*I/p",
    N="smolts",
    y="this year relative to the average",
    I="the index's smolts",
    p="the share of the basin that it covers",
)
DENSITY = Formula("d = I/A_I", d="smolts per unit area", I="the index's smolts", A_I="its area")
FROM_AREA = Formula(
    "N = sum(d*A)", N="smolts", d="smolts per unit area", A="the area it applies to"
)
FROM_ADULTS = Formula(
    "N = E/((1-h)*s)",
    N="smolts",
    E="adults counted",
    h="the harvest rate",
    s="marine survival",
)
JACK_RATE = Formula("x = J/T", x="the jack return rate", J="tagged jacks", T="tagged smolts")
ROUNDED = Formula("A = k*round(N/k)", A="adopted smolts", N="smolts", k="the rounding step")


@by_row
def pooled_ratio(smolts: Sequence[Quantity], capacities: Sequence[float]) -> Estimate:
    """The index streams' smolts over their projected capacity.

    >>> pooled_ratio([100, 200], [400, 600]).value
    0.3
    """
    return Estimate.of(POOLED_RATIO(N_i=smolts, K_i=capacities), name="ratio to capacity")


@by_row
def from_capacity(ratio: Quantity, capacity: float) -> Estimate:
    """A basin's smolts as a proportion of its projected capacity.

    >>> from_capacity(0.3, capacity=1000).value
    300.0
    """
    return Estimate.of(FROM_CAPACITY(q=ratio, K=capacity), method="ratio to capacity")


@by_row
def year_effect(smolts: Quantity | None, average: float | None) -> Estimate | float:
    """A reference river's smolts over its average; 1 if there is no such river.

    >>> year_effect(900, average=1000).value
    0.9
    """
    if smolts is None or smolts != smolts:
        return 1.0
    return Estimate.of(YEAR_EFFECT(N_r=smolts, M_r=average), name="this year against the average")


@by_row
def from_index(index: Quantity, share: float, year: Quantity = 1) -> Estimate:
    """The whole basin from an index that covers a known share of it.

    >>> from_index(2000, share=0.25, year=0.9).value
    7200.0
    """
    return Estimate.of(FROM_INDEX(y=year, I=index, p=share), method="scaled index")


@by_row
def density(smolts: Quantity, area: float) -> Estimate:
    """Smolts per unit of the drainage area above a trap.

    >>> density(45000, area=150).value
    300.0
    """
    return Estimate.of(DENSITY(I=smolts, A_I=area), name="smolts per unit area")


@by_row
def from_area(densities: Sequence[Quantity], areas: Sequence[float]) -> Estimate:
    """A basin's smolts from the density and area of each of its parts.

    >>> from_area([300, 800], [10, 1]).value
    3800.0
    """
    return Estimate.of(FROM_AREA(d=densities, A=areas), method="per unit area")


@by_row
def from_adults(adults: Quantity, harvest_rate: float, survival: float) -> Estimate:
    """The smolts that an adult return implies.

    >>> from_adults(10000, harvest_rate=0.5, survival=0.2).value
    100000.0
    """
    return Estimate.of(FROM_ADULTS(E=adults, h=harvest_rate, s=survival), method="from adults")


@by_row
def jack_rate(jacks: Quantity, tagged: Quantity) -> Estimate:
    """Tagged jacks per tagged smolt.

    >>> jack_rate(15, tagged=10000).value
    0.0015
    """
    return Estimate.of(JACK_RATE(J=jacks, T=tagged), name="jack return rate")


@by_row
def rounded(smolts: Estimate, step: float | None) -> Estimate:
    """Rounded half up to a step, if one is given. A few smolts are not rounded to none.

    >>> rounded(Estimate(86800), 10000).value
    90000.0
    """
    working = ROUNDED(N=smolts, k=step)
    if not working.value:
        return smolts
    return smolts.replace(value=working.value, steps=(working,), inputs=(), name="")


@by_row
def predicted(fit: Fit, at: Quantity, most: float | None = None) -> Estimate:
    """A line or parabola at this brood's value, with its 95% prediction interval.

    The interval is cut off at zero and at `most`.

    >>> from reportkit.estimators.forecasts.run_regression import fit_line
    >>> round(predicted(fit_line([1, 2, 3, 4, 5], [3, 5, 7, 9, 11]), 4).value)
    9
    """
    value = at.value if isinstance(at, Estimate) else at
    if value is None:
        return Estimate.not_estimable(getattr(at, "reason", ""))
    if isinstance(fit, Estimate):
        return fit
    terms = powers(value, len(fit.slopes) > 1)
    step, prediction = on_line(fit, terms), fit.predict(terms)
    if not 0 < prediction.value <= (most or inf):
        return Estimate.not_estimable(IMPOSSIBLE, method="regression")
    return Estimate(
        step.value,
        prediction.variance,
        steps=(
            Step.procedure("Ordinary least squares.", broods=fit.n, R_squared=fit.r_squared),
            step,
        ),
        inputs=(at,) if isinstance(at, Estimate) else (),
        method="regression",
        limits=(max(prediction.low, 0.0), min(prediction.high, most or inf)),
    )


def holm(p_values: Sequence[float]) -> list[float]:
    """P-values adjusted for the number of predictors tried, by Holm's (1979) method.

    >>> holm([0.01, 0.04, 0.03])
    [0.03, 0.06, 0.06]
    """
    adjusted, largest = list(p_values), 0.0
    for rank, at in enumerate(sorted(range(len(adjusted)), key=p_values.__getitem__)):
        adjusted[at] = largest = max(largest, min(1.0, (len(adjusted) - rank) * p_values[at]))
    return adjusted
