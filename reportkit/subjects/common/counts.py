"""Counts of fish, recorded with the rows that they add up."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.results import Result
from reportkit.chapter.rows import ROW_ID
from reportkit.chapter.wording import join
from reportkit.estimators.combine import Quantity
from reportkit.estimators.estimate import PROPORTION, Estimate
from reportkit.estimators.formula import Formula, Step
from reportkit.records.names import name_key

PART = Formula("p = x/n", p="the share", x="the part", n="the whole")


def by_site(chapter: Chapter, rows: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Each site's rows, in the order of the chapter's `site` setting if it has one."""
    listed = [name_key(site) for site in chapter.settings.site]
    sites = sorted(rows["site"].unique(), key=lambda s: listed.index(name_key(s)) if listed else 0)
    return {site: rows[rows["site"] == site] for site in sites}


def counted(rows: pd.DataFrame, column: str = "count", *, exact: bool = True) -> Estimate:
    """The sum of a column. No rows make zero, but blank cells were not counted.

    A count that is not `exact`, such as an index of a larger number, has no variance.
    """
    return _sum(rows[column].to_numpy(dtype=float, na_value=np.nan), column, exact)


def counted_by(
    rows: pd.DataFrame, by: str | Sequence[str], *columns: str, exact: bool = True
) -> pd.DataFrame:
    """A row for each group, with each column `counted` and the ids of the rows that it adds."""
    keys = [by] if isinstance(by, str) else list(by)
    number = rows.groupby(keys, sort=False, dropna=False, observed=True).ngroup().to_numpy()
    order = np.argsort(number, kind="stable")
    groups = np.split(order, np.flatnonzero(np.diff(number[order])) + 1) if len(rows) else []
    table = rows[keys].iloc[[group[0] for group in groups]].reset_index(drop=True)
    for column in columns or ("count",):
        values = rows[column].to_numpy(dtype=float, na_value=np.nan)
        table[column] = pd.Series([_sum(values[g], column, exact) for g in groups], dtype=object)
    if ROW_ID in rows:
        ids = rows[ROW_ID].to_numpy()
        table[ROW_ID] = pd.Series([np.hstack(ids[g]).tolist() for g in groups], dtype=object)
    return table


def _sum(values: np.ndarray, column: str, exact: bool) -> Estimate:
    blank = int(np.isnan(values).sum())
    if blank and blank == len(values):
        return Estimate.not_estimable("no count was recorded", method="count")
    fish = float(np.nansum(values))
    step = Step.procedure(f"The column '{column}' was added up.", fish, rows=len(values) - blank)
    note = f"No count was recorded in {blank} of {len(values)} rows." if blank else ""
    return Estimate(fish, 0 if exact else None, method="count", steps=(step,), flags=(note,))


def tally(
    chapter: Chapter, rows: pd.DataFrame, quantity: str, column: str = "count", **identity: Any
) -> Result:
    return chapter.record(counted(rows, column), quantity, rows=rows, **identity)


def with_flags(estimate: Estimate, parts: Mapping[str, Estimate]) -> Estimate:
    """Give a total its parts' notes, naming the parts where only some have one.

    Cautions need no help: they pass to whatever is calculated from an estimate.
    """
    owners: dict[str, list[str]] = {}
    for name, part in parts.items():
        for flag in part.flags:
            if flag not in estimate.cautions:
                owners.setdefault(flag, []).append(name)
    return estimate.flagged(
        *(
            flag if len(names) == len(parts) else type(flag)(f"{flag.rstrip('.')} ({join(names)}).")
            for flag, names in owners.items()
        )
    )


def part_of(part: Quantity, of: Quantity) -> Estimate:
    """A share that describes these fish, and so has no sampling error."""
    step = PART(x=part, n=of)
    reason = {"reason": "there were no fish"} if step.numbers["n"] == 0 else {}
    return Estimate.of(step, method="share", bounds=PROPORTION, **reason)  # type: ignore[arg-type]
