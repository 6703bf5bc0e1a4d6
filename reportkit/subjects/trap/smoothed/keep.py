"""Record the smoothed model's estimates as the chapter's own, with their flags."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.printing import DAY_OF_YEAR
from reportkit.chapter.wording import join, plural
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.formula import Step
from reportkit.estimators.trap.smoothed.carry import METHOD, best_total
from reportkit.estimators.trap.stratum import recapture_flag
from reportkit.subjects.trap.broods import Brood
from reportkit.subjects.trap.daily import LONGEST_DATED_STRATUM
from reportkit.subjects.trap.record import fact, fish_name, outside_flags
from reportkit.subjects.trap.season import DAY
from reportkit.subjects.trap.smoothed.site import Site

MUCH = 0.25  # of the run: so much from days of which the data say little earns a flag
FAR_DAYS = 14


def abundance(chapter: Chapter, site: Site, group: str, estimate: Estimate) -> None:
    rows = site.rows
    if group != "total":
        rows = [*rows, *(sample.rows for sample in site.season.own_samples)]
    elif estimate.value is not None:
        untrapped = estimate.value - best_total(site.fit.totals)
        flags = [*_flags(site), *outside_flags(site.season, estimate, untrapped)]
        estimate = estimate.replace(steps=(*_steps(site), *estimate.steps)).flagged(*flags)
        for period, outside in site.season.outside.items():
            if outside.value is None:
                reason = f"migration {period} trapping is not estimable: {outside.reason}"
                estimate = Estimate.not_estimable(reason, method=METHOD)
    label = f"{fish_name(site.season, group)} migrants"
    site.results[group] = fact(
        chapter, site.season, estimate, "abundance", label, group=group, headline=True, rows=rows
    )


def not_estimable(chapter: Chapter, site: Site) -> None:
    chapter.warn(
        f"The smoothed model cannot be fitted at {site.season.site}: {site.data.obstacle}."
    )
    for group in ["total", *site.season.split]:
        abundance(chapter, site, group, Estimate.not_estimable(site.data.obstacle, method=METHOD))


def date(chapter: Chapter, site: Site, group: str, percent: int, day: Estimate) -> Estimate:
    if day.value is not None and not site.season.from_records:
        when = pd.Timestamp(chapter.season, 1, 1) + (day.value - 1) * DAY
        stratum = site.intervals[site.intervals["last"] >= when].iloc[0]
        if stratum["days"] > LONGEST_DATED_STRATUM:
            reason = f"it falls in {stratum['label']}, which is too long to date it within"
            day = Estimate.not_estimable(reason, method=METHOD)
    label = f"{fish_name(site.season, group)}: date by which {percent}% had passed"
    quantity = f"date_{percent}_percent"
    return other(chapter, site, day, quantity, label, group=group, unit=DAY_OF_YEAR)


def survival(chapter: Chapter, site: Site, brood: Brood, estimate: Estimate) -> Estimate:
    stocks = set(site.season.groups) - {"fry", "parr"}
    return other(
        chapter,
        site,
        estimate.flagged(*brood.notes),
        "egg_to_migrant_survival",
        f"{fish_name(site.season, brood.stock)} egg-to-migrant survival",
        group=brood.stock,
        unit="proportion",
        headline=brood.stock != "total" or not stocks,
        rows=brood.rows,
    )


def other(
    chapter: Chapter, site: Site, estimate: Any, quantity: str, label: str, **details: Any
) -> Estimate:
    return fact(chapter, site.season, estimate, quantity, label, **{"rows": site.rows, **details})


def _steps(site: Site) -> list[Step]:
    data, variations = site.data, site.fit.variations
    typical = pd.DataFrame(variations).median()
    parts = {"during": site.fit.totals, **site.migrants.outside}
    medians: dict[str, Any] = {f"median {when} trapping": np.median(d) for when, d in parts.items()}
    return [
        Step.procedure(
            f"The joint model of run and efficiency was fitted to the catch of each {site.unit} "
            "and to the trials.",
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


def _flags(site: Site) -> list[str]:
    data, fit = site.data, site.fit
    shares = fit.expected_run / fit.expected_run.sum()
    tried = [trial.interval for trial in data.trials]
    efficiency = np.median(fit.efficiency, axis=0)
    distance = np.abs(data.middle[:, None] - data.middle[tried]).min(axis=1)
    thin = {
        f"passed more than {FAR_DAYS} days from any trial": distance > FAR_DAYS,
        "rests on efficiencies under half the lowest at any trial": (
            efficiency < efficiency[tried].min() / 2
        ),
        "is filled in where there is no catch": data.fished == 0,
    }
    flags = [
        f"{shares[where].sum():.0%} of the run {words}."
        for words, where in thin.items()
        if shares[where].sum() > MUCH
    ]
    flags.append(recapture_flag(sum(trial.recaptures for trial in data.trials)))
    if suspects := site.suspects:
        flags.append(
            f"The check of fit points at the {plural(len(suspects), 'trial')} of "
            f"{join(release.label for release in suspects)}."
        )
    if not fit.converged:
        flags.append(
            "The fit did not settle, so neither the estimate nor its interval is reliable."
        )
    if len(data.catch) < 3:
        flags.append("With so few strata, the interval cannot allow for changes in efficiency.")
    if any(release.borrowed for release in site.used):
        flags.append("Borrowed trials are taken as measuring these fish on these days.")
    return flags
