"""Coverage of what the draws are carried to: dates, a stock's migrants and its survival.

    python -m tests.benchmarks.smoothed_carried

The seasons are those of smoothed_study.py. An early stock gives way to a late one around the
run's median date, and up to 40 fish of each week's catch are assigned without error.
"""

import numpy as np
from scipy.special import expit

from reportkit.estimators.estimate import Estimate
from reportkit.estimators.trap.composition import sample_share
from reportkit.estimators.trap.smoothed import carry
from reportkit.estimators.trap.smoothed.fit import DRAWS, fit_season
from tests.benchmarks.smoothed_study import SEED
from tests.simulate.trap_seasons import SCENARIOS, simulate

NAMES = ("Steady, days lost", "Drift, days lost", "Small run", "Two peaks", "Floods")
SEASONS, SAMPLED, CHANGEOVER_DAYS = 500, 40, 7
FEMALES, FEMALES_CV, FECUNDITY = 200, 0.15, 2500


def true_day(run, share):
    return np.searchsorted(np.cumsum(run), share * run.sum())


def sampled_shares(season, early, random):
    """Draws of each day's share, from the nearest week that has a sample."""
    caught = random.binomial(season.catch.astype(int), early)
    week, shares = np.arange(len(caught)) // 7, {}
    for number in np.unique(week[season.catch > 0]):
        ours, catch = caught[week == number].sum(), int(season.catch[week == number].sum())
        fish = min(SAMPLED, catch)
        share = sample_share(random.hypergeometric(ours, catch - ours, fish), fish)
        shares[number] = carry.share_draws(share, DRAWS, random)
    return np.column_stack([shares[min(shares, key=lambda n: abs(n - at))] for at in week])


def held(simulated, random):
    season, run = simulated.season, simulated.run
    fit, day, none = fit_season(season), season.start, np.zeros(DRAWS)
    pairs = {
        f"{share:.0%} date": (
            carry.passage_day(day, fit.run, share, none, none),
            true_day(run, share),
        )
        for share in (0.25, 0.5, 0.75)
    }
    early = expit((true_day(run, 0.5) - day) / CHANGEOVER_DAYS)
    draws = (fit.run * sampled_shares(season, early, random)).sum(axis=1)
    stock, variance = carry.from_draws(draws), (FEMALES * FEMALES_CV) ** 2
    females = Estimate(random.normal(FEMALES, np.sqrt(variance)), variance)
    survival = carry.survival(stock, draws, females, FECUNDITY, random)
    pairs["stock"] = stock, run @ early
    pairs["survival"] = survival, run @ early / (FEMALES * FECUNDITY)
    return {name: each.low <= truth <= each.high for name, (each, truth) in pairs.items()}


def main():
    for number, scenario in enumerate(SCENARIOS):
        if scenario.name in NAMES:
            random = np.random.default_rng([SEED, number])
            rows = [held(simulate(scenario, [SEED, number, n]), random) for n in range(SEASONS)]
            shares = (f"{name} {np.mean([row[name] for row in rows]):.1%}" for name in rows[0])
            print(f"{scenario.name}:", "; ".join(shares), flush=True)


if __name__ == "__main__":
    main()
