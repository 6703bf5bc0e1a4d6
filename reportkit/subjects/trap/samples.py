"""Samples that divide a run: genetic assignments, or fork lengths on either side of a limit."""

import numpy as np
import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.wording import slug
from reportkit.estimators.estimate import Estimate
from reportkit.records.names import name_key
from reportkit.subjects.trap.daily import piece_shares
from reportkit.subjects.trap.season import DAY, Interval, Sample, Season
from reportkit.subjects.trap.stratify import interval_of

UNASSIGNED = "unassigned"
# A sample dated by the Monday of its week may be earlier than the first day of trapping.
GRACE = 6 * DAY


def genetic_samples(chapter: Chapter, season: Season) -> list[Sample]:
    """The sample that each week, or each stratum of a strata table, uses."""
    settings = chapter.settings
    rows = chapter.read("genetics", site=season.site, species=season.species, optional=True)
    inside = rows["date"].between(
        season.intervals[0].start - GRACE, season.intervals[-1].end + GRACE
    )
    if not inside.all():
        chapter.warn(
            f"{(~inside).sum()} genetics rows at {season.site} are dated outside the trapping "
            f"season, the first on {rows['date'][~inside].min():%Y-%m-%d}, and are not used."
        )
    rows = rows.assign(count=rows["count"].fillna(1))
    season.unused_fish, rows = int(rows["count"][~inside].sum()), rows[inside]
    not_stocks = {name_key(name) for name in (*settings.not_stocks, UNASSIGNED)}
    stock = rows["stock"].where(rows["stock"].map(slug) != "", UNASSIGNED)
    stocks = [name for name in stock.unique() if name_key(name) not in not_stocks]
    if "total" in stocks:
        chapter.refuse(rows[stock == "total"], "stock", "A total is not a stock. Delete the row.")
    doubtful = rows["probability"] < settings.assignment_threshold
    rows = rows.assign(
        group=stock.mask(doubtful & stock.isin(stocks), UNASSIGNED),
        day=rows["date"],
    )
    assigned = rows[rows["group"].isin(stocks)]
    # Stocks come in the order in which they migrate.
    days = (assigned["day"] - season.intervals[0].start).dt.days * assigned["count"]
    mean_day = days.groupby(assigned["group"]).sum() / assigned.groupby("group")["count"].sum()
    groups = sorted(mean_day.index, key=lambda name: (mean_day.fillna(np.inf)[name], name))
    return _by_interval(season, rows, groups)


def length_samples(season: Season, fry_max_mm: float) -> list[Sample]:
    """The fish measured in each week, as fry up to the limit and parr above it."""
    if not season.from_records:
        return []
    rows = season.fish.loc[season.fish["fork_length_mm"] > 0]
    group = pd.Categorical.from_codes((rows["fork_length_mm"] > fry_max_mm) * 1, ["fry", "parr"])
    return _by_interval(
        season, rows[["day", "count", "row_id"]].assign(group=group), ["fry", "parr"]
    )


def _by_interval(season: Season, rows: pd.DataFrame, groups: list[str]) -> list[Sample]:
    own: dict[int, Sample] = {}
    failed = []
    for position, taken in rows.groupby(interval_of(rows["day"], season.intervals)):
        counts = taken.groupby("group")["count"].sum().astype(int).to_dict()
        assigned = {group: counts.pop(group, 0) for group in groups}
        sample = Sample(season.intervals[position], assigned, counts, taken)
        if sample.assigned:
            own[position] = sample
        elif any(counts.values()):
            failed.append(sample)
    season.failed_samples = failed
    lenders = list(own.values())
    dates = [sample.dates for sample in lenders]
    return [
        own.get(position) or lenders[interval.nearest(dates)]
        for position, interval in enumerate(season.intervals if own else ())
    ]


def sample_weights(season: Season) -> list[dict[Sample, float]]:
    """For each of the season's parts, the share of its migrants that each sample stands for."""
    weights: list[dict[Sample, float]] = [{} for _ in season.strata]
    shares = piece_shares(season).groupby([season.pieces["stratum"], season.pieces["interval"]])
    for (position, interval), share in shares.sum().items():
        sample = season.samples[interval]
        weights[position][sample] = weights[position].get(sample, 0.0) + share
    for stratum, own in zip(season.strata, weights, strict=True):
        if not own:  # a stratum so short that no period ends in it
            own[season.samples[stratum.dates.nearest(season.intervals)]] = 1.0
    for period in season.outside:
        ends = [season.samples[i] for end, i in (("before", 0), ("after", -1)) if end in period]
        weights.append({sample: ends.count(sample) / len(ends) for sample in ends})
    return weights


def migrants_by_sample(season: Season) -> dict[Sample, float]:
    """The migrants that each sample divides."""
    migrants = dict.fromkeys(season.own_samples, 0.0)
    for part, weights in zip(season.parts, sample_weights(season), strict=True):
        for sample, weight in weights.items():
            migrants[sample] += weight * (part.value or 0)
    return migrants


def shares_of(group: str, weights: dict[Sample, float]) -> tuple[list[Estimate], list[float]]:
    """The group's share of each sample, and the samples' weights."""
    return [sample.shares[group] for sample in weights], list(weights.values())


def sample_name(season: Season, dates: Interval) -> str:
    """Such as "week 14"."""
    own = [stratum.label for stratum in season.strata if stratum.dates is dates]
    return own[0] if own else f"week {dates.name}"
