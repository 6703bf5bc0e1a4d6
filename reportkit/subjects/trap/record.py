"""Record a season's estimates as results, with their flags and the rows that they came from."""

import math
from collections.abc import Sequence
from typing import Any

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.results import Result
from reportkit.chapter.wording import capitalized, join, plural, species_name
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.trap.strata_covariance import with_covariance
from reportkit.estimators.trap.stratum import dominance_flags, weak_strata_flags
from reportkit.subjects.trap.broods import Brood
from reportkit.subjects.trap.samples import sample_name
from reportkit.subjects.trap.season import Season, Stratum
from reportkit.subjects.trap.shared_errors import covariance_of

# Covariance that widens an interval by this much is flagged on the estimate itself.
_NOTABLE_RISE = 0.1
# Trials that met an outage are flagged on the total once they hold this share of the marks.
_NOTABLE_MARKS = 0.1
_NOTABLE_UNTRAPPED = 0.25
# With fewer, one female missed by the surveys changes survival by about a tenth or more.
_FEW_FEMALES = 10


def is_main(chapter: Chapter) -> bool:
    """Whether the stratified estimate is the chapter's own, and not shown beside another."""
    return bool(chapter.settings.model == "stratified")


def by_model(chapter: Chapter) -> str:
    """Words for a sentence to say that it quotes the stratified estimate, where that is needed."""
    return "" if is_main(chapter) else ", by the stratified method"


def fish_name(season: Season, group: str = "total") -> str:
    """Such as "chum", "summer chum" or "Chinook fry"."""
    name = species_name(season.species)
    if group == "total":
        return "pink salmon" if name == "pink" else name
    return f"{name} {group}" if group in ("fry", "parr") else f"{group} {name}"


def fact(
    chapter: Chapter, season: Season, value: Any, quantity: str, label: str, **details: Any
) -> Result:
    """Record something of this season that no choice of model changes."""
    about: dict[str, Any] = {
        "site": season.site,
        "species": season.species,
        "label": capitalized(label),
    }
    return chapter.record(value, quantity, **about, **details)


def finding(
    chapter: Chapter,
    season: Season,
    estimate: Estimate,
    quantity: str,
    label: str,
    group: str = "total",
    headline: bool = False,
    **details: Any,
) -> Result:
    """Record a stratified estimate, leaving the plain group to another model if one is chosen."""
    if not is_main(chapter):
        group = "stratified" if group == "total" else f"{group} stratified"
        label, headline = f"{label}, stratified", False
    return fact(
        chapter, season, estimate, quantity, label, group=group, headline=headline, **details
    )


def strata(chapter: Chapter, season: Season) -> None:
    sets = _by_trials(season, [one.abundance for one in season.strata])
    dominant = dominance_flags(sets) if len(sets) > 1 else {}
    for one in season.strata:
        abundance, borrowed = one.abundance, one.efficiency.borrowed
        if abundance.value is None and not one.efficiency.marks:
            reason = f"there is no efficiency trial of {fish_name(season)} at {season.site} to use"
            abundance = abundance.replace(reason=reason)
        abundance = abundance.flagged(
            borrowed and f"Efficiency borrowed from {borrowed.rstrip('.')}.",
            dominant.get(one.label, ""),
        )
        label = f"{fish_name(season)} migrants, {one.label}"
        one.abundance = fact(
            chapter, season, abundance, "stratum_abundance", label, group=one.group, rows=one.rows
        )


def outside(chapter: Chapter, season: Season) -> None:
    for period in sorted(season.outside, key=lambda name: name == "after"):
        estimate = season.outside.pop(period)
        label = f"{fish_name(season)} migrants {period} trapping"
        rows = season.outside_rows if estimate.method == "carried" else season.rows
        season.outside[period] = fact(
            chapter, season, estimate, "untrapped_abundance", label, group=period, rows=rows
        )


def total(chapter: Chapter, season: Season, estimate: Estimate) -> Result:
    flags = [
        *weak_strata_flags(_by_trials(season, season.parts)),
        _too_narrow(season, estimate, "total"),
        _long_outages(chapter, season),
        _trials_into_outages(season),
        _all_borrowed(season),
    ]
    if season.from_records and not season.periods["catch"].any():
        flags.append("No fish were caught.")
    flags += outside_flags(season, estimate, sum(e.value or 0 for e in season.outside.values()))
    if estimate.value is None:
        chapter.warn(f"Abundance is not estimable, because {estimate.reason}.")
    label = f"{fish_name(season)} migrants"
    estimate = estimate.flagged(*flags)
    return finding(chapter, season, estimate, "abundance", label, headline=True, rows=season.rows)


def outside_flags(season: Season, total: Estimate, untrapped: float) -> list[str]:
    """What a total should say of the migrants that it adds before and after trapping."""
    flags = []
    if total.value and (share := untrapped / total.value) > _NOTABLE_UNTRAPPED:
        flags.append(f"{share:.0%} of the total is extrapolated to before or after trapping.")
    if any(
        e.value and e.method == "carried" and e.variance is None for e in season.outside.values()
    ):
        flags.append("The interval leaves out the error of the migrants outside trapping.")
    return flags


