"""The smoothed model's results as the report's sentences and tables."""

from __future__ import annotations

from collections import Counter
from typing import Any

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.sentences import Phrase, phrase
from reportkit.chapter.wording import capitalized, plural
from reportkit.estimators.estimate import UNBOUNDED, Estimate
from reportkit.estimators.formula import Formula
from reportkit.estimators.trap.smoothed.carry import METHOD
from reportkit.estimators.trap.smoothed.check import FALSE_ALARM
from reportkit.estimators.trap.smoothed.effects import doubled_flow, moved_trap
from reportkit.estimators.trap.smoothed.fit import DRAWS
from reportkit.subjects.trap.daily import PERCENTS
from reportkit.subjects.trap.present.summary import group_parts, summarize_groups, summarize_totals
from reportkit.subjects.trap.record import fish_name
from reportkit.subjects.trap.smoothed import keep
from reportkit.subjects.trap.smoothed.plot import fit_figure
from reportkit.subjects.trap.smoothed.site import Site

DIFFERENCE = Formula(
    "d = A/B - 1", d="their difference", A="the smoothed estimate", B="the stratified estimate"
)


def model(chapter: Chapter) -> None:
    """The model's equation, and what its symbols mean."""
    chapter.equation(
        "smoothed",
        tex=r"""\begin{aligned}
        u_t &\sim \operatorname{Poisson}(f_t \, e_t \, U_t) \\
        m_j &\sim \operatorname{Binomial}(M_j, f_j \, e_{t(j)}) \\
        \ln U_t &= s_t + a_t \\
        \operatorname{logit} e_t &= \mu + \beta x_t + b_t
        \end{aligned}""",
        alt="Catch is Poisson, with a mean of effort times efficiency times the run. Recaptures "
        "are binomial. Log run is a smooth curve plus noise. Logit efficiency is a mean, plus "
        "covariates, plus drift.",
    )
    chapter.say(
        r"""In @eq:smoothed, $U_t$ is the run on day $t$, $u_t$ the catch, $e_t$ the efficiency and
        $f$ the share of full effort fished. Trial $j$ has $M_j$ marks and $m_j$ recaptures. The
        curve $s_t$ is smooth, $a_t$ and $b_t$ are autocorrelated noise about it and about the mean
        $\mu$, and $x_t$ holds any covariates. Efficiency may also change in steps and, without
        flow as a covariate, outages may be for high water. The estimate has the least expected
        squared relative error over {draws} seasons drawn from the fit, and its interval holds their
        middle 95%. The draws allow for how little is known of the size of each kind of noise.""",
        draws=DRAWS,
    )


def inputs(chapter: Chapter, site: Site) -> None:
    """Say what the model was given at a site, and what was kept from it."""
    data, options = site.data, chapter.settings.smoothing
    aside = [
        phrase("the {what} of {label} ({why})", what=what, label=label, why=why.rstrip(". "))
        for what, label, why in [
            *(("trial", each.label, each.set_aside) for each in site.releases if each.set_aside),
            *(("catch", label, why) for label, why in site.catch_set_aside.items()),
        ]
    ]
    measured = "one day of each week" if options.one_day_trials else "its whole stratum"
    chapter.say(
        "At {site}, the model was given {count} {units} and {n} {trials}."
        + " Each stratum takes the place of a day, with its missed catch as entered, and a trial "
        "is taken to measure {measured}."
        * (not site.season.from_records)
        + " Efficiency may depend on {covariates}." * bool(options.covariates)
        + " The run may jump with the hatchery fish of {jumps}." * bool(data.jumps)
        + " Set aside from this model, but not from the stratified estimate, {were} {aside}."
        * bool(aside),
        site=site.season.site,
        measured=measured,
        count=len(data.catch),
        units=plural(len(data.catch), site.unit, "strata" if site.unit == "stratum" else ""),
        n=len(data.trials),
        trials=plural(len(data.trials), "trial"),
        covariates=[{"position": "the trap's position"}.get(c, c) for c in options.covariates],
        jumps=[site.intervals["label"][at] for at in data.jumps],
        were=plural(len(aside), "was", "were"),
        aside=aside,
    )


