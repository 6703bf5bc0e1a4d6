"""A season against the years before it."""

from typing import TYPE_CHECKING

from reportkit.namespace import listed_names

if TYPE_CHECKING:
    from reportkit.subjects.years.comparison import record_comparisons
    from reportkit.subjects.years.entered_results import as_entered, record_entered, write_entered
    from reportkit.subjects.years.history import entered, series
    from reportkit.subjects.years.trend import write_trend

__all__, __getattr__ = listed_names(__name__)
