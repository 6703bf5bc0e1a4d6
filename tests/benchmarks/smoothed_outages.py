"""Filling outages in real catches: hide days that were fished, and predict the season's catch.

python -m tests.benchmarks.smoothed_outages FIELD_DATA_FOLDER
"""

import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from reportkit.estimators.trap.smoothed.carry import from_draws
from reportkit.estimators.trap.smoothed.fit import fit_season
from tests.benchmarks.smoothed_field import chiwawa_seasons
from tests.benchmarks.smoothed_study import rmse_change
from tests.simulate.trap_seasons import Scenario, outages

REPEATS, SHARES = 8, (0.05, 0.1, 0.2)


def days_to_hide(season, random):
    for _ in range(REPEATS):
        yield (
            "A quarter, at random",
            outages(random, Scenario("", days=len(season.days), lost=0.25)),
        )
    log_flow = pd.Series(np.log(season.flow))
    rise = log_flow - log_flow.rolling(21, center=True, min_periods=1).median()
    for name, height in (("Freshets", rise.to_numpy()), ("Highest flows", season.flow)):
        for share in SHARES:
            yield name, height > np.quantile(height[season.fished > 0], 1 - share)


def from_neighbours(season, hidden):
    fished = np.flatnonzero(season.fished)
    after = np.searchsorted(fished, np.flatnonzero(hidden))
    return season.catch.sum() + season.catch[fished[[after - 1, after]]].sum() / 2


def from_model(season, hidden, random):
    fit = fit_season(season)
    missed = random.poisson((fit.run * fit.efficiency)[:, hidden].sum(axis=1))
    return from_draws(season.catch.sum() + missed)


def main(folder):
    random, scatter, rows = np.random.default_rng(1), np.random.default_rng(2), []
    for season in chiwawa_seasons(folder):
        truth = season.catch.sum()
        for name, hidden in days_to_hide(season, random):
            hidden &= season.fished > 0
            hidden[[0, -1]] = False
            given = replace(
                season,
                catch=season.catch * ~hidden,
                fished=season.fished * ~hidden,
                trials=tuple(trial for trial in season.trials if not hidden[trial.interval]),
                position=None,
            )
            usual = from_neighbours(given, hidden) / truth - 1
            for model, data in (("no flow", replace(given, flow=None)), ("flow", given)):
                total = from_model(data, hidden, scatter)
                held = total.low <= truth <= total.high
                rows.append((name, model, total.value / truth - 1, usual, held))
    frame = pd.DataFrame(rows, columns=["hidden", "model", "error", "usual", "held"])
    for (name, model), each in frame.groupby(["hidden", "model"], sort=False):
        error, usual = np.sqrt((each[["error", "usual"]] ** 2).mean())
        print(
            f"{name}, {model}: {len(each)} fits; RMSE {error:.1%} against {usual:.1%} "
            f"({rmse_change(each['error'], each['usual'])[0]:+.0%}); "
            f"bias {each['error'].mean():+.1%}; held {each['held'].mean():.0%}"
        )


if __name__ == "__main__":
    main(Path(sys.argv[1]))
