"""The efficiency trials that apply to a season: its own, or those that it borrows."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby
from typing import Any

import numpy as np
import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.wording import species_name
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.formula import Step
from reportkit.estimators.trap.pooling import G_STATISTIC, Pooling, pool_trials
from reportkit.records.names import name_key
from reportkit.subjects.trap.catch.codes import CODES
from reportkit.subjects.trap.efficiency import of_trials, pooled
from reportkit.subjects.trap.fishing import Fishing, describe_fishing, fished_periods
from reportkit.subjects.trap.frames import Row, rows_of, table
from reportkit.subjects.trap.intervals import DAY, Interval, as_times
from reportkit.subjects.trap.reading import Site, TrapRecords
from reportkit.subjects.trap.settings import Borrowing

TRIALS = (
    "site released trial life_stage marks recaptures effort scale efficiency_from recorded day "
    "trap_out surrogate stretch key row_id"
)
RELEASES = "site released combined marks recaptures pool_efficiency g p opens_stratum alpha trials"
OTHER_YEARS = ("other years",)  # the key of the one trial that stands for them
LEAST_EXPECTED = 5  # recaptures, for a G-test to hold its level
DUSK, DAWN = np.timedelta64(21, "h"), np.timedelta64(5, "h")
ONE_DAY = np.timedelta64(24, "h")


def read_trials(chapter: Chapter, records: TrapRecords) -> pd.DataFrame:
    """The efficiency trials in use, with the share of the site's full effort that fished each."""
    rows = [row for site in records.field_sites for row in _of_site(chapter, records, site)]
    return table(rows, TRIALS)


def stretches(chapter: Chapter, site: Site) -> list[tuple[Interval, Borrowing]]:
    """The dates for which borrowed trials are pooled."""
    first, last = site.weeks[0].start, site.weeks[-1].end
    return [
        (Interval("", pd.Timestamp(each.start or first), pd.Timestamp(each.end or last)), each)
        for each in chapter.settings.efficiency_from
        if each.is_stretch
    ]


def _of_site(chapter: Chapter, records: TrapRecords, site: Site) -> list[Row]:
    lenders = [each for each in chapter.settings.efficiency_from if not each.is_stretch]
    lender = next((each for each in lenders if each != Borrowing(other_years=True)), None)
    every = trials_of(chapter, records, site, lender)
    # Fish released shortly before the trap is set can still reach it.
    first, last = site.weeks[0].start - 3 * DAY, site.weeks[-1].end
    trials = [row for row in every if _within(row.released, first, last)]
    this_year = [sum(r.released.year == chapter.season for r in rows) for rows in (every, trials)]
    if unused := this_year[0] - this_year[1]:
        chapter.warn(
            f"At {site.name}, {unused} of this year's trials were released outside the trapping "
            "season, and are not used."
        )
    borrowed = []
    for dates, borrowing in stretches(chapter, site):
        for row in trials_of(chapter, records, site, borrowing):
            if (
                _within(row.recorded, borrowing.trials_start, borrowing.trials_end)
                if borrowing.trials_start
                else _within(row.released, dates.start, dates.end)
            ):
                borrowed.append(Row(**vars(row) | {"stretch": dates}))
        trials = [row for row in trials if not _within(row.released, dates.start, dates.end)]
    return trials + borrowed


def _within(time: pd.Timestamp, first: object, last: object) -> bool:
    return bool(pd.Timestamp(first) <= time < pd.Timestamp(last) + DAY)


