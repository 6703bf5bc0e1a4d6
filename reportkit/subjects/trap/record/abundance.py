"""Record the stratified estimate: its strata, its totals and its groups."""

from typing import Any

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.printing import DAY_OF_YEAR
from reportkit.estimators.days import day_of_year
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.evidence import with_unobserved
from reportkit.estimators.formula import Formula
from reportkit.estimators.small_samples import wilson_limits
from reportkit.estimators.trap.missed_catch import all_missed, total_catch
from reportkit.estimators.trap.strata_covariance import with_covariance
from reportkit.estimators.trap.stratum import season_abundance
from reportkit.subjects.trap import cautions
from reportkit.subjects.trap.catch.write import reconcile_catch
from reportkit.subjects.trap.covariance import covariance_of
from reportkit.subjects.trap.frames import Row, input_rows, rows_of, set_column
from reportkit.subjects.trap.groups import SiteShares, shares_by_site
from reportkit.subjects.trap.migration import Migration, SiteMigration
from reportkit.subjects.trap.reading import TrapRecords
from reportkit.subjects.trap.record.naming import Recorder, as_estimate

MODEL = "stratified"
TOTALS = (
    "group model abundance with_covariance catch missed marks recaptures own_marks own_recaptures"
)
SHARE_FISHED = Formula("s = h/H", s="the share fished", h="hours fished", H="hours in the season")
MEAN_OUTAGE = Formula("t = (H-h)/k", h="hours fished", H="hours in the season", k="outages")


def store(frame: pd.DataFrame, rows: list[Row], columns: str) -> None:
    for name in columns.split():
        set_column(frame, name, (getattr(row, name, None) for row in rows))


def record_operation(chapter: Chapter, records: TrapRecords, traps: pd.DataFrame) -> None:
    """Record each trap's hours fished, share of the season fished and mean outage."""
    rows = rows_of(traps)
    for row in rows:
        record = Recorder(chapter, records, row.site)
        numbers = {"h": row.hours_fished, "H": row.hours_possible, "k": row.outages}
        about = {"group": f"trap {row.trap}" if row.trap else "total", "rows": row.row_id}
        hours = {"unit": "hours", "format": ",.1f", **about}
        row.hours_fished = record(row.hours_fished, "hours_fished", "hours fished", **hours)
        share = Estimate.of(SHARE_FISHED(**numbers))
        row.share_fished = record(share, "share_fished", "share fished", unit="proportion", **about)
        if row.outages > 0:
            mean = Estimate.of(MEAN_OUTAGE(**numbers))
            row.mean_outage = record(mean, "mean_outage", "mean outage", **hours)
    store(traps, rows, "hours_fished share_fished mean_outage")


def record_strata(
    chapter: Chapter, records: TrapRecords, strata: pd.DataFrame, outages: pd.DataFrame
) -> None:
    """Record each stratum's dates, efficiency and abundance."""
    rows, filled = rows_of(strata), rows_of(outages)
    days = day_of_year([day for row in rows for day in (row.start, row.end)], chapter.season)
    for row, dates in zip(rows, days.reshape(-1, 2), strict=True):
        record, label = Recorder(chapter, records, row.site), row.dates.label
        abundance = as_estimate(row.abundance)
        if abundance.value is None and not row.marks:
            reason = f"there was no efficiency trial of {records.name} at {row.site}"
            abundance = abundance.replace(reason=reason)
        if row.efficiency_from:
            abundance = abundance.flagged(f"Efficiency is from {row.efficiency_from.rstrip('.')}.")
        adjacent = [o.row_id for o in filled if (o.site, o.part) == (row.site, row.part)]
        about: dict[str, Any] = {"group": row.part, "rows": [row.row_id, *adjacent]}
        row.abundance = record(abundance, "stratum_abundance", f"{records.name}, {label}", **about)
        about["rows"] = row.trials.row_id or row.row_id[:1]
        words = f"trap efficiency, {label}"
        row.efficiency = record(row.efficiency, "efficiency", words, unit="proportion", **about)
        about |= {"rows": row.row_id[: max(len(row.periods), 1)], "unit": DAY_OF_YEAR}
        for name, day in zip(("first", "last"), dates, strict=True):
            record(day, f"{name}_day", f"{name} day of {label}", **about)
    store(strata, rows, "efficiency abundance")


