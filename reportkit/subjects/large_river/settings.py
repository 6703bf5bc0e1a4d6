"""The settings of the large_river notebook."""

from typing import Annotated, Literal, Self
from zoneinfo import ZoneInfo

from pydantic import Field, field_validator, model_validator

from reportkit.estimators.large_river.times_of_day import TIMES_OF_DAY
from reportkit.records.settings import ChapterSettings, StrictModel
from reportkit.subjects.trap.catch.settings import ClassSettings


class Place(StrictModel):
    """Where the trap is, for the times of sunrise and sunset."""

    latitude: float = Field(ge=-90, le=90, description="Decimal degrees north.")
    longitude: float = Field(ge=-180, le=180, description="Decimal degrees; west is negative.")
    time_zone: str = Field(description="Of the crew's clocks, such as America/Los_Angeles.")
    twilight_hours: float = Field(
        2, gt=0, le=6, description="The length of dawn and of dusk, centered on sunrise and sunset."
    )

    @field_validator("time_zone")
    @classmethod
    def _known_zone(cls, given: str) -> str:
        try:
            ZoneInfo(given)
        except (KeyError, ValueError, OSError):
            raise ValueError(
                f"'{given}' is not a time zone. Write its name, such as America/Los_Angeles, or "
                "Etc/GMT+8 for Pacific Standard Time all year."
            ) from None
        return given


class Settings(ClassSettings, ChapterSettings):
    species: str = Field(min_length=1, description="The species that the chapter is about.")
    origin: Literal["all"] = Field("all", description="Hatchery and wild fish are both counted.")
    marks: Literal["any", "clip", "tag"] = Field(
        "any", description="Which hatchery marks the crew looks for, and so count as marks."
    )
    estimator: Literal["petersen", "chapman"] = Field(
        "petersen", description="Chapman's form is less biased when recaptures are few."
    )
    bad_clips: float = Field(
        0, ge=0, lt=1, description="The share of fin clips that cannot be seen; 0.03 is 3%."
    )
    correct_bad_clips: bool = Field(
        False,
        description="Take bad clips from the marks in all of this season's estimates. Otherwise "
        "their effect is only shown beside the estimate.",
    )
    mortalities: list[Annotated[float, Field(gt=0, lt=1)]] = Field(
        [0.05, 0.1, 0.15, 0.2, 0.25],
        description="Shares of hatchery fish dying above the trap, for the sensitivity table.",
    )
    times_of_day: Literal["dawn-day-dusk-night", "day-night"] = Field(
        "dawn-day-dusk-night",
        description="The parts of the catch-per-hour series. With day-night, dawn and dusk "
        "are day.",
    )
    place: Place | None = Field(
        None, description="The trap's coordinates, which give each date's times of day."
    )
    hours: dict[str, Annotated[float, Field(gt=0, lt=24)]] = Field(
        {},
        description="Instead of place: the length of each time of day, such as "
        "{day: 16, night: 8}. "
        "Every row of trap_checks then needs a time_of_day.",
    )
    least_pairs: int = Field(
        5, ge=2, description="Dates with catch that a regression between two times of day needs."
    )
    efficiency: Literal["single", "day-night"] = Field(
        "single", description="One catch efficiency, or one for the night and one for the rest."
    )
    daily_method: Literal["acce", "ycce"] = Field(
        "acce",
        description="The efficiency behind daily production. YCCE stands in while there is "
        "no ACCE.",
    )

    @model_validator(mode="after")
    def _one_clock(self) -> Self:
        if self.place and self.hours:
            raise ValueError("Both place and hours are given. Keep one.")
        whole = abs(sum(self.hours.values()) - 24) < 0.01
        if self.hours and not (whole and set(self.hours) == set(self.times)):
            raise ValueError(
                f"hours must give {', '.join(self.times)} (see times_of_day), and add up to 24."
            )
        return self

    @property
    def times(self) -> tuple[str, ...]:
        return ("day", "night") if self.times_of_day == "day-night" else TIMES_OF_DAY

    @property
    def parts(self) -> dict[str, list[str]]:
        """The times of day that each catch efficiency serves."""
        if self.efficiency == "single":
            return {"all": list(self.times)}
        return {"day": [time for time in self.times if time != "night"], "night": ["night"]}

    def part_of(self, time: str) -> str:
        return next(part for part, times in self.parts.items() if time in times)
