"""Results that a report repeats from other analyses."""

from typing import Any

import pandas as pd

from reportkit.chapter.chapter import Chapter
from reportkit.chapter.wording import capitalized, species_name
from reportkit.estimators.columns import by_row
from reportkit.estimators.estimate import COUNT, UNBOUNDED, Estimate

_UNITS_UNSAID = ("", "fish", "proportion", "day of year")


@by_row
def as_entered(value: float, se: float, unit: str = "fish") -> Estimate:
    """A published value with its standard error, if any, marked as not recomputed."""
    bounds = COUNT if unit in ("fish", "proportion") else UNBOUNDED
    return Estimate.entered(value, se**2, bounds=bounds)


def record_entered(chapter: Chapter, entered: pd.DataFrame) -> None:
    """Record the column `estimate`, each row under its own quantity and unit."""
    results = [
        chapter.record(
            row.estimate,
            row.quantity.lower().replace(" ", "_"),
            site=row.site,
            species=row.species,
            group=row.group,
            unit=row.unit,
            label=capitalized(f"{species_name(row.species)} {row.quantity}".strip()),
            rows=row,
        )
        for row in entered.itertuples()
    ]
    entered["estimate"] = pd.Series(results, entered.index, dtype=object)


def write_entered(chapter: Chapter, entered: pd.DataFrame) -> None:
    """The table of published values and their sources."""
    lines = [
        row | {"species": species_name(row["species"], capital=True), "quantity": _quantity(row)}
        for row in entered.to_dict("records")
    ]
    chapter.say("These values were taken from other analyses, and not recalculated (@tbl:carried).")
    columns = ["site", "species", "quantity", ("estimate", "Value", "full"), "source"]
    chapter.table("carried", lines, "Previously published values and their sources.", columns)


def _quantity(row: dict[str, Any]) -> str:
    group = "" if row["group"] == "total" else f", {row['group']}"
    unit = "" if row["unit"] in _UNITS_UNSAID else f" ({row['unit']})"
    return capitalized(f"{row['quantity']}{group}{unit}")
