"""Hindcasts of the lines and curves that a smolt forecast fits."""

from __future__ import annotations

from collections.abc import Mapping

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.wording import capitalized
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.forecasts.hindcast import AGREED, Hindcast, hindcast
from reportkit.estimators.forecasts.history import History, Known
from reportkit.estimators.forecasts.skill import score
from reportkit.estimators.regression import CannotFitError
from reportkit.subjects.forecasts.routes import Worked
from reportkit.subjects.forecasts.skill_exhibits import SCORE_COLUMNS, SCORES, score_cells


def hindcast_fit(worked: Worked, brood: int) -> Hindcast:
    """Each brood predicted from those known by then. A brood stands in for the return year."""
    predictor = {b: x for b, (x, _) in worked.points.items()} | {brood: worked.at}
    response = {b: y for b, (_, y) in worked.points.items()}

    def refitted(known: Known) -> Estimate:
        assert worked.fitter is not None
        try:
            curve = worked.fitter({b: (known.parents[b], y) for b, y in known.runs.items()})
        except CannotFitError as reason:
            return Estimate.not_estimable(str(reason))
        return curve(known.parents[known.year])

    return hindcast(History.of(response, [0], None, {"x": predictor}), brood, worked.lag, refitted)


def fit_skill_table(chapter: Chapter, hindcasts: Mapping[str, Hindcast]) -> None:
    rows = []
    for name, past in hindcasts.items():
        for method, forecasts in past.forecasts.items():
            # A fit is scored on its own intervals, which are the ones that the forecast uses.
            own = method == AGREED
            scores = score(forecasts, past.runs, past.scored_years) if own else past.scores(method)
            if scores:
                label = (
                    {"fit": name, "method": "As fitted"} if own else {"method": capitalized(method)}
                )
                rows.append(label | score_cells(scores))
    if not any(past.scored_years for past in hindcasts.values()):
        chapter.say("The records are too short to hindcast.")
        return
    chapter.say(
        "Each fit was made again for every past brood, from the broods known at the time, and set "
        "against simple rivals and their ensemble (@tbl:skill, @fig:hindcast)."
    )
    columns = [("fit", "Predicted"), ("method", "Method"), *SCORE_COLUMNS]
    chapter.table("skill", rows, "Hindcasts of the fitted lines and curves.", columns, note=SCORES)