def trials_of(
    chapter: Chapter, records: TrapRecords, site: Site, borrowing: Borrowing | None
) -> list[Row]:
    """A source's trials, with `released` moved to this season and `recorded` as written."""
    source = borrowing or Borrowing()
    name, species = source.site or site.name, source.species or records.species
    years = chapter.season - source.year if source.year else 0
    frame = _of_season(chapter, "trials", source.year, site=name, species=species)
    frame = _of_class(chapter, records, frame[frame["marks"] > 0], source)
    trials = _one_row_per_release(rows_of(frame))
    here = name_key(name) == name_key(site.name) and not years
    _add_effort(trials, site.fishing if here else _fishing_at(chapter, name, source.year))
    for position, row in enumerate(trials):
        row.site, row.recorded, row.key = site.name, row.released, (name, species, position)
        row.scale, row.stretch = source.scale, None
        row.surrogate = not here or species != records.species or bool(source.life_stage)
        row.efficiency_from = _describe(source, species) if borrowing else ""
        if years:
            row.released, row.day = (
                t + pd.DateOffset(years=years) for t in (row.released, row.day)
            )
    return sorted(trials, key=lambda row: row.released)


def _of_class(
    chapter: Chapter, records: TrapRecords, trials: pd.DataFrame, source: Borrowing
) -> pd.DataFrame:
    """Fry and smolts are not caught alike. Fish of another run, but of the same age, are."""
    sizes = ("life_stage", "age") if source.year else ("life_stage", "age", "brood_year")
    wanted = {name: codes for name, codes in records.fish_class.wanted.items() if name in sizes}
    if source.life_stage:
        wanted = {"life_stage": (CODES["life_stage"](source.life_stage),)}
    elif source.species not in ("", records.species):
        return trials
    kept = replace(records.fish_class, wanted=wanted).includes(trials)
    if len(trials) and not kept.any():
        chapter.warn(
            f"Every trial at {trials['site'].iloc[0]} is of another life stage or age than "
            f"{source.life_stage or records.name}, so none is used. To use them all the same, "
            "name their life_stage under efficiency_from."
        )
    return trials[kept]


def _of_season(chapter: Chapter, name: str, year: int | None, **where: Any) -> pd.DataFrame:
    if year in (None, chapter.season):
        return chapter.read(name, optional=True, **where)
    rows = chapter.read(name, all_seasons=True, **where)
    return rows[rows["season"] == year]


def _fishing_at(chapter: Chapter, site: str, year: int | None) -> Fishing:
    checks = _of_season(chapter, "trap_checks", year, site=site)
    periods = fished_periods(checks, "").assign(catch=0.0)
    return describe_fishing(checks, periods, chapter.settings)


def _one_row_per_release(trials: list[Row]) -> list[Row]:
    """A release that has a row for each trap is counted once, with all its recaptures."""
    releases: list[Row] = []
    by_trap: dict[tuple[object, ...], Row] = {}
    for row in trials:
        key = row.released, row.trial, row.marks, row.life_stage
        same = by_trap.get(key)
        if row.trap and same and row.trap not in same.traps:
            same.recaptures += row.recaptures
            same.traps.append(row.trap)
            same.row_id.append(row.row_id)
            continue
        row.traps, row.row_id = [row.trap] if row.trap else [], [row.row_id]
        releases.append(row)
        if row.trap:
            by_trap[key] = row
    return releases


