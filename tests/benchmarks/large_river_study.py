"""Bias and spread of the large-river methods over simulated seasons.

python -m tests.benchmarks.large_river_study [seasons]
"""

import sys
from dataclasses import replace

import numpy as np
import pandas as pd

from reportkit.estimators.large_river.residence import NoFishUpstreamError
from tests.simulate.large_river import CHINOOK, COHO, errors


def study(run, seasons):
    random, rows = np.random.default_rng(1), []
    for _ in range(seasons):
        try:
            rows.append(errors(random, replace(run, mortality=0)))
        except NoFishUpstreamError:
            rows.append({})
    return pd.DataFrame(rows, dtype=float)


if __name__ == "__main__":
    for run in (CHINOOK, COHO):
        found = study(run, int(sys.argv[1]) if sys.argv[1:] else 300)
        print(f"\n{run.species}: {found['covered'].isna().sum()} seasons had no residence solution")
        print(f"ACRM's 95% limits held the wild run in {found.pop('covered').mean():.0%}")
        print(f"The part-time limits held it in {found.pop('covered, part-time').mean():.0%}")
        print(found.agg(["mean", "std"]).T.map("{:.1%}".format))
