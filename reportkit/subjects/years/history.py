"""A chapter's principal results in every year: calculated from the records, or as entered."""

from collections.abc import Iterable
from typing import Any

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.results import Result
from reportkit.chapter.wording import as_clause, slug
from reportkit.estimators.estimate import Estimate

KEY = ["site", "species", "group", "quantity"]
COLUMNS = [*KEY, "year", "estimate", "source", "published", "result", "row_id"]
CALCULATED, ENTERED = "calculated", "entered"


def entered(chapter: Chapter) -> pd.DataFrame:
    """The figures of `history` and `spawners`, with an estimate for each site, group and year.

    A row with a `last_year` is the mean of several years.
    """
    history = chapter.read("history", optional=True, quantity=None, last_year=None)
    variance = history["variance"].fillna((history["cv"] * history["abundance"]) ** 2)
    history = history.assign(value=history["abundance"], variance=variance)
    spawners = chapter.read("spawners", optional=True).rename(
        columns={"brood_year": "year", "stock": "group", "escapement": "value"}
    )
    rows = pd.concat([history, spawners.assign(quantity="escapement")], ignore_index=True)
    rows = rows.drop_duplicates([*KEY, "year", "last_year"])
    figures = map(Estimate.entered, rows["value"], rows["variance"])
    rows["estimate"] = pd.Series(list(figures), rows.index, dtype=object)
    return rows[[*KEY, "year", "last_year", "estimate", "note", "row_id"]]


def series(
    chapter: Chapter,
    results: Iterable[Any],
    earlier: pd.DataFrame | None = None,
    entered_as: str = "",
    total_as: str = "total",
) -> pd.DataFrame:
    """A row for each of these recorded results in each year, this one included.

    A year comes from its records, else from `earlier` (year, site, species, group, quantity and
    estimate, which the notebook calculated from totals), else from `history` or `spawners`, where
    the quantity is `entered_as` if that differs. A figure entered for a year that was calculated
    stands beside it, under `published`. `total_as` is the entered group that the chapter's total
    stands for, where that is one run or stage of the species.
    """
    followed = [] if chapter.is_earlier_season else [r for r in results if isinstance(r, Result)]
    if not followed:
        return pd.DataFrame(columns=COLUMNS)
    calculated = _by_result(pd.concat([earlier, chapter.earlier()]))
    given, faults = entered(chapter), chapter.seasons_not_estimable()
    published = _by_result(given[given["last_year"].isna()])
    rows = []
    for result in followed:
        identity = {name: getattr(result, name) for name in KEY}
        name = entered_as or result.quantity.removeprefix("smoothed_")
        group = total_as if result.group == "total" else result.group
        theirs = published.get(_key({**identity, "quantity": name, "group": group}), {})
        ours = {year: Estimate.not_estimable(_as_reason(fault)) for year, fault in faults.items()}
        ours |= {year: row["estimate"] for year, row in calculated.get(_key(identity), {}).items()}
        ours[chapter.year] = result
        for year in sorted(year for year in {*ours, *theirs} if year <= chapter.year):
            other = theirs.get(year, {"estimate": None, "row_id": None})
            estimate = ours.get(year, other["estimate"])
            source = ENTERED if estimate.method == "carried" else CALCULATED
            beside = other["estimate"] if year in ours else None
            rows.append(
                [*identity.values(), year, estimate, source, beside, result, other["row_id"]]
            )
    return pd.DataFrame(rows, columns=COLUMNS).assign(total_as=total_as)


def entered_mean(
    chapter: Chapter, result: Result, total_as: str = "total"
) -> dict[str, Any] | None:
    """The latest mean of earlier years that `history` gives for this result, as its row."""
    given = entered(chapter)
    means = _by_result(given[given["last_year"] <= chapter.year])
    identity = {name: getattr(result, name) for name in KEY}
    identity["group"] = total_as if result.group == "total" else result.group
    rows = means.get(_key({**identity, "quantity": result.quantity.removeprefix("smoothed_")}), {})
    return max(rows.values(), key=lambda row: row["last_year"], default=None)


def _key(row: dict[str, Any]) -> tuple[str, ...]:
    return tuple(slug(row[name]) for name in KEY)


def _by_result(rows: pd.DataFrame) -> dict[tuple[str, ...], dict[int, dict[str, Any]]]:
    found: dict[tuple[str, ...], dict[int, dict[str, Any]]] = {}
    for row in rows.to_dict("records"):
        found.setdefault(_key(row), {})[int(row["year"])] = row
    return found


def _as_reason(fault: str) -> str:
    return f"its records have a fault ({as_clause(fault.partition('. ')[0])})"
