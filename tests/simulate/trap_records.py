"""Simulated trap seasons with a known run, and the stratified estimate worked out separately.

`by_the_book` shares no code with reportkit: it is the methods section in plain loops.
"""

import json
from datetime import datetime, timedelta

import numpy as np
import pandas as pd
from scipy.special import chdtrc, xlogy

from reportkit.chapter.kind import code_cells
from reportkit.resources import NOTEBOOKS

HOUR, DAY = timedelta(hours=1), timedelta(days=1)


def simulate_season(rng, site="River", run=200_000, days=84, lost=0.1, half_cone=0.0, steps=False):
    """Fish arrive hour by hour around one peak. Efficiency is 10%, or 6% and then 16%."""
    start = datetime(2024, 3, 1, 8)
    shape = np.exp(-0.5 * ((np.arange(days * 24) / 24 - days / 2) / (days / 6)) ** 2)
    arrivals = rng.multinomial(run, shape / shape.sum())
    edges = [0, *(24 * day + int(rng.integers(-2, 3)) for day in range(1, days)), 24 * days]
    checks, catch, trials = [], [], []
    for day in range(days):
        opens, ends = start + edges[day] * HOUR, start + edges[day + 1] * HOUR
        if 0 < day < days - 1 and rng.random() < lost:
            if day % 2:  # an outage is written down, or just left as a gap
                checks.append((site, opens, ends, "no", 1.0))
            continue
        effort = 0.5 if rng.random() < half_cone else 1.0
        chance = effort * ((0.06 if day < days / 2 else 0.16) if steps else 0.1)
        checks.append((site, opens, ends, "yes", effort))
        if count := rng.binomial(arrivals[edges[day] : edges[day + 1]].sum(), chance):
            catch.append((site, ends, "coho", count))
        if day % 4 == 2:
            trials.append((site, "coho", opens + 9 * HOUR, 400, rng.binomial(400, chance)))
    return {
        "trap_checks": pd.DataFrame(checks, columns=["site", "start", "end", "fished", "effort"]),
        "catch": pd.DataFrame(catch, columns=["site", "time", "species", "count"]),
        "trials": pd.DataFrame(
            trials, columns=["site", "species", "released", "marks", "recaptures"]
        ),
    }


def write_report(folder, seasons, *chapters):
    """One report in which each season is a site."""
    (folder / "data").mkdir(parents=True, exist_ok=True)
    for name in seasons[0]:
        table = pd.concat(season[name] for season in seasons)
        table.to_csv(folder / "data" / f"{name}.csv", index=False)
    settings = {"title": "Simulated", "season": 2024, "simulated": True, "chapters": chapters}
    (folder / "report.yaml").write_text(json.dumps(settings), encoding="utf-8")
    return folder


def by_the_book(season, strata, each_side=1):
    """The total and its variance."""
    caught = season["catch"].set_index("time")["count"]
    periods = [
        (row.start, row.end, caught.get(row.end, 0), row.effort)
        for row in season["trap_checks"].itertuples()
        if row.fished == "yes"
    ]
    trials = [
        (
            row.released,
            row.marks * next(p[3] for p in periods if p[1] > row.released),
            row.recaptures,
        )
        for row in season["trials"].itertuples()
    ]
    pools = {"weekly": _weeks, "g-test": _g_test, "pooled": _one_pool}[strata](trials, periods)
    total = variance = 0
    closings = [pool[0] for pool in pools[1:]] + [periods[-1][1] + DAY]
    for (opens, marks, seen), closes in zip(pools, closings, strict=True):
        u = sum(n / f for _, end, n, f in periods if opens <= end < closes)
        v = sum(n * (1 - f) / f**2 for _, end, n, f in periods if opens <= end < closes)
        for gap in range(1, len(periods)):
            hours = (min(periods[gap][0], closes) - max(periods[gap - 1][1], opens)) / HOUR
            if hours > 0:
                around = periods[max(gap - each_side, 0) : gap + each_side]
                rates = [n / f / ((end - start) / HOUR) for start, end, n, f in around]
                u += np.mean(rates) * hours
                v += np.var(rates, ddof=1) / len(rates) * hours**2
        total += u * (marks + 1) / (seen + 1)
        variance += (
            (marks + 1)
            * (v * (marks * seen + 3 * marks + 2) + (marks - seen) * u * (u + seen + 1))
            / ((seen + 1) ** 2 * (seen + 2))
        )
    return total, variance


def _one_pool(trials, periods):
    return [(periods[0][0], sum(t[1] for t in trials), sum(t[2] for t in trials))]


def _weeks(trials, periods):
    first = periods[0][0].normalize()
    mondays = pd.date_range(first - first.weekday() * DAY, periods[-1][1], freq="7D")
    own = {m: [t for t in trials if m <= t[0] < m + 7 * DAY] for m in mondays}
    lenders = [monday for monday in mondays if own[monday]]
    nearest = {m: own[min(lenders, key=lambda other, m=m: abs(other - m))] for m in mondays}
    return [(m, *_one_pool(nearest[m], periods)[0][1:]) for m in mondays]


def _g_test(trials, periods):
    pools = [(periods[0][0], *trials[0][1:])]
    for released, marks, seen in trials[1:]:
        opened, pool_marks, pool_seen = pools[-1]
        cells = np.array([[pool_seen, pool_marks - pool_seen], [seen, marks - seen]], dtype=float)
        sums = [cells, cells.sum(0), cells.sum(1), cells.sum()]
        g = 2 * np.dot([1, -1, -1, 1], [xlogy(each, each).sum() for each in sums])
        if chdtrc(1, max(g, 0)) < 0.05:
            pools.append((released, marks, seen))
        else:
            pools[-1] = (opened, pool_marks + marks, pool_seen + seen)
    return pools


def notebook_totals(folder):
    """Each site's total, by the smolt_production notebook's cells as far as its season total."""
    namespace = {}
    for cell in code_cells(NOTEBOOKS / "smolt_production.ipynb"):
        exec(cell["source"], namespace)
        namespace["report"] = str(folder)
        if "record_totals(" in cell["source"]:
            return dict(zip(namespace["totals"].site, namespace["totals"].abundance, strict=True))
    raise LookupError("the notebook records no total")
