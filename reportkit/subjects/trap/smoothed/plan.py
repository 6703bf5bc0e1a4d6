"""The planning answer: trials, marks and genetic samples that would reach the target CV."""

from __future__ import annotations

from typing import Any

import numpy as np

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.sentences import Phrase, phrase
from reportkit.chapter.wording import capitalized, plural
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.formula import Step
from reportkit.estimators.trap.smoothed.planning import (
    MARKS_A_TRIAL,
    SAMPLES_A_WEEK,
    Design,
    SampledWeek,
)
from reportkit.estimators.trap.smoothed.season import Floats
from reportkit.subjects.trap.record import fish_name
from reportkit.subjects.trap.smoothed import keep
from reportkit.subjects.trap.smoothed.site import Site


def marks_own_catch(site: Site) -> bool:
    """Whether this season's marked fish could all have come from the chapter's own catch."""
    marks = float(sum(release.trial.marks for release in site.used))
    return marks <= float(site.data.catch.sum()) and not any(each.borrowed for each in site.used)


def shares(site: Site, stock: str) -> Floats:
    samples = site.season.samples
    return np.array([samples[week].shares[stock].value for week in site.intervals["week"]])


def weeks(site: Site, stock: str) -> list[SampledWeek]:
    frame = site.intervals.assign(run=site.fit.expected_run, share=shares(site, stock))
    weekly = frame.groupby("week").agg({"run": "sum", "catch": "sum", "share": "first"})
    return [SampledWeek(*week) for week in weekly.to_numpy()]


def trials(chapter: Chapter, site: Site, designs: list[Design], enough: Design | None) -> None:
    if not designs:
        chapter.say("At {site}, too few fish were caught to mark.", site=site.season.site)
        return
    name, chosen = f"plan{site.season.suffix}", enough or min(designs, key=lambda each: each.cv)
    chapter.say(
        (
            "At {site}, the target CV of {target:.1%} for the total would be reached with {design}"
            if enough
            else "At {site}, no design reaches the target CV of {target:.1%} for the total. The "
            "nearest is {design}"
        )
        + ", for a CV of {cv} ({table}). This season had {count} {trials}, of "
        "{marks:,.0f} marks on average.",
        site=site.season.site,
        target=chapter.cv_target,
        design=_design(chapter, site, "total", chosen),
        cv=_planned(chapter, site, "total", chosen.cv, "cv", "CV", "proportion"),
        table=chapter.ref("tbl", name),
        count=len(site.used),
        trials=plural(len(site.used), "trial"),
        marks=np.mean([release.trial.marks for release in site.used]),
    )
    rows: dict[float, dict[Any, Any]] = {}
    for design in designs:
        row = rows.setdefault(design.trials_a_week, dict.fromkeys(MARKS_A_TRIAL))
        row |= {"trials": f"{design.trials_a_week:g}", design.marks: design.cv}
    chapter.table(
        name,
        rows.values(),
        "The CV to expect for a run of {fish} like this one at {site}, by trials a week and marks "
        "a trial.",
        [("trials", "Trials a week"), *((n, f"{n:,} marks", ".1%") for n in MARKS_A_TRIAL)],
        note="No trial marks more fish than were caught since the one before."
        * marks_own_catch(site),
        fish=fish_name(site.season),
        site=site.season.site,
    )


def samples(chapter: Chapter, site: Site, stocks: dict[str, tuple[Design, list[float]]]) -> None:
    """`stocks` gives each one's design of trials, and its CV for each number of samples."""
    if not stocks:
        return
    name, sentences, rows = f"plan-samples{site.season.suffix}", [], []
    for stock, (design, cvs) in stocks.items():
        reached = [at for at, cv in enumerate(cvs) if cv <= chapter.cv_target]
        at = reached[0] if reached else -1
        sentences.append(
            phrase(
                "{fish} would "
                + ("reach it with" if reached else "miss it even with")
                + " {samples} genetic samples a week and {design} (CV {cv})",
                fish=fish_name(site.season, stock),
                samples=_planned(
                    chapter, site, stock, SAMPLES_A_WEEK[at], "samples", "samples a week", "fish"
                ),
                design=_design(chapter, site, stock, design),
                cv=_planned(chapter, site, stock, cvs[at], "cv", "CV", "proportion"),
            )
        )
        rows.append(
            {"stock": capitalized(stock), "trials": f"{design.trials_a_week:g}"}
            | {"marks": design.marks}
            | {str(n): cv for n, cv in zip(SAMPLES_A_WEEK, cvs, strict=True)}
        )
    chapter.say(
        "With the same target for each stock, {sentences} ({table}).",
        sentences=sentences,
        table=chapter.ref("tbl", name),
    )
    chapter.table(
        name,
        rows,
        "The CV to expect for each stock of {fish} at {site}, by genetic samples a week.",
        [
            ("stock", "Stock"),
            ("trials", "Trials a week"),
            ("marks", "Marks a trial"),
            *((str(n), f"{n} samples", ".1%") for n in SAMPLES_A_WEEK),
        ],
        note="Samples are fish assigned to a stock, and no week has more than it caught.",
        fish=fish_name(site.season),
        site=site.season.site,
    )


def _design(chapter: Chapter, site: Site, group: str, design: Design) -> Phrase:
    rate = design.trials_a_week
    words = {0.5: "a trial every second week", 1: "{trials} trial a week"}
    return phrase(
        words.get(rate, "{trials} trials a week") + " of up to {marks} marked fish",
        trials=_planned(chapter, site, group, rate, "trials", "trials a week", "trials a week"),
        marks=_planned(chapter, site, group, design.marks, "marks", "marks a trial", "fish"),
    )


def _planned(
    chapter: Chapter, site: Site, group: str, value: float, quantity: str, words: str, unit: str
) -> Estimate:
    step = Step.procedure(
        "The fitted model's CV was worked out again for each design of evenly spaced trials. This "
        "belongs to the least effort that reaches the target or, if none does, to the nearest.",
        value,
        target_CV=chapter.cv_target,
    )
    label = f"{fish_name(site.season, group)}: planned {words}"
    estimate = Estimate(value, method="planning", steps=(step,))
    details = {"group": group, "unit": unit, "format": "g" if quantity == "trials" else None}
    return keep.other(chapter, site, estimate, f"planned_{quantity}", label, **details)
