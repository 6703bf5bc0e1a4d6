"""How low the error of a total could go: oracles that are told how each season was simulated.

    python -m tests.benchmarks.smoothed_floor [--seasons 10000] [--seed 2015]

The seasons are those of smoothed_study.py, and more of the same. An oracle's totals are rescaled
afterwards by the one factor that minimises their error against the truth.
"""

import argparse
from dataclasses import replace

import numpy as np
from scipy.special import expit, polygamma

from reportkit.estimators.trap.smoothed.gaussian import Counts, Linearized
from reportkit.estimators.trap.smoothed.settling import settle
from tests.benchmarks.smoothed_study import SEED, rmse_change, stratified
from tests.simulate.trap_seasons import SCENARIOS, simulate

UNKNOWN_LEVEL = 100.0
DRAWS = 200


def days_apart(season):
    day = np.arange(len(season.catch))
    return np.abs(day[:, None] - day)


def steady_oracle(simulated, random):
    """The best that can be done with steady efficiency. It shares no code with the model.

    It is told the run's curve, the distribution of its noise, and the noise itself on every day
    fished. Left unknown are the efficiency, which the trials measure, and the noise on lost days.
    """
    season, causes = simulated.season, simulated.causes
    out, correlation = season.fished == 0, causes.noise_correlation ** days_apart(season)
    slopes = np.linalg.solve(correlation[~out][:, ~out], correlation[~out][:, out])
    spread = np.linalg.cholesky(correlation[out][:, out] - correlation[out][:, ~out] @ slopes)
    away = random.standard_normal((DRAWS // 2, out.sum())) @ spread.T
    noise = causes.noise(causes.noise_scores[~out] @ slopes + np.vstack([away, -away]))
    seen = causes.curve[~out] @ causes.noise(causes.noise_scores[~out])
    expansion = 1 + noise @ causes.curve[out] / seen

    # Each factor has the least expected squared relative error; for efficiency that is Carlson's.
    marks, recaptures = np.sum([(trial.marks, trial.recaptures) for trial in season.trials], axis=0)
    catch = season.catch.sum() * np.average(expansion, weights=expansion**-2)
    return catch * (marks + 1) / (recaptures + 1)


def drift_oracle(simulated, random):
    """Told the run's curve, and the size and correlation of its noise and of the drift.

    It shares the model's Gaussian approximation, so its floor is approximate.
    """
    season, causes = simulated.season, simulated.causes
    apart = days_apart(season)
    known = UNKNOWN_LEVEL + 1e-6 * np.eye(len(apart))
    run = known + polygamma(1, causes.noise_cv**-2) * causes.noise_correlation**apart
    efficiency = known + causes.drift_sd**2 * causes.drift_correlation**apart

    # As a day's length, the known curve multiplies its expected catch.
    counts = Counts(replace(season, days=causes.curve))
    posterior, _ = settle(Linearized(counts, counts.first_guess()), run, efficiency)
    log_catch, logits = posterior.draw(DRAWS, random)
    uncaught = causes.curve * np.exp(log_catch.T) * (1 / expit(logits.T) - season.fished)
    return season.catch.sum() + np.median(uncaught.sum(axis=1))


ORACLES = {"Steady, days lost": steady_oracle, "Slight drift": drift_oracle}


def floor(scenario, seeds):
    random, oracle = np.random.default_rng(0), ORACLES[scenario.name]
    seasons = (simulate(scenario, seed) for seed in seeds)
    totals = [(oracle(each, random), stratified(each.season).value) for each in seasons]
    told, agency = np.array(totals).T / scenario.run
    errors = np.array([told * told.sum() / (told @ told) - 1, agency - 1])
    least, usual = np.sqrt((errors**2).mean(axis=1))
    change, se = rmse_change(*errors)
    return (
        f"{scenario.name}: oracle {least:.2%} (bias before rescaling {told.mean() - 1:+.1%}), "
        f"stratified {usual:.2%}, change {change:+.1%} (SE {se:.1%})"
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seasons", type=int, default=10_000)
    parser.add_argument("--seed", type=int, default=SEED)
    options = parser.parse_args()
    for number, scenario in enumerate(SCENARIOS):
        if scenario.name in ORACLES:
            seeds = ([options.seed, number, n] for n in range(options.seasons))
            print(floor(scenario, seeds), flush=True)


if __name__ == "__main__":
    main()
