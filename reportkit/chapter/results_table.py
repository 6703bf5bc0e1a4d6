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
# Our own typography is no reason for a byte-order mark, which some scripts do not expect.
_ASCII = str.maketrans("–−—×‘’“”", "---x''\"\"")


def flag_of(result: Any, *, simulated: bool) -> str:
    flags = [
        "Simulated data." if simulated else "",
        f"Not estimable: {result['reason'].rstrip('.')}." if result["value"] is None else "",
        *result["flags"],
    ]
    return " ".join(filter(None, flags)).translate(_ASCII)


def result_row(result: ResultRecord, *, simulated: bool) -> list[str | float | None]:
    """Cells under `COLUMNS`; None is an empty cell."""
    cells: dict[str, Any] = {**result, "flag": flag_of(result, simulated=simulated)}
    cells["method"] = result["method"].translate(_ASCII)
    return [cells[name] for name in COLUMNS]
