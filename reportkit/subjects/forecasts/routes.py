"""Each route's settings and rows, handed to its estimator."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial

from reportkit.chapter.sentences import Phrase, phrase
from reportkit.estimators.estimate import COUNT, PROPORTION, Bounds, Estimate
from reportkit.estimators.forecasts import smolt_routes, spawner_recruit
from reportkit.estimators.forecasts.history import ByYear
from reportkit.estimators.forecasts.smolt_survival import survival_on_line
from reportkit.estimators.formula import Step
from reportkit.estimators.regression import CannotFitError
from reportkit.subjects.forecasts.basins import Basins
from reportkit.subjects.forecasts.fits import Points
from reportkit.subjects.forecasts.kinds.smolt_forecast import (
    JACKS,
    SMOLTS,
    SURVIVAL,
    TAGGED,
    Route,
    Survival,
)

Curve = Callable[[float], Estimate]


@dataclass(frozen=True)
class Worked:
    """A result with its basis in words, and what there is to plot and to hindcast of it.

    `fitter` takes earlier broods to a curve, and is None where nothing is fitted. `lag` is how
    many broods back the newest known point lies.
    """

    estimate: Estimate
    basis: Phrase
    ratio: Estimate | float | None = None
    curve: Curve | None = None
    at: float = 0
    points: Points = field(default_factory=dict)
    fitter: Callable[[Points], Curve] | None = None
    lag: int = 1


def trapped(basins: Basins, site: str, route: Route) -> Worked:
    return Worked(basins.measured(site, SMOLTS), phrase("This basin's own smolts"))


def capacity_ratio(basins: Basins, site: str, route: Route) -> Worked:
    ratio = route.ratio or smolt_routes.pooled_ratio(
        [basins.measured(stream, SMOLTS) for stream in route.index],
        [basins.size(stream, "capacity") for stream in route.index],
    )
    origin = "chosen" if route.ratio else "from the index streams"
    basis = phrase("{ratio:.1%} of capacity, {origin}", ratio=ratio, origin=origin)
    return Worked(smolt_routes.from_capacity(ratio, basins.size(site, "capacity")), basis, ratio)


def scaled_index(basins: Basins, site: str, route: Route) -> Worked:
    (stream,) = route.index
    index = route.index_mean or _index_smolts(basins, stream, route)
    basis = phrase(
        "{index:,.0f} at {stream} ÷ {share:.1%}", index=index, stream=stream, share=route.share
    )
    year: Estimate | float = 1
    if river := route.scaled_by:
        year = smolt_routes.year_effect(basins.measured(river, SMOLTS), basins.average(river))
        basis = phrase(
            "{basis} × {effect:.1%} of average at {river}", basis=basis, effect=year, river=river
        )
    return Worked(smolt_routes.from_index(index, route.share or 1, year), basis)


def per_area(basins: Basins, site: str, route: Route) -> Worked:
    def density(stream: str) -> Estimate:
        return smolt_routes.density(
            _index_smolts(basins, stream, route), basins.trapped_area(stream)
        )

    rest = basins.size(site, "area") - sum(route.sub_basins.values())
    if rest < 0:
        basins.chapter.refuse_setting(
            "smolts", f"The sub-basins of {site} exceed its area. Correct one."
        )
    rates = [route.rate or density(route.index[0]), *map(density, route.sub_basins)]
    areas = [rest, *route.sub_basins.values()]
    parts = [
        phrase("{rate:,.0f} ({source}) × {area:,}", rate=rate, source=source, area=area)
        for rate, source, area in zip(
            rates, [*(route.index or ["chosen"]), *route.sub_basins], areas, strict=True
        )
    ]
    return Worked(smolt_routes.from_area(rates, areas), phrase("{parts}", parts=parts))


def from_spawners(basins: Basins, site: str, route: Route) -> Worked:
    spawners, name = basins.measured(site, route.predictor), spawner_recruit.NAMES[route.curve]
    basis = phrase("{name} at {count:,.0f} {what}", name=name, count=spawners, what=route.predictor)
    points = _paired(basins.earlier(site, route.predictor), basins.earlier(site, SMOLTS))
    if spawners.value is None:
        return Worked(spawners, basis)
    if route.productivity and route.capacity:
        curve = partial(
            spawner_recruit.chosen_curve, route.curve, route.productivity, route.capacity
        )
        return Worked(curve(spawners.value), basis, None, curve, spawners.value, points)

    def fitter(broods: Points) -> Curve:
        usable = [(s, r) for s, r in broods.values() if s > 0 and r > 0]
        parents, smolts = [s for s, _ in usable], [r for _, r in usable]
        return spawner_recruit.fit_curve(route.curve, parents, smolts).predict

    try:
        fitted = fitter(points)
    except CannotFitError as reason:
        return Worked(Estimate.not_estimable(str(reason)), basis)
    zeros = any(min(pair) <= 0 for pair in points.values())
    estimate = fitted(spawners.value).flagged("Broods with a zero are not fitted." if zeros else "")
    return Worked(estimate, basis, None, fitted, spawners.value, points, fitter)


def regression(basins: Basins, site: str, route: Route) -> Worked:
    now, earlier = basins.measured(site, route.predictor), basins.earlier(site, route.predictor)
    return _regressed(
        basins.earlier(site, SMOLTS), earlier, now, route.predictor, route.curved, COUNT
    )


def from_adults(basins: Basins, site: str, route: Route) -> Worked:
    adults = basins.measured(site, route.predictor)
    smolts = smolt_routes.from_adults(adults, route.harvest_rate or 0, route.survival or 1)
    words = "{adults:,.0f} adults, {route.harvest_rate:.0%} harvest, {route.survival:.0%} survival"
    return Worked(smolts, phrase(words, adults=adults, route=route))


ROUTES = {
    "trapped": trapped,
    "capacity ratio": capacity_ratio,
    "scaled index": scaled_index,
    "per area": per_area,
    "spawner-recruit": from_spawners,
    "regression": regression,
    "from adults": from_adults,
}


def marine_survival(basins: Basins, choice: Survival) -> Worked:
    if choice.value:
        step = Step.procedure(f"Chosen. {choice.reason}", choice.value)
        return Worked(
            Estimate.of(step, method="judgement"), phrase("{reason}", reason=choice.reason)
        )
    trap = choice.jacks_at
    jacks, tagged = basins.measured(trap, JACKS), basins.measured(trap, TAGGED)
    if choice.intercept is not None and choice.slope is not None:
        survival = survival_on_line(choice.intercept, choice.slope, jacks, tagged)
        words = "{c.intercept:,} + {c.slope:,} × the jack rate at {c.jacks_at}. {c.reason}"
        return Worked(survival, phrase(words, c=choice))
    pairs = _paired(basins.earlier(trap, JACKS), basins.earlier(trap, TAGGED))
    rates = {
        brood: returned / released for brood, (returned, released) in pairs.items() if released
    }
    now = smolt_routes.jack_rate(jacks, tagged)
    what = f"jacks per tagged smolt at {trap}"
    lag = basins.chapter.settings.lag
    survivals = basins.earlier(trap, SURVIVAL, lag)
    return replace(_regressed(survivals, rates, now, what, False, PROPORTION), lag=lag)


def _index_smolts(basins: Basins, stream: str, route: Route) -> Estimate | float:
    return basins.average(stream) if route.average else basins.measured(stream, SMOLTS)


def _paired(first: ByYear, second: ByYear) -> Points:
    return {brood: (first[brood], second[brood]) for brood in first if brood in second}


def _regressed(
    response: ByYear, predictor: ByYear, now: Estimate, what: str, curved: bool, bounds: Bounds
) -> Worked:
    basis = phrase("Regression on {what}", what=what)
    if now.value is None:
        return Worked(now, basis)
    points = _paired(predictor, response)

    def fitter(broods: Points) -> Curve:
        line = smolt_routes.fit_broods(broods.values(), curved)
        return partial(smolt_routes.predicted, line, method="regression", bounds=bounds)

    try:
        fit, curve = smolt_routes.fit_broods(points.values(), curved), fitter(points)
    except CannotFitError as reason:
        return Worked(Estimate.not_estimable(str(reason)), basis)
    seen = [x for x, _ in points.values()]
    estimate = (
        curve(now.value)
        .replace(inputs=(now,))
        .flagged(
            ""
            if min(seen) <= now.value <= max(seen)
            else "The predictor is outside the range fitted."
        )
    )
    basis = phrase(
        "{basis}, at {now} ({fit.n} broods, R² {fit.r_squared:.2f})", basis=basis, now=now, fit=fit
    )
    return Worked(estimate, basis, None, curve, now.value, points, fitter)
