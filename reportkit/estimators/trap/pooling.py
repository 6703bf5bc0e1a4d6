"""Pool successive efficiency trials for as long as a G-test finds no difference between them.

The test is that of Sokal and Rohlf (1981) for a 2 x 2 table, without a continuity or Williams
correction; the sequence is that of Weinheimer (2015).
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from reportkit.estimators.formula import Formula

G_STATISTIC = Formula(
    "G = 2*sum(O_j*ln(O_j/E_j))",
    "[Sokal and Rohlf 1981](#ref-sokal1981)",
    O_j="each count of marked fish seen or not seen again, in the pool or the next trial",
    E_j="the count expected if their efficiencies were equal",
)


@dataclass(frozen=True)
class GTest:
    """The trial at position `trial`, against the pool of those before it in its stratum."""

    trial: int
    pool_marks: float
    pool_recaptures: float
    g: float
    p: float
    differs: bool


@dataclass(frozen=True)
class Pooling:
    """`strata` holds the positions of each stratum's trials; `alpha` is that of one test."""

    strata: tuple[range, ...]
    tests: tuple[GTest, ...]
    alpha: float


def g_test(first: tuple[float, float], second: tuple[float, float]) -> tuple[float, float]:
    """G and its p-value for two groups, each given as (marks, recaptures).

    >>> [round(each, 3) for each in g_test((100, 10), (100, 20))]
    [3.987, 0.046]
    """
    if any(not 0 <= recaptures <= marks or not marks for marks, recaptures in (first, second)):
        raise ValueError("each group needs marks, and no more recaptures than marks")
    shared = (first[1] + second[1]) / (first[0] + second[0])
    cells = [
        cell
        for marks, seen in (first, second)
        for cell in ((seen, marks * shared), (marks - seen, marks * (1 - shared)))
        if cell[0] > 0
    ]
    observed, expected = zip(*cells, strict=True)
    g = max(G_STATISTIC(O_j=observed, E_j=expected).value or 0.0, 0.0)
    return g, math.erfc(math.sqrt(g / 2))  # the chi-square tail, with one degree of freedom


def pool_trials(
    marks: Sequence[float],
    recaptures: Sequence[float],
    alpha: float = 0.05,
    bonferroni: bool = False,
) -> Pooling:
    """Take trials in order of release. One that differs from the pool opens the next stratum.

    >>> pool_trials([100, 100, 100], [10, 12, 40]).strata
    (range(0, 2), range(2, 3))
    """
    marks, recaptures = list(marks), list(recaptures)
    if bonferroni:
        alpha /= max(len(marks) - 1, 1)
    opens, tests = [0], []
    for trial in range(1, len(marks)):
        pool = sum(marks[opens[-1] : trial]), sum(recaptures[opens[-1] : trial])
        g, p = g_test(pool, (marks[trial], recaptures[trial]))
        tests.append(GTest(trial, *pool, g, p, p < alpha))
        if p < alpha:
            opens.append(trial)
    strata = map(range, opens, [*opens[1:], len(marks)]) if marks else ()
    return Pooling(tuple(strata), tuple(tests), alpha)
