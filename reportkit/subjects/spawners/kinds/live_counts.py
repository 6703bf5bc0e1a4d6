"""Escapement from counts of live spawners."""

from typing import ClassVar, Literal, Self

from pydantic import Field, model_validator

from reportkit.chapter.kind import Kind
from reportkit.subjects.spawners import checks
from reportkit.subjects.spawners.settings import Limits, ReachSettings


class Settings(ReachSettings):
    formerly: ClassVar = {"carcass_chapter": "carcasses_from"}

    method: Literal["auc", "arrival death"] = Field(
        "auc",
        description="Which gives the escapement: the area under the curve, or the arrival and "
        "death model. The other is shown beside it.",
    )
    residence_time: float | None = Field(
        None,
        ge=0.1,
        le=365,
        description="The mean days that a spawner is alive in the survey area, for every site. "
        "Default: from residence_times, or else fitted to the deaths.",
    )
    residence_time_se: float | None = Field(
        None, ge=0, le=365, description="Its standard error. Without it, there is no interval."
    )
    dead_are: Literal["carcasses seen", "all deaths"] = Field(
        "carcasses seen",
        description="What the dead in the counts are. Residence time can be fitted only to all "
        "deaths, as from a fence or an expanded count.",
    )
    carcasses_from: str = Field(
        "",
        description="The id of a carcass_escapement chapter. Its deaths by date let residence "
        "time be fitted, and its escapement is compared with this chapter's.",
    )
    observer_efficiency: float = Field(
        1.0, gt=0, le=1, description="The share of the fish present that a survey sees."
    )
    observer_efficiency_se: float = Field(0.0, ge=0, lt=1, description="Its standard error.")
    limits: Limits = "profile"

    @model_validator(mode="after")
    def _error_has_a_time(self) -> Self:
        if self.residence_time_se is not None and self.residence_time is None:
            raise ValueError("residence_time_se needs residence_time. Add it.")
        return self


KIND = Kind(
    help="Escapement from live counts: area under the curve, and the arrival and death model.",
    settings=Settings,
    needs=(("live_counts",), ("spawner_surveys",), ("spawner_estimates",)),
    optional=(
        "residence_times",
        "carcasses",
        "carcass_tallies",
        "reaches",
        "flow",
        "history",
        "spawners",
    ),
    check=checks.live_chapter,
    season_start="07-01",
    season_named_for="start",
)
