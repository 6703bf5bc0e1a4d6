"""Bias and coverage of missed passage at a weir, on simulated runs and on hidden counted days.

python -m tests.benchmarks.weir_passage [RUNS] [George_esc.csv]

Error is that of total passage, as a share of the truth. A season that is given as a minimum has no
interval, so it is counted apart.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from reportkit.estimators.estimate import Estimate
from reportkit.estimators.weirs import passage
from reportkit.subjects.weirs.days import timing_shares
from tests.simulate.weir_runs import SHAPES, daily_run, outage_near_peak

GEORGE = Path(__file__).parents[3] / "shared/field-data/weir-george-coho/George_esc.csv"
SPECIES = ("Coho", "Chinook", "Chum", "Sockeye")
METHODS = (passage.RUN_CURVE, passage.INTERPOLATION)


def scores(dates, counts, counted, methods=METHODS, curves=None):
    days = passage.Days(dates, counts * (counted > 0), counted, counts[counted > 0].sum())
    if curves is not None:
        shares = timing_shares(curves, days.dates, days.counted)
        days = passage.Days(**{**vars(days), "model_years": shares})
    for method in methods:
        missed = passage.fill_gaps(days, method).missed
        total = passage.count_plus_missed(Estimate(days.total, 0), missed)
        if total.method == passage.MINIMUM:
            yield {"method": method, "minimum": 1}
            continue
        error = total.value / counts.sum() - 1
        held = total.low is not None and total.low - 0.5 <= counts.sum() <= total.high + 0.5
        yield {"method": method, "bias": error, "error": abs(error), "held": held, "minimum": 0}


def simulated(runs):
    rng = np.random.default_rng(2024)
    for shape in SHAPES:
        for _ in range(runs):
            counts, curve = daily_run(rng, shape)
            lost = rng.choice([0.05, 0.15, 0.25])
            counted = outage_near_peak(rng, curve, lost)
            dates = pd.date_range("2024-09-01", periods=len(counts))
            for score in scores(dates, counts, counted):
                yield {"set": "simulated", "shape": shape, "lost": f"{lost:.0%}", **score}


def george_seasons(path, species):
    """Seasons of full length in which the agency estimated under a tenth of the run."""
    rows = pd.read_csv(path).query("species == @species")
    rows.index = pd.to_datetime(rows["year"].astype(str) + "/" + rows["date"])
    for year, season in rows.groupby("year"):
        season = season.sort_index().asfreq("D")
        counts = season["count"].fillna(0).to_numpy(float)
        real = ((season["type"] == "Counted Live") & season["count"].notna()).to_numpy()
        if len(season) > 90 and counts[~real].sum() < 0.1 * counts.sum():
            yield year, season.index, counts, real


def hidden(path, species):
    """The agency's few estimated days stand as counts, and are never among those hidden."""
    seasons = list(george_seasons(path, species))
    curves = pd.concat(
        pd.DataFrame({"year": year, "date": dates, "passed": counts.cumsum() / counts.sum()})
        for year, dates, counts, _ in seasons
    )
    methods = (*METHODS, passage.TIMING)
    for year, dates, counts, real in seasons:
        others, day = curves[curves["year"] != year], np.arange(len(counts))
        passed = counts.cumsum() / counts.sum()
        for length in (3, 7, 12, 18, 24):
            for offset in (-10, -5, 0, 5, 10):
                first = np.searchsorted(passed, 0.5) + offset - length // 2
                lost = (day >= first) & (day < first + length) & real
                if lost.any() and first > 1 and first + length < len(day) - 1:
                    for score in scores(dates, counts, 1.0 - lost, methods, others):
                        yield {"set": f"George {species}", "lost": f"{length:2} days", **score}
        for share in (0.05, 0.15, 0.3):
            for end, lost in (("start", passed < share), ("end", passed > 1 - share)):
                for score in scores(dates, counts, 1.0 - lost, methods[::2], others):
                    yield {"set": f"George {species}, ends", "lost": f"{end} {share:4.0%}", **score}


def main(runs="500", george=GEORGE):
    rows = list(simulated(int(runs)))
    if Path(george).is_file():
        rows += [row for species in SPECIES for row in hidden(george, species)]
    table = pd.DataFrame(rows).astype({"held": float})
    for by in (["set", "method"], ["set", "method", "lost"], ["shape", "method"]):
        groups = table.groupby(by)
        means = 100 * groups[["bias", "error", "held", "minimum"]].mean()
        print(means.round(1).assign(cases=groups.size()).to_string(), "\n")


if __name__ == "__main__":
    with threadpool_limits(1):
        main(*sys.argv[1:])
