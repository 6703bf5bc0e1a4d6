"""Counts of fish, recorded with the rows that they add up."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.results import Result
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


def counted(rows: pd.DataFrame, column: str = "count") -> Estimate:
    fish = float(rows[column].sum())
    step = Step.procedure(f"The column '{column}' was added up.", fish, rows=len(rows))
    return Estimate(fish, 0, method="count", steps=(step,))


def tally(
    chapter: Chapter, rows: pd.DataFrame, quantity: str, column: str = "count", **identity: Any
) -> Result:
    return chapter.record(counted(rows, column), quantity, rows=rows, **identity)


def with_flags(estimate: Estimate, parts: Mapping[str, Estimate]) -> Estimate:
    """A sum is as doubtful as its parts. A flag that only some of them have names those."""
    owners: dict[str, list[str]] = {}
    for name, part in parts.items():
        for flag in part.flags:
            owners.setdefault(flag, []).append(name)
    return estimate.flagged(
        *(
            flag if len(names) == len(parts) else f"{flag.rstrip('.')} ({join(names)})."
            for flag, names in owners.items()
        )
    )


def whole(count: Estimate) -> int:
    return round(count.value or 0)


def part_of(part: Quantity, of: Quantity) -> Estimate:
    """A share that describes these fish, and so has no sampling error."""
    step = PART(x=part, n=of)
    reason = {"reason": "there were no fish"} if step.numbers["n"] == 0 else {}
    return Estimate.of(step, method="share", bounds=PROPORTION, **reason)  # type: ignore[arg-type]
