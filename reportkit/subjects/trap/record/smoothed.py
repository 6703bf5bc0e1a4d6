"""Record the smoothed model's estimates as the chapter's own, with their cautions."""

from __future__ import annotations

from collections import Counter
from typing import Any

import numpy as np
import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.wording import join, plural
from reportkit.estimators.estimate import UNBOUNDED, Caution, Estimate
from reportkit.estimators.evidence import LARGE_SHARE, with_unobserved
from reportkit.estimators.formula import Formula, Step
from reportkit.estimators.petersen import FEW_RECAPTURES
from reportkit.estimators.trap.smoothed.carry import best_total
from reportkit.estimators.trap.smoothed.effects import doubled_flow, moved_trap
from reportkit.subjects.trap import cautions
from reportkit.subjects.trap.frames import Row, rows_of
from reportkit.subjects.trap.groups import shares_by_site
from reportkit.subjects.trap.migration import Migration
from reportkit.subjects.trap.reading import TrapRecords
from reportkit.subjects.trap.record.abundance import store, within_total
from reportkit.subjects.trap.record.naming import Recorder
from reportkit.subjects.trap.smoothed.draws import MODEL
from reportkit.subjects.trap.smoothed.inputs import Release

FAR_DAYS = 14
DIFFERENCE = Formula(
    "d = A/B - 1", d="their difference", A="the smoothed estimate", B="the stratified estimate"
)
_PLANNED = {
    "trials": ("trials a week", {"unit": "trials a week", "format": "g"}),
    "marks": ("marks a trial", {}),
    "samples": ("samples a week", {}),
    "cv": ("CV", {"unit": "proportion"}),
}


def suspects(fit: Row) -> list[Release]:
    pairs = zip(fit.inputs.used, fit.checks, strict=False)
    return [release for release, check in pairs if check.suspect]


def record_fits(chapter: Chapter, records: TrapRecords, fits: pd.DataFrame) -> None:
    """Record each site's smoothed total, and the effects of any covariates on efficiency."""
    rows = rows_of(fits)
    for row in rows:
        record, total, row.effects = Recorder(chapter, records, row.site), row.abundance, {}
        about: dict[str, Any] = {"rows": row.inputs.row_id}
        if total.value is None:
            chapter.warn(f"The smoothed model gives no total at {row.site}: {total.reason}.")
        else:
            total = total.replace(steps=(*_steps(row), *total.steps))
            total = with_unobserved(total, _unobserved(row))
            total = total.flagged(*_flags(row), *cautions.of_any_model(records, row.inputs.own))
            for group, ratio in _effects(row).items():
                label, ratios = (
                    f"odds ratio of capture, {group}",
                    {"unit": "ratio", "format": ".2f"},
                )
                row.effects[group] = record(
                    ratio, "capture_odds_ratio", label, group=group, **ratios, **about
                )
        row.abundance = record(total, "abundance", records.name, headline=True, **about)
    store(fits, rows, "abundance effects")


def record_smoothed(
    chapter: Chapter,
    migration: Migration,
    smoothed: pd.DataFrame,
    stratified: pd.DataFrame,
    shares: pd.DataFrame | None = None,
) -> None:
    """Record each smoothed group, and how far each estimate lies from the stratified one."""
    rows, by_site = rows_of(smoothed), shares_by_site(migration, shares)
    others = {(row.site, row.group): row.abundance for row in rows_of(stratified)}
    totals = {row.site: row.abundance for row in rows if row.group == "total"}
    for row in rows:
        record = Recorder(chapter, migration.records, row.site)
        fish, about = record.fish(row.group), {"group": row.group}
        if row.group != "total":
            site = by_site[row.site]
            estimate = within_total(row.abundance, totals[row.site], site, row.group)
            row_id = [site.own.row_id, site.row_id]
            row.abundance = record(estimate, "abundance", fish, headline=True, rows=row_id, **about)
        row.stratified = others[row.site, row.group]
        if totals[row.site].value is not None:
            step = DIFFERENCE(A=row.abundance, B=row.stratified)
            row.difference = record(
                Estimate.of(step, method=MODEL, bounds=UNBOUNDED),
                "difference_from_stratified",
                f"{fish}, smoothed over stratified, less 1",
                unit="proportion",
                format="+.1%",
                **about,
            )
    store(smoothed, rows, "abundance stratified difference")


def record_plans(chapter: Chapter, records: TrapRecords, plans: pd.DataFrame) -> None:
    """Record each planned design and its CV."""
    rows = rows_of(plans)
    for row in rows:
        record = Recorder(chapter, records, row.site)
        for name, (words, details) in _PLANNED.items():
            if pd.notna(value := getattr(row, name)):
                step = Step.procedure(
                    "The fitted model's CV was calculated for each design of evenly spaced trials. "
                    "This is of the least effort that reaches the target, or else of the nearest.",
                    value,
                    target_CV=chapter.cv_target,
                )
                estimate = Estimate(value, method="planning", steps=(step,))
                label = f"{record.fish(row.group)}: planned {words}"
                about = {"group": row.group, "rows": row.inputs.row_id, **details}
                setattr(row, name, record(estimate, f"planned_{name}", label, **about))
    store(plans, rows, " ".join(_PLANNED))


