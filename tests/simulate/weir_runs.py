"""Simulated daily passage at a weir, and outages near its peak."""

import numpy as np
from scipy.special import ndtr

SHAPES = ("normal", "skewed", "two peaks", "steady")


def daily_run(rng, shape="normal"):
    """Counts and the curve behind them. Days vary in pulses, except in a "steady" run."""
    days = int(rng.integers(50, 100))
    time = (np.arange(days) - days / 2) / (days / rng.uniform(6, 8))
    curve = np.exp(-(time**2) / 2)
    if shape == "skewed":
        curve = np.exp(-(((time + 1.2) / 1.5) ** 2) / 2) * ndtr(2 * (time + 1.2))
    elif shape == "two peaks":
        early, late = (np.exp(-(((time - peak) / 0.55) ** 2) / 2) for peak in (-0.9, 0.9))
        curve = early + 0.7 * late
    spread, correlation = 0 if shape == "steady" else rng.uniform(0.2, 0.8), rng.uniform(0, 0.7)
    pulses = rng.normal(size=days)
    for day in range(1, days):
        pulses[day] = correlation * pulses[day - 1] + np.sqrt(1 - correlation**2) * pulses[day]
    run = np.exp(rng.uniform(np.log(300), np.log(20000)))
    rates = run * curve / curve.sum() * np.exp(spread * pulses - spread**2 / 2)
    return rng.poisson(rates).astype(float), curve


def outage_near_peak(rng, curve, share_of_days):
    """The share of each day counted, with one outage centered within a tenth of the season."""
    length = round(share_of_days * len(curve))
    first = round(curve.argmax() + rng.uniform(-0.1, 0.1) * len(curve) - length / 2)
    counted = np.ones(len(curve))
    counted[first : first + length] = 0
    return counted
