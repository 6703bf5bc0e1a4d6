"""The chapter that works smolts back from tagged adults."""

from pydantic import Field

from reportkit.chapter.kind import Kind
from reportkit.records.settings import ChapterSettings


class Settings(ChapterSettings):
    species: str = Field(min_length=1, description="The species, as in the tables.")


KIND = Kind(
    help="Each brood's smolts, from the share of its wild adults that carried a tag.",
    settings=Settings,
    needs=(("tag_returns",),),
)
