"""The lines and curves of a smolt forecast: their hindcasts, and the screening of predictors."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from math import copysign

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.forecasts.hindcast import AGREED, Hindcast, hindcast
from reportkit.estimators.forecasts.history import History, Known
from reportkit.estimators.forecasts.run_regression import fit_line
from reportkit.estimators.forecasts.skill import score
from reportkit.estimators.forecasts.smolt_routes import holm, predicted
from reportkit.estimators.forecasts.spawner_recruit import (
    chosen_curve,
    fit_spawner_recruit,
    on_curve,
)
from reportkit.estimators.regression import Regression
from reportkit.subjects.forecasts.hindcasts import score_cells, working
from reportkit.subjects.forecasts.kinds.smolt_forecast import FITTED
from reportkit.subjects.forecasts.tables import Row, frame, rows_of, value_of

Curve = Callable[[float], Estimate]


def is_fitted(row: Row) -> bool:
    choice = row["choice"]
    if hasattr(choice, "route"):
        return choice.route in FITTED and not choice.productivity
    return bool(choice.jacks_at) and choice.slope is None


def curve_of(row: Row, broods: Sequence[Row] | None = None) -> Curve:
    """The row's line or curve, fitted to its own broods or to these."""
    choice = row["choice"]
    used = [each for each in (row["parts"] if broods is None else broods) if each["fitted"]]
    x, y = [each["x"] for each in used], [each["y"] for each in used]
    if not hasattr(choice, "route"):
        return partial(predicted, fit_line(x, y), most=1)
    if choice.productivity:
        return partial(chosen_curve, choice.curve, choice.productivity, choice.capacity)
    if choice.route == "regression":
        return partial(predicted, fit_line(x, y, choice.curved))
    return partial(on_curve, fit_spawner_recruit(choice.curve, x, y))


def with_range_caution(estimate: Estimate, row: Row) -> Estimate:
    if estimate.value is None or not is_fitted(row):
        return estimate
    seen, choice = [each["x"] for each in row["parts"] if each["fitted"]], row["choice"]
    if min(seen) <= (value_of(row["value"]) or 0) <= max(seen):
        return estimate
    if hasattr(choice, "route"):
        what = f"smolts for {row['site']} extrapolates beyond the range of {choice.predictor}"
    else:
        what = f"marine survival at {choice.jacks_at} extrapolates beyond the range of jack returns"
    return estimate.with_caution(f"The prediction of {what} in the broods fitted.")


def hindcast_fit(chapter: Chapter, row: Row) -> Hindcast:
    """Each brood predicted from those known by then. A brood stands in for the return year."""
    brood = chapter.season - chapter.settings.age
    x = {each["brood_year"]: each["x"] for each in row["parts"]} | {
        brood: value_of(row["value"]) or 0
    }
    y = {each["brood_year"]: each["y"] for each in row["parts"]}

    def refitted(known: Known) -> Estimate:
        earlier = [each for each in row["parts"] if each["brood_year"] in known.runs]
        return curve_of(row, earlier)(known.parents[known.year])

    lag = 1 if hasattr(row["choice"], "route") else chapter.settings.lag
    return hindcast(History.of(y, [0], None, {"x": x}), brood, lag, refitted)


def adopted_fits(chapter: Chapter, routes: pd.DataFrame, survivals: pd.DataFrame) -> pd.DataFrame:
    """A row for each fitted line or curve that the forecast uses, hindcast brood by brood."""
    named = [(f"Smolts, {row['site']}", row, row["smolts"]) for row in rows_of(routes)]
    named += [(f"Survival, {r['jacks_at']}", r, r["survival"]) for r in rows_of(survivals)]
    fits = {
        name: (row, estimate)
        for name, row, estimate in named
        if is_fitted(row) and not row["choice"].compare and estimate.value is not None
    }
    rows = [
        {"predicted": name, "forecast": estimate, "past": hindcast_fit(chapter, row)}
        for name, (row, estimate) in fits.items()
    ]
    return frame(rows, "predicted forecast past")


def fit_hindcasts(fits: pd.DataFrame) -> pd.DataFrame:
    """Each fit's prediction of each scored brood from earlier broods, beside the observed value."""
    rows = [
        {"predicted": name, "brood_year": brood, "working": working(past.forecasts[AGREED][brood])}
        | {"hindcast": past.forecasts[AGREED][brood], "observed": past.runs[brood]}
        for name, past in zip(fits["predicted"], fits["past"], strict=True)
        for brood in past.scored_years
    ]
    return frame(rows, "predicted brood_year working hindcast observed")


def fit_scores(fits: pd.DataFrame) -> list[Row]:
    rows = []
    for name, past in zip(fits["predicted"], fits["past"], strict=True):
        for method, forecasts in past.forecasts.items():
            # A fit is scored on its own intervals, which are the ones that the forecast uses.
            own = method == AGREED
            scores = score(forecasts, past.runs, past.scored_years) if own else past.scores(method)
            if scores:
                about = {"predicted": name, "method": "as fitted" if own else method}
                rows.append(about | {"mape": scores.mape, **score_cells(scores)})
    return rows


def screened(routes: pd.DataFrame) -> pd.DataFrame:
    """The correlation of smolts with each candidate predictor, with Holm-adjusted P-values."""
    rows = []
    for row in (each for each in rows_of(routes) if each["choice"].screen):
        broods = {each["brood_year"]: each for each in row["parts"] if each["fitted"]}
        own = {row["predictor"]: {brood: each["x"] for brood, each in broods.items()}}
        lines = []
        for name, values in (own | row["candidates"]).items():
            both = [brood for brood in broods if brood in values]
            fit = fit_line([values[b] for b in both], [broods[b]["y"] for b in both])
            lines.append({"site": row["site"], "predictor": name, "broods": len(both)})
            if isinstance(fit, Regression):
                lines[-1]["correlation"] = copysign(fit.multiple_r, fit.slopes["x"].value)
                lines[-1] |= {"r_squared": fit.r_squared, "p_value": fit.p_value or 0.0}
        tested = [line for line in lines if "p_value" in line]
        for line, adjusted in zip(tested, holm([t["p_value"] for t in tested]), strict=True):
            line["adjusted_p_value"] = adjusted
        rows += lines
    return frame(rows, "site predictor broods correlation r_squared p_value adjusted_p_value")
