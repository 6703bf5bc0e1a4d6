"""Bias and coverage for a rare stock: python -m tests.benchmarks.genetics_study [SEASONS [PANEL]]

Each season has new stocks with a fixation index of 0.01, a new baseline, and 25 fish genotyped in
each of 16 weeks. The trap's weekly estimates have a CV of 15%.
"""

import sys

import numpy as np

from reportkit.estimators.estimate import Estimate
from reportkit.estimators.genetics.abundance import stock_abundance
from reportkit.estimators.genetics.calibration import calibrate
from reportkit.estimators.genetics.likelihood import leave_one_out, log_likelihoods
from reportkit.estimators.genetics.mixture import fit_mixture
from tests.simulate.genotypes import allele_frequencies, draw_baseline, draw_fish

# Loci, alleles at each, baseline fish of each stock, and stocks.
PANELS = {
    "100 SNPs": (100, 2, 100, 2),
    "16 microsatellites": (16, 12, 150, 2),
    "16 microsatellites, 4 stocks": (16, 12, 150, 4),
}
# The rare stock's peak week and spread. The others peak in week 6 and before.
TIMING = {"late": (12, 1.5), "same": (6, 2.5)}
WEEKS, SAMPLED, CV = np.arange(16.0), 25, 0.15


def run_by_week(random, stocks, timing, rare):
    """Each stock's part of the whole run, by week. The first stock is the rare one."""
    peaks = np.array([TIMING[timing], *((6 - k, 2.5) for k in range(stocks - 1))])
    run = np.exp(-0.5 * ((WEEKS[:, None] - peaks[:, 0]) / peaks[:, 1]) ** 2)
    run *= random.lognormal(0, 0.2, run.shape)
    return run / run.sum(axis=0) * [rare, *[(1 - rare) / (stocks - 1)] * (stocks - 1)]


def season(random, panel, timing, rare):
    """The errors of the mixture model and of counting, and whether the interval held the truth."""
    loci, alleles, size, stocks = PANELS[panel]
    frequencies = allele_frequencies(random, stocks, loci, alleles, 0.01)
    known, collection, baseline = draw_baseline(random, frequencies, size)
    run = run_by_week(random, stocks, timing, rare)
    week = np.repeat(np.arange(len(WEEKS)), SAMPLED)
    edges = (run / run.sum(axis=1, keepdims=True)).cumsum(axis=1)[week, :-1]
    fish = draw_fish(random, frequencies, (edges < random.random((len(week), 1))).sum(axis=1))
    trapped = run.sum(axis=1) * random.gamma(CV**-2, CV**2, len(WEEKS))

    logs, stock = log_likelihoods(fish, baseline), np.arange(stocks)
    calibration = calibrate(leave_one_out(known, baseline, collection), collection, stock)
    fit = fit_mixture(logs, stock, calibration, week, WEEKS)
    weekly = [Estimate(each, (CV * each) ** 2) for each in trapped]
    found = stock_abundance(weekly, fit.shares[:, 0], fit.draws[:, :, 0])
    counted = trapped @ np.bincount(week, logs.argmax(axis=1) == 0) / SAMPLED
    return found.value - rare, counted - rare, found.low <= rare <= found.high


def main(seasons=300, *panels):
    print("| Markers | Rare stock's timing | Its share | Bias | Bias of counting | Coverage |")
    print("|---|---|--:|--:|--:|--:|")
    for number in panels or range(len(PANELS)):
        random, panel = np.random.default_rng([2014, number]), list(PANELS)[number]
        for timing in TIMING:
            for rare in (0.02, 0.2):
                found = [season(random, panel, timing, rare) for _ in range(seasons)]
                mixture, counting, covered = 100 * np.mean(found, axis=0)
                cells = f"{rare:.0%} | {mixture:+.1f} | {counting:+.1f} | {covered:.0f}%"
                print(f"| {panel} | {timing} | {cells} |", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
