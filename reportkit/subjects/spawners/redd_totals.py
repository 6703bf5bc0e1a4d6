"""The principal results of a redd chapter, and what could make them wrong."""

from typing import Any

import pandas as pd

from reportkit.chapter import printing
from reportkit.chapter.chapter import Chapter
from reportkit.estimators import combine
from reportkit.estimators.columns import by_row
from reportkit.estimators.estimate import Estimate
from reportkit.subjects.spawners.coverage import with_extent
from reportkit.subjects.spawners.live import schedule
from reportkit.subjects.spawners.populations import (
    estimated,
    lookup,
)
from reportkit.subjects.spawners.principal import LongGap, MissedRun, adopted, record_principal

# More of the redds than this, found in the last week of surveys, means that spawning went on.
LATE_SHARE = 0.25
LAST_WEEK = pd.Timedelta(days=7)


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
    cautions: list[str] = []
    ours = row.population.rows(redds)
    if pd.notna(row.last) and row.redds.value:
        late = ours["count"][ours["date"] > row.last - LAST_WEEK].sum() / row.redds.value
        if row.surveys == 1:
            cautions.append(
                MissedRun("Redds were recorded on one day only, so later ones were missed.")
            )
        elif late > LATE_SHARE:
            words = (
                f"Of the redds, {late:.0%} were found in the last week of records, which ended on "
                f"{printing.date(row.last, 'day')}, so spawning may not have been over."
            )
            cautions.append(MissedRun(words))
    found = ours.loc[ours["count"] > 0, "date"]
    dates = row.population.rows(visits)["date"]
    gap = schedule(dates[dates.between(found.min(), found.max())].to_frame())["longest_gap"]
    if life and life.value and gap and gap > life.value:
        cautions.append(
            LongGap(
                f"No survey was recorded for {gap:g} days, longer than the redd life of "
                f"{life.value:.0f} days, so some redds may have been missed."
            )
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
    known = estimated(runs["redds"])
    shares = [each.unobserved for each in runs["estimated_redds"]]
    if chapter.settings.females_per_redd is not None:
        quantity, label, unit = "escapement", "escapement from redds", "fish"
        omits = ""
        if chapter.settings.females_per_redd_se is None:
            omits = "The confidence interval omits the unknown error in females per redd."
        pairs = zip(runs["escapement"], shares, strict=True)
        runs["escapement"] = [
            each.replace(unobserved=share).with_caution(omits if each.se else "")
            for each, share in pairs
        ]
    elif any(share and share.value for share in shares):
        quantity, label, unit = "estimated_redds", "redd estimate", "redds"
    else:
        quantity, label, unit = "redds", "redd count", "redds"
        runs["redds"] = runs["estimated_redds"]
    for column in ("redds", "estimated_redds"):
        if column != quantity:
            runs[column] = [_without_share(each) for each in runs[column]]
            chapter.record_columns(runs, column, unit="redds")
    if quantity == "escapement":
        chapter.record_columns(runs, "females", quantity="escapement", group="female")
    return record_principal(chapter, runs, quantity, label, known, unit=unit)


def _without_share(estimate: Estimate) -> Estimate:
    """The share not observed is recorded once, beside the principal result."""
    return estimate.replace(unobserved=None) if estimate.unobserved else estimate
