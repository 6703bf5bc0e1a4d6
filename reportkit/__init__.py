"""Annual reports for salmon monitoring programs.

The names here are the API for writing a chapter; see docs/writing-a-chapter.md.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from reportkit.chapter.opening import open_chapter
    from reportkit.chapter.sentences import phrase
    from reportkit.estimators.estimate import Estimate
    from reportkit.estimators.formula import Formula
    from reportkit.records.schema import Column

__version__ = "0.2.0"
__all__ = ["Column", "Estimate", "Formula", "open_chapter", "phrase"]

_HOMES = {
    "Column": "records.schema",
    "Estimate": "estimators.estimate",
    "Formula": "estimators.formula",
    "open_chapter": "chapter.opening",
    "phrase": "chapter.sentences",
}


def __getattr__(name: str) -> object:
    # Imported on first use, so that a build with nothing to do never loads pandas.
    if name not in _HOMES:
        raise AttributeError(f"module 'reportkit' has no attribute {name!r}")
    return getattr(import_module(f"reportkit.{_HOMES[name]}"), name)
