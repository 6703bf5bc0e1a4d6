"""Settings of the chapter that sets all species at the partial traps side by side."""

from pydantic import Field

from reportkit.chapter.kind import Kind
from reportkit.records.settings import ChapterSettings, Names


class Settings(ChapterSettings):
    production_from: Names = Field(
        [], description="The juvenile chapters whose totals are gathered."
    )
    compare_with: str = Field(
        "", description="A species whose production is divided by that of each other species."
    )


KIND = Kind(
    help="Catch, tagging and production of every species at the traps, with carried estimates.",
    settings=Settings,
    needs=(("catch",), ("season_catch",)),
    optional=("outside_trapping", "weekly_lengths"),
)
