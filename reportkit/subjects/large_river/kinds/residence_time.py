from pydantic import Field

from reportkit.chapter.kind import Kind
from reportkit.records.settings import ChapterSettings
from reportkit.subjects.large_river.carrying import residence_rows


class Settings(ChapterSettings):
    production_from: str = Field(
        "large_river",
        description="The id of the large_river chapter whose releases and daily production to use.",
    )


KIND = Kind(
    help="How long each group of hatchery fish stayed above a large-river trap.",
    settings=Settings,
    optional=(
        *("residence_history", "history", "spawners"),
        *("hatchery_releases", "trap_checks", "catch", "length_at_date"),
    ),
    season_start="10-01",
    next_season=residence_rows,
)
