"""Divide each site's season into strata, each with its catch and its efficiency trials."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.trap.pooling import g_test
from reportkit.subjects.trap.efficiency import Efficiency, of_trials, pooled
from reportkit.subjects.trap.frames import Row, input_rows, rows_of, table
from reportkit.subjects.trap.intervals import DAY, Interval, as_times, interval_of
from reportkit.subjects.trap.reading import Site, TrapRecords
from reportkit.subjects.trap.trials import OTHER_YEARS, stretches

STRATA = (
    "site stratum start end catch marks recaptures efficiency_from part dates opens trials "
    "periods power was_pooled entered_missed row_id"
)
# When a stratum opens, and the trials that it uses.
Opening = tuple[pd.Timestamp, Efficiency]


@dataclass(frozen=True)
class Stratum:
    """`periods` are positions among the site's fished periods, or among its entered strata."""

    dates: Interval
    opens: pd.Timestamp
    trials: Efficiency
    periods: tuple[int, ...]
    was_pooled: bool = False


def form_strata(
    chapter: Chapter, records: TrapRecords, trials: pd.DataFrame, releases: pd.DataFrame
) -> pd.DataFrame:
    """A row for each stratum, with its catch, marks and recaptures.

    One with too few recaptures is pooled with a neighbor, and one with no marks takes the nearest.
    """
    settings, rows = chapter.settings, []
    for site in records.sites.values():
        own = rows_of(trials, site.name)
        dated = [dates for dates, _ in stretches(chapter, site)] if site.from_records else []
        dated += [row.stretch for row in own if row.key == OTHER_YEARS]
        lent = [(dates, of_trials(row for row in own if row.stretch == dates)) for dates in dated]
        # Weeks that all shared the other years' efficiency would be taken as independent.
        one_source = any(row.key == OTHER_YEARS for row in own)
        numbered = site.from_records and (settings.strata != "weekly" or one_source)
        if numbered:
            pools = _pools(site, rows_of(releases, site.name), settings.strata == "g-test")
            strata = _from_openings(site, _with_stretches(pools, site, lent))
        else:
            strata = _weekly(site, own, lent) if site.from_records else as_entered(site)
        by_test = numbered and settings.strata == "g-test"
        strata = pool_sparse(strata, settings.min_recaptures, settings.alpha if by_test else 1)
        if numbered:
            names = (replace(s.dates, name=str(number)) for number, s in enumerate(strata, 1))
            strata = [replace(s, dates=dates) for s, dates in zip(strata, names, strict=True)]
        strata = borrow_nearest(strata)
        # A week that only opens a period has nothing to expand.
        rows += [_row(site, s) for s in strata if numbered or s.periods or _has_outage(site, s)]
    return table(rows, STRATA)


def as_entered(site: Site) -> list[Stratum]:
    return [Stratum(r.dates, r.start, r.efficiency, (at,)) for at, r in enumerate(site.entered)]


def pool_sparse(strata: Sequence[Stratum], least: float, alpha: float = 1) -> list[Stratum]:
    """Join each stratum that has under `least` recaptures to the nearest with trials.

    The neighbor is chosen by date alone, since choosing by its efficiency would bias the estimate.
    One that is all that parts two strata, which a G-test at `alpha` cannot tell apart, joins both.
    """
    strata = list(strata)
    while len(tried := [at for at, each in enumerate(strata) if each.trials.marks]) > 1:
        sparse = next((at for at in tried if strata[at].trials.recaptures < least), None)
        if sparse is None:
            break
        others = [at for at in tried if at != sparse]
        other = min((abs(at - sparse), at) for at in others)[1]
        if {sparse - 1, sparse + 1} <= set(others):
            sides = [
                (s.trials.marks, s.trials.recaptures) for s in strata[sparse - 1 : sparse + 2 : 2]
            ]
            if all(seen for _, seen in sides) and g_test(*sides)[1] > alpha:
                sparse, other = sparse - 1, sparse + 1
        first, last = sorted((sparse, other))
        joined = strata[first : last + 1]
        head, tail = joined[0].dates, joined[-1].dates
        name = f"{head.name.partition('–')[0]}–{tail.name.rpartition('–')[2]}"
        periods = tuple(period for each in joined for period in each.periods)
        trials = pooled(each.trials for each in joined)
        dates = replace(head, name=name, end=tail.end)
        strata[first : last + 1] = [Stratum(dates, joined[0].opens, trials, periods, True)]
    return strata


def borrow_nearest(strata: Sequence[Stratum]) -> list[Stratum]:
    """Give each stratum that has no marks the trials of the nearest that has its own."""
    lenders = [each for each in strata if each.trials.marks]
    lenders = [each for each in lenders if not each.trials.source] or lenders
    filled = list(strata)
    for at, stratum in enumerate(strata):
        if lenders and not stratum.trials.marks:
            lender = lenders[stratum.dates.nearest([each.dates for each in lenders])]
            source = ", ".join(filter(None, [lender.trials.source, lender.dates.label]))
            filled[at] = replace(stratum, trials=replace(lender.trials, source=source))
    return filled


