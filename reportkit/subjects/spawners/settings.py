"""Settings that the spawning ground chapters share."""

from datetime import date
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from reportkit.records.settings import ChapterSettings

Limits = Annotated[
    Literal["profile", "widened"],
    Field(
        description="The limits of the arrival and death model. profile: the published "
        "profile likelihood. widened: also allows for few surveys and for error that the "
        "counts share, and comes closer to 95% coverage.",
    ),
]


class SurveySettings(ChapterSettings):
    start: date | None = Field(None, description="Leave out the season's earlier surveys.")
    end: date | None = Field(None, description="Leave out its later surveys.")
    caution: str = Field(
        "",
        description="A sentence of your own on what could change the estimate. It is printed "
        "among the limitations, and the estimate gets a dagger.",
    )

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.start and self.end and self.end < self.start:
            raise ValueError("end is before start. Correct one.")
        return self


class ReachSettings(SurveySettings):
    expansion: Literal["none", "length"] | Annotated[float, Field(ge=1)] = Field(
        "none",
        description="How the surveyed reaches are expanded to the rest. length: by the lengths in "
        "the reaches table. A number: by that factor. A factor in the reaches table comes first.",
    )
    expansion_se: float | None = Field(None, ge=0, description="The standard error of a factor.")
    distance_unit: Literal["km", "mile"] = Field(
        "km", description="The unit of printed lengths and densities."
    )

    @model_validator(mode="after")
    def _error_has_a_factor(self) -> Self:
        if self.expansion_se is not None and isinstance(self.expansion, str):
            raise ValueError("expansion_se needs a number for expansion. Add it, or remove this.")
        return self
