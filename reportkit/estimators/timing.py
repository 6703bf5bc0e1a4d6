"""The dates by which given shares of a migration had passed."""

from collections.abc import Sequence

import numpy as np

from reportkit.estimators.estimate import UNBOUNDED, Estimate
from reportkit.estimators.formula import Step


def passage_day(
    days: Sequence[float],
    migrants: Sequence[float],
    share: float,
    before: float = 0,
    after: float = 0,
) -> Estimate:
    """The first of `days` at whose end `share` of the run had passed.

    `before` and `after` are migrants outside those days, whose own dates are not known.

    >>> passage_day([60, 61, 62], [10, 30, 60], 0.5).value
    62.0
    """
    if not 0 < share <= 1:
        raise ValueError("the share must be above 0 and at most 1")
    passed = before + np.cumsum(np.asarray(migrants, dtype=float))
    total = (passed[-1] if len(passed) else before) + after
    method = "cumulative migration"
    if not total > 0:
        return Estimate.not_estimable("no migrants were estimated", method=method)
    wanted = share * total * (1 - 1e-12)  # a share that is met exactly is not lost to rounding
    position = int(np.searchsorted(passed, wanted))
    if before >= wanted or position == len(passed):
        when = "before trapping began" if before >= wanted else "after trapping ended"
        return Estimate.not_estimable(f"that share of the run was reached {when}", method=method)
    day = float(np.asarray(days)[position])
    step = Step.procedure(
        f"Daily migration was added up until it reached {share:.0%} of the season's. "
        "The result is a day of the year.",
        day,
        migrants_in_the_season=total,
        passed_by_the_day_before=passed[position - 1] if position else before,
        passed_by_that_day=passed[position],
    )
    return Estimate(day, method=method, bounds=UNBOUNDED, steps=(step,))
