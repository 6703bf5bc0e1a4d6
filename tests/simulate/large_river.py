"""Seasons of a large river with a known truth, and the example that is made from them.

python -m tests.simulate.large_river
"""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from reportkit.estimators.estimate import Estimate
from reportkit.estimators.large_river import catch_efficiency
from reportkit.estimators.large_river.hatchery_marks import (
    petersen,
    wild_production,
    with_limits_between_dates,
)
from reportkit.estimators.large_river.residence import residence_model
from reportkit.estimators.large_river.times_of_day import TIMES_OF_DAY, day_parts
from reportkit.subjects.large_river.catch import seen_marks
from reportkit.subjects.large_river.fishing import daily_catch, passage_hours, sort_sets
from reportkit.subjects.large_river.rates import fill_rates
from reportkit.subjects.large_river.settings import Settings

SITE, SEASON, DAYS = "Broadmere River", 2024, 105
PLACE = {"latitude": 48.0, "longitude": -122.0, "time_zone": "America/Los_Angeles"}
HOUR = pd.Timedelta(hours=1)


@dataclass(frozen=True)
class Run:
    species: str
    wild: int
    wild_peak: int  # days after 1 April
    releases: tuple[tuple[int, str, int], ...]  # day, mark, fish
    leaving: float  # a hatchery fish's daily chance of leaving, in mid-season at usual flow
    mortality: float
    activity: tuple[float, ...]  # fish per hour at dawn, day, dusk and night, relatively
    efficiency: float
    settings: dict


CHINOOK = Run(
    "chinook",
    wild=180_000,
    wild_peak=55,
    releases=(
        (14, "clip", 80_000),
        (30, "clip", 150_000),
        (30, "clip+tag", 60_000),
        (41, "clip+tag", 120_000),
        (41, "tag", 60_000),
        (55, "clip", 130_000),
    ),
    leaving=0.06,
    mortality=0.002,
    activity=(1.3, 0.9, 1.3, 1.0),
    efficiency=0.03,
    settings={},
)
COHO = Run(
    "coho",
    wild=500_000,
    wild_peak=45,
    releases=((34, "clip", 250_000), (34, "tag", 40_000), (41, "clip", 450_000)),
    leaving=0.16,
    mortality=0.002,
    activity=(0.8, 0.5, 0.8, 1.6),
    efficiency=0.012,
    settings={"marks": "clip", "times_of_day": "day-night", "efficiency": "day-night"},
)


@dataclass(frozen=True)
class River:
    """One season's dates, flow and sets. `edges` has five moments a date, from dawn to dawn."""

    dates: pd.DatetimeIndex
    flow: np.ndarray
    edges: list
    sets: list  # day, time of day, start, end


def river(random, year, days_fished=0.75):
    """On a fishing day the crew makes sets at two of the four times of day."""
    dates = pd.date_range(f"{year}-04-01", periods=DAYS + 1)
    parts = [day_parts(date.date(), **PLACE, twilight_hours=2) for date in dates]
    edges = [pd.DatetimeIndex([*parts[day], parts[day + 1][0]]) for day in range(DAYS)]
    freshets = random.exponential(1, DAYS) * (random.random(DAYS) < 0.1)
    flow = 1 + np.convolve(freshets, 0.5 * 0.72 ** np.arange(20))[:DAYS]
    flow *= 3600 * np.exp(-(((np.arange(DAYS) - 45) / 80) ** 2))
    sets = []
    for day in range(DAYS):
        if day in (0, DAYS - 1) or random.random() < days_fished:
            for time in sorted(random.choice(4, 2, replace=False)):
                opens, closes = edges[day][time].ceil("5min"), edges[day][time + 1].floor("5min")
                length = min((1.5, 6, 1.5, 4)[time] * HOUR, closes - opens)
                start = (opens + random.random() * (closes - opens - length)).floor("5min")
                sets.append((day, time, start, start + length))
    return River(dates[:-1], flow, edges, sets)


