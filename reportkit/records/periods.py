"""Which fishing period each catch row belongs to."""

import numpy as np
import pandas as pd


def period_of(checks: pd.DataFrame, catch: pd.DataFrame) -> np.ndarray:
    """For each catch row, the position in `checks` of its trap's period with start < time <= end.

    It is -1 where there is none. A trap's periods must not overlap.
    """
    found = np.full(len(catch), -1)
    starts, ends, times = (
        checks["start"].to_numpy(),
        checks["end"].to_numpy(),
        catch["time"].to_numpy(),
    )
    traps = checks.groupby(["site", "trap"]).indices
    for trap, rows in catch.groupby(["site", "trap"]).indices.items():
        if trap in traps:
            periods = traps[trap][np.argsort(ends[traps[trap]])]
            first_to_end = np.searchsorted(ends[periods], times[rows])
            period = periods[np.minimum(first_to_end, len(periods) - 1)]
            inside = (starts[period] < times[rows]) & (times[rows] <= ends[period])
            found[rows] = np.where(inside, period, -1)
    return found
