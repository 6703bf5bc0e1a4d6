"""Days of the year, and back. They run below 1 and past 365 in the years either side."""

from typing import Any

import numpy as np
import pandas as pd


def day_of_year(dates: Any, year: int) -> Any:
    """The day of `year` on which a date falls. A column gives a column, and a list an array.

    >>> day_of_year(pd.Timestamp("2024-02-01"), 2024), day_of_year(["2025-01-01"], 2024).tolist()
    (32.0, [367.0])
    """
    when = pd.to_datetime(dates)
    days = np.floor((when - pd.Timestamp(year, 1, 1)) / pd.Timedelta(days=1)) + 1
    if isinstance(days, pd.Series):
        return days
    return np.asarray(days) if np.ndim(days) else float(days)


def date_of_day(days: Any, year: int) -> Any:
    """The date of a day of `year`, or of each of several. A fraction gives a time of day.

    >>> date_of_day(367, 2024)
    Timestamp('2025-01-01 00:00:00')
    """
    days = days if isinstance(days, pd.Series) or not np.ndim(days) else np.asarray(days)
    return pd.Timestamp(year, 1, 1) + pd.to_timedelta(days - 1, unit="D")
