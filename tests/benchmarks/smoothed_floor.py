"""How low the error of a total could go: an oracle that is told how each season was simulated.

    python -m tests.benchmarks.smoothed_floor [--seasons 500] [--seed 2015]

The oracle knows the exact shape of the run's curve, the size and correlation of its noise and of
the drift in efficiency, and the days of any steps. It has to estimate the size of the run, the
level of efficiency, the steps' heights and the noise itself. It takes the log of the gamma noise
as normal, and is then rescaled by the one factor that minimises its error against the truth.
Its seasons are those of smoothed_study.py. Floods are left out.
"""

import argparse
from dataclasses import replace

import numpy as np
from scipy.special import expit, polygamma

from reportkit.estimators.smoothed.gaussian import Counts, Linearized, Posterior
from tests.benchmarks.smoothed_study import SEED, rmse_change, stratified
from tests.simulate.trap_seasons import SCENARIOS, simulate

UNKNOWN_LEVEL = 100.0
STEP_VARIANCE = 7 / 12  # of a height between 0.5 and 1, either way


def oracle(simulated):
    season, causes = simulated.season, simulated.causes
    day = np.arange(len(season.catch))
    apart = np.abs(day[:, None] - day)
    known = UNKNOWN_LEVEL + 1e-6 * np.eye(len(day))
    run = known + polygamma(1, causes.noise_cv**-2) * causes.noise_correlation**apart
    efficiency = known + causes.drift_sd**2 * causes.drift_correlation**apart
    for step in causes.steps:
        efficiency += STEP_VARIANCE * np.outer(day >= step, day >= step)

    # As a day's length, the known curve multiplies its expected catch.
    counts = Counts(replace(season, days=causes.curve))
    working = counts.first_guess()
    for _ in range(30):
        posterior = Posterior(Linearized(counts, working), run, efficiency)
        refined = posterior.refined()
        if working.distance(refined) < 0.01:
            break
        working = working.towards(refined, 0.8)
    log_catch, logits = posterior.draw(200, np.random.default_rng(0))
    uncaught = causes.curve * np.exp(log_catch.T) * (1 / expit(logits.T) - season.fished)
    return season.catch.sum() + np.median(uncaught.sum(axis=1))


def floor(scenario, seeds):
    seasons = [simulate(scenario, seed) for seed in seeds]
    told = np.array([oracle(each) for each in seasons]) / scenario.run
    agency = np.array([stratified(each.season).value for each in seasons]) / scenario.run
    errors = np.array([told * told.sum() / (told @ told) - 1, agency - 1])
    least, usual = np.sqrt((errors**2).mean(axis=1))
    change, se = rmse_change(*errors)
    return (
        f"{scenario.name}: oracle {least:.2%} (bias before rescaling {told.mean() - 1:+.1%}), "
        f"stratified {usual:.2%}, change {change:+.1%} (SE {se:.1%})"
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seasons", type=int, default=500)
    parser.add_argument("--seed", type=int, default=SEED)
    options = parser.parse_args()
    for number, scenario in enumerate(SCENARIOS):
        if scenario.varies != "floods":
            seeds = ([options.seed, number, n] for n in range(options.seasons))
            print(floor(scenario, seeds), flush=True)


if __name__ == "__main__":
    main()
