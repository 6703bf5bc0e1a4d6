"""This season's principal results against the same results of earlier years."""

import pandas as pd

from reportkit.chapter.chapter import Chapter


def series(chapter: Chapter, results: pd.Series) -> pd.DataFrame:
    """A row for each of these recorded results in each year, this one included."""
    return pd.DataFrame(
        columns=["site", "species", "group", "quantity", "year", "estimate", "source"]
    )


def record_comparisons(chapter: Chapter, series: pd.DataFrame) -> None:
    """Record this year against last year, the mean, its rank and the goal."""
