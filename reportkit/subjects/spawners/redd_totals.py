"""The principal results of a redd chapter, and what could make them wrong."""

from typing import Any

import pandas as pd

from reportkit.chapter import printing
from reportkit.chapter.chapter import Chapter
from reportkit.estimators import combine
from reportkit.estimators.columns import by_row
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.formula import Step
from reportkit.subjects.spawners.coverage import with_extent
from reportkit.subjects.spawners.live import schedule
from reportkit.subjects.spawners.populations import (
    KEY,
    Population,
    adopted,
    estimated,
    lookup,
    table_of,
)

# More of the redds than this, found in the last week of surveys, means that spawning went on.
LATE_SHARE = 0.25
LAST_WEEK = pd.Timedelta(days=7)
# With more sites than this, the principal result is their total.
MANY_SITES = 8


@by_row
def stated(value: float | None, se: float | None, name: str) -> Estimate:
    """A factor given as a setting, with its standard error if that is known."""
    return Estimate(value, se and se**2, name=name, reason=f"{name.lower()} was not known")


@by_row
def add_assigned(redds: Estimate, assigned: Estimate | None) -> Estimate:
    """The redds identified, plus any of unknown species that were assigned to this one."""
    if not (isinstance(assigned, Estimate) and assigned.value and redds.value is not None):
        return redds
    return combine.total([redds.value, assigned], inputs=(redds,))


def _survey_cautions(row: Any, redds: pd.DataFrame, visits: pd.DataFrame, life: Any) -> list[str]:
    cautions, ours = [], row.population.rows(redds)
    if pd.notna(row.last) and row.redds.value:
        late = ours["count"][ours["date"] > row.last - LAST_WEEK].sum() / row.redds.value
        if row.surveys == 1:
            cautions.append("Redds were recorded on one day only, so any built later were missed.")
        elif late > LATE_SHARE:
            cautions.append(
                f"Of the redds, {late:.0%} were found in the last week of records, which ended on "
                f"{printing.date(row.last, 'day')}, so spawning may not have been over."
            )
    found = ours.loc[ours["count"] > 0, "date"]
    dates = row.population.rows(visits)["date"]
    gap = schedule(dates[dates.between(found.min(), found.max())].to_frame())["longest_gap"]
    if life and life.value and gap and gap > life.value:
        cautions.append(
            f"No survey was recorded for {gap:g} days, longer than the redd life of "
            f"{life.value:.0f} days, so some redds may have been missed."
        )
    return cautions


def check_redds(
    chapter: Chapter,
    runs: pd.DataFrame,
    redds: pd.DataFrame,
    visits: pd.DataFrame,
    lives: pd.DataFrame,
) -> pd.Series:
    """The estimated redds, with the share not observed and the cautions that the surveys need."""
    checked = []
    for row, life in zip(runs.itertuples(), lookup(runs, lives, "redd_life"), strict=True):
        estimate = adopted(chapter, row.expanded)
        estimate = estimate.with_caution(*_survey_cautions(row, redds, visits, life))
        identified = row.redds.value / row.with_unidentified.value if estimate.value else 1
        shares = {"assigned from redds of unknown species": 1 - identified}
        checked.append(with_extent(chapter, estimate, row.coverage, row.expansion, shares))
    return pd.Series(checked, runs.index, dtype=object)


def record_redd_escapement(chapter: Chapter, runs: pd.DataFrame) -> pd.DataFrame:
    """Record the totals, and give the principal ones: escapement, or else redds."""
    few = runs.groupby("species")["site"].transform("size") <= MANY_SITES
    known = estimated(runs["redds"])
    shares = [each.unobserved for each in runs["estimated_redds"]]
    if chapter.settings.females_per_redd is not None:
        quantity, label, unit = "escapement", "escapement from redds", "fish"
        pairs = zip(runs["escapement"], shares, strict=True)
        runs["escapement"] = [each.replace(unobserved=share) for each, share in pairs]
    elif any(share and share.value for share in shares):
        quantity, label, unit = "estimated_redds", "redds, estimated", "redds"
    else:
        quantity, label, unit = "redds", "redds", "redds"
        runs["redds"] = runs["estimated_redds"]
    for column in ("redds", "estimated_redds"):
        if column != quantity:
            runs[column] = [_without_share(each) for each in runs[column]]
            chapter.record_columns(runs, column, unit="redds")
    if quantity == "escapement":
        chapter.record_columns(runs, "females", quantity="escapement", group="female")
    label = "{population.title} " + label
    chapter.record_columns(runs, quantity, unit=unit, label=label, headline=few & known)
    totals = table_of(
        (
            {**Population("", species, "All sites").key, quantity: _all_sites(sites[quantity])}
            for species, sites in runs[~few & known].groupby("species")
        ),
        quantity,
    )
    about = {"unit": unit, "label": f"{label}, all sites", "group": "all sites"}
    chapter.record_columns(totals, quantity, headline=True, **about)
    principal = pd.concat([runs[few & known], totals], ignore_index=True)
    return principal[KEY].assign(result=principal[quantity])


def _without_share(estimate: Estimate) -> Estimate:
    """The share not observed is recorded once, beside the principal result."""
    return estimate.replace(unobserved=None) if estimate.unobserved else estimate


def _all_sites(parts: pd.Series) -> Estimate:
    """Sites share their factors, so standard errors are added, not variances."""
    value, se = sum(each.value for each in parts), sum(each.se or 0 for each in parts)
    step = Step.procedure("The sites, and their standard errors, were added up.", value)
    plain = tuple(each.replace(flags=(), steps=(), inputs=(), name=each.site) for each in parts)
    least = sum(each.low or each.value for each in parts)
    total = Estimate(value, se**2 or None, method="sum", steps=(step,), inputs=plain)
    doubtful = sum(each.value for each in parts if each.cautions)
    return total.replace(bounds=(min(least, value), None)).with_caution(
        f"Sites whose surveys were incomplete in time, extent or identification gave "
        f"{doubtful / value:.0%} of the total."
        if doubtful > 0.1 * value
        else ""
    )