def record_outside(chapter: Chapter, records: TrapRecords, outside: pd.DataFrame) -> None:
    """Record the migrants before and after trapping."""
    rows = rows_of(outside)
    for row in rows:
        label, about = (
            f"{records.name} {row.part} trapping",
            {"group": row.part, "rows": row.row_id},
        )
        record = Recorder(chapter, records, row.site)
        row.abundance = record(row.abundance, "untrapped_abundance", label, **about)
    store(outside, rows, "abundance")


def record_totals(chapter: Chapter, migration: Migration, totals: pd.DataFrame) -> None:
    """Record each site's catch, marks and total, with any cautions, and reconcile the catch."""
    rows = rows_of(totals)
    for row in rows:
        record_total(chapter, migration, row)
    store(totals, rows, TOTALS)
    reconcile_totals(chapter, migration.records, rows)


def record_total(chapter: Chapter, migration: Migration, row: Row) -> None:
    records, own = migration.records, migration.sites[row.site]
    record = Recorder(chapter, records, row.site)
    row.group, row.model, total = "total", MODEL, row.abundance
    _record_counts(record, own, row)
    if own.outside:
        trapped = season_abundance(own.parts[: len(own.strata)])
        label = f"{records.name} during trapping"
        record(trapped, "trapped_abundance", label, group="in season", rows=own.row_id)
    widened = with_covariance(total, covariance_of(own))
    if total.value is None:
        chapter.warn(f"Abundance is not estimable, because {total.reason}.")
    else:
        total = with_unobserved(total, cautions.unobserved_shares(own, own.parts)).flagged(
            *cautions.weak_strata(own, own.parts, "the total"),
            cautions.overdispersed(own, total),
            cautions.too_narrow(total, widened),
            cautions.long_outages(own, chapter.settings.long_outage_hours),
            *cautions.of_any_model(records, own),
        )
    _record_abundance(record, row, total, widened, own.row_id)


def reconcile_totals(chapter: Chapter, records: TrapRecords, totals: list[Row]) -> None:
    used = {row.site: row.catch.value for row in totals if records.sites[row.site].from_records}
    reconcile_catch(chapter, records.fish, records.catch, pd.Series(used, dtype=float))


def _record_abundance(
    record: Recorder, row: Row, estimate: Estimate, widened: Estimate, row_id: Any
) -> None:
    label, about = record.fish(row.group), {"model": MODEL, "group": row.group}
    row.abundance = record(estimate, "abundance", label, headline=True, rows=row_id, **about)
    if estimate.variance and widened.variance and widened.variance != estimate.variance:
        label = f"{label}, with covariance"
        row.with_covariance = record(widened, "abundance_with_covariance", label, **about)


def _record_counts(record: Recorder, own: SiteMigration, row: Row) -> None:
    fish = record.fish()
    about: dict[str, Any] = {"rows": own.row_id}
    catches = [stratum.catch for stratum in own.strata]
    catch = sum(getattr(each, "value", each) for each in catches)
    variance = sum(getattr(each, "variance", 0) for each in catches)
    counted = Estimate(catch, variance or None, method="allocation" if variance else "count")
    missed = all_missed([stratum.missed for stratum in own.strata])
    row.catch = record(counted, "catch", f"{fish} caught", **about)
    row.missed = record(missed, "missed_catch", f"missed catch of {fish}", **about)
    whole = total_catch(counted if variance else catch, missed)
    record(whole, "total_catch", f"total catch of {fish}", **about)
    if own.site.from_records:  # as counted, before any allowance for effort or scale
        trials = [
            (t.marks, t.recaptures, t.surrogate) for t in {t.key: t for t in own.trials}.values()
        ]
    else:
        sets = {tuple(r.efficiency.trials): r.efficiency for r in own.site.entered}.values()
        trials = [(each.marks, each.recaptures, each.surrogate) for each in sets]
    about = {"rows": input_rows([stratum.trials.row_id for stratum in own.strata])}
    for at, name in enumerate(("marks", "recaptures")):
        used = Estimate(sum(each[at] for each in trials), method="count")
        setattr(row, name, record(used, name, f"{name} used for {fish}", **about))
        count = getattr(row, name)
        if any(each[2] for each in trials):
            count = Estimate(sum(each[at] for each in trials if not each[2]), method="count")
            count = record(count, f"own_{name}", f"{name} of {fish}, less surrogates", **about)
        setattr(row, f"own_{name}", count)


