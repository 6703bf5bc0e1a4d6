"""The chapter that estimates smolts from a whole season's marks."""

from __future__ import annotations

from pydantic import Field

from reportkit.chapter.kind import Kind
from reportkit.records.settings import ChapterSettings


class Settings(ChapterSettings):
    species: str = Field(min_length=1, description="The species, as in the tables.")
    years_before: int = Field(
        0, ge=0, description="How long before the season the smolts left; 1 in a coho forecast."
    )


KIND = Kind(
    help="Smolts from one season-long mark-recapture, less hatchery fish and a counted tributary.",
    settings=Settings,
    needs=(("season_marks",),),
    optional=("history", "spawners"),
    # The smolts may be an earlier year's, and season_marks keeps their counts.
    next_season=lambda results, season: (),
)
