"""Bias and coverage of the parr, weir and tag estimators, on simulations with a known truth.

Run as `python -m tests.benchmarks.life_cycle_coverage`. The tests run the same draws fewer times.
"""

import numpy as np
from scipy.special import ndtr

from reportkit.estimators.ancova import ancova
from reportkit.estimators.combine import ratio, total
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.petersen import chapman
from reportkit.estimators.tags import overwinter, tag_survival
from reportkit.estimators.trap import stratum
from reportkit.estimators.weirs import carry_over, timing_model


def closed_population(rng, fish, marks, caught):
    recaptures = rng.binomial(marks, caught)
    return chapman(marks, recaptures + rng.binomial(fish - marks, caught), recaptures), fish


def stratified_adults(rng):
    strata = [(136, 61, 0.53), (152, 65, 0.24), (94, 42, 0.32), (131, 35, 0.24)]
    return total(closed_population(rng, *each)[0] for each in strata), 513


def survival_to_weir(rng):
    return overwinter.survival_to_weir(1000, rng.binomial(1000, 0.08)), 0.08


def survival_to_trap(rng):
    shares, efficiency = np.array([0.25, 0.3, 0.3, 0.15]), np.array([0.15, 0.7, 0.55, 0.4])
    left = rng.multinomial(rng.binomial(350, 0.16), shares)
    caught = rng.binomial(left, efficiency)
    trials = [stratum.trap_efficiency(250, k) for k in rng.binomial(250, efficiency)]
    expanded = total(map(overwinter.expanded_recaptures, caught, trials))
    return overwinter.survival_to_trap(350, expanded, caught.sum(), trials), 0.16


def weir_production(rng, years):
    peak, spread = rng.normal(128, 4, years + 1), rng.normal(15, 1.5, years + 1)
    fished = ndtr((157 - peak) / spread) - ndtr((98 - peak) / spread)
    counted = Estimate(rng.binomial(25000, fished[0]), 0)
    return timing_model.weir_production(counted, timing_model.model_share(list(fished[1:]))), 25000


def tag_fates(rng, group=20000, survival=0.04):
    troll, net, escaped = rng.multinomial(rng.binomial(group, survival), [0.1, 0.5, 0.4])
    read = rng.binomial([troll, net], [0.2, 0.4])
    harvested = tag_survival.expanded_tags({"tags": read, "fish": read / [0.2, 0.4]})
    return harvested, Estimate(escaped, 0), read.sum() + escaped


def marine_survival(rng, group):
    harvested, escaped, tags = tag_fates(rng, group)
    return tag_survival.survival_rate(total([harvested, escaped]), group, tags)


def spawners(rng, group, skewed):
    """A creek of 9,000 smolts, from a weir that catches 40% of a run of 300 natural fish."""
    tags = rng.binomial(group, 0.018 * 0.4)
    run = closed_population(rng, 300, 120, 0.4)[0]
    smolts, expansion = Estimate(rng.normal(9000, 900), 900**2), ratio(run, 120)
    estimate = carry_over.spawners(
        smolts, carry_over.share_seen(tags, Estimate(group, 0)), expansion
    )
    one_more = smolts.value * expansion.value / group
    return carry_over.skewed(estimate, one_more) if skewed else estimate, 9000 * 0.018


def length_slope(rng):
    creeks, share = np.repeat(["a", "b", "c", "d"], 18), rng.uniform(10, 100, 72)
    length = np.repeat([112, 100, 106, 99], 18) - 0.08 * share + rng.normal(0, 4, 72)
    return ancova(length, share, list(creeks)).slope, -0.08


STUDIES = {
    "Parr, about 160 recaptures": lambda rng: closed_population(rng, 170000, 1050, 0.152),
    "Parr, about 20 recaptures": lambda rng: closed_population(rng, 70000, 350, 0.057),
    "Parr, about 3 recaptures": lambda rng: closed_population(rng, 15000, 476, 0.0063),
    "Overwinter survival, weir": survival_to_weir,
    "Overwinter survival, partial trap": survival_to_trap,
    "Timing model, 4 model years": lambda rng: weir_production(rng, 4),
    "Timing model, 10 model years": lambda rng: weir_production(rng, 10),
    "ANCOVA slope, 4 creeks of 18 years": length_slope,
    "Adults in four strata": stratified_adults,
    "Carried over, about 140 tags": lambda rng: spawners(rng, 20000, False),
    "Carried over, about 5 tags": lambda rng: spawners(rng, 650, False),
    "Carried over, about 5 tags, skewed": lambda rng: spawners(rng, 650, True),
    "Carried over, about 1 tag": lambda rng: spawners(rng, 140, False),
    "Carried over, about 1 tag, skewed": lambda rng: spawners(rng, 140, True),
    "Harvest rate": lambda rng: (tag_survival.harvest_rate(*tag_fates(rng)), 0.6),
    "Harvest rate, about 10 tags": lambda rng: (
        tag_survival.harvest_rate(*tag_fates(rng, 400)),
        0.6,
    ),
    "Marine survival": lambda rng: (marine_survival(rng, 20000), 0.04),
    "Marine survival, about 10 tags": lambda rng: (
        marine_survival(rng, 400),
        0.04,
    ),
}


def measure(name, seasons):
    """Relative bias, its standard error, and coverage. A season without limits is a miss."""
    rng = np.random.default_rng(2008)
    draws = [STUDIES[name](rng) for _ in range(seasons)]
    errors = [each.value / truth - 1 for each, truth in draws if each.value is not None]
    covered = [each.low is not None and each.low <= truth <= each.high for each, truth in draws]
    return np.mean(errors), np.std(errors) / len(errors) ** 0.5, np.mean(covered)


if __name__ == "__main__":
    for study in STUDIES:
        bias, _, coverage = measure(study, 2000)
        print(f"| {study} | {bias:+.1%} | {coverage:.1%} |")
