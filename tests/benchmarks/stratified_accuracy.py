"""Bias and coverage of the stratified estimate on simulated field records.

    python -m tests.benchmarks.stratified_accuracy [SEASONS]

Each season has 200,000 migrants over 84 days, a trial of 400 marks every fourth day, and a tenth
of its days lost. The estimates are those of the smolt_production notebook's own cells.
"""

import sys
import tempfile
from pathlib import Path

import numpy as np

from tests.simulate.trap_records import by_the_book, notebook_totals, simulate_season, write_report

RUN = 200_000
SCENARIOS = [
    ("constant", "pooled", {}),
    ("constant", "weekly", {}),
    ("constant", "g-test", {}),
    ("constant, half cone on 30% of days", "weekly", {"half_cone": 0.3}),
    ("6%, then 16%", "g-test", {"steps": True}),
    ("6%, then 16%", "pooled", {"steps": True}),
]


def study(strata, conditions, count):
    rng = np.random.default_rng(2024)
    seasons = {f"S{n}": simulate_season(rng, f"S{n}", RUN, **conditions) for n in range(count)}
    with tempfile.TemporaryDirectory() as folder:
        chapter = {"notebook": "smolt_production", "strata": strata}
        totals = notebook_totals(write_report(Path(folder), list(seasons.values()), chapter))
    errors = np.array([total.value / RUN - 1 for total in totals.values()])
    covered = np.mean([total.low <= RUN <= total.high for total in totals.values()])
    gap = max(
        abs(t.value / by_the_book(seasons[site], strata)[0] - 1) for site, t in totals.items()
    )
    return (
        f"{errors.mean():+.1%} | {errors.std(ddof=1) / count**0.5:.1%} | {covered:.0%} | {gap:.0e}"
    )


if __name__ == "__main__":
    print("| Efficiency | Strata | Bias | Its SE | Coverage | Gap to separate calculation |")
    for name, strata, conditions in SCENARIOS:
        count = int(sys.argv[1]) if sys.argv[1:] else 100
        print(f"| {name} | {strata} | {study(strata, conditions, count)} |", flush=True)
