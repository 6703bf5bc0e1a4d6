"""Run, age or stage from a fish's length and the day on which it was caught."""

import numpy as np
import pandas as pd

from reportkit.records.tables.trap.length_at_date import ASSIGNED
from reportkit.subjects.trap.catch.codes import coded

_LONGEST = 10_000  # mm; spaces the days apart, so that day and length sort as one number


def assign_by_length(
    fish: pd.DataFrame, criteria: pd.DataFrame, which: str
) -> tuple[pd.DataFrame, tuple[str, ...]]:
    """The fish with their classes filled in, and the columns in which any was."""
    assigned = []
    for name in ASSIGNED if which != "none" else ():
        rules = criteria[criteria[name] != ""]
        if rules.empty:
            continue
        found = np.full(len(fish), "", dtype=object)
        for site, rows in fish.groupby("site").indices.items():
            own = rules[rules["site"] == site]
            own = own if len(own) else rules[rules["site"] == ""]
            found[rows] = _look_up(fish[["day", "fork_length_mm"]].iloc[rows], own, name)
        used = found != ""
        if which == "unrecorded":
            used &= (coded(fish, name) == "").to_numpy()
        if used.any():
            assigned.append(name)
            fish = fish.assign(**{name: fish[name].mask(used, found)})
    return fish, tuple(assigned)


def _look_up(fish: pd.DataFrame, rules: pd.DataFrame, name: str) -> np.ndarray:
    rules = rules.fillna({"min_length_mm": 0, "max_length_mm": _LONGEST - 1})
    rules = rules[rules["max_length_mm"] > rules["min_length_mm"]]
    if rules.empty:
        return np.full(len(fish), "", dtype=object)
    rules = rules.sort_values(["month", "day", "min_length_mm"])
    listed = (rules["month"] * 100 + rules["day"]).to_numpy()
    caught = (fish["day"].dt.month * 100 + fish["day"].dt.day).to_numpy()
    # Before the first day listed, position -1 gives the last of the year before.
    day = listed[np.searchsorted(listed, caught, side="right") - 1]
    length = fish["fork_length_mm"].to_numpy()
    starts = listed * _LONGEST + rules["min_length_mm"].to_numpy()
    rule = np.searchsorted(starts, day * _LONGEST + length, side="right") - 1
    fits = (listed[rule] == day) & (rule >= 0) & (length <= rules["max_length_mm"].to_numpy()[rule])
    return np.where(fits, rules[name].to_numpy(dtype=object)[rule], "")
