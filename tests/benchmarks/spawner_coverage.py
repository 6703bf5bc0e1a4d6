"""Bias and interval coverage of the spawner models on simulated runs with a known truth.

python -m tests.benchmarks.spawner_coverage [seasons]
"""

import sys
from collections import Counter
from dataclasses import replace
from itertools import pairwise

import numpy as np

from reportkit.estimators.spawners import arrival_death, jolly_seber
from reportkit.estimators.spawners.carcass_occasions import History, from_histories, pool_sparse
from tests.simulate import spawning_runs as runs

CARCASS_STUDIES = {
    "250 fish, 8 surveys": {"fish": 250, "surveys": 8},
    "1,000 fish, 10 surveys": {"fish": 1000, "surveys": 10},
    "5,000 fish, 20 surveys": {"fish": 5000, "surveys": 20},
    "1,000 fish, 10 surveys, capture and survival vary": {
        "fish": 1000,
        "surveys": 10,
        "capture": [0.5, 0.6, 0.4, 0.65, 0.3, 0.6, 0.35, 0.55, 0.5, 0.5],
        "survival": [0.8, 0.8, 0.75, 0.6, 0.8, 0.55, 0.75, 0.6, 0.7],
    },
}


def report(name, estimates, truth):
    found = [each for each in estimates if each.value is not None]
    bias = np.mean([each.value for each in found]) / truth - 1
    covered = np.mean([each.low is not None and each.low <= truth <= each.high for each in found])
    print(f"  {name:46} {len(found):4} fitted  bias {bias:+6.1%}  coverage {covered:6.1%}")


def pooled_to(fewest, histories, weeks):
    """Join neighbouring surveys until each has this many recaptures."""
    pool_of = {survey: survey for survey in weeks}
    handled = {each.surveys[0]: each.captured for each in from_histories(histories, weeks)}
    while True:
        merged = [replace(h, surveys=tuple(pool_of[s] for s in h.surveys)) for h in histories]
        members = {p: [s for s in weeks if pool_of[s] == p] for p in pool_of.values()}
        times = {
            p: np.average([weeks[s] for s in group], weights=[handled[s] + 1e-9 for s in group])
            for p, group in members.items()
        }
        occasions = from_histories(merged, times)
        for early, late in pairwise(occasions):
            if min(early.later_recaptured, late.marked_captured) < fewest:
                pool_of |= dict.fromkeys(members[late.surveys[0]], early.surveys[0])
                break
        else:
            return occasions


def pooling(seasons, fish=500):
    print(f"Jolly-Seber by lowest AIC: {fish} fish, 10 surveys, capture 0.25")
    rng, days, studies = np.random.default_rng(1), 7 * np.arange(10), []
    for _ in range(seasons):
        died = np.clip(rng.normal(31.5, 10.5, fish), -1, 62.99)
        found = runs.handle_carcasses(rng, died, days, capture=0.25)
        studies.append([History(*each, n) for each, n in Counter(f[1:] for f in found).items()])
    for fewest in (1, 3, 7):
        pooled = [pooled_to(fewest, each, dict(enumerate(days / 7, 1))) for each in studies]
        fits = [[jolly_seber.fit(each, model) for model in jolly_seber.MODELS] for each in pooled]
        report(f"pooled to {fewest}", [jolly_seber.best(each).escapement for each in fits], fish)


def main(seasons):
    pooling(seasons)
    for name, design in CARCASS_STUDIES.items():
        print("Jolly-Seber:", name)
        rng = np.random.default_rng(1)
        studies = [pool_sparse(runs.carcass_study(rng, **design)) for _ in range(seasons)]
        fits = [[jolly_seber.fit(each, model) for model in jolly_seber.MODELS] for each in studies]
        for model, column in zip(jolly_seber.MODELS, zip(*fits, strict=True), strict=True):
            report(model.name, [each.escapement for each in column], design["fish"])
        report("lowest AIC", [jolly_seber.best(each).escapement for each in fits], design["fish"])

    for name, simulate in {
        "the model's own errors": runs.normal_error_counts,
        "fish by fish, deaths from carcass tagging": runs.live_and_carcass_counts,
    }.items():
        print("Live counts:", name)
        rng = np.random.default_rng(2)
        streams = [simulate(rng, fish=1000, residence=8) for _ in range(seasons)]
        for widen in (False, True):
            limits = "widened" if widen else "profile"
            fits = [arrival_death.fit([each], widen=widen)[0] for each in streams]
            report(f"residence time, {limits}", [each.residence for each in fits], 8)
            report(f"arrival and death escapement, {limits}", [each.size for each in fits], 1000)
            areas = [runs.auc_of(s, f.residence) for s, f in zip(streams, fits, strict=True)]
            report(f"area under the curve, {limits}", areas, 1000)

    print("Live counts: residence time from another study (CV 15%)")
    rng = np.random.default_rng(3)
    streams = [runs.live_counts(rng, fish=1000, residence=8) for _ in range(seasons)]
    known = [runs.measured_residence(rng, 8, 0.15) for _ in streams]
    pairs = list(zip(streams, known, strict=True))
    report("area under the curve", [runs.auc_of(*pair) for pair in pairs], 1000)
    report("arrival and death", [arrival_death.fit_with_residence(*p).size for p in pairs], 1000)

    print("Redd life: 150 redds, surveys 10 days apart")
    rng = np.random.default_rng(4)
    streams = [runs.redd_counts(rng, redds=150, life=25) for _ in range(seasons)]
    for widen in (False, True):
        fits = [arrival_death.fit([each], widen=widen)[0] for each in streams]
        report("widened" if widen else "profile", [each.residence for each in fits], 25)

    print("Expansion by length: 20 reaches")
    for surveyed in (2, 3, 6, 12):
        for cv in (0.5, 1.0):
            rng = np.random.default_rng(surveyed)
            bias, coverage = runs.expansion_study(rng, 20, surveyed, 2 * seasons, cv)
            print(f"  {surveyed} surveyed, CV {cv:.0%}: bias {bias:+.1%}, coverage {coverage:.0%}")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 500)