def _add_effort(trials: list[Row], fishing: Fishing) -> None:
    """Each trial's `effort`, the `day` of the check after its first night, and `trap_out`.

    A trial that names traps measures those alone, and one trap of several that was out adds
    nothing. Where all were out, nothing tells how many recaptures were lost.
    """
    released = as_times([row.released for row in trials])
    midnight = released.astype("datetime64[D]")
    # A release with no time of day reads as midnight, but was made later that day.
    by_night = (midnight < released) & (released < midnight + DAWN)
    passing = np.where(by_night, released, np.maximum(released, midnight + DUSK))
    traps = {}
    for trap, weight in fishing.weights.items():
        periods = fishing.periods[fishing.periods["trap"] == trap]
        starts, ends = as_times(periods["start"]), as_times(periods["end"])
        first = np.minimum(np.searchsorted(ends, passing, side="right"), len(ends) - 1)
        near = (ends[first] > passing) & (starts[first] < released + 2 * ONE_DAY)
        since = np.where(released == midnight, passing, released)[:, None]
        overlap = (np.minimum(ends, since + ONE_DAY) - np.maximum(starts, since)) / ONE_DAY
        days = np.unique(as_times(periods["day"]), return_inverse=True)[1]
        usual = min(np.median(np.bincount(days, periods["hours"])) / 24, 1)
        possible = (np.minimum(ends[-1], since + ONE_DAY) - np.maximum(starts[0], since)) / ONE_DAY
        fished = near & (overlap.clip(0).sum(axis=1) >= usual * possible[:, 0] / 2)
        effort = weight * periods["effort"].to_numpy()[first]
        traps[trap] = near, fished, effort, as_times(periods["day"])[first]
    for at, row in enumerate(trials):
        named = [trap for trap in row.traps if trap in traps] or list(traps)
        near, fished = ([trap for trap in named if traps[trap][n][at]] for n in (0, 1))
        counted = fished or near
        row.trap_out = not fished and bool(fishing.power([passing[at]])[0])
        row.effort = round(float(sum(traps[trap][2][at] for trap in counted)), 12) or 1.0
        checks = [traps[trap][3][at] for trap in counted] or [midnight[at] + ONE_DAY]
        row.day = pd.Timestamp(min(checks))


def _describe(borrowing: Borrowing, species: str) -> str:
    words = [borrowing.site, species_name(species), borrowing.life_stage, "trials"]
    if borrowing.trials_start:
        words.append(f"of {borrowing.trials_start} to {borrowing.trials_end}")
    elif borrowing.year:
        words.append(f"of {borrowing.year}")
    if borrowing.scale != 1:
        words.append(f"× {borrowing.scale:g}")
    return " ".join(filter(None, words))


def releases_of(trials: pd.DataFrame, site: str) -> list[Row]:
    """Groups released at one moment have no order, so no stratum can open between them.

    Where many releases are too small for a G-test, as with daily tagging, successive ones are
    combined. That goes by their marks, and not by how they turned out.
    """
    own = [row for row in rows_of(trials, site) if row.stretch is None]
    sets = [(time, of_trials(rows)) for time, rows in groupby(own, lambda row: row.released)]
    season = pooled(each for _, each in sets)
    expected = [each.marks * season.recaptures / season.marks for _, each in sets]
    groups: list[list[int]] = [[at] for at in range(len(sets))]
    if sets and (np.median(expected) < LEAST_EXPECTED or np.quantile(expected, 0.25) < 2):
        groups = [[]]
        for at in range(len(sets)):
            if min(sum(expected[n] for n in groups[-1]), sum(expected[at:])) >= 2 * LEAST_EXPECTED:
                groups.append([])
            groups[-1].append(at)
    releases = []
    for group in groups:
        each = pooled(sets[at][1] for at in group)
        counts = {"marks": each.marks, "recaptures": each.recaptures, "combined": len(group)}
        releases.append(Row(site=site, released=sets[group[0]][0], trials=each, **counts))
    return releases


def compare_trials(trials: pd.DataFrame, alpha: float, bonferroni: bool = False) -> pd.DataFrame:
    """Each release, with its G-test against the pool of those before it."""
    rows: list[Row] = []
    for site in trials["site"].unique():
        releases = releases_of(trials, site)
        marks, recaptures = [r.marks for r in releases], [r.recaptures for r in releases]
        rows += with_tests(releases, pool_trials(marks, recaptures, alpha, bonferroni))
    return table(rows, RELEASES)


def with_tests(releases: Sequence[Row], pooling: Pooling) -> Sequence[Row]:
    opens = {pool[0] for pool in pooling.strata}
    for position, row in enumerate(releases):
        row.opens_stratum, row.alpha = position in opens, pooling.alpha
    for test in pooling.tests:
        row = releases[test.trial]
        row.pool_efficiency, row.p = test.pool_recaptures / test.pool_marks, test.p
        row.g = Estimate(test.g, steps=(Step(test.g, G_STATISTIC),))
    return releases
