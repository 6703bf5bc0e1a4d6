"""A season's results as the report's sentences, tables and figures."""

from reportkit.chapter.juvenile.present.composition import assignment, groups, samples
from reportkit.chapter.juvenile.present.life_history import carried_size_classes, parr_share
from reportkit.chapter.juvenile.present.migration import timing
from reportkit.chapter.juvenile.present.opening import introduce, outside_methods, title
from reportkit.chapter.juvenile.present.size import ages, lengths
from reportkit.chapter.juvenile.present.strata import abundance, covariance
from reportkit.chapter.juvenile.present.summary import summary, summary_of_groups
from reportkit.chapter.juvenile.present.traps import operation
from reportkit.chapter.juvenile.present.years import earlier_years, survival
from reportkit.chapter.shared_methods import methods_in

__all__ = [
    "abundance",
    "ages",
    "assignment",
    "carried_size_classes",
    "covariance",
    "earlier_years",
    "groups",
    "introduce",
    "lengths",
    "methods_in",
    "operation",
    "outside_methods",
    "parr_share",
    "samples",
    "summary",
    "summary_of_groups",
    "survival",
    "timing",
    "title",
]
