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
    start: date | None = Field(
        None, description="Leave out earlier surveys, as when a file holds several years."
    )
    end: date | None = Field(None, description="Leave out later surveys.")

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.start and self.end and self.end < self.start:
            raise ValueError("end is before start. Correct one.")
        return self
