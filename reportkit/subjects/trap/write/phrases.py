"""Pieces of text and layout that several sections use."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import pandas as pd

from reportkit.chapter.chapter import Chapter, Words
from reportkit.chapter.sentences import Phrase, Reference, phrase
from reportkit.estimators.estimate import Estimate
from reportkit.subjects.trap.reading import TrapRecords

LONGEST_IN_TEXT = 20  # rows; a longer table goes to the appendix


def paragraph(*sentences: Words | None) -> Phrase:
    """The sentences that there are, one after another. Plain strings are templates."""
    parts = [phrase(each) if isinstance(each, str) else each for each in sentences if each]
    named = {f"part{position}": each for position, each in enumerate(parts)}
    return phrase(" ".join(f"{{{name}}}" for name in named), **named)


def known(estimate: Any) -> bool:
    return isinstance(estimate, Estimate) and estimate.value is not None


def at(records: TrapRecords, site: str) -> Phrase:
    """ " at Mill", where the chapter has other sites to tell it from."""
    return phrase(" at {site}" if len(records.sites) > 1 else "", site=site)


def percent_format(shares: Iterable[float | None]) -> str:
    """A large river's trap catches under 1%, which one decimal would blur."""
    return ".2%" if any(0 < (each or 0) < 0.01 for each in shares) else ".1%"


def date_range(start: pd.Timestamp, end: pd.Timestamp) -> str:
    """Such as "Mar 3–9" or "Feb 24–Mar 2"."""
    first, last = (f"{day.month_name()[:3]}\u00a0{day.day}" for day in (start, end))
    same_month = (start.year, start.month) == (end.year, end.month)
    return first if start == end else f"{first}–{end.day if same_month else last}"


def site_table(
    chapter: Chapter,
    records: TrapRecords,
    name: str,
    by_site: Mapping[str, Sequence[Mapping[Any, Any]]],
    caption: Words,
    columns: Sequence[Sequence[Any]],
    *,
    total: bool = False,
    **details: Any,
) -> Reference:
    """Each site's rows in turn, without the columns that nothing fills.

    With `total`, the last of a site's several rows is its total. The caption may use {fish} and
    {site}.
    """
    rows: list[dict[Any, Any]] = []
    totals = []
    for site, own in by_site.items():
        rows += [{**row, "site": site} for row in own]
        if total and len(own) > 1:
            totals.append(len(rows) - 1)
    columns = [*([("site", "Site")] if len(by_site) > 1 else []), *columns]
    columns = [c for c in columns if any(_is_filled(row.get(c[0])) for row in rows)]
    details = {"fish": records.name, "site": list(by_site)} | details
    return chapter.table(name, rows, caption, columns, total=totals, **details)


def _is_filled(cell: Any) -> bool:
    return cell != "" if isinstance(cell, str) else not pd.isna(cell)
