"""Escapement from carcass tagging."""

from typing import ClassVar, Literal

from pydantic import Field

from reportkit.chapter.kind import Kind
from reportkit.subjects.spawners import checks
from reportkit.subjects.spawners.settings import SurveySettings


class Settings(SurveySettings):
    formerly: ClassVar = {"model": "method"}

    method: Literal[
        "lowest aic", "both vary", "constant capture", "constant survival", "both constant"
    ] = Field(
        "lowest aic",
        description="Which of the four models gives the escapement. The names say whether "
        "capture probability and survival vary between surveys.",
    )
    fewest_recaptures: int = Field(
        7,
        ge=1,
        description="No estimate is made unless this many carcasses of at least one release "
        "were found again.",
    )
    include_jacks: bool = Field(False, description="Count carcasses whose sex is jack.")
    by_sex: bool = Field(
        False,
        description="Estimate each sex on its own and add them, as when the sexes are recovered "
        "at different rates. Every carcass then needs a sex.",
    )
    survey_days: int = Field(
        1,
        ge=1,
        le=14,
        description="The most days that one survey takes. Used where the carcasses table has "
        "dates but no occasion numbers.",
    )


KIND = Kind(
    help="Escapement from carcass tagging, by the Jolly-Seber model.",
    settings=Settings,
    needs=(("jolly_seber",), ("carcasses",)),
    optional=(
        "carcass_tallies",
        "carcass_ages",
        "carcass_length_tests",
        "flow",
        "history",
        "spawners",
    ),
    check=checks.carcass_chapter,
    season_start="07-01",
    season_named_for="start",
)
