"""Annual reports for salmon monitoring programs.

These names, and those that each package of `reportkit.subjects` lists, are the API: docs/api.md.
"""

from typing import TYPE_CHECKING

from reportkit import legacy
from reportkit.namespace import listed_names

if TYPE_CHECKING:
    from reportkit.chapter.opening import open_chapter
    from reportkit.chapter.sentences import phrase
    from reportkit.estimators.columns import by_row
    from reportkit.estimators.estimate import Estimate
    from reportkit.estimators.formula import Formula
    from reportkit.records.schema import Column

__version__ = "0.3.0"
__all__, __getattr__ = listed_names(__name__)

legacy.install()