def shares(chapter: Chapter, season: Season) -> None:
    for sample in season.own_samples:
        name = sample_name(season, sample.dates)
        for group, share in sample.shares.items():
            sample.shares[group] = fact(
                chapter,
                season,
                share,
                "sample_share",
                f"{fish_name(season, group)} share of the sample, {name}",
                group=f"{group} sample {sample.dates.name}",
                unit="proportion",
                rows=sample.rows,
            )


def split(
    chapter: Chapter, season: Season, group: str, parts: Sequence[Estimate]
) -> list[Estimate]:
    """Record a group's migrants in each stratum, and outside trapping."""
    names = [(one.group, one.label, "stratum_abundance") for one in season.strata]
    names += [(period, f"{period} trapping", "untrapped_abundance") for period in season.outside]
    fish = fish_name(season, group)
    return [
        fact(chapter, season, part, quantity, f"{fish}, {label}", group=f"{group} {name}")
        for part, (name, label, quantity) in zip(parts, names, strict=True)
    ]


def group(chapter: Chapter, season: Season, name: str, estimate: Estimate) -> Result:
    weak = weak_strata_flags(_by_trials(season, season.split[name]))
    if weak and len(season.efficiencies) > 1:  # the total's flags and the table name the strata
        weak = ["Rests in part on weak strata, which have few recaptures."]
    estimate = estimate.flagged(*weak, _too_narrow(season, estimate, name))
    rows = [*season.rows, *(sample.rows for sample in season.own_samples)]
    label = f"{fish_name(season, name)} migrants"
    return finding(chapter, season, estimate, "abundance", label, name, headline=True, rows=rows)


def brood(chapter: Chapter, one: Brood) -> None:
    """Earlier years get quantities of their own, so that no script takes them for this season's."""
    season, fish, now = one.season, fish_name(one.season, one.stock), one.year == chapter.season
    prefix, when = ("", "") if now else ("earlier_", f", {one.year} migration")
    name = one.stock if now else f"{one.stock} {one.year}".removeprefix("total ")
    about: dict[str, Any] = {"group": name, "rows": one.rows}
    if not now:
        one.migrants = fact(
            chapter, season, one.migrants, "earlier_abundance", fish + when, **about
        )
    if one.females:
        label = f"{fish} female spawners{when}"
        one.females = fact(chapter, season, one.females, f"{prefix}female_spawners", label, **about)
    if now and one.females and 0 < (one.females.value or 0) < _FEW_FEMALES:
        one.notes.append(f"Rests on fewer than {_FEW_FEMALES} female spawners.")
    if one.survival:
        one.survival = (finding if now else fact)(
            chapter,
            season,
            one.survival.flagged(*one.notes),
            f"{prefix}egg_to_migrant_survival",
            f"{fish} egg-to-migrant survival{when}",
            unit="proportion",
            headline=now and (one.stock != "total" or not set(season.groups) - {"fry", "parr"}),
            **about,
        )


def _by_trials(season: Season, parts: Sequence[Estimate]) -> list[tuple[str, float, float]]:
    """Name, migrants and recaptures of each set of strata that share their trials."""
    sharing: dict[tuple[object, ...], list[tuple[Stratum, float]]] = {}
    for one, part in zip(season.strata, parts, strict=False):
        if part.value is None:
            return []
        sharing.setdefault(tuple(one.efficiency.trials), []).append((one, part.value))
    return [
        (
            join(one.label for one, _ in shared)
            if len(shared) < 3
            else f"{shared[0][0].label} to {shared[-1][0].label}",
            sum(migrants for _, migrants in shared),
            shared[0][0].efficiency.recaptures,
        )
        for shared in sharing.values()
    ]


def _too_narrow(season: Season, estimate: Estimate, group: str) -> str:
    if not estimate.variance:
        return ""
    widened = with_covariance(estimate, covariance_of(season, group)).se or 0
    rise = widened / math.sqrt(estimate.variance) - 1
    if rise < _NOTABLE_RISE:
        return ""
    return (
        f"Strata share trials or samples; with their covariance the interval is {rise:.0%} wider."
    )


def _all_borrowed(season: Season) -> str:
    if not all(one.efficiency.borrowed for one in season.strata):
        return ""
    return "Rests wholly on borrowed trials, and the interval leaves out the error of borrowing."


def _trials_into_outages(season: Season) -> str:
    if not season.from_records:
        return ""
    trials = season.trials.drop_duplicates("key")
    out = trials["marks"][trials["trap_out"]]
    if out.empty or out.sum() < _NOTABLE_MARKS * trials["marks"].sum():
        return ""
    return (
        f"A trap was out just after {len(out)} of {len(trials)} {plural(len(trials), 'trial')}; "
        "recaptures lost then make the estimate too high."
    )


def _long_outages(chapter: Chapter, season: Season) -> str:
    limit = chapter.settings.long_outage_hours
    long = pd.Series([(o.rate.value or 0) * o.hours for o in season.outages if o.hours > limit])
    if long.empty:
        return ""
    catch = sum(one.catch + (one.missed.value or 0) for one in season.strata)
    return (
        f"{len(long)} long {plural(len(long), 'outage')} of over {limit:g} hours, filled from "
        f"adjacent periods, {plural(len(long), 'supplies', 'supply')} "
        f"{long.sum() / (catch or 1):.1%} of the total catch."
    )
