"""A season's results as the report's sentences, tables and figures."""

from reportkit.chapter.shared_methods import methods_in
from reportkit.subjects.trap.present.composition import assignment, groups, samples
from reportkit.subjects.trap.present.life_history import carried_size_classes, parr_share
from reportkit.subjects.trap.present.migration import timing
from reportkit.subjects.trap.present.opening import introduce, outside_methods, title
from reportkit.subjects.trap.present.size import ages, lengths
from reportkit.subjects.trap.present.strata import abundance, covariance
from reportkit.subjects.trap.present.summary import summary, summary_of_groups
from reportkit.subjects.trap.present.traps import operation
from reportkit.subjects.trap.present.years import earlier_years, survival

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
