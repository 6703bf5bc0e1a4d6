"""Reference points of a spawner-recruit curve, with profile likelihood intervals."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from reportkit.estimators.columns import by_row
from reportkit.estimators.estimate import COUNT, PROPORTION, Bounds, Estimate
from reportkit.estimators.forecasts.spawner_recruit import (
    MEANINGS,
    NAMES,
    NO_DENSITY_DEPENDENCE,
    CurveFit,
    SpawnerRecruit,
    log_productivities,
)
from reportkit.estimators.formula import Formula, Step
from reportkit.estimators.small_samples import student_t

_TERMS = {
    **MEANINGS,
    "S_MSY": "the spawners that give maximum sustained yield",
    "U_MSY": "the harvest rate at that yield",
    "S_MAX": "the spawners that give the most recruits",
    "W": "Lambert's W function of e/a",
}
_SCHEUERELL = "[Scheuerell 2016](#ref-scheuerell2016)"
_HILBORN = "[Hilborn and Walters 1992](#ref-hilborn1992)"
S_MSY = {
    "ricker": Formula("S_MSY = (1 - W)/b", _SCHEUERELL, **_TERMS),
    "beverton-holt": Formula("S_MSY = (sqrt(a) - 1)/b", _HILBORN, **_TERMS),
}
U_MSY = {
    "ricker": Formula("U_MSY = 1 - W", _SCHEUERELL, **_TERMS),
    "beverton-holt": Formula("U_MSY = 1 - 1/sqrt(a)", _HILBORN, **_TERMS),
}
S_MAX = Formula("S_MAX = 1/b", **_TERMS)


@by_row
def spawners_at_msy(fit: CurveFit, bias_correction: bool = False) -> Estimate:
    """S_MSY, the spawners that give maximum sustained yield.

    With `bias_correction` it is that of the mean curve, not the median.

    >>> from reportkit.estimators.forecasts.spawner_recruit import fit_curve
    >>> spawners = np.array([100, 200, 400, 800, 1600])
    >>> fit = fit_curve("beverton-holt", spawners, 4 * spawners / (1 + spawners / 500))
    >>> round(spawners_at_msy(fit).value)
    500
    """
    return _at_msy(fit, S_MSY, bias_correction, COUNT)


@by_row
def harvest_rate_at_msy(fit: CurveFit, bias_correction: bool = False) -> Estimate:
    """U_MSY, the harvest rate that gives maximum sustained yield.

    >>> from reportkit.estimators.forecasts.spawner_recruit import fit_curve
    >>> spawners = np.array([100, 200, 400, 800, 1600])
    >>> fit = fit_curve("beverton-holt", spawners, 4 * spawners / (1 + spawners / 500))
    >>> round(harvest_rate_at_msy(fit).value, 3)
    0.5
    """
    return _at_msy(fit, U_MSY, bias_correction, PROPORTION)


@by_row
def spawners_at_maximum(fit: CurveFit) -> Estimate:
    """S_MAX, the spawners at which a Ricker curve peaks.

    >>> from reportkit.estimators.forecasts.spawner_recruit import fit_curve
    >>> spawners = np.array([100, 200, 400, 800, 1600])
    >>> fit = fit_curve("ricker", spawners, 4 * spawners * np.exp(-spawners / 500))
    >>> round(spawners_at_maximum(fit).value)
    500
    """
    if isinstance(fit, Estimate):
        return fit
    if fit.curve != "ricker":
        return Estimate.not_estimable("a Beverton–Holt curve has no peak")
    if fit.b <= 0:
        return Estimate.not_estimable(NO_DENSITY_DEPENDENCE)
    return _with_limits(fit, S_MAX(b=fit.b), lambda _, b: 1 / b, COUNT)


def _lambert(a: Any) -> Any:
    from scipy.special import lambertw

    return lambertw(np.e / a).real


def _at_msy(
    fit: CurveFit, formulas: dict[str, Formula], bias_correction: bool, bounds: Bounds
) -> Estimate:
    if isinstance(fit, Estimate):
        return fit
    mean_over_median = np.exp(fit.sigma**2 / 2) if bias_correction else 1.0
    a = fit.a * mean_over_median
    if fit.b <= 0:
        return Estimate.not_estimable(NO_DENSITY_DEPENDENCE)
    if a <= 1:
        return Estimate.not_estimable("the stock does not replace itself at any abundance")

    def point(median_a: Any, b: Any) -> Any:
        each = np.maximum(median_a * mean_over_median, 1.0)
        if fit.curve == "ricker":
            return (1 - _lambert(each)) / (b if formulas is S_MSY else 1)
        return (np.sqrt(each) - 1) / (b if formulas is S_MSY else np.sqrt(each))

    return _with_limits(fit, formulas[fit.curve](a=a, b=fit.b, W=_lambert(a)), point, bounds)


def _with_limits(
    fit: SpawnerRecruit, step: Step, point: Callable[[Any, Any], Any], bounds: Bounds
) -> Estimate:
    """The extremes of `point` over all curves that a t test would not reject."""
    details: dict[str, Any] = {"method": NAMES[fit.curve], "bounds": bounds}
    spawners, rates, freedom = np.array(fit.spawners), np.array(fit.log_rates), fit.n - 2
    allowed = fit.sigma**2 * (freedom + student_t(freedom) ** 2)
    ends = 1e-4 / spawners.max(), 1e4 / spawners.min()
    for refined in (False, True):
        b = np.sort(np.append(np.geomspace(*ends, 2000), fit.b))
        log_a = log_productivities(fit.curve, b, spawners, rates)
        slack = allowed - fit.n * log_a.var(axis=1)
        inside = np.flatnonzero((slack >= 0) | (b == fit.b))
        if refined:
            break
        if inside[0] == 0 or inside[-1] == len(b) - 1:
            return Estimate.of(step, steps=[fit.fitting()], **details).with_caution(
                f"The broods do not determine the shape of the {NAMES[fit.curve]} curve, so its "
                "reference points have no confidence intervals."
            )
        ends = b[inside[0] - 1], b[inside[-1] + 1]
    half_width = np.sqrt(np.maximum(slack[inside], 0) / fit.n)
    edges = np.exp(log_a.mean(axis=1)[inside] + np.outer([-1, 1], half_width))
    values = point(edges, b[inside])
    profile = Step.procedure("The limits are those of the 95% profile likelihood interval.")
    limits = (float(values.min()), float(values.max()))
    return Estimate.of(step, steps=[fit.fitting(), profile], limits=limits, **details)
