"""Ways to put a number on a basin's smolts, most of them for basins that have no trap."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence

from reportkit.estimators.combine import Quantity
from reportkit.estimators.estimate import Bounds, Estimate
from reportkit.estimators.forecasts.run_regression import SPARE_YEARS, on_line
from reportkit.estimators.formula import Formula, Step
from reportkit.estimators.regression import CannotFitError, Regression, least_squares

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


def pooled_ratio(smolts: Sequence[Quantity], capacities: Sequence[float]) -> Estimate:
    return Estimate.of(POOLED_RATIO(N_i=smolts, K_i=capacities), name="ratio to capacity")


def from_capacity(ratio: Quantity, capacity: float) -> Estimate:
    return Estimate.of(FROM_CAPACITY(q=ratio, K=capacity), method="ratio to capacity")


def year_effect(smolts: Quantity, average: float) -> Estimate:
    return Estimate.of(YEAR_EFFECT(N_r=smolts, M_r=average), name="this year against the average")


def from_index(index: Quantity, share: float, year: Quantity = 1) -> Estimate:
    """The whole basin from an index that covers a known share of it.

    >>> from_index(2000, share=0.25, year=0.9).value
    7200.0
    """
    return Estimate.of(FROM_INDEX(y=year, I=index, p=share), method="scaled index")


def density(smolts: Quantity, area: float) -> Estimate:
    return Estimate.of(DENSITY(I=smolts, A_I=area), name="smolts per unit area")


def from_area(densities: Sequence[Quantity], areas: Sequence[float]) -> Estimate:
    return Estimate.of(FROM_AREA(d=densities, A=areas), method="per unit area")


def from_adults(adults: Quantity, harvest_rate: float, survival: float) -> Estimate:
    return Estimate.of(FROM_ADULTS(E=adults, h=harvest_rate, s=survival), method="from adults")


def jack_rate(jacks: Quantity, tagged: Quantity) -> Estimate:
    return Estimate.of(JACK_RATE(J=jacks, T=tagged), name="jack return rate")


def rounded(smolts: Estimate, step: float) -> Estimate:
    """Rounded half up, keeping its variance and limits. A few smolts are not rounded to none."""
    working = ROUNDED(N=smolts, k=step)
    if working.value == 0:
        return smolts
    return smolts.replace(value=working.value, steps=(working,), inputs=(), name="")


def fit_broods(broods: Collection[tuple[float, float]], curved: bool = False) -> Regression:
    """A line, or a parabola, through (predictor, response) pairs. May raise `CannotFitError`."""
    if len(broods) < (needed := 2 + curved + SPARE_YEARS):
        raise CannotFitError(f"the regression needs {needed} broods and has {len(broods)}")
    terms = [powers(x, curved) for x, _ in broods]
    return least_squares(
        [y for _, y in broods], {name: [each[name] for each in terms] for name in terms[0]}
    )


def powers(value: float, curved: bool) -> Mapping[str, float]:
    return {"x": value, "x squared": value**2} if curved else {"x": value}


def predicted(fit: Regression, value: float, method: str, bounds: Bounds) -> Estimate:
    """The fit at this brood's value, with its prediction interval cut off at `bounds`."""
    at = powers(value, len(fit.slopes) > 1)
    step, prediction = on_line(fit, at), fit.predict(at)
    least, most = bounds[0] or 0.0, bounds[1] or float("inf")
    if not least < prediction.value <= most:
        return Estimate.not_estimable("the fitted line gives an impossible value", method=method)
    fitting = Step.procedure("Ordinary least squares.", broods=fit.n, R_squared=fit.r_squared)
    limits = (max(prediction.low, least), min(prediction.high, most))
    return Estimate(
        step.value, prediction.variance, steps=(fitting, step), method=method, limits=limits
    )
