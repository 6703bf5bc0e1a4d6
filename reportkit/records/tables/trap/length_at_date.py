"""A program's own criteria for telling run, age or stage from length and date."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from reportkit.problems import Problem
from reportkit.records.schema import ROW, Column, TableSpec, problems_at
from reportkit.records.tables.trap.field_records import AGE, LIFE_STAGE, RUN

if TYPE_CHECKING:
    import pandas as pd

ASSIGNED = ("run", "age", "life_stage")


def _ranges_are_distinct(rows: pd.DataFrame) -> Iterator[Problem]:
    yield from problems_at(
        rows[(rows[list(ASSIGNED)] == "").all(axis=1)],
        "run",
        "The row assigns nothing. Give its run, age or life_stage.",
    )
    rows = rows.fillna({"min_length_mm": 0, "max_length_mm": float("inf")})
    yield from problems_at(
        rows[rows["max_length_mm"] < rows["min_length_mm"]],
        "max_length_mm",
        "The greatest length is below the least. Correct one.",
    )
    rows = rows[rows["max_length_mm"] > rows["min_length_mm"]].sort_values("min_length_mm")
    for name in ASSIGNED:
        own = rows[rows[name] != ""]
        before = own.groupby(["site", "species", "month", "day"])[["max_length_mm", ROW]].shift()
        yield from problems_at(
            own.assign(other=before[ROW])[own["min_length_mm"] < before["max_length_mm"]],
            "min_length_mm",
            "These lengths overlap those of row {other:.0f}, for the same day. Correct one.",
        )


LENGTH_AT_DATE = TableSpec(
    "length_at_date",
    "The run, age or stage of a fish of a given length on a given day. A day's rows hold until "
    "the next day listed.",
    (
        Column("site", "name", "The trap site; blank for every site.", required=False),
        Column("species", "word", "The species; blank for Chinook.", False, default="chinook"),
        Column("month", "integer", "1 to 12.", minimum=1, maximum=12, aliases=("sample_month",)),
        Column("day", "integer", "Of the month.", minimum=1, maximum=31, aliases=("sample_day",)),
        Column(
            "min_length_mm",
            "number",
            "The least fork length; blank for no limit.",
            blank=True,
            minimum=0,
            aliases=("min_length", "min_fl", "start_fl"),
        ),
        Column(
            "max_length_mm",
            "number",
            "The greatest; blank for no limit. A length that also starts a range belongs to that.",
            blank=True,
            minimum=0,
            aliases=("max_length", "max_fl", "end_fl"),
        ),
        replace(RUN, aliases=("length_run",)),
        AGE,
        LIFE_STAGE,
    ),
    checks=(_ranges_are_distinct,),
    lasting=True,
)

TABLES = (LENGTH_AT_DATE,)
