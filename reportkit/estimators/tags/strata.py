"""A release-by-recovery matrix, and the tests of whether it may be pooled."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from reportkit.estimators.columns import by_row
from reportkit.estimators.estimate import Estimate
from reportkit.estimators.formula import Step

SIGNIFICANCE = 0.05
# Below this expected count the chi-square distribution is a poor guide.
_LEAST_EXPECTED = 5
_PERMUTATIONS = 9_999

Labels = tuple[tuple[str, ...], ...]


@dataclass(frozen=True, eq=False)
class Matrix:
    """`recaptures` has a row for each release stratum and a column for each recovery stratum.

    Each of `releases` and `recoveries` names the strata that were pooled into a row or column.
    """

    marks: np.ndarray
    recaptures: np.ndarray
    unmarked: np.ndarray
    releases: Labels
    recoveries: Labels

    @classmethod
    def of(
        cls,
        marks: Sequence[float],
        recaptures: Sequence[Sequence[float]],
        unmarked: Sequence[float],
    ) -> Self:
        """With strata numbered from 1."""
        rows, columns = (
            tuple((str(n + 1),) for n in range(len(side))) for side in (marks, unmarked)
        )
        return cls(
            np.array(marks, float),
            np.array(recaptures, float),
            np.array(unmarked, float),
            rows,
            columns,
        )

    @property
    def examined(self) -> np.ndarray:
        return self.unmarked + self.recaptures.sum(axis=0)

    @property
    def handled(self) -> float:
        return float(self.marks.sum() + self.unmarked.sum())

    def pooled(
        self, releases: Sequence[Sequence[str]] = (), recoveries: Sequence[Sequence[str]] = ()
    ) -> Self:
        """With each listed set of strata added together."""
        (rows, row_names), (columns, column_names) = (
            _sums(self.releases, releases),
            _sums(self.recoveries, recoveries),
        )
        recaptures = rows @ self.recaptures @ columns.T
        return type(self)(
            rows @ self.marks, recaptures, columns @ self.unmarked, row_names, column_names
        )


def _sums(labels: Labels, sets: Sequence[Sequence[str]]) -> tuple[np.ndarray, Labels]:
    """The matrix that adds up the strata of each set, and their names."""
    members: dict[object, list[int]] = {}
    for at, names in enumerate(labels):
        key = next((("set", n) for n, each in enumerate(sets) if names[0] in each), at)
        members.setdefault(key, []).append(at)
    adding = np.array([np.isin(range(len(labels)), each) for each in members.values()], float)
    names_of = tuple(tuple(name for at in each for name in labels[at]) for each in members.values())
    return adding.reshape(len(members), len(labels)), names_of


@by_row
def equal_proportions(successes: ArrayLike, trials: ArrayLike) -> Estimate:
    """The P-value of Pearson's chi-square test that several proportions are equal.

    Where an expected count is below 5 it comes from seeded permutations of the table.

    >>> round(equal_proportions([30, 50], [100, 100]).value, 4)
    0.0039
    """
    from scipy.special import chdtrc

    x, n = (np.rint(np.asarray(each, float)).astype(int) for each in (successes, trials))
    x, n = np.minimum(x, n)[n > 0], n[n > 0]
    method = "chi-square test"
    if len(n) < 2:
        return Estimate.not_estimable("there was only one stratum", method=method)
    share = x.sum() / n.sum()
    if not 0 < share < 1:
        return Estimate.not_estimable("no fish, or all, were recaptures", method=method)

    def statistic(counts: np.ndarray) -> np.ndarray:
        return np.sum((counts - n * share) ** 2 / (n * share * (1 - share)), axis=-1)

    observed = float(statistic(x))
    if n.min() * min(share, 1 - share) >= _LEAST_EXPECTED:
        p = float(chdtrc(len(n) - 1, observed))
    else:
        tables = np.random.default_rng(0).multivariate_hypergeometric(n, x.sum(), _PERMUTATIONS)
        p = (1 + np.sum(statistic(tables) >= observed - 1e-9)) / (1 + _PERMUTATIONS)
        method += ", by permutation"
    words = "The chance of proportions this different if they were truly equal."
    step = Step.procedure(words, p, chi_square=observed, degrees_of_freedom=len(n) - 1)
    return Estimate(p, method=method, steps=(step,))


@by_row
def equal_recovery_test(matrix: Matrix) -> Estimate:
    """The P-value that marks of every release stratum were equally likely to be recovered.

    This is the "complete mixing" test of Arnason et al. (1996).

    >>> equal_recovery_test(Matrix.of([100, 100], [[15, 5], [5, 15]], [200, 200])).value
    1.0
    """
    return equal_proportions(matrix.recaptures.sum(axis=1), matrix.marks)


@by_row
def equal_marking_test(matrix: Matrix) -> Estimate:
    """The P-value that the marked proportion was the same in every recovery stratum.

    This is the "equal proportions" test of Arnason et al. (1996).

    >>> equal_marking_test(Matrix.of([100, 100], [[15, 5], [5, 15]], [50, 500])).value < 0.001
    True
    """
    return equal_proportions(matrix.recaptures.sum(axis=0), matrix.examined)


@by_row
def pooling_is_unsafe(recovery: Estimate, marking: Estimate) -> bool:
    """Whether every test that could be made was significant. Passing either makes pooling safe.

    >>> pooling_is_unsafe(Estimate(0.01), Estimate(0.4))
    False
    """
    made = [test.value for test in (recovery, marking) if test.value is not None]
    return bool(made) and max(made) < SIGNIFICANCE