def abundance(chapter: Chapter, sites: list[Site]) -> None:
    """Each site's two estimates side by side, and the chapter's part of the summary."""
    for site in sites:
        _abundance(chapter, site)
    summarize_totals(chapter, {site.season: site.results["total"] for site in sites})
    summarize_groups(chapter, {site.season: _groups(site) for site in sites})
    stratified = [
        phrase("{n} for {site}" if each.suffix else "a total of {n}", n=each.total, site=each.site)
        for each in (site.season for site in sites)
        if each.total.value is not None
    ]
    words = "That is by the smoothed model; the stratified method gives {totals}."
    chapter.summarize(words * bool(stratified), totals=stratified)


def _groups(site: Site) -> dict[str, Estimate]:
    return {group: site.results[group] for group in site.season.split}


def _abundance(chapter: Chapter, site: Site) -> None:
    season, total = site.season, site.results["total"]
    words: dict[str, Any] = {"site": season.site, "fish": fish_name(season), "year": chapter.season}
    if total.value is None:
        headline = phrase(
            "The number of juvenile {fish} that passed the {site} trap is not estimable by the "
            "smoothed model, because {total.reason}.",
            total=total,
            **words,
        )
        chapter.say(headline)
        return
    stratified = {**season.groups, "total": season.total}
    rows: list[dict[str, Any]] = [
        {
            "fish": capitalized(fish_name(season, group)) if group != "total" else "All",
            "smoothed": site.results[group],
            "stratified": stratified[group],
            "difference": _difference(chapter, site, group, stratified[group]),
        }
        for group in [*season.split, "total"]
    ]
    headline = phrase(
        "By the smoothed model, {total:full} juvenile {fish} passed the {site} trap in {year}."
        + " Of these, {parts}." * bool(season.split),
        total=total,
        parts=group_parts(season, _groups(site)),
        **words,
    )
    comparison = _comparison(total, season.total, rows[-1]["difference"])
    name = f"smoothed{season.suffix}"
    chapter.say(
        "{headline} {comparison} {table} sets the two side by side, and {figure} shows the fit."
        "{effects}",
        headline=headline,
        comparison=comparison,
        table=chapter.ref("tbl", name),
        figure=chapter.ref("fig", name),
        effects=_effects(chapter, site),
    )
    chapter.table(
        name,
        rows,
        "Juvenile {fish} migrants at {site}, by the smoothed model and by strata.",
        [
            ("fish", "Migrants"),
            *(
                column
                for key in ("smoothed", "stratified")
                for column in ((key, capitalized(key)), (key, "95% CI", "ci"), (key, "CV", "cv"))
            ),
            ("difference", "Difference"),
        ],
        total=bool(season.split),
        **words,
    )
    fit_figure(chapter, site, name)


def _difference(chapter: Chapter, site: Site, group: str, stratified: Estimate) -> Estimate:
    step = DIFFERENCE(A=site.results[group], B=stratified)
    label = f"{fish_name(site.season, group)} migrants, smoothed over stratified, less 1"
    estimate = Estimate.of(step, method=METHOD, bounds=UNBOUNDED)
    details = {"group": group, "unit": "proportion", "format": "+.1%", "rows": None}
    return keep.other(chapter, site, estimate, "difference_from_stratified", label, **details)


def _comparison(total: Estimate, stratified: Estimate, difference: Estimate) -> Phrase:
    if difference.value is None:
        return phrase("The stratified estimate is {other}.", other=stratified)
    return phrase(
        "The smoothed total differs by {difference} from the stratified estimate of {other}, "
        "which lies {where} its interval.",
        difference=difference,
        other=stratified,
        where="within"
        if (total.low or 0) <= (stratified.value or 0) <= (total.high or 0)
        else "outside",
    )


def _effects(chapter: Chapter, site: Site) -> Phrase:
    effects = []

    def add(words: str, estimate: Estimate, group: str, **values: Any) -> None:
        details = {"group": group, "unit": "ratio", "format": ".2f"}
        label = f"odds ratio of capture, {group}"
        ratio = keep.other(chapter, site, estimate, "capture_odds_ratio", label, **details)
        effects.append(phrase("by {r} (95% CI {r:ci}) " + words, r=ratio, **values))

    if site.data.flow is not None:
        add("when flow doubled", doubled_flow(site.fit), "doubled flow")
    places = [name for name, _ in Counter(site.data.position or ()).most_common()]
    for place in places[1:]:
        words = "at position {place} against {usual}"
        ratio = moved_trap(site.fit, place, places[0])
        add(words, ratio, f"position {place}", place=place, usual=places[0])
    return phrase(" The odds of capture were multiplied {e}." * bool(effects), e=effects)


