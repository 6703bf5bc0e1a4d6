"""The smoothed model's results, its check of fit, and the designs planned from it."""

from typing import Any

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.sentences import Phrase, phrase
from reportkit.chapter.wording import capitalized, plural
from reportkit.estimators.trap.smoothed.check import FALSE_ALARM
from reportkit.estimators.trap.smoothed.planning import MARKS_A_TRIAL, SAMPLES_A_WEEK
from reportkit.subjects.trap.frames import Row, rows_of
from reportkit.subjects.trap.reading import TrapRecords
from reportkit.subjects.trap.record.smoothed import suspects
from reportkit.subjects.trap.smoothed.plan import marks_own_catch
from reportkit.subjects.trap.write.fit_figure import fit_figure
from reportkit.subjects.trap.write.phrases import at, known, paragraph, site_table

# Daily releases would fill pages.
_MOST_TRIALS, _WORST_TRIALS = 40, 10


def write_smoothed(
    chapter: Chapter, records: TrapRecords, fits: pd.DataFrame, smoothed: pd.DataFrame
) -> None:
    """The smoothed estimates beside the stratified ones, the fit, and its check."""
    fitted = [row for row in rows_of(fits) if known(row.abundance)]
    if not fitted:
        return
    by_site = {row.site: rows_of(smoothed, row.site) for row in fitted}
    figures = [chapter.ref("fig", f"smoothed{row.inputs.own.site.suffix}") for row in fitted]
    tabled = sum(map(len, by_site.values())) > 1
    compared = [
        phrase(
            "{r.difference} from the stratified estimate of "
            + ("{r.stratified}{at}" if tabled else "{r.stratified:full}"),
            r=own[-1],
            at=at(records, site),
        )
        for site, own in by_site.items()
        if known(own[-1].difference)
    ]
    chapter.say(
        paragraph(
            phrase("We adopted the estimate of the smoothed model ({figures}).", figures=figures),
            phrase(
                "It differed by {compared}" + (" (@tbl:smoothed)." if tabled else "."),
                compared=compared,
            )
            if compared
            else "Both models' estimates are in @tbl:smoothed.",
            *(_effects(records, row) for row in fitted),
            _check_of_fit(chapter, records, fitted),
        )
    )
    if tabled or not compared:
        _both_models(chapter, records, by_site)
    for row in fitted:
        fit_figure(chapter, records, row)


def _both_models(chapter: Chapter, records: TrapRecords, by_site: dict[str, list[Row]]) -> None:
    site_table(
        chapter,
        records,
        "smoothed",
        {
            site: [vars(r) | {"fish": capitalized(r.group)} for r in own]
            for site, own in by_site.items()
        },
        "Abundance of {fish} at {site} by the smoothed and stratified models.",
        [
            ("fish", "Migrants"),
            ("abundance", "Smoothed"),
            ("abundance", "95% CI (smoothed)", "ci"),
            ("stratified", "Stratified"),
            ("stratified", "95% CI (stratified)", "ci"),
            ("difference", "Difference"),
        ],
        total=True,
    )


def _effects(records: TrapRecords, row: Row) -> Phrase:
    effects = [
        phrase(
            "by {r} (95% CI {r:ci}) {when}",
            r=ratio,
            when="when flow doubled" if name == "doubled flow" else f"at {name}",
        )
        for name, ratio in row.effects.items()
    ]
    words = "The odds of capture{at} were multiplied {effects}."
    return phrase(words if effects else "", effects=effects, at=at(records, row.site))


