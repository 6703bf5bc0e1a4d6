"""A season against the years before it."""

from typing import TYPE_CHECKING

from reportkit.namespace import listed_names

if TYPE_CHECKING:
    from reportkit.subjects.years.comparison import record_comparisons, series
    from reportkit.subjects.years.trend import write_trend

__all__, __getattr__ = listed_names(__name__)