def check_of_fit(chapter: Chapter, site: Site) -> None:
    name, suspects = f"trial-checks{site.season.suffix}", site.suspects
    if len(site.used) < 2:
        chapter.say("At {site}, one trial has no other to be set against.", site=site.season.site)
        return
    chapter.say(
        "At {site}, "
        + (
            "the check points at {suspects} ({table}). A suspect trial is still used, unless the "
            "field notes give a reason to set it aside."
            if suspects
            else "no trial is suspect ({table})."
        ),
        site=site.season.site,
        suspects=[
            phrase(
                "the trial of {label}, with {seen:,.0f} recaptured where {expected:,.0f} were "
                "expected",
                label=each.label,
                seen=each.trial.recaptures,
                expected=each.check.expected,
            )
            for each in suspects
            if each.check
        ],
        table=chapter.ref("tbl", name),
    )
    chapter.table(
        name,
        [
            {
                "trial": capitalized(each.label),
                "marks": each.trial.marks,
                "recaptures": each.trial.recaptures,
                "expected": each.check and each.check.expected,
                "score": each.check and each.check.score,
                "remark": f"Set aside: {each.set_aside}"
                if each.set_aside
                else "Suspect" * (each in suspects),
            }
            for each in site.releases
        ],
        "Each efficiency trial for {fish} at {site}, against what the other data predict.",
        [
            ("trial", "Trial"),
            ("marks", "Marks", ",.0f"),
            ("recaptures", "Recaptures", ",.0f"),
            ("expected", "Expected", ",.1f"),
            ("score", "Score", "+.1f"),
            *([("remark", "Remark")] if suspects or len(site.used) < len(site.releases) else []),
        ],
        note="The score is in standard deviations. A trial is suspect if the chance of a score "
        "as far from zero is below {alarm} divided by the number of trials.",
        appendix=True,
        alarm=FALSE_ALARM,
        fish=fish_name(site.season),
        site=site.season.site,
    )


def timing(chapter: Chapter, site: Site, dates: dict[str, dict[int, Estimate]]) -> None:
    name, season = f"smoothed-timing{site.season.suffix}", site.season
    dates = {
        group: {
            percent: keep.date(chapter, site, group, percent, day) for percent, day in days.items()
        }
        for group, days in dates.items()
    }
    median = dates["total"][50]
    chapter.say(
        "By the smoothed model, half of the run had passed {site} by {median} (95% CI "
        "{median:ci}; {table})."
        if median.value is not None
        else "The smoothed dates at {site} are in {table}.",
        site=season.site,
        median=median,
        table=chapter.ref("tbl", name),
    )
    chapter.table(
        name,
        [
            {"fish": capitalized(fish_name(season, group)) * (percent == PERCENTS[0])}
            | {"passed": f"{percent}%", "date": day}
            for group, days in dates.items()
            for percent, day in days.items()
        ],
        "Dates by which each share of the {fish} migration had passed {site}, by the smoothed "
        "model.",
        [("fish", "Migrants"), ("passed", "Passed"), ("date", "Date"), ("date", "95% CI", "ci")],
        fish=fish_name(season),
        site=season.site,
    )


def parr_share(chapter: Chapter, site: Site, share: Estimate) -> None:
    label = f"parr share of {fish_name(site.season)} migrants"
    share = keep.other(chapter, site, share, "share", label, group="parr", unit="proportion")
    chapter.say(
        "By the smoothed model, parr made up {share:full} of the migrants at {site}.",
        share=share,
        site=site.season.site,
    )


def view_inputs(sites: list[Site]) -> pd.DataFrame | None:
    """For the notebook: what the model is given."""
    frames = {}
    for site in sites:
        trials = pd.DataFrame(site.data.trials, columns=["interval", "marks", "recaptures"])
        frame = site.intervals[["name", "days", "fished", "catch"]]
        frames[site.season.site] = frame.join(trials.groupby("interval").sum()).fillna(0)
    return pd.concat(frames, names=["site", ""]) if frames else None


def view_variation(sites: list[Site]) -> pd.DataFrame | None:
    """For the notebook: the spread of the variance parameters that the draws average over."""
    frames = {
        site.season.site: pd.DataFrame(site.fit.variations).agg(["min", "median", "max"]).round(2)
        for site in sites
    }
    return pd.concat(frames, names=["site", ""]) if frames else None
