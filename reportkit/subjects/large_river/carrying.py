"""A finished season's results, as the rows that later seasons read them from."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import pandas as pd

from reportkit.chapter.blocks import ResultRecord
from reportkit.subjects.large_river.seasons import RECORDED_AS

Rows = Iterator[tuple[str, dict[str, Any]]]


def season_rows(results: Sequence[ResultRecord], season: int) -> Rows:
    about = {"site": results[0]["site"], "species": results[0]["species"], "year": season}
    values: dict[tuple[str, str], Any] = {(r["group"], r["quantity"]): r["value"] for r in results}
    row = {column: values[key] for key, column in RECORDED_AS.items() if key in values}
    row["hatchery_released"] = row.pop("hatchery")
    row = {name: value if "share" in name else round(value) for name, value in row.items()}
    yield "mark_seasons", about | row
    # Not ACCE: each season changes the average, so those totals are restated from YCCE.
    fish = {each: values.get((f"ycce {each}", "abundance")) for each in ("marked", "unmarked")}
    if None not in fish.values():
        yield "series_totals", about | {"method": "ycce"} | fish


def residence_rows(results: Sequence[ResultRecord], season: int) -> Rows:
    for result in results:
        if result["quantity"] == "mean_residence" and result["value"] is not None:
            row = {"site": result["site"], "species": result["species"], "days": result["value"]}
            yield "residence_history", row | {"date": pd.Timestamp(result["group"])}
