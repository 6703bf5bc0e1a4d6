"""The columns of results.csv, which the workbook's sheet of results shares."""

from reportkit.chapter.blocks import ResultRecord

COLUMNS = (
    "id", "chapter", "site", "species", "group", "quantity",
    "value", "se", "low", "high", "unit", "method", "flag",
)  # fmt: skip


def result_row(result: ResultRecord, *, simulated: bool) -> list[str | float | None]:
    """Cells under `COLUMNS`; None is an empty cell."""
    flags = [
        "Simulated data." if simulated else "",
        f"Not estimable: {result['reason'].rstrip('.')}." if result["value"] is None else "",
        *result["flags"],
    ]
    cells: dict[str, str | float | None] = {**result, "flag": " ".join(filter(None, flags))}  # type: ignore[dict-item]
    return [cells[name] for name in COLUMNS]
