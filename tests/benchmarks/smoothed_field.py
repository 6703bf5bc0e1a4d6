"""The smoothed model on real data: the Trinity total, and flow as a covariate at Chiwawa.

python -m tests.benchmarks.smoothed_field FIELD_DATA_FOLDER
"""

import sys
from dataclasses import replace
from pathlib import Path
from unittest import mock

import numpy as np
import pandas as pd
from scipy.stats import binom

from reportkit.estimators.trap.smoothed.carry import from_draws
from reportkit.estimators.trap.smoothed.fit import fit_season
from reportkit.estimators.trap.smoothed.prior import Variation
from reportkit.estimators.trap.smoothed.season import Season, Trial

FOLDS, FEWEST_TRIALS = 3, 6
STAGES = {"YCW": ("ChiwYrlngCnt", "03-01", "06-30"), "SBC": ("ChiwSubCatch", "06-01", "11-30")}


def trinity(folder):
    """With the values that BTSPAS's example sets aside, and its two hatchery jumps."""
    weeks = pd.read_csv(folder / "mr-btspas" / "trinity_junction_city_2003.csv")
    week, marks, recaptures, catch = weeks.to_numpy(float).T
    fished = (week != 11).astype(float)
    tried = np.flatnonzero((marks > 0) & ~np.isin(week, (38, 41)))
    season = Season(
        7 * week,
        np.full(len(week), 7.0),
        catch * fished,
        fished,
        tuple(Trial(at, marks[at], recaptures[at]) for at in tried),
        jumps=tuple(np.flatnonzero(np.isin(week, (23, 40)))),
    )
    usual = Variation.from_scores

    def show(name):
        fit = fit_season(season)
        total, doubtful = from_draws(fit.totals), np.flatnonzero(week == 41)[0]
        print(
            f"Trinity, {name}: {total} {total.low:,.0f} to {total.high:,.0f}; week 41 "
            f"{fit.expected_run[doubtful]:,.0f} at {np.median(fit.efficiency[:, doubtful]):.1%}; "
            f"week 11 {fit.expected_run[week == 11][0]:,.0f}"
        )

    show("as fitted")
    with mock.patch.object(Variation, "from_scores", lambda s: usual(s)._replace(drift_days=0.01)):
        show("weeks' efficiencies independent")


def chiwawa_seasons(folder):
    folder = folder / "trap-chiwawa-wdfw"
    operation = pd.read_csv(folder / "Chiw.trap.ops.csv", index_col=0, parse_dates=True)
    trials = pd.read_csv(folder / "Chiwawa_efficiency_trials_2.csv", usecols=[1, 2, 4, 5])
    trials.columns = ["stage", "date", "marks", "recaptures"]
    # A few trials give only their year, or mix the two stages.
    trials = trials[trials["date"].str.contains("[-/]") & trials["stage"].isin(STAGES)]
    trials["date"] = pd.to_datetime(trials["date"], format="mixed")
    trials = trials.drop_duplicates().sort_values("date", kind="stable")

    for (stage, year), tried in trials.groupby(["stage", trials["date"].dt.year]):
        file, first, last = STAGES[stage]
        counts = pd.read_csv(folder / f"{file}.csv", index_col=0)[str(year)]
        counts.index = pd.to_datetime(counts.index + f"-{year}", format="%d-%b-%Y", errors="coerce")
        days = operation.reindex(pd.date_range(f"{year}-{first}", f"{year}-{last}"))
        days["catch"] = counts[counts.index.notna()]
        position = days["Position"].str.lower()
        placed = position.isin(["upper", "lower", "low flow"])
        days["fished"] = days["catch"].notna() & days["Status"].eq("R").where(
            days["Status"].notna(), placed
        )
        days["position"] = position.where(placed).ffill().bfill().fillna("")
        days = days.loc[days["fished"].idxmax() : days["fished"][::-1].idxmax()]
        tried = tried[tried["date"].isin(days.index)]
        if len(tried) < FEWEST_TRIALS:
            continue
        at = days.index.get_indexer(tried["date"])
        yield Season(
            np.arange(len(days), dtype=float),
            np.ones(len(days)),
            days["catch"].where(days["fished"], 0).to_numpy(float),
            days["fished"].to_numpy(float),
            tuple(map(Trial, at, tried["marks"], tried["recaptures"])),
            flow=days["Mean discharge (CFS)"].interpolate(limit_direction="both").to_numpy(),
            position=tuple(days["position"]),
        )


def score(trial, efficiency):
    """Log predictive density, error of efficiency, and whether the 95% range held the count."""
    chance = binom.pmf(trial.recaptures, trial.marks, efficiency).mean()
    below = binom.cdf(trial.recaptures, trial.marks, efficiency).mean() - chance / 2
    error = np.median(efficiency) - trial.recaptures / trial.marks
    return np.log(chance), error, 0.025 < below < 0.975


def chiwawa(folder):
    """Every third trial of a season is left out in turn, and predicted from the rest."""
    scores, random = [], np.random.default_rng(0)
    for number, season in enumerate(chiwawa_seasons(folder)):
        for fold in range(FOLDS):
            kept = tuple(t for index, t in enumerate(season.trials) if index % FOLDS != fold)
            given = replace(season, trials=kept)
            seen, marks = sum(t.recaptures for t in kept), sum(t.marks for t in kept)
            pooled = random.beta(seen + 0.5, marks - seen + 0.5, (2048, 1))
            efficiencies = {
                "pooled trials": np.broadcast_to(pooled, (2048, len(season.start))),
                "no covariate": fit_season(replace(given, flow=None, position=None)).efficiency,
                "flow": fit_season(replace(given, position=None)).efficiency,
                "flow and position": fit_season(given).efficiency,
            }
            scores += [
                (name, number, *score(trial, efficiency[:, trial.interval]))
                for name, efficiency in efficiencies.items()
                for trial in season.trials[fold::FOLDS]
            ]
    frame = pd.DataFrame(scores, columns=["model", "season", "density", "error", "held"])
    by_season = frame.pivot_table("density", "season", "model", aggfunc="sum")
    for name, rows in frame.groupby("model", sort=False):
        gain = by_season[name] - by_season["no covariate"]
        print(
            f"Chiwawa, {name}: {len(rows)} trials in {len(gain)} seasons; "
            f"log density {rows['density'].mean():.3f}, gain {gain.sum() / len(rows):+.3f} "
            f"(SE {gain.std() * len(gain) ** 0.5 / len(rows):.3f}), better in {(gain > 0).sum()}; "
            f"RMSE {np.sqrt((rows['error'] ** 2).mean()):.4f}; held {rows['held'].mean():.1%}"
        )


if __name__ == "__main__":
    trinity(Path(sys.argv[1]))
    chiwawa(Path(sys.argv[1]))
