"""Adults at a weir, divided into runs by the date on which they arrived."""

from collections.abc import Mapping
from datetime import date

import pandas as pd

from reportkit.estimators.weeks import statistical_week


def run_on(days: pd.Series, starts: Mapping[str, date]) -> pd.Series:
    """The run that had most lately begun on each day; "" before the first, or with no date."""
    runs = pd.Series("", index=days.index, dtype=str)
    for name, start in sorted(starts.items(), key=lambda run: run[1]):
        runs[days >= pd.Timestamp(start)] = name
    return runs


def with_runs(rows: pd.DataFrame, starts: Mapping[str, date]) -> pd.DataFrame:
    """Adds `run`: the row's own stock, else that of its dates; "" if they do not settle it."""
    first, last = ("date", "date") if "date" in rows else ("start", "end")
    opens, closes = run_on(rows[first], starts), run_on(rows[last], starts)
    by_date = opens.where(opens == closes, "")
    return rows.assign(run=rows["stock"].where(rows["stock"] != "", by_date))


def by_week(fish: pd.DataFrame, weeks: pd.DataFrame) -> pd.DataFrame:
    """Rows with the start and end of their week: the fish if all are dated, else the summary."""
    if fish["date"].isna().any():
        return weeks
    week_of = {day: statistical_week(day) for day in fish["date"].unique()}
    return fish.assign(
        start=pd.to_datetime(fish["date"].map({day: w.start for day, w in week_of.items()})),
        end=pd.to_datetime(fish["date"].map({day: w.end for day, w in week_of.items()})),
    )
