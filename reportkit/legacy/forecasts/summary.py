"""For forecast_summary: objects where there is now a table."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from types import SimpleNamespace
from typing import Any

from reportkit.chapter.chapter import Chapter
from reportkit.estimators.forecasts.apportion import marked_fish
from reportkit.subjects.forecasts.summary import read_units, subtotal
from reportkit.subjects.forecasts.tables import rows_of


class Run:
    def __init__(self, rows: list[Any]) -> None:
        self.chapter_id, self.total = rows[0]["run"], rows[0]["whole"]
        self.units = [
            SimpleNamespace(
                forecast=r["forecast"], row=SimpleNamespace(**r, marked=r["marked_share"])
            )
            for r in ({k: v for k, v in row.items() if k != "marked"} for row in rows)
        ]

    def subtotal(self, units: list[Any]) -> Any:
        return subtotal([unit.forecast for unit in units], self.total, len(self.units))


def read_runs(chapter: Chapter) -> list[Run]:
    return [Run(rows_of(rows)) for _, rows in read_units(chapter).groupby("run", sort=False)]


def grouped(units: Iterable[Any], key: Callable[[Any], Any]) -> dict[Any, list[Any]]:
    groups: dict[Any, list[Any]] = {}
    for unit in units:
        groups.setdefault(key(unit.row), []).append(unit)
    return groups


def marked(forecasts: list[Any], units: list[Any]) -> Any:
    return marked_fish(forecasts, [unit.row.marked for unit in units])