def record_shares(chapter: Chapter, records: TrapRecords, shares: pd.DataFrame) -> None:
    """Record each group's share of each sample."""
    rows = rows_of(shares)
    labels = {(n, week.name): week.label for n, s in records.sites.items() for week in s.weeks}
    for row in rows:
        label = f"{records.name_of(row.group)}: share of the sample, {labels[row.site, row.period]}"
        about: dict[str, Any] = {
            "group": f"{row.group} sample {row.period}",
            "rows": getattr(row, "row_id", None),
        }
        record = Recorder(chapter, records, row.site)
        row.share = record(row.share, "sample_share", label, unit="proportion", **about)
    store(shares, rows, "share")


def record_sampled(chapter: Chapter, records: TrapRecords, sampled: pd.DataFrame) -> None:
    """Record the season's number of sampled fish in each group, assigned or not."""
    groups: dict[tuple[str, str], list[Row]] = {}
    for row in rows_of(sampled):
        if row.period:
            groups.setdefault((row.site, row.group), []).append(row)
    for (site, group), rows in groups.items():
        count = Estimate(sum(row.count for row in rows), method="count")
        label = f"fish sampled, {group}"
        Recorder(chapter, records, site)(count, "sampled", label, group=group, rows=rows)


def record_split(chapter: Chapter, records: TrapRecords, split: pd.DataFrame) -> None:
    """Record each group's migrants in each stratum, and outside trapping."""
    rows = rows_of(split)
    for row in rows:
        trapped = row.part.casefold().startswith("stratum")
        quantity = "stratum_abundance" if trapped else "untrapped_abundance"
        label = f"{records.name_of(row.group)}, {row.part if trapped else row.part + ' trapping'}"
        record = Recorder(chapter, records, row.site)
        row.abundance = record(row.abundance, quantity, label, group=f"{row.group} {row.part}")
    store(split, rows, "abundance")


def record_groups(
    chapter: Chapter,
    migration: Migration,
    shares: pd.DataFrame,
    split: pd.DataFrame,
    groups: pd.DataFrame,
) -> None:
    """Record each group's total for the season, with any cautions."""
    rows, by_site, every = rows_of(groups), shares_by_site(migration, shares), rows_of(split)
    for row in rows:
        site, record = by_site[row.site], Recorder(chapter, migration.records, row.site)
        own, estimate, row.model = site.own, row.abundance, MODEL
        parts = [
            each.abundance for each in every if (each.site, each.group) == (row.site, row.group)
        ]
        widened = with_covariance(estimate, covariance_of(own, site, row.group))
        if estimate.value is not None:
            total = season_abundance(own.parts)
            estimate = within_total(estimate, total, site, row.group)
            estimate = with_unobserved(estimate, cautions.unobserved_shares(own, parts)).flagged(
                *cautions.weak_strata(own, parts, f"the {record.fish(row.group)}"),
                cautions.overdispersed(own, total),
                cautions.too_narrow(estimate, widened),
                *cautions.of_any_model(migration.records, own),
            )
        _record_abundance(record, row, estimate, widened, [own.row_id, site.row_id])
    store(groups, rows, "model abundance with_covariance")


def within_total(estimate: Estimate, total: Estimate, shares: SiteShares, group: str) -> Estimate:
    """A group is no more than its whole, and one that no sample held may still have passed."""
    estimate = estimate.replace(bounds=(estimate.bounds[0], total.high))
    if shares.has_draws:
        estimate = estimate.with_caution(*shares.cells[shares.sampled[0], group].cautions)
    sizes = {at: getattr(shares.cells[at, group], "assigned", 0) for at in shares.sampled}
    if (estimate.value and not shares.has_draws) or not (total.value and all(sizes.values())):
        return estimate
    # The size of one random sample of the run that would say as much.
    size = 1 / sum((fish / total.value) ** 2 / sizes[at] for at, fish in shares.migrants.items())
    high = max(total.value * wilson_limits(0, size)[1], estimate.high or 0)
    return estimate.replace(limits=(estimate.low or 0, high))
