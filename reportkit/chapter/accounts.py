"""The reconciliation of a table's counts: those given are those used plus those left out."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from reportkit.chapter.wording import as_clause, capitalized
from reportkit.estimators.estimate import Estimate
from reportkit.problems import BuildError

_ALL = "Number"
# With more sites than fit across a page, each has a row.
_MOST_COLUMNS = 7


def balance(
    chapter_id: str,
    name: str,
    rows: pd.DataFrame,
    used: Any,
    left_out: Mapping[str, Any],
    column: str,
    unread: pd.DataFrame,
) -> pd.DataFrame:
    """A line for what was given, for each reason and for what was used; a column for each site.

    `unread` has the rows that never reached the chapter, each with its `reason`.
    """
    lines = {"In the records": rows}
    if column in unread and (unread[column] > 0).any():
        unread = unread[unread[column] > 0].replace({"site": {"": "No site"}})
        kept = [name for name in ("site", column) if name in rows]
        lines["In the records"] = pd.concat([rows[kept], unread[kept]])
        lines |= {
            f"Excluded: {as_clause(why)}": part[kept] for why, part in unread.groupby("reason")
        }
    lines |= {f"Excluded: {reason}": part for reason, part in left_out.items()}
    lines["Used"] = used
    by_site = all(_has_sites(part) for part in lines.values())
    counts = pd.DataFrame({line: _counts(part, column, by_site) for line, part in lines.items()})
    counts = counts.fillna(0.0).T
    given, accounted = counts.iloc[0], counts.iloc[1:].sum()
    for site in counts.columns[~np.isclose(given, accounted, rtol=1e-9, atol=1e-6)]:
        where = f" at {site}" if by_site else ""
        raise BuildError(
            f"Chapter '{chapter_id}' does not balance: {name} has {given[site]:,.10g}{where}, but "
            f"{accounted[site]:,.10g} were used or excluded for a stated reason."
        )
    counts = counts[counts.any(axis=1) | ~counts.index.str.startswith("Excluded")]
    if len(counts.columns) == 1:
        counts.columns = [_ALL]
    if len(counts.columns) > _MOST_COLUMNS:
        return counts.rename(index=capitalized).T.rename_axis("Site").reset_index()
    return counts.rename(index=capitalized).rename_axis("Item").reset_index()


def _has_sites(part: Any) -> bool:
    return isinstance(part, pd.Series) or (isinstance(part, pd.DataFrame) and "site" in part)


def _counts(part: Any, column: str, by_site: bool) -> pd.Series:
    if isinstance(part, pd.DataFrame):
        part = part.set_index("site")[column] if "site" in part else part[column]
    if not isinstance(part, pd.Series):
        part = pd.Series([part])
    if part.dtype == object:
        part = part.map(lambda each: each.value if isinstance(each, Estimate) else each)
    part = part.astype(float)
    return part.groupby(level=0).sum() if by_site else pd.Series({_ALL: part.sum()})
