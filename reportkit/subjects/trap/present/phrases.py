"""Pieces of text that several sections use."""

from collections.abc import Iterable

import pandas as pd

from reportkit.chapter.sentences import Phrase, phrase


def run_on(sentences: list[Phrase]) -> Phrase:
    """Phrases one after another, where a list would be joined with "and"."""
    named = {f"part{position}": each for position, each in enumerate(sentences)}
    return phrase("".join(f"{{{name}}}" for name in named), **named)


def efficiency_format(efficiencies: Iterable[float | None]) -> str:
    """A large river's trap catches under 1%, which one decimal would blur."""
    return ".2%" if any(0 < (each or 0) < 0.01 for each in efficiencies) else ".1%"


def date_range(start: pd.Timestamp, end: pd.Timestamp) -> str:
    """Such as "Mar 3–9" or "Feb 24–Mar 2"."""
    first, last = (f"{day.month_name()[:3]}\u00a0{day.day}" for day in (start, end))
    same_month = (start.year, start.month) == (end.year, end.month)
    return first if start == end else f"{first}–{end.day if same_month else last}"
