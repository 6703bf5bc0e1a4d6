"""A season with few or no recaptures takes its efficiency from the other years."""

from typing import Any

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.estimators.petersen import FEW_RECAPTURES
from reportkit.estimators.trap.among_years import LEAST_YEARS, equivalent_trial
from reportkit.subjects.trap.efficiency import of_trials
from reportkit.subjects.trap.frames import Row, rows_of, table
from reportkit.subjects.trap.intervals import Interval
from reportkit.subjects.trap.reading import TrapRecords
from reportkit.subjects.trap.trials import OTHER_YEARS, TRIALS, trials_of

ENOUGH_RECAPTURES = 20  # a season with these stands on its own trials


def trials_of_other_years(
    chapter: Chapter, records: TrapRecords, trials: pd.DataFrame
) -> pd.DataFrame:
    """For each site that needs them, the pooled marks and recaptures of each other year."""
    source = next((each for each in chapter.settings.efficiency_from if each.other_years), None)
    rows = []
    for site in records.field_sites:
        if not source or of_trials(rows_of(trials, site.name)).recaptures >= ENOUGH_RECAPTURES:
            continue
        where: dict[str, Any] = {
            "site": source.site or site.name,
            "species": source.species or records.species,
        }
        seasons = set(chapter.read("trials", all_seasons=True, **where)["season"]) - {
            chapter.season
        }
        years = {
            year: of_trials(
                trials_of(chapter, records, site, source.model_copy(update={"year": year}))
            )
            for year in sorted(seasons)
        }
        years = {year: each for year, each in years.items() if each.recaptures >= FEW_RECAPTURES}
        row = Row(site=site.name, years=len(years), first=min(years, default=None))
        row.last, row.marks = max(years, default=None), [each.marks for each in years.values()]
        row.recaptures = [each.recaptures for each in years.values()]
        row.row_id = [at for each in years.values() for at in each.row_id]
        if len(years) < LEAST_YEARS:
            chapter.warn(
                f"Efficiency at {site.name} cannot be taken from other years: that needs "
                f"{LEAST_YEARS} with {FEW_RECAPTURES} or more recaptures, not {len(years)}."
            )
        else:
            rows.append(row)
    return table(rows, "site years first last marks recaptures row_id")


def with_other_years(
    records: TrapRecords, trials: pd.DataFrame, others: pd.DataFrame
) -> pd.DataFrame:
    """The trials, with one more that stands for each site's `expansion` in the other years."""
    if others.empty:
        return trials
    rows = [row for row in rows_of(trials) if row.key != OTHER_YEARS]
    for other in rows_of(others):
        weeks, expansion = records.sites[other.site].weeks, other.expansion
        season = Interval("", weeks[0].start, weeks[-1].end)
        for row in (each for each in rows if each.site == other.site):
            row.stretch = season
        middle = season.middle.normalize()
        row = Row(site=other.site, released=middle, recorded=middle, day=middle, stretch=season)
        most = sum(other.recaptures)
        row.marks, row.recaptures = equivalent_trial(expansion.value, expansion.variance, most)
        row.efficiency_from = f"the trials of {other.years} other years, {other.first}–{other.last}"
        row.key, row.row_id, row.trial, row.life_stage = (
            OTHER_YEARS,
            other.row_id,
            "other years",
            "",
        )
        row.effort, row.scale, row.surrogate, row.trap_out = 1.0, 1.0, True, False
        rows.append(row)
    return table(rows, TRIALS)
