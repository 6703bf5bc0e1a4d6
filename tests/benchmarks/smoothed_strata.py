"""Coverage and error of the smoothed total when the study's seasons are entered as weekly strata.

python -m tests.benchmarks.smoothed_strata
"""

from dataclasses import replace
from itertools import product

import numpy as np

from reportkit.estimators.trap.smoothed.carry import from_draws
from reportkit.estimators.trap.smoothed.fit import fit_season
from reportkit.estimators.trap.smoothed.season import Season
from tests.benchmarks.smoothed_study import SEED, catch_between
from tests.simulate.trap_seasons import SCENARIOS, simulate

NAMES, SEASONS = ("Slight drift", "Drift, days lost"), 500


def weekly(season, one_day_trials):
    """Missed catch and its variance are the stratified method's, as an agency would enter them."""
    starts = np.arange(0, len(season.catch), 7)
    catches = [catch_between(season, first, first + 7) for first in starts]
    return Season(
        start=starts.astype(float),
        days=np.full(len(starts), 7.0),
        catch=np.array([catch.value for catch in catches]),
        fished=np.ones(len(starts)),
        trials=tuple(replace(trial, interval=trial.interval // 7) for trial in season.trials),
        catch_variance=np.array([catch.variance or 0.0 for catch in catches]),
        one_day_trials=one_day_trials,
    )


def main():
    for told, (number, scenario) in product((False, True), enumerate(SCENARIOS)):
        if scenario.name in NAMES:
            seasons = (simulate(scenario, [SEED, number, n]).season for n in range(SEASONS))
            totals = (from_draws(fit_season(weekly(season, told)).totals) for season in seasons)
            value, low, high = np.array([(t.value, t.low, t.high) for t in totals]).T / scenario.run
            print(
                f"{scenario.name}, one_day_trials {told}: "
                f"coverage {np.mean((low <= 1) & (high >= 1)):.1%}, "
                f"bias {value.mean() - 1:+.1%}, RMSE {np.sqrt(np.mean((value - 1) ** 2)):.1%}",
                flush=True,
            )


if __name__ == "__main__":
    main()
