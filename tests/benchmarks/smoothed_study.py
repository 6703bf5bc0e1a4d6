"""Coverage and error of the smoothed and stratified estimates, on seasons with a known run.

    python -m tests.benchmarks.smoothed_study [--seasons 2000] [--seed 2015] [--save FILE]

With --save, each scenario is written as it ends, and those already in the file are not run again.
smoothed_study.csv, beside this script, is the run that the docs report.
"""

import argparse
import csv
import time
from itertools import pairwise
from pathlib import Path

import numpy as np

from reportkit.estimators.trap.missed_catch import all_missed, catch_rate, missed_catch, total_catch
from reportkit.estimators.trap.pooling import pool_trials
from reportkit.estimators.trap.smoothed.carry import from_draws
from reportkit.estimators.trap.smoothed.check import check_trials
from reportkit.estimators.trap.smoothed.fit import fit_season
from reportkit.estimators.trap.smoothed.planning import Planner
from reportkit.estimators.trap.stratum import season_abundance, stratum_abundance
from tests.simulate.trap_seasons import SCENARIOS, Scenario, simulate

METHODS = ("smoothed", "stratified", "unpooled")
SEED = 2015
CHECKED = 200  # seasons in which the check of fit and the planned CV are tried too


def catch_between(season, first, last):
    """Catch plus missed catch, which is filled in from the days on either side of an outage."""
    fished = np.flatnonzero(season.fished)
    outages = [
        (before + 1, after, catch_rate(season.catch[[before, after]].tolist(), [24, 24]))
        for before, after in pairwise(fished)
        if after > before + 1
    ]
    missed = all_missed(
        [
            missed_catch(rate, 24 * float(overlap))
            for start, end, rate in outages
            if (overlap := min(end, last) - max(start, first)) > 0
        ]
    )
    return total_catch(float(season.catch[first:last].sum()), missed)


def stratified(season, pooled=True):
    """The agency's estimate: G-test strata, or else a stratum for every trial."""
    trials, days = season.trials, len(season.catch)
    groups = [range(index, index + 1) for index in range(len(trials))]
    if pooled:
        groups = pool_trials([t.marks for t in trials], [t.recaptures for t in trials]).strata
    opens = [0, *(trials[group[0]].interval for group in groups[1:]), days]

    strata = []
    for group, first, last in zip(groups, opens, opens[1:], strict=False):
        catch = catch_between(season, first, last)
        marks = sum(trials[index].marks for index in group)
        strata.append(stratum_abundance(catch, marks, sum(trials[i].recaptures for i in group)))
    return season_abundance(strata, "Carlson")


def rmse_change(errors, usual):
    """The relative change in RMSE on the same seasons, and its standard error."""
    squares = np.array([errors, usual]) ** 2
    means = squares.mean(axis=1)
    ratio = np.sqrt(means[0] / means[1])
    spread = np.std(squares[0] / means[0] - squares[1] / means[1])
    return ratio - 1, ratio * spread / 2 / np.sqrt(len(errors))


def study(scenario, seeds):
    outcomes, unsettled, alarms, planned = [], 0, [], []
    for seed in seeds:
        season = simulate(scenario, seed).season
        fit = fit_season(season)
        unsettled += not fit.converged
        if len(outcomes) < CHECKED:
            alarms.append(any(check.suspect for check in check_trials(fit)))
            planner = Planner(fit, from_catch=False)
            planned.append(planner.design(7 / scenario.trial_every, scenario.marks).cv)
        estimates = from_draws(fit.totals), stratified(season), stratified(season, pooled=False)
        outcomes.append([(each.value, each.low, each.high) for each in estimates])
    row = {"scenario": scenario.name, "seasons": len(outcomes), "unsettled": unsettled}
    for method, (value, low, high) in zip(
        METHODS, np.array(outcomes).transpose(1, 2, 0) / scenario.run, strict=True
    ):
        row[f"{method}_coverage"] = round(np.mean((low <= 1) & (high >= 1)), 4)
        row[f"{method}_bias"] = round(np.mean(value - 1), 4)
        row[f"{method}_rmse"] = round(np.sqrt(np.mean((value - 1) ** 2)), 4)
    errors = np.array(outcomes)[:, :2, 0].T / scenario.run - 1
    row["rmse_change"], row["rmse_change_se"] = np.round(rmse_change(*errors), 4)
    row["false_alarms"] = round(np.mean(alarms), 4)
    row["planned_cv"] = round(np.sqrt(np.mean(np.square(planned))), 4)
    return row


def seconds_a_season(days=180, seasons=20):
    spent = []
    for seed in range(seasons):
        season = simulate(Scenario("Speed", days=days, trial_every=3, lost=0), seed).season
        start = time.process_time()
        fit_season(season)
        spent.append(time.process_time() - start)
    return np.median(spent), max(spent)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seasons", type=int, default=2000)
    parser.add_argument("--seed", type=int, default=SEED)
    parser.add_argument("--save", type=Path)
    options = parser.parse_args()

    rows = []
    if options.save and options.save.exists():
        rows = list(csv.DictReader(options.save.read_text(encoding="utf-8").splitlines()))
    for number, scenario in enumerate(SCENARIOS):
        if any(row["scenario"] == scenario.name for row in rows):
            continue
        rows.append(study(scenario, ([options.seed, number, n] for n in range(options.seasons))))
        print(*(f"{name} {value}" for name, value in rows[-1].items()), sep="; ", flush=True)
        if options.save:
            with options.save.open("w", encoding="utf-8", newline="") as file:
                writer = csv.DictWriter(file, list(rows[0]), lineterminator="\n")
                writer.writeheader()
                writer.writerows(rows)
    print("CPU seconds for 180 days: median {:.2f}, longest {:.2f}".format(*seconds_a_season()))


if __name__ == "__main__":
    main()
