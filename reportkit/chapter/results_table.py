"""The columns of results.csv, which the workbook shares, and of series.csv."""

from typing import Any

from reportkit.chapter.blocks import ResultRecord

COLUMNS = (
    "id", "chapter", "site", "species", "group", "quantity",
    "value", "se", "low", "high", "unit", "method", "flag",
)  # fmt: skip
SERIES = (
    "chapter", "site", "species", "group", "quantity", "year",
    "value", "se", "low", "high", "source", "flag",
)  # fmt: skip


def flag_of(result: Any, *, simulated: bool) -> str:
    flags = [
        "Simulated data." if simulated else "",
        f"Not estimable: {result['reason'].rstrip('.')}." if result["value"] is None else "",
        *result["flags"],
    ]
    return " ".join(filter(None, flags))


def result_row(result: ResultRecord, *, simulated: bool) -> list[str | float | None]:
    """Cells under `COLUMNS`; None is an empty cell."""
    cells: dict[str, Any] = {**result, "flag": flag_of(result, simulated=simulated)}
    return [cells[name] for name in COLUMNS]