def migrate(random, water, run):
    """The tables that the crew and the hatchery would keep, and what really happened."""
    days = np.arange(DAYS)
    urge = water.flow / np.median(water.flow) * random.lognormal(0, 0.2, DAYS)
    leaving = np.minimum(run.leaving * np.exp((days - 50) / 35) * urge, 0.8)
    leaving[-1] = 1 - run.mortality
    shape = np.exp(-0.5 * ((days - run.wild_peak) / 15) ** 2) * urge
    passing = {"none": random.multinomial(run.wild, shape / shape.sum())}
    fish_days = {}
    for released, mark, upstream in run.releases:
        daily = passing.setdefault(mark, np.zeros(DAYS, int))
        for day in range(released, DAYS):
            chances = [leaving[day], run.mortality, 0]
            left, died, upstream = random.multinomial(upstream, chances)
            daily[day] += left
            fish_days[released] = fish_days.get(released, 0) + (day - released) * (left + died)

    catch = []
    for day, time, start, end in water.sets:
        weights = np.diff(water.edges[day]) / HOUR @ np.array(run.activity)
        chance = run.efficiency * run.activity[time] * ((end - start) / HOUR) / weights
        for mark, daily in passing.items():
            if count := random.binomial(daily[day], chance):
                catch.append((SITE, end, run.species, mark, count))
    releases = pd.DataFrame(
        [(SITE, run.species, water.dates[day], mark, fish) for day, mark, fish in run.releases],
        columns=["site", "species", "date", "mark", "released"],
    )
    size = releases.groupby("date")["released"].sum()
    truth = {
        "wild": run.wild,
        "total": sum(daily.sum() for daily in passing.values()),
        "residence": {water.dates[d]: n / size[water.dates[d]] for d, n in fish_days.items()},
    }
    return (
        releases,
        pd.DataFrame(catch, columns=["site", "time", "species", "mark", "count"]),
        truth,
    )


def trap_checks(water, labelled=False):
    rows = [(SITE, start, end, TIMES_OF_DAY[time]) for _, time, start, end in water.sets]
    checks = pd.DataFrame(rows, columns=["site", "start", "end", "time_of_day"])
    return checks if labelled else checks.drop(columns="time_of_day")


def sorted_catch(water, run, releases, catch):
    settings = Settings(notebook="large_river", species=run.species, place=PLACE, **run.settings)
    checks = trap_checks(water).assign(trap="", fished=True, effort=1.0, time_of_day="")
    catch = seen_marks(catch.assign(trap="", origin=""), settings.marks)
    return settings, catch, sort_sets(checks, catch, releases["date"].min(), settings)


def reported(releases, settings, catch, periods):
    """What that year's report would have printed, by YCCE."""
    marked = releases[releases["mark"].str.contains("clip") | (settings.marks == "any")]
    season = {
        "catch": catch["count"].sum(),
        "recaptures": catch["count"][catch["marked"]].sum(),
        "marks": marked["released"].sum(),
        "hatchery_released": releases["released"].sum(),
    }
    efficiency = {}
    for part, times in settings.parts.items():
        share = round(catch_efficiency.share_fished(*passage_hours(periods, times)).value, 4)
        season["share_fished" if part == "all" else f"{part}_share_fished"] = share
        efficiency |= dict.fromkeys(times, season["recaptures"] / season["marks"] / share)
    periods = fill_rates(periods, releases["date"], settings.least_pairs)
    periods["passage"] = periods.rate * periods.hours / periods.time_of_day.map(efficiency)
    daily = periods.pivot_table("passage", "date", "fish", "sum")
    groups = marked.groupby("date")["released"].sum()
    days = list((groups.index - daily.index[0]).days)
    model = residence_model(dict(zip(days, groups, strict=True)), daily["marked"])
    stays = {daily.index[day]: model.mean_residence(day).value for day in days}
    return season, {fish: round(each.sum()) for fish, each in daily.items()}, stays


