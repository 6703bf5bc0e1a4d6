"""The settings that every weir chapter has."""

import datetime as dt
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from reportkit.records.settings import ChapterSettings


def _month_and_day(given: Any) -> Any:
    try:
        text = str(given)
        month, day = map(
            int, (text[5:10] if text[4:5] == "-" and text[:4].isdigit() else text).split("-")
        )
        return f"{dt.date(2000, month, day):%m-%d}"
    except ValueError:
        raise ValueError(f"'{given}' is not a day. Write it as 09-20, or 2024-09-20.") from None


MonthAndDay = Annotated[str, BeforeValidator(_month_and_day)]


class WeirSettings(ChapterSettings):
    gear: str = Field(
        "weir",
        min_length=1,
        description="What the report calls it: ladder, counter, tower or other.",
    )
    missed_passage: Literal["run curve", "interpolation", "timing model", "entered"] | None = Field(
        None,
        description="How days not counted are estimated. Default: the run curve; or the timing "
        "model, for smolts that have a timing_curve and for adults missed at an end.",
    )
    flanking_days: int = Field(
        1, ge=1, le=7, description="Days averaged on each side of an outage for interpolation."
    )
    max_missed: float = Field(
        0.8,
        ge=0,
        lt=1,
        description="If more of the run than this was missed, the count is given as a minimum.",
    )
    unlisted_days: Literal["no fish", "not counted"] | None = Field(
        None,
        description="What a day without a row means. Default: not counted in a sheet of daily "
        "counts, and no fish in other records.",
    )
    migration_start: MonthAndDay | None = Field(
        None,
        description="The first day of the run, as 06-15. Default: judged from the first counts.",
    )
    migration_end: MonthAndDay | None = Field(
        None, description="The last day of the run, as 09-20. Default: judged from the last counts."
    )
    timing_from: str = Field(
        "", description="The site whose timing_curve serves those that have none."
    )
