"""Record the migrants' timing, size, age and survival, and the figures of earlier years."""

from typing import Any

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.printing import DAY_OF_YEAR
from reportkit.estimators.days import date_of_day
from reportkit.estimators.estimate import Estimate
from reportkit.subjects.trap.broods import brood_group
from reportkit.subjects.trap.frames import Row, input_rows, rows_of
from reportkit.subjects.trap.intervals import LONGEST_DATED
from reportkit.subjects.trap.migration import Migration
from reportkit.subjects.trap.reading import SIZE_CLASSES, TrapRecords
from reportkit.subjects.trap.record.abundance import store
from reportkit.subjects.trap.record.naming import Recorder

# With fewer, one female missed by the surveys changes survival by about a tenth or more.
FEW_FEMALES = 10


def record_dates(chapter: Chapter, migration: Migration, dates: pd.DataFrame) -> None:
    """Record each passage date. One that falls in a long stratum is only `within` that stratum."""
    rows = rows_of(dates)
    for row in rows:
        own, day = migration.sites[row.site], row.date
        if day.value is not None and not own.site.from_records:
            date = date_of_day(day.value, chapter.season)
            stratum = next(week for week in own.site.weeks if week.end >= date)
            if stratum.days > LONGEST_DATED:
                reason = f"it falls in {stratum.label}, which is too long to date it within"
                row.within, row.date = stratum, Estimate.not_estimable(reason, method=day.method)
                if row.model == "stratified":
                    continue
            elif row.model == "stratified":
                row.date = day.replace(method="interpolated within a stratum")
        record = Recorder(chapter, migration.records, row.site)
        label = f"{record.fish(row.group)}: date by which {row.percent}% had passed"
        about = {"group": row.group, "unit": DAY_OF_YEAR, "rows": own.row_id}
        row.date = record(row.date, f"date_{row.percent}_percent", label, row.model, **about)
    store(dates, rows, "date within")


def record_lengths(
    chapter: Chapter, records: TrapRecords, weeks: pd.DataFrame, lengths: pd.DataFrame
) -> None:
    """Record each site's mean, SD and range of fork length, and the number measured."""
    rows = rows_of(lengths)
    for row in rows:
        own, record = weeks[weeks["site"] == row.site], Recorder(chapter, records, row.site)
        if row.mean_mm.value is not None and (left_out := own["caught"].isna().sum()):
            row.mean_mm = row.mean_mm.flagged(f"Omits {left_out} sampled weeks that have no catch.")
        found = {
            "mean_mm": (row.mean_mm, "mean_fork_length", "mean fork length of"),
            "sd_mm": (row.sd_mm, "sd_fork_length", "SD of fork length of"),
            "min_mm": (own["min_mm"].min(), "min_fork_length", "least fork length of"),
            "max_mm": (own["max_mm"].max(), "max_fork_length", "greatest fork length of"),
            "sampled": (own["sampled"].sum(min_count=1), "measured", "number measured of"),
        }
        row_id = input_rows(own["row_id"].tolist())
        for name, (value, quantity, label) in found.items():
            if isinstance(value, Estimate) or pd.notna(value):
                about: dict[str, Any] = {
                    "rows": row_id,
                    "unit": "fish" if name == "sampled" else "mm",
                }
                setattr(row, name, record(value, quantity, f"{label} {records.name}", **about))
    store(lengths, rows, "mean_mm sd_mm min_mm max_mm sampled")


def record_ages(chapter: Chapter, records: TrapRecords, ages: pd.DataFrame) -> None:
    """Record each age's share of the fish aged in each year."""
    rows = rows_of(ages)
    for row in rows:
        quantity, group = "age_share", f"age {row.age}"
        label = f"share of {records.name} at age {row.age}"
        if row.year != chapter.season:
            quantity, group, label = (
                "earlier_age_share",
                f"{group} {row.year}",
                f"{label} in {row.year}",
            )
        record = Recorder(chapter, records, row.site)
        row.share = record(
            row.share, quantity, label, group=group, unit="proportion", rows=row.row_id
        )
    store(ages, rows, "share")


def _earlier_group(group: str, year: int) -> str:
    return f"{group} {year}".removeprefix("total ")


