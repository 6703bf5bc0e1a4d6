"""Which fishing period each catch row belongs to."""

import numpy as np
import pandas as pd

_TRAP = ["site", "trap"]
_WORK_UP = np.timedelta64(6, "h")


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


def check_times(catch: pd.DataFrame, checks: pd.DataFrame) -> pd.Series:
    """Each row's time, put back to its check if the fish was worked up after that.

    Working up takes at most six hours, and at most a quarter of the time until the next check.
    Where the log has dates alone, any time on a check's day is that check's.
    """
    times = catch["time"].to_numpy().copy()
    logs = checks.groupby(_TRAP)
    for trap, rows in catch.groupby(_TRAP).indices.items():
        if trap not in logs.indices:
            continue
        log = logs.get_group(trap).sort_values("end")
        ends = log["end"].to_numpy()
        limits = np.minimum(np.append(np.diff(ends) // 4, _WORK_UP), _WORK_UP)
        if (log["end"] == log["end"].dt.normalize()).all():
            limits = np.full(len(ends), np.timedelta64(86_399, "s"))
        last = np.searchsorted(ends, times[rows], side="right") - 1
        after = (last >= 0) & (times[rows] - ends[last] <= limits[last])
        times[rows] = np.where(after & log["fished"].to_numpy()[last], ends[last], times[rows])
    return pd.Series(times, catch.index)
