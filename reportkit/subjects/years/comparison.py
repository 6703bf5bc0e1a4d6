"""This season's principal results against last year, the mean, the other years and the goal."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.results import EarlierEstimate, Result
from reportkit.chapter.wording import slug
from reportkit.estimators.estimate import Estimate, Minimum
from reportkit.estimators.formula import Step
from reportkit.estimators.years import comparison as years
from reportkit.problems import nearest
from reportkit.subjects.years.history import KEY, entered_mean


@dataclass
class Comparison:
    """`found` has what was recorded, by the ending of its id; `span` is the years of the mean."""

    result: Result
    total_as: str = "total"
    found: dict[str, Result] = field(default_factory=dict)
    span: tuple[int, int] = (0, 0)
    compared: list[Estimate] = field(default_factory=list)


def record_comparisons(chapter: Chapter, series: pd.DataFrame) -> None:
    """Record each earlier year, and this one against last year, the mean and the goal.

    The id of each is this year's with an ending: `_2018`, `_last_year`, `_change`, `_mean`,
    `_ratio_to_mean`, `_rank`, `_years`, `_goal` or `_ratio_to_goal`. A year that could not be
    estimated, or is only a minimum, counts in no comparison.
    """
    groups = [rows for _, rows in series.groupby(KEY, sort=False)]
    goals = _goals(chapter, [rows["result"].iloc[0] for rows in groups])
    estimates, comparisons = series["estimate"].copy(), pd.Series(None, series.index, dtype=object)
    for rows in groups:
        comparison, past = Comparison(rows["result"].iloc[0], rows["total_as"].iloc[0]), {}
        for at, row in rows.iterrows():
            if row["year"] != chapter.year:
                recorded = _record(
                    chapter, comparison, _as_notes(row["estimate"]), row["year"], rows=row["row_id"]
                )
                if recorded.value is not None and not is_minimum(row["estimate"]):
                    past[row["year"]] = recorded
                estimates[at] = recorded
            comparisons[at] = comparison
        if comparison.result.value is not None and not is_minimum(comparison.result):
            _compare(chapter, comparison, past, goals.get(comparison.result.id))
    chapter.add_to_series(list(_series_rows(series)))
    series["minimum"] = series["estimate"].map(is_minimum).astype(bool)
    series["cautions"] = series["estimate"].map(lambda each: each.cautions)
    series["estimate"], series["comparison"] = estimates, comparisons


def is_minimum(estimate: Estimate) -> bool:
    return any(isinstance(flag, Minimum) for flag in estimate.flags)


def differs(row: Any) -> bool:
    """Whether the published figure is not the recalculated one, rounding apart."""
    if not isinstance(row["published"], Estimate):
        return False
    ours, theirs = row["estimate"].value, row["published"].value or 0
    return ours is None or abs(ours - theirs) > (0.5 if abs(theirs) >= 10 else 0.005 * abs(theirs))


def _as_notes(estimate: Estimate) -> Estimate:
    """The table of years gives an earlier year's cautions, so they need not follow its mean."""
    if not isinstance(estimate, EarlierEstimate):
        return estimate
    return EarlierEstimate(**{**vars(estimate), "flags": tuple(map(str, estimate.flags))})


def _record(
    chapter: Chapter, comparison: Comparison, estimate: Estimate, ending: object, **details: Any
) -> Result:
    result = comparison.result
    about = {name: getattr(result, name) for name in ("site", "species", "group", "unit", "format")}
    about |= {"label": f"{result.label}, {str(ending).replace('_', ' ')}", **details}
    comparison.found[str(ending)] = chapter.record(estimate, f"{result.quantity}_{ending}", **about)
    return comparison.found[str(ending)]


def _compare(
    chapter: Chapter, comparison: Comparison, past: dict[int, Result], goal: float | None
) -> None:
    def record(estimate: Estimate, ending: str, **details: Any) -> Result:
        return _record(chapter, comparison, estimate, ending, **details)

    now, ratio, mean = comparison.result, {"unit": "ratio", "format": ",.0%"}, None
    if last := past.get(chapter.year - 1):
        record(years.change_from(now, record(last, "last_year")), "change", **ratio)
    given = entered_mean(chapter, now, comparison.total_as)
    if given and given["last_year"] - given["year"] >= len(past):
        comparison.span = int(given["year"]), int(given["last_year"])
        mean = record(given["estimate"], "mean", rows=given)
    elif len(past) > 1:
        comparison.span = min(past), max(past)
        mean = record(years.mean_of_years(list(past.values())), "mean")
    if mean:
        record(years.relative_to(now, mean), "ratio_to_mean", **ratio)
    if past:
        comparison.compared = list(past.values())
        record(years.rank_among(now, comparison.compared), "rank", unit="rank", format="d")
        step = Step.procedure("The years with a full estimate, this one included.", len(past) + 1)
        record(
            Estimate(step.value, method="count", steps=(step,)),
            "years",
            unit="years",
            format="d",
            rows=[],
        )
    if goal:
        step = Step.procedure("The goal that the report's settings give.", goal)
        stated = record(Estimate(goal, method="goal", steps=(step,)), "goal", rows=[])
        record(years.relative_to(now, stated), "ratio_to_goal", **ratio)


def _goals(chapter: Chapter, results: list[Result]) -> dict[str, float]:
    """By result id. A goal is for a site's total, a group, or "site group"."""
    goal, totals = chapter.settings.goal, [r for r in results if r.group == "total"] or results
    if not (goal and results):
        return {}
    if not isinstance(goal, dict):
        if len({r.site for r in totals}) > 1 or len({r.group for r in totals}) > 1:
            message = "There are several estimates. Give each its goal, as in goal: {Mill: 800}."
            chapter.refuse_setting("goal", message)
        return {totals[0].id: goal}
    names: dict[str, list[Result]] = {}
    for result in results:
        site = [result.site] if result.group == "total" else []
        for name in (*site, result.group, f"{result.site} {result.group}"):
            names.setdefault(slug(name), []).append(result)
    goals = {}
    for name, value in goal.items():
        found = names.get(slug(name), [])
        if not found:
            advice = nearest(name, {*(r.site for r in totals), *(r.group for r in results)})
            chapter.warn(f"The goal for '{name}' is not used: nothing has that name.{advice}")
        elif len({r.site for r in found}) > 1:
            chapter.refuse_setting("goal", f"Several sites have '{name}'. Put the site before it.")
        else:
            goals[found[0].id] = value
    return goals


def _series_rows(series: pd.DataFrame) -> Iterator[dict[str, Any]]:
    for row in series.to_dict("records"):
        estimate = row["estimate"]
        numbers = {n: getattr(estimate, n) for n in ("value", "se", "low", "high", "reason")}
        flags = [str(flag).removeprefix(f"{row['year']}: ") for flag in estimate.flags]
        flags += [f"Published as {row['published'].value:,.10g}."] if differs(row) else []
        yield {name: row[name] for name in (*KEY, "year", "source")} | numbers | {"flags": flags}