def _effects(row: Row) -> dict[str, Estimate]:
    data = row.inputs.data
    effects = {} if data.flow is None else {"doubled flow": doubled_flow(row.fit)}
    places = [name for name, _ in Counter(data.position or ()).most_common()]
    return effects | {f"position {p}": moved_trap(row.fit, p, places[0]) for p in places[1:]}


def _unobserved(row: Row) -> dict[str, float]:
    own, run = row.inputs.own, row.fit.expected_run
    trapped = (
        min(best_total(row.fit.totals) / best_total(row.draws.totals), 1) if own.outside else 1
    )
    stratified = cautions.unobserved_shares(own, own.parts)
    inside = 1 - stratified[cautions.OUTSIDE] or 1
    # The share of each day that no trap fished, less any in which fish are not thought to move.
    days = own.days.groupby("day" if own.site.from_records else "week")
    sums = days[["hours", "hours_out", "catch", "missed"]].sum()
    by_catch = sums["missed"] / (sums["catch"] + sums["missed"])
    lost = by_catch.fillna(sums["hours_out"] / sums["hours"])
    if own.site.from_records:
        lost = lost.where(sums["hours_out"] > 0, 0).reindex(row.inputs.intervals["first"])
    filled = np.where(row.inputs.data.fished > 0, lost.fillna(0), 1) @ run / run.sum()
    surrogate = min(stratified[cautions.SURROGATE] / inside, 1 - filled)
    return {
        cautions.FILLED: trapped * filled,
        cautions.SURROGATE: trapped * surrogate,
        cautions.OUTSIDE: 1 - trapped,
    }


def _steps(row: Row) -> list[Step]:
    data, variations = row.inputs.data, row.fit.variations
    typical = pd.DataFrame(variations).median()
    parts = {"during": row.fit.totals, **row.draws.outside}
    medians: dict[str, Any] = {f"median {when} trapping": np.median(d) for when, d in parts.items()}
    return [
        Step.procedure(
            f"The joint model of run and efficiency was fitted to the catch of each "
            f"{row.inputs.unit} and to the trials.",
            intervals=len(data.catch),
            intervals_without_a_catch=int((data.fished == 0).sum()),
            catch=data.catch.sum(),
            trials=len(data.trials),
            marks=sum(trial.marks for trial in data.trials),
            recaptures=sum(trial.recaptures for trial in data.trials),
            SD_of_log_run_about_its_curve=np.hypot(typical["run_sd"], typical["run_daily_sd"]),
            SD_of_drift_in_logit_efficiency=typical["drift_sd"],
            steps_in_efficiency=typical["efficiency_steps"],
        ),
        Step.procedure(
            "Seasons were drawn from the fit. Each one's total is the catch, plus the fish that "
            "passed uncaught, plus any before or after trapping.",
            **medians,
        ),
    ]


def _flags(row: Row) -> list[str]:
    data, fit = row.inputs.data, row.fit
    shares = fit.expected_run / fit.expected_run.sum()
    tried = [trial.interval for trial in data.trials]
    efficiency = np.median(fit.efficiency, axis=0)
    distance = np.abs(data.middle[:, None] - data.middle[tried]).min(axis=1)
    thin = {
        f"passed more than {FAR_DAYS} days from any efficiency trial": distance > FAR_DAYS,
        "was expanded by efficiencies under half the lowest of any trial": (
            efficiency < efficiency[tried].min() / 2
        ),
    }
    flags: list[str] = [
        Caution(f"Of the run, {shares[where].sum():.0%} {words}.")
        for words, where in thin.items()
        if shares[where].sum() > LARGE_SHARE
    ]
    if (seen := sum(trial.recaptures for trial in data.trials)) < FEW_RECAPTURES:
        flags.append(Caution(f"Efficiency rested on only {seen:.3g} {plural(seen, 'recapture')}."))
    if odd := suspects(row):
        trials = f"{plural(len(odd), 'trial')} of {join(release.label for release in odd)}"
        flags.append(Caution(f"The {trials} did not fit the model, but remained in the estimate."))
    if failed := [release.label for release in row.inputs.releases if release.failed]:
        flags.append(
            Caution(
                f"No fish was recaptured from the {plural(len(failed), 'trial')} of "
                f"{join(failed)}, which the model excluded. If efficiency did fall that far, the "
                "estimate is too low."
            )
        )
    if not fit.converged:
        flags.append(Caution("The model did not converge, so the estimate is unreliable."))
    if len(data.catch) < 3:
        flags.append("With so few strata, the interval cannot allow for changes in efficiency.")
    return flags
