"""Escapement from counts of live spawners."""

from typing import Literal

from pydantic import Field

from reportkit.chapter.kind import Kind
from reportkit.subjects.spawners import checks
from reportkit.subjects.spawners.settings import Limits, SurveySettings


class Settings(SurveySettings):
    method: Literal["auc", "arrival-death"] = Field(
        "auc",
        description="Which gives the escapement: the area under the curve, or the arrival and "
        "death model. The other is shown beside it.",
    )
    carcass_chapter: str = Field(
        "",
        description="The id of a carcass_escapement chapter. Its deaths by date let residence "
        "time be fitted, and its escapement is compared with this chapter's.",
    )
    observer_efficiency: float = Field(
        1.0, gt=0, le=1, description="The share of the fish present that a survey sees."
    )
    observer_efficiency_se: float = Field(0.0, ge=0, lt=1, description="Its standard error.")
    limits: Limits = "profile"


KIND = Kind(
    help="Escapement from live counts: area under the curve, and the arrival and death model.",
    settings=Settings,
    needs=(("live_counts",), ("spawner_estimates",)),
    optional=("residence_times", "carcasses", "carcass_tallies"),
    check=checks.live_chapter,
)
