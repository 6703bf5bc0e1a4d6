"""Settings of the chapter on harvest and marine survival."""

from typing import Literal

from pydantic import Field

from reportkit.chapter.kind import Kind
from reportkit.records.settings import ChapterSettings


class Settings(ChapterSettings):
    species: str = Field("coho", description="The species that the chapter is about.")
    tag: Literal["cwt", "pit"] = Field("cwt", description="The kind of tag.")
    returns_from: str = Field(
        "",
        description="A coho_escapement chapter. Its tagged adults are the escapement of their "
        "brood, in place of any escapement among the recoveries.",
    )
    rmis_tagging_survival: float = Field(
        1,
        gt=0,
        le=1,
        description="The share of RMIS releases that survive tagging. Their counts are already "
        "net of tag loss.",
    )


KIND = Kind(
    help="Harvest rate, survival to return and marine survival of tag groups. With one site set, "
    "it names all the RMIS releases; otherwise each stock is a site.",
    settings=Settings,
    needs=(
        ("tag_groups", "tag_recoveries"),
        ("rmis_releases", "rmis_recoveries"),
        ("tag_groups", "rmis_recoveries"),
    ),
    optional=("tags_read",),
)
