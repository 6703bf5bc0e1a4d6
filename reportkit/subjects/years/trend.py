"""The findings, figure and table of a series of years."""

import pandas as pd

from reportkit.chapter.chapter import Chapter


def write_trend(chapter: Chapter, series: pd.DataFrame) -> None:
    """The comparison with earlier years, and the trend's figure and table."""