def _has_outage(site: Site, stratum: Stratum) -> bool:
    start, end = stratum.dates.start, stratum.dates.end + DAY
    return any(gap.start < end and gap.end > start for gap in site.fishing.gaps)


def _weekly(
    site: Site, trials: list[Row], lent: list[tuple[Interval, Efficiency]]
) -> list[Stratum]:
    trials = [row for row in trials if row.stretch is None]
    of_trial = interval_of([row.released for row in trials], site.weeks)
    of_period = interval_of(site.fishing.periods["day"], site.weeks)
    strata = []
    for at, week in enumerate(site.weeks):
        borrowed = [each for dates, each in lent if dates.start <= week.middle < dates.end + DAY]
        own = of_trials(trials[position] for position in np.flatnonzero(of_trial == at))
        periods = tuple(np.flatnonzero(of_period == at).tolist())
        strata.append(Stratum(week, week.start, borrowed[0] if borrowed else own, periods))
    return strata


def _pools(site: Site, releases: list[Row], tested: bool) -> list[Opening]:
    """The first pool opens with the season, and each later one at its first release."""
    start, end = site.checks["start"].min(), site.checks["end"].max()
    pools: list[tuple[pd.Timestamp, list[Efficiency]]] = [(start, [])]
    for position, release in enumerate(releases):
        if position and tested and release.opens_stratum:
            pools.append((max(release.released, start), []))
        pools[-1][1].append(release.trials)
    # A pool that opens after the last check, or closes before the first, has no catch to expand.
    closes = [*(time for time, _ in pools[1:]), end]
    return [
        (time, pooled(trials))
        for (time, trials), close in zip(pools, closes, strict=True)
        if time < min(close, end)
    ]


def _with_stretches(
    openings: list[Opening], site: Site, lent: list[tuple[Interval, Efficiency]]
) -> list[Opening]:
    for dates, trials in lent:
        start, end = site.checks["start"].min(), site.checks["end"].max()
        first, last = max(dates.start, start), dates.end + DAY
        if first >= end or last <= start:
            continue
        resumed = [efficiency for time, efficiency in openings if time <= last][-1]
        openings = [
            *(opening for opening in openings if opening[0] < first),
            (first, trials),
            *([(last, resumed)] if last < end else []),
            *(opening for opening in openings if opening[0] > last),
        ]
    return openings


def _from_openings(site: Site, openings: list[Opening]) -> list[Stratum]:
    opens = as_times([time for time, _ in openings])
    # A period that ends just as marked fish are released fished wholly before that trial.
    of_period = np.maximum(np.searchsorted(opens, as_times(site.fishing.periods["end"])) - 1, 0)
    closes = [(time - pd.Timedelta(seconds=1)).normalize() for time, _ in openings[1:]]
    closes.append(site.weeks[-1].end)
    return [
        Stratum(
            Interval("", time.normalize(), max(closes[at], time.normalize())),
            time,
            trials,
            tuple(np.flatnonzero(of_period == at)),
        )
        for at, (time, trials) in enumerate(openings)
    ]


def _row(site: Site, stratum: Stratum) -> Row:
    dates, trials, periods = stratum.dates, stratum.trials, np.array(stratum.periods, dtype=int)
    named = dates.name.casefold().startswith("stratum")
    row = Row(
        **vars(stratum) | {"periods": periods},
        site=site.name,
        stratum=dates.name,
        start=dates.start,
        end=dates.end,
        part=dates.name if named else f"stratum {dates.name}",
        efficiency_from=trials.source,
        power=1.0,
        entered_missed=[],
    )
    if site.from_records:
        _add_catch(row, site)
    else:
        entered = [site.entered[at] for at in periods]
        row.catch = sum(each.catch for each in entered)
        row.entered_missed = [each.missed for each in entered]
        row.row_id = input_rows(entered, trials.row_id)
    # The trials measure the site's full power, of which this stratum may have had a part.
    row.marks = max(trials.marks / row.power, trials.recaptures)
    row.recaptures = trials.recaptures
    return row


def _add_catch(row: Row, site: Site) -> None:
    catch, variance, effort, power, row_id = (
        site.fishing.periods[name].to_numpy()[row.periods]
        for name in ("catch", "catch_variance", "effort", "power", "row_id")
    )
    row.catch = float(catch.sum())
    if variance.any():
        row.catch = Estimate(row.catch, (variance / effort**2).sum(), name="Catch of the class")
    if len(power):
        weight = catch / effort if catch.any() else np.ones(len(power))
        row.power = round(float(weight.sum() / (weight / power).sum()), 12)
    else:
        row.power = float(site.fishing.power([row.opens])[0]) or 1.0
    own = np.zeros(len(site.fishing.periods), bool)
    own[row.periods] = True
    fish = site.fish["row_id"].to_numpy()[own[site.fish["period"].to_numpy()]]
    row.row_id = input_rows(row_id, fish, row.trials.row_id)
