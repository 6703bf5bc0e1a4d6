"""Bias and coverage of the mark-recapture chapter's estimates, on simulated studies.

python -m tests.benchmarks.mark_recapture_coverage
"""

import sys

import numpy as np

from reportkit.estimators.tags.darroch import darroch, pool_strata
from reportkit.estimators.tags.limits import chapman_with_limits, skewed_total
from reportkit.estimators.tags.strata import (
    Matrix,
    equal_marking_test,
    equal_recovery_test,
    pooling_is_unsafe,
)
from reportkit.estimators.tags.tag_loss import adjusted_for_tag_loss, tag_retention

RUN = np.array([1000, 3000, 6000, 6000, 3000, 1000])
# Fish are recovered in the week of their marking, or in one of the next two.
MOVEMENT = sum(share * np.eye(6, 8, lag) for lag, share in enumerate([0.5, 0.35, 0.15]))
EVEN = (np.full(6, 0.06), np.full(8, 0.15))
# High water lowers both marking and recovery in the second half of the run.
FLOOD = (
    np.array([0.12, 0.12, 0.1, 0.03, 0.03, 0.04]),
    np.array([0.25, 0.25, 0.25, 0.15, 0.08, 0.08, 0.08, 0.08]),
)


def two_samples(rng, fish, marked, recovered, limits="skewed"):
    marks = rng.binomial(fish, marked)
    recaptures = rng.binomial(marks, recovered)
    examined = recaptures + rng.binomial(fish - marks, recovered)
    return chapman_with_limits(marks, examined, recaptures, limits), fish


def three_classes(rng):
    parts = [
        two_samples(rng, *each)[0] for each in [(900, 0.1, 0.1), (800, 0.1, 0.2), (300, 0.15, 0.08)]
    ]
    return skewed_total(parts), 2000


def double_tags(rng):
    marks = rng.binomial(5000, 0.1)
    both, first, second, neither = rng.multinomial(
        rng.binomial(marks, 0.15), [0.56, 0.24, 0.14, 0.06]
    )
    recaptures = both + first + second
    estimate = chapman_with_limits(
        marks, recaptures + neither + rng.binomial(5000 - marks, 0.15), recaptures
    )
    return adjusted_for_tag_loss(estimate, tag_retention(both, first, second)), 5000


def stratified(rng, rates, method, effort=1):
    marked, recovered = rates
    marks = rng.binomial(RUN, marked * effort)
    recaptures = rng.binomial(rng.multinomial(marks, MOVEMENT), recovered)
    unmarked = rng.binomial(rng.multinomial(RUN - marks, MOVEMENT), recovered).sum(axis=0)
    matrix = Matrix.of(marks, recaptures, unmarked)
    unsafe = pooling_is_unsafe(equal_recovery_test(matrix), equal_marking_test(matrix))
    if method == "darroch" or (method == "automatic" and unsafe):
        pooled = pool_strata(matrix)
        if len(pooled.marks) > 1:
            return darroch(pooled), RUN.sum()
    return chapman_with_limits(marks.sum(), matrix.examined.sum(), recaptures.sum()), RUN.sum()


STUDIES = {
    **{
        f"Chapman, about {expected} recaptures, {limits} limits": (
            lambda rng, p=(expected / 2000) ** 0.5, limits=limits: two_samples(
                rng, 2000, p, p, limits
            )
        )
        for expected in (3, 7, 20, 100)
        for limits in ("normal", "skewed")
    },
    "Sum of three classes, about 4, 9 and 16 recaptures": three_classes,
    "Double tags, 30% and 20% lost": double_tags,
    "Even capture, automatic": lambda rng: stratified(rng, EVEN, "automatic"),
    "Even capture, Darroch": lambda rng: stratified(rng, EVEN, "darroch"),
    "Flood, about 260 recaptures, Chapman": lambda rng: stratified(rng, FLOOD, "chapman"),
    "Flood, about 260 recaptures, automatic": lambda rng: stratified(rng, FLOOD, "automatic"),
    "Flood, about 65 recaptures, Chapman": lambda rng: stratified(rng, FLOOD, "chapman", 0.25),
    "Flood, about 65 recaptures, automatic": lambda rng: stratified(rng, FLOOD, "automatic", 0.25),
}


def measure(name, studies):
    """Relative bias, its standard error, and coverage. A study without limits is a miss."""
    rng = np.random.default_rng(1961)
    draws = [STUDIES[name](rng) for _ in range(studies)]
    errors = [each.value / truth - 1 for each, truth in draws if each.value is not None]
    covered = [each.low is not None and each.low <= truth <= each.high for each, truth in draws]
    return np.mean(errors), np.std(errors) / len(errors) ** 0.5, np.mean(covered)


if __name__ == "__main__":
    for study in STUDIES:
        bias, _, coverage = measure(study, int(sys.argv[1]) if sys.argv[1:] else 500)
        print(f"| {study} | {bias:+.1%} | {coverage:.1%} |", flush=True)