def record_history(chapter: Chapter, records: TrapRecords, history: pd.DataFrame) -> None:
    """Record earlier years' entered abundance, under ids that no script takes for this season's."""
    rows = rows_of(history)
    for row in rows:
        if row.year < chapter.season and row.group not in SIZE_CLASSES:
            label = f"{records.name_of(row.group)}, {row.year} migration"
            about = {"group": _earlier_group(row.group, row.year), "rows": row.row_id}
            record = Recorder(chapter, records, row.site)
            row.abundance = record(row.abundance, "earlier_abundance", label, **about)
    store(history, rows, "abundance")


def record_broods(chapter: Chapter, records: TrapRecords, broods: pd.DataFrame) -> None:
    """Record each brood's migrants in this season or, from `sum_broods`, over several seasons."""
    rows, summed = rows_of(broods), "seasons" in broods
    for row in rows:
        if row.model == chapter.settings.model and (not summed or len(row.seasons) > 1):
            quantity, label = (
                "brood_abundance",
                f"{records.name_of(row.group)} of the {row.brood_year} brood",
            )
            if summed:
                quantity, label = "brood_total", f"{label}, in all seasons"
            record, group = (
                Recorder(chapter, records, row.site),
                brood_group(row.group, row.brood_year),
            )
            row.abundance = record(row.abundance, quantity, label, group=group)
    store(broods, rows, "abundance")


def record_survival(chapter: Chapter, records: TrapRecords, broods: pd.DataFrame) -> None:
    """Record each brood's female spawners, migrants per female and egg-to-migrant survival."""
    rows = rows_of(broods)
    for row in rows:
        record = Recorder(chapter, records, row.site)
        few = row.year == chapter.season and 0 < (row.females.value or 0) < FEW_FEMALES
        caution = f"The brood had fewer than {FEW_FEMALES} female spawners." if few else ""
        if record.adopts(row.model):
            record_females(record, row)
            ratio = row.per_female.flagged(row.note)
            about = {"unit": "fish per female", "label": "{fish} per female"}
            row.per_female = _of_brood(record, row, ratio, "migrants_per_female", **about)
        if chapter.settings.fecundity:
            row.survival = _of_brood(
                record,
                row,
                row.survival.flagged(row.note).with_caution(caution),
                "egg_to_migrant_survival",
                label="egg-to-migrant survival of {fish}",
                model=row.model,
                unit="proportion",
                headline=row.principal,
            )
    store(broods, rows, "females per_female survival")


def record_females(record: Recorder, row: Row) -> None:
    row.females = _of_brood(record, row, row.females, "female_spawners", "female parents of {fish}")


def _of_brood(
    record: Recorder, row: Row, estimate: Estimate, quantity: str, label: str, **details: Any
) -> Estimate:
    group, label = row.group, label.format(fish=record.fish(row.group))
    if row.year != record.chapter.season:
        group, quantity = _earlier_group(group, row.year), f"earlier_{quantity}"
        label = f"{label}, {row.year} migration"
    return record(estimate, quantity, label, group=group, rows=row.row_id, **details)


def record_entered_groups(chapter: Chapter, records: TrapRecords, groups: pd.DataFrame) -> None:
    """Record this season's groups that were entered and not calculated."""
    rows = rows_of(groups)
    for row in rows:
        record = Recorder(chapter, records, row.site)
        about = {"group": row.group, "headline": True, "rows": row.row_id}
        row.abundance = record(row.abundance, "abundance", record.fish(row.group), **about)
    store(groups, rows, "abundance")


def record_parr_shares(chapter: Chapter, records: TrapRecords, parr: pd.DataFrame) -> None:
    """Record the share of parr in each year."""
    rows = rows_of(parr)
    for row in rows:
        quantity, group, label = "share", "parr", f"share of parr among {records.name}"
        if row.year != chapter.season:
            quantity, group, label = "earlier_share", f"parr {row.year}", f"{label} in {row.year}"
        about = {"group": group, "unit": "proportion", "rows": row.row_id}
        row.share = Recorder(chapter, records, row.site)(
            row.share, quantity, label, row.model, **about
        )
    store(parr, rows, "share")