def errors(random, run):
    """One season's estimates over the truth, less 1, and whether ACRM's limits held the truth."""
    water = river(random, SEASON)
    releases, catch, truth = migrate(random, water, run)
    settings, catch, periods = sorted_catch(water, run, releases, catch)
    season, totals, stays = reported(releases, settings, catch, periods)
    marks, hatchery = season["marks"], season["hatchery_released"]
    total = petersen(marks, season["catch"], season["recaptures"])
    wild = wild_production(total, hatchery)
    series = [Estimate(totals[fish]) for fish in ("unmarked", "marked")]
    scaled = catch_efficiency.scaled_wild(*series, marks, hatchery)
    ratios = {
        "ACRM total": total.value / truth["total"],
        "ACRM wild": wild.value / truth["wild"],
        "YCCE total": sum(totals.values()) / truth["total"],
        "scaled wild": scaled.value / truth["wild"],
        "first residence": stays[min(stays)] / truth["residence"][min(stays)],
        "last residence": stays[max(stays)] / truth["residence"][max(stays)],
    }
    dates = daily_catch(periods)
    wider = with_limits_between_dates(total, marks, dates["catch"], dates["recaptures"])
    limits = {"covered": wild, "covered, part-time": wild_production(wider, hatchery)}
    covered = {name: each.low <= truth["wild"] <= each.high for name, each in limits.items()}
    return {name: ratio - 1 for name, ratio in ratios.items()} | covered


def write_example(folder, seed=9):
    """Five earlier seasons as totals, and the last as trap records. Returns the last's truth."""
    random = np.random.default_rng(seed)
    tables = {name: [] for name in ("mark_seasons", "series_totals", "residence_history")}
    for year, days_fished in zip(
        range(SEASON - 5, SEASON), (0.45, 0.55, 0.85, 0.65, 0.95), strict=True
    ):
        water, shift = river(random, year, days_fished), int(random.integers(-8, 9))
        for usual in (CHINOOK, COHO):
            size = random.uniform(0.8, 1.2)
            run = replace(
                usual,
                wild=int(usual.wild * random.lognormal(0, 0.35)),
                efficiency=usual.efficiency * random.lognormal(0, 0.1),
                releases=tuple(
                    (d + shift, m, int(round(n * size, -3))) for d, m, n in usual.releases
                ),
            )
            releases, catch, _ = migrate(random, water, run)
            season, totals, stays = reported(releases, *sorted_catch(water, run, releases, catch))
            who = {"site": SITE, "species": run.species}
            tables["mark_seasons"].append({**who, "year": year, **season})
            tables["series_totals"].append({**who, "year": year, "method": "ycce", **totals})
            if usual is CHINOOK:
                tables["residence_history"] += [
                    {**who, "date": date, "days": round(days, 1)} for date, days in stays.items()
                ]
    water = river(random, SEASON)
    releases, catch, truths = zip(
        *(migrate(random, water, run) for run in (CHINOOK, COHO)), strict=True
    )
    tables = {name: pd.DataFrame(rows) for name, rows in tables.items()} | {
        "hatchery_releases": pd.concat(releases),
        "catch": pd.concat(catch).sort_values("time", kind="stable"),
        "trap_checks": trap_checks(water),
        "flow": pd.DataFrame({"date": water.dates, "flow": water.flow.round(-1).astype(int)}),
    }
    for name, table in tables.items():
        timed = "%Y-%m-%d %H:%M" if name in ("catch", "trap_checks") else None
        table.to_csv(folder / f"{name}.csv", index=False, date_format=timed, lineterminator="\n")
    return dict(zip(("chinook", "coho"), truths, strict=True))


if __name__ == "__main__":
    print(write_example(Path(__file__).parents[2] / "params" / "demo-large-river" / "data"))
