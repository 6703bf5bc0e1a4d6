"""Each brood's migrants beside the spawners that produced them."""

from __future__ import annotations

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.results import Result
from reportkit.estimators.combine import total
from reportkit.estimators.estimate import Estimate, Minimum
from reportkit.records.names import name_key
from reportkit.subjects.trap.broods import as_entered, group_of_class, with_total
from reportkit.subjects.trap.frames import Row, input_rows, rows_of, table
from reportkit.subjects.trap.reading import Site, TrapRecords

BROODS = (
    "site group model year brood_year abundance escapement counted_females draws note principal "
    "row_id"
)


def match_spawners(
    chapter: Chapter, records: TrapRecords, brood_totals: pd.DataFrame, history: pd.DataFrame
) -> pd.DataFrame:
    """This season's brood, and those of the history table, with their parents where known."""
    rows = []
    for name, site in records.sites.items():
        cohorts = rows_of(brood_totals, name)
        if not cohorts:
            continue
        broods = _calculated(chapter, cohorts)
        lag, groups = chapter.season - broods[0].brood_year, {row.group for row in broods}
        calculated = {(row.group, row.year) for row in broods}
        for row in rows_of(history, name):
            entered_only = row.group in groups and (row.group, row.year) not in calculated
            if row.year < chapter.season and entered_only:
                broods.append(Row(**vars(row), brood_year=row.year - lag, model="entered"))
        entered = chapter.read("spawners", site=name, species=records.species, optional=True)
        whole = group_of_class(records, set(entered["stock"]))
        spawners = {
            (r.stock, r.brood_year): r for r in with_total(rows_of(entered), "stock", whole)
        }
        for brood in broods:
            _from_table(brood, spawners.get((brood.group, brood.brood_year)))
        _from_chapters(chapter, records, site, broods)
        for brood in broods:
            if brood.group == "total" and not (brood.escapement or brood.counted_females):
                _from_stocks(brood, broods, len(groups) - 1)
        broods = [brood for brood in broods if brood.escapement or brood.counted_females]
        current = [brood for brood in broods if brood.year == chapter.season]
        divided = any(brood.group != "total" for brood in current)
        for brood in sorted(broods, key=lambda brood: brood.year):
            brood.principal = brood.year == chapter.season and (brood.group != "total") == divided
            rows.append(brood)
        if chapter.settings.fecundity and not current:
            chapter.warn(
                f"Survival at {name} is not estimated, because there are no spawners of the "
                f"{chapter.season - lag} brood. If these fish are of another brood, set "
                "years_since_spawning."
            )
    return table(rows, BROODS)


def _calculated(chapter: Chapter, cohorts: list[Row]) -> list[Row]:
    """This season's brood, then the earlier ones that are complete, each with a nominal `year`.

    This season's is the latest to have finished leaving or, if none has, the most abundant.
    """
    totals = [r for r in cohorts if r.group == "total" and r.this_season is not None]
    totals = [
        r for r in totals if r.model == chapter.settings.model and pd.notna(r.this_season)
    ] or totals
    finished = [row.brood_year for row in totals if row.complete]
    largest = max(totals, key=lambda row: row.this_season)
    year = largest.brood_year if largest.complete or not finished else max(finished)
    broods = [row for row in cohorts if row.brood_year == year]
    for brood in (each for each in broods if not each.complete):
        words = (
            f"The {year} brood also left in seasons that were not estimated, so it is a minimum."
        )
        brood.abundance = brood.abundance.with_caution(Minimum(words))
    broods += [row for row in cohorts if row.brood_year < year and row.complete]
    for brood in broods:
        brood.year = brood.brood_year + chapter.season - year
    return broods


def _from_table(brood: Row, row: Row | None) -> None:
    brood.escapement = brood.counted_females = None
    brood.note, brood.row_id = "", input_rows(getattr(brood, "row_id", None), row)
    if row is None:
        return
    brood.escapement = as_entered(row.escapement, row.variance, "spawners")
    if pd.notna(row.females):
        # The females are as uncertain, in proportion, as the escapement that holds them.
        variance = row.variance * (row.females / (row.escapement or 1)) ** 2
        brood.counted_females = as_entered(row.females, variance, "spawners")
    if row.note:
        brood.note = f"The spawners are noted as “{row.note.rstrip('.')}”."


def _from_chapters(chapter: Chapter, records: TrapRecords, site: Site, broods: list[Row]) -> None:
    groups = list(dict.fromkeys(brood.group for brood in broods))
    for stock, result_id in chapter.settings.escapement_from.items():
        result = chapter.use(result_id)
        if site.suffix and name_key(result.site) != name_key(site.name):
            continue
        if stock not in groups or result.unit != "fish":
            chapter.refuse_setting(
                "escapement_from",
                f"'{result_id}' must be a number of fish, and '{stock}' one of this chapter's "
                f"groups: {', '.join(groups)}.",
            )
        years = _returns(chapter, records, result, broods[0].brood_year)
        females = result.group in ("female", "females")
        for brood in broods:
            if brood.group == stock and (parents := years.get(brood.brood_year)):
                brood.escapement = None if females else parents
                brood.counted_females = parents if females else None
                brood.note, brood.row_id = "", input_rows()


def _returns(
    chapter: Chapter, records: TrapRecords, result: Result, brood_year: int
) -> dict[int, Estimate]:
    """That result by year of return: this season's, and any earlier that were calculated."""
    back = chapter.year - brood_year + 1 if chapter.is_earlier_season else None
    series = chapter.series_of(result.id.partition(".")[0], back=back, id=result.id)
    years = dict(zip(series["year"], series["estimate"], strict=True))
    if brood_year not in years and len(years) == 1 and not chapter.is_earlier_season:
        (year,) = years
        late = ", which came after these fish" if year >= chapter.year else ""
        chapter.refuse_setting(
            "escapement_from",
            f"'{result.id}' is the return of {year}{late}, but these {records.name} are of the "
            f"{brood_year} brood. Enter that brood in the spawners table and remove this setting, "
            "add first_season to calculate the earlier returns, or correct years_since_spawning.",
        )
    return years


def _from_stocks(brood: Row, broods: list[Row], count: int) -> None:
    """All spawners are those of the stocks together, if each stock has them."""
    stocks = [
        b for b in broods if (b.year, b.model) == (brood.year, brood.model) and b is not brood
    ]
    if not stocks or len(stocks) != count:
        return
    for name in ("escapement", "counted_females"):
        if all(parts := [getattr(each, name) for each in stocks]):
            setattr(brood, name, total(parts))
    brood.row_id = input_rows(brood, stocks)
