"""Simulated trapping seasons with a known run, for testing the smoothed model.

Nothing here is drawn from the model's priors. The run is a skewed hump with gamma-distributed
noise, fish are caught one by one, and each season draws its own timing and roughness.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import expit, gammaincinv, logit, ndtr

from reportkit.estimators.trap.smoothed.season import Season, Trial


@dataclass(frozen=True)
class Scenario:
    name: str
    run: int = 100_000
    efficiency: float = 0.10
    trial_every: int = 7
    marks: int = 200
    lost: float = 0.10
    varies: str = "drifts"  # steady, wavers, drifts, swings, steps or floods
    peaks: int = 1
    days: int = 140
    flow_known: bool = False
    flow_slopes: tuple[float, float] = (0.8, -0.6)  # of log run and logit efficiency, in floods


DRIFT_SD = {"wavers": (0.1, 0.3), "drifts": (0.3, 0.6), "swings": (0.8, 1.2)}  # of logit efficiency
SCENARIOS = (
    Scenario("Steady", varies="steady", lost=0),
    Scenario("Steady, days lost", varies="steady", lost=0.25),
    Scenario("Slight drift", varies="wavers"),
    Scenario("Drift", lost=0),
    Scenario("Drift, days lost"),
    Scenario("Small run", run=5_000, efficiency=0.30, marks=50),
    Scenario("Small run, poor trap", run=5_000, efficiency=0.01, marks=500),
    Scenario("Large run, poor trap", run=1_000_000, efficiency=0.01, trial_every=3, marks=1000),
    Scenario("Large run, good trap", run=1_000_000, efficiency=0.30, trial_every=3, lost=0),
    Scenario("Few trials, many days lost", trial_every=14, lost=0.25),
    Scenario("Two peaks", peaks=2),
    Scenario("Efficiency steps", varies="steps"),
    Scenario("Floods", varies="floods"),
    Scenario("Floods, flow as covariate", varies="floods", flow_known=True),
    Scenario("Floods only stop the trap", varies="floods", flow_known=True, flow_slopes=(0, 0)),
    Scenario("Strong drift", varies="swings", efficiency=0.2, trial_every=14, marks=150),
)


@dataclass
class Causes:
    """What a season was drawn from. Only the oracles of smoothed_floor.py may look."""

    curve: np.ndarray
    noise_cv: float
    noise_correlation: float
    noise_scores: np.ndarray
    drift_sd: float = 0.0
    drift_correlation: float = 0.0

    def noise(self, scores):
        """What multiplies the curve, up to a common factor, for normal scores."""
        return gammaincinv(self.noise_cv**-2, ndtr(scores))


@dataclass(frozen=True)
class Simulated:
    season: Season
    run: np.ndarray
    efficiency: np.ndarray
    causes: Causes


def autocorrelated(random, days, correlation):
    values = random.standard_normal(days)
    for day in range(1, days):
        values[day] = correlation * values[day - 1] + np.sqrt(1 - correlation**2) * values[day]
    return values


def run_shape(random, scenario):
    time = (np.arange(scenario.days) + 0.5) / scenario.days

    def hump(peak, width):
        sides = np.where(time < peak, width, width * random.uniform(0.8, 1.6))
        return np.exp(-(((time - peak) / sides) ** 2) / 2)

    if scenario.peaks == 1:
        curve = hump(random.uniform(0.35, 0.55), random.uniform(0.09, 0.16))
    else:
        curve = hump(random.uniform(0.2, 0.35), 0.05)
        curve += random.uniform(0.4, 1.5) * hump(random.uniform(0.6, 0.75), 0.06)
    correlation = random.uniform(0.3, 0.8)
    noise = autocorrelated(random, scenario.days, correlation)
    causes = Causes(curve + 0.002, random.uniform(0.3, 0.7), correlation, noise)
    return causes.curve * causes.noise(noise), causes


def outages(random, scenario):
    """Outages of one to five days. The first and last days are always fished."""
    out = np.zeros(scenario.days, bool)
    while (short := round(scenario.lost * scenario.days) - out.sum()) > 0:
        length = min(random.integers(1, 6), short)
        first = random.integers(1, scenario.days - length)
        out[first : first + length] = True
    return out


def hydrograph(random, days):
    """Log flow above base: three to six storms that rise in a day and recede."""
    since = np.arange(days)[:, None] - random.integers(5, days - 5, random.integers(3, 7))
    storms = random.uniform(2, 8, since.shape[1]) * np.exp(-np.abs(since) / 3) * (since >= 0)
    return np.log1p(storms.sum(axis=1)) + 0.1 * autocorrelated(random, days, 0.9)


def simulate(scenario, seed):
    random = np.random.default_rng(seed)
    days, flow = scenario.days, None
    (shape, causes), out = run_shape(random, scenario), outages(random, scenario)
    change = np.zeros(days)
    if scenario.varies in DRIFT_SD:
        causes.drift_sd = random.uniform(*DRIFT_SD[scenario.varies])
        causes.drift_correlation = random.uniform(0.6, 0.95)
        change = causes.drift_sd * autocorrelated(random, days, causes.drift_correlation)
    elif scenario.varies == "steps":
        for day in random.integers(days // 5, 4 * days // 5, 2):
            change[day:] += random.choice([-1, 1]) * random.uniform(0.5, 1.0)
        change -= change.mean()
    elif scenario.varies == "floods":
        flow = hydrograph(random, days)
        run_slope, efficiency_slope = scenario.flow_slopes
        shape *= np.exp(run_slope * flow)
        change = efficiency_slope * (flow - flow.mean()) + 0.2 * autocorrelated(random, days, 0.8)
        out = flow > np.quantile(flow, 1 - scenario.lost)
        out[[0, -1]] = False
    efficiency = expit(logit(scenario.efficiency) + change)
    run = random.multinomial(scenario.run, shape / shape.sum())

    # A trial that falls in an outage waits for the trap.
    fished = np.flatnonzero(~out)
    due = np.arange(random.integers(scenario.trial_every), days, scenario.trial_every)
    trials = tuple(
        Trial(int(day), scenario.marks, int(random.binomial(scenario.marks, efficiency[day])))
        for day in np.unique(fished[np.searchsorted(fished, due)])
    )
    season = Season(
        start=np.arange(days, dtype=float),
        days=np.ones(days),
        catch=random.binomial(run, efficiency * ~out).astype(float),
        fished=(~out).astype(float),
        trials=trials,
        flow=100 * np.exp(flow) if scenario.flow_known else None,
    )
    return Simulated(season, run, efficiency, causes)