def _check_of_fit(chapter: Chapter, records: TrapRecords, fits: list[Row]) -> Phrase | None:
    tables, odd, cut = {}, [], False
    for fit in (each for each in fits if each.checks):
        checks, doubted = dict(zip(fit.inputs.used, fit.checks, strict=True)), suspects(fit)
        lines: list[dict[str, Any]] = []
        for release in fit.inputs.releases:
            line = {"trial": capitalized(release.label), **vars(release.trial)}
            if release.set_aside:
                line["remark"] = f"Excluded: {release.set_aside}"
            else:
                line |= vars(checks[release]) | {"remark": "Outlier" if release in doubted else ""}
            lines.append(line)
        if len(lines) > _MOST_TRIALS:
            lines.sort(key=lambda line: (not line["remark"], -abs(line.get("score") or 0)))
            lines, cut = lines[: max(_WORST_TRIALS, sum(bool(x["remark"]) for x in lines))], True
        tables[fit.site] = lines
        odd += [
            phrase(
                "the trial of {label}{at} had {seen:,.0f} {recaptures} where {expected:,.0f} were "
                "expected",
                recaptures=plural(release.trial.recaptures, "recapture"),
                label=release.label,
                at=at(records, fit.site),
                seen=release.trial.recaptures,
                expected=checks[release].expected,
            )
            for release in doubted
        ]
    if not tables:
        return None
    table = site_table(
        chapter,
        records,
        "trial-checks",
        tables,
        "Recaptures in the trials for {fish} at {site}, and those predicted from all other data.",
        [
            ("trial", "Trial"),
            ("marks", "Marks", ",.0f"),
            ("recaptures", "Recaptures", ",.0f"),
            ("expected", "Expected", ",.1f"),
            ("score", "z", "+.1f"),
            ("remark", "Remark"),
        ],
        note="Outliers were identified at α = {alarm}, with a Bonferroni correction."
        + (f" Of more than {_MOST_TRIALS} trials, only the worst fitted are listed." * cut),
        appendix=True,
        alarm=FALSE_ALARM,
    )
    if odd:
        return phrase("In cross-validation, {odd} ({table}).", odd=odd, table=table)
    excluded = any(release.set_aside for fit in fits for release in fit.inputs.releases)
    which = "trial in the model" if excluded else "trial"
    return phrase("No {which} was an outlier ({table}).", which=which, table=table)


def write_plans(chapter: Chapter, records: TrapRecords, plans: pd.DataFrame) -> None:
    """The effort that would reach the target CV, with a table of the designs considered."""
    rows = rows_of(plans)
    if not rows:
        return
    stocks = rows[0].group != "total"
    name = "plan-samples" if stocks else "plan"
    designs = [
        phrase(
            "{design} would give {fish}{at} a CV of {r.cv}{short}",
            design=_design(row),
            fish=records.name_of(row.group) if stocks else "the total",
            at=at(records, row.site),
            r=row,
            short="" if row.reached else ", the nearest to the target",
        )
        for row in rows
    ]
    words = "For the stocks, {designs} ({table})."
    if not stocks:
        words = "Against a target CV of {target:.0%}, {designs} ({table})."
    chapter.say(words, target=chapter.cv_target, designs=designs, table=chapter.ref("tbl", name))
    tables: dict[str, list[dict[Any, Any]]] = {}
    for row in rows:
        tables.setdefault(row.site, []).extend(_stock_lines(row) if stocks else _total_lines(row))
    columns = [(n, f"{n:,} marks", ".1%") for n in MARKS_A_TRIAL]
    note = "Marks were limited to the catch since the previous trial."
    if stocks:
        columns = [(n, f"{n} samples", ".1%") for n in SAMPLES_A_WEEK]
        note = "Samples are fish assigned to a stock in a week, limited to that week's catch."
    site_table(
        chapter,
        records,
        name,
        tables,
        "Expected CV for {what} {fish} at {site} under other designs.",
        [("stock", "Stock"), ("trials", "Trials per week"), ("marks", "Marks per trial"), *columns],
        note=note if stocks or any(marks_own_catch(row.inputs) for row in rows) else "",
        appendix=True,
        what="each stock of" if stocks else "the abundance of",
    )


def _design(row: Row) -> Phrase:
    rate = row.trials.value
    trials = "a trial every second week" if rate < 1 else "{r.trials} {word} per week"
    samples = " with {r.samples} genetic samples per week" if known(row.samples) else ""
    return phrase(trials + " of up to {r.marks} marks" + samples, r=row, word=plural(rate, "trial"))


def _total_lines(row: Row) -> list[dict[Any, Any]]:
    lines: dict[float, dict[Any, Any]] = {}
    for design in row.designs:
        line = lines.setdefault(design.trials_a_week, {"trials": f"{design.trials_a_week:g}"})
        line[design.marks] = design.cv
    return list(lines.values())


def _stock_lines(row: Row) -> list[dict[Any, Any]]:
    line = {"stock": capitalized(row.group), "trials": row.trials, "marks": row.marks}
    return [line | dict(zip(SAMPLES_A_WEEK, row.cvs, strict=True))]
