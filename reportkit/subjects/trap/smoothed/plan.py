"""The trials, marks and genetic samples with which a run like this would reach the target CV."""

from __future__ import annotations

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.estimators.trap.smoothed import planning
from reportkit.estimators.trap.smoothed.fit import Fit
from reportkit.estimators.trap.smoothed.planning import SAMPLES_A_WEEK, Design, SampledWeek
from reportkit.estimators.trap.smoothed.season import Floats
from reportkit.subjects.trap.frames import Row, rows_of, table
from reportkit.subjects.trap.groups import SiteShares, shares_by_site
from reportkit.subjects.trap.migration import Migration
from reportkit.subjects.trap.smoothed.draws import is_detailed
from reportkit.subjects.trap.smoothed.inputs import Inputs

PLANS = "site group trials marks samples cv reached designs cvs inputs"


def marks_own_catch(inputs: Inputs) -> bool:
    """Whether this season's marked fish could all have come from the chapter's own catch."""
    marks = float(sum(release.trial.marks for release in inputs.used))
    return marks <= inputs.data.catch.sum() and not any(each.surrogate for each in inputs.used)


def plan_trials(chapter: Chapter, fits: pd.DataFrame) -> pd.DataFrame:
    """The fewest trials a week, and marks a trial, that would give the total its target CV."""
    rows = []
    for fit in rows_of(fits):
        if is_detailed(fit.fit) and not chapter.is_earlier_season:
            designs = planning.Planner(fit.fit, marks_own_catch(fit.inputs)).designs()
            rows += trial_plan(
                fit.inputs, designs, planning.least_effort(designs, chapter.cv_target)
            )
    return table(rows, PLANS)


def trial_plan(inputs: Inputs, designs: list[Design], enough: Design | None) -> list[Row]:
    if not designs:
        return []
    design = enough or min(designs, key=lambda each: each.cv)
    return [_row(inputs, "total", design, cv=design.cv, reached=bool(enough), designs=designs)]


def plan_samples(
    chapter: Chapter, migration: Migration, fits: pd.DataFrame, shares: pd.DataFrame
) -> pd.DataFrame:
    """The trials and weekly genetic samples that would give each stock the target CV."""
    rows, by_site = [], shares_by_site(migration, shares)
    for fit in rows_of(fits):
        if chapter.is_earlier_season or not (is_detailed(fit.fit) and fit.site in by_site):
            continue
        site, inputs = by_site[fit.site], fit.inputs
        for stock in site.groups:
            share = share_by_interval(inputs, site, stock)
            if designs := planning.Planner(fit.fit, marks_own_catch(inputs), share).designs():
                accuracy = getattr(site.cells[site.sampled[0], stock], "accuracy", 1.0)
                weeks = sampled_weeks(inputs, fit.fit, share)
                design = planning.stock_design(designs, weeks, accuracy, chapter.cv_target)
                rows.append(sample_plan(inputs, stock, *design, chapter.cv_target))
    return table(rows, PLANS)


def share_by_interval(inputs: Inputs, shares: SiteShares, stock: str) -> Floats:
    return shares.values(stock)[inputs.intervals["week"].to_numpy()]


def sampled_weeks(inputs: Inputs, fit: Fit, share: Floats) -> list[SampledWeek]:
    frame = inputs.intervals.assign(run=fit.expected_run, share=share)
    weekly = frame.groupby("week").agg({"run": "sum", "catch": "sum", "share": "first"})
    return [SampledWeek(*week) for week in weekly.to_numpy()]


def sample_plan(inputs: Inputs, stock: str, design: Design, cvs: list[float], target: float) -> Row:
    at = next((at for at, cv in enumerate(cvs) if cv <= target), -1)
    found = {"samples": SAMPLES_A_WEEK[at], "cv": cvs[at], "reached": at >= 0, "cvs": cvs}
    return _row(inputs, stock, design, **found)


def _row(inputs: Inputs, group: str, design: Design, **found: object) -> Row:
    effort = {"trials": design.trials_a_week, "marks": design.marks}
    return Row(site=inputs.own.site.name, group=group, inputs=inputs, **effort, **found)
