"""Redd counts, and the escapement that they give."""

from typing import ClassVar, Self

from pydantic import Field, model_validator

from reportkit.chapter.kind import Kind
from reportkit.estimators.weeks import Weekday
from reportkit.subjects.spawners import checks
from reportkit.subjects.spawners.settings import Limits, ReachSettings


class Settings(ReachSettings):
    formerly: ClassVar = {"whole_females": "round_females", "week_starts_on": "week_starts"}

    females_per_redd: float | None = Field(
        None,
        gt=0,
        le=10,
        description="Redds are multiplied by this to give females. If your figure is redds per "
        "female, enter 1 divided by it. Without it, no escapement is estimated.",
    )
    females_per_redd_se: float | None = Field(
        None, ge=0, le=10, description="Its standard error. Without it, there is no interval."
    )
    males_per_female: float = Field(1.0, ge=0, le=20, description="The sex ratio of spawners.")
    males_per_female_se: float = Field(0.0, ge=0, le=20, description="Its standard error.")
    round_females: bool = Field(
        True, description="Round females to whole fish before adding the males, as published."
    )
    week_starts: Weekday = Field("monday", description="The first day of a statistical week.")
    limits: Limits = "profile"

    @model_validator(mode="after")
    def _errors_have_a_factor(self) -> Self:
        if self.females_per_redd_se is not None and self.females_per_redd is None:
            raise ValueError("females_per_redd_se needs females_per_redd. Add it.")
        if self.males_per_female_se and self.females_per_redd_se is None:
            raise ValueError("males_per_female_se needs females_per_redd_se. Add it; 0 is exact.")
        return self


KIND = Kind(
    help="Redd counts: escapement, density by reach and week, redd life and a map.",
    settings=Settings,
    needs=(("redds",), ("spawner_surveys",)),
    optional=("reaches", "redd_visibility", "spawner_estimates", "flow", "history", "spawners"),
    check=checks.redd_chapter,
    season_start="07-01",
    season_named_for="start",
)
