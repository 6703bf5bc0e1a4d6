"""Their `present` module, which recorded as well as wrote."""

from typing import Any

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.estimators.estimate import Estimate
from reportkit.legacy.trap.season import (
    Season,
    frame,
    migration_of,
    recorded,
    shares_table,
    together,
)
from reportkit.subjects import trap, years
from reportkit.subjects.trap.frames import Row, rows_of
from reportkit.subjects.trap.record.abundance import reconcile_totals


def _now_written_elsewhere(*_: Any) -> str:
    return ""


methods_in = introduce = summary = summary_of_groups = covariance = _now_written_elsewhere


def title(seasons: list[Season], subject: str) -> str:
    return seasons[0].records.title(subject)


def outside_methods(chapter: Chapter, seasons: list[Season]) -> None:
    estimates = [each for season in seasons for each in season.outside.values()]
    chapter.only_if(estimates)
    for each in estimates[:1]:
        chapter.equation("outside", each, estimates)


def operation(chapter: Chapter, seasons: list[Season], _: str) -> None:
    traps = trap.trap_operation(chapter, seasons[0].all_records)
    chapter.only_if(traps)
    trap.record_operation(chapter, seasons[0].all_records, traps)
    trap.write_operation(chapter, seasons[0].all_records, traps)


def abundance(chapter: Chapter, widened: dict[Season, Estimate]) -> None:
    migration, totals = migration_of(next(iter(widened))), recorded(widened, "totals")
    reconcile_totals(chapter, migration.records, rows_of(totals))
    trap.write_abundance(chapter, migration, totals, together(widened, "releases"))


def assignment(chapter: Chapter, seasons: list[Season]) -> None:
    trap.write_assignment(chapter, shares_table(seasons))


def samples(chapter: Chapter, seasons: list[Season], how: str) -> None:
    if seasons:
        tables = together(seasons, "sampled"), shares_table(seasons)
        trap.write_samples(chapter, migration_of(seasons[0]), *tables, how)


def groups(chapter: Chapter, seasons: list[Season]) -> None:
    if seasons:
        tables = shares_table(seasons), recorded(seasons, "split"), recorded(seasons, "groups")
        trap.write_groups(chapter, migration_of(seasons[0]), *tables)


def carried_size_classes(chapter: Chapter, season: Season) -> None:
    history, totals = trap.read_history(chapter, season.records), recorded([season], "totals")
    entered = trap.entered_fry_and_parr(chapter, history, frame([]), totals)
    trap.record_entered_groups(chapter, season.records, entered)
    season.rows["groups"] = rows_of(entered)
    season.groups = {row.group: row.abundance for row in season.rows["groups"]}


def parr_share(chapter: Chapter, season: Season, now: Estimate | None) -> bool:
    history = trap.read_history(chapter, season.records)
    rows = rows_of(trap.parr_shares(chapter, frame([]), frame([]), history))
    if now is not None:
        about = {"site": season.site, "year": chapter.season, "row_id": None, **season.groups}
        rows.append(
            Row(**about, model=season.rows["groups"][0].model, total=season.total, share=now)
        )
    parr = frame(rows)
    trap.record_parr_shares(chapter, season.records, parr)
    season.rows["parr"] = rows_of(parr)
    if season is season.every[-1]:
        trap.write_parr_shares(chapter, season.all_records, recorded(season.every, "parr"))
    return bool(rows)


def dates_table(site: str, dates: dict[str, dict[int, Estimate]], model: str) -> list[Row]:
    return [
        Row(site=site, group=group, model=model, percent=percent, date=date)
        for group, days in dates.items()
        for percent, date in days.items()
    ]


def timing(chapter: Chapter, seasons: list[Season], _: Any, dates: dict[Season, Any]) -> None:
    table = frame(r for s, own in dates.items() for r in dates_table(s.site, own, "stratified"))
    migration = migration_of(seasons[0])
    chapter.only_if(table)
    trap.record_dates(chapter, migration, table)
    if chapter.settings.model != "stratified":
        chapter.say("These dates are those of the stratified estimate.")
    trap.write_timing(chapter, migration, table, frame([]), shares_table(seasons))


def lengths(chapter: Chapter, by_week: dict[Season, pd.DataFrame], seasonal: Any) -> None:
    chapter.only_if(by_week)
    if by_week:
        weeks, records = pd.concat(by_week.values()), next(iter(by_week)).all_records
        means = frame(
            Row(site=s.site, mean_mm=mean, sd_mm=sd) for s, (mean, sd) in seasonal.items()
        )
        trap.record_lengths(chapter, records, weeks, means)
        trap.write_lengths(chapter, records, weeks, means)


def ages(chapter: Chapter, aged: dict[Season, pd.DataFrame]) -> None:
    chapter.only_if(aged)
    if aged:
        rows, records = pd.concat(aged.values(), ignore_index=True), next(iter(aged)).all_records
        rows["share"] = trap.sample_share(rows["count"], rows["aged"])
        trap.record_ages(chapter, records, rows)
        trap.write_ages(chapter, records, rows)


def survival(chapter: Chapter, broods: Any) -> None:
    rows = recorded(broods.seasons, "broods")
    chapter.only_if(rows)
    trap.write_survival(chapter, broods.seasons[0].all_records, rows)


def earlier_years(chapter: Chapter, broods: Any) -> None:
    """The last call of all three notebooks, so the chapter's findings are known by now."""
    rows = recorded(broods.seasons, "smoothed", "groups", "totals")
    adopted = rows[rows["model"] == chapter.settings.model]
    trap.write_findings(chapter, broods.seasons[0].all_records, adopted)
    total_as = trap.entered_as(chapter, broods.seasons[0].all_records)
    series = years.series(chapter, adopted["abundance"], total_as=total_as)
    chapter.only_if(series["year"].nunique() > 1)
    years.record_comparisons(chapter, series)
    years.write_trend(chapter, series)
