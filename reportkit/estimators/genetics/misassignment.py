"""Stock abundance from counts of assignments, corrected for known rates of misassignment.

The correction is Rogan and Gladen's (1978). It is made for the season, not for each week, since a
week with no fish of a stock would be cut off at zero and leave the bias in.
"""

from collections.abc import Sequence

import numpy as np

from reportkit.estimators.columns import by_row
from reportkit.estimators.estimate import Z_95, Estimate
from reportkit.estimators.formula import Formula, Step

CORRECTED = Formula(
    "N_s = (U_s - b*U)/(a - b)",
    "[Rogan and Gladen 1978](#ref-rogan1978)",
    N_s="the stock's corrected abundance",
    U_s="the abundance assigned to it",
    U="that of all stocks",
    a="the proportion of its fish assigned correctly",
    b="the proportion of other fish assigned to it",
)
CORRECTED_VARIANCE = Formula(
    "V(N_s) = (V(U_s) + b**2*V(U) - 2*b*C)/(a - b)**2", C="the covariance of the two abundances"
)


def false_assignment_rates(assigned: Sequence[Estimate], accuracy: Sequence[float]) -> list[float]:
    """For each stock, the proportion of the other stocks' fish that are assigned to it.

    A stock's misassigned fish are taken to go equally to the others.

    >>> [round(b, 2) for b in false_assignment_rates([Estimate(90), Estimate(10)], [0.99, 0.95])]
    [0.05, 0.01]
    """
    right, others = np.array(accuracy, float), 1 - np.eye(len(accuracy))
    if len(right) < 2:
        return [0.0] * len(right)
    wrong = (1 - right) / (len(right) - 1)
    confusion = np.diag(right) + others * wrong
    fish = np.linalg.lstsq(confusion, [each.value or 0 for each in assigned], rcond=None)[0]
    fish = np.maximum(fish, 1e-9)
    return list(map(float, others @ (wrong * fish) / (others @ fish)))


@by_row
def corrected_abundance(
    assigned: Estimate, total: Estimate, accuracy: float, false_rate: float, covariance: float = 0
) -> Estimate:
    """A stock's abundance less the fish assigned to it in error, plus those that it lost.

    A stock of 4% is counted as 13% if one fish in ten is misassigned:

    >>> round(corrected_abundance(Estimate(132), Estimate(1000), 0.9, false_rate=0.1).value)
    40
    """
    method = "corrected for misassignment"
    if accuracy <= false_rate:
        return Estimate.not_estimable("assignment was no better than chance", method=method)
    numbers = {"U_s": assigned, "U": total, "a": accuracy, "b": false_rate, "C": covariance}
    found = Estimate.of(CORRECTED(**numbers), CORRECTED_VARIANCE(**numbers), method=method)
    if found.value is None or total.value is None or 0 <= found.value <= total.value:
        return found.replace(bounds=(0, total.high))
    value = min(max(found.value, 0), total.value)
    half_width = Z_95 * (found.se or 0)
    return found.replace(
        value=value,
        limits=(value - half_width, value + half_width) if found.se else None,
        bounds=(0, total.high),
        steps=(*found.steps, Step.procedure("It is kept between zero and the total.", value)),
    )
