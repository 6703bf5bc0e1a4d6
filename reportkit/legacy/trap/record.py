"""Their `record` module."""

from collections.abc import Sequence

from reportkit.chapter.chapter import Chapter
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.trap.egg_to_migrant import migrants_per_female
from reportkit.estimators.trap.missed_catch import total_catch
from reportkit.estimators.trap.stratum import trap_efficiency
from reportkit.legacy.trap import steps
from reportkit.legacy.trap.season import Season, frame, recorded, shares_table
from reportkit.subjects.trap.daily import daily_migration
from reportkit.subjects.trap.frames import Row, input_rows, rows_of, set_column
from reportkit.subjects.trap.record import abundance, biology
from reportkit.subjects.trap.record.naming import Recorder


def strata(chapter: Chapter, season: Season) -> None:
    table, outages = season.tables["strata"], season.tables["outages"]
    table["total_catch"] = total_catch(table["catch"], table["missed"])
    table["efficiency"] = trap_efficiency(table["marks"], table["recaptures"])
    set_column(table, "abundance", (each.abundance for each in season.strata))
    abundance.record_strata(chapter, season.records, table, outages)
    for each, result in zip(season.strata, table["abundance"], strict=True):
        each.abundance = result
    season.tables["days"] = daily_migration(season.records, table, outages)


def outside(chapter: Chapter, season: Season) -> None:
    curve = steps.curve_shares(chapter, season)
    row_id = input_rows(season.records.outside, season.tables["strata"], curve.get("row_id"))
    rows = [
        Row(site=season.site, part=part, abundance=estimate, row_id=row_id)
        for part, estimate in sorted(season.outside.items(), key=lambda item: item[0] == "after")
    ]
    for row in rows:
        row.days = steps.days_to_taper(chapter, season, row.part)
        row.shares_outside, row.shares_trapped = curve.get(row.part), curve.get("during")
    table = season.tables["outside"] = frame(rows, "site part abundance")
    abundance.record_outside(chapter, season.records, table)
    season.outside = dict(zip(table["part"], table["abundance"], strict=True))


def total(chapter: Chapter, season: Season, estimate: Estimate) -> Estimate:
    # The notebook names the method from a setting, though its own formula may have replaced it.
    row = Row(site=season.site, abundance=estimate.replace(method=season.parts[0].method))
    row.with_covariance = None
    abundance.record_total(chapter, season.migration, row)
    season.rows["totals"] = [row]
    return row.abundance


def shares(chapter: Chapter, season: Season) -> None:
    table = shares_table([season])
    abundance.record_sampled(chapter, season.records, season.tables["sampled"])
    abundance.record_shares(chapter, season.records, table)
    samples = {sample.dates.name: sample for sample in season.samples}
    for row in rows_of(table):
        samples[row.period].shares[row.group] = row.share


def split(
    chapter: Chapter, season: Season, group: str, parts: Sequence[Estimate]
) -> list[Estimate]:
    table = season.migration.parts.assign(group=group)
    set_column(table, "abundance", parts)
    abundance.record_split(chapter, season.records, table)
    season.rows.setdefault("split", []).extend(rows_of(table))
    return list(table["abundance"])


def group(chapter: Chapter, season: Season, name: str, estimate: Estimate) -> Estimate:
    table = frame([Row(site=season.site, group=name, abundance=estimate)])
    tables = shares_table([season]), recorded([season], "split"), table
    abundance.record_groups(chapter, season.migration, *tables)
    season.rows.setdefault("groups", []).extend(rows_of(table))
    return table["abundance"][0]


def brood(chapter: Chapter, one: steps.Brood) -> None:
    season = one.season
    if one.survival:
        one.abundance, one.per_female = one.migrants, migrants_per_female(one.migrants, one.females)
        table = frame([one])
        biology.record_survival(chapter, season.records, table)
        season.rows.setdefault("broods", []).extend(rows_of(table))
        one.survival = table["survival"][0]
    elif one.females:
        biology.record_females(Recorder(chapter, season.records, season.site), one)
